"""The made-up logs and rulings of the squadron example. The same seed always gives the same files."""

import csv
import io
import math
import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

Record = dict[str, Any]

_SEED = 11
_AIRCRAFT = {f"H-{number}": "Mk 1" if number <= 508 else "Mk 2" for number in range(501, 513)}
_TROUBLESOME = "H-505"
_PERIODS = {
    "OT-1": (datetime(2024, 1, 1), datetime(2024, 5, 1)),
    "OT-2": (datetime(2024, 7, 1), datetime(2024, 11, 1)),
}
_TYPHOON = {"state": "neutral", "started_at": datetime(2024, 8, 20, 6), "ended_at": datetime(2024, 8, 23, 18)}
_INSPECTION_DAYS = 45


@dataclass(frozen=True)
class _System:
    days_between_faults: float
    work_hours: float
    delay_hours: float
    wear: float = 1.0
    """Above 1, faults come more often as the period goes on."""


_BEFORE = {
    "hydraulic pump": _System(26, 6, 44, wear=2.0),
    "engine": _System(110, 9, 30),
    "rotor head": _System(160, 8, 26),
    "search radar": _System(60, 4, 85),
    "dipping sonar": _System(100, 5, 30),
    "mission computer": _System(70, 2, 5),
    "radio": _System(130, 2, 14),
    "torpedo release": _System(240, 4, 22),
    "cabin fittings": _System(60, 1, 8),
}
_AFTER = _BEFORE | {"hydraulic pump": _System(170, 6, 44), "search radar": _System(60, 4, 24)}
_FAULTS = {
    "hydraulic pump": "oil leak:Shaft seal leaking|seized:Seized on start-up|oil leak:Pressure low in flight",
    "engine": "malfunction:Chip detector warning|worn:Starter worn out|loose:Cowling latch loose",
    "rotor head": "cracked:Damper lug cracked|worn:Pitch link bearing worn|corroded:Blade bolt corroded",
    "search radar": "inoperable:No transmitter output|malfunction:Antenna drive sticks|burnt:Supply burnt",
    "dipping sonar": "broken:Cable strands broken|malfunction:Winch stops part way|corroded:Plug corroded",
    "mission computer": "malfunction:Software froze|malfunction:Software lost tracks|inoperable:Display dead",
    "radio": "noise:Static on UHF|loose:Headset socket loose",
    "torpedo release": "malfunction:Release test failed|open circuit:Arming wire open",
    "cabin fittings": "broken:Seat buckle broken|worn:Door seal worn|missing:Panel screw missing",
}
"""What can go wrong with each: a type of defect, a colon and a description."""
_PARTS = {
    "Shaft seal leaking": ("HP-110", 0.8),
    "Seized on start-up": ("HP-100", 9.0),
    "Pressure low in flight": ("HP-100", 6.0),
    "Chip detector warning": ("EN-210", 14.0),
    "Starter worn out": ("EN-220", 7.0),
    "Damper lug cracked": ("RH-310", 11.0),
    "Pitch link bearing worn": ("RH-320", 1.5),
    "No transmitter output": ("SR-410", 22.0),
    "Antenna drive sticks": ("SR-420", 8.0),
    "Supply burnt": ("SR-430", 5.0),
    "Cable strands broken": ("DS-510", 12.0),
    "Winch stops part way": ("DS-520", 6.5),
    "Display dead": ("MC-610", 4.0),
    "Static on UHF": ("RA-710", 2.0),
    "Release test failed": ("TR-810", 3.0),
}
"""The faults that take a part: its number, and what the repair costs in thousands. Any other costs 0.2."""
_MODES = {
    "Shaft seal leaking": "pump seal leak",
    "Seized on start-up": "pump seizure",
    "Pressure low in flight": "pump internal leak",
    "Chip detector warning": "gearbox debris",
    "Starter worn out": "starter wear",
    "Damper lug cracked": "damper lug crack",
    "Pitch link bearing worn": "pitch link wear",
    "No transmitter output": "transmitter failure",
    "Antenna drive sticks": "antenna drive jam",
    "Supply burnt": "radar supply burnout",
    "Cable strands broken": "sonar cable fatigue",
    "Winch stops part way": "winch stall",
    "Software froze": "software freeze",
    "Software lost tracks": "track loss",
}
"""The faults that have been analysed. The others are left for the board to name."""

_MAINTENANCE = (
    *("record_id", "asset", "started_at", "ended_at", "kind", "equipment", "defect", "code", "description"),
    *("repair_hours", "onboard_delay_hours", "vendor_delay_hours", "part_number", "cost", "failure_mode"),
)
_RULINGS = ("record_id", "score", "charge", "decided_by", "decided_on", "reason", "dissent")
_DECISIONS = (
    ("search radar", "F2", "maintainer", "The waveguide was bent when it was last fitted.", ""),
    ("dipping sonar", "no_test", "", "The cable was cut on purpose, for a drill outside the test.", ""),
    ("radio", "F3", "hardware", "The second set carried the mission.", "The test director: both are needed."),
    ("rotor head", "F1", "crew", "The rotor brake was applied above its speed limit.", ""),
)


def fleet_files() -> dict[str, str]:
    """Each file's text, by its path in the program's folder."""
    chance = random.Random(_SEED)
    files = {
        "inbox/aircraft.csv": csv_text(
            ("asset", "type"), [{"asset": name, "type": kind} for name, kind in _AIRCRAFT.items()]
        )
    }
    rulings: list[Record] = []
    for number, ((period, (start, end)), systems) in enumerate(
        zip(_PERIODS.items(), (_BEFORE, _AFTER), strict=True), 1
    ):
        records = [
            record for asset in _AIRCRAFT for record in _maintenance(chance, asset, systems, start, end)
        ]
        records.sort(key=lambda record: record["started_at"])
        for serial, record in enumerate(records, 1):
            record["record_id"] = f"W{number}-{serial:03}"
        rulings += _rulings(records, end)
        if number == 1:
            _add_slips(records)
        files[f"inbox/maintenance_{period}.csv"] = csv_text(_MAINTENANCE, records)
        flying = [row for asset in _AIRCRAFT for row in _flying(chance, asset, start, end)]
        files[f"inbox/flying_{period}.csv"] = csv_text(("asset", "started_at", "ended_at", "hours"), flying)
    files["inbox/maintenance_retrofit.csv"] = csv_text(_MAINTENANCE, list(_retrofit()))
    files["inbox/flying_typhoon.csv"] = csv_text(
        ("asset", *_TYPHOON), [{"asset": each, **_TYPHOON} for each in _AIRCRAFT]
    )
    return files | {"rulings.csv": csv_text(_RULINGS, rulings)}


def _maintenance(
    chance: random.Random, asset: str, systems: dict[str, _System], start: datetime, end: datetime
) -> Iterator[Record]:
    days = (end - start).days
    for equipment, system in systems.items():
        expected = days / system.days_between_faults * (2.6 if asset == _TROUBLESOME else 1)
        so_far = 0.0
        while (so_far := so_far - math.log(1 - chance.random())) < expected:
            day = int(days * (so_far / expected) ** (1 / system.wear))
            yield _fault(
                chance,
                asset,
                equipment,
                system,
                start + timedelta(days=day, hours=7 + int(24 * chance.random()) / 2),
            )
    for day in range(int(_INSPECTION_DAYS * chance.random()), days - 2, _INSPECTION_DAYS):
        yield _job(
            asset,
            start + timedelta(days=day, hours=8),
            30,
            kind="preventive",
            equipment="airframe",
            description="Phase inspection",
        )


def _fault(chance: random.Random, asset: str, equipment: str, system: _System, start: datetime) -> Record:
    faults = _FAULTS[equipment].split("|")
    defect, _, description = faults[int(len(faults) * chance.random())].partition(":")
    work, delay = _skewed(chance, system.work_hours), _skewed(chance, system.delay_hours)
    on_base = min(delay, 12.0)
    part_number, cost = _PARTS.get(description, ("", 0.2))
    return _job(asset, start, work, delay, kind="corrective", equipment=equipment, defect=defect) | {
        "code": "SW" if description.startswith("Software") else "",
        "description": description,
        "onboard_delay_hours": on_base,
        "vendor_delay_hours": delay - on_base,
        "part_number": part_number,
        "cost": cost,
        "failure_mode": _MODES.get(description, ""),
    }


def _job(asset: str, start: datetime, work_hours: float, delay_hours: float = 0, **fields: str) -> Record:
    end = start + timedelta(hours=work_hours + delay_hours)
    return {"asset": asset, "started_at": start, "ended_at": end, "repair_hours": work_hours, **fields}


def _skewed(chance: random.Random, mean_hours: float, sigma: float = 0.65) -> float:
    """Lognormal, to the half hour. Only `random()` is sure to stay the same in later Pythons."""
    normal = math.sqrt(-2 * math.log(1 - chance.random())) * math.cos(math.tau * chance.random())
    return max(round(2 * mean_hours * math.exp(sigma * normal - sigma**2 / 2)), 1) / 2


def _flying(chance: random.Random, asset: str, start: datetime, end: datetime) -> Iterator[Record]:
    """Monthly totals."""
    for month in range(start.month, end.month):
        first, last = (
            start.replace(month=month).date(),
            start.replace(month=month + 1).date() - timedelta(days=1),
        )
        yield {
            "asset": asset,
            "started_at": first,
            "ended_at": last,
            "hours": round(55 + 25 * chance.random(), 1),
        }


def _retrofit() -> Iterator[Record]:
    """The corrective action, between the two periods."""
    for at, asset in enumerate(_AIRCRAFT):
        start = datetime(2024, 6, 3, 8) + timedelta(days=2 * at)
        job = _job(
            asset,
            start,
            10,
            kind="modification",
            equipment="hydraulic pump",
            description="Redesigned pump fitted",
        )
        yield {"record_id": f"MOD-{at + 1:02}", **job}


def _rulings(records: Sequence[Record], end: datetime) -> Iterator[Record]:
    for equipment, score, charge, reason, dissent in _DECISIONS:
        serious = (
            each
            for each in records
            if each.get("equipment") == equipment and each["defect"] not in ("loose", "corroded")
        )
        values = (
            next(serious)["record_id"],
            score,
            charge,
            "Board chair",
            (end + timedelta(days=7)).date(),
            reason,
            dissent,
        )
        yield dict(zip(_RULINGS, values, strict=True))


def _add_slips(records: list[Record]) -> None:
    """Mistakes such as people make, to show what becomes of them."""
    pumps = [record for record in records if record.get("equipment") == "hydraulic pump"]
    pumps[3]["equipment"] = "hyd pump"
    pumps[8]["repair_hours"] = "see notes"
    pumps[12]["asset"] = "H-5O3"
    pumps[20]["repair_hours"] += 40
    records.insert(records.index(pumps[25]), pumps[25])


def csv_text(names: Sequence[str], rows: Sequence[Record]) -> str:
    text = io.StringIO()
    writer = csv.DictWriter(text, names, lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()
