"""Work that two connections share gives what one gives, and stops at the first fault."""

import threading

import duckdb
import pytest

from fleetram.warehouse.scenarios import aside
from fleetram.warehouse.sharing import share
from fleetram.warehouse.store import open_store, sealed_store
from tests.declared_reads import undeclared

ENDLESS = "select count(*) from range(1::bigint << 60) where range % 7 = 3"


@pytest.fixture
def store(tmp_path, monkeypatch):
    monkeypatch.setenv("FLEETRAM_THREADS", "2")
    with open_store(tmp_path / "draft.duckdb", "Asia/Seoul") as opened:
        yield opened


def test_both_connections_see_the_same_tables_and_times(store):
    both_began = threading.Barrier(2, timeout=60)

    def look(own):
        both_began.wait()
        return own is store, own.value("from kept"), own.value("select hour(make_timestamptz(0))")

    store.run("create table kept as select 'stored'")
    with aside(store):
        store.run("create table kept as select 'supposed'")
        assert share(store, [look, look]) == [(True, "supposed", 9), (False, "supposed", 9)]


def test_results_come_in_the_order_of_the_tasks(store):
    tasks = [lambda own, n=n: own.value(f"select count(*) from range({n})") for n in range(90, 0, -1)]
    assert share(store, tasks) == list(range(90, 0, -1))


@pytest.mark.parametrize("fault", [ZeroDivisionError, KeyboardInterrupt])
def test_a_fault_interrupts_the_other_connection_and_is_the_one_told(store, fault):
    began, later = threading.Event(), []

    def fail(own):
        assert began.wait(60)
        raise fault

    with pytest.raises(fault):
        share(store, [fail, lambda own: (began.set(), own.run(ENDLESS)), later.append])
    assert later == []
    assert store.value("select 1") == 1


def test_a_fault_on_the_other_connection_is_not_lost(store):
    with pytest.raises(duckdb.CatalogException, match="nowhere"):
        share(store, [lambda own: None, lambda own: own.run("from nowhere")])


def test_one_thread_shares_nothing(tmp_path, monkeypatch):
    monkeypatch.setenv("FLEETRAM_THREADS", "1")
    with open_store(tmp_path / "draft.duckdb") as store:
        assert share(store, [lambda own: own] * 3) == [store] * 3


def test_no_connection_of_a_sealed_store_reads_files(store, tmp_path):
    note = tmp_path / "note.txt"
    note.write_text("private")
    store.seal()
    for opening in (store.second, sealed_store):
        with opening() as own, pytest.raises(duckdb.PermissionException):
            own.run(f"from read_text('{note}')")


def test_a_step_that_reads_a_later_table_is_noticed():
    assert undeclared("rule use", "from scored join measures using (asset_key)") == {"measures"}
