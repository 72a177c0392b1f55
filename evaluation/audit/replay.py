"""Working out an earlier run again, from the archive alone."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from fleetram.evaluation.archive.journal import read_journal
from fleetram.evaluation.archive.objects import archived, archived_program
from fleetram.evaluation.calculation.board_entries import add_audit
from fleetram.evaluation.inbox.ingest import put_run_state
from fleetram.evaluation.inbox.intake import Plan
from fleetram.evaluation.inbox.loads import sync_loads
from fleetram.evaluation.program.folder import Folder
from fleetram.evaluation.run.evaluate import account_hours, estimate_measures, score_records
from fleetram.schemas.errors import UsageError
from fleetram.schemas.journal import RunEntry
from fleetram.warehouse.history import add_entry
from fleetram.warehouse.migrations import migrate
from fleetram.warehouse.store import open_store
from fleetram.warehouse.views import publish_results


def run_of_evaluation(folder: Folder, evaluation_id: int) -> RunEntry:
    runs = [entry for entry in read_journal(folder) if isinstance(entry, RunEntry)]
    for run in runs:
        if any(each.evaluation_id == evaluation_id for each in run.evaluations):
            return run
    count = sum(len(run.evaluations) for run in runs)
    known = (
        f"The program has 1 to {count}; the view `evaluations` lists them."
        if count
        else "Make one with `fleetram run`."
    )
    raise UsageError(f"There is no evaluation {evaluation_id}. {known}")


@contextmanager
def recomputed(folder: Folder, run: RunEntry) -> Iterator[Plan]:
    """Yield a plan whose `draft` is a temporary store as that run left it, apart from studies.

    Its `measures` are worked out anew, while its kept evaluations are the archived figures.
    """
    earlier = tuple(read_journal(folder)[: run.entry_id - 1])
    with tempfile.TemporaryDirectory(prefix="fleetram-") as work:
        plan = Plan(folder, Path(work), archived_program(folder, run.program_sha256), earlier, run, 0)
        with open_store(plan.draft) as store:
            migrate(store)
            sync_loads(store, plan.jobs(), {})
            put_run_state(store, run, plan.program.timezone)
        score_records(plan)
        account_hours(plan)
        estimate_measures(plan)
        with open_store(plan.draft, plan.program.timezone) as store:
            for entry in plan.entries:
                sha256 = entry.figures_sha256 if isinstance(entry, RunEntry) else None
                add_entry(store, entry, archived(folder, sha256) if sha256 else None)
            add_audit(store, plan)
            publish_results(store)
        yield plan
