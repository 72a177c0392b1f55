"""How a study file gives the distribution of a life, a repair, a delay or other work."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import Field, PlainValidator, model_validator

from fleetram.schemas.studies.study import MEASURED, Measured, NonNegativeOrMeasured, is_number
from fleetram.schemas.toml_files import Section

MOST_HOURS = 1e15
# Beyond these nearly every draw is zero or the same, and the arithmetic of the moments fails.
SHAPE_RANGE = (0.1, 1e6)
SD_PER_MEAN_RANGE = (1e-6, 100.0)
_LEAST_KEPT_SHARE = 0.01

Family = Literal[
    "exponential", "weibull", "lognormal", "gamma", "truncated_normal", "uniform", "fixed", "empirical"
]
Hours = Annotated[float, Field(ge=0, le=MOST_HOURS, strict=True)]
PositiveHours = Annotated[float, Field(gt=0, le=MOST_HOURS, strict=True)]

_SHAPED: list[tuple[str, ...]] = [("mean", "shape"), ("shape", "scale"), ("mean", "sd")]
_KEYS: dict[Family, list[tuple[str, ...]]] = {
    "exponential": [("mean",)],
    "weibull": _SHAPED,
    "lognormal": [("mean", "sd")],
    "gamma": _SHAPED,
    "truncated_normal": [("mean", "sd", *limits) for limits in ((), ("low",), ("high",), ("low", "high"))],
    "uniform": [("low", "high")],
    "fixed": [("mean",)],
    "empirical": [("values",)],
}


def _values_or_measured(given: Any) -> tuple[float, ...] | Measured:
    if given == MEASURED:
        return MEASURED
    if not isinstance(given, list | tuple) or not given:
        raise ValueError(f'write a list of hours or "measured", not {given!r}')
    for each in given:
        if not is_number(each) or not 0 <= each <= MOST_HOURS:
            raise ValueError(f"each must be hours from 0 to {MOST_HOURS:g}, not {each!r}")
    return tuple(map(float, given))


class Distribution(Section):
    """A distribution of hours. For a truncated normal, `mean` and `sd` are those before the cut."""

    distribution: Family
    mean: NonNegativeOrMeasured | None = None
    sd: PositiveHours | None = None
    shape: Annotated[float, Field(ge=SHAPE_RANGE[0], le=SHAPE_RANGE[1], strict=True)] | None = None
    scale: PositiveHours | None = None
    low: Hours | None = None
    high: PositiveHours | None = None
    values: Annotated[tuple[float, ...] | Measured, PlainValidator(_values_or_measured)] | None = None

    @model_validator(mode="before")
    @classmethod
    def _check_table(cls, data: Any) -> Any:
        if not isinstance(data, dict | cls):
            example = data if is_number(data) or data == MEASURED else 100
            raise ValueError(f'write a table, such as {{ distribution = "exponential", mean = {example!r} }}')
        return data

    @model_validator(mode="after")
    def _check(self) -> Self:
        given = [key for key, value in self if value is not None and key != "distribution"]
        forms = _KEYS[self.distribution]
        if set(given) not in map(set, forms):
            wanted = ", or ".join(" and ".join(f"`{key}`" for key in form) for form in forms)
            raise ValueError(f"{self.distribution} takes {wanted}; this has {', '.join(given) or 'none'}")
        if self.high is not None and self.high <= (self.low or 0):
            raise ValueError(f"`high` ({self.high:g}) must be above `low` ({self.low:g})")
        if isinstance(self.mean, float):
            self._check_mean(self.mean)
        return self

    def _check_mean(self, mean: float) -> None:
        if mean > MOST_HOURS:
            raise ValueError(f"`mean` is {mean:g} hours; the limit is {MOST_HOURS:g}")
        if mean == 0 and self.distribution != "fixed":
            raise ValueError('`mean` must be above 0; for work that takes no time, write "fixed"')
        if self.sd is None:
            return
        least, most = SD_PER_MEAN_RANGE
        if not least <= self.sd / mean <= most:
            raise ValueError(f"`sd` must be from {least:g} to {most:g} times the `mean`, not {self.sd:g}")
        if self.distribution == "truncated_normal":
            low, high = ((edge - mean) / self.sd / math.sqrt(2) for edge in self.limits)
            if (math.erf(high) - math.erf(low)) / 2 < _LEAST_KEPT_SHARE:
                raise ValueError("`low` and `high` keep under 1 % of the normal distribution; widen them")

    @property
    def limits(self) -> tuple[float, float]:
        return self.low or 0.0, self.high or math.inf

    @property
    def is_measured(self) -> bool:
        return MEASURED in (self.mean, self.values)

    @property
    def is_always_zero(self) -> bool:
        return self.mean == 0 or (isinstance(self.values, tuple) and not any(self.values))

    def scaled(self, factor: float) -> Self:
        """Return the same shape with every time `factor` times as long."""
        hours = {key: getattr(self, key) for key in ("mean", "sd", "scale", "low", "high")}
        values = tuple(each * factor for each in self.values) if isinstance(self.values, tuple) else None
        return self.changed(values=values, **{key: each * factor for key, each in hours.items() if each})
