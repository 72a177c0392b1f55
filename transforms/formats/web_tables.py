"""The tables of a web page, which many systems export under the name of a workbook."""

import re
from collections.abc import Iterator

from lxml import etree

from fleetram.schemas.errors import FileRefusedError
from fleetram.schemas.findings.messages import Message
from fleetram.schemas.limits import MAX_COLUMNS, MAX_MARKUP_BYTES
from fleetram.transforms.boxes import Box
from fleetram.transforms.formats.decoding import TextFile
from fleetram.transforms.formats.pages import Page
from fleetram.transforms.sheets import AS_SHOWN, Sheet, Unseen, check_size

_LINES = ("br", "p", "div", "li", "h1", "h2", "h3", "h4", "h5", "h6", "caption")
_HIDDEN = re.compile(r"display\s*:\s*none|visibility\s*:\s*(hidden|collapse)", re.IGNORECASE)


def web_sheets(file: TextFile) -> list[Sheet]:
    check_size(file.size_bytes, MAX_MARKUP_BYTES, "its size")
    with file.open() as stream:
        text = stream.read()
    parser = etree.HTMLParser(encoding="utf-8", huge_tree=True, remove_comments=True, remove_pis=True)
    root = etree.fromstring(text.encode(), parser)
    if root is None or root.find(".//table//tr") is None:
        raise FileRefusedError(Message("wrong_format", wording="web_page"))
    etree.strip_elements(root, "head", "script", "style", with_tail=False)
    # The parser closes what is left open, so rows lost to a broken download would leave no other trace.
    is_cut_short = text.lower().rfind("</table") < text.lower().rfind("<td")
    if is_cut_short or parser.error_log.filter_from_fatals():
        raise FileRefusedError(Message("damaged_file", wording="web_page"))
    page = Page()
    _add(root, page)
    return [page.sheet(AS_SHOWN)]


def _add(element: etree._Element, page: Page) -> None:
    """A table that holds others only lays the page out."""
    if element.find(".//table") is not None:
        page.add_paragraph(element.text or "")
        for child in element:
            _add(child, page)
            page.add_paragraph(child.tail or "")
    elif element.tag == "table" or element.tag == "tr":
        _add_table(element, page)
    else:
        page.add_paragraph(_text(element))


def _add_table(table: etree._Element, page: Page) -> None:
    for caption in table.iter("caption"):
        page.add_paragraph(_text(caption))
    rows = list(table.iter("tr"))
    unseen: dict[int, Unseen] = {}
    for number, row in enumerate(rows, 1):
        if row.get("hidden") is not None or _HIDDEN.search(row.get("style", "")):
            unseen[number] = "hidden"
        elif any(map(_is_struck, row.iter())):
            unseen[number] = "struck"
    page.add_table(_cells(rows), unseen)


def _cells(rows: list[etree._Element]) -> Iterator[Box]:
    taken_until: dict[int, int] = {}
    for number, row in enumerate(rows, 1):
        column = 0
        for cell in row.iter("td", "th"):
            if next(cell.iterancestors("tr")) is not row:
                continue
            while taken_until.get(column, 0) >= number:
                column += 1
            last_row = min(number + _span(cell, "rowspan") - 1, len(rows))
            width = min(_span(cell, "colspan"), MAX_COLUMNS)
            if last_row > number:
                taken_until |= dict.fromkeys(range(column, column + width), last_row)
            yield Box(number, column, last_row, column + width - 1, _text(cell))
            column += width


def _span(cell: etree._Element, name: str) -> int:
    span = cell.get(name, "").strip()
    return max(int(span[:9]), 1) if span.isdecimal() else 1


def _is_struck(element: etree._Element) -> bool:
    is_lined = element.tag in ("s", "strike", "del") or "line-through" in element.get("style", "")
    return is_lined and bool(_text(element))


def _text(element: etree._Element) -> str:
    if not len(element):
        return " ".join((element.text or "").split())
    pieces = []
    for event, each in etree.iterwalk(element, ("start", "end")):
        pieces.append("\0" if each.tag in _LINES else "")
        if event == "start":
            if each.tag == "input" and each.get("type") in ("checkbox", "radio"):
                pieces.append("□" if each.get("checked") is None else "■")
            pieces.append(each.text or "")
        elif each is not element:
            pieces.append(each.tail or "")
    return "\n".join(filter(None, (" ".join(line.split()) for line in "".join(pieces).split("\0"))))
