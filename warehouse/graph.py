"""Builds any table after all that it reads. No order is written down: it follows from the SQL."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from graphlib import TopologicalSorter
from itertools import compress
from operator import methodcaller

from fleetram.schemas.program import Program, hash_of
from fleetram.schemas.version import VERSION
from fleetram.warehouse.criteria import put_criteria
from fleetram.warehouse.emptiness import Contents
from fleetram.warehouse.findings import begin_findings, finds_any, run_check
from fleetram.warehouse.incremental import Scope, remember_last_accounting
from fleetram.warehouse.nodes import Node, query_reads, sql_nodes
from fleetram.warehouse.sharing import share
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
        self._ranks = tuple(_ranks(self._needs))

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
        wanted = set(self.nodes) if tables is None else self._ancestors(tables)
        due = wanted - set(store.column("from built"))
        # The columns of a table or view may follow any file, or the columns of the logs.
        definitions = Definitions(store, hash_of([self._digest, store.columns("maintenance_rows")]))
        building = _Building(inputs, Scope(store, self.since), definitions, Contents(store, self._view_needs))
        for rank in self._ranks:
            building.build(store, [self.nodes[name] for name in rank if name in due])
        definitions.keep()
        store.run(f"insert into built select unnest([{', '.join(map(literal, sorted(due)))}]::varchar[])")

    def _ancestors(self, tables: Iterable[str]) -> set[str]:
        found: set[str] = set()
        pending = [name for table in tables for name in dict(self.builders)[table]]
        while pending:
            if (name := pending.pop()) not in found:
                found.add(name)
                pending += self._needs[name]
        return found


def _ranks(needs: Mapping[str, list[str]]) -> Iterator[tuple[str, ...]]:
    """The nodes of a rank read only what earlier ranks build."""
    sorter = TopologicalSorter(needs)
    sorter.prepare()
    while rank := sorter.get_ready():
        yield rank
        sorter.done(*rank)


@dataclass(frozen=True)
class _Building:
    inputs: object
    scope: Scope
    definitions: Definitions
    contents: Contents

    def build(self, store: Store, rank: Sequence[Node]) -> None:
        """Steps, tables and checks go side by side. Findings are raised in one order, however they end."""
        steps = [node for node in rank if node.run]
        scripts = {node.name: self._script(node) for node in rank if node.kind == "table"}
        checks = [node for node in rank if node.kind == "finding" and self.contents.meet(node.needs)]
        tasks: list[Callable[[Store], object]] = [partial(self._take_steps, steps)] if steps else []
        tasks += [methodcaller("run", script) for script in scripts.values() if script]
        first_check = len(tasks)
        tasks += [partial(finds_any, node.sql) for node in checks]
        for node in compress(checks, share(store, tasks)[first_check:]):
            run_check(store, node.name.rpartition("/")[2], node.sql)
        for node in rank:
            if "view" in node.kind:
                self.definitions.define(node)
        self.contents.forget(table for node in rank if scripts.get(node.name, True) for table in node.builds)

    def _script(self, table: Node) -> str | None:
        """None if it is empty, and stays so."""
        if not self.definitions.has(table) or self.contents.meet(table.needs):
            self.definitions.note(table)
            return self.scope.script(table)
        if self.contents.has_rows(table.name):
            return f"create or replace table {table.name} as from {table.name} limit 0"
        return None

    def _take_steps(self, steps: Sequence[Node], store: Store) -> None:
        for step in steps:
            assert step.run
            with _guarding_stakes(store, step):
                step.run(store, self.inputs)


@contextmanager
def _guarding_stakes(store: Store, step: Node) -> Iterator[None]:
    """A doubt that a step raised without saying so could come after the verdict, and hold nothing."""
    is_watched = "raised" in step.builds and "stakes" not in step.builds
    before = is_watched and store.value(sql_text("run/raising.stake_count"))
    yield
    if is_watched and store.value(sql_text("run/raising.stake_count")) != before:
        raise RuntimeError(f"The step {step.name!r} raises a doubt, so it must list `stakes` as built.")
