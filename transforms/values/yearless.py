"""Dates written without their year, such as 1/5 20:00, 05 Jan or 1월 6일."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fleetram.transforms.sheets import Integers
from fleetram.transforms.values.text import NO_TEXT, map_distinct, to_mask
from fleetram.transforms.values.time_spellings import read_day
from fleetram.transforms.values.zones import NO_TIME

# A bare 1.5 is a number, so a date with a dot needs a second dot or a time of day.
_YEARLESS = (
    r"(?i)^(?P<day>\d\d?[/-]\d\d?|\d\d?\. ?\d\d?[. ]|\d\d? ?월 ?\d\d? ?일?"
    r"|\d\d?(?:st|nd|rd|th)?[ -]?[a-z]{3,9}\.?|[a-z]{3,9}\.?[ -]?\d\d?(?:st|nd|rd|th)?)"
    r"(?: ?\([^)]{1,3}\))?(?:(?:(?<=\D)|[, ]) *(?P<clock>(?:오[전후] ?)?\d\d? ?(?:[:시]|[ap]m).*))?$"
)
_LEAP_YEAR = 2024
_SLIP_DAYS = 31
"""A date this little before the start is taken to precede it, and not to lie in the next year."""


def is_yearless(text: str) -> bool:
    return any(_respell(text, order) for order in ("mdy", "dmy"))


def with_years(cells: pa.Array, starts: Integers, order: str) -> pa.Array:
    """Give each date that lacks one the year of its local start, or the next. Other cells stay."""
    dates = map_distinct(cells, lambda text: _respell(text, order))
    is_placed = to_mask(dates.is_valid()) & (starts != NO_TIME)
    month, day = (
        pc.utf8_slice_codeunits(dates.fill_null("01-01"), at, at + 2).cast(pa.int64()).to_numpy()
        for at in (0, 3)
    )
    begun = np.where(is_placed, starts, 0).astype("datetime64[us]").astype("datetime64[D]")
    year = begun.astype("datetime64[Y]")
    in_that_year = (year.astype("datetime64[M]") + (month - 1)).astype("datetime64[D]") + (day - 1)
    years = year.astype(np.int64) + 1970 + (in_that_year < begun - _SLIP_DAYS)
    if ((day == years % 100) & to_mask(pc.equal(pc.binary_length(dates), 5)))[is_placed].all():
        return cells  # Jan-25 and Feb-25 are months of 2025.
    placed = pc.binary_join_element_wise(pa.array(years).cast(dates.type), dates, pa.scalar("-", dates.type))
    return pc.coalesce(pc.if_else(pa.array(is_placed), placed, NO_TEXT), cells)


def _respell(text: str, order: str) -> str | None:
    """Return MM-DD, with the time of day if there is one."""
    if not (found := re.match(_YEARLESS, text.strip())):
        return None
    written = found["day"].rstrip(". ")
    day = read_day(f"{_LEAP_YEAR}년 {written}" if "월" in written else f"{written} {_LEAP_YEAR}")
    if not day or order not in day.by_order:
        return None
    return f"{day.by_order[order]:%m-%d} {found['clock'] or ''}".strip()
