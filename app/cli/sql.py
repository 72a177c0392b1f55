"""The commands that take results out: sql and export."""

import json
import math
import sys
from collections.abc import Iterable, Sequence
from datetime import date, time
from decimal import Decimal
from enum import StrEnum
from itertools import islice
from pathlib import Path
from typing import Annotated, Any

import typer

from fleetram.cli.terminal import Directory, remark, show, show_table
from fleetram.schemas.spreadsheet_text import write_csv

_MOST_TABLE_ROWS = 10_000


class Format(StrEnum):
    table = "table"
    csv = "csv"
    json = "json"


def sql(
    directory: Directory,
    query: Annotated[str, typer.Argument(metavar="QUERY", help='One query; "show tables" lists the views.')],
    output_format: Annotated[
        Format, typer.Option("--format", help="JSON is a list of objects.")
    ] = Format.table,
    output: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Write the whole result to a .xlsx, .csv or .parquet file."),
    ] = None,
) -> None:
    """Query the results with read-only SQL, such as "select * from availability"."""
    from fleetram.evaluation.results.opening import query_results
    from fleetram.reports.exports import column_names, write_query
    from fleetram.warehouse.queries import fetch_rows

    if output is not None:
        remark(f"{write_query(directory, query, output):,} row(s) written to {output}")
        return
    with query_results(directory, query) as result:
        names, rows = [column[0] for column in result.description], fetch_rows(result)
        if output_format is Format.csv:
            write_csv(sys.stdout, names, rows)
        elif output_format is Format.json:
            _write_json(column_names(result), rows)
        else:
            show_table(names, islice(rows, _MOST_TABLE_ROWS))
            if next(rows, None) is not None:
                remark(f"Only the first {_MOST_TABLE_ROWS:,} rows are shown; --output FILE writes all.")


def export(
    directory: Directory,
    output: Annotated[
        Path | None, typer.Option(metavar="FOLDER", help="By default `export` in the program's folder.")
    ] = None,
    file_format: Annotated[str, typer.Option("--format", help="csv, xlsx or parquet.")] = "csv",
    view: Annotated[list[str] | None, typer.Option(metavar="NAME", help="Write only this view.")] = None,
) -> None:
    """Write every public view to a file of its own, whole, for Excel, Power BI or another machine."""
    from fleetram.reports.exports import export_views

    output = output or directory / "export"
    written = export_views(directory, output, file_format, view or ())
    show(f"{len(written)} view(s) with {sum(written.values()):,} rows in all are in {output}")


def _write_json(keys: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    sys.stdout.write("[")
    for position, row in enumerate(rows):
        record = {key: _jsonable(value) for key, value in zip(keys, row, strict=True)}
        sys.stdout.write(
            ("," if position else "") + "\n" + json.dumps(record, ensure_ascii=False, default=str)
        )
    sys.stdout.write("\n]\n")


def _jsonable(value: Any) -> Any:
    if isinstance(value, float | Decimal):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, list | tuple):
        return [_jsonable(each) for each in value]
    if isinstance(value, dict):
        return {str(key): _jsonable(each) for key, each in value.items()}
    return value
