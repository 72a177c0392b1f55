"""Opening a program's present results for reading. This must stay quick to import."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from fleetram.evaluation.program.faults import explaining_damage
from fleetram.evaluation.program.folder import Folder
from fleetram.evaluation.results.run_log import read_runs
from fleetram.schemas.errors import UsageError
from fleetram.schemas.version import VERSION
from fleetram.warehouse.migrations import check_version, migrate
from fleetram.warehouse.queries import user_query
from fleetram.warehouse.runs import overlay_runs
from fleetram.warehouse.store import Store, open_store, read_store, sql_text


@contextmanager
def open_results(directory: str | os.PathLike[str]) -> Iterator[Store]:
    """The results with this release's private tables. Another release's are worked out again in a copy."""
    with _open_stored(directory) as (store, path):
        (run,) = store.rows(sql_text("run/lookups.last_run"))
        if run["version"] == VERSION:
            yield store
            return
    from fleetram.evaluation.calculation.calculating import calculate_all
    from fleetram.evaluation.inbox.ingest import put_run_state
    from fleetram.evaluation.inbox.intake import plan_of

    with tempfile.TemporaryDirectory(prefix="fleetram-", ignore_cleanup_errors=True) as work:
        plan = plan_of(Folder(Path(directory).expanduser()), run["entry_id"], Path(work))
        shutil.copyfile(path, plan.draft)
        with open_store(plan.draft) as store:
            migrate(store)
            put_run_state(store, plan.entry, plan.program.timezone)
        calculate_all(plan)
        with read_store(plan.draft) as store:
            yield store


@contextmanager
def _open_stored(directory: str | os.PathLike[str]) -> Iterator[tuple[Store, Path]]:
    """Prefer the private store, which no SQL client locks or alters, to its published copy."""
    folder = Folder(Path(directory).expanduser())
    path = next((each for each in (folder.store, folder.warehouse) if each.is_file()), None)
    if path is None:
        Folder.at(directory)
        raise UsageError(f"{directory} has no results yet. Make them with `fleetram run`.")
    with explaining_damage(folder), read_store(path) as store:
        check_version(store)
        yield store, path


@contextmanager
def query_results(directory: str | os.PathLike[str], query: str) -> Iterator[Any]:
    """Run a user's query on the public views, and yield DuckDB's result. `runs` is up to the minute."""
    with _open_stored(directory) as (store, _):
        if "runs" in query.lower() and (runs := read_runs(Folder(Path(directory).expanduser()))):
            overlay_runs(store, runs)
        with user_query(store, query) as result:
            yield result
