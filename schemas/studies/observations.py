"""What a test observed, as the warehouse hands it to a study."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from fleetram.schemas.phrases import Phrase


@dataclass(frozen=True)
class Selection:
    """A part of the test."""

    period: str | None = None
    asset: str | None = None
    type: str | None = None
    equipment: str | None = None
    has_jobs: bool = False
    """Whether each record is wanted too."""

    def __str__(self) -> str:
        return self.phrase

    @property
    def phrase(self) -> Phrase:
        named = {key: value for key, value in vars(self).items() if value and isinstance(value, str)}
        parts = [Phrase(f"{key} {{name}}", name=value) for key, value in named.items()]
        return Phrase.joined(parts, ", ") if parts else Phrase("the test")


class Job(NamedTuple):
    """One maintenance record. It is corrective unless it is scored `non_failure`."""

    kind: Literal["corrective", "preventive", "modification"]
    equipment: str | None
    part_number: str | None
    part_name: str | None
    work_hours: float | None
    wait_hours: float
    """Its delay, or all its time so far if it is open."""
    down_wait_hours: float
    """The asset's down time that is charged to that delay."""
    is_down: bool
    is_open: bool
    cost: float | None
    labour_hours: float | None = None
    """As stated, or its crew times its work, if it is closed."""
    supply_hours: float = float("inf")
    """The most of its wait that was for parts."""


@dataclass(frozen=True)
class Observations:
    """Hours and events pooled over the selected assets.

    For an equipment the hours are its own, and all its corrective records are failures, F3 included.
    """

    selection: Selection
    """As the program spells it, with the period filled in."""
    confidence: float
    """The program's."""
    total_hours: float
    operating_hours: float
    standby_hours: float
    outage_hours: tuple[float, ...]
    """The length of each separate outage, preventive ones too. They add up to the down time."""
    failures: int
    failures_by_score: dict[str, int]
    """Records of F1, F2, F3 and unscored, whether or not they take the asset down."""
    repair_hours: tuple[float, ...]
    """Of each closed failure."""
    delay_hours: tuple[float, ...]
    """Of each closed failure, in the same order."""
    preventive_hours: tuple[float, ...] = ()
    """The length of each closed preventive record."""
    life_hours: tuple[float, ...] = ()
    """Operating hours from one failure to the next; for an equipment, of the same unit."""
    installed: int = 1
    is_provisional: bool = False
    has_durations: bool = True
    """False where a log gives failures as instants, so that down time is unknown."""
    evaluation_id: int | None = None
    bound: tuple[int, float] | None = None
    """Of the verdict on these assets: its outages, and its upper limit on the down time over that seen."""
    jobs: tuple[Job, ...] = ()
    unlogged_hours: float = 0.0
    """Of `total_hours`, those that the operating log says nothing of. Given only with `jobs`."""
    assets: int = 0
    """With `jobs`, given only if the selection asks for them."""

    @property
    def up_hours(self) -> float:
        return self.operating_hours + self.standby_hours
