"""Guesses which column of an unknown log gives which field, from its header and its cells."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import UTC, date, datetime
from typing import Any

import numpy as np

from fleetram.schemas.fields import LOGS
from fleetram.transforms.number_spellings import UNIT_SECONDS, UNIT_WORDS
from fleetram.transforms.survey import Column, Survey
from fleetram.transforms.text import word_key

PLACEHOLDER_ORIGIN = date(2000, 1, 1)
PLANNED_WORK = re.compile(
    r"(?<!un)(?<!non)(?<!non.)(?<!not )(prevent|planned|scheduled)|inspect|routine|^pms?$|예방|(?<!비)계획|(?<!비)정기",
    re.IGNORECASE,
)

# Words of a header, the most telling first. A word also matches the start of a longer one, unless it ends in "$".
_WORDS = {
    "asset": "asset ship$ vessel hull tail aircraft vehicle elevator escalator turbine truck bus$ machine server "
    "host system node device platform 함정 함명 선박 호선 기체 차량 자산 설비 equipment unit$ 장비",
    "started_at": "start begin began occur fail out$ down outage from$ open report 발생 시작 고장 접수 date time 일시 일자 날짜",
    "ended_at": "end$ ended fixed restor finish complet resolv repaired close return back up$ to$ 완료 복구 종료 해제",
    "repair_hours": "repair labor labour work 정비 수리 작업 downtime down outage duration 소요 중단 불가동 hours hrs",
    "delay_hours": "delay wait logistic 지연 대기",
    "record_id": "record ticket wo$ order job case incident id$ no$ number 번호 순번 연번",
    "description": "desc shorttext text symptom problem reason comment remark note 내용 현상 증상 비고",
    "equipment": "equipment component subsystem 장비 구성품",
    "code": "code category class type 코드 구분 유형",
}
_NOT_ACTUAL = "estimat expect plan schedul due$ target promis updat modif export 예정 예상 계획 수정"
_NOT_AN_ID = "type class kind count model status state hours time date cost 유형 종류 구분 시간"
_NOT_HOURS = "id$ no$ number order cost code count type 번호 비용 비$ 코드"
_TIME_WORDS = "time date stamp epoch day start end$ 시각 일시 일자 날짜"


@dataclass(frozen=True)
class Guess:
    """One key of the drafted `[[source]]`, such as `columns.asset`, and why it was chosen."""

    key: str
    value: Any
    reason: str
    is_doubtful: bool = False


@dataclass
class SheetMapping:
    """The guesses for one sheet, made field by field. A column is given to one field at most."""

    survey: Survey
    guesses: list[Guess] = field(default_factory=list)
    missing: list[str] = field(default_factory=list)
    found: dict[str, Column] = field(default_factory=dict)
    _used: set[str] = field(default_factory=set)

    @property
    def free(self) -> list[Column]:
        return [
            each
            for each in self.survey.columns
            if each.counts and not each.field and each.header not in self._used
        ]

    def take(self, name: str, columns: list[Column], reason: str, *, is_doubtful: bool = False) -> None:
        headers = [column.header for column in columns]
        self.found[name] = columns[0]
        self._used.update(headers)
        self.add(
            f"columns.{name}", headers if len(headers) > 1 else headers[0], reason, is_doubtful=is_doubtful
        )

    def add(self, key: str, value: Any, reason: str, *, is_doubtful: bool = False) -> None:
        self.guesses.append(Guess(key, value, reason, is_doubtful))


def guess_mapping(survey: Survey, file_stem: str, time_origin: date | None) -> SheetMapping:
    mapping = SheetMapping(survey, found={column.field: column for column in survey.columns if column.field})
    if survey.table == "maintenance":
        _guess_start(mapping, time_origin)
        _guess_end(mapping)
        _guess_asset(mapping, file_stem)
        _guess_events(mapping)
        _guess_hours(mapping)
        _guess_texts(mapping)
        _guess_kinds(mapping)
    return mapping


def _words(header: str) -> list[str]:
    return re.findall(
        r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", " ", header).casefold()
    )


def _rank(column: Column, keywords: str) -> int | None:
    """Return the position of the first keyword in the column's header."""
    words = _words(column.header)
    for position, keyword in enumerate(keywords.split()):
        if any(re.match(keyword, word) if keyword.isascii() else re.search(keyword, word) for word in words):
            return position
    return None


def _ranked(columns: Iterable[Column], name: str, unless: str = "") -> list[Column]:
    ranks = [(_rank(each, _WORDS[name]), each) for each in columns if _rank(each, unless) is None]
    return [
        each
        for _, each in sorted(
            ((rank, each) for rank, each in ranks if rank is not None), key=lambda pair: pair[0]
        )
    ]


def _others(columns: Iterable[Column]) -> str:
    headers = ", ".join(f'"{column.header}"' for column in columns)
    return f"; it could also be {headers}" if headers else ""


def _dated(mapping: SheetMapping) -> list[Column]:
    """A column of numbers passes for serial dates only if its header speaks of time."""
    return [
        each
        for each in mapping.free
        if each.moments is not None
        and _rank(each, _NOT_ACTUAL) is None
        and (each.hours is None or _rank(each, _TIME_WORDS) is not None)
    ]


def _clock_for(mapping: SheetMapping, day: Column, name: str) -> list[Column]:
    """Return the column with the time of day that goes with a column of dates, if there is one."""
    clocks = [each for each in mapping.free if each.is_clock and not day.has_clocks]
    clocks = [
        each
        for each in clocks
        if _rank(each, "duration hours hrs repair delay downtime 소요 정비시간 지연") is None
    ]
    if name == "started_at":
        clocks = [each for each in clocks if not _ranked([each], "ended_at")]
    position = mapping.survey.columns.index(day)
    return (
        [each for each in clocks if mapping.survey.columns[position + 1 : position + 2] == [each]]
        or _ranked(clocks, name)
    )[:1]


def _guess_start(mapping: SheetMapping, time_origin: date | None) -> None:
    if day := mapping.found.get("started_at"):
        if clock := _clock_for(mapping, day, "started_at"):
            mapping.take("started_at", [day, *clock], "a date, and a time of day beside it")
        return
    dated = [each for each in _dated(mapping) if each.filled_share > 0.5]
    starts = [each for each in dated if not _ranked([each], "ended_at")]
    if named := _ranked(starts, "started_at") or sorted(starts, key=lambda each: np.nanmean(each.moments)):
        reason = f"holds dates{_others(named[1:])}"
        columns = [named[0], *_clock_for(mapping, named[0], "started_at")]
        mapping.take("started_at", columns, reason, is_doubtful=len(named) > 1)
    elif counted := _ranked(_counted(mapping), "started_at"):
        mapping.take("started_at", counted[:1], "numbers, under a header that speaks of time")
        _guess_origin(mapping, counted[0], time_origin)
    else:
        mapping.missing.append("No column holds dates. Name the start of each record as `started_at`.")


def _counted(mapping: SheetMapping) -> list[Column]:
    numbers = [each for each in mapping.free if each.hours is not None and not each.is_clock]
    lengths = "repair down downtime delay duration wait"
    return [each for each in numbers if _rank(each, _TIME_WORDS) is not None and _rank(each, lengths) is None]


def _guess_origin(mapping: SheetMapping, column: Column, stated: date | None) -> None:
    largest = float(np.nanmax(column.hours))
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
            "a placeholder, since the log does not say what its numbers count from; Ao does not depend on it, "
            "but every date shown does. Correct it and the period, or draft again with --time-origin"
        )
        mapping.add("time_origin", PLACEHOLDER_ORIGIN, reason, is_doubtful=True)
    unit = _unit_in_header(column)
    by_size = "days" if largest < 5e3 else "hours" if largest < 2e5 else "seconds"
    mapping.add(
        "time_unit",
        unit or by_size,
        "from the header" if unit else "by the size of the numbers",
        is_doubtful=not unit,
    )


def _guess_end(mapping: SheetMapping) -> None:
    start = mapping.found.get("started_at")
    if day := mapping.found.get("ended_at"):
        if clock := _clock_for(mapping, day, "ended_at"):
            mapping.take("ended_at", [day, *clock], "a date, and a time of day beside it")
    elif start and start.moments is None:
        if counted := _ranked(_counted(mapping), "ended_at"):
            mapping.take("ended_at", counted[:1], "numbers like the start's, and named as an end")
    elif start:
        later = [each for each in _dated(mapping) if _is_later(each, start)]
        if ends := _ranked(later, "ended_at") or later:
            is_named = bool(_ranked(ends, "ended_at"))
            reason = f"follows the start{'' if is_named else ', though its header does not say that it is the end'}"
            columns = [ends[0], *_clock_for(mapping, ends[0], "ended_at")]
            mapping.take(
                "ended_at", columns, reason + _others(ends[1:]), is_doubtful=len(ends) > 1 or not is_named
            )
        elif clock := _ranked((each for each in mapping.free if each.is_clock), "ended_at")[:1]:
            reason = "a time on the start's date; work that ends after midnight is rejected"
            mapping.take("ended_at", [start, *clock], reason, is_doubtful=True)


def _spans(end: Column, start: Column) -> Any:
    if end.moments is None or start.moments is None:
        return np.full(len(end.cells), np.nan)
    return end.moments - start.moments


def _is_later(end: Column, start: Column) -> bool:
    # Dates of unsettled order may be read differently in the two columns, so a named end needs less.
    spans = _spans(end, start)
    return bool(
        (spans >= 0).sum() >= (0.5 if _ranked([end], "ended_at") else 0.9) * max(np.isfinite(spans).sum(), 1)
    )


def _guess_asset(mapping: SheetMapping, file_stem: str) -> None:
    if "asset" in mapping.found:
        return
    usable = [each for each in mapping.free if each.filled_share > 0.9 and not each.is_clock]
    usable = [each for each in usable if each.moments is None or each.hours is not None]
    named = _ranked(usable, "asset", unless=_NOT_AN_ID)
    if named:
        ids = [
            each for each in named[1:] if re.search(r"(num|number|no|id|name|번호)$", each.header.casefold())
        ]
        reason = "named as an asset"
        if ids:
            reason += f'; if each "{ids[0].header}" is an asset of its own, write ["{named[0].header}", "{ids[0].header}"]'
        mapping.take("asset", named[:1], reason, is_doubtful=bool(ids))
    elif coded := [each for each in usable if _looks_like_asset_ids(each)]:
        mapping.take("asset", coded[:1], f"holds codes that recur{_others(coded[1:])}", is_doubtful=True)
    elif (unit := mapping.found.get("unit")) and unit.filled_share > 0.9 and "equipment" not in mapping.found:
        mapping.take(
            "asset", [mapping.found.pop("unit")], "the only column that could name one", is_doubtful=True
        )
    else:
        reason = "no column seems to name the asset, so the log is taken as one asset's; else map `asset`"
        mapping.add("constants.asset", file_stem, reason, is_doubtful=True)


def _looks_like_asset_ids(column: Column) -> bool:
    is_coded = all(re.fullmatch(r"[^\W\d][\w-]*\d[\w-]*", text) for text in column.counts)
    return (
        is_coded
        and len(column.counts) < column.counts.total()
        and _rank(column, _NOT_AN_ID + " code") is None
    )


def _guess_events(mapping: SheetMapping) -> None:
    if mapping.found.keys() & {"ended_at", "repair_hours", "delay_hours"}:
        return
    words = {
        word_key(word): value
        for value, others in LOGS["maintenance"]["event"].words.items()
        for word in (value, *others)
    }
    for column in mapping.survey.columns:
        events = [words.get(word_key(cell or "")) for cell in column.cells] if len(column.counts) < 9 else []
        is_progress = {word_key(text) for text in column.counts} <= {
            "open",
            "opened",
            "closed",
            "resolved",
            "완료",
        }
        if set(events) == {"start", "end"} and not (is_progress and _rank(column, "event 이벤트") is None):
            is_states = _rank(column, "state status 상태") is not None
            mapping.take("event", [column], f"holds only {', '.join(column.counts)}")
            reason = (
                "each row is a change of state"
                if is_states
                else "a fault's start and its end are separate rows"
            )
            mapping.add("layout", "states" if is_states else "paired", reason)
            if not is_states and (keys := _pair_keys(mapping, events)):
                mapping.add("pair_by", keys, "a start and its end agree in these")
            return


def _pair_keys(mapping: SheetMapping, events: list[str | None]) -> list[str]:
    assets = mapping.found["asset"].cells if "asset" in mapping.found else [None] * len(events)

    def unpaired(values: list[str | None]) -> int:
        balance: Counter[tuple[str | None, str | None]] = Counter()
        for asset, value, event in zip(assets, values, events, strict=True):
            balance[asset, value] += 1 if event == "start" else -1
        return sum(map(abs, balance.values()))

    others = [
        each
        for each in mapping.survey.columns
        if each in mapping.free or each.field in ("equipment", "unit", "code")
    ]
    return [
        each.header for each in others if len(each.counts) > 1 and unpaired(each.cells) <= unpaired(assets)
    ]


def _unit_in_header(column: Column) -> str | None:
    words = [word for word in (*_words(column.header), *_words(column.remark)) if word in UNIT_WORDS]
    return UNIT_WORDS[words[-1]] if words else None


def _guess_hours(mapping: SheetMapping) -> None:
    if "event" in mapping.found:
        return
    for name in ("delay_hours", "repair_hours"):
        numbers = [each for each in mapping.free if each.hours is not None]
        named = _ranked(
            numbers, name, unless=f"{_NOT_HOURS} {_NOT_ACTUAL} meter operating running run$ flight 운용"
        )
        if name in mapping.found or not named:
            continue
        column = named[0]
        if name == "repair_hours" and "ended_at" in mapping.found and _repeats_span(column, mapping):
            continue
        unit = _unit_in_header(column)
        is_spelt = not any(re.fullmatch(r"[\d.,]+", text) for text in column.counts)
        reason = (
            "durations"
            if unit or is_spelt
            else f'numbers, taken as hours; else add {name} = "minutes" to [source.units]'
        )
        mapping.take(
            name, [column], reason + _others(named[1:]), is_doubtful=len(named) > 1 or not (unit or is_spelt)
        )
        if unit and unit != "hours":
            mapping.add(f"units.{name}", unit, "from the header")


def _repeats_span(column: Column, mapping: SheetMapping) -> bool:
    """A column of down time, in whatever unit, says no more than the start and the end do."""
    if _rank(column, "down outage duration 중단 불가동") is not None or "started_at" not in mapping.found:
        return mapping.found["ended_at"].has_clocks
    spans = _spans(mapping.found["ended_at"], mapping.found["started_at"])
    matches = (
        np.isclose(column.hours, spans * 3600 / size, rtol=0.02).mean() for size in UNIT_SECONDS.values()
    )
    return bool(max(matches) > 0.9)


def _guess_texts(mapping: SheetMapping) -> None:
    # An id that recurs would make different records count as one.
    unique = [
        each for each in mapping.free if len(each.counts) == len(each.cells) > 1 and each.moments is None
    ]
    ids = _ranked(unique, "record_id", unless="part serial 부품") if "event" not in mapping.found else []
    if ids and "record_id" not in mapping.found:
        reason = "differs in every row; remove this line if it only counts the rows of one export"
        mapping.take("record_id", ids[:1], reason)
    for name in ("description", "equipment", "code"):
        texts = [
            each for each in mapping.free if each.hours is None and each.moments is None and not each.is_clock
        ]
        if name not in mapping.found and (
            named := _ranked(texts, name, unless="machine model 기종" if name == "code" else "")
        ):
            mapping.take(name, named[:1], "by its header")


def _guess_kinds(mapping: SheetMapping) -> None:
    """Rows of an unknown kind would be rejected, so each such word gets a line, corrective unless plainly not."""
    known = {
        word_key(word)
        for value, others in LOGS["maintenance"]["kind"].words.items()
        for word in (value, *others)
    }
    column = mapping.found.get("kind")
    unknown = (
        [text for text, _ in column.counts.most_common(30) if word_key(text) not in known] if column else []
    )
    for text in unknown:
        kind = "preventive" if PLANNED_WORK.search(text) else "corrective"
        mapping.add(f"values.kind.{text}", kind, "not a word that fleetram knows", is_doubtful=True)
    if column and len(column.counts) > 30:
        mapping.add("values.kind.*", "corrective", "any other word", is_doubtful=True)
        for text in (text for text in column.counts if word_key(text) in known):
            mapping.add(f"values.kind.{text}", text, "a known word, which * would otherwise take")
