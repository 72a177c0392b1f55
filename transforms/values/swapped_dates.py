"""Dates whose day and month a spreadsheet has exchanged.

A month-first spreadsheet that opens day-first text makes 3 February of 02/03, and leaves 14/03 as text.
"""

import numpy as np

from fleetram.transforms.sheets import Integers, Mask

_ENOUGH = 8
"""So many dates with no day past the 12th are no chance."""
_DAY = 86_400_000_000


def swap(local: Integers) -> Integers:
    """Exchange the day and the month of each time that allows it."""
    moments = local.view("datetime64[us]")
    days, months, years = (moments.astype(f"datetime64[{unit}]") for unit in "DMY")
    day, month = (days - months).astype(np.int64), (months - years).astype(np.int64)
    swapped = (years.astype("datetime64[M]") + day).astype("datetime64[D]") + month + (moments - days)
    return np.where(day < 12, swapped.view(np.int64), local)


def look_swapped(local: Integers) -> bool:
    """Whether a column's dates, in the order of its rows, show the exchange though all are spelt alike.

    Exchanged, they lie far closer together, or come in order where they did not.
    """
    days = local // _DAY * _DAY
    swapped = swap(days)
    moved = np.unique(days[swapped != days])
    as_days = days.view("datetime64[us]").astype("datetime64[D]")
    if len(moved) < 2 or not ((as_days - as_days.astype("datetime64[M]")).astype(np.int64) >= 12).any():
        return False
    if _turns(days) >= 3 + 5 * _turns(swapped):
        return True
    # A few dates may fall together by chance, but hardly if that puts them out of order.
    return bool(4 * np.ptp(swapped) <= np.ptp(days)) and (len(moved) > 4 or _turns(swapped) <= _turns(days))


def _turns(days: Integers) -> int:
    """Count the steps against the prevailing direction."""
    steps = np.diff(days)
    return int(min((steps < 0).sum(), (steps > 0).sum()))


class SwapEvidence:
    """The sign is that no date that was typed as one has a day past 12, and every date left as text has."""

    def __init__(self) -> None:
        self.is_possible = True
        self._typed: set[int] = set()
        self._texts: set[int] = set()

    def observe(self, local: Integers, is_typed: Mask) -> None:
        days = local.view("datetime64[us]").astype("datetime64[D]")
        is_early = (days - days.astype("datetime64[M]")).astype(np.int64) < 12
        self.is_possible &= bool((is_early == is_typed).all())
        if self.is_possible:
            midnights = days.astype("datetime64[us]").view(np.int64)
            self._typed.update(np.unique(midnights[is_typed]).tolist())
            self._texts.update(np.unique(midnights[~is_typed]).tolist())

    @property
    def is_convincing(self) -> bool:
        """Whether the dates also lie closer together when they are exchanged, or are many."""
        if not (self.is_possible and self._typed and self._texts):
            return False
        typed, texts = np.array(list(self._typed)), np.array(list(self._texts))
        as_written, swapped = (int(np.ptp(np.concatenate([each, texts]))) for each in (typed, swap(typed)))
        return swapped < as_written or (len(typed) >= _ENOUGH and swapped < 1.5 * as_written)
