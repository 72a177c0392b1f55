"""Corrective actions and the prices of other levers. None of them is a criterion: they change no verdict."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from fleetram.schemas.times import Moment
from fleetram.schemas.toml_files import Name, Section

FIXES_FILES = ("fixes.csv", "fixes.xlsx")
"""Beside the program file, either may hold a table of fixes."""

Status = Literal["planned", "installed", "verified", "none"]
Cost = Annotated[float, Field(ge=0, le=1e15)]


def _check_effectiveness(value: float) -> float:
    if not 0 <= value <= 1:
        hint = f"; for {value:g} % write {value / 100:g}" if 1 < value <= 100 else ""
        raise ValueError(f"{value:g} must be from 0 to 1{hint}")
    return value


class Fix(Section):
    mode: Name
    effectiveness: Annotated[float, AfterValidator(_check_effectiveness)] | None = None
    """The share of the mode's failures that the fix prevents."""
    status: Status = "planned"
    installed_on: Moment | None = None
    cost: Cost | None = None
    """For the whole fleet."""
    owner: str | None = None

    @model_validator(mode="after")
    def _check_planned(self) -> Self:
        if self.status == "planned" and self.effectiveness is None:
            raise ValueError(
                f"the planned fix of {self.mode!r} has no `effectiveness`; give the share that it prevents"
            )
        return self

    @property
    def is_installed(self) -> bool:
        return self.status in ("installed", "verified")


class LeverPrice(Section):
    """The cost of a lever for the whole fleet; for `hold_part`, of one spare."""

    kind: Literal["hold_part", "fix_equipment", "halve_delay", "add_unit"]
    name: Name
    cost: Cost
