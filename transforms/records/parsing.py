"""From a block of cells to typed fields. Nothing is judged here but whether a cell can be read."""

from dataclasses import dataclass, field, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fleetram.schemas.errors import FileRefusedError
from fleetram.schemas.findings.messages import Message
from fleetram.schemas.format_1 import is_first_field
from fleetram.schemas.life_units import MAX_AMOUNT, is_life_unit, unit_suffix
from fleetram.schemas.limits import FIRST_YEAR, LAST_YEAR, MAX_HOURS
from fleetram.schemas.reading import EXTRA_PREFIX
from fleetram.schemas.registry import Field, Table
from fleetram.schemas.source import SHEET_NAME, Source
from fleetram.transforms.layout.headers import Group, Header, header_key
from fleetram.transforms.notes import Notes
from fleetram.transforms.records.down_states import as_starts, down_states, with_repairs
from fleetram.transforms.records.joined_cells import holds_units, join_date_and_clock, says_ongoing
from fleetram.transforms.sheets import Block, Floats, Integers, Mask
from fleetram.transforms.values import text
from fleetram.transforms.values.number_spellings import unit_in
from fleetram.transforms.values.numbers import NumberReader, Numbers
from fleetram.transforms.values.respelling import (
    is_minutes_and_seconds,
    length_of_range,
    months_or_minutes,
    unit_named,
)
from fleetram.transforms.values.times import TimeReader, Times

_IDS = ("record_id", "asset", "unit")
# A spreadsheet's error, or a long number that it has rounded: either would merge different records.
_DAMAGED_ID = r"^(#(N/A|[A-Z0/]+[!?]|#+)|\d(\.\d+)?E\+\d\d)$"
_TICKS = pa.array(list("○◯●◎■☑✓✔√OoVvYㅇ1"))
_ZERO = r"^0+([.,:]0+)*$"


@dataclass
class Records:
    """A block of rows on its way from cells to accepted records and rejects."""

    rows: Integers
    cells: dict[str, pa.Array] = field(default_factory=dict)
    """Each field as it was written, for messages."""
    columns: dict[str, pa.Array] = field(default_factory=dict)
    """What is ready to be stored."""
    numbers: dict[str, Floats] = field(default_factory=dict)
    times: dict[str, Times] = field(default_factory=dict)
    instants: dict[str, Integers] = field(default_factory=dict)
    """The times in UTC, once they are settled."""
    is_whole_day: dict[str, Mask] = field(default_factory=dict)
    """Where an end stands for the whole of its day or month."""
    is_ongoing: Mask | None = None
    """Where the end is a word such as 진행중."""
    problems: list[tuple[str | None, Message, Mask]] = field(default_factory=list)
    """A field (None for the whole row), a reason, and the rows that it applies to."""

    def refuse(self, name: str | None, reason: Message, is_refused: Mask) -> None:
        """Give a cell one reason only, the first."""
        is_new = is_refused & ~self.is_refused(name, None) if is_refused.any() else is_refused
        if is_new.any():
            self.problems.append((name, reason, is_new))

    def is_refused(self, *names: str | None) -> Mask:
        """Mark the rows with a problem in any of these fields; with no names, in any field."""
        marked = np.zeros(len(self.rows), bool)
        for name, _, is_refused in self.problems:
            if not names or name in names:
                marked |= is_refused
        return marked


@dataclass(frozen=True)
class RecordParser:
    table: Table
    source: Source
    header: Header
    sheet_name: str | None
    times: TimeReader
    numbers: NumberReader

    def parse(self, block: Block, notes: Notes) -> Records:
        records = Records(block.rows)
        for reason in set(block.faults.values()):
            rows = [row for row, fault in block.faults.items() if fault == reason]
            records.refuse(None, reason, np.isin(block.rows, rows))
        for each in self.table.fields:
            if each.name in self.header.fields or each.name in self.source.constants:
                self._parse_field(each, block, records, notes)
                if not is_first_field(self.table.name, each.name) and not self.source.states(each.name):
                    self._drop_faults(each, records, notes)
            elif each.default:
                records.columns[each.name] = pa.repeat(each.default, len(block.rows))
        if records.is_ongoing is not None:
            self._leave_open(records, records.is_ongoing)
        if self.header.pair_by:
            parts = [self._merge(group, block).fill_null("") for group in self.header.pair_by]
            records.columns["pair_key"] = text.join(parts, " | ")
        records.columns |= self._extras(block)
        return records

    @property
    def _tells_down_states(self) -> bool:
        is_states = (self.table.name, self.source.layout) == ("maintenance", "states")
        return is_states and self.source.is_corrected("waiting_for_parts")

    def _drop_faults(self, field: Field, records: Records, notes: Notes) -> None:
        """A program older than this field must not lose a row to a column that is named like it."""
        name = field.name
        is_faulty = records.is_refused(name)
        records.problems = [each for each in records.problems if each[0] != name]
        if (values := records.numbers.get(name)) is not None:
            is_faulty |= values < (-np.inf if field.minimum is None else field.minimum)
            is_faulty |= (values > MAX_HOURS) & (field.type == "hours")
            records.numbers[name] = np.where(is_faulty, np.nan, values)
        elif field.is_closed:
            cells = records.columns[name]
            is_faulty |= text.is_filled(cells) & ~text.to_mask(pc.is_in(cells, pa.array(list(field.words))))
            records.columns[name] = pc.if_else(is_faulty, text.NO_TEXT, cells)
        self._note_dropped(name, records, notes, is_faulty)

    def _note_dropped(self, name: str, records: Records, notes: Notes, is_dropped: Mask) -> None:
        cells = records.cells[name]
        notes.add_rows(
            records.rows,
            is_dropped,
            lambda at: Message("value_dropped", field=name, text=cells[at].as_py()[:80]),
        )

    def _leave_open(self, records: Records, is_ongoing: Mask) -> None:
        """The hours spent so far must not close a record whose end says that it is not over."""
        for name, values in records.numbers.items():
            if self.table[name].type == "hours":
                records.numbers[name] = np.where(is_ongoing, np.nan, values)

    def _parse_field(self, field: Field, block: Block, records: Records, notes: Notes) -> None:
        name = field.name
        cells = records.cells[name] = self._cells(field, block)
        if name in self.source.values:
            cells = text.map_values(cells, self.source.values[name])
        if name == "event" and self._tells_down_states:
            status = [records.cells["status"]] if "status" in records.cells else []
            states = down_states(cells, records.cells[name], *status)
            records.columns["down_state"] = with_repairs(states, records.cells[name])
            cells = as_starts(cells)
        if is_life_unit(name):  # "120 km" is 120 of the unit km.
            cells = pc.replace_substring_regex(cells, unit_suffix(name), r"\1")
        if field.type == "text":
            _parse_text(field, text.without_placeholders(cells), records)
        elif field.type == "time":
            records.times[name] = self.times.read(cells, is_end=name == "ended_at")
            is_unreadable = records.times[name].is_unreadable
            if name == "ended_at" and self.table.name == "maintenance" and is_unreadable.any():
                is_ongoing = says_ongoing(
                    cells, has_more_spellings=self.source.is_corrected("more_spellings")
                )
                records.is_ongoing = is_unreadable & is_ongoing
                is_unreadable = is_unreadable & ~records.is_ongoing
            reason = Message("not_a_date", field=name, first_year=FIRST_YEAR, last_year=LAST_YEAR)
            records.refuse(name, reason, is_unreadable)
        elif field.type == "boolean":
            cells = text.without_placeholders(cells)
            flags = records.columns[name] = text.read_booleans(cells)
            is_unreadable = text.is_filled(cells) & ~text.is_filled(flags)
            records.refuse(name, Message("not_true_or_false", field=name), is_unreadable)
        else:
            numbers = self._read_numbers(field, cells, block)
            records.numbers[name] = numbers.values
            if field.type == "hours":
                records.refuse(name, Message("not_a_duration", field=name), numbers.is_unreadable)
                self._refuse_months(field, cells, records)
            elif is_life_unit(name):
                is_faulty = numbers.is_unreadable | (numbers.values > MAX_AMOUNT)
                records.refuse(name, Message("not_an_amount", field=name), is_faulty)
            else:  # To drop a failure for its cost or its temperature would flatter the system.
                self._note_dropped(name, records, notes, numbers.is_unreadable)

    def _refuse_months(self, field: Field, cells: pa.Array, records: Records) -> None:
        """1M is a month in one system and a minute in another. A stated unit of minutes settles it."""
        if not text.has_any(cells, b"mM") or not self.source.is_corrected("month_or_minute"):
            return
        positions = [at for group in self.header.fields.get(field.name, ()) for at in group]
        if self._unit(field, positions) != "minutes":
            doubtful = pa.array(months_or_minutes(cells.drop_null().unique().to_pylist()), pa.string())
            is_doubtful = text.to_mask(pc.is_in(cells, doubtful))
            records.refuse(field.name, Message("month_or_minute", field=field.name), is_doubtful)
            records.numbers[field.name] = np.where(is_doubtful, np.nan, records.numbers[field.name])

    def _cells(self, field: Field, block: Block) -> pa.Array:
        if field.name in self.source.constants:
            constant = self.source.constants[field.name].replace(SHEET_NAME, self.sheet_name or "")
            return text.clean(pa.repeat(constant, len(block.rows)))
        cells = self._joined(field, self.header.fields[field.name], block)
        if field.name == "started_at" and self.header.planned_start:
            own = text.without_placeholders(self._joined(field, self.header.planned_start, block))
            cells = pc.if_else(self._is_planned(block) & text.is_filled(own), own, cells)
        return cells

    def _is_planned(self, block: Block) -> Mask:
        if "kind" not in self.header.fields and "kind" not in self.source.constants:
            return np.zeros(len(block.rows), bool)
        kinds = Records(block.rows)
        self._parse_field(self.table["kind"], block, kinds, Notes())
        return text.to_mask(pc.not_equal(kinds.columns["kind"], "corrective"))

    def _joined(self, field: Field, groups: tuple[Group, ...], block: Block) -> pa.Array:
        if field.words and len(groups[0]) > 1:
            block = self._with_ticks_named(groups[0], block)
        parts = [self._merge(group, block) for group in groups]
        if self.table.name == "rulings":
            parts = [text.unguard(part) for part in parts]
        if field.name in _IDS:
            parts = [text.bare_ids(part) for part in parts]
        if len(parts) > 1:
            parts = [text.without_placeholders(part) for part in parts]
        is_corrected = self.source.is_corrected("more_spellings")
        if field.type == "time" and (len(parts) == 2 or (len(parts) == 4 and is_corrected)):
            is_shared = field.name == "ended_at" and is_date_shared(self.header)
            return join_date_and_clock(parts, is_date_shared=is_shared, has_more_spellings=is_corrected)
        return text.join(parts, "-" if field.name in _IDS else " ")

    def _with_ticks_named(self, group: Group, block: Block) -> Block:
        """Under 결함수준, a tick in the column F2 says F2."""
        columns = list(block.columns)
        for at in group:
            if (heading := self.header.headings[at]).group:
                columns[at] = pc.if_else(pc.is_in(columns[at], _TICKS), heading.label, columns[at])
        return replace(block, columns=columns)

    def _merge(self, group: Group, block: Block) -> pa.Array:
        """The form has its hours twice, for routine work and for failures, and a row fills one."""
        merged = block.columns[group[0]]
        for at in group[1:]:
            merged, other = text.without_placeholders(merged), text.without_placeholders(block.columns[at])
            is_both = _has_value(merged) & _has_value(other) & ~np.isin(block.rows, list(block.faults))
            if is_both.any():
                first, second = (self.header.headings[each].label for each in (group[0], at))
                raise FileRefusedError(
                    Message(
                        "field_given_twice",
                        first=first,
                        first_at=group[0] + 1,
                        second=second,
                        second_at=at + 1,
                        row=block.rows[is_both][0],
                    )
                )
            merged = pc.if_else(_has_value(other), other, pc.coalesce(merged, other))
        return merged

    def _read_numbers(self, field: Field, cells: pa.Array, block: Block) -> Numbers:
        """Several columns of one duration add up, each in its own unit."""
        label = self.header.label(field.name)
        positions = [at for group in self.header.fields.get(field.name, ()) for at in group]
        if len(positions) < 2:
            if positions and field.type == "hours" and self.source.is_corrected("more_spellings"):
                cells = self._as_lengths(field, cells, positions[0])
            return self.numbers.read(cells, label, self._unit(field, positions))
        values = self.source.values.get(field.name)
        if len(positions) == 2 and self.source.is_corrected("more_spellings"):
            amounts, units = (text.without_placeholders(block.columns[at]) for at in positions)
            if holds_units(units):
                cells = pc.if_else(amounts.is_valid(), cells, text.NO_TEXT)
                numbers = self.numbers.read(cells, label, self._unit(field, positions[:1]))
                is_bare = (
                    ~text.is_filled(units) & (numbers.values > 0) & (field.name not in self.source.units)
                )
                return Numbers(np.where(is_bare, np.nan, numbers.values), numbers.is_unreadable | is_bare)
        columns = [
            text.map_values(block.columns[at], values) if values else block.columns[at] for at in positions
        ]
        parts = [
            self.numbers.read(column, label, self._unit(field, [at], is_part=True))
            for at, column in zip(positions, columns, strict=True)
        ]
        return Numbers(
            add_up([part.values for part in parts]), np.any([part.is_unreadable for part in parts], axis=0)
        )

    def _as_lengths(self, field: Field, cells: pa.Array, at: int) -> pa.Array:
        """In a column of minutes, 10:30 is ten and a half only if its header says so."""
        if self._unit(field, [at]) == "minutes" and is_minutes_and_seconds(self.header.headings[at].remark):
            return pc.replace_substring_regex(cells, r"^(\d+):([0-5]\d)$", r"\1 min \2 s")
        # A range that passes midnight by a slip must not add hours run.
        may_be_range = self.table.name == "maintenance" and text.has_any(cells, b":")
        return text.map_distinct(cells, length_of_range) if may_be_range else cells

    def _unit(self, field: Field, positions: list[int], *, is_part: bool = False) -> str | None:
        if field.type != "hours":
            return None
        headings = [self.header.headings[at] for at in positions]
        unit = self.source.units.get(field.name) or unit_in(" ".join(each.remark for each in headings))
        if not unit and is_part and self.source.is_corrected("units_of_parts"):
            unit = unit_named(headings[0].label)
        return unit or "hours"

    def _extras(self, block: Block) -> dict[str, pa.Array]:
        """Keep the unmapped columns, those of later fields, and those whose words a "*" would lose."""
        claimed = {
            at
            for name, groups in self.header.fields.items()
            if is_first_field(self.table.name, name)
            if "*" not in self.source.values.get(name, {})
            or header_key(self.header.label(name)) == header_key(name)
            for group in groups
            for at in group
        }
        extras: dict[str, pa.Array] = {}
        for at, (heading, cells) in enumerate(zip(self.header.headings, block.columns, strict=True)):
            if at not in claimed and (heading.label or cells.null_count < len(cells)):
                name = EXTRA_PREFIX + (heading.label or f"column {at + 1}")
                is_repeated = name.casefold() in map(str.casefold, extras)
                extras[f"{name} {at + 1}" if is_repeated else name] = text.without_placeholders(cells)
        return extras


def is_date_shared(header: Header) -> bool:
    """Whether the end is a time of day alone, on the start's date."""
    start, end = (header.fields.get(name, ()) for name in ("started_at", "ended_at"))
    return len(end) in (2, 4) and all(group in start for group in end[:-1])


def _has_value(cells: pa.Array) -> Mask:
    """A formula leaves 0 in the half of a form that is not used."""
    return text.is_filled(cells) & ~text.to_mask(pc.match_substring_regex(cells, _ZERO))


def _parse_text(field: Field, cells: pa.Array, records: Records) -> None:
    if field.name in ("record_id", "asset") and text.has_any(cells, b"#+"):
        is_damaged = text.to_mask(pc.match_substring_regex(cells, _DAMAGED_ID))
        records.refuse(field.name, Message("spoilt_id", field=field.name), is_damaged)
        cells = pc.if_else(is_damaged, text.NO_TEXT, cells)
    cells = text.standardise(cells, field) if field.words else cells
    records.columns[field.name] = cells.fill_null(field.default) if field.default else cells


def add_up(parts: list[Floats]) -> Floats:
    """Add the parts that are filled. A negative part stays the result, so that it is refused."""
    stacked = np.array(parts)
    lowest = np.fmin.reduce(stacked, axis=0)
    return np.asarray(np.where(lowest >= 0, np.nansum(stacked, axis=0).round(9), lowest))
