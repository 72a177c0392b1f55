"""Pandera schemas of parsed logs, generated from the field registry.

They check values that are already parsed: coercing and checking in one step would report an
unreadable cell twice and miss a negative one beside it. Each check carries the reject's reason,
and a row check's `name` is the field that the reject names.
"""

import json
from collections.abc import Callable, Collection
from typing import Any

import pandas as pd
import pandera.pandas as pandera

from fleetram.schemas.findings.messages import Message
from fleetram.schemas.life_units import is_life_unit
from fleetram.schemas.limits import MAX_HOURS
from fleetram.schemas.registry import Field, Table

_DTYPES = {
    "text": "str",
    "time": "datetime64[us]",
    "hours": "float64",
    "number": "float64",
    "boolean": "boolean",
}
_OF_A_SCORE = ("down", "charge", "repair_hours", "delay_hours")
_SPANS = (("started_at", "ended_at"), ("in_service", "retired"))


def frame_schema(table: Table, names: Collection[str], *, has_events: bool) -> pandera.DataFrameSchema:
    """Return the schema of a log that has the fields `names`, with its times in UTC.

    An end that was a date alone must be given as the last microsecond of that day.
    """
    columns = {each.name: _column(each) for each in table.fields if each.name in names}
    checks = [_is_ordered(start, end) for start, end in _SPANS if start in names and end in names]
    if table.name == "operating" and not has_events:
        extents = [name for name in ("ended_at", "hours", "meter") if name in names]
        checks.append(_has_extent([*filter(is_life_unit, names), *extents]))
    if table.name == "rulings" and {"score", "failure_mode"} <= {*names}:
        columns["score"].nullable = True
        checks.append(_has_score([name for name in _OF_A_SCORE if name in names]))
    return pandera.DataFrameSchema(columns, checks, name=table.name)


def without_checks(schema: pandera.DataFrameSchema) -> pandera.DataFrameSchema:
    """Return what is left to validate once the checks have run: the columns, their types and their gaps."""
    columns = {
        name: pandera.Column(each.dtype, nullable=each.nullable) for name, each in schema.columns.items()
    }
    return pandera.DataFrameSchema(columns, strict=True, name=schema.name)


def reason_of(check: pandera.Check) -> Message:
    code, values = json.loads(str(check.description))
    return Message(code, **values)


def _saying(reason: Message) -> dict[str, Any]:
    """A check's arguments for its reason. Pandera keeps only text."""
    return {"error": reason.text(), "description": json.dumps([reason.code, reason.values])}


def _column(field: Field) -> pandera.Column:
    checks = []
    if field.minimum is not None:
        reason = Message("negative_value", field=field.name)
        checks.append(_refusing(lambda values: values < field.minimum, reason))
    if field.type == "hours":
        reason = Message("too_many_hours", field=field.name, limit=MAX_HOURS)
        checks.append(_refusing(lambda values: values > MAX_HOURS, reason))
    if field.is_closed:
        wording = "ruling" if field.name == "score" else None
        reason = Message("unknown_word", wording=wording, field=field.name, words=list(field.words))
        checks.append(_refusing(lambda words: words.notna() & ~words.isin(list(field.words)), reason))
    is_required = field.is_required or field.name == "event"
    return pandera.Column(_DTYPES[field.type], checks, nullable=not is_required)


def _refusing(is_wrong: Callable[[pd.Series], pd.Series], reason: Message) -> pandera.Check:
    """Empty cells pass by themselves. Pandera would copy the column to leave them out."""
    return pandera.Check(lambda values: ~is_wrong(values), ignore_na=False, **_saying(reason))


def _is_ordered(start: str, end: str) -> pandera.Check:
    def is_ordered(frame: pd.DataFrame) -> pd.Series:
        return ~(frame[end] < frame[start])

    reason = Message("end_before_start", field=end, start=start)
    return pandera.Check(is_ordered, name=end, ignore_na=False, **_saying(reason))


def _has_score(others: list[str]) -> pandera.Check:
    """Only a ruling that gives nothing but a failure mode needs none."""

    def has_score(frame: pd.DataFrame) -> pd.Series:
        is_mode_alone = frame["failure_mode"].notna() & frame[others].isna().all(axis="columns")
        return frame["score"].notna() | is_mode_alone

    reason = Message("empty_cell", field="score")
    return pandera.Check(has_score, name="score", ignore_na=False, **_saying(reason))


def _has_extent(names: list[str]) -> pandera.Check:
    def has_extent(frame: pd.DataFrame) -> pd.Series:
        return frame[names].notna().any(axis="columns")

    reason = Message("empty_cell", wording="extent", field=names[-1])
    return pandera.Check(has_extent, name=names[-1], ignore_na=False, **_saying(reason))
