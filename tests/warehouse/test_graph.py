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
from fleetram.warehouse.emptiness import Contents
from fleetram.warehouse.graph import Graph
from fleetram.warehouse.nodes import Node
from fleetram.warehouse.parsing import parse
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


def test_a_partial_run_gives_every_view_as_a_full_one_does(squadron, tmp_path, monkeypatch):
    # The partial run had one thread.
    monkeypatch.setenv("FLEETRAM_THREADS", "4")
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


def test_a_partial_run_checks_the_events_that_it_redid(tmp_path, monkeypatch, no_reports):
    from fleetram.evaluation.run import evaluate

    log = "asset,started_at,repair_hours\nA,2024-01-01 01:00,2\nA,2024-01-01 20:00,2\n"
    program = make_program(tmp_path, log).run()
    program.write("inbox/maintenance.csv", log + "A,2024-01-01 10:00,1\n")
    validate, fault = evaluate.validate_results, "update scored set score = 'no_test' where row_id = ?"

    def spoil_the_late_record(store):
        assert store.value("select is_partial from accounted")
        store.run(fault, [store.value("select max(row_id) from scored")])
        validate(store)

    monkeypatch.setattr(evaluate, "validate_results", spoil_the_late_record)
    with pytest.raises(FleetramError, match="`events` fails its check"):
        program.run()


def test_the_lineage_page_is_current():
    from docs.lineage import page

    assert (ROOT / "docs" / "lineage.md").read_text(encoding="utf-8") == page(), "run `make docs`"


def test_a_query_that_is_passed_over_would_give_no_row(squadron):
    """Each table that a query is said to need is emptied in turn, and the query is run after all."""
    nodes = graph().nodes.values()
    views = {node.name: node.needs for node in nodes if node.kind == "view"}
    tried = 0
    with open_results(squadron.root) as store:
        for node in nodes:
            for table in (
                frozenset.intersection(*node.needs) if node.sql and "public" not in node.kind else ()
            ):
                emptied = f"with {table} as (from stored.internal.{table} limit 0) from (\n{node.sql}\n)"
                assert store.rows(f"{emptied} limit 1") == [], (node.name, table)
                tried += 1
        contents = Contents(store, views)
        for node in nodes:
            if node.sql and not contents.meet(node.needs):
                assert store.rows(f"from (\n{node.sql}\n) limit 1") == [], node.name
    assert tried > 100


@pytest.mark.parametrize(
    ("query", "needs"),
    [
        ("select x from a join b using (x) left join c using (x)", ["ab"]),
        ("select x from a union all select x from b full join c using (x)", ["a", "b", "c"]),
        ("with t as (select x from a group by x) from t where x in (from b) and x not in (from c)", ["ab"]),
        ("from a except from b", ["a"]),
        ("select count(*) as n, n as m from a", [""]),
        ("select max(x) from a group by all", [""]),
        ("select x, count(*) from a group by rollup (x)", [""]),
        ("from a where exists (select count(*) from b) or x in (from c)", ["a"]),
        ("from a right join b using (x)", ["a", "b"]),
    ],
)
def test_what_a_query_needs(query, needs):
    (parsed,) = parse({"query": query}, "test").values()
    assert sorted("".join(sorted(way)) for way in parsed.needs) == needs


def test_a_first_run_needs_no_store(ship, evaluated_ship, from_nothing):
    assert_same_results(ship.run(), evaluated_ship, but=("evaluated_at", "loaded_at"))
