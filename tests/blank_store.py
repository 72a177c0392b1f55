"""A store that is set up already, for each program that a test runs in this process.

Defining the tables and views is a third of a first run, and is the same for all. This store has them, and
no rows. A command in a process of its own starts from nothing, as does a test that asks for `from_nothing`.
"""

import shutil
from functools import cache, partial

import pytest

from fleetram.evaluation.audit import replay
from fleetram.evaluation.inbox import ingest
from fleetram.flows import steps
from fleetram.warehouse.store import holding_open, open_store
from tests.programs import make_program

_is_wanted = [True]


@pytest.fixture
def from_nothing():
    _is_wanted.append(False)
    yield
    _is_wanted.pop()


@pytest.fixture(scope="session", autouse=True)
def _starting_from_a_blank_store(tmp_path_factory):
    @cache
    def blank():
        root = tmp_path_factory.mktemp("blank")
        _is_wanted.append(False)
        try:
            make_program(root, "asset,started_at,repair_hours\nA,2024-01-01 01:00,2").run()
        finally:
            _is_wanted.pop()
        path = root / ".fleetram" / "store.duckdb"
        with open_store(path) as store:
            store.run("drop table accounted; create or replace sequence load_ids")
            for table in store.column("select table_name from duckdb_tables()"):
                if table not in ("store_format", "view_definitions"):
                    store.run(f"truncate {table}")
        return path

    def from_blank(opening, path, *arguments):
        if _is_wanted[-1] and not path.exists():
            shutil.copyfile(blank(), path)
        return opening(path, *arguments)

    with pytest.MonkeyPatch.context() as patch:
        for module in (ingest, replay):
            patch.setattr(module, "open_store", partial(from_blank, open_store))
        patch.setattr(steps, "holding_open", partial(from_blank, holding_open))
        yield
