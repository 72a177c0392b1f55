"""The graph's nodes, written in Python, for the test plan's requirements and its life units."""

from fleetram.evaluation.calculation.inputs import Inputs
from fleetram.warehouse.nodes import Node
from fleetram.warehouse.store import Store


def _bounds(store: Store, inputs: Inputs) -> None:
    from fleetram.evaluation.statistics.requirements import add_requirement_bounds

    add_requirement_bounds(store, inputs.program)


def _usage_trends(store: Store, inputs: Inputs) -> None:
    from fleetram.evaluation.statistics.trends import add_usage_trends

    add_usage_trends(store, inputs.program.evaluation.confidence)


REQUIREMENT_STEPS = (
    Node(
        "bounds of the requirements",
        {"requirement_bounds": "requirement_key, tally_id"},
        ("statistics/requirements.sums", "statistics/requirements.values", "subject_bounds"),
        _bounds,
    ),
    Node(
        "trends in life units",
        {"usage_trend_tests": "subject_id, life_unit", "usage_curves": "subject_id, life_unit, age_hours"},
        (
            *("subject_usage", "trend_tests", "cumulative_failures"),
            *("statistics/unit_failures", "statistics/unit_pauses", "statistics/unit_cells"),
        ),
        _usage_trends,
    ),
)
