"""Building the graph again on other inputs, beside the stored tables, which are left as they are."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from fleetram.schemas.reading import Reading
from fleetram.warehouse.loading import Load
from fleetram.warehouse.nodes import sql_nodes
from fleetram.warehouse.store import Store, literal, parquet_files, sql_text


@contextmanager
def aside(store: Store) -> Iterator[None]:
    """Tables that are built within the block hide the stored ones, and then they are dropped."""
    path = store.value("select current_setting('search_path')")
    store.run("drop schema if exists scenario cascade; create schema scenario")
    store.run(f"set search_path = {literal(f'scenario,{path}')}")
    try:
        yield
    finally:
        store.run(f"set search_path = {literal(path)}; drop schema scenario cascade")


def put_register(store: Store, readings: Mapping[Load, Reading]) -> None:
    """Within `aside`, put these files in place of the asset register."""
    # Not read by DuckDB, which the rules have sealed off from files by now.
    import pyarrow.parquet as pq

    last_id = store.value("select coalesce(max(load_id), 0) from loads")
    store.run("create table scenario.loads as from loads where log_table <> 'assets'")
    store.run("create table scenario.assets_rows as from assets_rows limit 0")
    for load_id, (load, reading) in enumerate(readings.items(), start=last_id + 1):
        counts = {"rows_read": reading.rows_read - reading.rows_rejected, "rows_rejected": 0}
        store.insert("scenario.loads", [{"load_id": load_id, **vars(load), **counts}])
        rows = [row for part in reading.rows for row in pq.read_table(part).to_pylist()]
        keys = (
            {"row_id": (load_id << 32) + at, "load_id": load_id, "fingerprint": at} for at in range(len(rows))
        )
        store.insert("scenario.assets_rows", [row | key for row, key in zip(rows, keys, strict=True)])


def put_suppositions(store: Store, supposed: Any | None) -> None:
    """`supposed` is an Arrow table of `row_id` and any of another `score`, `delay_us` and `work_us`."""
    store.run(
        "create or replace table suppositions (row_id bigint, score varchar, delay_us bigint, work_us bigint)"
    )
    if supposed is not None:
        store.append("suppositions", supposed)


def hand_over(store: Store, query: str, period: str, path: Path, target: Store, view: str) -> None:
    """Give `target` a query's rows as a view, through a file. Where they have a period, only that one's."""
    rows = f"(\n{sql_text(query)}\n)"
    where = f" where period = {literal(period)}" if "period" in store.columns(rows) else ""
    store.run(f"copy (from {rows}{where}) to {literal(str(path))} (format parquet)")
    target.run(f"create view {view} as from {parquet_files(path)}")


def hold_fleet_effects(store: Store) -> None:
    """Scan the records once for a report, where each view of the fleet's down time would do so for itself."""
    if not store.has_table("effect_sums"):
        store.run("create table effect_sums as from stored.internal.effect_sums where level = 'fleet'")
        for node in sql_nodes():
            if "effect_sums" in node.reads and node.kind == "view":
                store.run(f"create view {node.name} as {node.sql}")
