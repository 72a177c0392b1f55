"""Defining views. A public one is the registry's columns, with their comments, over a private view."""

import hashlib
from collections.abc import Mapping

from fleetram.schemas.registry import SQL_TYPES, Table
from fleetram.schemas.views.catalog import VIEWS
from fleetram.schemas.views.records import EVENTS
from fleetram.warehouse.nodes import PUBLIC_PREFIX, Node
from fleetram.warehouse.rules import unmapped_columns
from fleetram.warehouse.store import Store, identifier, literal


class Definitions:
    """What SQL each table and view was made by, and on what `shape` of input: each one is slow to bind."""

    def __init__(self, store: Store, shape: str = "") -> None:
        self._store, self._shape = store, shape
        # A scenario keeps nothing, and publishes nothing.
        self._is_lasting = store.has_table("view_definitions")
        self._known = {row["name"]: row["digest"] for row in store.rows("from view_definitions")}
        self._new: dict[str, str] = {}

    def has(self, table: Node) -> bool:
        """Whether this table is there, with the columns that its SQL would give it now."""
        return self._known.get(table.name) == self._digest(table.sql)

    def note(self, table: Node) -> None:
        if not self.has(table):
            self._new[table.name] = self._digest(table.sql)

    def define(self, node: Node) -> None:
        script = f"create or replace view {node.name} as {node.sql}\n"
        if node.kind == "public view" and self._is_lasting:
            view = {each.name: each for each in VIEWS}[node.name.removeprefix(PUBLIC_PREFIX)]
            extras = unmapped_columns(self._store) if view is EVENTS else {}
            script += f";{_publishing(view, node.name, extras)}"
        self.run(node.name, script)

    def run(self, name: str, script: str) -> None:
        digest = self._digest(script)
        if self._known.get(name) != digest or not self._is_lasting:
            with self._store.transaction():
                self._store.run(script)
            self._new[name] = digest

    def _digest(self, sql: str) -> str:
        return hashlib.sha256((self._shape + sql).encode()).hexdigest()

    def keep(self) -> None:
        if self._new and self._is_lasting:
            names = ", ".join(map(literal, self._new))
            rows = ", ".join(f"({literal(name)}, '{digest}')" for name, digest in self._new.items())
            self._store.run(
                f"delete from view_definitions where name in ({names});"
                f"insert into view_definitions values {rows}"
            )


def publish_table(store: Store, view: Table) -> None:
    """Publish the private table of the same name, which is filled outside the graph."""
    definitions = Definitions(store)
    definitions.run(view.name, _publishing(view, view.name, {}))
    definitions.keep()


def _publishing(view: Table, source: str, extras: Mapping[str, str]) -> str:
    """DuckDB 1.4.0 loses a `with` that is not outermost, so the query stands in a view of its own."""
    columns = [
        f"{identifier(each.name)}::{SQL_TYPES[each.type]} as {identifier(each.name)}" for each in view.fields
    ]
    columns += [f"{column} as {identifier(name)}" for name, column in extras.items()]
    comments = {each.name: each.description for each in view.fields}
    comments |= dict.fromkeys(extras, "An unmapped column of a log.")
    name = f"main.{view.name}"
    statements = [
        f"create or replace view {name} as select {', '.join(columns)} from internal.{source}",
        f"comment on view {name} is {literal(view.description)}",
        *(
            f"comment on column {name}.{identifier(each)} is {literal(text)}"
            for each, text in comments.items()
        ),
    ]
    return ";\n".join(statements)
