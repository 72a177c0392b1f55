"""The store's format version, and the numbered steps that bring an older store up to it."""

from collections.abc import Callable, Iterable

from fleetram.schemas.errors import FleetramError
from fleetram.schemas.fields import LOGS, MAINTENANCE, RECORD_ID, RULINGS
from fleetram.schemas.journal import FORMAT_VERSION
from fleetram.schemas.registry import SQL_TYPES, Field
from fleetram.schemas.views.measures import ASSET, ASSETS, MEASURES, TYPE
from fleetram.warehouse.store import Store, identifier, sql_text

ROW_TABLES = {name: f"{name}_rows" for name in (*LOGS, RULINGS.name)} | {
    MAINTENANCE.name: "maintenance_values"
}
"""Where each kind of row is stored. Maintenance is read through the view `maintenance_rows`."""

_PLACE = "row_id bigint, load_id bigint, source_sheet varchar, source_row bigint, fingerprint ubigint"
_READING = (
    "pair_key varchar, is_start_date_only boolean, is_end_date_only boolean, has_duration_columns boolean"
)


def _create(store: Store) -> None:
    store.run(sql_text("store/001"))
    for table in (*LOGS.values(), RULINGS):
        fields = (RECORD_ID, table["asset"]) if table is MAINTENANCE else table.fields
        store.run(f"create table {ROW_TABLES[table.name]} ({_PLACE}, {_READING}, {_columns(fields)})")
    widen_maintenance(store, ())
    store.run(
        "create table retired_rows (source_file varchar, source varchar, run_id bigint, is_removed boolean,"
        f" {_PLACE}, {_columns(MAINTENANCE.fields)})"
    )
    figures = _columns((ASSET, TYPE, ASSETS, *MEASURES))
    store.run(f"create table kept_measures (evaluation_id bigint, level varchar, {figures})")


MIGRATIONS: tuple[Callable[[Store], None], ...] = (_create,)
"""Step n takes a store from version n - 1 to n."""


def migrate(store: Store) -> None:
    version = check_version(store) if store.has_table("store_format") else 0
    for number, step in enumerate(MIGRATIONS[version:], start=version + 1):
        with store.transaction():
            step(store)
            store.run("update store_format set version = ?", [number])


def widen_maintenance(store: Store, fields: Iterable[Field]) -> None:
    """Make room for these fields. The others read as NULL: stored empty, they would slow a load by half."""
    for field in fields:
        store.run(f"alter table maintenance_values add column if not exists {_columns([field])}")
    stored = store.column("select column_name from (describe maintenance_values)")
    absent = "".join(
        f", null::{SQL_TYPES[field.type]} as {identifier(field.name)}"
        for field in MAINTENANCE.fields
        if field.name not in stored
    )
    store.run(f"create or replace view maintenance_rows as select *{absent} from maintenance_values")


def check_version(store: Store) -> int:
    version = int(store.value("select version from store_format"))
    if version > FORMAT_VERSION:
        raise FleetramError(
            f"This program's store has format {version}, from a newer fleetram; this one reads up to "
            f"format {FORMAT_VERSION}. Upgrade fleetram. Nothing was changed."
        )
    return version


def _columns(fields: Iterable[Field]) -> str:
    return ", ".join(f"{identifier(field.name)} {SQL_TYPES[field.type]}" for field in fields)
