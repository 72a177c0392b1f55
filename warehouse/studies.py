"""Keeping the results of studies in the store, and reading them back."""

import json
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from fleetram.schemas.registry import SQL_TYPES, Table
from fleetram.schemas.studies.key_paths import flattened
from fleetram.schemas.studies.results import Cell, StudyResult
from fleetram.schemas.views import studies as views
from fleetram.warehouse.store import Store
from fleetram.warehouse.views import publish_table

Row = tuple[Any, ...]


@dataclass(frozen=True)
class KeptStudy:
    """A study file's outcome: a result, or else an error."""

    name: str
    source_file: str
    sha256: str
    run_id: int
    result: StudyResult | None = None
    error: str | None = None
    reads: str = ""
    """What the result depends on, as the runner wrote it down."""


def kept_studies(store: Store) -> list[KeptStudy]:
    """Return the studies of the last run, by name."""
    if not _has_studies(store):
        return []
    rows = store.rows("from kept_studies order by name")
    for row in rows:
        row["result"] = row["result"] and StudyResult.restored(json.loads(row["result"]))
    return [KeptStudy(**row) for row in rows]


def study_errors(store: Store) -> list[str]:
    if not _has_studies(store):
        return []
    return store.column("select error from kept_studies where error is not null order by name")


def _has_studies(store: Store) -> bool:
    return bool(store.value("select count(*) from duckdb_tables() where table_name = 'kept_studies'"))


def put_studies(store: Store, studies: Sequence[KeptStudy]) -> None:
    """Replace the kept studies, and their public views."""
    store.put(
        "kept_studies",
        "name varchar, source_file varchar, sha256 varchar, run_id bigint, result varchar, error varchar,"
        " reads varchar",
        [
            (*(vars(each) | {"result": each.result and json.dumps(each.result.stored())}).values(),)
            for each in studies
        ],
    )
    _publish(store, views.STUDIES, [_study_row(each) for each in studies])
    results = [each.result for each in studies if each.result]
    parts: dict[str, Callable[[StudyResult], Iterator[Row]]] = {
        views.INPUTS.name: _input_rows,
        views.RESULTS.name: _figure_rows,
        views.CURVES.name: _curve_rows,
        views.CELLS.name: _cell_rows,
    }
    for view in views.VIEWS[1:]:
        rows = [
            (each.name, each.period, each.evaluation_id, *row)
            for each in results
            for row in parts[view.name](each)
        ]
        _publish(store, view, rows)


def _publish(store: Store, view: Table, rows: Sequence[Row]) -> None:
    store.put(view.name, ", ".join(f"{each.name} {SQL_TYPES[each.type]}" for each in view.fields), rows)
    publish_table(store, view)


def _study_row(study: KeptStudy) -> Row:
    row = dict.fromkeys(views.STUDIES.names) | {
        "study": study.name,
        "status": "done" if study.result else "failed",
        **{name: getattr(study, name) for name in ("error", "source_file", "sha256", "run_id")},
    }
    if result := study.result:
        row |= {
            name: getattr(result, name) for name in ("period", "evaluation_id", "kind", "title", "summary")
        }
        row |= {
            "confidence": result.confidence,
            "notes": "\n".join(result.notes) or None,
            "result_json": json.dumps(result.as_json(), ensure_ascii=False),
        }
    return tuple(row.values())


def _input_rows(result: StudyResult) -> Iterator[Row]:
    measured_keys = {each.key for each in result.measured}
    for path, value in flattened(result.inputs):
        if not (isinstance(value, str) and path in measured_keys):
            yield path, *_split(value), False, *[None] * 6
    for each in result.measured:
        yield (
            each.key,
            each.value,
            None,
            True,
            each.quantity,
            each.unit,
            each.lower,
            each.upper,
            each.events,
            each.source,
        )


def _figure_rows(result: StudyResult) -> Iterator[Row]:
    for each in result.figures:
        yield (
            each.name,
            each.label,
            *_split(each.value),
            each.unit or None,
            _bound(each.lower),
            _bound(each.upper),
        )


def _curve_rows(result: StudyResult) -> Iterator[Row]:
    for table in result.tables:
        if table.chart is None or table.chart.kind == "bar":
            continue
        x, series = table.chart.x, table.chart.series
        bands = {band.name for column in table.columns for band in column.band}
        measures = [each for each in table.columns if each.name not in {x, series, *bands}]
        for row in table.rows:
            cells = dict(zip((column.name for column in table.columns), row, strict=True))
            point = table.name, series and str(cells[series]), x, _split(cells[x])[0]
            for each in measures:
                bounds = (_bound(cells.get(f"{each.name}_{end}")) for end in ("lower", "upper"))
                yield *point, each.name, *_split(cells[each.name]), each.unit or None, *bounds


def _cell_rows(result: StudyResult) -> Iterator[Row]:
    for table in result.tables:
        for number, row in enumerate(table.rows, 1):
            for column, cell in zip(table.columns, row, strict=True):
                yield table.name, number, column.name, *_split(cell), column.unit or None


def _split(cell: Cell) -> tuple[float | None, str | None]:
    return (None, cell) if cell is None or isinstance(cell, str) else (float(cell), None)


def _bound(cell: Cell) -> float | None:
    """A bound in words, such as "infeasible", is no bound."""
    return _split(cell)[0]
