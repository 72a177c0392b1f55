"""Working out an earlier run again, from the archive alone."""

import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from fleetram.evaluation.archive.journal import read_journal
from fleetram.evaluation.archive.objects import archived
from fleetram.evaluation.calculation.calculating import calculate_all
from fleetram.evaluation.inbox.ingest import put_run_state
from fleetram.evaluation.inbox.intake import Plan, plan_of
from fleetram.evaluation.inbox.loads import sync_loads
from fleetram.evaluation.program.folder import Folder
from fleetram.schemas.errors import UsageError
from fleetram.schemas.journal import RunEntry
from fleetram.warehouse.history import add_entry
from fleetram.warehouse.migrations import migrate
from fleetram.warehouse.store import open_store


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
def recomputed(folder: Folder, run: RunEntry, without: Iterable[str] | None = None) -> Iterator[Plan]:
    """Yield a plan whose `draft` is a temporary store as that run left it, apart from studies.

    Its `measures` are worked out anew, while its kept evaluations are the archived figures. It is
    worked out `without` these corrections: by default, those that came after the run.
    """
    with tempfile.TemporaryDirectory(prefix="fleetram-", ignore_cleanup_errors=True) as work:
        plan = plan_of(folder, run.entry_id, Path(work), without)
        with open_store(plan.draft) as store:
            migrate(store)
            sync_loads(store, plan.jobs(), {})
            put_run_state(store, run, plan.program.timezone)
            for entry in plan.entries:
                sha256 = entry.figures_sha256 if isinstance(entry, RunEntry) else None
                add_entry(store, entry, archived(folder, sha256) if sha256 else None)
        calculate_all(plan)
        yield plan
