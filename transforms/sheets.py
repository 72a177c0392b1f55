"""What every format is read into: sheets of text cells, a block of rows at a time."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Literal

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from fleetram.schemas.errors import FileRefusedError
from fleetram.schemas.findings.messages import Message
from fleetram.schemas.limits import (
    MAX_CELL_CHARACTERS,
    MAX_COLUMNS,
    MAX_HEADER_ROW,
    MAX_LINE_CHARACTERS,
    MAX_SHEET_CELLS,
    MIB,
)
from fleetram.transforms.boxes import Box

Mask = NDArray[np.bool_]
Integers = NDArray[np.int64]
Floats = NDArray[np.float64]
Row = tuple[int, list[str]]
"""A row's number, as an editor shows it, and its cells."""
Unseen = Literal["hidden", "struck"]

BLOCK_ROWS = 200_000
AS_SHOWN = ""
"""In place of a separator, for a format that has cells but holds its numbers as text."""


@dataclass(frozen=True)
class Block:
    """Consecutive rows of a sheet, as one array of text for each column."""

    columns: list[pa.Array]
    rows: Integers
    faults: Mapping[int, Message] = field(default_factory=dict)
    """Why a row, by its number, cannot be trusted whatever its cells say."""
    short_rows: Sequence[int] = ()
    """The numbers of rows that were padded to the header's width."""

    def where(self, is_kept: Mask) -> "Block":
        if is_kept.all():
            return self
        mask = pa.array(is_kept)
        columns = [column.filter(mask) for column in self.columns]
        return Block(columns, self.rows[is_kept], self.faults, self.short_rows)


@dataclass(frozen=True)
class Sheet:
    """A text file, one sheet of a workbook, or one list of JSON records."""

    name: str | None
    top: list[Row]
    """The first rows that have any text. Row 0 holds names that stand outside the data."""
    blocks: Callable[[int, int], Iterator[Block]]
    """Reads, afresh at each call, the rows after a given one, to a given number of columns."""
    separator: str | None = None
    """None in a format whose numbers are typed, and so always come with a decimal point."""
    date_system: int | None = None
    is_hidden: bool = False
    merged_rows: Mapping[int, Sequence[int]] = field(default_factory=dict)
    """For a column, the first row of each filled cell that is merged over several rows."""
    unseen_rows: Mapping[int, Unseen] = field(default_factory=dict)
    """The rows that a person who opens the file would not count."""
    boxes: Callable[[], list[Box]] | None = None
    """Lists the filled cells as they stand on the page, in a format that has one."""


def sheet_of(name: str | None, rows: Sequence[Row], boxes: Callable[[], list[Box]] | None = None) -> Sheet:
    """Make a sheet of rows that are all in memory."""

    def blocks(header_row: int, width: int) -> Iterator[Block]:
        body = (row for row in rows if row[0] > header_row)
        while some := list(islice(body, BLOCK_ROWS)):
            yield block_of(some, width)

    return Sheet(name, list(rows[: 2 * MAX_HEADER_ROW]), blocks, boxes=boxes)


def block_of(rows: Sequence[Row], width: int, faults: Mapping[int, Message] | None = None) -> Block:
    """Turn rows into columns, cut or padded to `width`."""
    columns = [
        pa.array([cells[at] if at < len(cells) else None for _, cells in rows], pa.string())
        for at in range(width)
    ]
    return Block(columns, np.array([number for number, _ in rows], np.int64), faults or {})


def check_width(columns: int) -> None:
    if columns > MAX_COLUMNS:
        raise FileRefusedError(Message("over_limit", wording="columns", columns=columns, limit=MAX_COLUMNS))


def check_extent(rows: int, columns: int) -> None:
    check_width(columns)
    if rows * columns > MAX_SHEET_CELLS:
        raise FileRefusedError(
            Message("over_limit", wording="sheet", rows=rows, columns=columns, limit=MAX_SHEET_CELLS)
        )


def check_size(size_bytes: int, limit_bytes: int, wording: str | None = None) -> None:
    """`wording` says which size it is, if not the file's own."""
    if size_bytes > limit_bytes:
        raise FileRefusedError(Message("over_limit", wording=wording, limit=limit_bytes // MIB))


def long_cell_error(row: int) -> FileRefusedError:
    return FileRefusedError(Message("over_limit", wording="cell", line=row, limit=MAX_CELL_CHARACTERS))


def long_line_error(line: int) -> FileRefusedError:
    return FileRefusedError(Message("over_limit", wording="line", line=line, limit=MAX_LINE_CHARACTERS))
