"""Reads one file through one source, into Parquet files of accepted rows and of rejects."""

from collections.abc import Hashable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from fleetram.schemas.errors import FileRefusedError
from fleetram.schemas.fields import LOGS, RULINGS
from fleetram.schemas.findings.catalogue import catalogue
from fleetram.schemas.life_units import life_unit_field
from fleetram.schemas.reading import Reading
from fleetram.schemas.registry import Table
from fleetram.schemas.source import Source
from fleetram.transforms.formats.opening import open_sheets
from fleetram.transforms.layout.body import read_body
from fleetram.transforms.layout.columns import note_columns
from fleetram.transforms.layout.selection import Chosen, choose_sheets
from fleetram.transforms.notes import Notes
from fleetram.transforms.records.catch_all import note_caught_failures
from fleetram.transforms.records.causes import RejectCauses
from fleetram.transforms.records.parsing import RecordParser
from fleetram.transforms.records.spans import Calendar, fill_totals
from fleetram.transforms.records.stated_totals import StatedTotals
from fleetram.transforms.records.unread import UnreadColumns
from fleetram.transforms.records.unseen import note_unseen
from fleetram.transforms.records.validation import accepted, rejected, validate
from fleetram.transforms.sheets import Block
from fleetram.transforms.values.numbers import NumberReader
from fleetram.transforms.values.times import TimeReader


def read_log(path: Path, name: str, source: Source, timezone: str, out_dir: Path) -> Reading:
    """Read the log at `path`, which the user knows as `name`. Raises `FileRefusedError`."""
    table, units = LOGS[source.table], source.life_unit_columns
    if units:
        table = replace(table, fields=(*table.fields, *map(life_unit_field, units)))
        source = source.changed(columns={**source.columns, **units})
    return _read(path, name, table, source, source.timezone or timezone, out_dir)


def read_rulings(path: Path, name: str, timezone: str, out_dir: Path) -> Reading:
    """Read the board's rulings as a log with no mapping. Raises `FileRefusedError`."""
    try:
        return _read(path, name, RULINGS, Source(table="maintenance", files=name), timezone, out_dir)
    except FileRefusedError as error:
        # The usual advice is to set a key of the source, and the rulings file has no source.
        if "rulings" not in catalogue()[error.message.code].wordings:
            raise
        raise FileRefusedError(error.message.changed(wording="rulings")) from None


def _read(path: Path, name: str, table: Table, source: Source, timezone: str, out_dir: Path) -> Reading:
    notes = Notes()
    try:
        chosen = choose_sheets(open_sheets(path, source, notes), table, source, notes)
        reader = _FileReader(chosen, table, source, timezone, out_dir)
        reading = reader.read()
        if reader.has_changed_its_mind:
            _empty(out_dir)
            reading = reader.read()
    except FileRefusedError as error:
        _empty(out_dir)
        raise error.in_file(name) from None
    return replace(reading, findings=(*notes.findings(), *reading.findings))


def _read_ahead(blocks: Iterator[Block]) -> Iterator[Block]:
    """Split the next block into cells while this one is parsed. PyArrow lets both use a core."""
    with ThreadPoolExecutor(1) as thread:
        coming = thread.submit(next, blocks, None)
        while (block := coming.result()) is not None:
            coming = thread.submit(next, blocks, None)
            yield block


def _empty(out_dir: Path) -> None:
    for written in out_dir.glob("*.parquet"):
        written.unlink()


class _FileReader:
    """Reads each block by the evidence so far. If a later block overturns that, a second pass has it all."""

    def __init__(
        self, chosen: Sequence[Chosen], table: Table, source: Source, timezone: str, out_dir: Path
    ) -> None:
        first = chosen[0][0]
        self._chosen, self._table, self._source, self._out_dir = chosen, table, source, out_dir
        self._timezone = timezone
        self._times = TimeReader(source, timezone, first.date_system)
        self._numbers = NumberReader(
            source.decimal, first.separator, has_more_spellings=source.is_corrected("more_spellings")
        )
        self._calendar = Calendar(table.name, source, timezone, is_text=first.separator is not None)
        self._decisions: set[Hashable] = set()

    @property
    def has_changed_its_mind(self) -> bool:
        return (
            len(self._decisions) > 1 or self._times.has_changed_its_mind or self._numbers.has_changed_its_mind
        )

    def read(self) -> Reading:
        notes = Notes()
        rows: list[Path] = []
        rejects: list[Path] = []
        rows_read = rows_rejected = 0
        causes, unread = RejectCauses(), UnreadColumns(self._table, self._source, self._timezone)
        totals = StatedTotals(self._source)
        for sheet, header in self._chosen:
            notes.sheet = sheet.name if len(self._chosen) > 1 else None
            note_columns(sheet, header, self._table, self._source, notes)
            parser = RecordParser(self._table, self._source, header, sheet.name, self._times, self._numbers)
            for block in _read_ahead(read_body(sheet, header, notes, totals.found)):
                records = parser.parse(block, notes)
                fill_totals(records, header, notes)
                self._calendar.settle(records, header, notes)
                self._decisions.add(self._calendar.decision)
                validate(records, self._table)
                unread.observe(block, records, sheet, header)
                if self._table.name == "maintenance" and not self._source.has_events:
                    totals.observe(records)
                note_caught_failures(records, self._source, notes)
                note_unseen(block, records, sheet, notes)
                rows.append(self._write(accepted(records, self._table, sheet.name), f"rows-{len(rows)}"))
                if records.problems:
                    causes.observe(records)
                    rejects.append(self._write(rejected(records, sheet.name), f"rejects-{len(rejects)}"))
                rows_read += len(block.rows)
                rows_rejected += int(records.is_refused().sum())
            totals.conclude(sheet, header, self._numbers.decision, notes)
        notes.sheet = None
        for judge in (unread, self._times, self._numbers, self._calendar):
            judge.conclude(notes)
        if self._table is not RULINGS:
            causes.conclude(rows_read, notes)
        return Reading(tuple(rows), tuple(rejects), rows_read, rows_rejected, tuple(notes.findings()))

    def _write(self, rows: pa.Table, stem: str) -> Path:
        path = self._out_dir / f"{stem}.parquet"
        # These files live for one run, so speed matters more than size.
        pq.write_table(rows, path, compression="snappy", use_dictionary=False, write_statistics=False)
        return path
