"""The file of a `cost` study. Money is in any one currency, at constant prices."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fleetram.schemas.studies.study import (
    Name,
    NonNegativeOrMeasured,
    Probability,
    Study,
    check_unique,
    is_number,
)
from fleetram.schemas.toml_files import Section

Money = Annotated[float, Field(ge=0, le=1e18, strict=True)]
Kind = Literal["corrective", "preventive"]

_HOURS_PER_YEAR = 8760


class Maintenance(Section):
    """One kind of work that recurs."""

    name: Name
    kind: Kind = "corrective"
    equipment: Name | None = None
    """Whose records "measured" reads. By default all."""
    actions_per_year: NonNegativeOrMeasured
    """Of each asset."""
    work_hours: NonNegativeOrMeasured
    material: NonNegativeOrMeasured | None = None
    """Of one action. By default the study's share of its labour."""


class Modification(Section):
    name: Name
    year: Annotated[int, Field(ge=0, strict=True)] = 0
    """It is paid for at the end of this year. 0 is the start."""
    fixed: Money = 0.0
    per_asset: Money = 0.0


class CostStudy(Study):
    """A fleet that is bought at the start, and disposed of after `years`."""

    kind: Literal["cost"] = "cost"
    fleet_size: Annotated[int, Field(ge=1, le=1_000_000, strict=True)]
    years: Annotated[int, Field(ge=1, le=200, strict=True)]
    discount_rate: Probability = 0.0
    discounting: Literal["continuous", "mid_year", "year_end"] = "continuous"
    fixed: Money = 0.0
    """Acquisition that does not depend on the number of assets."""
    unit_price: Money = 0.0
    operating_hours_per_year: NonNegativeOrMeasured | None = None
    """Of each asset."""
    cost_per_operating_hour: Money = 0.0
    cost_per_asset_year: Money = 0.0
    wage: Money = 0.0
    """Of one crew for an hour."""
    corrective_material: Money = 0.0
    """As a share of the labour, for work whose material is neither given nor logged."""
    preventive_material: Money = 0.0
    maintenance_from_log: bool = False
    maintenance: tuple[Maintenance, ...] = ()
    spares: Name | None = None
    """A spares study, by its path from this file."""
    scrap_share: Probability | None = None
    """Of that study's demands, those that use the part up."""
    initial_spares: Money = 0.0
    replenishment_per_year: Money = 0.0
    modification: tuple[Modification, ...] = ()
    disposal_per_asset: Annotated[float, Field(ge=-1e18, le=1e18, strict=True)] = 0.0
    """Below 0 for a resale."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        check_unique([each.name for each in self.maintenance], "maintenance")
        check_unique([each.name for each in self.modification], "modification")
        if late := [each.name for each in self.modification if each.year > self.years]:
            raise ValueError(f"`modification[{late[0]}].year` is after the last of the {self.years} `years`")
        if self.cost_per_operating_hour and self.operating_hours_per_year is None:
            raise ValueError(
                '`cost_per_operating_hour` needs `operating_hours_per_year`, a number or "measured"'
            )
        if is_number(hours := self.operating_hours_per_year) and float(hours or 0) > _HOURS_PER_YEAR:
            raise ValueError(f"`operating_hours_per_year` is for one asset, so at most {_HOURS_PER_YEAR:,}")
        if (self.spares is None) != (self.scrap_share is None):
            raise ValueError(
                "`spares` and `scrap_share` go together: the share of demands that use a part up"
            )
        return self
