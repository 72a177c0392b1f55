"""A query's whole result as a file for Excel, Power BI or another machine. Users' text stays text."""

import json
import math
import os
from collections.abc import Callable, Sequence
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path
from typing import Any

from fleetram.evaluation.program.folder import Folder
from fleetram.evaluation.results.opening import query_results
from fleetram.reports.files import put_file
from fleetram.schemas.errors import UsageError
from fleetram.schemas.names import nearest
from fleetram.schemas.spreadsheet_text import LONGEST_CELL, write_csv, write_text
from fleetram.warehouse.queries import fetch_batches, fetch_rows, whole_view

_ROWS_ON_A_SHEET = 1_048_575
# Excel keeps 15 digits of a number.
_LARGEST_EXACT = 10**15


def write_query(directory: str | os.PathLike[str], query: str, path: Path) -> int:
    """Write the result in the format that the file's ending names, and return its number of rows."""
    write = _WRITERS.get(path.suffix.lower().removeprefix("."))
    if write is None:
        raise UsageError(f"{path.name} must end in .xlsx, .csv or .parquet, to say what to write.")
    Folder(Path(directory).expanduser().resolve()).refuse_as_output(path)
    counts = []
    with query_results(directory, query) as result:
        put_file(path, lambda draft: counts.append(write(result, draft)))
    return counts[0]


def export_views(
    directory: str | os.PathLike[str], output: Path, file_format: str, views: Sequence[str] = ()
) -> dict[Path, int]:
    """Write a file for each of these public views, by default all. Return each one's number of rows."""
    if file_format not in _WRITERS:
        raise UsageError(f"There is no format {file_format!r}. Choose from {', '.join(_WRITERS)}.")
    with query_results(directory, "show tables") as result:
        known = [name for (name,) in fetch_rows(result)]
    for view in views:
        if view not in known:
            guess = nearest(view, known)
            hint = f"Did you mean {guess}?" if guess else "The data dictionary lists them."
            raise UsageError(f"There is no view {view!r}. {hint}")
    paths = {view: output / f"{view}.{file_format}" for view in views or known}
    # A scheduled run may publish meanwhile, and the files would then be of two evaluations.
    while True:
        begun = _published_at(directory)
        counts = {path: write_query(directory, whole_view(view), path) for view, path in paths.items()}
        if _published_at(directory) == begun:
            return counts


def _published_at(directory: str | os.PathLike[str]) -> int | None:
    store = Folder(Path(directory).expanduser()).store
    return store.stat().st_mtime_ns if store.is_file() else None


def column_names(result: Any) -> list[str]:
    """A join can give one name twice, and a Parquet file or a JSON object would keep only one."""
    names = [column[0] for column in result.description]
    return [f"{name}_{count}" if (count := names[:at].count(name)) else name for at, name in enumerate(names)]


def _csv(result: Any, path: Path) -> int:
    # Without the byte-order mark, Excel reads Korean in the system's code page.
    with path.open("w", encoding="utf-8-sig", newline="") as stream:
        rows = (
            [_as_json(each) if isinstance(each, list | dict) else each for each in row]
            for row in fetch_rows(result)
        )
        return write_csv(stream, column_names(result), rows, "\r\n")


def _as_json(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, default=str)


def _parquet(result: Any, path: Path) -> int:
    import pyarrow as pa
    import pyarrow.parquet as pq

    names, count = column_names(result), 0
    batches = fetch_batches(result)
    spans = [at for at, field in enumerate(batches.schema) if pa.types.is_interval(field.type)]
    schema = pa.schema(
        pa.field(name, pa.duration("us")) if at in spans else field.with_name(name)
        for at, (field, name) in enumerate(zip(batches.schema, names, strict=True))
    )
    try:
        # A writer that refuses the schema leaves its own file open, and Windows could not remove the draft.
        with path.open("wb") as file, pq.ParquetWriter(file, schema) as writer:
            for batch in batches:
                columns = batch.columns
                for at in spans:
                    columns[at] = pa.array(map(_microseconds, columns[at].to_pylist()), pa.duration("us"))
                writer.write_batch(pa.record_batch(columns, schema=schema))
                count += batch.num_rows
    except pa.ArrowNotImplementedError as error:
        raise UsageError(
            f"Parquet cannot hold the type of a column ({error}). Cast it to varchar, or write .csv or .xlsx."
        ) from None
    return count


def _microseconds(interval: Any) -> int | None:
    """A month is 30 days, as DuckDB takes it when it hands an interval to Python."""
    if interval is None:
        return None
    return int((30 * interval.months + interval.days) * 86_400_000_000 + interval.nanoseconds // 1000)


def _xlsx(result: Any, path: Path) -> int:
    """Rows that one sheet has no room for go on to the next."""
    import xlsxwriter

    names, count = column_names(result), 0
    options = {"constant_memory": True, "remove_timezone": True, "use_zip64": True}
    with path.open("wb") as file, xlsxwriter.Workbook(file, options) as book:
        styles: dict[type, Any] = {
            str: book.add_format({"quote_prefix": True}),
            date: book.add_format({"num_format": "yyyy-mm-dd"}),
            datetime: book.add_format({"num_format": "yyyy-mm-dd hh:mm:ss"}),
        }
        sheet = _headed_sheet(book, names)
        for count, row in enumerate(fetch_rows(result), 1):
            if count > 1 and count % _ROWS_ON_A_SHEET == 1:
                sheet = _headed_sheet(book, names)
            for column, value in enumerate(row):
                if not _write_cell(sheet, (count - 1) % _ROWS_ON_A_SHEET + 1, column, value, styles):
                    raise UsageError(
                        f"Row {count:,} has more than {LONGEST_CELL:,} characters in `{names[column]}`, which"
                        " no cell of Excel holds. Leave that column out, or write .csv or .parquet."
                    )
    return count


def _headed_sheet(book: Any, names: Sequence[str]) -> Any:
    sheet, bold = book.add_worksheet(), book.add_format({"bold": True, "quote_prefix": True})
    sheet.set_column(0, len(names) - 1, 19)
    sheet.freeze_panes(1, 0)
    for column, name in enumerate(names):
        write_text(sheet, 0, column, name, bold)
    return sheet


def _write_cell(sheet: Any, row: int, column: int, value: Any, styles: dict[type, Any]) -> bool:
    """Return whether it fits."""
    if isinstance(value, bool):
        sheet.write_boolean(row, column, value)
    elif isinstance(value, float) and math.isfinite(value):
        sheet.write_number(row, column, value)
    elif isinstance(value, int | Decimal) and abs(float(value)) < _LARGEST_EXACT:
        sheet.write_number(row, column, float(value))
    elif isinstance(value, date) and value.year > 1900:
        sheet.write_datetime(row, column, value, styles[type(value)])
    elif value is not None:
        text = _as_json(value) if isinstance(value, list | dict) else str(value)
        write_text(sheet, row, column, text, styles[str])
        return len(text) <= LONGEST_CELL
    return True


_WRITERS: dict[str, Callable[[Any, Path], int]] = {"csv": _csv, "xlsx": _xlsx, "parquet": _parquet}
