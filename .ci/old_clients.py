"""Checks that older DuckDB clients read every public view whole, and get the rows that ours gets.

python .ci/old_clients.py WAREHOUSE FOLDER...   where each FOLDER holds another version of the package duckdb
"""

import math
import os
import pickle
import subprocess
import sys
from typing import Any

import duckdb

Views = dict[str, list[Any] | str]
"""Each view's column names and then its rows, or the error that reading it gave."""


def read_views(warehouse: str) -> Views:
    views: Views = {}
    for is_attached in (False, True):
        with duckdb.connect() if is_attached else duckdb.connect(warehouse, read_only=True) as client:
            client.execute("set timezone = 'UTC'; set threads = 1")
            if is_attached:
                client.execute(f"attach '{warehouse}' as attached (read_only)")
            listed = "select view_name from duckdb_views() where schema_name = 'main' and not internal"
            for (view,) in client.execute(listed).fetchall():
                name = f"attached.{view}" if is_attached else view
                try:
                    rows = client.execute(f"from {name}").fetchall()
                    views[name] = [[column[0] for column in client.description], *sorted(rows, key=_order)]
                except duckdb.Error as error:
                    views[name] = str(error).partition("\n")[0]
    return views


def _order(row: tuple[Any, ...]) -> list[str]:
    return [f"{cell:.6g}" if isinstance(cell, float) else str(cell) for cell in row]


def _is_same(one: Any, other: Any) -> bool:
    """Sums may be added up in another order."""
    if isinstance(one, list | tuple) and isinstance(other, list | tuple):
        return len(one) == len(other) and all(map(_is_same, one, other))
    if isinstance(one, float) and isinstance(other, float):
        return math.isclose(one, other, rel_tol=1e-9, abs_tol=1e-9) or repr(one) == repr(other)
    return bool(one == other)


def main(warehouse: str, *folders: str) -> None:
    ours = read_views(warehouse)
    if not folders:
        pickle.dump((duckdb.__version__, ours), sys.stdout.buffer)
        return
    faults = [] if len(ours.get("availability", ())) > 1 else ["The warehouse has no results."]
    for folder in folders:
        command, settings = [sys.executable, __file__, warehouse], os.environ | {"PYTHONPATH": folder}
        version, theirs = pickle.loads(subprocess.check_output(command, env=settings))
        if version == duckdb.__version__:
            faults.append(f"{folder} holds no other DuckDB.")
        for view, rows in ours.items():
            if isinstance(found := theirs.get(view, "it is not listed"), str):
                faults.append(f"DuckDB {version} cannot read {view}: {found}")
            elif not _is_same(rows, found):
                faults.append(f"DuckDB {version} gets other rows from {view}.")
        print(f"Compared {len(ours) // 2} views in DuckDB {version}, opened and attached.")
    if faults:
        sys.exit("\n".join(faults))


if __name__ == "__main__":
    main(*sys.argv[1:])
