"""The one way in which results are worked out, for a run or for a scenario."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cache

from fleetram.evaluation.calculation.frozen import add_frozen_measures
from fleetram.evaluation.calculation.inputs import Inputs
from fleetram.evaluation.calculation.requirement_steps import REQUIREMENT_STEPS
from fleetram.evaluation.calculation.rule_stakes import RULE_STAKES
from fleetram.evaluation.calculation.steps import STEPS
from fleetram.evaluation.inbox.intake import Plan
from fleetram.warehouse.graph import Graph
from fleetram.warehouse.nodes import Node
from fleetram.warehouse.rules import blaming_rules
from fleetram.warehouse.scenarios import aside, put_register
from fleetram.warehouse.store import Store, open_store


@cache
def graph() -> Graph:
    frozen = Node(
        "frozen criteria",
        {
            "frozen_periods": "period_key",
            "frozen_measures": "frozen_subject",
            "frozen_requirements": "frozen_subject, requirement",
            "raised": None,
        },
        ("run/service_digest",),
        run=lambda store, inputs: add_frozen_measures(store, inputs, scenario),
    )
    return Graph((*STEPS, *REQUIREMENT_STEPS, *RULE_STAKES, frozen))


def begin(store: Store, inputs: Inputs) -> None:
    """Start a calculation, as far as the records' scores."""
    graph().begin(store, inputs.program, inputs.plan.entry.as_of_us)
    with blaming_rules(store, inputs.program.rules):
        graph().build(store, inputs, ["scored"])


def calculate(store: Store, inputs: Inputs, *tables: str) -> None:
    """Go on to these tables, or with none to every table and view."""
    graph().build(store, inputs, tables or None)


@contextmanager
def scenario(store: Store, inputs: Inputs, *tables: str) -> Iterator[None]:
    """Within the block, these tables and all that they read are as they would be on other inputs."""
    inputs = replace(inputs, is_scenario=True, estimates=None)
    with aside(store):
        if inputs.register is not None:
            put_register(store, inputs.register)
        begin(store, inputs)
        calculate(store, inputs, *tables)
        yield


def calculate_all(plan: Plan) -> None:
    """Work out every table and view of a run whose entry the draft already has."""
    inputs = Inputs(plan, plan.program)
    with open_store(plan.draft, plan.program.timezone) as store:
        begin(store, inputs)
        calculate(store, inputs)
