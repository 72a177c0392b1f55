"""Guesses which columns of an unknown log give the start and the end of a record."""

from collections.abc import Sequence
from datetime import UTC, date, datetime

import numpy as np

from fleetram.evaluation.drafting.guesses import RunnerUp, SheetMapping, clauses, instead, or_else
from fleetram.evaluation.drafting.guessing import vocabulary as words
from fleetram.evaluation.drafting.guessing.agreement import unit_that_fits
from fleetram.evaluation.drafting.guessing.timings import Timing, find_timings, span_hours, stem
from fleetram.evaluation.drafting.guessing.vocabulary import ranked, says, unit_in_header
from fleetram.schemas.findings.messages import Message
from fleetram.transforms.survey import Column
from fleetram.transforms.values.yearless import is_yearless

_PLACEHOLDER_ORIGIN = date(2000, 1, 1)


def guess_times(mapping: SheetMapping, time_origin: date | None) -> None:
    timings = find_timings(mapping.unused)
    starts = _starts(mapping, timings)
    if not starts:
        _guess_counted(mapping, time_origin)
        return
    start, proof = _start_that_agrees(mapping, starts, timings)
    ends = _ends(mapping, start, timings)
    if proof:
        ends.sort(key=lambda end: unit_that_fits(proof, span_hours(start, end)) is None)
    _take_start(mapping, start, [each for each in starts if each not in (start, *ends[:1])], proof)
    if ends:
        _take_end(mapping, start, ends, proof)


def _starts(mapping: SheetMapping, timings: Sequence[Timing]) -> list[Timing]:
    """Return the candidates, the likeliest first."""
    if known := [each for each in timings if each.days[0] is mapping.found.get("started_at")]:
        return sorted(known, key=lambda each: each.is_end)[:1]
    usable = [each for each in timings if each.filled_share > 0.5] or list(timings)
    actual = [each for each in usable if not each.says(words.NOT_ACTUAL)] or usable
    # "Last failure" is an earlier record's, unless nothing else can be the start.
    if all(each.is_end or each.says(words.WORK_TIME) for each in actual):
        actual = list(dict.fromkeys([*actual, *(each for each in usable if _is_last_fault(each))]))
    starts = [each for each in actual if not each.is_end] or actual
    fullest = max((each.filled_share for each in starts), default=0)
    starts = sorted(
        starts,
        key=lambda each: (
            each.filled_share < 0.8 * fullest,
            not (each.says(words.DOWN) and each.says(words.START)),
            not each.has_clocks and any(_is_day_of(each, other) for other in starts),
            each.rank(words.STARTED_AT),
            not each.says("actual real"),
            float(np.nanmean(each.hours)),
        ),
    )
    # An asset goes out of service and back in, but into a workshop and back out.
    if starts and starts[0].says("out$"):
        entries = [each for each in starts[1:] if each.says("in$") and _comes_first(each, starts[0])]
        if entries:
            return list(dict.fromkeys([entries[0], *starts]))
    # An asset is down from the report of its fault, which comes before the start of the work.
    if starts and not starts[0].says(words.DOWN):
        reports = [each for each in starts[1:] if _is_report_before(each, starts[0])]
        # Times of day follow each other either way round, so "Start, Stop" is read in that order.
        later = [each for each in timings[timings.index(starts[0]) :] if each.days == starts[0].days]
        reports = [each for each in reports if not (each in later and _is_restart(starts[0], each))]
        reports.sort(key=lambda each: not each.says(words.DOWN))
        return list(dict.fromkeys([*reports[:1], *starts]))
    return starts


def _is_last_fault(timing: Timing) -> bool:
    return timing.says("last$ ultim") and timing.says(words.DOWN)


def _comes_first(one: Timing, other: Timing) -> bool:
    """Two times of day on one date follow each other either way round, so the shorter way is taken."""
    if one.days != other.days:
        return _is_later(other, one)
    return bool((span_hours(one, other) < span_hours(other, one)).mean() > 0.5)


def _is_day_of(day: Timing, other: Timing) -> bool:
    return other.has_clocks and bool((other.hours // 24 == day.hours // 24).mean() > 0.8)


def _is_report_before(report: Timing, start: Timing) -> bool:
    if report.filled_share < 0.9 * start.filled_share or (
        not report.has_clocks and _is_day_of(report, start)
    ):
        return False
    leads = span_hours(report, start)
    is_named = report.says(f"{words.REPORT} {words.DOWN}")
    if report.days == start.days and report.clock and start.clock:
        return is_named and _comes_first(report, start)
    return is_named and bool((leads > 0).sum() > (leads < 0).sum() * 4)


def _start_that_agrees(
    mapping: SheetMapping, starts: Sequence[Timing], timings: Sequence[Timing]
) -> tuple[Timing, Column | None]:
    """Prefer the start from which some end lies as far as the log's own down time says."""
    numbers = [each for each in mapping.free if each.hours is not None]
    for length in ranked(numbers, words.DOWN_TIME, unless=f"{words.NOT_A_LENGTH} {words.WORK_TIME}"):
        for start in starts:
            if any(unit_that_fits(length, span_hours(start, end)) for end in _ends(mapping, start, timings)):
                return start, length
    return starts[0], None


def _ends(mapping: SheetMapping, start: Timing, timings: Sequence[Timing]) -> list[Timing]:
    if known := [each for each in timings if each.days[0] is mapping.found.get("ended_at")]:
        return known[:1]
    ends = [
        each
        for each in timings
        if each is not start
        and each.says(words.NOT_ACTUAL) <= start.says(words.NOT_ACTUAL)
        and (each.is_end or _is_restart(each, start) or not each.says(f"{words.START} {words.REPORT} creat"))
        and _is_later(each, start)
    ]
    fullest = max((each.filled_share for each in ends), default=0)
    return sorted(
        ends,
        key=lambda each: (
            not each.is_end,
            each.filled_share < 0.5 * fullest,
            -len(stem(each.name) & stem(start.name)),
            each.says("basic") or not each.has_clocks,
            each.rank(words.ENDED_AT),
        ),
    )


def _is_restart(end: Timing, start: Timing) -> bool:
    """After a machine's stop, a bare "Start" is when it ran again. "Repair start" is not."""
    is_stop = start.says("stop trip off$ shutdown 정지") and not start.says(words.START)
    return is_stop and stem(end.columns[-1]) in ({"start"}, {"started"}, {"start", "up"}, {"startup"})


def _is_later(end: Timing, start: Timing) -> bool:
    spans = span_hours(start, end) + (0 if end.has_clocks else 23.99)
    if not end.is_end and (end.days == start.days) > bool(start.clock):
        return False
    if not end.is_end and not (span_hours(start, end) > 0).any():
        return False
    return bool((spans >= 0).sum() >= (0.5 if end.is_end else 0.9) * max(np.isfinite(spans).sum(), 1))


def _take_start(mapping: SheetMapping, start: Timing, others: Sequence[Timing], proof: Column | None) -> None:
    mapping.moments["started_at"] = start.hours
    mapping.is_from_order = start.says(words.ORDERED) and not start.says(f"{words.DOWN} {words.START}")
    mapping.timed |= {"started_at"} if start.has_clocks else set()
    if start.columns == (mapping.found.get("started_at"),):
        return
    others = [each for each in others if each.has_clocks or not _is_day_of(each, start)]
    reason = Message("holds_date_parts" if len(start.days) > 1 else "holds_dates")
    reason = Message("and_a_clock", reason=reason) if start.clock else reason
    if is_odd := start.is_end or start.says(words.NOT_ACTUAL):
        reason = clauses(reason, Message("not_named_start"))
    is_sure = bool(proof) or start.says(words.DOWN)
    mapping.take(
        "started_at",
        start.columns,
        clauses(reason, or_else(each.name for each in others)),
        is_doubtful=bool(others) or is_odd,
        runner_up=instead("started_at", others[0].columns, is_refuted=is_sure) if others else None,
    )
    if len(start.days) > 1 and all(len(text) == 2 for text in start.days[0].counts):
        mapping.add("date_order", "ymd", Message("order_of_columns"))


def _take_end(mapping: SheetMapping, start: Timing, ends: Sequence[Timing], proof: Column | None) -> None:
    end, others = ends[0], [each for each in ends[1:] if each.is_end or not ends[0].is_end]
    mapping.moments["ended_at"] = start.hours + span_hours(start, end)
    mapping.timed |= {"ended_at"} if end.has_clocks else set()
    if end.columns == (mapping.found.get("ended_at"),):
        return
    if proof:
        reason = Message("end_proved", header=proof.header)
    elif end.days == start.days:
        reason = Message("end_on_same_date")
    else:
        reason = Message("end_follows" if end.is_end else "end_follows_unnamed")
    if is_half_day := _may_lack_pm(start, end):
        reason = clauses(reason, Message("clock_of_twelve"))
    is_sure = bool(proof) or end.says(f"{words.DOWN} restor 복구")
    mapping.take(
        "ended_at",
        end.columns,
        clauses(reason, or_else(each.name for each in others)),
        is_doubtful=bool(others) or is_half_day or not (end.is_end or proof),
        runner_up=instead("ended_at", others[0].columns, is_refuted=is_sure) if others else None,
    )
    # `take` has freed the start's date from its own field, if that was known by its header.
    if "started_at" not in mapping.found:
        mapping.take("started_at", start.columns, Message("holds_dates"))


def _may_lack_pm(start: Timing, end: Timing) -> bool:
    """Whether a record seems to pass midnight, in a log whose times all lie from 1:00 to 12:59."""
    if start.days != end.days or not (start.clock and end.clock) or not (end.hours < start.hours).any():
        return False
    clocks = np.concatenate([each.clocks for each in (start.clock, end.clock) if each.clocks is not None])
    return bool(np.nanmin(clocks) >= 1 and np.nanmax(clocks) < 13)


def guess_calendar(mapping: SheetMapping) -> None:
    """State how the dates are written, where the log depends on it and the user has not said."""
    dates = mapping.survey.dates
    dated = [each for each in mapping.found.values() if each.depends_on_order]
    if dates.swapped:
        is_plain = dates.swapped is True
        reason = Message("dates_were_swapped" if is_plain else "dates_look_swapped")
        runner_up = RunnerUp(Message("as_they_stand"), {"swapped_dates": False}, is_refuted=is_plain)
        mapping.add("swapped_dates", dates.swapped, reason, is_doubtful=True, runner_up=runner_up)
    if dated and not dates.is_stated:
        _guess_order(mapping, dated[0])
    end, times = mapping.found.get("ended_at"), mapping.moments
    if end and end.has_only_midnights and "ended_at" in times.keys() - mapping.timed:
        _guess_midnights(mapping)


def _guess_midnights(mapping: SheetMapping) -> None:
    """Ends that are all at 00:00 are true midnights, unless that leaves no time or belies the down time."""
    spans, length = (
        mapping.moments["ended_at"] - mapping.moments["started_at"],
        mapping.found.get("repair_hours"),
    )
    is_total = length is not None and says(length, words.DOWN_TIME) and not says(length, words.WORK_TIME)
    if (spans <= 0).any() or (length and is_total and not unit_that_fits(length, spans)):
        reason = Message("ends_at_midnight")
        runner_up = RunnerUp(Message("with_midnights"), {"dates_only": None})
        mapping.add("dates_only", True, reason, is_doubtful=True, runner_up=runner_up)


def _guess_order(mapping: SheetMapping, column: Column) -> None:
    dates = mapping.survey.dates
    best, *others = dates.orders
    if "ymd" in dates.orders and others and not column.header.isascii() and says(column, "일 날짜 시"):
        mapping.add("date_order", "ymd", Message("order_in_korea"), is_doubtful=True)
    elif dates.misfits:
        mapping.add("date_order", best, Message("order_of_most", text=dates.misfits[0]), is_doubtful=True)
    elif not others:
        mapping.add("date_order", best, Message("only_order"))
    elif dates.is_closest or dates.is_by_custom:
        reason = Message("order_closest" if dates.is_closest else "order_by_custom")
        runner_up = RunnerUp(
            Message("with_value", value=others[0]), {"date_order": others[0]}, is_refuted=others[0] == "ymd"
        )
        mapping.add("date_order", best, reason, is_doubtful=True, runner_up=runner_up)


def _guess_counted(mapping: SheetMapping, time_origin: date | None) -> None:
    """Times that are numbers, counted from some origin."""
    counted = [
        each
        for each in mapping.unused
        if each.hours is not None
        and not each.is_clock
        and (says(each, words.TIME) or _is_unix_time(each))
        and (
            _is_unix_time(each)
            or says(each, f"{words.START} end$")
            or not says(each, "repair down delay duration wait")
        )
    ]
    ends = ranked(counted, words.ENDED_AT)
    starts = ranked((each for each in counted if each not in ends), words.STARTED_AT)
    if not starts:
        if "started_at" not in mapping.found:
            mapping.missing.append(_why_no_dates(mapping))
        return
    mapping.take("started_at", starts[:1], Message("counted_start"))
    _guess_origin(mapping, starts[0], time_origin)
    mapping.timed |= {"started_at", "ended_at"}
    if ends:
        mapping.take("ended_at", ends[:1], Message("counted_end"))


def _why_no_dates(mapping: SheetMapping) -> Message:
    for column in ranked(mapping.unused, words.TIME):
        if all(is_yearless(text) for text, _ in column.counts.most_common(20)):
            return Message("dates_lack_year", header=column.header, text=next(iter(column.counts)))
    return Message("no_dates")


def _is_unix_time(column: Column) -> bool:
    """Seconds or milliseconds of the years 2001 to 2036, under a header such as down_at."""
    if column.hours is None or not says(column, "at$ ts$ since"):
        return False
    return any(1e9 < np.nanmedian(column.hours) / size < 2.1e9 for size in (1, 1000))


def _guess_origin(mapping: SheetMapping, column: Column, stated: date | None) -> None:
    largest = 0.0 if column.hours is None else float(np.nanmax(column.hours))
    if not stated and (
        unit := "seconds" if 3e8 < largest < 5e9 else "milliseconds" if 3e11 < largest < 5e12 else None
    ):
        mapping.add("time_origin", datetime(1970, 1, 1, tzinfo=UTC), Message("unix_times"))
        mapping.add("time_unit", unit, Message("by_size"))
        return
    if stated:
        mapping.add("time_origin", stated, Message("as_given"))
    else:
        mapping.add("time_origin", _PLACEHOLDER_ORIGIN, Message("origin_placeholder"), is_doubtful=True)
    unit = unit_in_header(column)
    by_size = "days" if largest < 5e3 else "hours" if largest < 2e5 else "seconds"
    mapping.add(
        "time_unit",
        unit or by_size,
        Message("from_header") if unit else Message("by_size"),
        is_doubtful=not unit,
    )
