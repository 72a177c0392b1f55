"""The program's studies, as a step of each run."""

from collections.abc import Callable, Iterable
from typing import Any

from fleetram.evaluation.intake import Plan
from fleetram.warehouse.store import Store


def run_studies(
    plan: Plan, progress: Callable[[str, int, int], None], executor: Callable[..., Iterable[Any]] | None
) -> None:
    """Run the studies whose inputs changed, in the draft store."""


def failed_studies(store: Store) -> tuple[str, ...]:
    """The message of each study that failed."""
    return ()
