"""Fails any test in which a step of the graph reads a table that it does not declare.

A step runs beside the tables of its rank, so it might find such a table out of date.
"""

import re
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache

import pytest

from fleetram.evaluation.calculation import calculating
from fleetram.evaluation.calculation.calculating import graph
from fleetram.warehouse import graph as building
from fleetram.warehouse.store import Store

_step = ContextVar("step", default=None)


@cache
def undeclared(step, sql):
    node = graph().nodes[step]
    earlier = graph()._ancestors(table for table in node.reads if table in graph().builders)
    known = {table for name in (step, *earlier) for table in graph().nodes[name].builds}
    if node.since:
        known |= {"scope", "accounted"}
    code = re.sub(r"--.*|'[^']*'", "", sql)
    own = re.findall(r"(\w+) as (?:not materialized |materialized )?\(", code)
    return {*re.findall(r"(?:from|join) (\w+)\b(?![.(])", code)} & graph().builders.keys() - known - {*own}


@contextmanager
def _within(step):
    token = _step.set(step)
    try:
        yield
    finally:
        _step.reset(token)


@pytest.fixture(scope="session", autouse=True)
def _watching_steps():
    def watched(query):
        def ask(store, sql, *parameters):
            if step := _step.get():
                assert not undeclared(step, sql), f"the step {step!r} must declare {undeclared(step, sql)}"
            return query(store, sql, *parameters)

        return ask

    @contextmanager
    def guarding(store, step, guard=building._guarding_stakes):
        # `scope` means to read the last run's tables, and all of those wait for it.
        is_watched = step.name in graph().nodes and step.name != "scope"
        with guard(store, step), _within(step.name if is_watched else None):
            yield

    @contextmanager
    def aside(store, aside=calculating.aside):
        """There a step reads tables of its own."""
        with aside(store), _within(None):
            yield

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(building, "_guarding_stakes", guarding)
        for name in ("run", "rows", "column", "arrays", "arrow"):
            patch.setattr(Store, name, watched(getattr(Store, name)))
        patch.setattr(calculating, "aside", aside)
        yield
