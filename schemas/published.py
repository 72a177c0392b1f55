"""Pandera schemas of published results: their types, from the registry, and what must hold in any result."""

from collections.abc import Callable
from functools import cache

import pandas as pd
import pandera.pandas as pandera

from fleetram.schemas.fields import SCORE_WORDS
from fleetram.schemas.registry import Table
from fleetram.schemas.views.measures import AVAILABILITY, FLEET
from fleetram.schemas.views.records import EVENTS

# Hours come from whole microseconds, so their sums are off by rounding alone.
_SLACK = 1e-9
_SHARES = ("ao", "ao_lower", "ao_at_worst", "required_ao", "confidence", "ai", "aa", "frozen_ao")
_SIGNED = ("margin_hours", "ao_summed")
_WORDS = {"verdict": ("demonstrated", "met", "not_met"), "score": (*SCORE_WORDS, "unscored")}
_FILLED = (
    *("period", "asset", "total_hours", "down_hours", "failures", "is_provisional"),
    *("record_id", "started_at", "score", "is_down", "is_failure", "is_open", "counted_from"),
)
_DTYPES = {"hours": "float64", "number": "float64", "integer": "Int64", "boolean": "boolean", "text": "str"}

_Rule = Callable[[pd.DataFrame], pd.Series]


def _adds_up(whole: str, *parts: str) -> _Rule:
    return lambda rows: (rows[whole] - rows[list(parts)].sum(axis=1)).abs() <= _SLACK * (1 + rows[whole])


_OF_MEASURES: dict[str, _Rule] = {
    "up and down hours make the total": _adds_up("total_hours", "up_hours", "down_hours"),
    "operating and standby hours make the up hours": _adds_up("up_hours", "operating_hours", "standby_hours"),
    "work and delay make the down hours": _adds_up(
        "down_hours", "corrective_hours", "preventive_hours", "delay_hours"
    ),
    "Ao is up hours over the total": lambda rows: (
        ~((rows.ao - rows.up_hours / rows.total_hours).abs() > _SLACK)
    ),
    "a verdict has an Ao, and `not_met` means a negative margin": lambda rows: (
        rows.verdict.isna() | (rows.ao.notna() & ((rows.verdict == "not_met") == (rows.margin_hours < 0)))
    ),
    "`demonstrated` has a bound that reaches the requirement": lambda rows: (
        (rows.verdict != "demonstrated") | (rows.ao_lower >= rows.required_ao)
    ),
    "a provisional result says why": lambda rows: rows.is_provisional == rows.provisional_reason.notna(),
}
_OF_EVENTS: dict[str, _Rule] = {
    "a record has an end unless it is open": lambda rows: rows.is_open == rows.counted_until.isna(),
    "its time runs forward from its start": lambda rows: (
        ~(rows.counted_until < rows.counted_from) & (rows.counted_from >= rows.started_at)
    ),
    "a `no_test` record counts nowhere": lambda rows: (
        ~((rows.score == "no_test") & (rows.is_down | rows.is_failure))
    ),
    "an unscored record is a failure": lambda rows: (rows.score != "unscored") | rows.is_failure,
}
# An event's other columns are its log's, which were checked when it was read.
_WORKED_OUT = [name for name in EVENTS.names if name in _FILLED or name.startswith("counted_")]


@cache
def published_schemas() -> list[pandera.DataFrameSchema]:
    return [
        _schema(AVAILABILITY, list(AVAILABILITY.names), _OF_MEASURES),
        _schema(FLEET, list(FLEET.names), _OF_MEASURES),
        _schema(EVENTS, _WORKED_OUT, _OF_EVENTS),
    ]


def _schema(view: Table, names: list[str], rules: dict[str, _Rule]) -> pandera.DataFrameSchema:
    columns = {}
    for field in map(view.__getitem__, names):
        checks = [pandera.Check.isin(_WORDS[field.name])] if field.name in _WORDS else []
        if field.name in _SHARES:
            checks.append(pandera.Check.between(0, 1))
        elif field.type in ("hours", "integer", "number") and field.name not in _SIGNED:
            checks.append(pandera.Check.between(0, float("inf"), include_max=False))
        columns[field.name] = pandera.Column(
            _DTYPES.get(field.type), checks, nullable=field.name not in _FILLED
        )
    whole = [pandera.Check(rule, error=text, ignore_na=False) for text, rule in rules.items()]
    return pandera.DataFrameSchema(columns, whole, name=view.name)
