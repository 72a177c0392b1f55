"""The file of a `spares` study."""

from typing import Annotated, Final, Literal, Self

from pydantic import Field, model_validator

from fleetram.schemas.studies.study import (
    Name,
    NonNegative,
    NonNegativeOrMeasured,
    PositiveOrMeasured,
    Probability,
    Study,
    check_shares,
    check_unique,
)
from fleetram.schemas.toml_files import Section

DEPOT: Final = "depot"
GOALS = ("budget", "target_availability", "target_backorders")
MOST_BASES = 200

Assets = Annotated[int, Field(ge=1, le=1_000_000, strict=True)]


class PartKeys(Section):
    """What can be said of a part. Its table, its row and `[every_part]` each give some of it."""

    price: PositiveOrMeasured | None = None
    demands_per_year: NonNegativeOrMeasured | None = None
    """Of the whole fleet."""
    resupply_days: NonNegativeOrMeasured | None = None
    """With bases, until the depot has the unit back."""
    installed: Annotated[int, Field(ge=1, le=100_000, strict=True)] | None = None
    stock: Annotated[int, Field(ge=0, le=1_000_000, strict=True)] | None = None
    """A total that is given, and not chosen."""
    ship_days: NonNegative | None = None
    base_repair_share: Probability | None = None
    base_repair_days: NonNegative | None = None
    demand_shares: dict[Name, Probability] | None = None
    """By base, where this part differs from the others."""

    @model_validator(mode="after")
    def _check_shares(self) -> Self:
        if self.demand_shares is not None:
            check_shares(list(self.demand_shares.values()), "demand_shares")
        return self


class Part(PartKeys):
    name: Name


class Base(Section):
    name: Name
    assets: Assets | None = None
    demand_share: Probability | None = None
    """By default its share of the assets."""
    ship_days: NonNegative | None = None


class SparesStudy(Study):
    """Parts, where they are held, and a budget or a target."""

    kind: Literal["spares"] = "spares"
    fleet_size: Assets | None = None
    budget: NonNegative | None = None
    target_availability: Annotated[float, Field(gt=0, le=0.999_999_9, strict=True)] | None = None
    target_backorders: Annotated[float, Field(ge=1e-7, strict=True)] | None = None
    objective: Literal["availability", "backorders"] | None = None
    cannibalisation: bool = False
    part: tuple[Part, ...] = ()
    every_part: PartKeys = PartKeys.model_construct()
    parts_file: Name | None = None
    parts_sheet: Name | None = None
    parts_from_log: bool = False
    unfailed_demands: Annotated[float, Field(ge=0, le=1, strict=True)] = 0.5
    """How many demands in the test a measured part is credited with, if it had none."""
    handling_hours: NonNegative = 0.0
    """The part of each logged wait that a spare on the shelf would not have saved."""
    bases: Annotated[int, Field(ge=1, le=MOST_BASES, strict=True)] | None = None
    """That many like bases."""
    base: Annotated[tuple[Base, ...], Field(max_length=MOST_BASES)] = ()

    @property
    def sites(self) -> tuple[Base, ...]:
        """The bases, however they are given. One site has none."""
        if self.bases is None:
            return self.base
        each = self.fleet_size and self.fleet_size // self.bases
        return tuple(Base(name=str(number), assets=each) for number in range(1, self.bases + 1))

    @property
    def fleet(self) -> int | None:
        return self.fleet_size or sum(each.assets or 0 for each in self.base) or None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if len(goals := [key for key in GOALS if getattr(self, key) is not None]) > 1:
            raise ValueError(f"`{goals[0]}` and `{goals[1]}` cannot both be given; keep one")
        if self.objective and self.budget is None:
            raise ValueError("`objective` says what a `budget` is spent on; remove it, or give a budget")
        if not (self.part or self.parts_file or self.parts_from_log):
            raise ValueError("there are no parts; add `[[part]]` tables, `parts_file` or `parts_from_log`")
        if self.parts_sheet and not self.parts_file:
            raise ValueError("`parts_sheet` needs `parts_file`")
        check_unique([each.name for each in self.part], "part")
        self._check_bases()
        return self

    def _check_bases(self) -> None:
        if self.bases and self.base:
            raise ValueError("`bases` and `[[base]]` cannot both be given; keep one")
        if self.bases and (self.fleet_size or 0) % self.bases:
            raise ValueError(
                f"{self.fleet_size} assets do not split evenly among {self.bases} `bases`; "
                "write a `[[base]]` for each, with its `assets`"
            )
        check_unique([each.name for each in self.base], "base")
        if any(each.name == DEPOT for each in self.base):
            raise ValueError(f"a base cannot be named {DEPOT!r}; bases always have one depot above them")
        for key in ("assets", "demand_share"):
            lacking = [each.name for each in self.base if getattr(each, key) is None]
            if lacking and (len(lacking) < len(self.base) or (key == "assets" and self.fleet_size)):
                raise ValueError(f"`base[{lacking[0]}].{key}` is missing; give it for every base")
        if self.base and self.base[0].demand_share is not None:
            check_shares([each.demand_share or 0 for each in self.base], "base.demand_share")
        at_bases = sum(each.assets or 0 for each in self.base)
        if at_bases and self.fleet_size not in (None, at_bases):
            raise ValueError(
                f"`fleet_size` is {self.fleet_size}, but the bases' `assets` add up to {at_bases}"
            )
