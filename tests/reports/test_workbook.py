"""The workbook, read back by another library."""

import re
import zipfile
from datetime import datetime

import openpyxl
import pytest

from tests.reports.conftest import FORMULAS, MARKUP
from tests.reports.reading import page_of


def workbook_of(program, at=0):
    return openpyxl.load_workbook(program.summary.reports[at].with_suffix(".xlsx"))


def cells_of(sheet):
    headings, *rows = sheet.iter_rows(min_row=4)
    return [{heading.value: cell for heading, cell in zip(headings, row, strict=True)} for row in rows]


def test_numbers_and_dates_are_real(evaluated_ship):
    book = workbook_of(evaluated_ship)
    summary = {label.value: value for label, value, *_ in book["Summary"].iter_rows(min_row=4)}
    assert summary["Operational availability"].value == pytest.approx(1 - 287 / 2880, abs=1e-12)
    assert summary["Operational availability"].number_format == "0.00%"
    assert (summary["Margin (h)"].value, summary["Provisional"].value) == (1, False)
    failures = cells_of(book["Failures that count"])
    assert failures[0]["Start"].value == datetime(2012, 4, 20, 9), "as the log has it, in Seoul's time"
    assert sum(row["Work (h)"].value + row["Delay (h)"].value for row in failures) == 287
    assert (failures[0]["File"].value, failures[0]["Row"].value) == ("inbox/maintenance.csv", 3)
    assert cells_of(book["By month"])[0]["Month"].value == datetime(2012, 4, 1)


def test_it_has_every_table_of_the_page_and_links_to_each(squadron):
    book, page = workbook_of(squadron, 1), page_of(squadron, "OT-2")
    lengths = {sheet["A1"].value.partition(": ")[2]: sheet.max_row - 4 for sheet in book.worksheets[1:]}
    assert all(lengths[title] >= len(rows) for title, rows in page.tables.items())
    links = [cell.hyperlink.location for cell in book["Summary"]["B"] if cell.hyperlink]
    assert links == [f"'{name}'!A1" for name in book.sheetnames[1:]]


def test_text_stays_text(hostile):
    book = workbook_of(hostile)
    descriptions = [row["Description"] for row in cells_of(book["Failures that count"])]
    assert [cell.value for cell in descriptions[:8]] == [MARKUP, *FORMULAS]
    assert {cell.data_type for cell in descriptions} == {"s"}
    assert descriptions[-1].value == "x" * 5000
    with zipfile.ZipFile(hostile.summary.reports[0].with_suffix(".xlsx")) as parts:
        sheets = "".join(parts.read(name).decode() for name in parts.namelist() if "worksheets/" in name)
    assert re.findall(r"<f[ >]|TargetMode", sheets) == []


def test_each_sheet_carries_the_marking(squadron):
    for sheet in workbook_of(squadron):
        assert sheet["A2"].value == "SYNTHETIC EXAMPLE"
        assert sheet.oddHeader.center.text == sheet.oddFooter.center.text == "&BSYNTHETIC EXAMPLE"
