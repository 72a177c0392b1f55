"""Keeping users' text from being taken for a formula by a spreadsheet."""

import csv
from collections.abc import Iterable, Sequence
from typing import Any, TextIO

LONGEST_CELL = 32_767
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def guard(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would try to calculate."""
    return f"'{text}" if text.startswith(_FORMULA_STARTS) else text


def write_csv(stream: TextIO, names: Sequence[str], rows: Iterable[Sequence[Any]], ending: str = "\n") -> int:
    """Return the number of rows."""
    writer, count = csv.writer(stream, lineterminator=ending), 0
    writer.writerow(map(guard, names))
    for row in rows:
        writer.writerow([guard(value) if isinstance(value, str) else value for value in row])
        count += 1
    return count


def write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    """Put text in a cell of an XlsxWriter sheet, as text whatever it says."""
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would take this for rich text of its own, and store it as XML.
        sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:LONGEST_CELL], style)
    else:
        sheet.write_string(row, column, text, style)
