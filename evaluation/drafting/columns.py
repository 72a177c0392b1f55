"""Guesses which column of an unknown log gives which field, from its header and its cells."""

import re
from collections import Counter
from collections.abc import Sequence
from datetime import date

import numpy as np

from fleetram.evaluation.drafting.guesses import (
    NOT_ACTUAL,
    SheetMapping,
    keyword_rank,
    or_else,
    ranked,
    unit_in_header,
)
from fleetram.evaluation.drafting.times import guess_end, guess_start, span_hours
from fleetram.schemas.fields import LOGS
from fleetram.transforms.survey import Column, Survey
from fleetram.transforms.values.number_spellings import UNIT_SECONDS
from fleetram.transforms.values.text import word_key

PLANNED_WORK = re.compile(
    r"(?<!un)(?<!non)(?<!non.)(?<!not )(prevent|planned|scheduled)|inspect|routine"
    r"|^pms?$|예방|(?<!비)계획|(?<!비)정기",
    re.IGNORECASE,
)

_PROGRESS_WORDS = {"open", "opened", "closed", "resolved", "완료"}
_NOT_AN_ID = "type class kind count model status state hours time date cost 유형 종류 구분 시간"
_NOT_HOURS = "id$ no$ number order cost code count type 번호 비용 비$ 코드"


def guess_mapping(survey: Survey, file_stem: str, time_origin: date | None) -> SheetMapping:
    mapping = SheetMapping(survey, found={column.field: column for column in survey.columns if column.field})
    if survey.table == "maintenance":
        guess_start(mapping, time_origin)
        guess_end(mapping)
        _guess_asset(mapping, file_stem)
        _guess_events(mapping)
        _guess_hours(mapping)
        _guess_standard_words(mapping)
        _guess_texts(mapping)
        _guess_kinds(mapping)
    return mapping


def _guess_asset(mapping: SheetMapping, file_stem: str) -> None:
    if "asset" in mapping.found:
        return
    usable = [each for each in mapping.free if each.filled_share > 0.9 and not each.is_clock]
    usable = [each for each in usable if each.moments is None or each.hours is not None]
    named = ranked(usable, "asset", unless=_NOT_AN_ID)
    if named:
        ids = [
            each for each in named[1:] if re.search(r"(num|number|no|id|name|번호)$", each.header.casefold())
        ]
        reason = "named as an asset"
        if ids:
            whole, part = named[0].header, ids[0].header
            reason += f'; if each "{part}" is an asset of its own, write ["{whole}", "{part}"]'
        mapping.take("asset", named[:1], reason, is_doubtful=bool(ids))
    elif coded := [each for each in usable if _looks_like_asset_ids(each)]:
        mapping.take("asset", coded[:1], f"holds codes that recur{or_else(coded[1:])}", is_doubtful=True)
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
        and keyword_rank(column, _NOT_AN_ID + " code") is None
    )


def _guess_events(mapping: SheetMapping) -> None:
    if mapping.found.keys() & {"ended_at", "repair_hours", "delay_hours"}:
        return
    words = _standard_words("event")
    for column in mapping.survey.columns:
        known = {word_key(text) for text in column.counts} & words.keys()
        is_states = keyword_rank(column, "state status 상태") is not None
        is_progress = known <= _PROGRESS_WORDS and keyword_rank(column, "event 이벤트") is None
        others = [text for text in column.counts if word_key(text) not in known]
        has_few_others = len(others) <= (len(known) // 2 if is_states else 0)
        is_two_way = {words[word] for word in known} == {"start", "end"}
        if is_two_way and has_few_others and column.filled_share == 1 and not is_progress:
            mapping.take("event", [column], f"holds only {', '.join(column.counts)}")
            if is_states:
                mapping.add("layout", "states", "each row is a change of state")
            else:
                mapping.add("layout", "paired", "a fault's start and its end are separate rows")
                if keys := _pair_keys(mapping, [words[word_key(cell or "")] for cell in column.cells]):
                    mapping.add("pair_by", keys, "a start and its end agree in these")
            for text in others:
                reason = 'not a state that fleetram knows, so taken as down; if it is up, write "end"'
                mapping.add(f"values.event.{text}", "start", reason, is_doubtful=True)
            return


def _standard_words(name: str) -> dict[str, str]:
    words = LOGS["maintenance"][name].words
    return {word_key(word): value for value, others in words.items() for word in (value, *others)}


def _guess_standard_words(mapping: SheetMapping) -> None:
    """A column of 고장 and 예방정비 is the kind, and one of F1 and F3 a score, whatever its header."""
    for name in ("kind", "judged_score"):
        words = _standard_words(name)
        for column in mapping.free:
            meanings = {words.get(word_key(text)) for text in column.counts}
            if name not in mapping.found and None not in meanings and len(meanings) > 1:
                is_score = name == "judged_score"
                mapping.take(name, [column], f"holds only {', '.join(column.counts)}", is_doubtful=is_score)


def _pair_keys(mapping: SheetMapping, events: list[str]) -> list[str]:
    assets = mapping.found["asset"].cells if "asset" in mapping.found else [None] * len(events)

    def unpaired(values: Sequence[str | None]) -> int:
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


def _guess_hours(mapping: SheetMapping) -> None:
    if "event" in mapping.found:
        return
    for name in ("delay_hours", "repair_hours"):
        numbers = [each for each in mapping.free if each.hours is not None]
        named = ranked(
            numbers, name, unless=f"{_NOT_HOURS} {NOT_ACTUAL} meter operating running run$ flight 운용"
        )
        if name in mapping.found or not named:
            continue
        column = named[0]
        if _would_close_open_records(column, mapping):
            continue
        if name == "delay_hours" and _are_parts(named):
            mapping.take(name, named, "several kinds of delay, which are added", is_doubtful=True)
            continue
        if name == "repair_hours" and "ended_at" in mapping.found and _repeats_span(column, mapping):
            continue
        unit = unit_in_header(column)
        is_spelt = not any(re.fullmatch(r"[\d.,]+", text) for text in column.counts)
        reason = (
            "durations"
            if unit or is_spelt
            else f'numbers, taken as hours; else add {name} = "minutes" to [source.units]'
        )
        mapping.take(
            name, [column], reason + or_else(named[1:]), is_doubtful=len(named) > 1 or not (unit or is_spelt)
        )
        if unit and unit != "hours":
            mapping.add(f"units.{name}", unit, "from the header")


def _would_close_open_records(column: Column, mapping: SheetMapping) -> bool:
    """Work orders show the hours booked so far, and a record with hours and no end ends after them."""
    end = mapping.found.get("ended_at")
    if not end or end.filled_share <= 0.5:
        return False
    return any(hours and not ended for hours, ended in zip(column.cells, end.cells, strict=True))


def _are_parts(columns: list[Column]) -> bool:
    """Whether they can be added as they stand: none is a total, or has a unit that only a guess would see."""
    is_plain = all(unit_in_header(each) in (None, "hours") or each.remark for each in columns)
    has_total = any(keyword_rank(each, "total sum 합계 총") is not None for each in columns)
    return len(columns) > 1 and is_plain and not has_total


def _repeats_span(column: Column, mapping: SheetMapping) -> bool:
    """A column of down time, in whatever unit, says no more than the start and the end do."""
    if (
        keyword_rank(column, "down outage duration 중단 불가동") is not None
        or "started_at" not in mapping.found
    ):
        return mapping.found["ended_at"].has_clocks
    spans = span_hours(mapping.found["ended_at"], mapping.found["started_at"])
    hours = np.nan if column.hours is None else column.hours
    matches = (np.isclose(hours, spans * 3600 / size, rtol=0.02).mean() for size in UNIT_SECONDS.values())
    return bool(max(matches) > 0.9)


def _guess_texts(mapping: SheetMapping) -> None:
    # An id that recurs would make different records count as one.
    unique = [
        each for each in mapping.free if len(each.counts) == len(each.cells) > 1 and each.moments is None
    ]
    # So would row numbers, which start again in the next export.
    unique = [each for each in unique if each.cells[:3] != ["1", "2", "3"][: len(each.cells)]]
    ids = ranked(unique, "record_id", unless="part serial 부품") if "event" not in mapping.found else []
    if ids and "record_id" not in mapping.found:
        reason = "differs in every row; remove this line if it only counts the rows of one export"
        mapping.take("record_id", ids[:1], reason)
    for name in ("description", "equipment", "code"):
        texts = [
            each for each in mapping.free if each.hours is None and each.moments is None and not each.is_clock
        ]
        if name not in mapping.found and (
            named := ranked(texts, name, unless="machine model 기종" if name == "code" else "")
        ):
            mapping.take(name, named[:1], "by its header")


def _guess_kinds(mapping: SheetMapping) -> None:
    """An unknown kind would be rejected, so each gets a line: corrective, unless plainly not."""
    known = _standard_words("kind")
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
