"""The one place that knows which part of a table a change touches.

The table `scope` gives a time for each asset. Nothing before it has changed, and no record spans it. So a
table whose header has `since` is brought up to date by its own SQL, on inputs that are cut at that time.
"""

from collections.abc import Iterable, Mapping
from functools import cached_property

from fleetram.schemas.program import Program, hash_of
from fleetram.schemas.version import VERSION
from fleetram.warehouse.nodes import Node
from fleetram.warehouse.store import Store, sql_text

WATCHED = {
    "repeats": "row_id, copy, is_repeated",
    "pairings": "*",
    "standing_rulings": "* exclude (ruling_row_id)",
    "neutral_times": "*",
    "periods": "*",
}
"""Small tables that are rebuilt whole, and the columns in which a change matters."""

_MOST_STEPS_BACK = 30


class Scope:
    """`since` gives the time column of each table that can be cut."""

    def __init__(self, store: Store, since: Mapping[str, str]) -> None:
        self._store, self._since = store, since

    @cached_property
    def _earliest_us(self) -> int | None:
        return earliest_change_us(self._store)

    def script(self, node: Node) -> str:
        """The SQL that brings a table up to date."""
        query = self.cut(node.sql, node.reads, node.name) if node.since else node.sql
        return self.replacing(node.name, query)

    def cut(self, query: str, reads: Iterable[str], target: str) -> str:
        """The query, reading only the part of each table that the rows of `target` in scope come from."""
        if self._earliest_us is None:
            return query
        parts = [
            f"{table} as not materialized (select {table}.* from {table} join scope using (asset_key)"
            f" where {self._is_in_scope(self._since[table], target)})"
            for table in reads
            if table in self._since
        ]
        return f"with {', '.join(parts)} from (\n{query}\n)"

    def replacing(self, table: str, query: str) -> str:
        """SQL that puts the query's rows in place of the table's rows in scope."""
        if table not in self._since or self._earliest_us is None:
            return f"create or replace table {table} as {query}"
        return (
            f"delete from {table} using scope where {table}.asset_key = scope.asset_key"
            f" and {self._is_in_scope(self._since[table], table)};"
            f" insert into {table} {query}"
        )

    def _is_in_scope(self, column: str, target: str) -> str:
        """The constant bound lets DuckDB skip whole row groups."""
        edge = "block_start({})" if self._since[target] == "block_us" else "{}"
        edge = f"make_timestamptz({edge})" if column.endswith("_at") else edge
        return " and ".join(
            f"{column} >= {edge.format(time)}" for time in ("since_us", f"({self._earliest_us})::bigint")
        )


def earliest_change_us(store: Store) -> int | None:
    """None if everything is worked out afresh."""
    earliest: int | None = store.value(
        "select coalesce((select min(since_us) from scope), forever()) from accounted where is_partial"
    )
    return earliest


def remember_last_accounting(store: Store, tables: Iterable[str]) -> None:
    """Call this before anything is rebuilt. What another release built is dropped: its shape may differ."""
    if not store.has_table("accounted"):
        return
    if "version" in store.columns("accounted") and store.value("select version from accounted") == VERSION:
        store.run(
            ";".join(f"create or replace temporary table earlier_{each} as from {each}" for each in WATCHED)
        )
    else:
        store.drop(tables)
        store.run("delete from view_definitions")


def put_scope(store: Store, program: Program) -> None:
    basis = hash_of(
        [
            store.value(sql_text("run/scope.subjects_digest")),
            [[each.id, program.criteria_hash(each)] for each in program.periods],
            [rule.id for rule in program.rules],
        ]
    )
    last = store.rows("from accounted")[0] if store.has_table("accounted") else {}
    is_partial = last.get("basis") == basis
    if is_partial:
        _put_changes(store)
    else:
        store.run("create or replace table scope as select asset_key, -forever() as since_us from assets")
    store.run(sql_text("run/scope.accounted"), {"version": VERSION, "basis": basis, "is_partial": is_partial})


def _put_changes(store: Store) -> None:
    differences = {}
    for table, columns in WATCHED.items():
        new, old = f"select {columns} from {table}", f"select {columns} from earlier_{table}"
        differences[table] = f"({new} except {old}) union all ({old} except {new})"
    changes = sql_text("run/scope.changes").format(**differences)
    store.run(f"create or replace table scope as {changes}")
    for steps in range(_MOST_STEPS_BACK + 1):
        if not store.value(sql_text("run/scope.step_back"), {"is_last": steps == _MOST_STEPS_BACK}):
            return
