"""Between the local clock and UTC, in microseconds since 1970."""

from dataclasses import dataclass
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from fleetram.transforms.sheets import Integers, Mask
from fleetram.transforms.values.time_spellings import DAY

NO_TIME = np.iinfo(np.int64).min
"""NumPy's "not a time"."""


@dataclass(frozen=True)
class Instants:
    values: Integers
    is_doubtful: Mask
    """Where a clock change skips or repeats the local time."""


def to_utc(local: Integers, timezone: str, is_end: Mask | bool = False) -> Instants:
    """Of a repeated time, a start is the first and an end the second, so doubt never shortens an outage.

    A skipped time is read on the clock as it ran before the change.
    """
    if timezone == "UTC":
        return Instants(local, np.zeros(len(local), bool))
    zone = ZoneInfo(timezone)
    values = _index(local).tz_localize(zone, ambiguous="NaT", nonexistent="NaT").asi8.copy()
    is_doubtful = (values == NO_TIME) & (local != NO_TIME)
    if is_doubtful.any():
        doubtful = local[is_doubtful]
        before, after = (doubtful - _offsets(doubtful + shift, timezone) for shift in (-DAY, DAY))
        is_late = np.broadcast_to(is_end, local.shape)[is_doubtful]
        values[is_doubtful] = np.where(is_late, np.maximum(before, after), before)
    return Instants(values, is_doubtful)


def to_local(utc: Integers, timezone: str) -> Integers:
    return np.asarray(_index(utc).tz_localize("UTC").tz_convert(ZoneInfo(timezone)).tz_localize(None).asi8)


def start_of(local: Integers, is_month: Mask, later: int = 0) -> Integers:
    """Return the midnight that begins each time's day or month, or that of the next if `later` is 1."""
    moments = local.view("datetime64[us]")
    starts = (moments.astype("datetime64[D]") + later).astype("datetime64[us]")
    starts[is_month] = moments[is_month].astype("datetime64[M]") + later
    return np.asarray(starts.view(np.int64))


def _offsets(utc: Integers, timezone: str) -> Integers:
    return np.asarray(to_local(utc, timezone) - utc)


def _index(microseconds: Integers) -> pd.DatetimeIndex:
    return pd.DatetimeIndex(microseconds.view("datetime64[us]"))
