"""Excel's XML Spreadsheet 2003, which report servers also export under the name xls."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, timedelta

from lxml import etree

from fleetram.schemas.errors import FileRefusedError
from fleetram.schemas.findings.messages import Message
from fleetram.schemas.limits import MAX_MARKUP_BYTES
from fleetram.transforms.boxes import Box
from fleetram.transforms.formats.decoding import TextFile
from fleetram.transforms.formats.pages import Page
from fleetram.transforms.formats.workbook_details import UNCALCULATED, number_style
from fleetram.transforms.formats.workbooks import cell_text
from fleetram.transforms.sheets import Sheet, Unseen, check_size

_SS = "{urn:schemas-microsoft-com:office:spreadsheet}"
_DAY_ZERO = datetime(1899, 12, 31)
Styles = dict[str, etree._Element]


def xml_workbook_sheets(file: TextFile) -> list[Sheet]:
    check_size(file.size_bytes, MAX_MARKUP_BYTES)
    parser = etree.XMLParser(encoding="utf-8", resolve_entities=False, remove_comments=True)
    try:
        with file.open() as stream:
            book = etree.fromstring(stream.read().lstrip().encode(), parser)
        styles = {each.get(f"{_SS}ID"): each for each in book.iter("{*}Style")}
        return [_sheet(each, styles) for each in book.iter("{*}Worksheet")]
    except (etree.XMLSyntaxError, ValueError) as error:
        raise FileRefusedError(Message("damaged_file", wording="workbook", cause=str(error))) from None


def _sheet(sheet: etree._Element, styles: Styles) -> Sheet:
    cells: list[Box] = []
    unseen: dict[int, Unseen] = {}
    number = 0
    for row in sheet.iter("{*}Row"):
        number = int(row.get(f"{_SS}Index", number + 1))
        for box, style in _cells(row, number, styles):
            cells.append(box)
            if box.text and _setting(style, "Font", "StrikeThrough") == "1":
                unseen[number] = "struck"
        if row.get(f"{_SS}Hidden") == "1":
            unseen[number] = "hidden"
        number += int(row.get(f"{_SS}Span", 0))
    page = Page()
    page.add_table(cells, unseen)
    is_hidden = "Hidden" in sheet.findtext("{*}WorksheetOptions/{*}Visible", "")
    return replace(page.sheet(None), name=sheet.get(f"{_SS}Name"), is_hidden=is_hidden)


def _cells(row: etree._Element, number: int, styles: Styles) -> Iterator[tuple[Box, etree._Element]]:
    column = 0
    for cell in row.iterfind("{*}Cell"):
        column = int(cell.get(f"{_SS}Index", column + 1))
        down, across = (int(cell.get(f"{_SS}Merge{way}", 0)) for way in ("Down", "Across"))
        style = styles.get(cell.get(f"{_SS}StyleID", row.get(f"{_SS}StyleID")))
        yield Box(number, column - 1, number + down, column + across - 1, _text(cell, style)), style
        column += across


def _setting(style: etree._Element | None, part: str, name: str) -> str:
    found = None if style is None else style.find(f"{{*}}{part}")
    return "" if found is None else str(found.get(_SS + name, ""))


def _text(cell: etree._Element, style: etree._Element | None) -> str:
    data = cell.find("{*}Data")
    if data is None:
        return UNCALCULATED if cell.get(f"{_SS}Formula") else ""
    text, kind = "".join(data.itertext()), data.get(f"{_SS}Type")
    if kind == "DateTime" and text:
        moment = datetime.fromisoformat(text)
        since_zero = moment - _DAY_ZERO
        return cell_text(since_zero if timedelta() <= since_zero < timedelta(days=59) else moment)
    if kind == "Number" and text:
        shown = number_style(_setting(style, "NumberFormat", "Format"))
        return shown.show(cell_text(float(text))) if shown else cell_text(float(text))
    return cell_text(text == "1") if kind == "Boolean" else text
