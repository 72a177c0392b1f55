"""The graph of tables: its order, its keys, and that a partial run gives what a full one gives."""

import re
import shutil

import pytest

from fleetram.evaluation.board.signatures import freeze, sign_off
from fleetram.evaluation.calculation.calculating import graph
from fleetram.evaluation.program.demos import write_example
from fleetram.evaluation.program.folder import Folder
from fleetram.evaluation.results.opening import open_results
from fleetram.schemas.errors import FleetramError
from fleetram.schemas.views.catalog import VIEWS
from fleetram.warehouse.graph import Graph
from fleetram.warehouse.nodes import Node
from tests.conftest import ROOT
from tests.programs import Program, assert_same_results, make_program

KEYS = {table: key for node in graph().nodes.values() for table, key in node.builds.items() if key}


@pytest.fixture(scope="module")
def squadron(tmp_path_factory):
    """The squadron after a full run, a freeze and a signature, and a partial run with late records."""
    root = tmp_path_factory.mktemp("squadron")
    write_example("fleet", root)
    shutil.rmtree(root / "studies")
    late = sorted(root.glob("inbox/**/*maint*"))[-1]
    whole = late.read_text(encoding="utf-8")
    late.write_text("".join(whole.splitlines(keepends=True)[:-25]), encoding="utf-8")
    freeze(Folder(root))
    program = Program(root).run()
    sign_off(
        Folder(root),
        1,
        next(
            iter(re.findall(r'members = \["(.*?)"', (root / "program.toml").read_text(encoding="utf-8"))), "A"
        ),
    )
    late.write_text(whole, encoding="utf-8")
    assert program.run().column("select is_partial from stored.internal.accounted") == [True]
    return program


@pytest.fixture(scope="module")
def store(squadron):
    with open_results(squadron.root) as opened:
        yield opened


@pytest.mark.parametrize("table", KEYS)
def test_a_key_tells_the_rows_apart(store, table):
    key = "true" if KEYS[table] == "none" else KEYS[table]
    assert store.rows(f"select {key}, count(*) from {table} group by all having count(*) > 1 limit 3") == []


def test_a_partial_run_gives_every_view_as_a_full_one_does(squadron, tmp_path):
    whole = Program(shutil.copytree(squadron.root, tmp_path / "whole"))
    whole.root.joinpath(".fleetram", "store.duckdb").unlink()
    assert whole.run().column("select is_partial from stored.internal.accounted") == [False]
    assert_same_results(squadron, whole)


def test_every_table_that_is_read_is_built_or_stored(store):
    read = {table for node in graph().nodes.values() for table in node.reads}
    assert read - set(store.column("select table_name from information_schema.tables")) == set()


def test_no_query_hides_a_table_that_it_also_reads():
    """The graph would take the table for the query's own, and miss the dependency."""
    for node in graph().nodes.values():
        for at in re.finditer(r"(\w+) as (?:not materialized |materialized )?\(\n", node.sql):
            before = node.sql[: node.sql.index("\n)", at.start())] if "\n)" in node.sql[at.start() :] else ""
            assert not re.search(rf"(from|join) {at[1]}\b", before), (node.name, at[1])


def test_a_circle_is_refused():
    with pytest.raises(ValueError, match="cycle"):
        Graph([Node("settling", {"settings": "none"}, ("measures",))])


def test_every_public_view_is_published(store):
    published = store.column(
        "select view_name from duckdb_views() where schema_name = 'main' and not internal"
    )
    assert sorted(published) == sorted(view.name for view in VIEWS)


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ("update measures set ao = ao + 0.01", "`availability` fails its check .Ao is up hours"),
        (
            "update measures set down_hours = -1 where level = 'fleet'",
            "`fleet_availability`, column `down_hours`",
        ),
        ("update scored set score = 'no_test'", "`events` fails its check .a `no_test` record"),
    ],
)
def test_a_result_that_fails_its_schema_is_not_published(tmp_path, monkeypatch, fault, words):
    from fleetram.evaluation.run import evaluate

    validate = evaluate.validate_results
    monkeypatch.setattr(evaluate, "validate_results", lambda store: (store.run(fault), validate(store)))
    with pytest.raises(FleetramError, match=words):
        make_program(tmp_path, "asset,started_at,repair_hours\nA,2024-01-01 01:00,2").run()
    assert not (tmp_path / "warehouse.duckdb").exists()
    assert not (tmp_path / ".fleetram" / "archive" / "journal").exists()


def test_the_lineage_page_is_current():
    from docs.lineage import page

    assert (ROOT / "docs" / "lineage.md").read_text(encoding="utf-8") == page(), "run `make docs`"
