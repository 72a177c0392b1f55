"""Reads the rulings that a board wrote into its agenda, and adds rulings to the text of a rulings file."""

import csv
import io
import re
import tempfile
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pyarrow.parquet as pq

from fleetram.schemas.acceptance import Decision
from fleetram.schemas.errors import FileRefusedError
from fleetram.schemas.fields import RULINGS
from fleetram.schemas.findings.messages import Message
from fleetram.schemas.format_1 import FIRST_FIELDS
from fleetram.schemas.source import Source
from fleetram.schemas.spreadsheet_text import guard
from fleetram.transforms.formats.decoding import decode
from fleetram.transforms.formats.opening import open_sheets
from fleetram.transforms.formats.workbooks import workbook_sheets
from fleetram.transforms.layout.selection import choose_sheets
from fleetram.transforms.logs import read_rulings
from fleetram.transforms.notes import Notes
from fleetram.transforms.sheets import Sheet

Ruling = dict[str, Any]
"""The parsed fields of `RULINGS`, and `source_row`."""

_PREFILLED = ("record_id", "asset", "source", "record_version")
_OF_MODES = ("record_id", "asset", "source", "failure_mode", "decided_by", "decided_on", "reason")
_OF_DOUBTS = ("doubt_id", "accepted_by", "accepted_reason", "undo", "facts")
_UNDO = dict.fromkeys(("", "no", "n", "false", "아니오"), False) | dict.fromkeys(
    ("yes", "y", "true", "예"), True
)
_NAME = re.compile(r"(?:.*\()?(\w+)\)?", re.DOTALL)


@dataclass(frozen=True)
class Filled:
    """A row of an agenda in which someone wrote."""

    place: str
    cells: Mapping[str, str]
    ruling: Ruling | None
    problems: tuple[str, ...]


def read_agenda(path: Path, timezone: str) -> list[Filled]:
    """Raises `FileRefusedError` if the file is no agenda, or has lost a column that may have held rulings."""
    try:
        written = _written_rows(path)
    except FileRefusedError as error:
        raise error.in_file(path.name) from None
    return judge_rulings(written, path.name, timezone) if written else []


def judge_rulings(written: Mapping[str, Mapping[str, str]], name: str, timezone: str) -> list[Filled]:
    """Read the cells that were written at each place as a ruling, or say what is wrong with them."""
    # The rows are judged by the very reader that will later take them from the rulings file.
    lines = [
        [str(at), *(guard(cells[field]) for field in RULINGS.names)]
        for at, cells in enumerate(written.values())
    ]
    accepted, rejects = parse_rulings(_csv([["line", *RULINGS.names], *lines], ","), name, timezone)
    rulings = {each["source_row"]: each for each in accepted}
    faults = defaultdict(list)
    for reject in rejects:
        faults[reject["source_row"]].append(_problem(reject))
    filled = []
    for row, (place, cells) in enumerate(written.items(), start=2):
        problems = faults[row] or (
            [] if row in rulings else ["it cannot be read as a ruling; complete or clear it"]
        )
        filled.append(Filled(place, cells, rulings.get(row), tuple(problems)))
    return filled


def read_decisions(path: Path) -> list[Decision]:
    """The rows of the sheet of doubts in which someone wrote. Raises `FileRefusedError`."""
    decisions = []
    for sheet in workbook_sheets(path):
        header_row, names = _header(sheet, _OF_DOUBTS, least=3)
        for place, cells in _rows(sheet, header_row, names, _OF_DOUBTS) if names else ():
            by, reason, undo = cells["accepted_by"], cells["accepted_reason"], cells["undo"].lower()
            if undo not in _UNDO:
                raise FileRefusedError(Message("unreadable_agenda", wording="undo", place=place, text=undo))
            if by or reason or _UNDO[undo]:
                decisions.append(Decision(cells["doubt_id"], by, reason, _UNDO[undo], cells["facts"], place))
    return decisions


def parse_rulings(content: bytes, name: str, timezone: str) -> tuple[list[Ruling], list[dict[str, Any]]]:
    """The accepted rulings of a rulings file, and its rejects."""
    with tempfile.TemporaryDirectory(prefix="fleetram-", ignore_cleanup_errors=True) as work:
        path = Path(work, "rulings.csv")
        path.write_bytes(content)
        reading = read_rulings(path, name, timezone, Path(work))
        rows, rejects = (
            [row for part in parts for row in pq.ParquetFile(part).read().to_pylist()]
            for parts in (reading.rows, reading.rejects)
        )
    return [{field: row.get(field) for field in (*RULINGS.names, "source_row")} for row in rows], rejects


def with_rulings(path: Path, added: Sequence[Mapping[str, str]]) -> bytes:
    """A rulings file with lines added, and any columns that they need. Its own rows and columns stay."""
    rows: list[list[str]] = [list(RULINGS.names)]
    columns, header_row, separator = {name: at for at, name in enumerate(RULINGS.names)}, 1, ","
    if path.exists() and path.read_bytes().strip():
        source = Source(table="maintenance", files=path.name)
        sheet, header = choose_sheets(open_sheets(path, source, Notes()), RULINGS, source, Notes())[0]
        if sheet.separator is None:
            raise FileRefusedError(Message("unreadable_agenda", wording="rulings_not_csv", file=path.name))
        separator, header_row = sheet.separator, header.rows[-1][0]
        columns = {name: groups[0][0] for name, groups in header.fields.items()}
        with decode(path, None, Notes()).open() as stream:
            rows = list(csv.reader(stream, delimiter=separator, skipinitialspace=True))
    titles, width = rows[header_row - 1], len(rows[header_row - 1])
    for name in RULINGS.names:
        if name not in columns and any(cells[name] for cells in added):
            columns[name] = len(titles)
            titles.append(name)
    for row in rows[header_row:]:
        if len(row) >= width:
            row[width:width] = [""] * (len(titles) - width)
    names = {at: name for name, at in columns.items()}
    rows += [[guard(cells[names[at]]) if at in names else "" for at in range(len(titles))] for cells in added]
    return _csv(rows, separator)


def _written_rows(path: Path) -> dict[str, dict[str, str]]:
    written: dict[str, dict[str, str]] = {}
    has_agenda = False
    for sheet in workbook_sheets(path):
        is_of_modes = any("suggested_mode" in map(_field_name, cells) for _, cells in sheet.top)
        # An agenda of release 0.1.0 has no column for the mode.
        header_row, names = _header(sheet, _OF_MODES if is_of_modes else FIRST_FIELDS["rulings"], least=4)
        has_agenda |= bool(names)
        present = [name for name in RULINGS.names if name in names]
        for place, cells in _rows(sheet, header_row, names, present) if names else ():
            if any(text for name, text in cells.items() if name not in _PREFILLED):
                written[place] = dict.fromkeys(RULINGS.names, "") | cells
    if not has_agenda:
        raise FileRefusedError(Message("unreadable_agenda"))
    return written


def _header(sheet: Sheet, wanted: Sequence[str], *, least: int) -> tuple[int, list[str | None]]:
    """The first row that has `least` of these headings, which must then have each of them once."""
    headers = [(number, [_field_name(cell) for cell in cells]) for number, cells in sheet.top]
    header_row, names = next((each for each in headers if len({*each[1]} & {*wanted}) >= least), (0, []))
    if names and (odd := [name for name in wanted if names.count(name) != 1]):
        found = names.count(odd[0])
        raise FileRefusedError(
            Message("unreadable_agenda", wording="heading", sheet=sheet.name, column=odd[0], count=found)
        )
    return header_row, names


def _rows(
    sheet: Sheet, header_row: int, names: list[str | None], wanted: Sequence[str]
) -> Iterator[tuple[str, dict[str, str]]]:
    for block in sheet.blocks(header_row, len(names)):
        columns = {name: block.columns[names.index(name)].to_pylist() for name in wanted}
        for at, number in enumerate(block.rows):
            cells = {name: (column[at] or "").strip() for name, column in columns.items()}
            yield f"sheet {sheet.name}, row {number}", cells


def _field_name(heading: str) -> str | None:
    """A heading is a field's name, alone or in brackets after its translation."""
    found = _NAME.fullmatch(heading.strip())
    return found[1].lower() if found else None


def _problem(reject: Mapping[str, Any]) -> str:
    value = f" = {reject['value']!r:.80}" if reject["value"] else ""
    return f"{reject['field'] or 'the row'}{value}: {reject['reason']}"


def _csv(rows: Sequence[Sequence[str]], separator: str) -> bytes:
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(rows)
    # The mark tells a spreadsheet that this is UTF-8.
    return text.getvalue().encode("utf-8-sig")
