"""What every study file has, and the kinds of number that its keys take."""

import math
from typing import Annotated, Any, Final, Literal

from pydantic import Field, PlainValidator

from fleetram.schemas.toml_files import Section

MEASURED: Final = "measured"
Measured = Literal["measured"]

# Strict, or Pydantic would read true in a list as 1.
NonNegative = Annotated[float, Field(ge=0, strict=True)]
Probability = Annotated[float, Field(ge=0, le=1, strict=True)]
Count = Annotated[int, Field(ge=1, strict=True)]
Name = Annotated[str, Field(min_length=1)]

_SHARE_TOLERANCE = 1e-6


def is_number(value: object) -> bool:
    """Return whether a parsed value is a finite number, which true and false are not."""
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e300


def _or_measured(wanted: str, least: float, most: float = math.inf) -> PlainValidator:
    """Check a number or "measured" with one message, where a union would give one for each."""

    def check(value: Any) -> float | Measured:
        if value == MEASURED:
            return MEASURED
        if not is_number(value) or not least <= value <= most:
            raise ValueError(f'write {wanted} or "measured", not {value!r}')
        return float(value)

    return PlainValidator(check)


PositiveOrMeasured = Annotated[float | Measured, _or_measured("a number above 0", 1e-300)]
NonNegativeOrMeasured = Annotated[float | Measured, _or_measured("a number of 0 or more", 0)]
ProbabilityOrMeasured = Annotated[float | Measured, _or_measured("a probability from 0 to 1", 0, 1)]


def check_shares(shares: tuple[float, ...] | list[float], key: str) -> None:
    """Refuse shares that do not add up to 1. For use in a validator."""
    total = math.fsum(shares)
    if abs(total - 1) > _SHARE_TOLERANCE:
        raise ValueError(f"`{key}` must add up to 1, but adds up to {total:.7g}")


def check_unique(names: list[str], key: str) -> None:
    """Refuse two tables of one name. For use in a validator."""
    seen: set[str] = set()
    for name in names:
        if name in seen:
            raise ValueError(f"two `[[{key}]]` tables are named {name!r}; rename one")
        seen.add(name)


class MeasuredFrom(Section):
    """The `[measured]` table: the part of the test that "measured" inputs come from."""

    period: Name | None = None
    """May be left out where the program has one period."""
    asset: Name | None = None
    type: Name | None = None
    scores: Annotated[tuple[Literal["F1", "F2", "F3"], ...], Field(min_length=1)] = ("F1",)
    """The failures that stop a mission."""
    confidence: Annotated[float, Field(ge=0.5, le=0.999, strict=True)] | None = None
    """Of each end of an interval. By default the program's."""
    draws: Annotated[int, Field(ge=20, le=100_000, strict=True)] | None = None
    """How many draws carry the sampling error. By default each kind takes what it can afford."""


class Study(Section):
    """The keys that all kinds share."""

    kind: str
    title: str | None = None
    measured: MeasuredFrom = MeasuredFrom.model_construct()
    sweep: dict[str, Any] = Field(default_factory=dict)
