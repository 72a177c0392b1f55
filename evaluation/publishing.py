"""The end of a run: making it count, and giving users their copy of the results."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager

from fleetram.evaluation.archive import append_entry, keep_objects, replace_durably
from fleetram.evaluation.folder import Folder
from fleetram.evaluation.inbox import file_stamp
from fleetram.evaluation.intake import Plan
from fleetram.schemas.errors import FleetramError


def commit(plan: Plan) -> None:
    """The journal entry is the point of no return: if the run dies after it, the next one replays it."""
    keep_objects(plan.folder, plan.staging)
    append_entry(plan.folder, plan.entry)
    with _explaining_open_file(plan.folder.store.name):
        replace_durably(plan.draft, plan.folder.store)


def publish(folder: Folder) -> None:
    """Put a copy of the store at `warehouse.duckdb`, unless an untouched one is there."""
    receipt = folder.private / "published"
    if folder.warehouse.exists() and receipt.exists() and receipt.read_text() == _stamps(folder):
        return
    copy = folder.work / folder.warehouse.name
    shutil.copyfile(folder.store, copy)
    with _explaining_open_file(folder.warehouse.name):
        # A client's log of changes to the old file would be replayed into the new one.
        folder.warehouse.with_suffix(".duckdb.wal").unlink(missing_ok=True)
        replace_durably(copy, folder.warehouse)
    receipt.write_text(_stamps(folder))


def _stamps(folder: Folder) -> str:
    return f"{file_stamp(folder.store)}\n{file_stamp(folder.warehouse)}"


@contextmanager
def _explaining_open_file(name: str) -> Iterator[None]:
    try:
        yield
    except PermissionError as error:
        raise FleetramError(
            f"The new result is kept, but {name} cannot be replaced ({error.strerror}). "
            "Close the SQL client or other program that has it open, and run again."
        ) from error
