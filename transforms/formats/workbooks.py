"""xlsx, xls and ods workbooks as sheets of text, spelt as a CSV export of them would be."""

from dataclasses import replace
from datetime import date, datetime, time, timedelta
from pathlib import Path

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from fleetram.schemas.errors import FileRefusedError
from fleetram.schemas.findings.messages import Message
from fleetram.transforms.boxes import Box
from fleetram.transforms.formats.workbook_details import SheetDetails, read_details
from fleetram.transforms.sheets import Row, Sheet, sheet_of


def workbook_sheets(path: Path) -> list[Sheet]:
    try:
        details = read_details(path)
        with path.open("rb") as file, CalamineWorkbook.from_filelike(file) as book:
            return [
                replace(
                    _sheet(
                        book.get_sheet_by_name(about.name), details.sheets.get(about.name, SheetDetails())
                    ),
                    date_system=details.date_system,
                    is_hidden=about.visible != SheetVisibleEnum.Visible,
                )
                for about in book.sheets_metadata
                if about.typ == SheetTypeEnum.WorkSheet
            ]
    except (FileRefusedError, KeyboardInterrupt, SystemExit):
        raise
    # Damage surfaces as nearly any error of zip, XML or xlrd, or as a Rust panic, which is no Exception.
    except BaseException as error:
        raise FileRefusedError(Message("damaged_file", wording="workbook", cause=str(error))) from None


def cell_text(value: object) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE"
    if isinstance(value, float):
        # A spreadsheet keeps 15 digits: the rest is the noise of 0.1 + 0.2.
        return str(int(value)) if value.is_integer() and abs(value) < 1e15 else f"{value:.15g}".upper()
    if isinstance(value, datetime):
        moment = (value + timedelta(seconds=0.5)).replace(microsecond=0) if value.year < 9999 else value
        is_midnight = moment.time() == time()
        return (
            str(moment.date())
            if is_midnight
            else moment.isoformat(" ", "seconds" if moment.second else "minutes")
        )
    if isinstance(value, time):
        value = datetime.combine(date.min, value) - datetime.min
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(abs(value.total_seconds())), 60)
        sign = "-" if value < timedelta() else ""
        return f"{sign}{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return str(value)


def _sheet(sheet: CalamineSheet, details: SheetDetails) -> Sheet:
    rows = _rows(sheet, details)
    merges = sheet.merged_cell_ranges or details.merges

    def boxes() -> list[Box]:
        ends = {(top + 1, left): (bottom + 1, right) for (top, left), (bottom, right) in merges}
        covered = {
            (row, left)
            for (top, left), (bottom, _) in ends.items()
            for row in range(top + 1, min(bottom, rows[-1][0] if rows else 0) + 1)
        }
        return [
            Box(number, column, *ends.get((number, column), (number, column)), text)
            for number, cells in rows
            for column, text in enumerate(cells)
            if text.strip() and (number, column) not in covered
        ]

    by_number = dict(rows)
    merged_rows: dict[int, list[int]] = {}
    for (top, column), (bottom, _) in merges:
        has_more_rows = any(number in by_number for number in range(top + 2, bottom + 2))
        if has_more_rows and any(by_number.get(top + 1, [])[column : column + 1]):
            merged_rows.setdefault(column, []).append(top + 1)
    return replace(
        sheet_of(sheet.name, rows, boxes), merged_rows=merged_rows, unseen_rows=details.unseen_rows
    )


def _rows(sheet: CalamineSheet, details: SheetDetails) -> list[Row]:
    """Return the rows that have any text of their own, with merged cells filled downwards."""
    grid = [[cell_text(value) for value in row] for row in sheet.to_python(skip_empty_area=False)]
    width = max([len(grid[0]) if grid else 0, *(column + 1 for _, column in details.errors)])
    height = max([len(grid), *(row + 1 for row, _ in details.errors)])
    grid += [[] for _ in range(height - len(grid))]
    for cells in grid:
        cells.extend([""] * (width - len(cells)))
    for (row, column), style in details.styles.items():
        if row < height and column < width:
            grid[row][column] = style.show(grid[row][column])
    for (row, column), error in details.errors.items():
        grid[row][column] = grid[row][column] or error
    rows = [(at + 1, cells) for at, cells in enumerate(grid) if "".join(cells).strip()]
    for (top, column), (bottom, _) in sheet.merged_cell_ranges or details.merges:
        if column < width:
            for cells in grid[top + 1 : bottom + 1]:
                cells[column] = grid[top][column]
    return rows
