"""The sql command."""

import csv
import json
import math
import sys
from collections.abc import Iterable, Sequence
from datetime import date, time
from decimal import Decimal
from enum import StrEnum
from itertools import islice
from typing import Annotated, Any

import typer

from fleetram.cli.terminal import Directory, remark, show_table
from fleetram.schemas.spreadsheet_text import guard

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
) -> None:
    """Query the results with read-only SQL, such as "select * from availability"."""
    from fleetram.evaluation.results.opening import query_results
    from fleetram.warehouse.queries import fetch_rows

    with query_results(directory, query) as result:
        names, rows = [column[0] for column in result.description], fetch_rows(result)
        if output_format is Format.csv:
            write_csv(names, rows)
        elif output_format is Format.json:
            _write_json(names, rows)
        else:
            show_table(names, islice(rows, _MOST_TABLE_ROWS))
            if next(rows, None) is not None:
                remark(f"Only the first {_MOST_TABLE_ROWS:,} rows are shown; --format csv gives all.")


def write_csv(names: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(map(guard, names))
    writer.writerows([guard(value) if isinstance(value, str) else value for value in row] for row in rows)


def _write_json(names: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    # A join can give one name twice, and an object would keep only the last.
    keys = [f"{name}_{count}" if (count := names[:at].count(name)) else name for at, name in enumerate(names)]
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
