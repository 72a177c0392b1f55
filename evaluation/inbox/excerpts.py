"""A few rows of a log as its file has them, for someone who must find or check a cell."""

from dataclasses import dataclass
from pathlib import Path

from fleetram.evaluation.archive.objects import archived
from fleetram.evaluation.program.folder import Folder
from fleetram.evaluation.program.program_file import load_program
from fleetram.schemas.source import Source
from fleetram.transforms.formats.opening import open_sheets
from fleetram.transforms.notes import Notes

_BEFORE, _ROWS = 4, 11


@dataclass(frozen=True)
class Excerpt:
    rows: list[tuple[int, list[str]]]
    """Each with its number. The first is the likeliest header, wherever the others lie."""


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
    header = max(sheet.top, key=lambda each: sum(map(bool, each[1])))
    rows, width = [header], max(len(cells) for _, cells in sheet.top)
    for block in sheet.blocks(header[0], width):
        for at in (block.rows >= row - _BEFORE).nonzero()[0][: _ROWS - len(rows)]:
            rows.append((int(block.rows[at]), [column[int(at)].as_py() or "" for column in block.columns]))
        if len(rows) == _ROWS:
            break
    return Excerpt(rows)
