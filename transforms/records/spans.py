"""What a record's times and hours mean: whole days, local clocks, totals and their parts."""

from collections import Counter
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fleetram.schemas.fields import HOUR_PARTS
from fleetram.schemas.findings.messages import Message
from fleetram.schemas.names import name_key
from fleetram.schemas.reading import EXTRA_PREFIX, Stake
from fleetram.schemas.source import Source
from fleetram.transforms.layout.headers import Header
from fleetram.transforms.notes import Notes
from fleetram.transforms.records.amounts import has_amounts, list_amounts, stated_span
from fleetram.transforms.records.parsing import Records, add_up, is_date_shared
from fleetram.transforms.sheets import Floats, Integers, Mask
from fleetram.transforms.values.text import to_mask
from fleetram.transforms.values.time_spellings import DAY, SECOND, ZONE_HOURS
from fleetram.transforms.values.times import are_dates_alone
from fleetram.transforms.values.zones import NO_TIME, start_of, to_local, to_utc

_ENDS = ("ended_at", "retired")
# Parts that were each rounded to the minute may miss their total by a little.
_TOLERANCE_HOURS = 0.02
_LONGEST_NIGHT = 16 * 3600 * SECOND


def fill_totals(records: Records, header: Header, notes: Notes) -> None:
    """Fill an empty total from its parts, and note one that differs from them."""
    for name, part_names in HOUR_PARTS.items():
        parts = [records.numbers[part] for part in part_names if part in records.numbers]
        # A total of several columns is already the sum of its parts.
        if parts and len(header.fields.get(name, ())) < 2:
            _fill_total(records, name, np.where(add_up(parts) >= 0, add_up(parts), np.nan), notes)


def _fill_total(records: Records, name: str, summed: Floats, notes: Notes) -> None:
    total = records.numbers.get(name, summed)
    notes.add_rows(
        records.rows,
        np.abs(total - summed) > _TOLERANCE_HOURS,
        lambda at: Message("parts_mismatch", field=name, total=total[at], summed=summed[at]),
        [Stake(float(np.nansum(np.where(summed - total > _TOLERANCE_HOURS, summed - total, 0))))],
    )
    records.numbers[name] = np.where(np.isnan(total), summed, total)


@dataclass
class Calendar:
    """Settles a file's times. Whether a column holds dates alone is decided by all of its cells."""

    table: str
    source: Source
    timezone: str
    is_text: bool
    """Whether the file is text, where a date alone is not just how a midnight is shown."""
    timed: set[str] = field(default_factory=set)
    """The fields in which some cell has a time of day."""
    _clock_counts: Counter[tuple[str, bool]] = field(default_factory=Counter)
    """How many cells of each field have a time of day, and how many have none."""
    _is_counted: bool = False
    _has_totals: bool = False
    _has_other_days: bool = False
    _has_long_totals: bool = False

    @property
    def decision(self) -> tuple[frozenset[tuple[str, bool]], bool, bool]:
        timed = frozenset((name, self._holds_dates(name)) for name in self.timed)
        return timed, self._is_monthly, self._has_totals

    def _holds_dates(self, name: str) -> bool:
        """A few times of day among dates alone are their own rows' business."""
        if self.table != "maintenance" or not self.source.is_corrected("stray_time_of_day"):
            return name not in self.timed
        return are_dates_alone(self._clock_counts[name, True], self._clock_counts[name, False])

    @property
    def _is_monthly(self) -> bool:
        """A spreadsheet turns 2012-05 into 1 May. Totals that no day can hold, all on a 1st, are months'."""
        if self.source.total_per:
            return self.source.total_per == "month"
        return self._has_long_totals and not self._has_other_days

    def settle(self, records: Records, header: Header, notes: Notes) -> None:
        self.timed |= {
            name for name, times in records.times.items() if (times.has_clock & times.is_known).any()
        }
        for name, times in () if self._is_counted else records.times.items():
            self._clock_counts[name, True] += int((times.is_known & times.has_clock).sum())
            self._clock_counts[name, False] += int((times.is_known & ~times.has_clock).sum())
        if is_date_shared(header) and self.source.is_corrected("past_midnight"):
            self._pass_midnight(records, notes)
        for name in records.times:
            self._settle_column(name, records, self._zone_of(name, header), notes)
        span = stated_span(records) if self.source.life_unit_columns else None
        if self.table == "operating" and "hours" in records.numbers:
            self._refuse_empty_totals(records)
            self._span_totals(records)
        if span:
            self._weigh_days_of_usage(records, *span)
            list_amounts(records, span, self.timezone, self._is_monthly)
        if self.table == "maintenance":
            self._flag(records)
        if self.source.ids_restart and "record_id" in records.columns:
            _date_ids(records)

    def _pass_midnight(self, records: Records, notes: Notes) -> None:
        """With one date for both, an end before its start is on the next day. A long night may be a slip."""
        start, end = records.times["started_at"], records.times["ended_at"]
        is_next_day = start.is_known & end.is_known & (end.values < start.values)
        is_long = is_next_day & (end.values + DAY - start.values > _LONGEST_NIGHT)
        if self.table == "maintenance":
            cells = records.cells["ended_at"]
            notes.add_rows(records.rows, is_long, lambda at: Message("long_night", text=cells[at].as_py()))
        else:  # A slip must not add hours run.
            is_next_day &= ~is_long
        end.values[is_next_day] += DAY

    def conclude(self, notes: Notes) -> None:
        self._is_counted = True
        if self._is_monthly and not self.source.total_per:
            notes.add(Message("monthly_totals_assumed"))

    def _zone_of(self, name: str, header: Header) -> str:
        """A header such as "Start (UTC)" overrides the program's zone, but not the source's."""
        for group in header.fields.get(name, ()):
            hours = ZONE_HOURS.get(name_key(header.headings[group[0]].remark))
            if hours is not None and not self.source.timezone:
                return f"Etc/GMT{-hours:+}"
        return self.timezone

    def _settle_column(self, name: str, records: Records, zone: str, notes: Notes) -> None:
        times, cells = records.times[name], records.cells[name]
        if self.table in ("maintenance", "rulings"):
            records.refuse(name, Message("not_a_date", wording="month", field=name), times.is_month)
        if not self.is_text and times.is_month.any():
            reason = Message("not_a_date", wording="january_or_october", field=name)
            is_january = times.values.view("datetime64[us]").astype("datetime64[M]").astype(int) % 12 == 0
            records.refuse(name, reason, is_january & to_mask(pc.match_substring_regex(cells, r"^\d{4}\.1$")))
        local = times.values
        if name in _ENDS:
            is_whole = records.is_whole_day[name] = times.is_known & (
                times.is_month | (self._holds_dates(name) & ~times.has_clock)
            )
            local = np.where(is_whole, start_of(local, times.is_month, 1), local) if is_whole.any() else local
        if not self._holds_dates(name):
            self._note_dates_alone(name, records, notes)
        is_end: Mask = times.has_clock & (name in _ENDS)
        if "event" in records.columns:
            is_end = to_mask(pc.equal(records.columns["event"], "end"))
            if self.source.layout == "paired" and self._holds_dates(name):
                local = local + DAY * (is_end & times.is_known & ~times.has_clock)
        instants = to_utc(np.where(times.has_offset, NO_TIME, local), zone, is_end)
        records.instants[name] = np.where(times.has_offset, local, instants.values)
        notes.add_rows(
            records.rows,
            instants.is_doubtful & times.has_clock,
            lambda at: Message(
                "clock_change",
                zone=zone,
                field=name,
                text=cells[at].as_py(),
                time=_spell(instants.values[at]),
            ),
        )

    def _note_dates_alone(self, name: str, records: Records, notes: Notes) -> None:
        """Among times of day, a date alone is 00:00: an end loses its day, and a day's records overlap."""
        times, cells = records.times[name], records.cells[name]
        is_bare = times.is_known & ~times.has_clock & ~times.is_month
        # A workbook's true midnights look the same, but are few.
        if not self.is_text and is_bare.sum() <= max(1, times.is_known.sum() / 4):
            return

        if name in _ENDS:
            notes.add_rows(
                records.rows,
                is_bare,
                lambda at: Message("end_without_time", field=name, text=cells[at].as_py()),
            )
        elif self.table == "maintenance":
            notes.add_rows(
                records.rows,
                is_bare,
                lambda at: Message("start_without_time", field=name, text=cells[at].as_py()),
            )

    def _refuse_empty_totals(self, records: Records) -> None:
        """Among totals for whole days, one left empty must not pass for running day and night."""
        is_empty = np.isnan(records.numbers["hours"])
        self._has_totals |= not is_empty.all()
        if self._has_totals and "ended_at" in records.is_whole_day:
            is_empty &= records.is_whole_day["ended_at"] & to_mask(
                pc.equal(records.columns["state"], "operating")
            )
            is_empty &= np.isnan(records.numbers.get("meter", np.nan)) & ~has_amounts(records)
            records.refuse("hours", Message("empty_cell", wording="total", field="hours"), is_empty)

    def _span_totals(self, records: Records) -> None:
        """Hours with no end are those of the start's local day or month."""
        times, hours = records.times["started_at"], records.numbers["hours"]
        starts = records.instants["started_at"]
        ends = records.instants.setdefault("ended_at", np.full(len(starts), NO_TIME))
        has_hours = ~np.isnan(hours) | records.is_refused("hours")
        is_total = has_hours & times.is_known & (ends == NO_TIME) & ~records.is_refused("ended_at")
        local = to_local(starts[is_total], self.timezone)
        is_month = times.is_month[is_total]
        self._has_other_days |= bool((local != start_of(local, np.ones(len(local), bool))).any())
        self._has_long_totals |= bool((hours[is_total][~is_month] > 25).any())
        if "started_at" in self.timed:
            # Two runs of one length on one day would otherwise become the same row, and count once.
            logged = pa.array(starts.view("datetime64[us]"), mask=~is_total).cast(pa.string())
            records.columns[f"{EXTRA_PREFIX}logged_at_utc"] = logged
        for bounds, later in ((starts, 0), (ends, 1)):
            bounds[is_total] = to_utc(
                start_of(local, is_month | self._is_monthly, later), self.timezone
            ).values

    def _weigh_days_of_usage(self, records: Records, starts: Integers, ends: Integers) -> None:
        """With no hours to tell by, amounts that are all on the 1st of several months are months'."""
        if self.source.usage and not self._has_totals:
            is_day = (starts != NO_TIME) & (ends == NO_TIME) & ~records.times["started_at"].is_month
            local = to_local(starts[is_day], self.timezone)
            self._has_other_days |= bool((local != start_of(local, np.ones(len(local), bool))).any())
            self._has_long_totals |= len(np.unique(local)) > 1

    def _flag(self, records: Records) -> None:
        has_durations = self.source.layout != "records" or bool(
            {"ended_at", *HOUR_PARTS} & {*records.times, *records.numbers}
        )
        flags = {
            "is_start_date_only": self._holds_dates("started_at") & ~records.times["started_at"].has_clock,
            "is_end_date_only": records.is_whole_day.get("ended_at", False),
            "has_duration_columns": has_durations,
        }
        for name, flag in flags.items():
            records.columns[name] = pa.array(np.broadcast_to(flag, records.rows.shape))


def _date_ids(records: Records) -> None:
    """Ids that start again in each file, month or year are told apart by the start's date."""
    starts, ids = records.times["started_at"], records.columns["record_id"]
    days = pa.array(starts.values.view("datetime64[us]"), mask=~starts.is_known).cast(pa.date32())
    records.columns["record_id"] = pc.coalesce(
        pc.binary_join_element_wise(days.cast(pa.string()), ids, "-"), ids
    )


def latest_ends(records: Records) -> Integers:
    """Return the latest that each row can have ended, or `NO_TIME` if that is unknown."""
    unknown = np.full(len(records.rows), NO_TIME)
    starts, ends = (records.instants.get(name, unknown) for name in ("started_at", "ended_at"))
    by_hours = unknown
    if "has_duration_columns" in records.columns:
        totals = [records.numbers[name] for name in HOUR_PARTS if name in records.numbers]
        hours = add_up(totals) if totals else np.full(len(starts), np.nan)
        hours = np.where(to_mask(records.columns["has_duration_columns"]), hours, 0)
        is_doubtful = records.is_refused(
            "ended_at", *HOUR_PARTS, *(part for each in HOUR_PARTS.values() for part in each)
        )
        is_known = (starts != NO_TIME) & ~np.isnan(hours) & ~is_doubtful
        slack = DAY * to_mask(records.columns["is_start_date_only"])
        elapsed = (np.where(is_known, hours, 0) * 3600 * SECOND).astype(np.int64)
        by_hours = np.where(is_known, starts + slack + elapsed, NO_TIME)
    return np.where(ends == NO_TIME, by_hours, np.maximum.reduce([starts, ends, by_hours]))


def _spell(microseconds: np.int64) -> str:
    return str(np.datetime64(int(microseconds), "us"))[:16].replace("T", " ")
