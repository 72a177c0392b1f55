"""What calamine leaves out of a workbook, and without which a cell would be misread in silence.

It gives an error, or a formula that was never calculated, as an empty cell; an id shown as 007 as
the number 7; no merged cells for ods; and no sign that a row is hidden or struck through. It also lays a
sheet out in full, so size is checked first.
"""

import io
import posixpath
import re
import zipfile
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import product
from pathlib import Path
from typing import IO, Protocol
from xml.etree import ElementTree
from xml.parsers import expat

from fleetram.schemas.errors import FileRefusedError
from fleetram.schemas.findings.messages import Message
from fleetram.schemas.limits import MAX_WORKBOOK_BYTES
from fleetram.transforms.sheets import Unseen, check_extent, check_size
from fleetram.transforms.values.number_spellings import UNIT_WORDS

Cell = tuple[int, int]
"""A row and a column, from zero."""

UNCALCULATED = "#UNCALCULATED!"
_TRUE = ("1", "true")


@dataclass(frozen=True)
class NumberStyle:
    """What a number's format adds to its meaning: the zeros of 007, or the unit of 90분."""

    digits: int = 0
    unit: str = ""

    def show(self, text: str) -> str:
        if self.unit and re.fullmatch(r"-?[\d.]+", text):
            return f"{text} {self.unit}"
        return text.zfill(self.digits) if text.isdecimal() else text


@dataclass
class SheetDetails:
    errors: dict[Cell, str] = field(default_factory=dict)
    styles: dict[Cell, NumberStyle] = field(default_factory=dict)
    merges: list[tuple[Cell, Cell]] = field(default_factory=list)
    unseen_rows: dict[int, Unseen] = field(default_factory=dict)
    """By their numbers, from 1."""


@dataclass
class Details:
    sheets: dict[str, SheetDetails] = field(default_factory=dict)
    date_system: int = 1900


def read_details(path: Path) -> Details:
    with path.open("rb") as file:
        if file.read(2) != b"PK":
            return _xls_details(path)
    with zipfile.ZipFile(path) as archive:
        check_size(sum(part.file_size for part in archive.infolist()), MAX_WORKBOOK_BYTES, "unpacked")
        if "xl/workbook.xml" in archive.namelist():
            return _xlsx_details(archive)
        if "content.xml" in archive.namelist():
            scanner = _OdsScanner()
            _scan(archive.open("content.xml"), scanner)
            return scanner.details
    raise FileRefusedError(Message("wrong_format", wording="zip"))


def number_style(number_format: str) -> NumberStyle | None:
    if re.fullmatch("00+", number_format):
        return NumberStyle(digits=len(number_format))
    plain = re.sub(r'_.|["\\ ]', "", number_format.split(";")[0])
    found = re.fullmatch(r"(?:[#0,.]+|General)(\w+)", plain)
    return NumberStyle(unit=found[1]) if found and found[1].lower() in UNIT_WORDS else None


def _xls_details(path: Path) -> Details:
    import xlrd

    check_size(path.stat().st_size, MAX_WORKBOOK_BYTES)
    content = path.read_bytes()
    if "EncryptedPackage".encode("utf-16-le") in content:
        raise FileRefusedError(Message("wrong_format", wording="password"))
    book = xlrd.open_workbook(
        file_contents=content, logfile=io.StringIO(), formatting_info=True, ragged_rows=True
    )
    formats = {key: each.format_str or "" for key, each in book.format_map.items()}
    styles = [number_style(formats.get(style.format_key, "")) for style in book.xf_list]
    is_struck = [book.font_list[style.font_index].struck_out for style in book.xf_list]
    details = Details(date_system=1904 if book.datemode else 1900)
    for sheet in book.sheets():
        found = details.sheets[sheet.name] = SheetDetails()
        for row in range(sheet.nrows):
            for column, cell in enumerate(sheet.row(row)):
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    found.errors[row, column] = xlrd.error_text_from_code.get(cell.value, "#VALUE!")
                elif style := styles[cell.xf_index]:
                    found.styles[row, column] = style
                if is_struck[cell.xf_index] and cell.value != "":
                    found.unseen_rows[row + 1] = "struck"
        found.unseen_rows |= {row + 1: "hidden" for row, about in sheet.rowinfo_map.items() if about.hidden}
    return details


def _xlsx_details(archive: zipfile.ZipFile) -> Details:
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    parts = {link.get("Id"): posixpath.join("/xl", link.get("Target", ""))[1:] for link in links}
    is_1904 = any(each.get("date1904") in _TRUE for each in book.iterfind("{*}workbookPr"))
    details = Details(date_system=1904 if is_1904 else 1900)
    styles, struck = _xlsx_styles(archive)
    for sheet in book.iterfind("{*}sheets/{*}sheet"):
        link = next(value for key, value in sheet.items() if key.endswith("}id"))
        scanner = _XlsxScanner(styles, struck)
        _scan(archive.open(parts[link]), scanner)
        check_extent(scanner.rows, scanner.columns)
        details.sheets[sheet.get("name", "")] = scanner.details
    return details


def _xlsx_styles(archive: zipfile.ZipFile) -> tuple[dict[str, NumberStyle], set[str]]:
    """Return each cell style that adds to a number, and those that strike a cell through."""
    if "xl/styles.xml" not in archive.namelist():
        return {}, set()
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    formats = {each.get("numFmtId"): each.get("formatCode", "") for each in styles.iterfind("{*}numFmts/*")}
    found = (
        number_style(formats.get(style.get("numFmtId"), "")) for style in styles.iterfind("{*}cellXfs/*")
    )
    lines = (font.find("{*}strike") for font in styles.iterfind("{*}fonts/*"))
    fonts = {str(at) for at, line in enumerate(lines) if line is not None and line.get("val", "1") in _TRUE}
    struck = {
        str(at) for at, each in enumerate(styles.iterfind("{*}cellXfs/*")) if each.get("fontId") in fonts
    }
    return {str(at): style for at, style in enumerate(found) if style}, struck


class _Scanner(Protocol):
    def start(self, tag: str, attributes: dict[str, str]) -> None: ...
    def text(self, text: str) -> None: ...


def _scan(part: IO[bytes], scanner: _Scanner) -> None:
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.CharacterDataHandler = scanner.start, scanner.text
    with part:
        parser.ParseFile(part)


@lru_cache(maxsize=1024)
def _column_number(letters: str) -> int:
    return sum((ord(letter) - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters))) - 1


class _XlsxScanner:
    def __init__(self, styles: dict[str, NumberStyle], struck: set[str]) -> None:
        self.details = SheetDetails()
        self.rows = self.columns = 0
        self._styles, self._struck = styles, struck
        self._row = self._column = -1
        self._tag = self._type = self._style = ""

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self._tag = tag = tag.rpartition(":")[2]
        if tag == "c":
            self._start_cell(attributes)
        elif tag in ("v", "is", "f"):
            self.rows, self.columns = max(self.rows, self._row + 1), max(self.columns, self._column + 1)
            if self._style in self._struck:
                self.details.unseen_rows.setdefault(self._row + 1, "struck")
            if tag == "f" and self._type not in ("str", "inlineStr"):
                self.details.errors[self._row, self._column] = UNCALCULATED
        elif tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 2)) - 1, -1
            if attributes.get("hidden") in _TRUE or attributes.get("ht") == "0":
                self.details.unseen_rows[self._row + 1] = "hidden"

    def _start_cell(self, attributes: dict[str, str]) -> None:
        if name := attributes.get("r"):
            letters = name.rstrip("0123456789")
            self._row, self._column = int(name[len(letters) :]) - 1, _column_number(letters.upper())
        else:
            self._column += 1
        self._type, self._style = attributes.get("t", "n"), attributes.get("s", "0")
        if style := self._styles.get(self._style):
            self.details.styles[self._row, self._column] = style

    def text(self, text: str) -> None:
        if self._tag == "v" and not text.isspace():
            if self._type == "e":
                self.details.errors[self._row, self._column] = text
            else:
                self.details.errors.pop((self._row, self._column), None)


class _OdsScanner:
    def __init__(self) -> None:
        self.details = Details()
        self._sheet = SheetDetails()
        self._row = self._next_row = self._column = self._columns = 0
        self._error_cell: Cell | None = None
        self._number_columns = range(0)
        self._style, self._struck, self._is_hidden = "", set[str](), False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag in ("table:table-cell", "table:covered-table-cell"):
            self._start_cell(attributes)
        elif tag == "table:table-row":
            self._row, self._column = self._next_row, 0
            self._next_row += int(attributes.get("table:number-rows-repeated", 1))
            self._is_hidden = attributes.get("table:visibility", "visible") != "visible"
        elif tag == "style:style":
            self._style = attributes.get("style:name", "")
        elif attributes.get("style:text-line-through-style", "none") != "none":
            self._struck.add(self._style)
        elif tag == "table:table":
            self._sheet = self.details.sheets[attributes.get("table:name", "")] = SheetDetails()
            self._next_row = self._columns = 0
        elif tag == "table:null-date" and attributes.get("table:date-value", "").startswith("1904"):
            self.details.date_system = 1904

    def _start_cell(self, attributes: dict[str, str]) -> None:
        cell = self._row, self._column
        self._column += int(attributes.get("table:number-columns-repeated", 1))
        is_number = attributes.get("office:value-type") == "float"
        self._number_columns = range(cell[1], self._column if is_number else 0)
        if "office:value-type" in attributes:
            self._columns = max(self._columns, self._column)
            check_extent(self._next_row, self._columns)
            if self._is_hidden or attributes.get("table:style-name") in self._struck:
                for row in range(self._row, self._next_row):
                    self._sheet.unseen_rows[row + 1] = "hidden" if self._is_hidden else "struck"
        self._error_cell = cell if attributes.get("calcext:value-type") == "error" else None
        if "table:formula" in attributes and attributes.keys().isdisjoint(
            ("office:value-type", "calcext:value-type")
        ):
            self._error_cell = cell
        rows, columns = (int(attributes.get(f"table:number-{way}-spanned", 1)) for way in ("rows", "columns"))
        if rows * columns > 1:
            self._sheet.merges.append((cell, (cell[0] + rows - 1, cell[1] + columns - 1)))

    def text(self, text: str) -> None:
        if self._error_cell and text.startswith(("#", "Err:")):
            self._sheet.errors[self._error_cell] = text
        # An ods file holds each number as it is shown, from which its format follows.
        elif self._number_columns and (
            style := number_style(re.sub(r"\d", "0", text) if _is_styled(text) else "")
        ):
            cells = product(range(self._row, self._next_row), self._number_columns)
            self._sheet.styles.update(dict.fromkeys(cells, style))


def _is_styled(shown: str) -> bool:
    return shown.startswith("0") or shown[-1].isalpha()
