"""Columns of times. ISO text is converted in bulk; of the rest, each distinct date and clock once."""

import re
from dataclasses import dataclass
from datetime import UTC, date, datetime

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fleetram.schemas.findings.messages import Message
from fleetram.schemas.limits import FIRST_YEAR, LAST_YEAR
from fleetram.schemas.source import Source
from fleetram.transforms.notes import Notes
from fleetram.transforms.sheets import Integers, Mask
from fleetram.transforms.values.date_order import DateOrder
from fleetram.transforms.values.number_spellings import UNIT_SECONDS
from fleetram.transforms.values.respelling import respell_time
from fleetram.transforms.values.swapped_dates import SwapEvidence, swap
from fleetram.transforms.values.text import is_filled, is_placeholder, map_distinct, to_mask
from fleetram.transforms.values.time_spellings import DAY, SECOND, read_clock, read_day
from fleetram.transforms.values.zones import NO_TIME, to_local, to_utc

_ISO = r"^\d{4}-\d\d-\d\d[ T]([01]\d|2[0-3]):\d\d(:\d\d(\.\d{1,6})?)?"
# "09:00-11:00" may be a range, so it takes the careful route.
_ISO_WITH_OFFSET = r"^\d{4}-\d\d-\d\d(T\d\d:\d\d|[ T]\d\d:\d\d:\d\d(\.\d{1,6})?)(Z|[+-]\d\d(:?\d\d)?)$"
_ISO_FORMS = ((_ISO + r"$|^\d{4}-\d\d-\d\d$", None), (_ISO_WITH_OFFSET, "UTC"))
# After a T it is an offset for certain, which added seconds go on saying.
_ISO_MINUTES_WEST = r"(\dT\d\d)(:?)(\d\d)-"
_COMPACT = r"^((?:19|20)\d{6})[ T_-]?(\d\d)(\d\d)(\d\d)?(Z|[+-]\d{4})?$"
_FOUR_DIGIT_CLOCK = r"^(\d{1,4}[./-] ?\d\d?[./-] ?\d{1,4}\.?) ([012]\d)([0-5]\d)$"
_DAY_AND_CLOCK = (
    r"(?i)^(?P<day>.*?)(?:[\s\pZ_]+|(?-i:T)|(?P<tail>[일.)]))"
    r"(?P<clock>(?:오전|오후|[ap]m)?[\s\pZ]*\pN{1,2}[\s\pZ]*(?:[:：시]|h\d|[ap]\.?m).*)$"
)
_PLAIN_ORDER = r"^\d{4}|^(\d\d?\W?)?\pL{3}"
"""How a spreadsheet may write a cell that it took for a date: year first, or with the month's name."""
_SERIAL_ZERO = {1900: -25569 * DAY, 1904: -24107 * DAY}
# From 1927 to 2119. A smaller number is more likely a year, or a count from some other origin.
_SERIALS = (10_000, 80_000)
_EARLIEST, _LATEST = (
    int(np.datetime64(str(year), "us").astype(np.int64)) for year in (FIRST_YEAR, LAST_YEAR + 1)
)


@dataclass(frozen=True)
class Times:
    """A column of times as they were written, in microseconds since 1970."""

    values: Integers
    """UTC where `has_offset`, else on the local clock. `NO_TIME` where empty or unreadable."""
    has_offset: Mask
    has_clock: Mask
    is_month: Mask
    is_unreadable: Mask

    @property
    def is_known(self) -> Mask:
        return np.asarray(self.values != NO_TIME)


def are_dates_alone(with_clock: int, without: int) -> bool:
    """Whether a column with so many of each is one of dates, whatever a few of its cells say."""
    return 3 * with_clock <= without


class TimeReader:
    """Reads a file's times, gathering the evidence for the order of its dates."""

    def __init__(self, source: Source, timezone: str, date_system: int | None) -> None:
        self.order = DateOrder(source.date_order)
        self.swaps = SwapEvidence()
        self._source = source
        self._timezone = timezone
        self._date_system = source.date_system or date_system
        self._serial_example: Message | None = None
        self._orders_used: set[str | None] = set()

    @property
    def has_changed_its_mind(self) -> bool:
        """Whether some date was read in an order that no longer holds."""
        return bool(self._orders_used - {None, self.order.decision})

    def read(self, cells: pa.Array, *, is_end: bool = False) -> Times:
        size = len(cells)
        flags = (np.zeros(size, bool) for _ in range(4))
        times = Times(np.full(size, NO_TIME), *flags)
        left = np.flatnonzero(is_filled(cells))
        steps = (self._read_all_iso, self._read_two_words, self._read_some_iso, self._read_counts)
        for step in (*steps, self._read_spelt):
            if len(left):
                left = left[~step(cells if len(left) == size else cells.take(left), left, times)]
        if len(left) and self._source.is_corrected("more_spellings"):
            respelt = map_distinct(cells.take(left), lambda text: respell_time(text, is_end=is_end))
            left = left[~self._read_spelt(respelt, left, times)]
        self._mend(cells, times)
        is_outside = times.is_known & ((times.values < _EARLIEST) | (times.values >= _LATEST))
        times.values[is_outside] = NO_TIME
        left = np.concatenate([left, np.flatnonzero(is_outside)])
        times.is_unreadable[left] = ~_is_blank(cells.take(left))
        return times

    def _mend(self, cells: pa.Array, times: Times) -> None:
        """Undo what the source says that a spreadsheet or an export has done, or look for signs of it."""
        is_swapped = self._source.swapped_dates
        if is_swapped == "all":
            is_day = times.is_known & ~times.is_month & ~times.has_offset
            times.values[is_day] = swap(times.values[is_day])
        elif is_swapped or (is_swapped is None and self.swaps.is_possible):
            at = np.flatnonzero(times.is_known & ~times.has_offset & ~times.is_month)
            is_typed = to_mask(pc.match_substring_regex(cells.take(at), _PLAIN_ORDER))
            if is_swapped:
                times.values[at[is_typed]] = swap(times.values[at[is_typed]])
            else:
                self.swaps.observe(times.values[at], is_typed)
        if self._source.dates_only:
            times.has_clock[times.values % DAY == 0] = False

    def conclude(self, notes: Notes) -> None:
        self.order.conclude(notes)
        if self.swaps.is_convincing:
            notes.add(Message("swapped_dates"))
        if self._serial_example and not self._date_system:
            notes.add(self._serial_example)

    # Each step fills `times` at the positions `at` of the cells it can read, and marks those cells.

    def _read_all_iso(self, cells: pa.Array, at: Integers, times: Times) -> Mask:
        first = cells[0].as_py()
        is_read = any(
            re.match(form, first) and _cast_iso(cells, zone, at, times) for form, zone in _ISO_FORMS
        )
        return np.full(len(cells), is_read)

    def _read_some_iso(self, cells: pa.Array, at: Integers, times: Times) -> Mask:
        is_read = np.zeros(len(cells), bool)
        for form, zone in _ISO_FORMS:
            is_iso = to_mask(pc.match_substring_regex(cells, form))
            if is_iso.any() and _cast_iso(cells.filter(pa.array(is_iso)), zone, at[is_iso], times):
                is_read |= is_iso
        return is_read

    def _read_counts(self, cells: pa.Array, at: Integers, times: Times) -> Mask:
        """Numbers from the source's origin, or else a spreadsheet's serial days."""
        origin, unit = self._source.time_origin, self._source.time_unit
        pattern = r"^-?\d{1,15}([.,]\d+)?([eE][+-]?\d{1,2})?$" if origin else r"^\d{5}([.,]\d+)?$"
        is_read = to_mask(pc.match_substring_regex(cells, pattern))
        counts = pc.replace_substring(cells.filter(pa.array(is_read)), ",", ".").cast(pa.float64()).to_numpy()
        if origin and unit:
            zero, has_offset = self._origin(origin, unit)
            elapsed = np.clip(np.rint(counts * UNIT_SECONDS[unit] * SECOND), -4e18, 4e18).astype(np.int64)
        else:
            is_serial = (counts >= _SERIALS[0]) & (counts < _SERIALS[1])
            is_read[is_read] = is_serial
            zero, has_offset = _SERIAL_ZERO[self._date_system or 1900], False
            elapsed = np.rint(counts[is_serial] * 86400).astype(np.int64) * SECOND
            if len(elapsed):
                self._note_serial(float(counts[is_serial][0]))
        times.values[at[is_read]] = zero + elapsed
        times.has_offset[at[is_read]] = has_offset
        times.has_clock[at[is_read]] = has_offset | ((zero + elapsed) % DAY != 0)
        return is_read

    def _origin(self, origin: datetime, unit: str) -> tuple[int, bool]:
        """Days count on the calendar, and shorter units in elapsed time."""
        if origin.tzinfo:
            return _microseconds(origin.astimezone(UTC).replace(tzinfo=None)), True
        if unit in ("days", "weeks"):
            return _microseconds(origin), False
        return int(to_utc(np.array([_microseconds(origin)]), self._timezone).values[0]), True

    def _note_serial(self, serial: float) -> None:
        day = np.datetime64(_SERIAL_ZERO[1900] // DAY + int(serial), "D")
        if not self._serial_example:
            self._serial_example = Message("date_system_assumed", number=serial, day=str(day))

    def _read_two_words(self, cells: pa.Array, at: Integers, times: Times) -> Mask:
        """A date with no space in it, then a clock: most other exports, split without a costly pattern."""
        first = cells[0].as_py().partition(" ")
        if re.match(_ISO, cells[0].as_py()) or not (read_day(first[0]) and read_clock(first[2])):
            return np.zeros(len(cells), bool)
        words = pc.split_pattern(pc.binary_join_element_wise(cells, "", " "), " ", max_splits=1)
        return self._read_parts(pc.list_element(words, 0), pc.list_element(words, 1), at, times)

    def _read_spelt(self, cells: pa.Array, at: Integers, times: Times) -> Mask:
        coded = cells.dictionary_encode()
        texts = pc.replace_substring_regex(coded.dictionary, _ISO_MINUTES_WEST, r"\1\2\3\200-")
        texts = pc.replace_substring_regex(texts, _COMPACT, r"\1 \2:\3:\4\5")
        texts = pc.replace_substring_regex(texts, _FOUR_DIGIT_CLOCK, r"\1 \2:\3")
        if pc.any(pc.match_substring_regex(texts, r"^\d{4}\.0\d$")).as_py():
            # Beside 2012.09, a spreadsheet has made the number 2012.1 of October.
            texts = pc.replace_substring_regex(texts, r"^(\d{4})\.1$", r"\1-10")
        parts = pc.extract_regex(texts, _DAY_AND_CLOCK)
        day, tail, clock = (pc.struct_field(parts, name) for name in ("day", "tail", "clock"))
        day = pc.coalesce(pc.binary_join_element_wise(day, tail, ""), texts)
        return self._read_parts(day.take(coded.indices), clock.take(coded.indices), at, times)

    def _read_parts(self, day: pa.Array, clock: pa.Array, at: Integers, times: Times) -> Mask:
        has_clock = is_filled(clock)
        days, is_month = self._read_days(day)
        clocks, offsets, may_be_range = _read_clocks(clock.fill_null("0:00"))
        is_read = (days != NO_TIME) & (clocks != NO_TIME) & ~(is_month & has_clock)
        if (doubtful := is_read & may_be_range).any():
            # Where it is the zone's own offset, both readings give the same moment.
            local = (days + clocks)[doubtful]
            is_read[doubtful] = to_local(local - offsets[doubtful], self._timezone) == local
        has_offset = offsets != NO_TIME
        times.values[at[is_read]] = (days + clocks - np.where(has_offset, offsets, 0))[is_read]
        times.has_offset[at], times.has_clock[at] = has_offset & is_read, has_clock & is_read
        times.is_month[at] = is_month & is_read
        return np.asarray(is_read)

    def _read_days(self, cells: pa.Array) -> tuple[Integers, Mask]:
        coded = cells.dictionary_encode()
        texts = coded.dictionary.to_pylist()
        days = [read_day(self._respell_day(text)) for text in texts]
        for text, day in zip(texts, days, strict=True):
            if day:
                self.order.observe(text, day)
        order = self.order.decision
        self._orders_used.add(order)
        meanings = [day.by_order.get(order or "ymd") if day else None for day in days]
        values = np.array([_microseconds(each) if each else NO_TIME for each in meanings], np.int64)
        indices = coded.indices.to_numpy()
        return values[indices], np.array([bool(day and day.is_month) for day in days])[indices]

    def _respell_day(self, text: str) -> str:
        """A serial day that was joined to a clock column, or six digits in a stated order."""
        if re.fullmatch(r"[0-9]{5}", text) and _SERIALS[0] <= int(text) < _SERIALS[1]:
            self._note_serial(int(text))
            return str(np.datetime64(_SERIAL_ZERO[self._date_system or 1900] // DAY + int(text), "D"))
        if self._source.date_order and re.fullmatch(r"\d{6}", text):
            return f"{text[:2]}-{text[2:4]}-{text[4:]}"
        return text


def _cast_iso(cells: pa.Array, zone: str | None, at: Integers, times: Times) -> bool:
    try:
        values = cells.cast(pa.timestamp("us", zone))
    except pa.ArrowInvalid:
        return False
    times.values[at] = values.cast(pa.int64()).to_numpy()
    times.has_offset[at] = zone is not None
    times.has_clock[at] = pc.binary_length(cells).to_numpy() > len("2012-04-16")
    return True


def _read_clocks(cells: pa.Array) -> tuple[Integers, Integers, Mask]:
    coded = cells.dictionary_encode()
    clocks = [
        read_clock(re.sub(r"(?<=\d\d:\d\d):(?=$|[Z+-])", "", text)) for text in coded.dictionary.to_pylist()
    ]
    values = [clock.microseconds if clock else NO_TIME for clock in clocks]
    offsets = [
        clock.offset_microseconds if clock and clock.offset_microseconds is not None else NO_TIME
        for clock in clocks
    ]
    may_be_range = np.array([bool(clock and clock.may_be_range) for clock in clocks], bool)
    indices = coded.indices.to_numpy()
    return np.array(values, np.int64)[indices], np.array(offsets, np.int64)[indices], may_be_range[indices]


def _is_blank(cells: pa.Array) -> Mask:
    """Placeholders, and the dates that databases store for "never"."""
    coded = cells.dictionary_encode()
    never = ("9999-12-31", "0000-00-00")
    flags = [is_placeholder(text) or text.startswith(never) for text in coded.dictionary.to_pylist()]
    return np.asarray(np.array(flags, bool)[coded.indices.to_numpy()])


def _microseconds(moment: date) -> int:
    return int(np.datetime64(moment, "us").astype(np.int64))
