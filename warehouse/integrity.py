"""Whether a store file can still be read."""

from pathlib import Path

import duckdb

from fleetram.warehouse.migrations import check_version
from fleetram.warehouse.store import first_line, identifier, read_store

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
