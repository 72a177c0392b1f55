"""Prices the columns that no field claims, by the time that reading them would add or take away."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from fleetram.schemas.fields import HOUR_PARTS
from fleetram.schemas.findings.messages import Message
from fleetram.schemas.limits import MAX_HOURS
from fleetram.schemas.reading import NOTHING_AT_STAKE, Stake
from fleetram.schemas.registry import Table
from fleetram.schemas.source import Source
from fleetram.transforms.layout.columns import mapping_for, unread_columns
from fleetram.transforms.layout.headers import Header, Heading
from fleetram.transforms.notes import Notes
from fleetram.transforms.records.parsing import Records, add_up
from fleetram.transforms.records.unread_cells import HOUR, CellJudge, said_open
from fleetram.transforms.records.unread_headers import DELAY, WHOLE, WORK, header_words
from fleetram.transforms.sheets import Block, Floats, Mask, Sheet
from fleetram.transforms.values.text import to_mask, without_placeholders
from fleetram.transforms.values.time_spellings import DAY
from fleetram.transforms.values.zones import NO_TIME

_MOST_STAKES = 2_000
"""With more records than this, a column is priced for each asset and month."""
_ROUNDING_HOURS = 0.02


@dataclass(frozen=True)
class _Suspect:
    column: str
    field: str
    mapping: str
    is_work: bool
    """Whether reading it would lengthen the repairs, and not only the waits."""


class UnreadColumns:
    """Reads each unclaimed column on trial, for the records that have no end with a time of day."""

    def __init__(self, table: Table, source: Source, timezone: str) -> None:
        self._table, self._source, self._timezone = table, source, timezone
        self._hidden: dict[_Suspect, list[pd.DataFrame]] = defaultdict(list)
        self._resembling: dict[str, Message] = {}

    def observe(self, block: Block, records: Records, sheet: Sheet, header: Header) -> None:
        unread = unread_columns(header, self._table, self._source)
        for at, field in unread.items():
            if field:
                label, mapping = header.headings[at].label, mapping_for(field, at, sheet, header)
                self._resembling[label] = Message(
                    "column_not_read", column=label, field=field, mapping=mapping
                )
        if not unread or self._table.name not in ("maintenance", "operating") or self._source.has_events:
            return
        counted = counted_hours(records)
        is_counted = ~records.is_refused() & ~np.isnan(counted)
        is_exposed = is_counted & ~_has_clocked_end(records)
        if self._table.name == "operating":
            is_exposed &= _has_only_dates(records)
        judge = CellJudge(records, sheet, self._source, self._timezone)
        for at in unread if self._table.name == "maintenance" else ():
            heading = header.headings[at]
            leads = judge.leads(heading, block.columns[at])
            if leads is not None and (is_hiding := is_counted & (leads > _ROUNDING_HOURS)).any():
                mapping = mapping_for("started_at", at, sheet, header)
                suspect = _Suspect(heading.label, "started_at", mapping, is_work=False)
                self._hidden[suspect].append(self._spans(records, -leads, leads, is_hiding))
        for at in unread if is_exposed.any() else ():
            heading, cells = header.headings[at], without_placeholders(block.columns[at])
            if found := self._read(judge, heading, cells, counted) or self._read_status(
                records, heading, cells
            ):
                field, hidden = found
                is_work = field == "repair_hours" or (
                    field == "ended_at" and "repair_hours" not in records.numbers
                )
                suspect = _Suspect(
                    heading.label or f"column {at + 1}", field, mapping_for(field, at, sheet, header), is_work
                )
                if (is_hiding := is_exposed & (hidden > _ROUNDING_HOURS)).any():
                    known = np.zeros_like(counted) if field == "status" else counted
                    self._hidden[suspect].append(self._spans(records, known, hidden, is_hiding))

    def _read(
        self, judge: CellJudge, heading: Heading, cells: pa.Array, counted: Floats
    ) -> tuple[str, Floats] | None:
        """Return the field that the column may be, and the hours by which it would worsen each record."""
        is_operating, words = self._table.name == "operating", header_words(heading)
        if cells.null_count == len(cells):
            return None
        if (lags := judge.ends(heading, cells)) is not None:
            return "ended_at", counted - lags if is_operating else lags - counted
        if (hours := judge.hours(heading, cells, is_running_wanted=is_operating)) is None:
            return None
        if is_operating:
            return "hours", counted - hours
        own = [values for name, values in judge.records.numbers.items() if self._table[name].type == "hours"]
        if any(_is_same(hours, each) for each in (counted, *own)):
            return None
        is_more = bool(own) and not WHOLE.search(words)
        is_delay = DELAY.search(words) or ("repair_hours" in judge.records.numbers and not WORK.search(words))
        return "delay_hours" if is_delay else "repair_hours", hours if is_more else hours - counted

    def _read_status(self, records: Records, heading: Heading, cells: pa.Array) -> tuple[str, Floats] | None:
        """A record with no end that is said to be open may last for ever. Each period prices its own part."""
        if self._table.name != "maintenance" or "status" in records.cells:
            return None
        if (is_open := said_open(heading, cells)) is None:
            return None
        if ends := records.times.get("ended_at"):
            is_open = is_open & ~ends.is_known
        return "status", np.where(is_open, float(MAX_HOURS), 0)

    def _spans(self, records: Records, counted: Floats, hidden: Floats, is_hiding: Mask) -> pd.DataFrame:
        starts, hours = records.instants["started_at"][is_hiding], hidden[is_hiding]
        ends = starts + (counted[is_hiding] * HOUR).astype(np.int64)
        if self._table.name == "maintenance":
            # The records of a day that has no times are laid end to end, so each may lie later than it says.
            slack = DAY * ~records.times["started_at"].has_clock[is_hiding]
            starts, ends = ends, ends + (np.minimum(hours, MAX_HOURS) * HOUR).astype(np.int64) + slack
        assets = records.columns["asset"].filter(pa.array(is_hiding))
        return pd.DataFrame({"asset": pd.array(assets, "str"), "start": starts, "end": ends, "hours": hours})

    def conclude(self, notes: Notes) -> None:
        for suspect, pieces in self._hidden.items():
            spans = pd.concat(pieces)
            self._resembling.pop(suspect.column, None)
            values = {"column": suspect.column, "field": suspect.field, "mapping": suspect.mapping}
            sums = {"count": len(spans), "hours": spans["hours"].sum()}
            if suspect.field == "status":
                message = Message("column_not_read", wording="open", **values, count=len(spans))
                # An asset is down only once, however many of its records are open.
                spans = spans.sort_values("start").drop_duplicates("asset")
            elif self._table.name == "operating":
                message = Message("column_not_read", wording="running", **values, **sums)
            else:
                message = Message("column_not_read", wording="down", **values, **sums)
            notes.add(message, stakes=self._stakes(suspect, spans))
        for message in self._resembling.values():
            # An asset whose retirement is not read stays in service, and up.
            notes.add(message, stakes=[] if self._table.name == "assets" else [NOTHING_AT_STAKE])

    def _stakes(self, suspect: _Suspect, spans: pd.DataFrame) -> list[Stake]:
        if len(spans) > _MOST_STAKES:
            months = spans["start"].to_numpy().view("datetime64[us]").astype("datetime64[M]")
            spans = spans.groupby(["asset", months]).agg({"start": "min", "end": "max", "hours": "sum"})
            spans = spans.reset_index("asset")
        is_operating = self._table.name == "operating"
        return [
            Stake(
                asset=asset,
                from_us=start,
                to_us=end,
                hours_at_stake=0 if is_operating else hours,
                usage_at_stake=hours if is_operating else 0,
                repair_hours_at_stake=hours if suspect.is_work and not is_operating else 0,
                doubt_key=f"{self._source.id}: {suspect.column}",
            )
            for asset, start, end, hours in spans[["asset", "start", "end", "hours"]].itertuples(index=False)
        ]


def counted_hours(records: Records) -> Floats:
    """Return how long each record lasts as it is read, or NaN if it is open."""
    starts = records.instants["started_at"]
    ends = records.instants.get("ended_at", np.full(len(starts), NO_TIME))
    is_spanned = (starts != NO_TIME) & (ends != NO_TIME)
    spans = np.where(
        is_spanned, (np.where(is_spanned, ends, 0) - np.where(is_spanned, starts, 0)) / HOUR, np.nan
    )
    totals = [records.numbers[name] for name in (*HOUR_PARTS, "hours") if name in records.numbers]
    hours = np.where(np.isnan(add_up(totals)), spans, add_up(totals)) if totals else spans
    if "has_duration_columns" in records.columns:
        return np.where(to_mask(records.columns["has_duration_columns"]), hours, 0)
    return hours


def _has_clocked_end(records: Records) -> Mask:
    ends = records.times.get("ended_at")
    if not ends:
        return np.zeros(len(records.rows), bool)
    return ends.is_known & ends.has_clock & ~records.is_whole_day["ended_at"]


def _has_only_dates(records: Records) -> Mask:
    """Mark the operating rows that count as running day and night, for want of hours or a reading."""
    stated = [np.isfinite(records.numbers[name]) for name in ("hours", "meter") if name in records.numbers]
    is_running = to_mask(pc.equal(records.columns["state"], "operating"))
    return is_running & ~np.any(stated, axis=0) if stated else is_running


def _is_same(hours: Floats, known: Floats) -> bool:
    """Whether a column only repeats what is read, perhaps in minutes."""
    is_both = np.isfinite(hours) & np.isfinite(known)
    if is_both.sum() < np.isfinite(hours).sum() * 0.9:
        return False
    in_minutes = len(np.unique(known[is_both])) > 1 and np.allclose(
        hours[is_both], 60 * known[is_both], atol=0.5
    )
    return bool(in_minutes or np.allclose(hours[is_both], known[is_both], atol=_ROUNDING_HOURS))
