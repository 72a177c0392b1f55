"""Guesses which columns give hours of work and of delay, and in which unit."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from fleetram.evaluation.drafting.guesses import (
    RunnerUp,
    SheetMapping,
    clauses,
    headers_of,
    or_else,
    with_columns,
)
from fleetram.evaluation.drafting.guessing import vocabulary as words
from fleetram.evaluation.drafting.guessing.agreement import (
    is_product,
    is_timeline,
    overlap_share,
    unit_that_fits,
)
from fleetram.evaluation.drafting.guessing.parts import is_planned_length, parts_of_length
from fleetram.evaluation.drafting.guessing.vocabulary import ranked, says, unit_in_header
from fleetram.schemas.fields import HOUR_PARTS
from fleetram.schemas.findings.messages import Message
from fleetram.transforms.sheets import Floats
from fleetram.transforms.survey import Column
from fleetram.transforms.values.number_spellings import UNIT_SECONDS, unit_in
from fleetram.transforms.values.respelling import is_unit_word


def guess_durations(mapping: SheetMapping) -> None:
    if "event" in mapping.found:
        return
    numbers = [each for each in mapping.free if each.hours is not None]
    if (
        any(not is_planned_length(each) for each in _lengths(mapping, numbers))
        or "repair_hours" in mapping.found
    ):
        numbers = [each for each in numbers if not is_planned_length(each)]
    delays = ranked(numbers, words.DELAY, unless=words.NOT_A_LENGTH)
    lengths = _lengths(mapping, [each for each in numbers if each not in delays])
    known = mapping.found.get("repair_hours")
    parts = (
        [] if "ended_at" in mapping.timed else parts_of_length(mapping, [*numbers, *filter(None, [known])])
    )
    if parts and (not known or known in parts):
        mapping.take("repair_hours", parts, Message("length_in_parts"), is_doubtful=True)
    elif known and known.counts and not _is_clock_in_doubt(mapping, lengths):
        if elapsed := _elapsed_for(known, numbers, mapping):
            _take(mapping, "repair_hours", [elapsed, known])
    elif {"started_at", "ended_at"} <= mapping.timed and "ended_at" in mapping.found:
        _guess_beside_clocks(mapping, lengths)
    elif lengths:
        _guess_length(mapping, _without_parts(mapping, lengths), delays)
    is_in_total = "repair_hours" in mapping.found and _is_down_time(mapping.found["repair_hours"])
    if delays and "delay_hours" not in mapping.found and not is_in_total:
        _guess_delay(mapping, delays)


def guess_durations_of_forms(mapping: SheetMapping) -> None:
    """A label that is not known may give the work or the delay, where no other gives any part of it."""
    has_work, has_delay = (
        bool(mapping.found.keys() & {name, *HOUR_PARTS[name]}) for name in ("repair_hours", "delay_hours")
    )
    numbers = [each for each in mapping.free if each.hours is not None and not each.field]
    delays = ranked(numbers, words.DELAY, unless=words.NOT_A_LENGTH)
    named = ranked(numbers, f"{words.DOWN_TIME} {words.WORK_TIME}", unless=f"{words.DELAY} {words.LABOUR}")
    # A total down time holds the delay, which would count twice.
    lengths = [each for each in _lengths(mapping, named) if not (has_delay and _is_down_time(each))]
    if "ended_at" in mapping.found:
        return
    if lengths and not has_work:
        _take(mapping, "repair_hours", lengths)
    if delays and not has_delay and (has_work or not lengths or not _is_down_time(lengths[0])):
        _guess_delay(mapping, delays)


def has_row_for_each_state(mapping: SheetMapping) -> bool:
    """Whether each row says how long it lasted, and the asset's next row begins then."""
    starts, asset = mapping.moments.get("started_at"), mapping.found.get("asset")
    if starts is None or "started_at" not in mapping.timed:
        return False
    numbers = [each for each in mapping.survey.columns if each.hours is not None]
    lengths = [_spans(mapping), *(_hours(mapping, each) for each in _lengths(mapping, numbers)[:1])]
    return any(is_timeline([asset] if asset else [], starts, each) for each in lengths if each is not None)


def _is_clock_in_doubt(mapping: SheetMapping, lengths: Sequence[Column]) -> bool:
    """Whether the log has a down time of its own that is not the time from start to end."""
    if not lengths or (spans := _spans(mapping)) is None or not {"started_at", "ended_at"} <= mapping.timed:
        return False
    is_total = _is_down_time(lengths[0]) and not says(lengths[0], words.WORK_TIME)
    return is_total and not unit_that_fits(lengths[0], spans)


def _lengths(mapping: SheetMapping, numbers: Sequence[Column]) -> list[Column]:
    """Return the columns that may say how long a record lasted: down time, then work, then labour."""
    keywords = f"{words.DOWN_TIME} {words.WORK_TIME} {words.ANY_TIME} {words.LABOUR}"
    named = ranked(numbers, keywords, unless=words.NOT_A_LENGTH)
    named += [
        each
        for each in numbers
        if each not in named and ((_is_spelt(each) and not each.is_clock) or unit_in(each.remark))
    ]
    named = [each for each in named if not says(each, words.NOT_A_LENGTH) and not _is_flag(each)]
    named = [each for each in named if not says(each, words.START) and _speaks_of_time(each, mapping)]
    return sorted(
        named,
        key=lambda each: (
            _is_labour(each, numbers, mapping),
            not (says(each, f"{words.ANY_TIME} duration") or unit_in_header(each) or _is_spelt(each)),
            each.filled_share < 0.5,
        ),
    )


def _without_parts(mapping: SheetMapping, lengths: list[Column]) -> list[Column]:
    """Beside hours for each cause, their total is the length."""
    for total in ranked(lengths, "total sum$ 합계 총"):
        parts = [each for each in lengths if each is not total and not says(each, words.LABOUR)]
        # Down time and standby add up to a total that is no down time.
        is_down = _is_down_time(total) or len(set(map(_is_down_time, parts))) == 1
        if len(parts) > 1 and is_down and not says(total, words.LABOUR):
            summed = np.nansum([_hours(mapping, each) for each in parts], axis=0)
            if np.allclose(summed, np.nan_to_num(_hours(mapping, total)), 0.01, 0.02):
                mapping.declined += [each.header for each in parts]
                return [total]
    return lengths


def _speaks_of_time(column: Column, mapping: SheetMapping) -> bool:
    """ "Repair" alone may be hours, but not "Repair Priority" or "Stop Sequence"."""
    keywords = (
        f"{words.ANY_TIME} duration dur$ durac downtime elapsed length lost$ parad mttr$ ttr$ 소요 공수"
    )
    if says(column, keywords) or unit_in_header(column) or _is_spelt(column):
        return True
    spans, rest = _spans(mapping), set(words.words_of(column.header)) - {"total", "actual", "net"}
    return len(rest) == 1 or (spans is not None and unit_that_fits(column, spans) is not None)


def _is_flag(column: Column) -> bool:
    return set(column.counts) <= {"0", "1"} and not says(column, f"{words.ANY_TIME} duration")


def _is_spelt(column: Column) -> bool:
    """Whether its cells carry their own unit."""
    spelt = sum(count for text, count in column.counts.items() if re.search(r"\d ?[^\W\d_eE]|\d:\d", text))
    return 2 * spelt > column.counts.total()


def _is_down_time(column: Column) -> bool:
    return says(column, words.DOWN_TIME.split(" duration")[0]) and not says(column, words.LABOUR)


def _is_labour(column: Column, numbers: Sequence[Column], mapping: SheetMapping) -> bool:
    return says(column, words.LABOUR) or _elapsed_for(column, numbers, mapping) is not None


def _elapsed_for(total: Column, numbers: Sequence[Column], mapping: SheetMapping) -> Column | None:
    """Return the column that gives this one when it is multiplied by a head count."""
    others = [each for each in mapping.survey.columns if each.hours is not None]
    crews = ranked(others, words.CREW) or [each for each in others if not says(each, words.ANY_TIME)][:20]
    keywords = f"{words.DOWN_TIME} {words.WORK_TIME} {words.ANY_TIME}"
    lengths = ranked(numbers, keywords, unless=words.NOT_A_LENGTH)
    return next((each for each in lengths for crew in crews if is_product(total, each, crew)), None)


def _spans(mapping: SheetMapping) -> Floats | None:
    has_both = mapping.moments.keys() >= {"started_at", "ended_at"}
    return mapping.moments["ended_at"] - mapping.moments["started_at"] if has_both else None


def _guess_beside_clocks(mapping: SheetMapping, lengths: Sequence[Column]) -> None:
    """The clock sets the span. A length tells work from delay, stands in for a lost end, or disagrees."""
    spans, end = _spans(mapping), mapping.found["ended_at"]
    lengths = [each for each in lengths if not _is_labour(each, lengths, mapping)]
    if not lengths or spans is None:
        return
    length = lengths[0]
    assert length.hours is not None
    fitting = unit_that_fits(length, spans)
    is_total = says(length, words.DOWN_TIME) and not says(length, words.WORK_TIME)
    closes_open = bool((np.isnan(spans) & (length.hours > 0)).any())
    is_of_order = mapping.is_from_order and _is_down_time(length) and length.filled_share >= end.filled_share
    if _shows_clocks_short(mapping, length, spans):
        _prefer_length(mapping, length, Message("clock_lacks_day", header=length.header), is_sure=True)
    elif is_total and not fitting and is_of_order:
        _prefer_length(mapping, length, Message("order_outlasts", header=length.header))
    elif is_total or fitting:
        unit = fitting or unit_in_header(length) or "hours"
        _compare_with_clocks(mapping, length, unit, spans, is_total=is_total)
        if fitting and closes_open:
            _take(mapping, "repair_hours", [length], reason=Message("length_for_open"))
        elif fitting and not np.isnan(spans).any():
            mapping.declined.append(length.header)
    elif not (closes_open and end.filled_share > 0.5):
        # Work orders show the hours booked so far, and a record with hours and no end ends after them.
        _take(mapping, "repair_hours", [length])


def _shows_clocks_short(mapping: SheetMapping, length: Column, spans: Floats) -> bool:
    """Whether an end with no date misses the length by whole days, or by the half day of a 12-hour clock."""
    keys = {each.key: each.value for each in mapping.guesses}
    end, start = keys.get("columns.ended_at"), mapping.found["started_at"]
    if not isinstance(end, list) or end[0] != start.header or length.filled_share < 1:
        return False
    gaps = (_hours(mapping, length) - spans)[np.isfinite(spans)]
    halves = np.round(gaps / 12)
    is_whole = np.abs(gaps - 12 * halves) < 0.1
    return bool((is_whole & (halves != 0)).any() and is_whole.mean() >= 0.9)


def _prefer_length(mapping: SheetMapping, length: Column, reason: Message, *, is_sure: bool = False) -> None:
    """The log's own down time counts, and the end is not read."""
    end = next((each.value for each in mapping.guesses if each.key == "columns.ended_at"), None)
    keys = {"columns.ended_at": end, "columns.repair_hours": "", "units.repair_hours": None}
    runner_up = RunnerUp(with_columns(mapping.found["ended_at"]), keys, is_sure)
    if is_sure and isinstance(end, list):
        runner_up = replace(runner_up, label=Message("with_columns", headers=end))
        mapping.declined.append(end[-1])
    _take(mapping, "repair_hours", [length])
    mapping.drop("columns.ended_at", frees_columns=True)
    del mapping.found["ended_at"], mapping.moments["ended_at"]
    mapping.timed.remove("ended_at")
    mapping.add("columns.ended_at", "", reason, is_doubtful=True, runner_up=runner_up)


def _compare_with_clocks(
    mapping: SheetMapping, length: Column, unit: str, spans: Floats, *, is_total: bool
) -> None:
    assert length.hours is not None
    size = 1 if _is_spelt(length) else UNIT_SECONDS[unit] / 3600
    gaps = np.abs(length.hours * size - spans)
    is_apart = gaps > np.maximum(0.03 * spans + 0.02, size if not (length.hours % 1 > 0).any() else 0.1)
    if not is_total or gaps[is_apart].sum() <= 0.01 * np.nansum(np.abs(spans)):
        return
    keys = {"columns.ended_at": "", "columns.repair_hours": length.header, "units.repair_hours": unit}
    mapping.doubt(
        "columns.ended_at",
        Message("length_disagrees", count=is_apart.sum(), header=length.header),
        RunnerUp(Message("in_place_of_end", header=length.header), keys),
    )


def _guess_length(mapping: SheetMapping, lengths: Sequence[Column], delays: Sequence[Column]) -> None:
    """With no end, or with dates alone, the length is the down time."""
    best, end = lengths[0], mapping.found.get("ended_at")
    assert best.hours is not None
    is_labour = _is_labour(best, lengths, mapping)
    if end and end.filled_share > 0.5:
        is_open = np.array([not cell for cell in end.cells])
        if is_labour or (not _is_down_time(best) and (is_open & (best.hours > 0)).any()):
            runner_up = RunnerUp(with_columns(best), _keys(mapping, "repair_hours", best))
            mapping.doubt("columns.ended_at", Message("whole_days"), runner_up)
            return
        if not _is_down_time(best) and not delays and len(lengths) == 1:
            runner_up = RunnerUp(
                Message("by_dates_alone"), {"columns.repair_hours": "", "units.repair_hours": None}
            )
            spans = _spans(mapping)
            if spans is not None and (spans > 24 + _hours(mapping, best)).any():
                reason = Message("work_as_down_time")
                _take(mapping, "repair_hours", [best], reason=reason, is_doubtful=True, runner_up=runner_up)
                return
    if is_labour:
        reason = Message("labour_as_down_time")
        _take(mapping, "repair_hours", [best], reason=reason, is_doubtful=True, may_flatter=True)
    else:
        _take(mapping, "repair_hours", lengths)


def _guess_delay(mapping: SheetMapping, delays: Sequence[Column]) -> None:
    end = mapping.found.get("ended_at")
    if end and "repair_hours" not in mapping.found and "ended_at" not in mapping.timed:
        return  # With dates alone, the delay would become the record's whole length.
    if end and any(hours and not ended for hours, ended in zip(delays[0].cells, end.cells, strict=True)):
        return
    # They can be added as they stand if none is a total, or has a unit that only a guess would see.
    is_plain = all(unit_in_header(each) in (None, "hours") or each.remark for each in delays)
    if len(delays) > 1 and is_plain and not any(says(each, "total sum 합계 총") for each in delays):
        mapping.take("delay_hours", delays, Message("delays_added"), is_doubtful=True)
    else:
        _take(mapping, "delay_hours", sorted(delays, key=lambda each: not says(each, "total sum 합계 총")))


def _take(
    mapping: SheetMapping, name: str, columns: Sequence[Column], reason: Message | None = None, **doubt: Any
) -> None:
    """Take the first column, with its unit. The second is the runner-up."""
    best, *others = columns
    assert best.hours is not None
    others = [
        each
        for each in others
        if not np.allclose(_hours(mapping, each), _hours(mapping, best), 0.03, 0.02, True)
    ]
    if others:
        is_labour = _is_labour(others[0], columns, mapping)
        is_refuted = is_labour or (_is_down_time(best) and not _is_down_time(others[0]))
        keys = _keys(mapping, name, others[0])
        doubt = {"is_doubtful": True, "runner_up": RunnerUp(with_columns(others[0]), keys, is_refuted)}
        if is_labour:
            if _elapsed_for(others[0], [best], mapping):
                mapping.declined.append(others[0].header)
            reason, others = Message("elapsed_not_labour", header=others[0].header), others[1:]
    reason = clauses(reason or Message("holds_durations"), or_else(others))
    if units := _unit_column(mapping, best):
        mapping.take(name, [best, units], clauses(reason, Message("unit_beside")), **doubt)
        return
    mapping.take(name, [best], reason, **doubt)
    unit, basis = _unit(mapping, best)
    if not basis:
        _doubt_unit(mapping, name, best, unit)
    elif unit != "hours" or best.remark:
        mapping.add(f"units.{name}", unit, basis)


def _keys(mapping: SheetMapping, name: str, column: Column) -> dict[str, Any]:
    columns = filter(None, (column, _unit_column(mapping, column)))
    return {f"columns.{name}": headers_of(columns), f"units.{name}": _unit(mapping, column)[0]}


def _hours(mapping: SheetMapping, column: Column) -> Floats:
    assert column.hours is not None
    return column.hours * (1 if _is_spelt(column) else UNIT_SECONDS[_unit(mapping, column)[0]] / 3600)


def _unit_column(mapping: SheetMapping, length: Column) -> Column | None:
    """Return the nearest column that holds units of time, where the length does not give its own."""
    columns = mapping.survey.columns
    if _is_spelt(length) or unit_in_header(length):
        return None
    few = (each for each in mapping.unused if len(each.counts) < 30)
    counts = {each: sum(n for text, n in each.counts.items() if is_unit_word(text)) for each in few}
    units = [
        each
        for each, count in counts.items()
        if (says(each, "unit uom measure unid 단위") and count > 0.3 * each.counts.total())
        or (columns.index(each) == columns.index(length) + 1 and count > 0.6 * each.counts.total())
        if not says(each, "shift turno priority class")
    ]
    return min(units, key=lambda each: abs(columns.index(each) - columns.index(length) - 0.5), default=None)


def _unit(mapping: SheetMapping, column: Column) -> tuple[str, Message | None]:
    """Return a column's unit, and what shows it if anything does."""
    assert column.hours is not None
    spans = _spans(mapping)
    if stated := unit_in_header(column):
        return stated, Message("from_header")
    if _is_spelt(column):
        return "hours", Message("unit_in_cells")
    if spans is not None and (fitting := unit_that_fits(column, spans)):
        return fitting, Message("unit_fits")
    if spans is not None and "ended_at" in mapping.timed:
        return "minutes" if (column.hours > 2 * spans).mean() > 0.5 else "hours", None
    starts, asset = mapping.moments.get("started_at"), mapping.found.get("asset")
    if starts is not None:
        numbers, names = column.hours[column.hours > 0], [asset] if asset else []
        as_hours, as_minutes = (
            overlap_share(names, starts, starts + column.hours / each) for each in (1, 60)
        )
        is_round = len(numbers) > 2 and (numbers % 5 == 0).mean() >= 0.8 and (numbers % 24 > 0).mean() > 0.5
        is_crowded = as_hours > 0.4 and as_minutes < as_hours / 2
        if np.nanmedian(column.hours) >= 15 and (is_round or is_crowded):
            return "minutes", None
        # A machine that stands still cannot stop again.
        is_whole = "started_at" in mapping.timed and len(numbers) >= 10 and not (numbers % 1 > 0).any()
        if is_whole and asset and as_hours >= 0.2 and as_minutes <= as_hours / 10:
            return "minutes", None
    return "hours", None


def _doubt_unit(mapping: SheetMapping, name: str, column: Column, unit: str) -> None:
    """Small whole numbers beside dates alone may be days; any others are hours or minutes."""
    assert column.hours is not None
    may_be_days = not mapping.timed and not (column.hours % 1 > 0).any() and np.nanmedian(column.hours) < 15
    other = "hours" if unit == "minutes" else "days" if may_be_days else "minutes"
    reason = Message("unit_unsaid", header=column.header, unit=Message("draft_unit", wording=unit))
    if unit == "minutes":
        reason = clauses(reason, Message("unit_by_size"))
    label = Message("in_unit", unit=Message("draft_unit", wording=other))
    runner_up = RunnerUp(label, {f"units.{name}": other})
    mapping.add(f"units.{name}", unit, reason, is_doubtful=True, runner_up=runner_up)
