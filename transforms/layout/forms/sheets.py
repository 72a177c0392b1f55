"""Finds the forms in a file, and gives each as a sheet of one row."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

import pyarrow as pa

from fleetram.schemas.errors import FileRefusedError
from fleetram.schemas.fields import MAINTENANCE
from fleetram.schemas.findings.messages import Message
from fleetram.schemas.limits import MAX_FORM_CELLS, MAX_HEADER_ROW
from fleetram.schemas.source import Source
from fleetram.transforms.boxes import Box
from fleetram.transforms.layout.columns import title_unit
from fleetram.transforms.layout.forms.entries import Entry, Form
from fleetram.transforms.layout.forms.labels import Labels, label_key
from fleetram.transforms.layout.forms.phrases import bare_time, is_day, split_phrases
from fleetram.transforms.layout.forms.record import FormRecord
from fleetram.transforms.layout.headers import Header, Heading, headings_of
from fleetram.transforms.notes import Notes
from fleetram.transforms.sheets import Block, Sheet, block_of, sheet_of
from fleetram.transforms.values.text import clean
from fleetram.transforms.values.yearless import is_yearless

_FEWEST_FIELDS = 3
_SIGNERS = ("author", "checker", "approver", None)


def read_forms(sheets: Sequence[Sheet], source: Source, notes: Notes) -> list[tuple[Sheet, Header]]:
    """Return the forms that are filled in; for a file of blank ones, a sheet with no rows."""
    labels = Labels(source)
    found: list[tuple[Sheet, int, FormRecord]] = []
    has_blank = False
    for sheet in sheets:
        for boxes, record in _records(sheet, labels, source):
            if not record:
                if any(is_day(box.text) for box in boxes) and any(labels.find(box.text) for box in boxes):
                    notes.add(Message("sheet_skipped", sheet=sheet.name or "", cause=Message("not_a_form")))
            elif record.is_blank:
                has_blank = True
            elif sheet.is_hidden and not source.sheet:
                notes.add(Message("sheet_skipped", wording="hidden", sheet=sheet.name))
            else:
                found.append((sheet, boxes[0].row, record))
    if not found and not has_blank:
        raise FileRefusedError(Message("no_form"))
    for name in ("asset", "started_at"):
        if found and name not in source.constants and not any(name in each[2].fields for each in found):
            raise FileRefusedError(Message("no_form", wording="asset" if name == "asset" else "date"))
    for sheet, row, record in found:
        for message in record.findings:
            notes.add(message.changed(in_sheet=sheet.name), row)
    names = [name for name in ("asset", "started_at", "repair_hours") if name not in source.constants]
    return [_as_sheet(*each, source) for each in found] or [(sheet_of(None, []), _header_of(names))]


def _records(sheet: Sheet, labels: Labels, source: Source) -> Iterator[tuple[list[Box], FormRecord | None]]:
    for boxes in _pages(_boxes(sheet), labels):
        entries, unit = _entries(boxes, labels), title_unit("\n".join(box.text for box in boxes))
        yield boxes, FormRecord(entries, source, unit) if entries else None


def list_of_forms(sheets: Sequence[Sheet], source: Source) -> tuple[Sheet, Header]:
    """Return a row for each filled form and a column for each field that any of them gives, to draft from.

    Each other label with a duration gets a column too.
    The equipment may turn out to be the asset, so its column has the printed label as its remark.
    """
    labels = Labels(source)
    records = [
        each for sheet in sheets for _, each in _records(sheet, labels, source) if each and not each.is_blank
    ]
    rows = [each.unclaimed_hours | {name: each.text(name) for name in each.fields} for each in records]
    names = list(dict.fromkeys(["started_at", *(name for row in rows for name, cell in row.items() if cell)]))
    cells = [(at, [row.get(name, "") for name in names]) for at, row in enumerate(rows, 1)]
    header = _header_of(names)
    printed = [
        each.headings[group[0]].label for each in records for group in each.fields.get("equipment", ())
    ]
    headings = tuple(
        replace(each, remark=printed[0]) if each.label == "equipment" else each for each in header.headings
    )
    return replace(sheet_of(None, cells), date_system=sheets[0].date_system), replace(
        header, headings=headings
    )


def holds_forms(sheets: Sequence[Sheet], source: Source) -> bool:
    """Whether any sheet is laid out as a form."""
    labels = Labels(source)
    for sheet in sheets:
        # A long log is told from its first rows, without laying all of it out.
        if _is_long_text(sheet) or _is_list(_boxes_of_rows(sheet), labels):
            continue
        entries = _entries(next(_pages(_boxes(sheet), labels), []), labels)
        if entries and _is_laid_out_as_form(entries):
            return True
    return False


def _is_laid_out_as_form(entries: Sequence[Entry]) -> bool:
    """A log of one record has its labels in a row too, but none below that record save its signatures."""
    starts = [each for each in entries if each.label.field == "started_at" and not each.label.is_clock]
    start = min(starts, key=lambda each: each.label.rank, default=None)
    if not start or (start.is_below and bare_time(start.value) and not is_day(start.value)):
        return False
    lower = [
        each for each in entries if each.box.row > start.box.last_row and each.label.field not in _SIGNERS
    ]
    if start.is_below:
        return any(each.box.row > start.box.last_row + 1 for each in lower)
    return len({each.box.row for each in entries if each.label.field}) > 1


def _is_list(boxes: Sequence[Box], labels: Labels) -> bool:
    """Whether dates run down a column, as they do in a log. On a form, each has a label of its own."""
    places = {(box.row, box.column): box for box in boxes}
    days = {
        place
        for place, box in places.items()
        if (is_day(box.text) or is_yearless(box.text)) and not split_phrases(box.text, labels)
    }

    def names_time(box: Box | None) -> bool:
        label = labels.find(box.text) if box else None
        return bool(label and label.is_time)

    def left_of(row: int, column: int) -> Box | None:
        return next(filter(None, (places.get((row, at)) for at in range(column - 1, -1, -1))), None)

    bare = {place for place in days if not names_time(left_of(*place))}
    return any(
        (row + 1, column) in bare and ((row + 2, column) in bare or names_time(places.get((row - 1, column))))
        for row, column in bare
    )


def _is_long_text(sheet: Sheet) -> bool:
    """A form that was saved as CSV is read from the first rows, so those must be all of it."""
    return not sheet.boxes and len(sheet.top) >= 2 * MAX_HEADER_ROW


def _boxes(sheet: Sheet) -> list[Box]:
    if _is_long_text(sheet):
        raise FileRefusedError(Message("no_form"))
    boxes = sheet.boxes() if sheet.boxes else _boxes_of_rows(sheet)
    texts = clean(pa.array([box.text.replace("\r", "") for box in boxes], pa.string())).to_pylist()
    return [replace(box, text=text) for box, text in zip(boxes, texts, strict=True) if text]


def _boxes_of_rows(sheet: Sheet) -> list[Box]:
    """A cell that is merged downwards repeats in the rows below it, and is taken once."""
    boxes, above = [], list[str]()
    for number, cells in sheet.top:
        for at, text in enumerate(cells):
            if text.strip() and not (at in sheet.merged_rows and above[at : at + 1] == [text]):
                boxes.append(Box(number, at, number, at, text.strip()))
        above = cells
    return boxes


def _pages(boxes: list[Box], labels: Labels) -> Iterator[list[Box]]:
    """Part forms that stand one under another, or side by side, where their first label comes again."""
    named = []
    for box in boxes:
        own = labels.find(box.text)
        for label in [own] if own else [each for each, _ in split_phrases(box.text, labels)]:
            if label.field and not label.is_hours:
                named.append((label_key(label.text), box))
    counts = Counter(key for key, _ in named)
    repeated = [key for key, count in counts.items() if count > 1]
    if len(repeated) < 2 or 2 * len(repeated) <= len(counts):
        yield from [boxes] if boxes else []
        return
    firsts = [box for key, box in named if key == repeated[0]]
    rows, columns = (sorted({getattr(box, way) for box in firsts}) for way in ("row", "column"))
    # The title and the labels that precede it stand as far from it on each form as on the first.
    above = rows[0] - min(box.row for key, box in named if key in repeated)
    before = columns[0] - min(box.column for key, box in named if key in repeated)
    pages: dict[tuple[int, int], list[Box]] = {}
    for box in boxes:
        down = sum(box.row >= row - above for row in rows[1:])
        across = (
            sum(box.column >= column - before for column in columns[1:]) if len(firsts) > len(rows) else 0
        )
        pages.setdefault((down, across), []).append(box)
    heading = [box for key, box in named if counts[key] == 1 and box.row < rows[0]]
    shared = [box for box in boxes if any(box.shares_rows(each) for each in heading)]
    for at, page in enumerate(pages.values()):
        yield page + (shared if at else [])


def _entries(boxes: list[Box], labels: Labels) -> list[Entry]:
    """Return nothing for what is no form, such as a cover, a key to the codes or a list."""
    if len(boxes) > MAX_FORM_CELLS or _is_list(boxes, labels):
        return []
    entries = Form(boxes, labels).entries()
    fields = {each.total or each.label.field for each in entries} - {None}
    return entries if len(fields) >= _FEWEST_FIELDS else []


def _as_sheet(sheet: Sheet, row: int, record: FormRecord, source: Source) -> tuple[Sheet, Header]:
    headings, cells, fields = list(record.headings), list(record.cells), dict(record.fields)
    for name in ("asset", "started_at"):
        if name not in fields and name not in source.constants:
            fields[name] = ((len(cells),),)
            headings.append(Heading(name, (name,)))
            cells.append("")

    def blocks(_: int, width: int) -> Iterator[Block]:
        yield block_of([(row, cells)], width, {row: record.fault} if record.fault else None)

    names = (0, [heading.label for heading in headings])
    form = Sheet(sheet.name, [names, (row, cells)], blocks, sheet.separator, sheet.date_system)
    return form, Header((names,), tuple(headings), fields, (), ())


def _header_of(names: list[str]) -> Header:
    fields = {name: ((at,),) for at, name in enumerate(names) if name in MAINTENANCE.names}
    return Header(((0, names),), tuple(headings_of(((0, names),))), fields, (), ())
