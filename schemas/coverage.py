"""A source's `covers`: the assets and dates for which its files are complete, even with no record."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from fleetram.schemas.times import Moment, end_us, start_us
from fleetram.schemas.toml_files import Section

_FOREVER_US = 1 << 60


def _as_names(value: Any) -> Any:
    names = value if isinstance(value, list | tuple) else [value]
    return [str(name) if type(name) is int else name for name in names]


class Cover(Section):
    assets: Annotated[tuple[str, ...], BeforeValidator(_as_names), Field(min_length=1)] | None = None
    """By default, all."""
    start: Moment | None = None
    end: Moment | None = None

    def span_us(self, timezone: str) -> tuple[int, int]:
        return (
            start_us(self.start, timezone) if self.start else -_FOREVER_US,
            end_us(self.end, timezone) if self.end else _FOREVER_US,
        )

    @model_validator(mode="after")
    def _check_meaning(self) -> Self:
        if not (self.assets or self.start or self.end):
            raise ValueError("it is empty; give `assets`, `start` or `end`")
        first, last = self.span_us("UTC")
        if last <= first:
            raise ValueError("`end` is not after `start`; correct one")
        return self


def _as_list(value: Any) -> Any:
    return [value] if isinstance(value, dict) else value


Covers = Annotated[tuple[Cover, ...], BeforeValidator(_as_list), Field(exclude=True)]
"""One table, or a list of them. It is no part of a source's mapping, so a change has no file read again."""
