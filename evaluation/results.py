"""Opening a program's present results for reading. This must stay quick to import."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from fleetram.evaluation.folder import Folder
from fleetram.schemas.errors import UsageError
from fleetram.warehouse.migrations import check_version
from fleetram.warehouse.store import Store, read_store


@contextmanager
def open_results(directory: str | os.PathLike[str]) -> Iterator[Store]:
    """Prefer the private store, which no SQL client locks or alters, to its published copy."""
    folder = Folder(Path(directory).expanduser())
    path = next((each for each in (folder.store, folder.warehouse) if each.is_file()), None)
    if path is None:
        Folder.at(directory)
        raise UsageError(f"{directory} has no results yet. Make them with `fleetram run`.")
    with read_store(path) as store:
        check_version(store)
        yield store
