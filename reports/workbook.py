"""A document's tables as a workbook. Numbers and dates are real, and text is never a formula."""

import io
import math
import re
from collections.abc import Iterator, Sequence
from datetime import date, datetime
from typing import Any

import xlsxwriter

from fleetram.reports.document import NUMERIC, Document, Fact, Facts, Kind, Table
from fleetram.reports.language import Language
from fleetram.reports.wording import heading, left_out, shortened, showable, shown
from fleetram.schemas.spreadsheet_text import write_text

_NUMBER_FORMATS: dict[Kind, str] = {
    "integer": "#,##0",
    "hours": "#,##0.0",
    "number": "General",
    "share": "0.00%",
    "confidence": "0.0%",
    "p_value": "0.0000",
    "time": "yyyy-mm-dd hh:mm",
    "date": "yyyy-mm-dd",
    "month": "yyyy-mm",
}
_WIDTHS: dict[Kind, int] = {"prose": 48, "message": 60, "code": 66, "time": 17, "text": 20, "word": 18}
_NAVY = "#14365C"
_STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 14, "font_color": _NAVY},
    "note": {"font_color": "#55616F"},
    "link": {"font_color": "#1D5A96", "underline": 1},
    "heading": {
        "bold": True,
        "font_color": "white",
        "bg_color": _NAVY,
        "text_wrap": True,
        "valign": "vcenter",
    },
}
_NOT_IN_SHEET_NAMES = re.compile(r"[\[\]:*?/\\'\x00-\x1f]")
_LONGEST_CELL = 32_000
_LONGEST_MARKING = 100
_HEADING_ROW = 3
_A4 = 9


def workbook_bytes(document: Document, say: Language) -> bytes:
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True, "remove_timezone": True}) as book:
        book.set_properties({"title": shortened(showable(document.title), 200)})
        _Writer(book, document, say).write()
    return content.getvalue()


class _Writer:
    def __init__(self, book: Any, document: Document, say: Language) -> None:
        self._book, self._document, self._say = book, document, say
        self._names = {"history"}  # Excel keeps this name for itself.
        self._styles = {name: book.add_format(style) for name, style in _STYLES.items()}
        self._styles |= {
            kind: book.add_format({"num_format": form, "valign": "top"})
            for kind, form in _NUMBER_FORMATS.items()
        }
        # The text format keeps a cell from becoming a formula when someone edits it.
        self._styles["text"] = book.add_format({"num_format": "@", "valign": "top", "text_wrap": True})
        self._styles["long text"] = book.add_format(
            {"valign": "top", "text_wrap": True, "quote_prefix": True}
        )

    def write(self) -> None:
        summary = self._sheet(self._say("Summary"), self._document.title, " · ".join(self._document.details))
        row = self._facts(summary, list(self._summary_facts())) + 1
        for section in self._document.sections:
            for block in section.blocks:
                if isinstance(block, Facts) or (isinstance(block, Table) and block.rows):
                    sheet = self._block(block, section.title)
                    self._text(summary, row, 0, section.title, "note")
                    summary.write_url(row, 1, f"internal:'{sheet.name}'!A1", self._styles["link"], "-")
                    self._text(summary, row, 1, block.title, "link")
                    row += 1

    def _summary_facts(self) -> Iterator[Fact]:
        say, verdict = self._say, self._document.verdict
        if verdict:
            yield Fact(say("Verdict"), verdict.headline)
            yield Fact(say("Provisional"), verdict.is_provisional, "flag")
            yield from verdict.figures
            yield Fact(say("In words"), verdict.explanation)
            yield from (Fact(say("Caution"), caution) for caution in verdict.cautions)
        yield from (Fact(each.title, point) for each in self._document.sections for point in each.points)

    def _block(self, block: Table | Facts, section_title: str) -> Any:
        title = f"{section_title}: {block.title}"
        if isinstance(block, Facts):
            sheet = self._sheet(block.sheet or block.title, title, "")
            self._facts(sheet, block.facts)
            return sheet
        cut = left_out(self._say, block, len(block.rows))
        note = " ".join(filter(None, (block.note, cut, cut and block.sql)))
        sheet, columns = self._sheet(block.sheet or block.title, title, note), block.filled_columns
        for at, column in enumerate(columns):
            sheet.set_column(at, at, _WIDTHS.get(column.kind, 15))
            self._text(sheet, _HEADING_ROW, at, heading(self._say, column), "heading")
        for number, row in enumerate(block.rows, _HEADING_ROW + 1):
            for at, column in enumerate(columns):
                self._cell(sheet, number, at, row[column.key], column.kind_in(row))
        sheet.set_row(_HEADING_ROW, 32)
        sheet.autofilter(_HEADING_ROW, 0, _HEADING_ROW + len(block.rows), max(len(columns) - 1, 0))
        sheet.freeze_panes(_HEADING_ROW + 1, 1)
        sheet.repeat_rows(_HEADING_ROW)
        return sheet

    def _facts(self, sheet: Any, facts: Sequence[Fact]) -> int:
        """Return the first free row."""
        is_wordy = any(isinstance(fact.value, str) and len(fact.value) > 20 for fact in facts)
        for at, width in enumerate((42, 70 if is_wordy else 20, 44)):
            sheet.set_column(at, at, width)
        for row, fact in enumerate(facts, _HEADING_ROW):
            self._text(
                sheet, row, 0, f"{fact.label} ({self._say('h')})" if fact.kind == "hours" else fact.label
            )
            self._cell(sheet, row, 1, fact.value, fact.kind)
            self._text(sheet, row, 2, fact.remark, "note")
        return _HEADING_ROW + len(facts)

    def _sheet(self, wanted_name: str, title: str, note: str) -> Any:
        sheet = self._book.add_worksheet(self._free_name(wanted_name))
        marking = self._document.marking or ""
        self._text(sheet, 0, 0, title, "title")
        self._text(sheet, 1, 0, marking, "note")
        self._text(sheet, 2, 0, note, "note")
        # In a page's header an ampersand starts a code.
        printed = shortened(showable(marking), _LONGEST_MARKING).replace("&", "&&")
        sheet.set_header(f"&C&B{printed}")
        sheet.set_footer(f"&C&B{printed}&R&P / &N")
        sheet.set_paper(_A4)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        return sheet

    def _free_name(self, wanted: str) -> str:
        # Excel counts a name's length in UTF-16, and allows 31.
        safe = _NOT_IN_SHEET_NAMES.sub(" ", showable(wanted)).encode("utf-16-le")
        name, number = safe[:62].decode("utf-16-le", "ignore").strip() or "_", 1
        while name.lower() in self._names:
            number += 1
            name = f"{safe[:52].decode('utf-16-le', 'ignore').strip()} {number}"
        self._names.add(name.lower())
        return name

    def _cell(self, sheet: Any, row: int, column: int, value: object, kind: Kind) -> None:
        if isinstance(value, bool):
            sheet.write_boolean(row, column, value, self._styles["number"])
        elif isinstance(value, int | float) and math.isfinite(value):
            sheet.write_number(row, column, value, self._styles[kind if kind in NUMERIC else "number"])
        elif isinstance(value, date | datetime) and value.year > 1900:
            sheet.write_datetime(row, column, value, self._styles[kind])
        elif value is not None:
            self._text(sheet, row, column, shown(self._say, value, kind))

    def _text(self, sheet: Any, row: int, column: int, text: str, style: str = "text") -> None:
        if not text:
            return
        text = shortened(showable(text), _LONGEST_CELL)
        # Excel shows only hashes for more than 255 characters in the text format.
        form = self._styles["long text" if style == "text" and len(text) > 255 else style]
        write_text(sheet, row, column, text, form)
