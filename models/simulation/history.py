"""The events of one replication: every job on a unit, and every outage of the system."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from fleetram.models.simulation import records
from fleetram.models.simulation.batches import Workers, kernel, started
from fleetram.models.simulation.records import Machine
from fleetram.models.simulation.replicating import System

_CHUNK_STEPS = 20_000
# A step can start a job and end an outage.
_ENTRIES_PER_STEP = 2

JobKind = Literal["repair", "preventive", "fitting"]
_JOBS: dict[int, JobKind] = {
    records.REPAIR: "repair",
    records.PREVENTIVE: "preventive",
    records.FITTING: "fitting",
}


@dataclass(frozen=True)
class Job:
    """A unit's time out of service. Times are hours from the start, and None where the horizon came first."""

    block: str
    unit: int
    """From 1 within its block, the spares last."""
    kind: JobKind
    out_since: float
    work_from: float | None
    until: float | None


@dataclass(frozen=True)
class Outage:
    is_failure: bool
    """If not, it began with preventive work, or before a needed unit was bought."""
    since: float
    until: float | None


def history(system: System, replication: int = 0, workers: Workers | None = None) -> Iterator[Job | Outage]:
    """Yield the events of the replication of that number, counted from 0, a chunk at a time."""
    advance = kernel(system.machine, workers or Workers())
    room = np.zeros(_ENTRIES_PER_STEP * _CHUNK_STEPS, records.ENTRY)
    machine = started(system.machine._replace(history=room), replication, 1)
    names = [(block.name, unit + 1) for block in system.study.block for unit in range(block.installed)]
    horizon = system.study.horizon_hours
    is_finished = False
    while not is_finished:
        machine.system["entries"] = 0
        is_finished = advance(machine, _CHUNK_STEPS)
        for unit, job, since, work_from, until in machine.history[: machine.system["entries"][0]].tolist():
            if job in _JOBS:
                block, number = names[unit]
                yield Job(block, number, _JOBS[job], since, work_from, until if until <= horizon else None)
            elif until > 0:
                yield Outage(job == records.FAILURE_OUTAGE, since, until if until < horizon else None)
    yield from _jobs_not_begun(machine, names)


def _jobs_not_begun(machine: Machine, names: list[tuple[str, int]]) -> Iterator[Job]:
    for name, unit in zip(names, machine.units, strict=True):
        if unit["place"] in (records.DELAYED, records.QUEUED):
            yield Job(*name, _JOBS[int(unit["job"])], float(unit["out_since"]), None, None)
