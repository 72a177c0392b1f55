"""Opening a program's present results for reading. This must stay quick to import."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from fleetram.evaluation.program.faults import explaining_damage
from fleetram.evaluation.program.folder import Folder
from fleetram.evaluation.results.run_log import read_runs
from fleetram.schemas.errors import UsageError
from fleetram.warehouse.migrations import check_version
from fleetram.warehouse.queries import user_query
from fleetram.warehouse.runs import overlay_runs
from fleetram.warehouse.store import Store, read_store


@contextmanager
def open_results(directory: str | os.PathLike[str]) -> Iterator[Store]:
    """Prefer the private store, which no SQL client locks or alters, to its published copy."""
    folder = Folder(Path(directory).expanduser())
    path = next((each for each in (folder.store, folder.warehouse) if each.is_file()), None)
    if path is None:
        Folder.at(directory)
        raise UsageError(f"{directory} has no results yet. Make them with `fleetram run`.")
    with explaining_damage(folder), read_store(path) as store:
        check_version(store)
        yield store


@contextmanager
def query_results(directory: str | os.PathLike[str], query: str) -> Iterator[Any]:
    """Run a user's query on the public views, and yield DuckDB's result. `runs` is up to the minute."""
    with open_results(directory) as store:
        if "runs" in query.lower() and (runs := read_runs(Folder(Path(directory).expanduser()))):
            overlay_runs(store, runs)
        with user_query(store, query) as result:
            yield result
