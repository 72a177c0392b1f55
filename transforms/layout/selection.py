"""Chooses the sheets of a file that hold a source's table."""

from collections.abc import Sequence

from fleetram.schemas.errors import FileRefusedError
from fleetram.schemas.fields import LOGS, MAINTENANCE
from fleetram.schemas.findings.messages import Message
from fleetram.schemas.names import name_key
from fleetram.schemas.registry import Table
from fleetram.schemas.source import Source
from fleetram.transforms.layout.columns import fit_header
from fleetram.transforms.layout.forms.phrases import is_day
from fleetram.transforms.layout.forms.sheets import read_forms
from fleetram.transforms.layout.headers import Header, find_header, headings_of
from fleetram.transforms.layout.wide import unfold
from fleetram.transforms.notes import Notes
from fleetram.transforms.sheets import Sheet

Chosen = tuple[Sheet, Header]


def choose_sheets(sheets: Sequence[Sheet], table: Table, source: Source, notes: Notes) -> list[Chosen]:
    """Return the sheets that the source names, or else all that have its columns, if of one shape."""
    if source.layout == "form":
        return read_forms(_named(sheets, source) or sheets, source, notes)
    return [
        (sheet, fit_header(sheet, header, table, source, notes))
        for sheet, header in _choose(sheets, table, source, notes)
    ]


def _choose(sheets: Sequence[Sheet], table: Table, source: Source, notes: Notes) -> list[Chosen]:
    named = _named(sheets, source)
    found = [each for sheet in named or sheets if (each := _with_header(sheet, table, source, notes))]
    if not found:
        wording = "stated_row" if source.header_row else None
        raise FileRefusedError(Message("no_header", wording=wording, row=source.header_row))
    fitting = [each for each in found if not each[1].missing]
    if not fitting or (named and len(fitting) < len(found)):
        lacking = [each for each in found if each[1].missing]
        raise _missing_error(*max(lacking, key=lambda each: len(each[1].fields)))
    if named or len(found) == 1:
        return fitting
    others = [sheet for sheet, header in found if _is_other_table(sheet, header, table)]
    own = [each for each in fitting if each[0] not in others] or fitting
    chosen = [each for each in own if not each[0].is_hidden] or own
    if len({frozenset(header.fields) for _, header in chosen}) > 1:
        names = [f'"{sheet.name}"' for sheet, _ in chosen]
        raise FileRefusedError(Message("unclear_sheet", table=table.name, sheets=names))
    for sheet, header in found:
        if (sheet, header) in chosen or sheet in others:
            continue
        if len(header.fields) > 1 or (table is MAINTENANCE and _has_rows_like(sheet, chosen[0][0])):
            wording, cause = (None, header.missing[0]) if header.missing else ("hidden", None)
            notes.add(Message("sheet_skipped", wording=wording, sheet=sheet.name, cause=cause))
    return chosen


def _has_rows_like(sheet: Sheet, log: Sheet) -> bool:
    """Whether, under whatever headers, it has dated rows about as wide as the log's."""
    own, logged = ([len(cells) for _, cells in each.top if any(map(is_day, cells))] for each in (sheet, log))
    return len(own) > 1 and bool(logged) and abs(max(own) - max(logged)) <= 1


def _with_header(sheet: Sheet, table: Table, source: Source, notes: Notes) -> Chosen | None:
    if source.wide or source.groups:
        return unfold(sheet, table, source, notes)
    header = find_header(sheet, table, source)
    return (sheet, header) if header else None


def _named(sheets: Sequence[Sheet], source: Source) -> list[Sheet]:
    by_key = {name_key(sheet.name): sheet for sheet in sheets if sheet.name}
    if not source.sheet or not by_key:
        return []
    names = (source.sheet,) if isinstance(source.sheet, str) else source.sheet
    for name in names:
        if name_key(name) not in by_key:
            listed = [sheet.name for sheet in sheets]
            raise FileRefusedError(Message("unclear_sheet", wording="absent", sheet=name, sheets=listed))
    return [by_key[key] for key in dict.fromkeys(map(name_key, names))]


def _is_other_table(sheet: Sheet, header: Header, table: Table) -> bool:
    """One workbook may hold the maintenance log, the operating log and the register."""
    for other in LOGS.values():
        if other is not table:
            rival = find_header(sheet, other, Source.model_validate({"table": other.name, "files": "*"}))
            if rival and not rival.missing and len(rival.fields) > len(header.fields):
                return True
    return False


def _missing_error(sheet: Sheet, header: Header) -> FileRefusedError:
    labels = [repr(heading.label[:40]) for heading in headings_of(header.rows) if heading.label]
    row = header.rows[0][0]
    return FileRefusedError(
        Message(
            "missing_column",
            wording="one_column" if len(labels) == 1 and sheet.separator else None,
            problems=header.missing,
            row=Message("in_row", row=row) if row else "",
            sheet=Message("of_sheet", sheet=sheet.name) if sheet.name else "",
            headers=[*labels[:40], "…"] if len(labels) > 40 else labels,
        )
    )
