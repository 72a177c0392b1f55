"""Building the graph again on other inputs, beside the stored tables, which are left as they are."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from fleetram.warehouse.store import Store, literal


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


def put_suppositions(store: Store, supposed: Any | None) -> None:
    """`supposed` is an Arrow table of `row_id` and any of another `score`, `delay_us` and `work_us`."""
    store.run(
        "create or replace table suppositions (row_id bigint, score varchar, delay_us bigint, work_us bigint)"
    )
    if supposed is not None:
        store.append("suppositions", supposed)
