"""The statistics of a run, from its tallies, outages and failures."""

import numpy as np

from fleetram.evaluation.statistics.availability import add_ao_bounds
from fleetram.evaluation.statistics.estimates import Estimates
from fleetram.evaluation.statistics.failures import load_failures
from fleetram.evaluation.statistics.fits import add_fits
from fleetram.evaluation.statistics.rates import add_event_rates, add_repair_times, mtbf_requirements
from fleetram.evaluation.statistics.subjects import put_blocks, requirement_rows
from fleetram.evaluation.statistics.trends import add_peer_tests, add_period_changes, add_trends
from fleetram.schemas.program import Program
from fleetram.warehouse.store import Store


def add_statistics(store: Store, program: Program, estimates: Estimates) -> None:
    evaluation, confidence = program.evaluation, program.evaluation.confidence
    subjects = estimates.subjects
    ao = add_ao_bounds(store, estimates, evaluation)
    # The outages and the failures are each large; do not hold both.
    estimates.outages.clear()
    failures, repairs = load_failures(store, subjects)
    requirements = [
        requirement_rows(np.arange(0), "", 0, np.nan),
        *ao.requirements,
        *mtbf_requirements(subjects, evaluation),
        *add_repair_times(store, subjects, repairs, evaluation),
    ]
    put_blocks(store, "requirement_limits", requirements)
    add_event_rates(store, confidence)
    add_fits(store, subjects, failures, repairs)
    add_trends(store, subjects, failures, confidence)
    add_period_changes(store, subjects, ao.down_time, confidence)
    add_peer_tests(store, subjects)
