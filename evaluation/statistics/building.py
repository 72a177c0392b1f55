"""The statistics of a run, from its tallies, outages and failures."""

from fleetram.evaluation.statistics.availability import add_ao_bounds
from fleetram.evaluation.statistics.estimates import Estimates
from fleetram.evaluation.statistics.failures import load_failures
from fleetram.evaluation.statistics.fits import add_fits
from fleetram.evaluation.statistics.rates import add_event_rates, add_repair_times
from fleetram.evaluation.statistics.trends import add_peer_tests, add_period_changes, add_trends
from fleetram.schemas.program import Program
from fleetram.warehouse.store import Store


def add_statistics(store: Store, program: Program, estimates: Estimates) -> None:
    evaluation, confidence = program.evaluation, program.evaluation.confidence
    subjects = estimates.subjects
    down_time = add_ao_bounds(store, estimates, evaluation)
    # The outages and the failures are each large; do not hold both.
    estimates.outages.clear()
    failures, repairs = load_failures(store, subjects)
    add_repair_times(store, subjects, repairs, confidence)
    add_event_rates(store, confidence)
    add_fits(store, subjects, failures, repairs)
    add_trends(store, subjects, failures, confidence)
    add_period_changes(store, subjects, down_time, confidence)
    add_peer_tests(store, subjects)
