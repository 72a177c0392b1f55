"""How DuckDB is started, and what its faults mean to a user."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import duckdb

from fleetram.schemas.errors import FleetramError, UsageError

_SETTINGS: dict[str, Any] = {
    # Closed networks: nothing may be downloaded.
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
    # Users' SQL clients are often older than our DuckDB.
    "storage_compatibility_version": "v1.2.0",
    # Each of the store's many small tables takes a block; at the usual size, 40 records would take 16 MB.
    "default_block_size": 65536,
    # Only drafts are written, and a draft is synced once, as it is committed.
    "fsync_mode": "none",
}


@contextmanager
def explaining_errors() -> Iterator[None]:
    try:
        yield
    except duckdb.OutOfMemoryException as error:
        raise FleetramError(
            f"The store ran out of memory or disk ({first_line(error)}). "
            "Free some disk space, or set FLEETRAM_MEMORY_LIMIT, for example to 8GB."
        ) from error
    except (duckdb.IOException, duckdb.FatalException, duckdb.TransactionException) as error:
        raise OSError(first_line(error)) from error
    except (duckdb.InterruptException, RuntimeError) as error:
        # Ctrl-C during a query comes as either of these.
        if isinstance(error, duckdb.InterruptException) or str(error) == "Query interrupted":
            raise KeyboardInterrupt from None
        raise


def new_connection(database: str, spill: Path | None, **more: int) -> duckdb.DuckDBPyConnection:
    settings = {
        **_SETTINGS,
        "memory_limit": os.environ.get("FLEETRAM_MEMORY_LIMIT", "2GB"),
        "temp_directory": str(spill or ""),
    }
    if threads := os.environ.get("FLEETRAM_THREADS"):
        settings["threads"] = threads
    try:
        return duckdb.connect(database, config=settings | more)
    except (duckdb.ParserException, duckdb.InvalidInputException, duckdb.SyntaxException) as error:
        raise UsageError(
            f"FLEETRAM_MEMORY_LIMIT must be like 4GB, and FLEETRAM_THREADS like 2 ({first_line(error)})."
        ) from None


def first_line(error: Exception) -> str:
    return str(error).strip().partition("\n")[0]
