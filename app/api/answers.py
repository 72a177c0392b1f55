"""What the API's functions return. A field has the name that it has in the command's JSON."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any, TypeVar

import pandas as pd

from fleetram.api.runs import Result

Row = dict[str, Any]
_Answer = TypeVar("_Answer")
_FRAMES: tuple[object, ...] = (pd.DataFrame,)


def typed(kind: type[_Answer], row: Mapping[str, Any], **more: Any) -> _Answer:
    """Take the fields of `kind` from a command's result, and make frames of its lists of rows."""
    given = {**row, **more}
    return kind(
        **{
            each.name: pd.DataFrame(given[each.name]) if each.type in _FRAMES else given[each.name]
            for each in fields(kind)  # type: ignore[arg-type]
        }
    )


@dataclass(frozen=True, eq=False)
class Agenda:
    """What the workbook lists for the board."""

    file: Path
    items: pd.DataFrame
    close_calls: pd.DataFrame
    doubts: pd.DataFrame
    items_left_out: int
    close_calls_left_out: int


@dataclass(frozen=True, eq=False)
class Rulings:
    """The rulings that were handed in, and the results with them."""

    rulings: pd.DataFrame
    rulings_added: int
    acceptances: pd.DataFrame
    result: Result | None


@dataclass(frozen=True, eq=False)
class Acceptance:
    """A doubt that was accepted or opened again, and the results with that."""

    doubt_id: str
    accepted_by: str | None
    reason: str | None
    is_undo: bool
    is_new: bool
    result: Result | None


@dataclass(frozen=True, eq=False)
class Freezes:
    """The standing freeze of each chosen period."""

    freezes: pd.DataFrame
    result: Result | None


@dataclass(frozen=True, eq=False)
class SignOff:
    """Who has signed an evaluation. `is_current` is false if a later one has replaced it."""

    evaluation_id: int
    period: str
    signed_by: list[str]
    signatures_needed: int
    is_signed_off: bool
    is_current: bool
    is_new: bool
    result: Result | None


@dataclass(frozen=True, eq=False)
class PeriodExplanation:
    """Where a period's down time went, and what would reverse its verdict."""

    period: str
    asset: str | None
    evaluation_id: int | None
    ao: float | None
    ao_lower: float | None
    required_ao: float | None
    verdict: str | None
    margin_hours: float | None
    down_hours: float
    total_hours: float
    failures: int
    is_provisional: bool
    provisional_reason: str | None
    has_changed_criteria: bool
    frozen_ao: float | None
    mission_capability: Row
    down_time_by_equipment: pd.DataFrame
    down_time_by_function: pd.DataFrame
    down_time_by_cause: pd.DataFrame
    down_time_by_activity: pd.DataFrame
    verdict_reversals: pd.DataFrame
    verdict_reversal_count: int


@dataclass(frozen=True, eq=False)
class RecordExplanation:
    """One record's way from its file to its hours. `record` is None once it is gone from its file."""

    record_id: str
    asset: str
    source: str
    record: Row | None
    rule: Row | None
    versions: pd.DataFrame
    rulings: pd.DataFrame
    periods: pd.DataFrame
    overlaps: pd.DataFrame
    rescorings: pd.DataFrame
    findings: pd.DataFrame


@dataclass(frozen=True, eq=False)
class Difference:
    """What moved Ao between two evaluations. The parts add up to the whole."""

    before: Row
    after: Row
    ao_change: float | None
    down_hours_change: float
    has_new_inputs: bool
    has_new_rulings: bool
    has_new_criteria: bool | None
    by: str
    parts: pd.DataFrame


@dataclass(frozen=True, eq=False)
class WhatIf:
    """The figures as they are, and with `new_` as they would be."""

    assumptions: list[str]
    periods: pd.DataFrame
    assets: pd.DataFrame


@dataclass(frozen=True, eq=False)
class Improvement:
    """What would raise one period's Ao. `tried` is the set of levers that was asked for."""

    period: str
    ao: float | None
    required_ao: float | None
    verdict: str | None
    is_provisional: bool
    status: str
    sentence: str
    notes: list[str]
    levers: pd.DataFrame
    plan: Row | None
    tried: Row | None
    failure_modes: pd.DataFrame
    growth_projections: pd.DataFrame


@dataclass(frozen=True, eq=False)
class Reproduction:
    """Whether the archive gives an evaluation's figures again."""

    evaluation_id: int
    period: str
    is_reproduced: bool
    signed_by: list[str]
    files_checked: int
    figures_compared: int
    recomputed: Row
    differences: pd.DataFrame
    corrections: pd.DataFrame
