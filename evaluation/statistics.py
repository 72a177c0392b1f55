"""The statistics of a run, from its tallies and outages."""

from fleetram.schemas.program import Program
from fleetram.warehouse.store import Store


def add_statistics(store: Store, program: Program) -> None:
    """Build the statistical tables and views."""
