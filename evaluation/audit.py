"""What a run adds for the review board."""

from fleetram.evaluation.intake import Plan
from fleetram.warehouse.store import Store


def add_audit(store: Store, plan: Plan) -> None:
    """Build the board's tables, views and findings."""
