"""A run's own steps as far as some tables, in a draft that is never committed."""

from collections.abc import Iterator
from contextlib import contextmanager

from fleetram.evaluation.calculation.calculating import begin, calculate
from fleetram.evaluation.calculation.inputs import Inputs
from fleetram.evaluation.inbox.ingest import load_draft, start_draft
from fleetram.evaluation.inbox.intake import Plan, set_aside_refused
from fleetram.evaluation.inbox.loads import read_file
from fleetram.warehouse.store import Store, open_store


@contextmanager
def rehearsed(plan: Plan, *tables: str) -> Iterator[Store]:
    """Within the block, these tables and all that they read are as this run would leave them."""
    readings = {job.load: read_file(job) for job in plan.new_jobs()}
    plan = set_aside_refused(plan, readings)
    start_draft(plan)
    load_draft(plan, readings)
    with open_store(plan.draft, plan.program.timezone) as store:
        inputs = Inputs(plan, plan.program)
        begin(store, inputs)
        calculate(store, inputs, *tables)
        yield store
