"""The file of a `simulation` study: blocks of units, their groups, crews and costs."""

from collections.abc import Iterable
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from fleetram.schemas.names import nearest
from fleetram.schemas.studies.distributions import MOST_HOURS, Distribution, Hours, PositiveHours
from fleetram.schemas.studies.study import Count, Name, PositiveOrMeasured, Study, check_unique
from fleetram.schemas.toml_files import Section

MOST_UNITS = 10_000
MOST_REPLICATIONS = 100_000_000
MOST_NESTING = 50

Standby = Literal["hot", "cold", "stored"]
Money = Annotated[float, Field(ge=0, le=1e18, strict=True)]
Replications = Annotated[int, Field(ge=1, le=MOST_REPLICATIONS, strict=True)]
Seed = Annotated[int, Field(ge=0, lt=2**63, strict=True)]
Crews = Annotated[int, Field(ge=1, le=1_000_000, strict=True)]
Units = Annotated[int, Field(ge=1, le=MOST_UNITS, strict=True)]


def _check_life(life: Distribution) -> Distribution:
    if life.is_always_zero:
        raise ValueError("a unit whose life is always 0 h would fail for ever; give a life above 0")
    return life


Life = Annotated[Distribution, AfterValidator(_check_life)]


def unknown_name(key: str, name: str, what: str, choices: Iterable[str]) -> ValueError:
    """Return the error for a name that refers to nothing."""
    names = list(choices)
    guess = nearest(name, names)
    hint = f"did you mean {guess!r}? " if guess else ""
    return ValueError(f"`{key}` names the unknown {what} {name!r}; {hint}The names are {', '.join(names)}")


class Preventive(Section):
    """Work that renews a unit before it fails."""

    every_hours: PositiveHours
    by: Literal["calendar", "age"] = "calendar"
    duration: Distribution


class Spare(Section):
    """How a block's units beyond `needed` differ from the others."""

    life: Life | None = None
    repair: Distribution | None = None
    delay: Distribution | None = None
    preventive: Preventive | None = None
    price: Money | None = None
    purchase_hours: Hours | None = None


class Block(Section):
    """Units that do one job, of which `needed` must work."""

    name: Name
    installed: Units = 1
    needed: Units = 1
    """By default all that are installed, or all but one where the block describes a spare."""
    standby: Standby = "hot"
    life: Life
    repair: Distribution
    delay: Distribution | None = None
    fitting: Distribution | None = None
    preventive: Preventive | None = None
    duty_cycle: PositiveOrMeasured | None = None
    """The share of the time that a working unit runs. By default 1, or measured if the life is."""
    price: Money = 0.0
    purchase_hours: Hours = 0.0
    spare: Spare | None = None
    equipment: Name | None = None
    """Whose records "measured" reads. By default the block's name."""
    station: Name | None = None
    """Where its working units serve in the network. By default the station of its name, if any."""

    @model_validator(mode="after")
    def _default_needed(self) -> Self:
        """Assume the fewest spares that fit the keys given, which cannot flatter."""
        if "needed" not in self.model_fields_set:
            has_spare = not self.model_fields_set.isdisjoint({"standby", "spare", "fitting"})
            # Past the frozen model, and still marked as not given.
            vars(self)["needed"] = max(self.installed - has_spare, 1)
        return self

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.needed > self.installed:
            raise ValueError(f"`needed` ({self.needed}) is above `installed` ({self.installed})")
        if self.standby == "stored" and self.fitting is None:
            raise ValueError('standby = "stored" needs `fitting`, the time that it takes to fit a spare')
        if isinstance(self.duty_cycle, float) and not 1e-6 <= self.duty_cycle <= 1:
            raise ValueError(f"`duty_cycle` is a share from 0.000001 to 1, not {self.duty_cycle:g}")
        if self.spare_unit.purchase_hours < self.purchase_hours:
            raise ValueError("`spare.purchase_hours` is before the block's own `purchase_hours`")
        return self

    @property
    def spares(self) -> int:
        return self.installed - self.needed

    @property
    def most_working(self) -> int:
        """How many units run when none is out."""
        return self.installed if self.standby == "hot" else self.needed

    @property
    def is_fitted(self) -> bool:
        """Whether a unit is fitted before it runs. With no spare there is no store."""
        return self.standby == "stored" and self.spares > 0

    @property
    def spare_unit(self) -> Self:
        """The block with its spare's own keys in place of its own."""
        return self.changed(**{key: value for key, value in self.spare or () if value is not None})

    @property
    def unit_types(self) -> tuple[tuple[Self, int], ...]:
        """The needed units and then the spares, each with how many there are."""
        return (
            ((self, self.needed), (self.spare_unit, self.spares)) if self.spares else ((self, self.needed),)
        )


class Group(Section):
    """Blocks or other groups in series, in parallel, or with `needed` of them working."""

    name: Name
    members: Annotated[tuple[Name, ...], Field(min_length=1)]
    arrangement: Literal["series", "parallel"] | None = None
    needed: Count | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.arrangement is None) == (self.needed is None):
            raise ValueError('give either `arrangement` ("series" or "parallel") or `needed`, for k of n')
        if self.members_needed > len(self.members):
            raise ValueError(
                f"`needed` ({self.needed}) is above the number of `members` ({len(self.members)})"
            )
        return self

    @property
    def members_needed(self) -> int:
        return self.needed or (1 if self.arrangement == "parallel" else len(self.members))


class Cost(Section):
    """The `[cost]` table, in any one currency."""

    fixed: Money = 0.0
    crew_price: Money = 0.0
    """What each crew adds to the capital: its tools and training."""
    wage: Money = 0.0
    """Of one crew for an hour."""
    corrective_material: Money = 0.0
    """As a share of the corrective labour."""
    preventive_material: Money = 0.0
    discount_rate: Annotated[float, Field(ge=0, le=1, strict=True)] = 0.0
    """Continuous, per year of 8,760 h."""


class SimulationStudy(Study):
    """A repairable system over a horizon. Whatever is in no group is in series."""

    kind: Literal["simulation"] = "simulation"
    horizon_hours: Annotated[float, Field(ge=1e-6, le=MOST_HOURS, strict=True)]
    warm_up_hours: Hours | None = None
    """What the equilibrium availability leaves out. By default the first half."""
    replications: Replications | None = None
    precision: Annotated[float, Field(gt=0, lt=1, strict=True)] | None = None
    """The wanted half-width of the availability's 95 % interval. `replications` is then the most to run."""
    seed: Seed = 1
    crews: Crews | None = None
    """By default no job waits."""
    ages_while_down: bool = True
    curve_points: Annotated[int, Field(ge=1, le=10_000, strict=True)] = 100
    missions_per_hour: Annotated[float, Field(ge=1e-9, le=1e12, strict=True)] | None = None
    network: Name | None = None
    cost: Cost = Cost.model_construct()
    block: Annotated[tuple[Block, ...], Field(min_length=1)]
    group: tuple[Group, ...] = ()

    @model_validator(mode="after")
    def _check(self) -> Self:
        check_unique([block.name for block in self.block], "block")
        check_unique([group.name for group in self.group], "group")
        if self.units > MOST_UNITS:
            raise ValueError(f"`installed` adds up to {self.units:,} units; the limit is {MOST_UNITS:,}")
        if self.network and self.missions_per_hour:
            raise ValueError("give `missions_per_hour` or `network`, not both")
        if self.cost.crew_price and not self.crews:
            raise ValueError("`cost.crew_price` needs `crews`, the number to pay for")
        if self.equilibrium_from_hours >= self.horizon_hours:
            raise ValueError("`warm_up_hours` must be below `horizon_hours`")
        for block in self.block:
            if block.spare_unit.purchase_hours >= self.horizon_hours:
                raise ValueError(f"`block[{block.name}]`: `purchase_hours` must be below `horizon_hours`")
            if block.station and not self.network:
                raise ValueError(f"`block[{block.name}].station` needs `network`, the study that has it")
        self._check_members()
        self._check_nesting()
        return self

    def _check_members(self) -> None:
        blocks = dict.fromkeys(block.name for block in self.block)
        names = blocks | dict.fromkeys(group.name for group in self.group)
        placed: dict[str, str] = {}
        for group in self.group:
            key = f"group[{group.name}].members"
            if group.name in blocks:
                raise ValueError(f"`group[{group.name}]` has the name of a block; rename one")
            for member in group.members:
                if member not in names:
                    raise unknown_name(key, member, "block or group", names)
                if member in placed:
                    raise ValueError(f"`{key}`: {member!r} is already in {placed[member]!r}; list it once")
                placed[member] = group.name

    def _check_nesting(self) -> None:
        parents = self.parents
        for group in self.group:
            outer, depth = group.name, 1
            while outer in parents and depth <= len(self.group):
                outer, depth = parents[outer], depth + 1
                if outer == group.name:
                    raise ValueError(f"`group[{group.name}].members`: the group lies within itself")
            if outer not in parents and depth > MOST_NESTING:
                raise ValueError(f"`group[{group.name}]` lies {depth} deep; the limit is {MOST_NESTING}")

    @property
    def parents(self) -> dict[str, str]:
        """The group of each block or group that is in one."""
        return {member: group.name for group in self.group for member in group.members}

    @property
    def units(self) -> int:
        return sum(block.installed for block in self.block)

    @property
    def equilibrium_from_hours(self) -> float:
        return self.horizon_hours / 2 if self.warm_up_hours is None else self.warm_up_hours
