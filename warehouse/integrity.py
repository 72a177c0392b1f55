"""Whether a store can still be read, and whether its sums agree."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import duckdb

from fleetram.schemas.errors import FleetramError
from fleetram.schemas.views.records import EVENTS
from fleetram.warehouse.connecting import first_line
from fleetram.warehouse.incremental import earliest_change_us
from fleetram.warehouse.migrations import check_version
from fleetram.warehouse.store import Store, identifier, read_store, sql_text

_BATCH_ROWS = 1_000_000

STORE_ERRORS = (duckdb.Error, OSError, UnicodeError)
"""What reading a damaged store can raise."""


def find_damage(path: Path) -> str | None:
    """Read every cell, which checks every block's checksum. Return the first fault, if there is one."""
    try:
        with read_store(path) as store:
            check_version(store)
            for table in store.column(
                "select table_name from duckdb_tables() where schema_name = 'internal'"
            ):
                store.run(f"select bit_xor(hash(columns(*))) from stored.internal.{identifier(table)}")
    except STORE_ERRORS as error:
        return first_line(error)
    return None


def reconcile(store: Store) -> None:
    unbalanced = store.value(
        "select count(*) from file_counts where rows_read <> rows_accepted + rows_repeated + rows_rejected"
    )
    if unbalanced or store.rows(sql_text("run/unreconciled")):
        subject = "rows read" if unbalanced else "hours"
        raise FleetramError(
            f"The {subject} do not add up, so nothing was published. This is a fault in fleetram. "
            "Try `fleetram rebuild`, and report it."
        )


def published_rows(store: Store, view: str, columns: Sequence[str]) -> Iterator[Any]:
    """These columns of a public view, in Arrow batches. Events before any change were in an earlier run's."""
    query = f"select {', '.join(map(identifier, columns))} from main.{view}"
    if view == EVENTS.name and (since_us := earliest_change_us(store)) is not None:
        query += f" where started_at >= make_timestamptz(({since_us})::bigint)"
    yield from store.connection.sql(query).to_arrow_reader(_BATCH_ROWS)
