"""Whether the cells of a column that no field claims are times after the start, hours, or statuses.

A header can clear a column, as "Cost" or "Estimated return" does, but no header is needed to doubt one.
"""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from fleetram.schemas.source import Source
from fleetram.schemas.statuses import CLOSED_STATUS, OPEN_STATUS
from fleetram.transforms.layout.headers import Heading
from fleetram.transforms.records.parsing import Records
from fleetram.transforms.records.unread_headers import (
    DELAY,
    END,
    HOURS,
    NAMES,
    NOT_HOURS,
    OTHER_STATUS,
    OUT,
    PLACE,
    RUNNING,
    STATUS,
    WHOLE,
    header_words,
    is_estimate,
    is_onset,
    is_paperwork,
)
from fleetram.transforms.sheets import Floats, Mask, Sheet
from fleetram.transforms.values.number_spellings import UNIT_WORDS, unit_in
from fleetram.transforms.values.numbers import NumberReader
from fleetram.transforms.values.text import map_distinct, to_mask, without_placeholders
from fleetram.transforms.values.time_spellings import DAY, SECOND, as_clock_text, read_clock
from fleetram.transforms.values.times import TimeReader
from fleetram.transforms.values.yearless import is_yearless, with_years
from fleetram.transforms.values.zones import NO_TIME, to_local, to_utc

HOUR = 3600 * SECOND
_MOST = 0.7
_GLANCE = 200
# A typical outage is far shorter than these. A typical meter reading, order number or warranty is not.
_LONGEST_USUAL_HOURS, _LONGEST_USUAL_LAG_HOURS = 2_000, 366 * 24
_LARGEST_COUNT, _LARGEST_GRADE, _SMALLEST_CREW = 9, 5, 3
# Any date without a year follows the start within a year, and 1/2 or 5-Apr need not be a day at all.
_LONGEST_YEARLESS_LAG_HOURS, _LONGEST_UNNAMED_YEARLESS_LAG_HOURS = 183 * 24, 31 * 24


@dataclass(frozen=True)
class CellJudge:
    """Reads one block's columns on trial, so that they give no evidence on how the log's own are written."""

    records: Records
    sheet: Sheet
    source: Source
    timezone: str

    def ends(self, heading: Heading, cells: pa.Array) -> Floats | None:
        """If the column could end its records, return the hours from each start to it."""
        words = header_words(heading)
        if is_estimate(words) or is_paperwork(words):
            return None
        lags = self._lags_of_yearless(cells, is_named=bool(END.search(words)))
        if lags is None:
            lags = self._lags_of_dates(cells)
        if lags is None:
            lags = (
                None if DELAY.search(words) else self._lags_of_clocks(cells, is_named=bool(END.search(words)))
            )
        if lags is None or not (known := lags[~np.isnan(lags)]).size or (known >= 0).mean() < _MOST:
            return None
        is_one_stamp = len(known) > 3 and len(cells.drop_null().unique()) == 1 and np.ptp(known) > 31 * 24
        is_odd = is_one_stamp or np.median(known) > _LONGEST_USUAL_LAG_HOURS
        return None if is_odd and not END.search(words) else lags

    def leads(self, heading: Heading, cells: pa.Array) -> Floats | None:
        """If the column could start its records earlier, return the hours from it to each start.

        Many dates precede a fault, such as those of installation, so here the header must say it.
        """
        if not is_onset(header_words(heading)):
            return None
        if (read := self._read_dates(without_placeholders(cells))) is None:
            return None
        lags, is_whole_day = read
        leads = np.where(is_whole_day, np.where(lags <= 0, 24 - lags, 0), -lags)
        known = leads[~np.isnan(leads)]
        is_start = known.size and (known >= 0).mean() >= _MOST and np.median(known) <= _LONGEST_USUAL_HOURS
        return leads if is_start and (known > 0).any() else None

    def _lags_of_yearless(self, cells: pa.Array, *, is_named: bool) -> Floats | None:
        """Of the two orders of day and month, take the one that puts more dates soon after their starts."""
        some = [text for text in _glance(cells).to_pylist() if is_yearless(text)]
        if not some:
            return None
        is_plain = is_named or any(re.search("[ :월]", text) for text in some)
        longest = _LONGEST_YEARLESS_LAG_HOURS if is_plain else _LONGEST_UNNAMED_YEARLESS_LAG_HOURS
        starts = to_local(self.records.instants["started_at"], self.timezone)
        orders = ("dmy", "mdy") if self.source.date_order == "dmy" else ("mdy", "dmy")
        trials = (self._lags_of_dates(with_years(cells, starts, order)) for order in orders)
        return max(
            (lags for lags in trials if lags is not None and np.nanmedian(lags) <= longest),
            key=lambda lags: (((lags >= 0) & (lags <= longest)).sum(), -np.nanmedian(lags)),
            default=None,
        )

    def _lags_of_dates(self, cells: pa.Array) -> Floats | None:
        if (read := self._read_dates(cells)) is None:
            return None
        lags, is_whole_day = read
        # A column that only repeats the start's date would seem to last until midnight.
        is_same_day = is_whole_day & (lags <= 25)
        return None if is_same_day.sum() == np.isfinite(lags).sum() else lags

    def _read_dates(self, cells: pa.Array) -> tuple[Floats, Mask] | None:
        """Return the hours from each start to its cell, and mark the dates alone, which last their day."""
        some = _glance(cells)
        some = some.filter(pc.match_substring_regex(some, r"\d"))  # Words such as "pending" say nothing.
        reader = TimeReader(self.source, self.timezone, self.sheet.date_system)
        glanced = reader.read(some)
        if not len(some) or (glanced.is_known & ~glanced.is_month).mean() < _MOST:
            return None
        reader.read(self.records.cells["started_at"])  # For the order of day and month.
        times, starts = reader.read(cells), self.records.instants["started_at"]
        is_whole_day = times.is_known & ~times.has_clock & ~times.has_clock.any()
        local = np.where(times.has_offset, NO_TIME, times.values + DAY * is_whole_day)
        ends = np.where(times.has_offset, times.values, to_utc(local, self.timezone).values)
        is_known = times.is_known & ~times.is_month & (starts != NO_TIME)
        lags = np.where(
            is_known, (np.where(is_known, ends, 0) - np.where(is_known, starts, 0)) / HOUR, np.nan
        )
        return lags, is_whole_day & is_known

    def _lags_of_clocks(self, cells: pa.Array, *, is_named: bool) -> Floats | None:
        def since_midnight(text: str) -> float | None:
            clock = read_clock(as_clock_text(text) if is_named and re.fullmatch(r"\d{4}", text) else text)
            return clock.microseconds / HOUR if clock else None

        some, starts = _glance(cells), self.records.times["started_at"]
        if (
            not starts.has_clock.any()
            or np.mean([since_midnight(each) is not None for each in some.to_pylist()]) < _MOST
        ):
            return None
        clocks = map_distinct(cells, since_midnight, pa.float64()).to_numpy(zero_copy_only=False)
        local = to_local(self.records.instants["started_at"], self.timezone)
        lags = np.where(starts.is_known, clocks - local % DAY / HOUR, np.nan)
        if ends := self.records.times.get("ended_at"):  # The time of day of an end that is a date alone.
            is_dated = ends.is_known & starts.is_known
            return np.where(is_dated, (ends.values - local) * is_dated / HOUR + clocks, lags % 24)
        is_end = is_named or (lags >= 0).sum() >= _MOST * np.isfinite(lags).sum()
        return np.asarray(lags % 24) if is_end else None

    def hours(self, heading: Heading, cells: pa.Array, *, is_running_wanted: bool) -> Floats | None:
        """If the column could hold durations, return them as hours."""
        words, some = header_words(heading), _glance(cells)
        if is_estimate(words) or NOT_HOURS.search(words):
            return None
        if RUNNING.search(words) and not is_running_wanted and not (DELAY.search(words) or OUT.search(words)):
            return None
        unit = unit_in(heading.remark) or next(
            (
                UNIT_WORDS[word]
                for word in reversed(re.findall(r"\w{2,}|[분일]", words))
                if word in UNIT_WORDS
            ),
            "days" if "일수" in words else "hours",
        )
        reader = NumberReader(self.source.decimal, self.sheet.separator)
        has_digit = to_mask(pc.match_substring_regex(some, r"\d"))
        is_read = np.isfinite(reader.read(some, heading.label, unit).values)
        if not is_read.any() or is_read.sum() < max(_MOST * has_digit.sum(), len(some) / 4):
            return None
        hours = reader.read(cells, heading.label, unit).values
        is_spelt = to_mask(pc.match_substring_regex(some, r"\pL")) & is_read
        is_clock = (
            to_mask(pc.match_substring(some, ":")).any()
            and not self.records.times["started_at"].has_clock.any()
        )
        if (
            is_clock
            and re.search(r"time|시각|발생|시작", words)
            and not (DELAY.search(words) or WHOLE.search(words) or RUNNING.search(words))
        ):
            return None  # The time of day of a start that is read as a date alone.
        if HOURS.search(words) or (is_running_wanted and RUNNING.search(words) and not NAMES.search(words)):
            return hours if (hours < 0).sum() <= (1 - _MOST) * np.isfinite(hours).sum() else None
        if NAMES.search(words) or PLACE.search(words):
            return None
        return (
            hours
            if 2 * is_spelt.sum() > is_read.sum() or self._behave_like_hours(hours, some, is_running_wanted)
            else None
        )

    def _behave_like_hours(self, hours: Floats, some: pa.Array, may_be_small: bool) -> bool:
        values = hours[~np.isnan(hours)]
        if values.min() < 0 or np.median(values) > _LONGEST_USUAL_HOURS:
            return False
        if to_mask(pc.match_substring_regex(some, r"^0\d+$")).any():
            return False
        if (values == values.round()).all():
            steps = np.diff(np.sort(values))
            is_numbering = len(values) > 2 and (steps > 0).all() and np.median(steps) == 1
            is_years = values.min() > 1900 and values.max() < 2100
            # A crew or a priority is small on some records at least.
            is_count = values.max() <= (_LARGEST_COUNT if values.min() <= _SMALLEST_CREW else _LARGEST_GRADE)
            if (is_count and not may_be_small) or is_numbering or is_years:
                return False
            if self._describes("equipment", hours):
                return False
        return not self._describes("asset", hours)

    def _describes(self, field: str, hours: Floats) -> bool:
        """A length or a position differs between assets or equipment, and seldom within one."""
        if field not in self.records.columns:
            return False
        owners = self.records.columns[field].dictionary_encode().indices.fill_null(-1).to_numpy()
        spread = pd.Series(hours).groupby(owners).agg(["count", "min", "max"])
        spread = spread[spread["count"] > 2]
        return bool(spread["min"].nunique() > 2 and (spread["min"] == spread["max"]).mean() > _MOST)


def said_open(heading: Heading, cells: pa.Array) -> Mask | None:
    """If the column could be the records' status, mark those that it calls open."""
    words = header_words(heading)
    if cells.null_count == len(cells) or OTHER_STATUS.search(words):
        return None
    if not STATUS.search(words) and _says(_glance(cells), f"{OPEN_STATUS}|{CLOSED_STATUS}").mean() < _MOST:
        return None
    is_open = _says(cells, OPEN_STATUS)
    return is_open if is_open.any() else None


def _says(cells: pa.Array, pattern: str) -> Mask:
    coded = cells.dictionary_encode()
    letters = pc.replace_substring_regex(pc.utf8_lower(coded.dictionary), r"\PL", "")
    return to_mask(pc.match_substring_regex(letters, f"^({pattern})$").take(coded.indices))


def _glance(cells: pa.Array) -> pa.Array:
    filled = cells.drop_null()
    return filled.take(np.arange(0, len(filled), len(filled) // _GLANCE + 1))
