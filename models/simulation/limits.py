"""How much work a simulation is, and the refusal of too much."""

import math

from fleetram.models.simulation.layout import expected_events
from fleetram.schemas.errors import ProgramError
from fleetram.schemas.studies.simulation import SimulationStudy

MOST_EVENTS = 10**11


class RefusedKeyError(ProgramError):
    """A key that is valid alone proves wrong for the whole study."""

    def __init__(self, key: str, problem: str) -> None:
        super().__init__(key, problem)
        self.key, self.problem = key, problem

    def __str__(self) -> str:
        return f"`{self.key}`: {self.problem}."


def events_per_replication(study: SimulationStudy) -> float:
    """Return an estimate of one replication's events, or refuse a study where even one is too much."""
    by_block = {block.name: expected_events(block, study.horizon_hours) for block in study.block}
    events = math.fsum(by_block.values())
    if events > MOST_EVENTS:
        busiest = max(by_block, key=by_block.__getitem__)
        raise RefusedKeyError(
            "horizon_hours",
            f"one replication would take about {events:.1e} events, and the limit is {MOST_EVENTS:.0e}. "
            f"Shorten it, or check the `life` and any `preventive.every_hours` of `block[{busiest}]`",
        )
    return events


def check_work(events: float, key: str = "replications") -> None:
    """Refuse a simulation of more than `MOST_EVENTS` events, naming the study's `key` as the cause."""
    if events > MOST_EVENTS:
        raise RefusedKeyError(
            key,
            f"this would take about {events:.1e} events, and the limit is {MOST_EVENTS:.0e}. "
            "Ask for less, or shorten `horizon_hours`",
        )
