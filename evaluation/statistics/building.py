"""The statistics of a run, from its tallies, outages and failures."""

import numpy as np

from fleetram.evaluation.statistics.assessments import add_assessments
from fleetram.evaluation.statistics.availability import add_ao_bounds
from fleetram.evaluation.statistics.estimates import estimate
from fleetram.evaluation.statistics.failures import load_failures
from fleetram.evaluation.statistics.fits import add_fits
from fleetram.evaluation.statistics.rates import add_event_rates, add_repair_times, mtbf_requirements
from fleetram.evaluation.statistics.subjects import put_blocks, requirement_rows
from fleetram.evaluation.statistics.trends import add_peer_tests, add_period_changes, add_trends
from fleetram.schemas.program import Program
from fleetram.schemas.views.statistics import ASSESSMENTS, PREDICTED_EQUIPMENT, VIEWS
from fleetram.warehouse.findings import run_checks
from fleetram.warehouse.store import Store, sql_text
from fleetram.warehouse.views import publish_view


def add_statistics(store: Store, program: Program) -> None:
    """Build `measures`, and the statistical tables, findings and views."""
    evaluation, confidence = program.evaluation, program.evaluation.confidence
    estimates = estimate(store, evaluation)
    subjects = estimates.subjects
    ao = add_ao_bounds(store, estimates, evaluation)
    # The outages and the failures are each large; do not hold both.
    del estimates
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
    add_assessments(store, program)
    store.build("statistics/period_days")
    store.define("statistics/distinct_subjects")
    run_checks(store, "trend", "long_outages_dominate")
    for view in VIEWS:
        is_stored = view in (ASSESSMENTS, PREDICTED_EQUIPMENT)
        publish_view(store, view, None if is_stored else sql_text(f"statistics/views/{view.name}"))
