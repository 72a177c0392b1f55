"""Draws a form from text, as a workbook, a Word document or a Hangul document.

Cells are parted by `|`. A cell `<` is merged into the one on its left, and `^` into the one above. `//` is a
line break. An empty line parts two tables.
"""

import io

import docx
import openpyxl
from hwpx import HwpxDocument


def tables(drawing):
    parts = drawing.strip().split("\n\n")
    return [[[cell.strip() for cell in line.split("|")] for line in part.splitlines()] for part in parts]


def cells(table):
    """Yield each cell's first and last row and column, and its text."""
    for row, texts in enumerate(table):
        for column, text in enumerate(texts):
            if text not in ("<", "^"):
                last_row, last_column = row, column
                while texts[last_column + 1 : last_column + 2] == ["<"]:
                    last_column += 1
                while last_row + 1 < len(table) and table[last_row + 1][column : column + 1] == ["^"]:
                    last_row += 1
                yield row, column, last_row, last_column, text.replace("//", "\n")


def xlsx(*drawings, margin=0, hidden=()):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for number, drawing in enumerate(drawings, 1):
        sheet, top, left = book.create_sheet(f"No.{number}"), 1 + margin, 1 + margin
        sheet.sheet_state = "hidden" if number in hidden else "visible"
        for table in tables(drawing):
            for row, column, last_row, last_column, text in cells(table):
                is_number = text.replace(".", "", 1).isdecimal()
                sheet.cell(top + row, left + column, float(text) if is_number else text or None)
                if (row, column) != (last_row, last_column):
                    sheet.merge_cells(None, top + row, left + column, top + last_row, left + last_column)
            top += len(table) + 1
    book.save(content := io.BytesIO())
    return content.getvalue()


def word(*drawings):
    document = docx.Document()
    for drawing in drawings:
        for table in tables(drawing):
            if len(table) == len(table[0]) == 1:
                document.add_paragraph(table[0][0])
                continue
            grid = document.add_table(len(table), max(map(len, table)))
            for row, column, last_row, last_column, text in cells(table):
                grid.cell(row, column).merge(grid.cell(last_row, last_column)).text = text
    document.save(content := io.BytesIO())
    return content.getvalue()


def hangul(*drawings):
    document = HwpxDocument.new()
    for drawing in drawings:
        for table in tables(drawing):
            if len(table) == len(table[0]) == 1:
                document.add_paragraph(table[0][0])
                continue
            grid = document.add_table(len(table), max(map(len, table)))
            for row, column, last_row, last_column, text in cells(table):
                if (row, column) != (last_row, last_column):
                    grid.merge_cells(row, column, last_row, last_column)
                grid.set_cell_text(row, column, text)
    return document.to_bytes()
