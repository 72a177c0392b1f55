"""What the graph is made of: the files in `sql/`, as their headers and parse trees describe them.

A header says what the file builds (a `table`, a `view` or a `public view`), its `key`, and what one row is.
`since` names the time by which a partial run may cut it. A file in `findings/` raises its own name.
"""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

from fleetram.schemas.findings.catalogue import catalogue
from fleetram.warehouse.emptiness import NOTHING_NEEDED, Needs
from fleetram.warehouse.parsing import Parsed, parse
from fleetram.warehouse.store import SQL_FOLDER, Store, sql_text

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
    needs: Needs = NOTHING_NEEDED


@cache
def sql_nodes() -> tuple[Node, ...]:
    folders = ("tables", "findings", "views")
    paths = [path for folder in folders for path in sorted((SQL_FOLDER / folder).rglob("*.sql"))]
    texts = {
        path.relative_to(SQL_FOLDER).with_suffix("").as_posix(): path.read_text(encoding="utf-8")
        for path in paths
    }
    return tuple(_node(file, texts[file], parsed) for file, parsed in parse(texts, "nodes").items())


def query_reads(names: Iterable[str]) -> dict[str, tuple[str, ...]]:
    parsed = parse({name: sql_text(name) for name in names}, "queries")
    return {name: each.reads for name, each in parsed.items()}


def _node(file: str, sql: str, parsed: Parsed) -> Node:
    folder, *_, stem = parts = file.split("/")
    node = Node(file, {}, parsed.reads, kind="finding", group=folder, sql=sql, needs=parsed.needs)
    if folder == "findings":
        tables = ("raised", "stakes") if catalogue()[stem].flatters else ("raised",)
        return replace(node, builds=dict.fromkeys(tables))
    header = dict(_HEADER.findall(sql))
    if not {"builds", "key"} <= header.keys():
        raise ValueError(f"{file}.sql must begin with `-- builds: ...` and `-- key: ...`")
    name = PUBLIC_PREFIX + stem if folder == "views" else stem
    return replace(
        node,
        name=name,
        builds={name: header["key"]},
        since={name: header["since"]} if "since" in header else {},
        kind=header["builds"],
        group=folder if folder == "views" else parts[-2],
    )
