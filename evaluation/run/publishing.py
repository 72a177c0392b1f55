"""The end of a run: making it count, and giving users their copy of the results."""

import errno
import os
import shutil
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from fleetram.evaluation.archive.journal import append_entry
from fleetram.evaluation.archive.objects import keep_objects, replace_durably
from fleetram.evaluation.inbox.copying import file_stamp
from fleetram.evaluation.inbox.intake import Plan
from fleetram.evaluation.program.faults import PassingError, check_store
from fleetram.evaluation.program.folder import Folder
from fleetram.evaluation.program.held_files import patiently, replace_or_put_beside
from fleetram.warehouse.runs import Runs, publish_runs
from fleetram.warehouse.store import open_store

_CLOSE_IT = "Close the SQL client or other program that has it open, and run again."


def keep_runs(plan: Plan, runs: Runs) -> None:
    with open_store(plan.draft) as store:
        publish_runs(store, runs)


def commit(plan: Plan) -> None:
    """The journal entry is the point of no return: if the run dies after it, the next one replays it."""
    keep_objects(plan.folder, plan.staging)
    append_entry(plan.folder, plan.entry)
    try:
        _replace_database(plan.draft, plan.folder.store)
    except PermissionError as error:
        raise PassingError(
            f"The new result is kept, but {plan.folder.store.name} cannot be replaced ({error.strerror}). "
            f"{_CLOSE_IT}"
        ) from error


def publish(folder: Folder, on_failure: Callable[[str], None], *, is_store_new: bool) -> None:
    """Put a copy of the store at `warehouse.duckdb`, unless an untouched one is there.

    One that is held open must not cost the verdict or the reports, so that is only told to `on_failure`.
    """
    receipt = folder.private / "published"
    client_log = folder.warehouse.with_suffix(".duckdb.wal")
    with suppress(FileNotFoundError):
        if receipt.read_bytes() == _stamps(folder) and not client_log.exists():
            return
    if not is_store_new:
        # Something changed one of the two files. If it was the store, the good copy must not be lost.
        check_store(folder)
    copy = folder.work / folder.warehouse.name
    shutil.copyfile(folder.store, copy)

    def replace(new: Path, old: Path) -> None:
        # A client's log of changes to the old file would be replayed into the new one.
        patiently(lambda: _remove(client_log))
        _replace_database(new, old)

    if held := replace_or_put_beside(copy, folder.warehouse, replace):
        on_failure(f"The new result is kept, but {held} {_CLOSE_IT}")
    else:
        patiently(lambda: receipt.write_bytes(_stamps(folder)))


def _remove(path: Path) -> None:
    """Windows may accept the deletion of an open file, and yet keep it there until it is closed."""
    path.unlink(missing_ok=True)
    if path in path.parent.iterdir():
        raise PermissionError(errno.EACCES, f"{path.name} is in use")


def _replace_database(new: Path, old: Path) -> None:
    """Windows replaces no open file. DuckDB does let its file be renamed, and goes on reading it there."""
    try:
        replace_durably(new, old)
    except PermissionError:
        if sys.platform != "win32" or not old.is_file():
            raise
        aside = old.rename(new.with_name(f"old-{os.urandom(8).hex()}"))
        try:
            replace_durably(new, old)
        except OSError:
            patiently(lambda: aside.rename(old))
            raise


def _stamps(folder: Folder) -> bytes:
    return f"{file_stamp(folder.store)}\n{file_stamp(folder.warehouse)}".encode()
