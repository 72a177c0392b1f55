"""The times that a log's columns can give: a date, the parts of one, or either with a time of day."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from fleetram.evaluation.drafting.guessing import vocabulary as words
from fleetram.evaluation.drafting.guessing.vocabulary import keyword_rank, says, words_of
from fleetram.transforms.sheets import Floats
from fleetram.transforms.survey import Column
from fleetram.transforms.values.respelling import respell_time
from fleetram.transforms.values.time_spellings import read_day

_PARTS = ("year$ yr$ yyyy ano$ anio$ 년 연도", "month$ mon$ mm$ mes$ 월", "day$ dd$ dia$ 일")
_DATE_OR_TIME = re.compile(r"date|time|fecha|data|hora|\b(of|de|del|do|da)\b|일자|일시|날짜|시각|시간|일$")
_LENGTHS = (
    "duration dur$ hours hrs total elapsed repair delay downtime tiempo tempo durac horas 소요 정비시간"
)
_LENGTHS += " 수리시간 작업시간 정지시간 가동시간 조치시간 지연 대기"
_LENGTHS += " lost$ loss$ taken$ spent$ wait perdid 손실 불가동 비가동"


@dataclass(frozen=True, eq=False)
class Timing:
    days: tuple[Column, ...]
    """One column of dates, or the year, the month and the day."""
    clock: Column | None
    hours: Floats
    """Since 1970, with NaN where there is no date."""

    @property
    def columns(self) -> tuple[Column, ...]:
        return (*self.days, self.clock) if self.clock else self.days

    @property
    def has_clocks(self) -> bool:
        return bool(self.clock) or self.days[0].has_clocks

    @property
    def name(self) -> Column:
        """The column whose header says what this is the time of."""
        return self.clock if self.clock and _side(self.clock) else self.days[0]

    @property
    def is_end(self) -> bool:
        return _side(self.name) == "end"

    @property
    def filled_share(self) -> float:
        return float(np.isfinite(self.hours).mean())

    def says(self, keywords: str) -> bool:
        return any(says(column, keywords) for column in self.columns)

    def rank(self, keywords: str) -> int:
        ranks = (keyword_rank(column, keywords) for column in self.columns)
        return min((rank for rank in ranks if rank is not None), default=len(keywords))


def find_timings(columns: Sequence[Column]) -> list[Timing]:
    """A column of numbers passes for serial dates only if its header speaks of time."""
    days = [
        Timing((each,), None, each.moments)
        for each in columns
        if each.moments is not None and (each.hours is None or _is_named_as_date(each))
    ]
    days += _from_parts(columns) if not any(not each.is_end for each in days) else []
    has_up_clock = any(each.is_clock and says(each, "up$ uptime") for each in columns)
    clocks = [
        each
        for each in columns
        if each.is_clock
        and (_side(each) or not says(each, _LENGTHS) or (has_up_clock and says(each, "downtime")))
    ]
    timed = [_joined(day, clock) for clock in clocks if (day := _day_of(clock, days, columns)) is not None]
    # A date whose only time of day is the end's still stands, as the start.
    alone = [
        day for day in days if not any(each.days == day.days and each.is_end <= day.is_end for each in timed)
    ]
    return sorted([*timed, *alone], key=lambda each: columns.index(each.columns[-1]))


def stem(column: Column) -> set[str]:
    """What a header says besides "date" or "time"."""
    return set(_DATE_OR_TIME.sub(" ", " ".join(words_of(column.header))).split())


def _is_named_as_date(column: Column) -> bool:
    is_length = says(column, f"{_LENGTHS} minutes seconds id$ number") and not _side(column)
    is_event = says(column, f"{words.REPORT} {words.ENDED_AT}") and not says(column, words.RECORD_ID)
    return (says(column, words.TIME) or is_event) and not is_length


def _side(column: Column) -> str | None:
    if says(column, words.START) and not says(column, "restart reinicio"):
        return "start"
    return "end" if says(column, f"{words.ENDED_AT} restart") else None


def _from_parts(columns: Sequence[Column]) -> list[Timing]:
    """Dates whose year, month and day each have a column. A second such three is the end's."""
    named = [[each for each in columns if says(each, part) and each.moments is None] for part in _PARTS]
    years, months, days = (
        [each for each in part if _is_part(each, most)]
        for part, most in zip(named, (2199, 12, 31), strict=True)
    )
    timings = []
    for at, day in enumerate(days if years and months else ()):
        parts = (years[min(at, len(years) - 1)], months[min(at, len(months) - 1)], day)
        texts = [" ".join(map(str, cells)) for cells in zip(*(part.cells for part in parts), strict=True)]
        known = {text: _hours_of(text) for text in set(texts)}
        hours = np.array([known[text] for text in texts])
        if np.isfinite(hours).mean() > 0.5 and len(set(parts)) == 3 and at < len(months):
            timings.append(Timing(parts, None, hours))
    return timings


def _is_part(column: Column, most: int) -> bool:
    numbers = [
        re.fullmatch(r"(\d+)(\.0)? ?[년월일]?", re.sub(r"[,.\s](?=\d{3})", "", text))
        for text in column.counts
    ]
    fitting = sum(bool(each and 0 < int(each[1]) <= most) for each in numbers)
    return 2 * fitting > len(numbers) or (most == 12 and not any(numbers))


def _hours_of(text: str) -> float:
    day = read_day(respell_time(text))
    meaning = day.by_order.get("ymd") if day else None
    return (meaning - date(1970, 1, 1)).days * 24.0 if meaning else np.nan


def _day_of(clock: Column, days: Sequence[Timing], columns: Sequence[Column]) -> Timing | None:
    """Return the date that is named like a time of day, or else the nearest before it."""

    def fit(day: Timing) -> tuple[bool, int, bool, bool, int]:
        distance = columns.index(clock) - columns.index(day.days[-1])
        sides = {_side(clock), _side(day.name)}
        is_as_planned = says(clock, words.NOT_ACTUAL) == day.says(words.NOT_ACTUAL)
        shared = len(stem(clock) & stem(day.name))
        return is_as_planned, shared, sides == {"end"}, distance > 0, -abs(distance)

    is_end = _side(clock) == "end"
    usable = [day for day in days if _side(clock) != "start" or not day.is_end]
    day = max(usable, key=fit, default=None)
    # A date that has its own time of day can lend only its day, and only to an end.
    return day if day and (not day.has_clocks or (is_end and not day.is_end)) else None


def _joined(day: Timing, clock: Column) -> Timing:
    assert clock.clocks is not None
    return Timing(day.days, clock, day.hours // 24 * 24 + np.nan_to_num(clock.clocks))


def span_hours(start: Timing, end: Timing) -> Floats:
    spans = end.hours - start.hours
    if start.days != end.days or not end.clock or end.clock.clocks is None:
        return spans
    return np.where(np.isnan(end.clock.clocks), np.nan, np.where(spans < 0, spans + 24, spans))
