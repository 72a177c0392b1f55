"""A few rows of a log as its file has them, for someone who must find or check a cell."""

from dataclasses import dataclass
from pathlib import Path

from fleetram.evaluation.archive.objects import archived
from fleetram.evaluation.program.folder import Folder
from fleetram.evaluation.program.program_file import load_program
from fleetram.schemas.fields import LOGS
from fleetram.schemas.source import Source
from fleetram.transforms.formats.opening import open_sheets
from fleetram.transforms.layout.headers import find_header
from fleetram.transforms.notes import Notes
from fleetram.transforms.sheets import Sheet

_BEFORE, _ROWS, _FORM_ROWS = 4, 11, 40


@dataclass(frozen=True)
class Excerpt:
    rows: list[tuple[int, list[str]]]
    """Each with its number."""
    has_header: bool = True
    """Whether the first is the likeliest header, wherever the others lie. A form has none."""
    sheet: str | None = None


def archived_excerpt(folder: Folder, sha256: str, source_id: str, sheet: str | None, row: int) -> Excerpt:
    """From the version that was read, so that the row numbers are those of the results."""
    blank = Source(table="maintenance", files="*")
    source = next((each for each in load_program(folder).sources if each.id == source_id), blank)
    return excerpt(archived(folder, sha256), source, sheet, row)


def excerpt(path: Path, source: Source, sheet_name: str | None, row: int = 1) -> Excerpt:
    sheets = [each for each in open_sheets(path, source, Notes()) if each.top]
    if not sheets:
        return Excerpt([])
    sheet = next((each for each in sheets if each.name == sheet_name), sheets[0])
    width = max(len(cells) for _, cells in sheet.top)
    if source.layout == "form":
        return Excerpt(_rows(sheet, width, 0, row, _FORM_ROWS), False, sheet.name)
    stated = [each for each in sheet.top if each[0] == source.header_row]
    found = find_header(sheet, LOGS[source.table], source)
    header = found.rows[-1] if found else max(stated or sheet.top, key=lambda each: sum(map(bool, each[1])))
    return Excerpt([header, *_rows(sheet, width, header[0], row - _BEFORE, _ROWS - 1)], True, sheet.name)


def _rows(sheet: Sheet, width: int, after: int, first: int, most: int) -> list[tuple[int, list[str]]]:
    rows: list[tuple[int, list[str]]] = []
    for block in sheet.blocks(after, width):
        for at in (block.rows >= first).nonzero()[0][: most - len(rows)]:
            rows.append((int(block.rows[at]), [column[int(at)].as_py() or "" for column in block.columns]))
        if len(rows) == most:
            break
    return rows
