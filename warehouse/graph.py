"""Builds any table after all that it reads. No order is written down: it follows from the SQL."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from graphlib import TopologicalSorter

from fleetram.schemas.program import Program, hash_of
from fleetram.schemas.version import VERSION
from fleetram.warehouse.criteria import put_criteria
from fleetram.warehouse.emptiness import Contents
from fleetram.warehouse.findings import begin_findings, run_check
from fleetram.warehouse.incremental import Scope, remember_last_accounting
from fleetram.warehouse.nodes import Node, query_reads, sql_nodes
from fleetram.warehouse.store import Store, literal, sql_text
from fleetram.warehouse.views import Definitions


class Graph:
    """The files of `sql/` and the given steps. A table that none of them builds is an input."""

    def __init__(self, steps: Sequence[Node]) -> None:
        queries = query_reads(name for step in steps for name in step.reads if "/" in name)
        steps = [
            replace(step, reads=tuple(table for name in step.reads for table in queries.get(name, [name])))
            for step in steps
        ]
        self.nodes = {node.name: node for node in (*sql_nodes(), *steps)}
        self.builders: dict[str, list[str]] = defaultdict(list)
        for node in self.nodes.values():
            for table in node.builds:
                self.builders[table].append(node.name)
        self.since = {table: time for node in self.nodes.values() for table, time in node.since.items()}
        self._needs = {name: self._needed_by(node) for name, node in self.nodes.items()}
        self._view_needs = {name: node.needs for name, node in self.nodes.items() if "view" in node.kind}
        self._digest = hash_of([VERSION, [each.sql for each in sql_nodes()]])
        self._order = tuple(TopologicalSorter(self._needs).static_order())

    def _needed_by(self, node: Node) -> list[str]:
        tables = (*node.reads, "scope") if node.since and node.kind != "view" else node.reads
        return sorted({name for table in tables for name in self.builders.get(table, ())})

    def begin(self, store: Store, program: Program, as_of_us: int) -> None:
        """Start a calculation: put in its criteria, and count every table as out of date."""
        remember_last_accounting(store, list(self.builders))
        put_criteria(store, program, as_of_us)
        begin_findings(store)
        store.run("create or replace table built (node varchar)")

    def build(self, store: Store, inputs: object, tables: Iterable[str] | None = None) -> None:
        """Bring these tables, by default all, up to date. What this calculation has built already stays."""
        built = set(store.column("from built"))
        wanted = set(self.nodes) if tables is None else self._ancestors(tables)
        due = [name for name in self._order if name in wanted and name not in built]
        scope = Scope(store, self.since)
        # The columns of a table or view may follow any file, or the columns of the logs.
        shape = hash_of([self._digest, store.columns("maintenance_rows")])
        definitions = Definitions(store, shape)
        contents = Contents(store, self._view_needs)
        for node in map(self.nodes.__getitem__, due):
            if node.run:
                with _guarding_stakes(store, node):
                    node.run(store, inputs)
            elif node.kind == "finding":
                if contents.meet(node.needs):
                    run_check(store, node.name.rpartition("/")[2], node.sql)
            elif node.kind != "table":
                definitions.define(node)
            elif not definitions.has(node) or contents.meet(node.needs):
                scope.build(node)
                definitions.note(node)
            elif contents.has_rows(node.name):
                store.run(f"create or replace table {node.name} as from {node.name} limit 0")
            else:
                continue
            contents.forget(node.builds)
        definitions.keep()
        store.run(f"insert into built select unnest([{', '.join(map(literal, due))}]::varchar[])")

    def _ancestors(self, tables: Iterable[str]) -> set[str]:
        found: set[str] = set()
        pending = [name for table in tables for name in dict(self.builders)[table]]
        while pending:
            if (name := pending.pop()) not in found:
                found.add(name)
                pending += self._needs[name]
        return found


@contextmanager
def _guarding_stakes(store: Store, step: Node) -> Iterator[None]:
    """A doubt that a step raised without saying so could come after the verdict, and hold nothing."""
    is_watched = "raised" in step.builds and "stakes" not in step.builds
    before = is_watched and store.value(sql_text("run/raising.stake_count"))
    yield
    if is_watched and store.value(sql_text("run/raising.stake_count")) != before:
        raise RuntimeError(f"The step {step.name!r} raises a doubt, so it must list `stakes` as built.")
