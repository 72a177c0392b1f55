"""The made-up logs of the vehicle example. The same seed always gives the same files."""

import math
import random
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta

from fleetram.examples.fleet_logs import Record, csv_text

_SEED = 4
_VEHICLES = {f"V-{number}": "Gun carrier" if number <= 4 else "Command post" for number in range(1, 7)}
_FIRST_MONDAY, _WEEKS = date(2025, 3, 3), 26
_SERVICE_WEEKS = 6
_FAULTS = {
    "power pack": ("km", 3200, ("Coolant hose burst", "Fuel pump stopped", "Fan belt worn")),
    "driveline": ("km", 4200, ("Hub seal leaking", "Transfer case noisy", "Drive shaft joint broken")),
    "suspension": ("km", 3600, ("Damper leaking", "Tyre cut", "Steering arm bent")),
    "radio": ("km", 7000, ("Antenna base cracked", "Intercom dead")),
    "cannon": ("rounds", 1300, ("Failure to feed", "Failure to extract", "Belt link jammed")),
}
"""For each equipment: the unit that wears it, the mean amount between its faults, and what goes wrong."""
_MAINTENANCE = (
    *("record_id", "asset", "started_at", "kind", "equipment", "code", "description", "repair_hours"),
    *("delay_hours", "delay_cause", "crew_size", "maintenance_level"),
)
_USAGE = ("asset", "started_at", "ended_at", "hours", "Odometer", "Rounds fired")


def vehicle_files() -> dict[str, str]:
    """Each file's text, by its path in the program folder."""
    draw = random.Random(_SEED)
    weeks = [week for vehicle in _VEHICLES for week in _weeks(draw, vehicle)]
    records = [record for week in weeks if "km" in week for record in _records(draw, week)]
    records.sort(key=lambda record: (record["started_at"], record["asset"]))
    numbered = [{**record, "record_id": f"TIR-{number:03}"} for number, record in enumerate(records, 1)]
    register = [{"asset": vehicle, "type": kind} for vehicle, kind in _VEHICLES.items()]
    return {
        "inbox/vehicles.csv": csv_text(("asset", "type"), register),
        "inbox/maintenance.csv": csv_text(_MAINTENANCE, numbered),
        "inbox/usage.csv": csv_text(_USAGE, [{name: week.get(name) for name in _USAGE} for week in weeks]),
    }


def _weeks(draw: random.Random, vehicle: str) -> Iterator[Record]:
    """The odometer's first reading, and then a row for each week with the reading at its end."""
    odometer, eve = round(_between(draw, 300, 900)), _FIRST_MONDAY - timedelta(days=1)
    yield {"asset": vehicle, "started_at": eve, "ended_at": eve, "Odometer": odometer}
    for week in range(_WEEKS):
        km, monday = round(_between(draw, 180, 520)), _FIRST_MONDAY + timedelta(weeks=week)
        odometer += km
        is_armed = _VEHICLES[vehicle] == "Gun carrier"
        rounds = 10 * round(_between(draw, 25, 60)) if is_armed and week % 2 else 0
        yield {
            "asset": vehicle,
            "started_at": monday,
            "ended_at": monday + timedelta(days=6),
            "hours": round(km / _between(draw, 17, 23), 1),
            "Odometer": odometer,
            "Rounds fired": rounds if is_armed else None,
            "km": km,
            "rounds": rounds,
            "is_serviced": (week + int(vehicle[-1])) % _SERVICE_WEEKS == 0,
        }


def _records(draw: random.Random, week: Record) -> Iterator[Record]:
    def record(**values: object) -> Record:
        day = week["started_at"] + timedelta(days=int(_between(draw, 0, 5)))
        started = datetime.combine(day, time(8)) + timedelta(minutes=10 * int(_between(draw, 0, 54)))
        return {"asset": week["asset"], "started_at": started, **values}

    if week["is_serviced"]:
        hours = round(_between(draw, 3, 6), 1)
        service = {"kind": "preventive", "description": "Scheduled service", "maintenance_level": "crew"}
        yield record(**service, repair_hours=hours, delay_hours=0, crew_size=2)
    for equipment, (unit, mean, faults) in _FAULTS.items():
        used = _exponential(draw, mean)
        while used < week[unit]:
            used += _exponential(draw, mean)
            description = faults[int(_between(draw, 0, len(faults)))]
            yield record(kind="corrective", equipment=equipment, description=description, **_job(draw, unit))


def _job(draw: random.Random, unit: str) -> Record:
    """A crew clears most stoppages of the gun by itself."""
    severity = draw.random() + (0.5 if unit == "rounds" else 0)
    if severity > 0.7:
        hours = round(0.2 + _exponential(draw, 0.4), 1)
        return {
            "code": "C",
            "repair_hours": hours,
            "delay_hours": 0,
            "crew_size": 1,
            "maintenance_level": "crew",
        }
    needs_parts = draw.random() < 0.55
    return {
        "code": "A" if severity < 0.3 else "B",
        "repair_hours": round(1 + _exponential(draw, 2.4), 1),
        "delay_hours": round(12 + _exponential(draw, 40) if needs_parts else 1 + _exponential(draw, 5)),
        "delay_cause": "parts" if needs_parts else "maintenance",
        "crew_size": 2 if draw.random() < 0.7 else 3,
        "maintenance_level": "intermediate",
    }


# Only `random()` itself is promised to give the same numbers in every version of Python.
def _between(draw: random.Random, low: float, high: float) -> float:
    return low + (high - low) * draw.random()


def _exponential(draw: random.Random, mean: float) -> float:
    return -mean * math.log(1 - draw.random())
