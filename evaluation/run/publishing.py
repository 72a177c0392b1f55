"""The end of a run: making it count, and giving users their copy of the results."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from fleetram.evaluation.archive.journal import append_entry
from fleetram.evaluation.archive.objects import keep_objects, replace_durably
from fleetram.evaluation.inbox.copying import file_stamp
from fleetram.evaluation.inbox.intake import Plan
from fleetram.evaluation.program.faults import PassingError, check_store
from fleetram.evaluation.program.folder import Folder
from fleetram.warehouse.runs import Runs, publish_runs
from fleetram.warehouse.store import open_store


def commit(plan: Plan, runs: Runs) -> None:
    """The journal entry is the point of no return: if the run dies after it, the next one replays it."""
    with open_store(plan.draft) as store:
        publish_runs(store, runs)
    keep_objects(plan.folder, plan.staging)
    append_entry(plan.folder, plan.entry)
    with _explaining_open_file(plan.folder.store.name):
        replace_durably(plan.draft, plan.folder.store)


def publish(folder: Folder, *, is_store_new: bool) -> None:
    """Put a copy of the store at `warehouse.duckdb`, unless an untouched one is there."""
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
    with _explaining_open_file(folder.warehouse.name):
        # A client's log of changes to the old file would be replayed into the new one.
        client_log.unlink(missing_ok=True)
        replace_durably(copy, folder.warehouse)
    receipt.write_bytes(_stamps(folder))


def _stamps(folder: Folder) -> bytes:
    return f"{file_stamp(folder.store)}\n{file_stamp(folder.warehouse)}".encode()


@contextmanager
def _explaining_open_file(name: str) -> Iterator[None]:
    try:
        yield
    except PermissionError as error:
        raise PassingError(
            f"The new result is kept, but {name} cannot be replaced ({error.strerror}). "
            "Close the SQL client or other program that has it open, and run again."
        ) from error
