"""The file of a `design` study: a first design, and the ranges to search around it."""

from collections.abc import Mapping
from typing import Annotated, Any, Final, Literal, Self

from pydantic import BeforeValidator, Field, PlainValidator, model_validator

from fleetram.schemas.studies.distributions import MOST_HOURS
from fleetram.schemas.studies.simulation import Crews, Money, Seed, Standby, Units
from fleetram.schemas.studies.study import Name, Probability, Study, is_number
from fleetram.schemas.studies.sweeps import range_values
from fleetram.schemas.toml_files import Section

NO_PREVENTIVE: Final = "none"
Objective = Literal["cost_per_mission", "cost_per_available_hour"]
Interval = float | Literal["none"]


def _listed(given: Any) -> Any:
    """Take a list, a range, or one value."""
    if isinstance(given, Mapping):
        values = range_values(given if "points" in given else {"step": 1, **given})
        return [int(each) if each == int(each) else each for each in values]
    return given if isinstance(given, list | tuple) else [given]


def _interval(given: Any) -> Interval:
    if given == NO_PREVENTIVE:
        return NO_PREVENTIVE
    if not is_number(given) or not 0 < given <= MOST_HOURS:
        raise ValueError(f'write hours above 0 or "{NO_PREVENTIVE}", not {given!r}')
    return float(given)


_CHOICES = (Field(min_length=1), BeforeValidator(_listed))


class Vary(Section):
    """The choices for one block. What is left out stays as in the first design."""

    block: Name
    installed: Annotated[tuple[Units, ...], *_CHOICES] | None = None
    standby: Annotated[tuple[Standby, ...], *_CHOICES] | None = None
    preventive_every_hours: (
        Annotated[tuple[Annotated[Interval, PlainValidator(_interval)], ...], *_CHOICES] | None
    ) = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not (self.installed or self.standby or self.preventive_every_hours):
            raise ValueError("give the choices for `installed`, `standby` or `preventive_every_hours`")
        return self


class DesignStudy(Study):
    """A search over every combination of the choices."""

    kind: Literal["design"] = "design"
    simulation: Name
    """The study file of the first design."""
    objective: Objective | None = None
    """By default the cost per mission, if the simulation has a mission rate."""
    budget: Money | None = None
    """The most life-cycle cost."""
    availability_floor: Probability | None = None
    replications: Annotated[int, Field(ge=2, le=1_000_000, strict=True)] | None = None
    """The most that one design gets. By default the simulation's."""
    seed: Seed | None = None
    crews: Annotated[tuple[Crews, ...], *_CHOICES] | None = None
    vary: tuple[Vary, ...] = ()

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not self.vary and not self.crews:
            raise ValueError("there is nothing to search; add `crews` or a `[[vary]]` table")
        blocks = [each.block for each in self.vary]
        for block in blocks:
            if blocks.count(block) > 1:
                raise ValueError(f"two `[[vary]]` tables have the block {block!r}; join them")
        return self
