"""Guesses which columns of an unknown log give the start and the end of a record."""

from datetime import UTC, date, datetime

import numpy as np

from fleetram.evaluation.drafting.guesses import (
    NOT_ACTUAL,
    SheetMapping,
    keyword_rank,
    or_else,
    ranked,
    unit_in_header,
)
from fleetram.transforms.sheets import Floats
from fleetram.transforms.survey import Column

_PLACEHOLDER_ORIGIN = date(2000, 1, 1)
_TIME_WORDS = "time date stamp epoch day start end$ 시각 일시 일자 날짜"


def _dated(mapping: SheetMapping) -> list[Column]:
    """A column of numbers passes for serial dates only if its header speaks of time."""
    return [
        each
        for each in mapping.free
        if each.moments is not None
        and keyword_rank(each, NOT_ACTUAL) is None
        and (each.hours is None or keyword_rank(each, _TIME_WORDS) is not None)
    ]


def _clock_for(mapping: SheetMapping, day: Column, name: str) -> list[Column]:
    """Return the column with the time of day that goes with a column of dates, if there is one."""
    clocks = [each for each in mapping.free if each.is_clock and not day.has_clocks]
    clocks = [
        each
        for each in clocks
        if keyword_rank(each, "duration hours hrs repair delay downtime 소요 정비시간 지연") is None
    ]
    if name == "started_at":
        clocks = [each for each in clocks if not ranked([each], "ended_at")]
    position = mapping.survey.columns.index(day)
    return (
        [each for each in clocks if mapping.survey.columns[position + 1 : position + 2] == [each]]
        or ranked(clocks, name)
    )[:1]


def guess_start(mapping: SheetMapping, time_origin: date | None) -> None:
    if day := mapping.found.get("started_at"):
        if clock := _clock_for(mapping, day, "started_at"):
            mapping.take("started_at", [day, *clock], "a date, and a time of day beside it")
        return
    dated = [each for each in _dated(mapping) if each.filled_share > 0.5]
    starts = [each for each in dated if not ranked([each], "ended_at")]
    if named := ranked(starts, "started_at") or sorted(starts, key=_mean_moment):
        # An asset is down from the report of its fault, which comes before the start of the work.
        reported = [each for each in named[1:] if _is_report_before(each, named[0])]
        named = list(dict.fromkeys([*reported[:1], *named]))
        reason = f"holds dates{or_else(named[1:])}"
        columns = [named[0], *_clock_for(mapping, named[0], "started_at")]
        mapping.take("started_at", columns, reason, is_doubtful=len(named) > 1)
    elif counted := ranked(_counted(mapping), "started_at"):
        mapping.take("started_at", counted[:1], "numbers, under a header that speaks of time")
        _guess_origin(mapping, counted[0], time_origin)
    else:
        mapping.missing.append("No column holds dates. Name the start of each record as `started_at`.")


def _mean_moment(column: Column) -> float:
    return np.inf if column.moments is None else float(np.nanmean(column.moments))


def _is_report_before(report: Column, start: Column) -> bool:
    is_named = keyword_rank(report, "report occur fail 발생 고장 접수") is not None
    return is_named and bool((span_hours(start, report) > 0).mean() > 0.5)


def _counted(mapping: SheetMapping) -> list[Column]:
    numbers = [each for each in mapping.free if each.hours is not None and not each.is_clock]
    lengths = "repair down downtime delay duration wait"
    return [
        each
        for each in numbers
        if keyword_rank(each, _TIME_WORDS) is not None and keyword_rank(each, lengths) is None
    ]


def _guess_origin(mapping: SheetMapping, column: Column, stated: date | None) -> None:
    largest = 0.0 if column.hours is None else float(np.nanmax(column.hours))
    if not stated and (
        unit := "seconds" if 3e8 < largest < 5e9 else "milliseconds" if 3e11 < largest < 5e12 else None
    ):
        mapping.add("time_origin", datetime(1970, 1, 1, tzinfo=UTC), "the numbers are the size of Unix times")
        mapping.add("time_unit", unit, "by the size of the numbers")
        return
    if stated:
        mapping.add("time_origin", stated, "as given")
    else:
        reason = (
            "a placeholder, since the log does not say what its numbers count from; Ao does not depend "
            "on it, but every date shown does. Correct it and the period, "
            "or draft again with --time-origin"
        )
        mapping.add("time_origin", _PLACEHOLDER_ORIGIN, reason, is_doubtful=True)
    unit = unit_in_header(column)
    by_size = "days" if largest < 5e3 else "hours" if largest < 2e5 else "seconds"
    mapping.add(
        "time_unit",
        unit or by_size,
        "from the header" if unit else "by the size of the numbers",
        is_doubtful=not unit,
    )


def guess_end(mapping: SheetMapping) -> None:
    start = mapping.found.get("started_at")
    if day := mapping.found.get("ended_at"):
        if clock := _clock_for(mapping, day, "ended_at"):
            mapping.take("ended_at", [day, *clock], "a date, and a time of day beside it")
    elif start and start.moments is None:
        if counted := ranked(_counted(mapping), "ended_at"):
            mapping.take("ended_at", counted[:1], "numbers like the start's, and named as an end")
    elif start:
        later = [each for each in _dated(mapping) if _is_later(each, start)]
        later = [each for each in later if keyword_rank(each, "start begin 시작 착수") is None]
        if ends := ranked(later, "ended_at") or later:
            is_named = bool(ranked(ends, "ended_at"))
            reason = "follows the start" + ("" if is_named else ", though it is not named as the end")
            columns = [ends[0], *_clock_for(mapping, ends[0], "ended_at")]
            mapping.take(
                "ended_at", columns, reason + or_else(ends[1:]), is_doubtful=len(ends) > 1 or not is_named
            )
        elif clock := ranked((each for each in mapping.free if each.is_clock), "ended_at")[:1]:
            reason = "a time on the start's date; work that ends after midnight is rejected"
            mapping.take("ended_at", [start, *clock], reason, is_doubtful=True)


def span_hours(end: Column, start: Column) -> Floats:
    if end.moments is None or start.moments is None:
        return np.full(len(end.cells), np.nan)
    return end.moments - start.moments


def _is_later(end: Column, start: Column) -> bool:
    # Dates of unsettled order may be read differently in the two columns, so a named end needs less.
    spans = span_hours(end, start)
    return bool(
        (spans >= 0).sum() >= (0.5 if ranked([end], "ended_at") else 0.9) * max(np.isfinite(spans).sum(), 1)
    )
