"""Checks a maintenance log's rows of totals. One that exceeds its rows shows that some are missing."""

import math
import re
from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from fleetram.schemas.fields import HOUR_PARTS
from fleetram.schemas.findings.messages import Message
from fleetram.schemas.reading import NOTHING_AT_STAKE, Stake
from fleetram.schemas.source import Source
from fleetram.transforms.layout.body import read_body
from fleetram.transforms.layout.headers import Header
from fleetram.transforms.notes import Notes
from fleetram.transforms.records.parsing import Records
from fleetram.transforms.records.unread import counted_hours
from fleetram.transforms.sheets import Block, Floats, Integers, Sheet
from fleetram.transforms.values.number_spellings import UNIT_SECONDS, unit_in
from fleetram.transforms.values.numbers import NumberReader
from fleetram.transforms.values.respelling import unit_named
from fleetram.transforms.values.text import join
from fleetram.transforms.values.time_spellings import DAY

# Such a total may take in earlier files.
_CARRIED = re.compile(r"(?i)누\s*[계적]|연간|cumul|to.date|ytd|year|forward|running|since")
_COUNT = re.compile(r"(?i)(?<![\d.,])(\d{1,3}(?:,\d{3})+|\d{1,9})\s*(?:건|records?\b|rows?\b)")
_DOWN_TIME = re.compile(r"(?i)down.?time|(hours|days).down|duration|elapsed|(불가동|중단)\s*(시간|일수)")
_ROWS = "rows"
_NEARBY = 31 * DAY
"""How far beyond the rows that are there the missing ones may lie."""


@dataclass(frozen=True)
class _Tally:
    """One column of a sheet, or its count of rows, against its totals."""

    field: str
    label: str
    hours_each: float
    values: Floats
    missing: Floats
    """For each row of totals."""


class StatedTotals:
    """Reads a sheet a second time, but only if it has a row of totals."""

    def __init__(self, source: Source) -> None:
        self.found: list[Block] = []
        """The rows of totals of the sheet being read."""
        self._source = source
        self._earlier: dict[str, float] = defaultdict(float)
        """Each column's sum over the earlier sheets, which a grand total may take in."""
        self._hours = self._longest = 0.0
        self._starts: list[int] = []

    def observe(self, records: Records) -> None:
        if (is_read := ~records.is_refused()).any():
            hours, starts = (
                np.nan_to_num(counted_hours(records)[is_read]),
                records.instants["started_at"][is_read],
            )
            self._hours += hours.sum()
            self._longest = max(self._longest, hours.max())
            self._starts += [int(starts.min()), int(starts.max())]

    def conclude(self, sheet: Sheet, header: Header, decimal: str, notes: Notes) -> None:
        if self.found and self._starts:
            rows = np.concatenate([each.rows for each in self.found])
            texts = [text for each in self.found for text in join(each.columns, " ").to_pylist()]
            tallies = self._tallies(sheet, header, NumberReader(decimal, sheet.separator), rows, texts)
            stake = self._stake(tallies)
            for at, row in enumerate(rows.tolist()):
                for short in [each for each in tallies if each.missing[at]][:1]:
                    message = Message(
                        "totals_row",
                        wording="count" if short.field == _ROWS else "exceeds",
                        text=texts[at][:80],
                        column=short.label,
                        missing=round(float(short.missing[at]), 2),
                    )
                    notes.add(message, row, [stake])
                    stake = NOTHING_AT_STAKE
        self.found, self._starts, self._hours, self._longest = [], [], 0, 0

    def _columns(self, header: Header) -> dict[int, tuple[str, str]]:
        """The field and the unit of each column of down time. One that is not read has no field."""
        mapped = {at: name for name, groups in header.fields.items() for group in groups for at in group}
        timed = {*HOUR_PARTS, *(part for parts in HOUR_PARTS.values() for part in parts)}
        return {
            at: (
                name,
                self._source.units.get(name) or unit_in(each.remark) or unit_named(each.label) or "hours",
            )
            for at, each in enumerate(header.headings)
            if (name := mapped.get(at, "")) in timed or (not name and _DOWN_TIME.search(each.label))
        }

    def _tallies(
        self, sheet: Sheet, header: Header, numbers: NumberReader, totals: Integers, texts: list[str]
    ) -> list[_Tally]:
        columns = self._columns(header)
        blocks = [
            (each.rows, {at: each.columns[at] for at in columns})
            for each in read_body(sheet, header, Notes())
        ]
        places = np.searchsorted(np.concatenate([rows for rows, _ in blocks]), totals)
        is_carried = np.array([bool(_CARRIED.search(text)) for text in texts])

        def tally(field: str, label: str, hours_each: float, values: Floats, stated: Floats) -> _Tally:
            values = np.nan_to_num(values)
            missing = _missing(values, places, np.where(is_carried, np.nan, stated), self._earlier[label])
            self._earlier[label] += values.sum()
            return _Tally(field, label, hours_each, values, missing)

        tallies = []
        for at, (field, unit) in columns.items():
            label, each = header.headings[at].label, UNIT_SECONDS[unit] / 3600
            read = numbers.read(pa.concat_arrays([cells[at] for _, cells in blocks]), label, unit)
            stated = numbers.read(pa.concat_arrays([block.columns[at] for block in self.found]), label, unit)
            # A cell that cannot be read may be the difference, and its row is rejected.
            if not read.is_unreadable.any() and not np.isnan(stated.values).all():
                tallies.append(tally(field, label, each, read.values / each, stated.values / each))
        if any(each.field for each in tallies):
            tallies = [each for each in tallies if each.field]
        counts = [
            float(found[1].replace(",", "")) if (found := _COUNT.search(text)) else np.nan for text in texts
        ]
        ones = np.ones(sum(len(rows) for rows, _ in blocks))
        return [*tallies, tally(_ROWS, "", 0, ones, np.array(counts))]

    def _stake(self, tallies: list[_Tally]) -> Stake:
        """The difference, with as much of the time that no total covers as the other rows have."""
        *columns, count = tallies
        missing, summed = (
            _down_hours([(each.field, getattr(each, name).sum() * each.hours_each) for each in columns])
            for name in ("missing", "values")
        )
        hours = missing * max(self._hours / summed, 1) if summed else missing
        short = [each for each in columns if each.missing.any() and (each.values > 0).any()]
        if not hours and short:
            hours = max(
                self._hours * each.missing.sum() / each.values[each.values > 0].sum() for each in short
            )
        # With no count, each missing row may be as short as the shortest.
        most = [np.ceil(each.missing.sum() / each.values[each.values > 0].min()) for each in short]
        return Stake(
            hours_at_stake=float(hours or (0 if summed else count.missing.sum() * self._longest)),
            failures_at_stake=float(count.missing.sum() or max(most, default=1)),
            from_us=min(self._starts) - _NEARBY,
            to_us=max(self._starts) + _NEARBY,
        )


def _down_hours(sums: list[tuple[str, float]]) -> float:
    """Work and delay, each by its own column or by its parts, and never by both."""
    return sum(
        max(sum(hours for field, hours in sums if field in names) for names in ((whole,), parts))
        for whole, parts in HOUR_PARTS.items()
    )


def _missing(values: Floats, places: Integers, stated: Floats, earlier: float) -> Floats:
    """By how much each total exceeds its rows. `places` counts the rows above each. No loss counts twice."""
    missing, above = np.zeros(len(stated)), np.concatenate([[0], np.cumsum(values)])
    step, has_heads = _step(values), places[0] == 0
    marks, last, lost = [-earlier, 0.0], 0, 0.0
    for at, (place, total) in enumerate(zip(places, stated, strict=True)):
        # A subtotal closes the rows since the last one. Any other total may cover the whole sheet.
        is_subtotal = place > last and not has_heads
        count = place - last if is_subtotal else len(values)
        excess = total - (above[place] - above[last] if is_subtotal else above[-1] + lost)
        # Whole numbers with a whole total were not rounded.
        own = _step(stated[at : at + 1])
        slack = own / 2 + (0 if step == own == 1 else step * min(count / 2, 2 * math.sqrt(count)))
        if slack < excess < math.inf and np.abs(above[place] + lost - np.array(marks) - total).min() > slack:
            missing[at] = excess
            lost += excess
        marks.append(above[place] + lost)
        last = place
    return missing


def _step(values: Floats) -> float:
    """To what the numbers may have been rounded: a unit, a tenth, or about a minute."""
    return next(
        (step for step in (1, 0.1) if np.allclose(values / step, np.round(values / step), 0, 1e-6)), 0.02
    )
