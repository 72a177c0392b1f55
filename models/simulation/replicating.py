"""Simulating a study: to a number of replications, or to a wanted precision."""

import itertools
import math
from collections.abc import Iterator, Sequence

from fleetram.models.simulation.batches import Batch, Workers, cut, run_batches
from fleetram.models.simulation.layout import lay_out
from fleetram.models.simulation.limits import MOST_EVENTS, check_work, events_per_replication
from fleetram.models.simulation.missions import Missions, missions_of
from fleetram.models.simulation.outcome import Outcome, Totals
from fleetram.schemas.studies.network import NetworkStudy
from fleetram.schemas.studies.simulation import SimulationStudy

DEFAULT_REPLICATIONS = 1_000
DEFAULT_MOST_REPLICATIONS = 10_000_000

_FIRST_ROUND = 50


class System:
    """A study, laid out for the kernel."""

    def __init__(self, study: SimulationStudy, missions: Missions | None = None) -> None:
        self.study = study
        self.has_network = missions is not None
        self.events_each = events_per_replication(study)
        self.machine = lay_out(study, missions.rates(study) if missions else None)

    def batches(self, number: int, replications: range) -> Iterator[Batch]:
        """`number` comes back in each tally."""
        return cut(number, self.machine, replications, self.events_each)


def simulate(
    study: SimulationStudy, network: NetworkStudy | None = None, workers: Workers | None = None
) -> Outcome:
    """Estimate a repairable system's availability, cost and missions by discrete-event simulation.

        availability = the mean of up hours / horizon hours, over n replications;  standard error = s / √n

    Replications are independent, and a seed gives the same result wherever they run. With `precision`,
    they go on until the half-width of the availability's 95 % interval is that small, or a limit is met.
    docs/simulation.md states how units fail, wait and are repaired.

    Args:
        study: The system, with all its times in hours [h].
        network: The study that its `network` key names, if any.
        workers: Where the replications run; by default on this machine's cores.
    """
    system, workers = System(study, missions_of(study, network)), workers or Workers()
    if study.precision:
        return _to_precision(system, study.precision, workers)
    return simulate_each([system], range(study.replications or DEFAULT_REPLICATIONS), workers)[0]


def simulate_each(
    systems: Sequence[System], replications: range, workers: Workers, task: str = "Simulating"
) -> list[Outcome]:
    """Simulate several systems on the same random numbers."""
    check_work(len(replications) * sum(system.events_each for system in systems))
    totals = [Totals(system.study, system.has_network) for system in systems]
    batches = (system.batches(number, replications) for number, system in enumerate(systems))
    run_batches(itertools.chain(*batches), lambda tally: totals[tally.system].add(tally), workers, task)
    return [each.outcome() for each in totals]


def _to_precision(system: System, precision: float, workers: Workers) -> Outcome:
    """Run in rounds, each as long as the last one's spread says is needed, but at most fourfold."""
    most = system.study.replications or DEFAULT_MOST_REPLICATIONS
    wanted = min(_FIRST_ROUND, most)
    check_work(wanted * system.events_each, "precision")
    most = min(most, int(MOST_EVENTS / system.events_each))
    totals = Totals(system.study, system.has_network)
    while wanted > totals.count:
        task = f"Simulating replications {totals.count + 1:,} to {wanted:,}"
        run_batches(system.batches(0, range(totals.count, wanted)), totals.add, workers, task)
        shortfall = min(totals.precision() / precision, 2)
        if shortfall > 1:
            wanted = min(most, math.ceil(totals.count * min(1.1 * shortfall**2, 4)))
    return totals.outcome()
