"""A connection to the store, and the few ways in which the rest of the product talks to it."""

import glob
import re
import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from functools import cache, cached_property
from pathlib import Path
from threading import RLock
from typing import Any, TypeVar

import duckdb

from fleetram.schemas.statuses import OPEN_STATUS
from fleetram.warehouse.connecting import explaining_errors, new_connection

Parameters = Mapping[str, Any] | Sequence[Any] | None
_Fetched = TypeVar("_Fetched")

SQL_FOLDER = Path(__file__).parent / "sql"

_held: set[Path] = set()
# DuckDB has one list of optimisers for all connections to a store.
_choosing_optimizers = RLock()


class Store:
    """Unqualified names are the private tables of the schema `internal`; the public views are in `main`."""

    def __init__(self, connection: duckdb.DuckDBPyConnection) -> None:
        self.connection = connection

    def _fetch(self, sql: str, parameters: Parameters, fetch: Callable[[Any], _Fetched]) -> _Fetched:
        try:
            return fetch(self.connection.execute(sql, parameters))
        except duckdb.InternalException as error:
            # On some data DuckDB 2.0 loses a column in planning this optimisation, before anything has run.
            if "Failed to bind column reference" not in str(error):
                raise
            with self._without_optimizers("compressed_materialization"):
                return fetch(self.connection.execute(sql, parameters))

    def run(self, sql: str, parameters: Parameters = None) -> None:
        self._fetch(sql, parameters, lambda result: result.fetchall())

    def rows(self, sql: str, parameters: Parameters = None) -> list[dict[str, Any]]:
        columns, rows = self._fetch(sql, parameters, lambda result: (result.description, result.fetchall()))
        names = [column[0] for column in columns]
        return [dict(zip(names, row, strict=True)) for row in rows]

    def column(self, sql: str, parameters: Parameters = None) -> list[Any]:
        return [row[0] for row in self._fetch(sql, parameters, lambda result: result.fetchall())]

    def value(self, sql: str, parameters: Parameters = None) -> Any:
        """The first cell of a result, or None if it has no row."""
        return next(iter(self.column(sql, parameters)), None)

    def arrays(self, sql: str, parameters: Parameters = None) -> dict[str, Any]:
        """NumPy columns; one that holds NULL is a masked array."""
        return self._fetch(sql, parameters, lambda result: dict(result.fetchnumpy()))

    def arrow(self, sql: str, parameters: Parameters = None) -> Any:
        return self.connection.sql(sql, params=parameters).to_arrow_table()

    def columns(self, table: str) -> list[str]:
        return list(self.connection.sql(f"from {table}").columns)

    def build(self, name: str, parameters: Parameters = None) -> None:
        """Keep the rows of a query of `sql_text` as a table, under the last word of its name."""
        self.run(f"create or replace table {re.split('[/.]', name)[-1]} as {sql_text(name)}", parameters)

    def define(self, name: str) -> None:
        """As `build`, but as a view."""
        self.run(f"create or replace view {re.split('[/.]', name)[-1]} as {sql_text(name)}")

    def drop(self, names: Iterable[str]) -> None:
        """Drop those of these tables and views that the schema in use has."""
        statements = self.column(
            "select format('drop {} {}', if(table_type = 'VIEW', 'view', 'table'), table_name)"
            " from information_schema.tables where table_schema = current_schema()"
            " and table_catalog = current_database() and list_contains(?, table_name)",
            [list(names)],
        )
        for statement in statements:
            self.run(statement)

    def put(self, table: str, declaration: str, rows: Iterable[Sequence[Any]]) -> None:
        """Replace a table with rows from Python. `declaration` is like "name varchar, size bigint"."""
        if columns := [list(column) for column in zip(*rows, strict=True)]:
            self.put_columns(table, declaration, columns)
        else:
            types = (f"{identifier(name)} {kind}" for name, kind in map(str.split, declaration.split(",")))
            self.run(f"create or replace table {table} ({', '.join(types)})")

    def put_columns(self, table: str, declaration: str, columns: Iterable[Any]) -> None:
        """Replace a table with lists or NumPy arrays, in which NaN means NULL."""
        import pyarrow as pa

        types = dict(column.split() for column in declaration.split(","))
        arrays = {
            name: pa.array(values, from_pandas=True) for name, values in zip(types, columns, strict=True)
        }
        casts = ", ".join(f"{identifier(name)}::{kind} as {identifier(name)}" for name, kind in types.items())
        with self.receiving(pa.table(arrays)):
            self.run(f"create or replace table {table} as select {casts} from incoming")

    def insert(self, table: str, rows: Sequence[Mapping[str, Any]]) -> None:
        """Add rows that have the same keys. A key that is no column of the table is passed over."""
        if rows:
            import pyarrow as pa

            names = [name for name in self.columns(table) if name in rows[0]]
            self.append(table, pa.table({name: [row[name] for row in rows] for name in names}))

    def append(self, table: str, arrow_table: Any) -> None:
        with self.receiving(arrow_table):
            self.run(f"insert into {table} by name from incoming")

    @contextmanager
    def receiving(self, arrow_table: Any) -> Iterator[None]:
        """Within the block, SQL can read this table as `incoming`."""
        self.connection.register("incoming", arrow_table)
        try:
            yield
        finally:
            self.connection.unregister("incoming")

    def has_table(self, table: str) -> bool:
        """Whether the schema in use has this table itself."""
        return bool(
            self.value(
                "select count(*) from duckdb_tables() where table_name = ?"
                " and schema_name = current_schema() and database_name = current_database()",
                [table],
            )
        )

    def seal(self) -> None:
        """Take away this connection's access to other files, for good. Users' SQL runs only after this."""
        self.run("set enable_external_access = false")

    def joining_as_written(self) -> AbstractContextManager[None]:
        """Within the block each join hashes its right side. DuckDB may misjudge which side is smaller."""
        return self._without_optimizers("join_order,build_side_probe_side")

    @contextmanager
    def _without_optimizers(self, names: str) -> Iterator[None]:
        with _choosing_optimizers:
            self.run(f"set disabled_optimizers = {literal(names)}")
            try:
                yield
            finally:
                self.run("reset disabled_optimizers")

    @cached_property
    def threads(self) -> int:
        return int(self.value("select current_setting('threads')"))

    @contextmanager
    def second(self) -> Iterator["Store"]:
        """Another connection, for another thread, in which names and times mean the same."""
        (own,) = self.rows(
            "select current_setting('search_path') as path, current_setting('timezone') as zone"
        )
        with self.connection.cursor() as connection:
            store = Store(connection)
            store.run(
                f"set enable_progress_bar = false; set search_path = {literal(own['path'])};"
                f" set timezone = {literal(own['zone'])}"
            )
            yield store

    @contextmanager
    def transaction(self) -> Iterator[None]:
        self.run("begin")
        try:
            yield
        except BaseException:
            self.run("rollback")
            raise
        self.run("commit")


@contextmanager
def open_store(path: Path, timezone: str = "UTC") -> Iterator[Store]:
    """Open a store file for writing, creating it if need be."""
    with _connect(str(path), path.with_name(f"{path.name}.tmp")) as store:
        store.run("create schema if not exists internal; set search_path = 'internal'")
        store.run(f"set timezone = {literal(timezone)}")
        # Trying it on every text column takes a quarter of the time to store a log. DuckDB ignores this
        # setting when it is given on connecting.
        store.run("set disabled_compression_methods = 'fsst'")
        yield store
        if path not in _held:
            store.run("checkpoint")


@contextmanager
def holding_open(path: Path) -> Iterator[None]:
    """Let each `open_store` in the block share one database, which then starts and is written out once."""
    with open_store(path):
        _held.add(path)
        try:
            yield
        finally:
            _held.remove(path)


@contextmanager
def read_store(path: Path) -> Iterator[Store]:
    """Open a store that cannot be changed. New tables go to memory; public views are `stored.main.<name>`."""
    with (
        tempfile.TemporaryDirectory(prefix="fleetram-", ignore_cleanup_errors=True) as spill,
        _connect(":memory:", Path(spill)) as store,
    ):
        store.run(f"attach {literal(str(path))} as stored (read_only)")
        store.run("set search_path = 'memory.main,stored.internal'")
        if timezone := store.value("select timezone from store_format"):
            store.run(f"set timezone = {literal(timezone)}")
        yield store


@contextmanager
def empty_store() -> Iterator[Store]:
    with _connect(":memory:", None) as store:
        yield store


@contextmanager
def sealed_store() -> Iterator[Store]:
    """An empty store for trying users' SQL. One serves the process, since each takes 25 ms to start."""
    with explaining_errors(), _sealed_database().cursor() as connection:
        yield Store(connection)


@cache
def _sealed_database() -> duckdb.DuckDBPyConnection:
    connection = new_connection(":memory:", None, threads=1)
    Store(connection).seal()
    return connection


@contextmanager
def _connect(database: str, spill: Path | None) -> Iterator[Store]:
    with explaining_errors(), new_connection(database, spill) as connection:
        store = Store(connection)
        store.run("set enable_progress_bar = false")
        yield store


@cache
def sql_text(name: str) -> str:
    """A file of `sql/queries`, as `folder/file`, or its part under `-- name: part`, as `folder/file.part`."""
    file, _, part = name.partition(".")
    text = (SQL_FOLDER / "queries" / f"{file}.sql").read_text(encoding="utf-8")
    pieces = re.split(r"^-- name: (\w+)$", text, flags=re.MULTILINE)
    return dict(zip(pieces[1::2], pieces[2::2], strict=True))[part] if part else text


def define_macros(store: Store) -> None:
    store.run(f"create or replace macro open_status_words() as {literal(OPEN_STATUS)}")
    store.run((SQL_FOLDER / "macros.sql").read_text(encoding="utf-8"))


def literal(text: str | None) -> str:
    return "null" if text is None else "'" + text.replace("'", "''").replace("\0", "") + "'"


def identifier(name: str) -> str:
    return '"' + name.replace('"', '""').replace("\0", "") + '"'


def parquet_files(*paths: Path) -> str:
    """SQL that reads exactly these files: DuckDB takes a path as a glob, and a folder `a=b` as a column."""
    listed = ", ".join(literal(glob.escape(str(path))) for path in paths)
    return f"read_parquet([{listed}], hive_partitioning = false, union_by_name = true)"
