"""Pandera schemas of parsed logs, generated from the field registry.

They check values that are already parsed: coercing and checking in one step would report an
unreadable cell twice and miss a negative one beside it. A check's `error` is the reject's reason,
and a row check's `name` is the field that the reject names.
"""

from collections.abc import Collection

import pandas as pd
import pandera.pandas as pandera

from fleetram.schemas.limits import MAX_HOURS
from fleetram.schemas.registry import Field, Table

_DTYPES = {
    "text": "str",
    "time": "datetime64[us]",
    "hours": "float64",
    "number": "float64",
    "boolean": "boolean",
}
_SPANS = (("started_at", "ended_at"), ("in_service", "retired"))


def frame_schema(table: Table, names: Collection[str], *, has_events: bool) -> pandera.DataFrameSchema:
    """Return the schema of a log that has the fields `names`, with its times in UTC.

    An end that was a date alone must be given as the last microsecond of that day.
    """
    columns = {each.name: _column(each) for each in table.fields if each.name in names}
    checks = [_is_ordered(start, end) for start, end in _SPANS if start in names and end in names]
    if table.name == "operating" and not has_events:
        checks.append(_has_extent([name for name in ("ended_at", "hours", "meter") if name in names]))
    return pandera.DataFrameSchema(columns, checks, name=table.name)


def _column(field: Field) -> pandera.Column:
    checks = []
    if field.minimum is not None:
        checks.append(pandera.Check.ge(field.minimum, error="is negative; correct it or leave it empty"))
    if field.type == "hours":
        checks.append(pandera.Check.le(MAX_HOURS, error=f"is more than {MAX_HOURS:,} hours; check its unit"))
    if field.is_closed:
        advice = "" if field.name == "score" else f", or map it in [source.values.{field.name}]"
        reason = f"is not one of {', '.join(field.words)}; correct it{advice}"
        checks.append(pandera.Check.isin(list(field.words), error=reason))
    is_required = field.is_required or field.name == "event"
    return pandera.Column(_DTYPES[field.type], checks, nullable=not is_required)


def _is_ordered(start: str, end: str) -> pandera.Check:
    def is_ordered(frame: pd.DataFrame) -> pd.Series:
        return ~(frame[end] < frame[start])

    reason = f"is before {start}; correct one of the two"
    return pandera.Check(is_ordered, name=end, error=reason, ignore_na=False)


def _has_extent(names: list[str]) -> pandera.Check:
    def has_extent(frame: pd.DataFrame) -> pd.Series:
        return frame[names].notna().any(axis="columns")

    reason = "is empty; an operating row needs an end, hours run or a meter reading"
    return pandera.Check(has_extent, name=names[-1], error=reason, ignore_na=False)
