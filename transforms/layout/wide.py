"""Wide logs: a column for each unit or day, or repeated groups of columns, unfolded into rows."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fleetram.schemas.findings.messages import Message
from fleetram.schemas.limits import MAX_HEADER_ROW
from fleetram.schemas.registry import Table
from fleetram.schemas.source import SHEET_NAME, Source, Wide
from fleetram.transforms.layout import wide_headers
from fleetram.transforms.layout.body import read_body
from fleetram.transforms.layout.headers import (
    Group,
    Header,
    Heading,
    find_columns,
    headers_from,
    headings_of,
    match_headings,
)
from fleetram.transforms.notes import Notes
from fleetram.transforms.sheets import Block, Mask, Row, Sheet, block_of
from fleetram.transforms.values import text
from fleetram.transforms.values.number_spellings import unit_in

_NOTHING = r"^0+([.,:]0+)*$"


@dataclass(frozen=True)
class _Share:
    """The cells of a wide row that make one record."""

    name: str
    columns: Mapping[str, tuple[int, ...]]
    constants: Mapping[str, str] = field(default_factory=dict)
    day: wide_headers.PartialDate | None = None


@dataclass(frozen=True)
class _Plan:
    rows: tuple[Row, ...]
    headings: Sequence[Heading]
    shares: Sequence[_Share]
    missing: Sequence[Message] = ()
    month_columns: tuple[int, ...] = ()
    """Those that give each row's year or month, where the headers give only the rest of the date."""


def unfold(sheet: Sheet, table: Table, source: Source, notes: Notes) -> tuple[Sheet, Header] | None:
    """Return a sheet with a row for each filled share of each wide row, under that row's number."""
    plans = list(_plans(sheet, table, source))
    widest = max((sum(bool(cell.strip()) for cell in cells) for _, cells in sheet.top), default=0)
    # A title can hold a month, and a record can hold numbers that pass for days.
    plans = [each for each in plans if 2 * sum(bool(one.label) for one in each.headings) >= widest] or plans
    if not plans:
        return None
    first = next((each for each in plans if each.shares), plans[0])
    near = [each for each in plans if first.rows[0][0] <= each.rows[0][0] <= first.rows[-1][0]]
    best = max((_Unfolding(sheet, plan, table, source, notes) for plan in near), key=_merit)
    return best.sheet(), best.header


def _merit(unfolding: "_Unfolding") -> tuple[int, ...]:
    plan, header = unfolding.plan, unfolding.header
    return not plan.missing, len(plan.shares), len(header.fields), len(plan.rows)


def header_candidates(sheet: Sheet, table: Table, source: Source) -> Iterator[tuple[Row, ...]]:
    """Yield the runs of rows that could be a header, which here may hold dates or days' numbers."""
    for at, row in enumerate(sheet.top[:MAX_HEADER_ROW]):
        if source.header_row in (None, row[0]) or row[0] == 0:
            runs = [header.rows for header in headers_from(sheet.top[at : at + 3], table, source)]
            below = sheet.top[at + 1 : at + 2]
            if below and wide_headers.has_dates_under_gaps(row[1], below[0][1]):
                runs.append((row, below[0]))
            yield from runs


def _plans(sheet: Sheet, table: Table, source: Source) -> Iterator[_Plan]:
    for rows in header_candidates(sheet, table, source):
        headings = headings_of(rows)
        if source.wide:
            yield _across(sheet, rows, headings, source, source.wide)
        else:
            yield _in_groups(rows, headings, source)


def _in_groups(rows: tuple[Row, ...], headings: Sequence[Heading], source: Source) -> _Plan:
    """Where a header repeats, the second group that names it takes the second such column."""
    shares, missing = [], []
    for number, group in enumerate(source.groups, 1):
        columns = {}
        for name, mapped in group.columns.items():
            positions = []
            for each in _listed(mapped):
                found = find_columns(headings, each)
                nth = sum(
                    any(each in _listed(its) for its in other.columns.values())
                    for other in source.groups[: number - 1]
                )
                if not found or (len(found) > 1 and nth >= len(found)):
                    missing.append(Message("absent_column", wording="named", column=each, key="groups"))
                else:
                    positions.append(found[min(nth, len(found) - 1)])
            columns[name] = tuple(positions)
        shares.append(_Share(str(number), columns, group.constants))
    return _Plan(rows, headings, [] if missing else shares, list(dict.fromkeys(missing)))


def _listed(mapped: str | tuple[str, ...]) -> tuple[str, ...]:
    return (mapped,) if isinstance(mapped, str) else mapped


def _across(
    sheet: Sheet, rows: tuple[Row, ...], headings: Sequence[Heading], source: Source, wide: Wide
) -> _Plan:
    named = {each: find_columns(headings, each) for each in wide.columns}
    missing = [
        Message("absent_column", wording="named", column=each, key="wide.columns")
        for each, found in named.items()
        if not found
    ]
    positions = sorted({at for found in named.values() for at in found})
    if wide.headers == "started_at":
        return _across_dates(sheet, _Plan(rows, headings, [], missing), positions, source, wide)
    units = [wide_headers.unit_of(heading) for heading in headings]
    positions = positions if named else [at for at, each in enumerate(units) if each.unit]
    shares = []
    for at in positions:
        constants: dict[str, str] = {wide.headers: units[at].whole}
        if wide.headers == "unit":
            constants = {"equipment": units[at].equipment, "unit": units[at].unit}
            if source.states("equipment") or not any(units[each].equipment for each in positions):
                constants = {"unit": units[at].unit or units[at].whole}
        shares.append(_Share(units[at].whole, {source.wide_field: (at,)}, constants))
    return _Plan(rows, headings, shares, missing or ([] if shares else [Message("no_wide_columns")]))


def _across_dates(sheet: Sheet, plan: _Plan, positions: list[int], source: Source, wide: Wide) -> _Plan:
    below = [row for row in sheet.top if row[0] > plan.rows[-1][0]][:1]
    rows = plan.rows + tuple(row for row in below if wide_headers.is_weekdays(row[1]))
    title = [cell for number, cells in sheet.top if number < rows[0][0] for cell in cells]
    stated = (wide.within or "").replace(SHEET_NAME, sheet.name or "")
    days = wide_headers.dates_of(plan.headings, [stated] if stated else [*title, sheet.name or ""])
    days = {at: day for at, day in days.items() if at in positions or not positions}
    mapped = [find_columns(plan.headings, each) for each in _listed(source.columns.get("started_at", ()))]
    months = tuple(at for found in mapped for at in found[:1]) or wide_headers.month_columns(plan.headings)
    if all(day.written for day in days.values()) or (stated and not mapped):
        months = ()
    missing = list(plan.missing)
    if not days or set(positions) - days.keys():
        missing.append(Message("no_wide_columns"))
    elif wide_headers.is_wrapped(list(days.values())) or not (
        months or all(day.is_whole for day in days.values())
    ):
        missing.append(Message("no_wide_columns", wording="dates", column=plan.headings[min(days)].label))
    shares = [
        _Share(plan.headings[at].label, {source.wide_field: (at,)}, day=day) for at, day in days.items()
    ]
    return _Plan(rows, plan.headings, shares, missing, months)


class _Unfolding:
    """A long row has the columns that all shares have in common, and then one for each that differs."""

    def __init__(self, sheet: Sheet, plan: _Plan, table: Table, source: Source, notes: Notes) -> None:
        self.plan, self._sheet, self._table, self._notes = plan, sheet, table, notes
        self._slots: list[tuple[str, int]] = []
        uses = Counter(
            at for share in plan.shares for at in {at for each in share.columns.values() for at in each}
        )
        self._own = {at for at, count in uses.items() if count < max(len(plan.shares), 2)}
        self._common = [
            at
            for at, heading in enumerate(plan.headings)
            if at not in (*self._own, *plan.month_columns) and not wide_headers.is_total(heading)
        ]
        headings = [plan.headings[at] for at in self._common]
        given = self._given(headings)
        unstated = source.changed(columns={**source.columns, **dict.fromkeys(given, "")})
        header = match_headings(plan.rows, headings, table, unstated, given)
        self._id_at = self._with_own_ids(header, headings)
        fields = {**header.fields, **({"record_id": ((len(headings) - 1,),)} if self._id_at else {})}
        # An hours column that no group names would count in full on each of them.
        fields = {
            name: groups
            for name, groups in fields.items()
            if name in given or table[name].type != "hours" or source.states(name)
        }
        self.header = replace(
            header, headings=tuple(headings), fields=fields, missing=(*plan.missing,) or header.missing
        )

    def _given(self, headings: list[Heading]) -> dict[str, tuple[Group, ...]]:
        """Add a heading for each part of each field that the shares give, and return where they are."""
        given: dict[str, tuple[Group, ...]] = {}
        shares = self.plan.shares
        names = [name for share in shares for name in (*share.columns, *share.constants)]
        for name in dict.fromkeys(names + ["started_at" for share in shares if share.day]):
            for part in range(max(max(len(share.columns.get(name, ())) for share in shares), 1)):
                sources = {share.columns.get(name, ())[part : part + 1] for share in shares}
                if len(sources) == 1 and (first := min(sources)) and first[0] in self._common:
                    at = self._common.index(first[0])
                else:
                    at = len(headings)
                    headings.append(Heading(name, (name,)))
                    self._slots.append((name, part))
                given[name] = (*given.get(name, ()), (at,))
        return given

    def _with_own_ids(self, header: Header, headings: list[Heading]) -> list[int]:
        """Keep the records of one row from passing for repeats. Return the columns of the row's id."""
        positions = [group[0] for group in header.fields.get("record_id", ()) if group[0] < len(self._common)]
        if positions or not any(share.constants or share.day for share in self.plan.shares):
            headings.append(Heading("column group", ()))
            self._slots.append(("", 0))
        return [self._common[at] for at in positions]

    def sheet(self) -> Sheet:
        sheet, plan, width = self._sheet, self.plan, len(self.plan.headings)
        fields = {
            name: tuple((self._common[at],) for at, *_ in groups)
            for name, groups in self.header.fields.items()
            if all(group[0] < len(self._common) for group in groups)
        }
        wide_header = Header(plan.rows, tuple(plan.headings), fields, (), ())
        passes = iter([self._notes])

        def blocks(*_: int) -> Iterator[Block]:
            body = read_body(sheet, wide_header, next(passes, Notes()))
            return map(self._unfolded, body)

        above = [row for row in sheet.top if row[0] <= plan.rows[-1][0]]
        first = block_of(sheet.top[len(above) :], width)
        sample = self._unfolded(replace(first, columns=list(map(text.clean, first.columns))))
        cells = zip(
            *(each[: 2 * MAX_HEADER_ROW].fill_null("").to_pylist() for each in sample.columns), strict=True
        )
        top = above + [(int(number), list(row)) for number, row in zip(sample.rows, cells, strict=False)]
        return replace(sheet, top=top, blocks=blocks, merged_rows={}, boxes=None)

    def _unfolded(self, block: Block) -> Block:
        pieces = []
        for share in self.plan.shares:
            columns = [block.columns[at] for at in self._common]
            columns += [self._cells(block, share, name, part) for name, part in self._slots]
            is_kept = self._is_filled(block, share)
            if share is self.plan.shares[0]:
                is_kept |= np.isin(block.rows, list(block.faults))
            pieces.append(Block(columns, block.rows).where(is_kept))
        if not pieces:
            return block_of([], len(self.header.headings))
        rows = np.concatenate([piece.rows for piece in pieces])
        order = np.argsort(rows, kind="stable")
        columns = [
            pa.concat_arrays(each).take(order)
            for each in zip(*(piece.columns for piece in pieces), strict=True)
        ]
        return Block(columns, rows[order], block.faults)

    def _is_filled(self, block: Block, share: _Share) -> Mask:
        """Zero hours of running are a record, and zero hours of repair are none."""
        is_filled = np.zeros(len(block.rows), bool)
        for at in {at for each in share.columns.values() for at in each} & self._own:
            cells = text.without_placeholders(block.columns[at])
            is_zero = text.to_mask(pc.match_substring_regex(cells, _NOTHING))
            if self._table.name == "operating" and share.day and is_zero.any():
                is_zero &= ~text.to_mask(
                    text.map_distinct(self._days(block, share.day), wide_headers.is_date, pa.bool_())
                )
            elif self._table.name == "operating":
                is_zero[:] = False
            is_filled |= text.is_filled(cells) & ~is_zero
        return is_filled

    def _days(self, block: Block, day: wide_headers.PartialDate) -> pa.Array:
        months = [block.columns[at] for at in self.plan.month_columns]
        within = text.join(months, " ").fill_null("") if months else pa.repeat("", len(block.rows))
        return text.map_distinct(within, day.within)

    def _cells(self, block: Block, share: _Share, name: str, part: int) -> pa.Array:
        size = len(block.rows)
        if not name:
            ids = [text.bare_ids(text.without_placeholders(block.columns[at])) for at in self._id_at]
            tag = pa.repeat(share.name, size)
            return pc.binary_join_element_wise(text.join(ids, "-"), tag, "/") if ids else tag
        if name == "started_at" and share.day:
            return self._days(block, share.day)
        for at in share.columns.get(name, ())[part : part + 1]:
            unit = unit_in(self.plan.headings[at].remark) if self._table[name].type == "hours" else None
            cells = block.columns[at]
            return pc.replace_substring_regex(cells, r"^([\d.,]+)$", rf"\1 {unit}") if unit else cells
        constant = None if part else share.constants.get(name, "").replace(SHEET_NAME, self._sheet.name or "")
        return pa.repeat(pa.scalar(constant or None, pa.string()), size)
