"""Finds a length that takes several columns: days, hours and minutes, or breakdowns beside planned work."""

from collections.abc import Sequence
from itertools import groupby, pairwise

import numpy as np

from fleetram.evaluation.drafting.guesses import SheetMapping
from fleetram.evaluation.drafting.guessing import vocabulary as words
from fleetram.evaluation.drafting.guessing.vocabulary import says, unit_in_header, words_of
from fleetram.evaluation.drafting.guessing.work_words import means
from fleetram.schemas.findings.messages import Message
from fleetram.transforms.survey import Column
from fleetram.transforms.values.number_spellings import UNIT_SECONDS, unit_in
from fleetram.transforms.values.respelling import ALL_UNIT_WORDS, unit_named

_PLANNED = "pm$ ppm$ pms$ prevent 정기 예방 계획정비 계획정지"
_STOP = "down outage maint stop shutdown parad paro$ manten manuten"
_NO_STOP = (
    f"{words.RUNNING} {words.LABOUR} estimat since until next$ due$ interval cost count$ 주기 횟수 비용"
)


def parts_of_length(mapping: SheetMapping, numbers: Sequence[Column]) -> list[Column]:
    """Return neighbouring columns whose units fall, and each of which is less than one of the unit before."""
    usable = (
        each for each in numbers if not says(each, f"{words.NOT_A_LENGTH} {words.DELAY} {words.LABOUR}")
    )
    named = {each for each in usable if unit_in_header(each) or says(each, "시간")}
    for stem, run in groupby(mapping.survey.columns, lambda each: _stem(each) if each in named else None):
        parts = list(run)
        if stem is not None and len(parts) > 1 and all(_is_remainder(*pair) for pair in pairwise(parts)):
            return parts
    return []


def _stem(column: Column) -> str:
    stem = "".join(word for word in words_of(column.header) if word not in ALL_UNIT_WORDS)
    return stem.removesuffix("시간").removesuffix("일수")


def _seconds(column: Column) -> float:
    """The unit in which the reader takes a part."""
    return UNIT_SECONDS[unit_in(column.remark) or unit_named(column.label) or "hours"]


def _is_remainder(whole: Column, rest: Column) -> bool:
    assert whole.hours is not None
    assert rest.hours is not None
    ratio = _seconds(whole) / _seconds(rest)
    return ratio > 1 and not (whole.hours % 1 > 0).any() and not (rest.hours >= ratio).any()


def is_planned_length(column: Column) -> bool:
    """ "Planned down time" is time spent, whereas "Planned hours" is an estimate."""
    is_planned = says(column, _PLANNED) or (says(column, "plann schedul program") and says(column, _STOP))
    is_time = (
        bool(unit_in_header(column))
        or says(column, f"{words.ANY_TIME} downtime")
        or len(words_of(column.header)) == 1
    )
    return is_planned and is_time and not says(column, _NO_STOP) and not means(column.header, "fault")


def guess_planned_length(mapping: SheetMapping) -> None:
    """A row with hours of breakdown and hours of planned work gives a record for each."""
    length = mapping.found.get("repair_hours")
    planned = [each for each in mapping.free if each.hours is not None and is_planned_length(each)]
    if not planned or not length or length.hours is None:
        return
    keys = {each.key: each.value for each in mapping.guesses}
    # A plain "Down time" may include the planned work.
    is_apart = means(length.header, "fault", "repair") or any(
        np.any(each.hours > np.nan_to_num(length.hours)) for each in planned if each.hours is not None
    )
    is_simple = not mapping.found.keys() & {"ended_at", "delay_hours", "kind"} and "fill_down" not in keys
    is_alike = all(
        unit_in_header(each) in (None, keys.get("units.repair_hours", "hours")) for each in planned
    )
    if not (is_apart and is_simple and is_alike and isinstance(keys.get("columns.repair_hours", ""), str)):
        mapping.limits.append(
            Message("check_planned_hours", headers=[f'"{each.header}"' for each in planned])
        )
        return
    kinds = {length: "corrective"} | dict.fromkeys(planned, "preventive")
    groups = [
        {"columns": {"repair_hours": each.header}, "constants": {"kind": kind}}
        for each, kind in kinds.items()
    ]
    mapping.take("repair_hours", kinds, None)
    mapping.drop("columns.repair_hours")
    reason = Message(
        "planned_hours_apart", failures=length.header, headers=[f'"{each.header}"' for each in planned]
    )
    mapping.add("groups", groups, reason, is_doubtful=True)
