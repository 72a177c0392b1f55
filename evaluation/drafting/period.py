"""The period of a draft, which covers every record of its log."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
import pandas as pd

from fleetram.evaluation.drafting.guesses import Guess, SheetMapping, clauses
from fleetram.evaluation.drafting.trials import Trial
from fleetram.schemas.findings.messages import Message

_EPOCH = date(1970, 1, 1)
_LEAST_REACH_DAYS = 300


@dataclass(frozen=True)
class Days:
    first: date
    last: date
    left_out: int
    """How many dates lie outside."""

    def edges(self, timezone: str) -> tuple[pd.Timestamp, pd.Timestamp]:
        first, last = (
            pd.Timestamp(day)
            .tz_localize(timezone, ambiguous=True, nonexistent="shift_forward")
            .tz_convert("UTC")
            for day in (self.first, self.last + timedelta(1))
        )
        return first, last


def days_covered(
    trials: Sequence[Trial], records: pd.DataFrame, mapping: SheetMapping, timezone: str
) -> Days | None:
    """Span the records, rejected and running ones too, but for dates so far off as to be slips."""
    tables = [table for each in trials for table in (each.rows, each.rejects) if "started_at" in table]
    starts = [_days(table["started_at"], timezone) for table in tables]
    # A row that is rejected for its time of day still has its date.
    # So has one that gives no record, since none of its groups of columns is filled.
    is_partial = not tables or _has_unknown_starts(trials[0]) or trials[0].source.groups
    if "started_at" in mapping.moments and is_partial:
        hours = mapping.moments["started_at"]
        starts.append(hours[np.isfinite(hours)] // 24)
    if not sum(map(len, starts)):
        return None
    days = np.sort(np.concatenate(starts))
    first, last = _usual(days)
    ends = [(table["started_at"], table["ended_at"]) for table in tables if "ended_at" in table]
    ends += [] if records.empty else [(records["start"], records["end"])]
    # An outage may run long after the last start, but not into the future.
    latest = max(last, (date.today() - _EPOCH).days)
    left_out = int(((days < first) | (days > last)).sum())
    stray = pd.Timestamp(last + 2, unit="D", tz="UTC")
    for start, end in ends:
        ending = _days(end[~(start > stray)] - pd.Timedelta(1, "us"), timezone)
        last = max(last, int(ending[ending <= latest].max(initial=last)))
    return Days(_EPOCH + timedelta(first), _EPOCH + timedelta(last), left_out)


def _has_unknown_starts(trial: Trial) -> bool:
    return not trial.rejects.empty and bool(trial.rejects["started_at"].isna().any())


def _days(times: pd.Series, timezone: str) -> np.ndarray:
    local = times.dropna().dt.tz_convert(timezone).dt.tz_localize(None)
    return np.asarray(local.to_numpy().astype("datetime64[D]").astype(np.int64))


def _usual(days: np.ndarray) -> tuple[int, int]:
    """Reach out from the middle of the sorted days, up to a gap that is longer than the log itself."""
    low, high = round(0.1 * (len(days) - 1)), round(0.9 * (len(days) - 1))
    bulk = days[high] - days[low]
    # In a sparse log, a long gap is nothing odd.
    gaps = np.flatnonzero(np.diff(days) > max(bulk, _LEAST_REACH_DAYS, 20 * bulk / max(high - low, 1)))
    return int(days[gaps[gaps < low].max(initial=-1) + 1]), int(
        days[gaps[gaps >= high].min(initial=len(days) - 1)]
    )


def period_guesses(days: Days | None, mapping: SheetMapping | None = None) -> list[Guess]:
    if not days or not mapping:
        year, reason = date.today().year, Message("period_placeholder")
        return [
            Guess("id", "test-1"),
            Guess("start", date(year, 1, 1), reason, True),
            Guess("end", date(year, 12, 31)),
        ]
    origin = next((guess for guess in mapping.guesses if guess.key == "time_origin"), None)
    first = days.first
    # A log that counts from a date just before its first record has been kept since that date.
    if origin and 0 < first.toordinal() - origin.value.toordinal() <= 31:
        first = date.fromordinal(origin.value.toordinal())
    reason = Message("period_of_log", last=days.last)
    if days.left_out:
        reason = clauses(reason, Message("period_leaves_out", count=days.left_out))
    return [
        Guess("id", "placeholder-dates" if origin and origin.is_doubtful else "whole-log"),
        Guess("start", first, reason, is_doubtful=True),
        Guess("end", days.last),
    ]
