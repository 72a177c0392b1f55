"""A web page or a document as one sheet: its paragraphs and tables, one under another."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from fleetram.transforms.boxes import Box
from fleetram.transforms.sheets import Row, Sheet, Unseen, check_extent, sheet_of


class Page:
    def __init__(self) -> None:
        self._cells: list[Box] = []
        self._paragraphs: list[Box] = []
        self._unseen: dict[int, Unseen] = {}
        self._last_row = 0

    def add_paragraph(self, text: str) -> None:
        if text.strip():
            self._last_row += 1
            self._paragraphs.append(Box(self._last_row, 0, self._last_row, 0, text))

    def add_table(self, cells: Iterable[Box], unseen: Mapping[int, Unseen] | None = None) -> None:
        """Add a table whose own rows count from 1. An empty row parts it from the table above."""
        is_under_table = bool(self._cells) and (
            not self._paragraphs or self._paragraphs[-1].row < self._last_row
        )
        above = self._last_row + is_under_table
        for cell in cells:
            check_extent(above + cell.last_row, cell.last_column + 1)
            self._last_row = max(self._last_row, above + cell.last_row)
            if cell.text.strip():
                self._cells.append(replace(cell, row=above + cell.row, last_row=above + cell.last_row))
        self._unseen |= {above + row: how for row, how in (unseen or {}).items()}

    def sheet(self, separator: str | None) -> Sheet:
        """In a log, the paragraphs above the first table are its title, and the others are no rows."""
        first = self._cells[0].row if self._cells else self._last_row + 1
        boxes = sorted((*self._paragraphs, *self._cells), key=lambda box: (box.row, box.column))
        title = [each for each in self._paragraphs if each.row < first]
        sheet = sheet_of(None, _rows([*title, *self._cells]), lambda: boxes)
        merged_rows: dict[int, list[int]] = {}
        for cell in self._cells:
            if cell.last_row > cell.row:
                merged_rows.setdefault(cell.column, []).append(cell.row)
        return replace(sheet, separator=separator, merged_rows=merged_rows, unseen_rows=self._unseen)


def _rows(boxes: list[Box]) -> list[Row]:
    """Return the rows that have any text of their own, with merged cells filled downwards."""
    width = max((box.column + 1 for box in boxes), default=0)
    rows = {number: [""] * width for number in sorted({box.row for box in boxes})}
    for box in boxes:
        for number in range(box.row, box.last_row + 1):
            if number in rows:
                rows[number][box.column] = box.text
    return list(rows.items())
