"""Files that another program holds open. On Windows they really are; elsewhere its refusals are imitated."""

import errno
import sys
from contextlib import contextmanager
from pathlib import Path

import duckdb
import pytest

from fleetram.evaluation.program import held_files
from tests.flows.nights import AFTER, BEFORE, published
from tests.reports.reading import page_of


@pytest.fixture
def hold(monkeypatch):
    @contextmanager
    def on_windows(path):
        import _winapi

        # Shared with no one.
        handle = _winapi.CreateFile(str(path), _winapi.GENERIC_READ, 0, 0, _winapi.OPEN_EXISTING, 0, 0)
        try:
            yield
        finally:
            _winapi.CloseHandle(handle)

    @contextmanager
    def imitated(path):
        def refusing(call):
            def refuse(*arguments, **options):
                if any(isinstance(each, Path) and each == path for each in arguments):
                    raise PermissionError(errno.EACCES, "Access is denied")
                return call(*arguments, **options)

            return refuse

        with monkeypatch.context() as patch:
            patch.setattr(Path, "replace", refusing(Path.replace))
            patch.setattr(Path, "open", refusing(Path.open))
            yield

    return on_windows if sys.platform == "win32" else imitated


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(held_files, "_WAITS_SECONDS", (0.01,))


def test_held_warehouse_and_page_cost_nothing_else(due, hold, cli, impatient):
    workbook = (due.root / "reports/P.xlsx").read_bytes()
    with hold(due.root / "warehouse.duckdb"), hold(due.root / "reports/P.html"):
        outcome = cli("run", due.root, "--direct")
    assert (outcome.code, "NOT MET" in outcome.out) == (1, True)
    for stem, suffix in (("warehouse", "duckdb"), ("P", "html")):
        assert f"{stem}.{suffix} cannot be replaced" in outcome.err
        assert f"out of date. The new one is beside it, as {stem}+new.{suffix}. Close" in outcome.err
    assert published(due) == BEFORE
    with duckdb.connect(due.root / "warehouse+new.duckdb", read_only=True) as client:
        assert client.execute("select down_hours from availability").fetchall() == [(5,)]
    assert "79.17" in (due.root / "reports/P+new.html").read_text(encoding="utf-8")
    assert (due.root / "reports/P.xlsx").read_bytes() != workbook

    assert cli("run", due.root, "--direct").code == 0
    assert (published(due), "79.17" in page_of(due).text) == (AFTER, True)
    assert list(due.root.rglob("*+new.*")) == []


@pytest.mark.usefixtures("no_reports", "impatient")
def test_clients_log_that_outlasts_its_deletion_holds_the_warehouse(due, cli, monkeypatch):
    log, unlink = due.root / "warehouse.duckdb.wal", Path.unlink
    log.touch()
    with monkeypatch.context() as patch:
        patch.setattr(Path, "unlink", lambda path, **options: path == log or unlink(path, **options))
        outcome = cli("run", due.root, "--direct")
    assert (outcome.code, "beside it, as warehouse+new.duckdb" in outcome.err) == (1, True)
    assert published(due) == BEFORE
    assert published(due.run()) == AFTER


@pytest.mark.parametrize("name", ["warehouse.duckdb", "reports/P.xlsx", "inbox/maintenance-2.csv"])
def test_scanner_that_lets_go_is_waited_for(due, hold, monkeypatch, name):
    holding, waits = hold(due.root / name), []

    def let_go_in_the_end(seconds):
        waits.append(seconds)
        if len(waits) == 2:
            holding.__exit__(None, None, None)

    monkeypatch.setattr(held_files, "time", type("Clock", (), {"sleep": let_go_in_the_end}))
    holding.__enter__()
    assert (due.run().summary.failures, len(waits), published(due)) == ((), 2, AFTER)


@pytest.mark.usefixtures("no_reports", "impatient")
def test_log_that_stays_held_is_refused_until_it_is_free(due, hold):
    with hold(due.root / "inbox/maintenance-2.csv"):
        (reason,) = due.run().summary.refused_files
    assert "Close it in any other program" in reason
    assert published(due.run())["down_hours"] == 5


@pytest.mark.usefixtures("no_reports", "impatient")
def test_result_is_kept_when_the_store_is_held(due, hold, cli):
    store = due.root / ".fleetram/store.duckdb"
    # Python's own `open` lets others read the file, but on Windows not replace it.
    with store.open("rb") if sys.platform == "win32" else hold(store):
        outcome = cli("run", due.root, "--direct")
    assert outcome.code == 1
    assert "The new result is kept, but store.duckdb cannot be replaced" in outcome.err
    assert published(due) == BEFORE
    (due.root / "inbox/maintenance-2.csv").unlink()
    assert published(due.run()) == AFTER


@pytest.mark.skipif(sys.platform != "win32", reason="only Windows keeps DuckDB from a file that is open")
def test_store_that_cannot_be_read_is_not_called_damaged(due, hold, cli, impatient):
    with hold(due.root / ".fleetram/store.duckdb"):
        outcome = cli("run", due.root, "--direct")
    assert (outcome.code, "rebuild" in outcome.err) == (1, False), outcome.err
    assert "Close the program that has the file open" in outcome.err
