"""What one calculation is made from, beside the records in the store."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from fleetram.evaluation.inbox.intake import Plan
from fleetram.schemas.program import Program
from fleetram.schemas.reading import Reading
from fleetram.warehouse.loading import Load

if TYPE_CHECKING:
    from fleetram.evaluation.statistics.estimates import Estimates


@dataclass
class Inputs:
    """A run, a frozen evaluation, a what-if and a reproduction differ only in these."""

    plan: Plan
    """The run whose journal and files count."""
    program: Program
    supposed: Any | None = None
    """Other scores and times for some records, as `put_suppositions` takes them."""
    register: Mapping[Load, Reading] | None = None
    """Other files of the asset register, in a scenario."""
    is_scenario: bool = False
    estimates: "Estimates | None" = None
    """Handed from the bounds to the other statistics, which would take long to work it out again."""
