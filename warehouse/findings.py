"""Doubts about accepted data. Each file in `sql/findings` raises the finding that it is named for."""

from collections.abc import Iterable
from importlib.resources import files

from fleetram.warehouse.incremental import build_in_scope
from fleetram.warehouse.store import Store, literal, sql_text

MOST_PER_CODE = 1000


def begin_findings(store: Store) -> None:
    """Start `raised` afresh with what the readers and the checks in SQL have found."""
    store.run(
        "create or replace table raised (code varchar, message varchar, period_key integer,"
        " asset_key integer, row_id bigint, source_file varchar, source_row bigint,"
        " stands_for bigint default 1)"
    )
    store.run(
        "insert into raised by name select code, message, source_file, source_row"
        " from read_findings join loads using (load_id)"
    )
    build_in_scope(store, "records/lookalikes", "logged_us")
    for file in sorted(each.name for each in files("fleetram.warehouse").joinpath("sql/findings").iterdir()):
        code = file.removesuffix(".sql")
        raise_findings(store, code, sql_text(f"findings/{code}"))


def raise_findings(store: Store, code: str, query: str) -> None:
    """`query` gives a `message`, and any of `period_key`, `asset_key`, `row_id` and `source_file`."""
    kept = store.value(
        f"insert into raised by name select {literal(code)} as code, *"
        f" from (from ({query}) order by all limit {MOST_PER_CODE})"
    )
    more = store.value(f"select count(*) from ({query})") - kept if kept == MOST_PER_CODE else 0
    if more:
        store.run(
            "insert into raised (code, message, stands_for) values (?, ?, ?)",
            [code, f"{more:,} more findings of this kind are not listed.", more],
        )


def raise_notes(store: Store, notes: Iterable[tuple[str, str, str | None]]) -> None:
    """Raise findings given as code, message and file."""
    store.put("notes", "code varchar, message varchar, source_file varchar", notes)
    store.run("insert into raised by name from notes; drop table notes")
