"""Writing simulated replications as a program: a log for each asset, and the rules that score it."""

import csv
import dataclasses
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from fleetram.evaluation.studies.context import Context
from fleetram.evaluation.studies.simulation.inputs import gather_inputs, naming_the_file, workers_of
from fleetram.evaluation.studies.simulation.text import key_lines
from fleetram.models.simulation.history import Job, Outage, history
from fleetram.models.simulation.outcome import Outcome
from fleetram.models.simulation.replicating import System, simulate_each
from fleetram.schemas.errors import UsageError
from fleetram.schemas.file_names import PROGRAM_FILE
from fleetram.schemas.program import parse_program
from fleetram.schemas.spreadsheet_text import guard
from fleetram.schemas.studies.simulation import Block, SimulationStudy

MOST_ASSETS = 10_000
MOST_RECORDS = 20_000_000
MOST_HOURS = 1_000_000

_USUAL_START = datetime(2000, 1, 1)
# A run evaluates no further than today, so a long horizon starts early enough to be over.
_LATEST_END_YEAR = 2020
_HOUR = timedelta(hours=1)
_KINDS = {"repair": "corrective", "preventive": "preventive", "fitting": "other"}
_MAINTENANCE = (
    *("record_id", "asset", "started_at", "ended_at", "kind", "equipment", "unit"),
    *("repair_hours", "delay_hours", "description"),
)
_OPERATING = ("asset", "equipment", "started_at", "ended_at", "hours")


@dataclass(frozen=True)
class SimulatedAsset:
    asset: str
    availability: float
    system_failures: int
    records: int


def write_simulated_program(
    study: SimulationStudy, context: Context, directory: Path, assets: int, start: datetime | None = None
) -> list[SimulatedAsset]:
    """Write replications 1 to `assets` as that many assets, and return what the simulator found for each."""
    study, workers = gather_inputs(study, context).study, workers_of(context)
    with naming_the_file(context):
        system = System(study)
    _check(system, context, directory, assets)
    log = _Log(study, start or _default_start(study))
    names = [f"SIM-{number + 1:0{len(str(assets))}}" for number in range(assets)]
    program = "\n".join(_program_lines(log, context.path.name, names)).encode() + b"\n"
    parse_program(program)
    (directory / "inbox").mkdir(parents=True)
    found = []
    with (
        (directory / "inbox/maintenance.csv").open("w", encoding="utf-8-sig", newline="") as maintenance_file,
        (directory / "inbox/operating.csv").open("w", encoding="utf-8-sig", newline="") as operating_file,
    ):
        maintenance = csv.DictWriter(maintenance_file, _MAINTENANCE)
        operating = csv.DictWriter(operating_file, _OPERATING)
        maintenance.writeheader()
        operating.writeheader()
        for number, name in enumerate(names):
            count = 0
            for count, row in enumerate(log.maintenance_rows(history(system, number, workers)), start=1):
                maintenance.writerow({"record_id": count, "asset": name, **row})
            quiet = dataclasses.replace(workers, progress=lambda *_: None)
            (outcome,) = simulate_each([system], range(number, number + 1), quiet)
            operating.writerows({"asset": name, **row} for row in log.operating_rows(outcome))
            found.append(SimulatedAsset(name, outcome.availability, round(outcome.system_failures), count))
            context.progress("Writing the logs", number + 1, assets)
    # Written last, so that logs cut short are never taken for a whole program.
    (directory / PROGRAM_FILE).write_bytes(program)
    return found


def _check(system: System, context: Context, directory: Path, assets: int) -> None:
    if directory.exists() and (not directory.is_dir() or any(directory.iterdir())):
        raise UsageError(f"{directory} is not an empty folder. Name a new one.")
    if not 1 <= assets <= MOST_ASSETS:
        raise UsageError(f"--assets must be from 1 to {MOST_ASSETS:,}, not {assets}.")
    if not 1 <= system.study.horizon_hours <= MOST_HOURS:
        raise context.refusal("horizon_hours", f"a log can span from 1 to {MOST_HOURS:,} h")
    records = assets * system.events_each / 2
    if records > MOST_RECORDS:
        raise UsageError(
            f"That would be about {records:,.0f} records, and the limit is {MOST_RECORDS:,}. "
            "Lower --assets or `horizon_hours`."
        )


def _default_start(study: SimulationStudy) -> datetime:
    years = int(study.horizon_hours / 8760) + 1
    return min(_USUAL_START, datetime(_LATEST_END_YEAR - years, 1, 1))


class _Log:
    """Turns a replication's events into the rows that a crew would have written."""

    def __init__(self, study: SimulationStudy, start: datetime) -> None:
        self.study, self.start = study, start
        try:
            self.end = self._time(study.horizon_hours)
        except OverflowError:
            raise UsageError("--start is so late that the log would end after the year 9999.") from None
        # A program can tell from the units' records when equipment in series runs out, but nothing more.
        self.lists_outages = any(group.members_needed < len(group.members) for group in study.group) or any(
            block.is_fitted or block.spare_unit.purchase_hours for block in study.block
        )

    def maintenance_rows(self, events: Iterator[Job | Outage]) -> Iterator[dict[str, Any]]:
        for event in events:
            if isinstance(event, Job):
                yield {
                    **self._times(event.out_since, event.work_from, event.until),
                    "kind": _KINDS[event.kind],
                    "equipment": guard(event.block),
                    "unit": event.unit,
                    "description": f"Simulated {event.kind}",
                }
            elif self.lists_outages:
                yield {
                    **self._times(event.since, event.since, event.until),
                    "kind": "corrective" if event.is_failure else "preventive",
                    "description": "Simulated outage of the system",
                }

    def operating_rows(self, outcome: Outcome) -> Iterator[dict[str, Any]]:
        """Equipment has rows of its own only if it runs on while the system is down."""
        yield self._operating_row(outcome.availability, outcome)
        for block in self.study.block if self.study.ages_while_down else ():
            shares = outcome.blocks[block.name].share_by_units_working or ()
            running = sum(units * share for units, share in enumerate(shares)) / block.most_working
            yield {
                "equipment": guard(block.name),
                **self._operating_row(running * _duty_cycle(block), outcome),
            }

    def _operating_row(self, share: float, outcome: Outcome) -> dict[str, Any]:
        # Times are rounded to seconds, and the total must not exceed the up time that they leave.
        hours = max(0.0, share * self.study.horizon_hours - 2 * math.sqrt(outcome.events) / 3600)
        return {"started_at": self.start, "ended_at": self.end, "hours": round(hours, 4)}

    def _times(self, since: float, work_from: float | None, until: float | None) -> dict[str, Any]:
        """What is unfinished at the horizon is an open record."""
        if work_from is None or until is None:
            return {"started_at": self._time(since)}
        started, begun, ended = map(self._time, (since, work_from, until))
        return {
            "started_at": started,
            "ended_at": ended,
            "repair_hours": round((ended - begun) / _HOUR, 10),
            "delay_hours": round((begun - started) / _HOUR, 10),
        }

    def _time(self, hours: float) -> datetime:
        return self.start + timedelta(seconds=round(hours * 3600))


def _duty_cycle(block: Block) -> float:
    return block.duty_cycle if isinstance(block.duty_cycle, float) else 1.0


def _program_lines(log: _Log, source: str, assets: Sequence[str]) -> Iterator[str]:
    yield "# Made-up data: each asset is one replication of a simulation."
    yield from ("[program]", *key_lines({"name": f"Simulated from {source}"}))
    yield from _table("period", id="simulated", start=log.start, end=log.end)
    for table in ("maintenance", "operating"):
        yield from _table("source", table=table, files=f"inbox/{table}*")
    stops = "equipment is null" if log.lists_outages else "not is_redundant"
    yield from _table("rule", id="system-failure", when=f"kind = 'corrective' and {stops}", score="F1")
    yield from _table("rule", id="unit-failure", when="kind = 'corrective'", score="F3")
    yield from _table("rule", id="planned-outage", when=stops, score="non_failure", down=True)
    for block in log.study.block:
        yield from _table(
            "equipment",
            id=block.name,
            aliases=None if guard(block.name) == block.name else [guard(block.name)],
            function=None if log.lists_outages else "mission",
            installed=block.installed,
            needed=block.needed,
            duty_cycle=_duty_cycle(block),
        )
    for asset in assets:
        yield from _table("asset", id=asset)


def _table(array: str, /, **keys: Any) -> Iterator[str]:
    yield from ("", f"[[{array}]]", *key_lines(keys))
