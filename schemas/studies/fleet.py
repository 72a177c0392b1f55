"""The file of a fleet attrition and sizing study."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import Field, PlainValidator, model_validator

from fleetram.schemas.studies.study import (
    MEASURED,
    Count,
    Measured,
    Name,
    NonNegative,
    Study,
    check_unique,
    is_number,
)
from fleetram.schemas.toml_files import Section

MOST_INDEPENDENT = 10**12
MOST_IN_MIX = 100_000
MOST_IN_CHAIN = 1_000
MOST_DAYS = 3_660
MOST_CONTINUOUS_RATE = 100.0
LEAST_RATE = 1e-9

RateName = Literal["destroy_rate", "failure_rate", "repair_rate", "ground_destroy_rate"]
Measure = Literal["operating_rate", "p_any_up", "p_at_least_needed"]
RATE_KEYS: tuple[RateName, ...] = ("destroy_rate", "failure_rate", "repair_rate", "ground_destroy_rate")


def _rate(value: Any) -> float | tuple[float, ...] | Measured:
    if value == MEASURED:
        return MEASURED
    numbers = value if isinstance(value, list | tuple) and value else [value]
    if not all(is_number(each) and each >= 0 for each in numbers):
        raise ValueError(f'write a number of 0 or more, "measured", or a batch law\'s list, not {value!r}')
    if any(0 < each < LEAST_RATE for each in numbers):
        raise ValueError(f"a rate is 0 or at least {LEAST_RATE:g}, not {value!r}")
    return tuple(map(float, numbers)) if numbers is value else float(value)


GivenRate = Annotated[float | tuple[float, ...] | Measured, PlainValidator(_rate)]
Day = Annotated[int, Field(ge=1, le=MOST_DAYS, strict=True)]


class GivenRates(Section):
    """The keys that a type or a phase may give, or else takes from the study."""

    destroy_rate: GivenRate | None = None
    failure_rate: GivenRate | None = None
    repair_rate: GivenRate | None = None
    ground_destroy_rate: GivenRate | None = None
    crews: Count | None = None

    def given(self) -> dict[str, Any]:
        return {key: getattr(self, key) for key in (*RATE_KEYS, "crews") if getattr(self, key) is not None}


class Phase(GivenRates):
    """Other rates, from a day until the next phase."""

    name: Name | None = None
    from_day: Day


class AircraftType(GivenRates):
    """One of several types, compared side by side or flown together."""

    name: Name
    size: Count | None = None
    asset_type: Name | None = None
    """The program's type of asset that its rates are measured on."""
    phase: tuple[Phase, ...] | None = None


class TradeOff(Section):
    """For each value of one rate, the limit of another that keeps a target."""

    vary: RateName
    solve: RateName
    values: Annotated[tuple[NonNegative, ...], Field(min_length=1, max_length=200)] | None = None
    measure: Measure = "operating_rate"
    target: Annotated[float, Field(gt=0, lt=1, strict=True)] = 0.8
    day: Day = 30

    @model_validator(mode="after")
    def _check_pair(self) -> Self:
        if self.vary == self.solve:
            raise ValueError("`vary` and `solve` must be two different rates")
        return self


class FleetStudy(GivenRates, Study):
    """Aircraft that are destroyed, fail and are repaired."""

    noun: Name = "aircraft"
    """What the summary calls them, in the plural."""
    law: Literal["independent", "batch"] = "independent"
    time: Literal["daily", "continuous"] = "daily"
    size: Count | None = None
    days: Day
    needed: Annotated[int, Field(ge=1, le=MOST_INDEPENDENT, strict=True)] = 1
    assurance: Annotated[float, Field(gt=0, lt=1, strict=True)] = 0.9
    phase: Annotated[tuple[Phase, ...], Field(max_length=100)] = ()
    type: Annotated[tuple[AircraftType, ...], Field(max_length=20)] = ()
    mixed: bool = False
    trade_off: tuple[TradeOff, ...] = ()

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.law == "batch" and self.time == "continuous":
            raise ValueError('`time` cannot be "continuous" under the batch law, which counts by the day')
        if self.mixed and not self.type:
            raise ValueError("`mixed` needs a [[type]] table for each type in the fleet")
        check_unique([each.name for each in self.type], "type")
        for where, part in self._parts():
            for key in RATE_KEYS:
                self._check_rate(where + key, getattr(part, key))
        for where, each in self._owners()[1:] or self._owners():
            self._check_fleet(where, each)
        if self.mixed and sum(each.size or self.size or 0 for each in self.type) > MOST_IN_MIX:
            raise ValueError(f"`size`: a mixed fleet is limited to {MOST_IN_MIX:,} aircraft")
        return self

    def _owners(self) -> "list[tuple[str, AircraftType | FleetStudy]]":
        """The study and then its types, each with the start of its keys' paths."""
        return [("", self), *((f"type[{each.name}].", each) for each in self.type)]

    def _parts(self) -> Iterator[tuple[str, GivenRates]]:
        for where, owner in self._owners():
            yield where, owner
            for number, phase in enumerate(owner.phase or (), 1):
                yield f"{where}phase[{phase.name or number}].", phase

    def _check_rate(self, key: str, rate: Any) -> None:
        if rate == MEASURED and key.endswith("destroy_rate"):
            raise ValueError(f"`{key}` cannot be measured, as logs hold no combat losses; give a number")
        if rate == MEASURED and self.law == "batch":
            raise ValueError(f'`{key}` is measured for one aircraft, so it needs law = "independent"')
        if isinstance(rate, tuple) and self.law != "batch":
            raise ValueError(f'`{key}` can be a list only with law = "batch"')
        if isinstance(rate, tuple) and sum(rate) > 1 + 1e-12:
            raise ValueError(f"`{key}` adds up to {sum(rate):.7g}; a day's probabilities cannot pass 1")
        if isinstance(rate, float) and self.time == "daily" and rate > 1:
            raise ValueError(f"`{key}` is a probability a day, from 0 to 1, not {rate:g}")
        if isinstance(rate, float) and rate > MOST_CONTINUOUS_RATE:
            raise ValueError(f"`{key}` is limited to {MOST_CONTINUOUS_RATE:g} a day, not {rate:g}")

    def _check_fleet(self, where: str, part: "AircraftType | FleetStudy") -> None:
        for key in ("size", *RATE_KEYS[:3]):
            if getattr(part, key) is None and getattr(self, key) is None:
                raise ValueError(f"`{where}{key}` is missing; add it")
        phases = self.phase if part.phase is None else part.phase
        starts = [phase.from_day for phase in phases]
        if starts != sorted(set(starts)):
            raise ValueError(f"`{where}phase`: each `from_day` must come after the one before, not {starts}")
        size = part.size or self.size or 0
        crews = [part.crews or self.crews, *(phase.crews for phase in phases)]
        is_chain = self.law == "batch" or any(count is not None and count < size for count in crews)
        if is_chain and size > MOST_IN_CHAIN:
            raise ValueError(
                f"`{where}size` is limited to {MOST_IN_CHAIN:,} with `crews` or the batch law, not {size:,}"
            )
        if size > MOST_INDEPENDENT:
            raise ValueError(f"`{where}size` is limited to {MOST_INDEPENDENT:,}, not {size:,}")
