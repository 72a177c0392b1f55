"""Users' own SQL, which may read the published results and nothing else."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import duckdb

from fleetram.schemas.errors import UsageError
from fleetram.warehouse.store import Store

# PIVOT is a MULTI. This list only makes the message clear: the store is attached read-only in any case.
_READING = {"SELECT", "EXPLAIN", "MULTI", "PRAGMA"}
_BATCH_ROWS = 10_000


@contextmanager
def user_query(store: Store, query: str) -> Iterator[duckdb.DuckDBPyConnection]:
    """Run one reading statement on a store from `read_store`, and yield its result."""
    store.run("set search_path = 'stored.main'")
    store.seal()
    try:
        statements = store.connection.extract_statements(query)
        if len(statements) != 1 or statements[0].type.name not in _READING:
            raise UsageError("Give one query that only reads, such as: select * from availability")
        yield store.connection.execute(query)
    except (
        duckdb.ProgrammingError,
        duckdb.DataError,
        duckdb.PermissionException,
        duckdb.NotSupportedError,
    ) as error:
        raise UsageError(f"{str(error).strip()}\nTo list the views, ask for: show tables") from None


def fetch_rows(result: duckdb.DuckDBPyConnection) -> Iterator[tuple[Any, ...]]:
    while batch := result.fetchmany(_BATCH_ROWS):
        yield from batch
