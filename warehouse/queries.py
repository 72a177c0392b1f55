"""Queries on the public views. Users' own SQL may read these and nothing else."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import duckdb

from fleetram.schemas.errors import UsageError
from fleetram.warehouse.store import Store, identifier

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


def fetch_batches(result: duckdb.DuckDBPyConnection) -> Any:
    """The result as an Arrow reader."""
    with warnings.catch_warnings():
        # DuckDB advises a relation here, which cannot run every statement that a user may give.
        warnings.filterwarnings("ignore", "Arrow output on a DB-API result")
        return result.to_arrow_reader(10 * _BATCH_ROWS)


def period_rows(
    store: Store, view: str, period: str, where: str, order: str, limit: int
) -> list[dict[str, Any]]:
    """A period's first rows of a public view, for a report. Each has the count of them all, as `total`."""
    return store.rows(
        f"select *, count(*) over () as total from stored.main.{view} where period = ? and ({where})"
        f" {order and 'order by'} {order} limit {limit}",
        [period],
    )


def whole_view(name: str) -> str:
    return f"from {identifier(name)}"
