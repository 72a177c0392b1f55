"""What the graph is made of: the files in `sql/`, as their headers and parse trees describe them.

A header says what the file builds (a `table`, a `view` or a `public view`), its `key`, and what one row is.
`since` names the time by which a partial run may cut it. A file in `findings/` raises its own name.
"""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from fleetram.schemas.findings.catalogue import catalogue
from fleetram.warehouse.store import SQL_FOLDER, Store, empty_store, literal, sql_text

PUBLIC_PREFIX = "public_"
"""Of the private view that holds a public view's query. Other files read a public view under this name."""

_HEADER = re.compile(r"^-- (builds|key|since): (.+)$", re.MULTILINE)


@dataclass(frozen=True)
class Node:
    """A file of SQL, or a step in Python, and the tables that it builds and reads."""

    name: str
    builds: Mapping[str, str | None]
    """Each table and its key: its columns, "none" for a single row, or None if several nodes add to it."""
    reads: tuple[str, ...] = ()
    """Tables. A step may name a file of `queries/` instead, as `folder/file`, for all that it reads."""
    run: Callable[[Store, Any], None] | None = None
    """A step is called with the store and the calculation's inputs."""
    since: Mapping[str, str] = field(default_factory=dict)
    """The time by which a partial run may cut each table, where it may."""
    kind: str = "step"
    group: str = "steps"
    sql: str = field(default="", repr=False)


@cache
def sql_nodes() -> tuple[Node, ...]:
    folders = ("tables", "findings", "views")
    paths = [path for folder in folders for path in sorted((SQL_FOLDER / folder).rglob("*.sql"))]
    texts = [path.read_text(encoding="utf-8") for path in paths]
    reads = _tables_read(dict(zip(map(str, paths), texts, strict=True)))
    return tuple(map(_node, paths, texts, reads))


def query_reads(names: Iterable[str]) -> dict[str, tuple[str, ...]]:
    queries = {name: sql_text(name) for name in names}
    return dict(zip(queries, _tables_read(queries), strict=True))


def _node(path: Path, sql: str, reads: tuple[str, ...]) -> Node:
    folder = path.relative_to(SQL_FOLDER).parts[0]
    if folder == "findings":
        builds = dict.fromkeys(("raised", "stakes") if catalogue()[path.stem].flatters else ("raised",))
        return Node(
            path.relative_to(SQL_FOLDER).with_suffix("").as_posix(),
            builds,
            reads,
            kind="finding",
            group=folder,
            sql=sql,
        )
    header = dict(_HEADER.findall(sql))
    if not {"builds", "key"} <= header.keys():
        raise ValueError(f"{path} must begin with `-- builds: ...` and `-- key: ...`")
    name = PUBLIC_PREFIX + path.stem if folder == "views" else path.stem
    group = folder if folder == "views" else path.parent.name
    since = {name: header["since"]} if "since" in header else {}
    return Node(name, {name: header["key"]}, reads, None, since, header["builds"], group, sql)


def _tables_read(queries: Mapping[str, str]) -> list[tuple[str, ...]]:
    """The tables in each query's parse tree, less the names that its own `with` gives."""
    listed = ", ".join(map(literal, queries.values()))
    with empty_store() as store:
        trees = store.column(
            f"select json_serialize_sql(unnest([{listed}]::varchar[]), skip_default := true)"
        )
    reads = []
    for name, tree in zip(queries, trees, strict=True):
        if tree.startswith('{"error":true'):
            raise ValueError(f"{name} is not one query: {tree}")
        own = re.findall(r'\{"key":"(\w+)","value":\{"(?:query|alias)', tree)
        reads.append(tuple(sorted(set(re.findall(r'"table_name":"(\w+)"', tree)) - set(own))))
    return reads
