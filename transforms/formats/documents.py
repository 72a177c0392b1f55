"""Word and Hangul documents as sheets, with each check box spelt as □ or ■."""

import zipfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import count, takewhile
from pathlib import Path
from typing import Any

from lxml import etree

from fleetram.schemas.errors import FileRefusedError
from fleetram.schemas.findings.messages import Message
from fleetram.schemas.limits import MAX_WORKBOOK_BYTES
from fleetram.transforms.boxes import Box
from fleetram.transforms.formats.pages import Page
from fleetram.transforms.sheets import AS_SHOWN, Sheet, check_size

Element = Any
"""An element of the document's XML. The libraries' own `text` leaves out check boxes and content controls."""

_WINGDINGS = {
    **dict.fromkeys(("FE", "FD", "78", "6E", "52", "53", "54"), "■"),
    **dict.fromkeys(("A8", "6F", "70", "71", "72", "A3"), "□"),
    **dict.fromkeys(("FC", "50"), "✓"),
}


@dataclass(frozen=True)
class _Dialect:
    cells: Callable[[Element], Iterator[tuple[Box, Element]]]
    """Yields each cell of a table: where it stands, and its element."""
    piece: Callable[[Element], str | None]
    """Returns what an element shows, or None to go on to its children."""


def word_sheets(path: Path) -> list[Sheet]:
    import docx

    with _opening(path), path.open("rb") as file:
        document = docx.Document(file)
        heads = [each.header for each in document.sections[:1] if not each.header.is_linked_to_previous]
        parts = [*(each.part.element for each in heads), document.element.body]
        return [_sheet(parts, _Dialect(_word_cells, _word_piece))]


def hangul_sheets(path: Path) -> list[Sheet]:
    from hwpx import HwpxDocument

    dialect = _Dialect(_hangul_cells, _hangul_piece)
    with _opening(path):
        if sections := _loose_sections(path):
            return [_sheet(sections, dialect)]
        with HwpxDocument.open(path.read_bytes()) as document:
            return [_sheet([each.element for each in document.sections], dialect)]


def _loose_sections(path: Path) -> list[Element]:
    """Return the sections of a package that lacks its table of contents, which the library cannot open."""
    if not zipfile.is_zipfile(path):
        return []
    with zipfile.ZipFile(path) as archive:
        names = set(archive.namelist())
        if {"META-INF/container.xml", "Contents/content.hpf", "Contents/header.xml"} <= names:
            return []
        parts = takewhile(names.__contains__, (f"Contents/section{at}.xml" for at in count()))
        return [
            etree.fromstring(archive.read(part), etree.XMLParser(resolve_entities=False)) for part in parts
        ]


@contextmanager
def _opening(path: Path) -> Iterator[None]:
    try:
        if zipfile.is_zipfile(path):
            with zipfile.ZipFile(path) as archive:
                size = sum(part.file_size for part in archive.infolist())
            check_size(size, MAX_WORKBOOK_BYTES, "unpacked")
        yield
    except FileRefusedError:
        raise
    except Exception as error:  # Damage surfaces as nearly any error of zip, XML or the library.
        raise FileRefusedError(Message("damaged_file", wording="document", cause=str(error))) from None


def _sheet(parts: Iterable[Element], dialect: _Dialect) -> Sheet:
    page = Page()
    for part in parts:
        for block in _within(part, "p", "tbl"):
            if _name(block) == "p":
                page.add_paragraph(_text(block, dialect))
            for table in block.iter("{*}tbl"):  # A table inside a cell follows the table that holds it.
                if not any(_name(each) == "Fallback" for each in table.iterancestors()):
                    page.add_table(
                        replace(box, text=_text(cell, dialect)) for box, cell in dialect.cells(table)
                    )
    return page.sheet(AS_SHOWN)


def _name(element: Element) -> str:
    return str(element.tag).rpartition("}")[2]


def _within(element: Element, *names: str) -> Iterator[Element]:
    """Yield the nearest descendants with one of these names, whatever wraps them."""
    for child in element:
        if _name(child) in names:
            yield child
        else:
            yield from _within(child, *names)


def _text(element: Element, dialect: _Dialect) -> str:
    def shown(each: Element) -> str:
        if _name(each) == "tbl":
            return ""
        piece = dialect.piece(each)
        return "".join(map(shown, each)) + ("\n" if _name(each) == "p" else "") if piece is None else piece

    return shown(element).strip()


def _word_value(element: Element, path: str, name: str = "val") -> str | None:
    """Return None if there is no such element, and "" if it lacks the attribute."""
    found = element.find("/".join(step if step == "." else f"{{*}}{step}" for step in path.split("/")))
    if found is None:
        return None
    return next((str(value) for key, value in found.items() if key.endswith("}" + name)), "")


def _is_on(value: str | None) -> bool:
    return value not in (None, "0", "false", "off")


def _word_cells(table: Element) -> Iterator[tuple[Box, Element]]:
    cells: list[tuple[Box, Element]] = []
    lowest: dict[int, int] = {}
    for number, row in enumerate(_within(table, "tr"), 1):
        column = int(_word_value(row, "trPr/gridBefore") or 0)
        for cell in _within(row, "tc"):
            width = int(_word_value(cell, "tcPr/gridSpan") or 1)
            if _word_value(cell, "tcPr/vMerge") in ("", "continue") and column in lowest:
                box, top = cells[lowest[column]]
                cells[lowest[column]] = replace(box, last_row=number), top
            else:
                lowest[column] = len(cells)
                cells.append((Box(number, column, number, column + width - 1, ""), cell))
            column += width
    return iter(cells)


def _word_piece(element: Element) -> str | None:
    name = _name(element)
    if name == "t":
        return str(element.text or "")
    if name == "checkBox":
        checked = _word_value(element, "checked")
        return "■" if _is_on(_word_value(element, "default") if checked is None else checked) else "□"
    if name == "sym":
        return _WINGDINGS.get((_word_value(element, ".", "char") or "")[-2:].upper(), "")
    # "Click here to enter a date" is no value.
    if name == "sdt" and _is_on(_word_value(element, "sdtPr/showingPlcHdr")):
        return ""
    unseen = dict.fromkeys(("del", "moveFrom", "pPr", "Fallback"), "")
    return {"br": "\n", "cr": "\n", "tab": "\t", "noBreakHyphen": "-", **unseen}.get(name)


def _hangul_cells(table: Element) -> Iterator[tuple[Box, Element]]:
    for cell in _within(table, "tc"):
        at, span = cell.find("{*}cellAddr"), cell.find("{*}cellSpan")
        row, column = int(at.get("rowAddr")) + 1, int(at.get("colAddr"))
        rows, columns = (max(int(span.get(key, 1)), 1) for key in ("rowSpan", "colSpan"))
        yield Box(row, column, row + rows - 1, column + columns - 1, ""), cell


def _hangul_piece(element: Element) -> str | None:
    name = _name(element)
    if name == "t":
        marks = {"lineBreak": "\n", "tab": "\t", "nbSpace": " ", "fwSpace": " ", "hyphen": "-"}
        return (element.text or "") + "".join(
            marks.get(_name(each), "") + (each.tail or "") for each in element
        )
    if name in ("checkBtn", "radioBtn"):
        return f" {'■' if element.get('value') == 'CHECKED' else '□'} {element.get('caption', '')} "
    return "" if name in ("footNote", "endNote", "hiddenComment", "fieldBegin") else None
