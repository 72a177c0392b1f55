"""What a query reads and needs, from DuckDB's parse tree. Like Python's bytecode, it is kept on disk."""

import hashlib
import json
import os
import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from fleetram.warehouse import emptiness
from fleetram.warehouse.store import empty_store, literal


class Parsed(NamedTuple):
    reads: tuple[str, ...]
    needs: emptiness.Needs


def parse(queries: Mapping[str, str], kept_as: str) -> dict[str, Parsed]:
    """Parsing all the files takes as long as a small run's accounting."""
    code = [Path(each).read_text(encoding="utf-8") for each in (__file__, emptiness.__file__)]
    digest = hashlib.sha256(json.dumps([code, queries]).encode()).hexdigest()
    path = Path(__file__).parent / "__pycache__" / f"{kept_as}.json"
    try:
        found = json.loads(path.read_bytes())[digest]
    except (OSError, ValueError, KeyError):
        found = _parse(queries)
        # The package's folder may be read-only.
        with suppress(OSError):
            path.parent.mkdir(exist_ok=True)
            draft = path.with_suffix(f".{os.getpid()}")
            draft.write_text(json.dumps({digest: found}), encoding="utf-8")
            draft.replace(path)
    return {
        name: Parsed(tuple(reads), frozenset(map(frozenset, needs))) for name, (reads, needs) in found.items()
    }


def _parse(queries: Mapping[str, str]) -> dict[str, tuple[list[str], list[list[str]]]]:
    listed = ", ".join(map(literal, queries.values()))
    with empty_store() as store:
        trees = store.column(
            f"select json_serialize_sql(unnest([{listed}]::varchar[]), skip_default := true)"
        )
    found = {}
    for name, tree in zip(queries, trees, strict=True):
        if tree.startswith('{"error":true'):
            raise ValueError(f"{name} is not one query: {tree}")
        # The names that its own `with` gives are no tables.
        own = re.findall(r'\{"key":"(\w+)","value":\{"(?:query|alias)', tree)
        reads = set(re.findall(r'"table_name":"(\w+)"', tree)) - set(own)
        needs = emptiness.needs_of(json.loads(tree)["statements"][0]["node"])
        found[name] = sorted(reads), [sorted(way) for way in needs]
    return found
