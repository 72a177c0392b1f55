"""The search for the design with the least cost per mission, or per available hour."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

from fleetram.models import design_race
from fleetram.models.design_race import Constraints, Sample
from fleetram.models.design_space import designs
from fleetram.models.simulation.batches import Tally, Workers, run_batches
from fleetram.models.simulation.limits import RefusedKeyError, check_work
from fleetram.models.simulation.missions import Missions, missions_of
from fleetram.models.simulation.outcome import Outcome, measures
from fleetram.models.simulation.replicating import DEFAULT_REPLICATIONS, System, simulate_each
from fleetram.schemas.studies.design import DesignStudy, Objective
from fleetram.schemas.studies.network import NetworkStudy
from fleetram.schemas.studies.simulation import SimulationStudy

FIRST_ROUND = 32
MOST_REPLICATIONS_IN_ALL = 20_000_000
_MOST_INHERITED = 10_000


@dataclass(frozen=True)
class Candidate:
    """A design, with its means over the replications that the search gave it."""

    design: SimulationStudy
    replications: int
    cost: float
    availability: float
    objective: float
    is_feasible: bool
    is_on_frontier: bool
    is_close: bool
    """Whether it is feasible, and not clearly worse than the best."""


@dataclass(frozen=True)
class SearchResult:
    objective: Objective
    candidates: tuple[Candidate, ...]
    best: Candidate | None
    """None if no design keeps to the budget and the floor."""
    best_outcome: Outcome | None
    """On fresh random numbers, as the search's own figures for its winner are lucky ones."""
    is_confirmed: bool
    """Whether the best design kept to the budget and the floor there too."""
    first_outcome: Outcome
    """On the same fresh random numbers."""


def search_designs(
    search: DesignStudy,
    first: SimulationStudy,
    network: NetworkStudy | None = None,
    workers: Workers | None = None,
) -> SearchResult:
    """Find the design with the least cost per mission, or per available hour, within the constraints.

    Every combination of the choices is simulated on common random numbers. Each round doubles the
    replications of the `design_race.contenders`. The winner is then simulated again on fresh random
    numbers, because the figures that made it win are biased in its favour.

    Args:
        search: The choices, the objective, the budget and the availability floor.
        first: The starting design, which supplies everything that is not varied.
        network: The study that the `network` key of `first` names, if any.
        workers: Where the replications run; by default on this machine's cores.
    """
    workers = workers or Workers()
    objective = _objective(search, has_mission_rate=bool(network or first.missions_per_hour))
    most = search.replications or min(max(first.replications or DEFAULT_REPLICATIONS, 2), _MOST_INHERITED)
    first = first.changed(seed=first.seed if search.seed is None else search.seed)
    missions = missions_of(first, network)
    systems = _systems(designs(search, first), missions, most)
    constraints = Constraints(search.budget, search.availability_floor)
    samples = _race(systems, objective, constraints, most, workers)
    winner = design_race.leader(samples, constraints)
    candidates = _candidates(systems, samples, constraints, winner)
    finalists = [System(first, missions), *([] if winner is None else [systems[winner]])]
    outcomes = simulate_each(finalists, range(most, 2 * most), workers, "Confirming on fresh seeds")
    if winner is None:
        return SearchResult(objective, candidates, None, None, False, outcomes[0])
    is_confirmed = constraints.admit(outcomes[1].cost.total, outcomes[1].availability)
    return SearchResult(objective, candidates, candidates[winner], outcomes[1], is_confirmed, outcomes[0])


def _objective(search: DesignStudy, *, has_mission_rate: bool) -> Objective:
    if search.objective == "cost_per_mission" and not has_mission_rate:
        raise RefusedKeyError(
            "objective",
            "a cost per mission needs `missions_per_hour` or `network` in the simulation; "
            'add one, or write "cost_per_available_hour"',
        )
    return search.objective or ("cost_per_mission" if has_mission_rate else "cost_per_available_hour")


def _systems(studies: Sequence[SimulationStudy], missions: Missions | None, most: int) -> list[System]:
    """Lay out the designs, unless running them all in full would be past the limits."""
    if len(studies) * most > MOST_REPLICATIONS_IN_ALL:
        raise RefusedKeyError(
            "replications",
            f"{len(studies):,} designs of up to {most:,} replications are past the limit of "
            f"{MOST_REPLICATIONS_IN_ALL:,} in all. Lower it, or narrow the choices",
        )
    systems = [System(study, missions) for study in studies]
    check_work(most * sum(system.events_each for system in systems))
    return systems


def _race(
    systems: Sequence[System], objective: Objective, constraints: Constraints, most: int, workers: Workers
) -> list[Sample]:
    """Double the replications of each contender, until all that are left have `most`."""
    samples = [Sample() for _ in systems]

    def collect(tally: Tally) -> None:
        study = systems[tally.system].study
        found = measures(study, tally.replications)
        is_per_mission = objective == "cost_per_mission"
        amounts = found.missions if is_per_mission else found.availability * study.horizon_hours
        samples[tally.system].extend(found.cost, found.availability, amounts)

    def next_replications(index: int) -> range:
        done = len(samples[index])
        return range(done, min(most, max(FIRST_ROUND, 2 * done)))

    running = list(range(len(systems)))
    for round_number in itertools.count(1):
        batches = [systems[index].batches(index, next_replications(index)) for index in running]
        task = f"Round {round_number}: {len(running):,} of {len(systems):,} designs"
        run_batches(itertools.chain(*batches), collect, workers, task)
        running = [
            index for index in design_race.contenders(samples, constraints) if len(samples[index]) < most
        ]
        if not running:
            break
    return samples


def _candidates(
    systems: Sequence[System], samples: Sequence[Sample], constraints: Constraints, winner: int | None
) -> tuple[Candidate, ...]:
    front = set(design_race.frontier(samples))

    def candidate(index: int, sample: Sample) -> Candidate:
        is_feasible = constraints.admit(sample.cost, sample.availability)
        is_close = (
            is_feasible and winner is not None and not design_race.is_clearly_worse(sample, samples[winner])
        )
        return Candidate(
            systems[index].study,
            len(sample),
            sample.cost,
            sample.availability,
            sample.objective,
            is_feasible,
            index in front,
            is_close,
        )

    return tuple(itertools.starmap(candidate, enumerate(samples)))
