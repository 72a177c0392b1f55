"""Putting what was read from a file into the store, and taking it out again."""

import dataclasses
import hashlib
from bisect import bisect_right
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate
from pathlib import Path

from fleetram.schemas.fields import LOGS, MAINTENANCE, RULINGS
from fleetram.schemas.findings.messages import Message
from fleetram.schemas.names import name_key
from fleetram.schemas.reading import EXTRA_PREFIX, Reading
from fleetram.warehouse.findings import keep_findings
from fleetram.warehouse.fingerprint import fingerprint
from fleetram.warehouse.migrations import ROW_TABLES, widen_maintenance
from fleetram.warehouse.store import Store, identifier, literal, parquet_files

_TABLES = {**LOGS, RULINGS.name: RULINGS}
_ABOUT_LOADS = ("read_rejects", "read_findings", "read_stakes", "log_columns", "column_fills", "loads")


@dataclass(frozen=True)
class Load:
    """One version of a file, read through one source."""

    run_id: int
    source_file: str
    sha256: str
    source: str
    mapping_hash: str
    log_table: str
    layout: str = "records"
    keep_repeats: bool = False


def stored_loads(store: Store) -> dict[Load, int]:
    names = ", ".join(each.name for each in dataclasses.fields(Load))
    rows = store.rows(f"select load_id, {names} from loads order by load_id")
    return {Load(**{key: row[key] for key in row if key != "load_id"}): row["load_id"] for row in rows}


def add_load(store: Store, load: Load, reading: Reading | Message, grown: int | None = None) -> int:
    """Store a reading, or the reason why there is none, and return the load's id.

    It takes over the id and the rows of a load that has only `grown`, which then need no new accounting.
    """
    if grown is None:
        load_id = int(store.value("select nextval('load_ids')"))
    else:
        load_id = grown
        _drop(store, _ABOUT_LOADS, [grown])
    outcome: dict[str, object] = {"rows_read": 0, "rows_rejected": 0}
    if isinstance(reading, Message):
        outcome |= {
            "refusal": str(reading),
            "refusal_code": reading.code,
            "refusal_parameters": reading.parameters,
        }
    else:
        outcome = {"rows_read": reading.rows_read, "rows_rejected": reading.rows_rejected}
    values = {"load_id": load_id, **vars(load), **outcome}
    store.run(f"insert into loads ({', '.join(values)}) values (${', $'.join(values)})", values)
    if isinstance(reading, Message):
        return load_id
    _insert_rows(store, load.log_table, load_id, reading.rows)
    if reading.rejects:
        rejects = parquet_files(*reading.rejects)
        store.run(f"insert into read_rejects by name select {load_id} as load_id, * from {rejects}")
    keep_findings(store, load_id, reading.findings)
    if load.log_table == RULINGS.name:
        store.run(
            "insert into ruling_sightings select distinct fingerprint, ? from rulings_rows"
            " anti join ruling_sightings using (fingerprint)",
            [load.run_id],
        )
    return load_id


def has_only_grown(store: Store, load_id: int, reading: Reading) -> bool:
    """Whether a reading of a maintenance log begins with this load's rows, each cell as it was.

    The file's bytes cannot tell: one more row may change how all its dates are read.
    """
    table = ROW_TABLES[MAINTENANCE.name]
    stored = f"select * exclude (fingerprint) from {table} where load_id = {load_id}"
    read = _Parts(store, MAINTENANCE.name, reading.rows).as_stored(load_id)
    end_id = next_row_id(store, table, load_id)
    first = f"{stored} and false union all by name from ({read}) where row_id < {end_id}"
    columns = ", ".join(map(identifier, store.columns(f"({stored})")))
    digests = [store.value(f"select sum(hash({columns})) from ({rows})") for rows in (stored, first)]
    return bool(digests[0] == digests[1])


def next_row_id(store: Store, table: str, load_id: int) -> int:
    """A row's id is its load's in the high bits and its position in the low ones."""
    return (load_id << 32) + int(store.value(f"select count(*) from {table} where load_id = {load_id}"))


def drop_loads(store: Store, load_ids: Collection[int]) -> None:
    if load_ids:
        _drop(store, (*ROW_TABLES.values(), *_ABOUT_LOADS), load_ids)


def _drop(store: Store, tables: Iterable[str], load_ids: Collection[int]) -> None:
    for table in tables:
        store.run(f"delete from {table} where load_id in ({', '.join(map(str, load_ids))})")


class _Parts:
    """The Parquet files of a reading. The store gains any column that they need."""

    def __init__(self, store: Store, table: str, paths: Sequence[Path]) -> None:
        self._paths = paths
        self._sizes = [store.value(f"select count(*) from {parquet_files(path)}") for path in paths[:-1]]
        present = store.column(f"select column_name from (describe from {parquet_files(*paths)})")
        extras = {name: name.removeprefix(EXTRA_PREFIX) for name in present if name.startswith(EXTRA_PREFIX)}
        self.unmapped = _merge_spellings(extras)
        self.fields = [field for field in _TABLES[table].fields if field.name in present]
        self.fingerprint = fingerprint(table, present, self.unmapped)
        self._selected = [identifier(name) for name in present if name not in extras]
        if table == MAINTENANCE.name:
            for header, value in self.unmapped.items():
                store.run(
                    f"alter table maintenance_values add column if not exists {_column_for(header)} varchar"
                )
                self._selected.append(f"{value} as {_column_for(header)}")
            widen_maintenance(store, self.fields)

    def as_stored(self, load_id: int, *more: str, first_id: int = 0) -> str:
        """The rows from `first_id` on."""
        first_ids = list(accumulate(self._sizes, initial=load_id << 32))
        passed = max(bisect_right(first_ids, first_id) - 1, 0)
        return (
            f"select {first_ids}[file_index::bigint + 1] + file_row_number as row_id,"
            f" {load_id}::bigint as load_id, {', '.join((*self._selected, *more))}"
            f" from {parquet_files(*self._paths)} where file_index >= {passed} and row_id >= {first_id}"
        )


def _insert_rows(store: Store, table: str, load_id: int, paths: Sequence[Path]) -> None:
    """All parts go in one statement, which DuckDB spreads over its threads."""
    parts = _Parts(store, table, paths)
    if table == MAINTENANCE.name:
        store.insert(
            "log_columns",
            [
                {"load_id": load_id, "header": each, "column_name": _column_for(each)}
                for each in parts.unmapped
            ],
        )
    first_id = next_row_id(store, ROW_TABLES[table], load_id)
    rows = parts.as_stored(load_id, f"{parts.fingerprint} as fingerprint", first_id=first_id)
    # Kept in order, each part would end in a short row group, and the checkpoint would write them all again.
    store.run("set preserve_insertion_order = false")
    store.run(f"insert into {ROW_TABLES[table]} by name {rows}")
    store.run("reset preserve_insertion_order")
    if table == MAINTENANCE.name:
        columns = {field.name: identifier(field.name) for field in parts.fields}
        _count_cells(store, load_id, columns | {each: _column_for(each) for each in parts.unmapped})


def _count_cells(store: Store, load_id: int, columns: Mapping[str, str]) -> None:
    """In the stored rows, a column that a file left blank looks the same as one that it never had."""
    names, counts = ", ".join(map(literal, columns)), ", ".join(f"count({each})" for each in columns.values())
    store.run(
        f"insert into column_fills select {load_id}, unnest([{names}]), unnest(counts), records"
        f" from (select [{counts}] as counts, count(*) as records from maintenance_values"
        f" where load_id = {load_id})"
    )


def _merge_spellings(headers: Mapping[str, str]) -> dict[str, str]:
    """SQL for each unmapped header's value. A workbook's sheets may spell one header differently."""
    spellings: dict[str, list[str]] = {}
    for column, header in headers.items():
        spellings.setdefault(name_key(header), []).append(column)
    merged = {}
    for columns in spellings.values():
        listed = ", ".join(map(identifier, columns))
        merged[headers[columns[0]]] = listed if len(columns) == 1 else f"nullif(concat_ws(' ', {listed}), '')"
    return merged


def _column_for(header: str) -> str:
    """Name a header's stored column by a digest, so that no user's text becomes part of a table."""
    return "x_" + hashlib.sha256(name_key(header).encode()).hexdigest()[:16]
