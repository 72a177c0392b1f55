"""Filling in an agenda as a board's secretary would."""

from datetime import date

import openpyxl

DECIDED = {"decided_by": "Board chair", "decided_on": date(2012, 9, 3), "reason": "Agreed"}


def fill_in(path, record_id, **cells):
    """Write in the record's row, or in an empty one."""
    book = openpyxl.load_workbook(path)
    rows = [(sheet, row) for sheet in book.worksheets[:2] for row in sheet.iter_rows(min_row=2)]
    sheet, row = next(each for wanted in (record_id, None) for each in rows if each[1][0].value == wanted)
    names = [cell.value.rpartition("(")[2].rstrip(")") for cell in sheet[1]]
    for name, value in {"record_id": record_id, **cells}.items():
        row[names.index(name)].value = value
        if isinstance(value, str):
            row[names.index(name)].data_type = "s"
    book.save(path)
