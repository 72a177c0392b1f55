"""The program's studies, as a step of each run. The models are imported only when it comes."""

from collections.abc import Callable, Iterable
from typing import Any

from fleetram.evaluation.inbox.intake import Plan
from fleetram.warehouse.recovery import put_plans
from fleetram.warehouse.store import open_store
from fleetram.warehouse.studies import kept_studies, put_studies


def run_studies(
    plan: Plan, progress: Callable[[str, int, int], None], executor: Callable[..., Iterable[Any]] | None
) -> None:
    """Run the studies whose inputs changed, in the draft store, and then the recovery plans."""
    from fleetram.evaluation.improvement.recovery import recovery_plans

    with open_store(plan.draft, plan.program.timezone) as store:
        studies = []
        if plan.entry.studies:
            from fleetram.evaluation.run.program_studies import ProgramStudies

            studies = ProgramStudies(plan, store).updated(kept_studies(store), progress, executor)
        put_studies(store, studies)
        put_plans(store, recovery_plans(store, plan.program))


def check_studies(plan: Plan) -> tuple[str, ...]:
    """The message of each study file that is wrong in itself. Nothing is run."""
    if not plan.entry.studies:
        return ()
    from fleetram.evaluation.run.program_studies import file_errors

    return tuple(file_errors(plan))
