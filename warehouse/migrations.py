"""The store's format version, and the steps in `sql/migrations` that bring an older store up to it."""

from collections.abc import Iterable

from fleetram.schemas.errors import FleetramError
from fleetram.schemas.fields import LOGS, MAINTENANCE, RULINGS
from fleetram.schemas.journal import FORMAT_VERSION
from fleetram.schemas.registry import SQL_TYPES, Field
from fleetram.schemas.views.measures import MEASURES
from fleetram.warehouse.store import SQL_FOLDER, Store, define_macros, identifier

ROW_TABLES = {name: f"{name}_rows" for name in (*LOGS, RULINGS.name)} | {
    MAINTENANCE.name: "maintenance_values"
}
"""Where each kind of row is stored. Maintenance is read through the view `maintenance_rows`."""


def migrate(store: Store) -> None:
    """Step n takes a store from format n - 1 to n. Then it gains a column for each new field or measure."""
    version = check_version(store) if store.has_table("store_format") else 0
    for number in range(version + 1, FORMAT_VERSION + 1):
        with store.transaction():
            step = (SQL_FOLDER / "migrations" / f"{number:03}.sql").read_text(encoding="utf-8")
            store.run(f"{step}\nupdate store_format set version = {number}")
    define_macros(store)
    for table in (*LOGS.values(), RULINGS):
        _widen(store, "retired_rows" if table is MAINTENANCE else ROW_TABLES[table.name], table.fields)
    _widen(store, "kept_measures", MEASURES)
    widen_maintenance(store, ())


def widen_maintenance(store: Store, fields: Iterable[Field]) -> None:
    """Make room for these fields. The others read as NULL: stored empty, they would slow a load by half."""
    stored = _widen(store, "maintenance_values", fields)
    # In one order, whichever log came first, so that the views over it need not be defined again.
    selected = [
        *(identifier(name) for name in stored if name not in MAINTENANCE.names),
        *(
            ("" if field.name in stored else f"null::{SQL_TYPES[field.type]} as ") + identifier(field.name)
            for field in MAINTENANCE.fields
        ),
    ]
    store.run(
        f"create or replace view maintenance_rows as select {', '.join(selected)} from maintenance_values"
    )


def _widen(store: Store, table: str, fields: Iterable[Field]) -> list[str]:
    """Add the fields that a table lacks, and return all its columns."""
    stored = store.columns(table)
    for field in fields:
        if field.name not in stored:
            store.run(f"alter table {table} add column {identifier(field.name)} {SQL_TYPES[field.type]}")
            stored.append(field.name)
    return stored


def check_version(store: Store) -> int:
    version = int(store.value("select version from store_format"))
    if version > FORMAT_VERSION:
        raise FleetramError(
            f"This program's store has format {version}, from a newer fleetram; this one reads up to "
            f"format {FORMAT_VERSION}. Upgrade fleetram. Nothing was changed."
        )
    return version
