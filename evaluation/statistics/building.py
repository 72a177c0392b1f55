"""The statistics of a run, from its tallies, outages and failures."""

from fleetram.evaluation.statistics.availability import add_ao_bounds
from fleetram.evaluation.statistics.estimates import Estimates
from fleetram.evaluation.statistics.failures import load_failures
from fleetram.evaluation.statistics.fits import add_fits
from fleetram.evaluation.statistics.rates import add_event_rates, add_repair_times
from fleetram.evaluation.statistics.trends import add_peer_tests, add_period_changes, add_trends
from fleetram.schemas.program import Program
from fleetram.warehouse.sharing import share
from fleetram.warehouse.store import Store


def add_statistics(store: Store, program: Program, estimates: Estimates) -> None:
    evaluation, confidence = program.evaluation, program.evaluation.confidence
    subjects = estimates.subjects

    def of_outages(store: Store) -> None:
        down_time = add_ao_bounds(store, estimates, evaluation)
        # The outages are large, and the failures' statistics need the room.
        estimates.outages.clear()
        add_period_changes(store, subjects, down_time, confidence)

    def of_failures(store: Store) -> None:
        failures, repairs = load_failures(store, subjects)
        share(
            store,
            [
                lambda store: add_trends(store, subjects, failures, confidence),
                lambda store: add_repair_times(store, subjects, repairs, confidence),
                lambda store: add_fits(store, subjects, failures, repairs),
            ],
        )

    def of_counts(store: Store) -> None:
        add_event_rates(store, confidence)
        add_peer_tests(store, subjects)

    share(store, [of_outages, of_failures, of_counts])
