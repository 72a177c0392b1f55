"""Whatever befalls a run, the published result stays whole and the next run finishes the job."""

import errno
import io
import itertools
import json
import os
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import duckdb
import pytest

import fleetram
from fleetram.evaluation.program.folder import Folder
from fleetram.flows.steps import Runner, run_steps
from tests.flows import victims
from tests.flows.nights import AFTER, BEFORE, SECOND_LOG, deliver_second, first_night, published
from tests.flows.processes import FLEETRAM, finish, until

pytestmark = pytest.mark.usefixtures("no_reports")

CLIENT = """
import duckdb, sys
client = duckdb.connect(sys.argv[1], read_only=sys.argv[2] == "read-only")
for line in sys.stdin:
    print(client.execute(line).fetchall(), flush=True)
"""


def assert_next_run_finishes(program):
    assert published(program) in (BEFORE, AFTER)
    assert not program.run().summary.has_failures
    assert published(program) == AFTER
    loaded = [
        file["path"]
        for entry in program.column("select entry from journal")
        for file in json.loads(entry)["loaded"]
    ]
    assert loaded == ["inbox/maintenance.csv", "inbox/maintenance-2.csv"]
    assert not (program.root / ".fleetram/work").exists()


def test_kill_before_each_change_to_the_folder(copy_night, tmp_path):
    left = set()
    for number in itertools.count(1):
        program = deliver_second(copy_night(tmp_path / str(number)))
        code = victims.ended(victims.start(program, victims.die_at_change, number))
        if code == 0:
            break
        assert code == victims.KILLED, victims.output(program)
        entries = len(list(program.root.glob(".fleetram/archive/journal/*")))
        left.add((entries, program.one()["down_hours"], published(program)["down_hours"]))
        assert_next_run_finishes(program)
    # Killed before the journal entry, before the store was replaced, and before the warehouse was.
    assert left >= {(1, 2, 2), (2, 2, 2), (2, 5, 2)}


def test_kill_at_any_time_again_and_again(copy_night, due, tmp_path):
    timed = victims.start(deliver_second(copy_night(tmp_path / "timed")))
    began = time.monotonic()
    assert victims.ended(timed) == 0
    seconds = time.monotonic() - began
    codes = []
    for share in (0.15, 0.35, 0.55, 0.75):
        process = victims.start(due)
        process.join(share * seconds)
        process.kill()
        codes.append(victims.ended(process))
        assert published(due) in (BEFORE, AFTER)
    assert victims.KILLED in codes
    assert_next_run_finishes(due)


def test_killed_first_run_is_finished_and_shows_as_unfinished(tmp_path):
    program = first_night(tmp_path / "program")
    process = victims.start(program, victims.stop_at_commit)
    until(victims.stop_mark(program.root).exists)
    process.kill()
    victims.ended(process)
    assert not (program.root / "warehouse.duckdb").exists()
    assert published(program.run()) == BEFORE
    assert program.column("select status from runs") == ["unfinished", "completed"]


def test_second_run_waits_for_the_first(due):
    first = victims.start(due, victims.stop_at_commit)
    until(victims.stop_mark(due.root).exists)
    try:
        second = victims.start(due)
        until(lambda: "Waiting for another run" in victims.output(due))
        assert fleetram.sql(due.root, "from availability")["down_hours"].tolist() == [2]
    finally:
        victims.stop_mark(due.root).unlink()
    assert (victims.ended(first), victims.ended(second)) == (0, 0)
    assert published(due) == AFTER
    assert fleetram.sql(due.root, "from runs")["status"].tolist() == ["completed", "completed", "idle"]


@pytest.mark.skipif(victims.IS_WINDOWS, reason="Windows sets no limit on the size of a process's files")
def test_file_size_limit_is_a_full_disk_and_no_fault_of_the_log(due):
    # Too small for the log's Parquet, and then for the copy of the store.
    for most_bytes in (1500, 100_000):
        assert victims.ended(victims.start(due, victims.limit_files, most_bytes)) == 1
    assert victims.output(due).count("Free some space") == 2
    assert published(due) == BEFORE
    assert_next_run_finishes(due)


@pytest.fixture
def small_disk(tmp_path):
    disk = tmp_path / "disk"
    disk.mkdir()
    mount = ["mount", "-t", "tmpfs", "-o", "size=256m", "tmpfs", str(disk)]
    if sys.platform != "linux" or subprocess.run(mount, capture_output=True).returncode:
        pytest.skip("this user cannot mount a small file system")
    yield disk
    subprocess.run(["umount", "--lazy", str(disk)], check=True)


def test_full_disk_at_each_stage(copy_night, small_disk, cli):
    program = deliver_second(copy_night(small_disk / "program"))
    store_bytes = (program.root / "warehouse.duckdb").stat().st_size
    ballast = small_disk / "ballast"
    for free_bytes in (0, 4096, 12_288, store_bytes // 2, store_bytes + 65_536):
        with ballast.open("wb") as file:
            os.posix_fallocate(file.fileno(), 0, shutil.disk_usage(small_disk).free - free_bytes)
        outcome = cli("run", program.root, "--direct")
        assert outcome.code == 1
        assert "Free some space" in outcome.err
        assert published(program) == BEFORE
    ballast.unlink()
    assert_next_run_finishes(program)


@pytest.mark.skipif(victims.IS_WINDOWS, reason="Windows has no modes; test_held_files.py locks a log instead")
def test_unreadable_file_is_refused_and_the_rest_load(due):
    # Root reads any file, unless it gives that up.
    as_user = ["setpriv", "--bounding-set=-dac_override,-dac_read_search"] if os.geteuid() == 0 else []
    if as_user and (not shutil.which("setpriv") or finish(*as_user, "true").code):
        pytest.skip("root cannot give up its right to read here")
    due.write("inbox/maintenance-3.csv", SECOND_LOG.replace("2,A,2024-01-01 10", "3,A,2024-01-01 20"))
    locked = due.root / "inbox/maintenance-3.csv"
    locked.chmod(0)
    outcome = finish(*as_user, *FLEETRAM, "run", due.root, "--direct")
    assert outcome.code == 1
    assert "inbox/maintenance-3.csv: it cannot be opened (Permission denied)" in outcome.err
    assert published(due) == AFTER
    assert due.one()["is_provisional"]
    locked.chmod(0o644)
    assert published(due.run())["down_hours"] == 8
    assert not due.one()["is_provisional"]


def test_file_that_fails_midway_is_refused_and_the_rest_load(due, monkeypatch):
    class BadSector(io.BytesIO):
        def read(self, size):
            if self.tell():
                raise OSError(errno.EIO, "Input/output error")
            return super().read(size)

    def open_file(path, *arguments, open_file=Path.open, **options):
        is_bad = path.name == "maintenance-3.csv"
        return BadSector(SECOND_LOG.encode()) if is_bad else open_file(path, *arguments, **options)

    due.write("inbox/maintenance-3.csv", SECOND_LOG)
    monkeypatch.setattr(Path, "open", open_file)
    (reason,) = due.run().summary.refused_files
    assert reason.startswith("inbox/maintenance-3.csv: it cannot be read (Input/output error)")
    assert published(due) == AFTER


@contextmanager
def sql_client(program, access):
    command = [sys.executable, "-c", CLIENT, str(program.root / "warehouse.duckdb"), access]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as client:

        def ask(query):
            client.stdin.write(query + "\n")
            client.stdin.flush()
            return client.stdout.readline().strip()

        assert ask("select down_hours from availability") == "[(2.0,)]"
        yield ask, client


@pytest.mark.parametrize("access", ["read-only", "read-write"])
def test_open_client_neither_blocks_a_run_nor_sees_half_of_it(due, access):
    with sql_client(due, access) as (ask, _):
        if access == "read-write":
            assert ask("delete from internal.measures") != ""
        assert fleetram.sql(due.root, "from availability")["down_hours"].tolist() == [2]
        summary = run_steps(Folder(due.root), None, Runner())
        # Windows does not let go of the log of a client's own changes, so the new file must wait beside it.
        is_held = victims.IS_WINDOWS and access == "read-write"
        if is_held:
            assert "beside it, as warehouse+new.duckdb" in summary.failed_reports[0]
        else:
            assert (summary.failed_reports, published(due)) == ((), AFTER)
        assert ask("select count(*) from events") == "[(1,)]"
    assert published(due.run() if is_held else due) == AFTER


@pytest.mark.skipif(victims.IS_WINDOWS, reason="it rests on how POSIX keeps a replaced file")
def test_client_that_writes_after_the_run_and_dies_leaves_no_trace(due):
    log = due.root / "warehouse.duckdb.wal"
    with sql_client(due, "read-write") as (ask, client):
        due.run()
        ask("create table notes as select 'mine' as note")
        ask("delete from internal.kept_evaluations")
        client.kill()
    assert log.exists()
    assert due.column("select evaluation_id from evaluations") == [1, 2]
    assert not due.run().summary.is_changed
    assert not log.exists()
    assert published(due) == AFTER


def test_warehouse_that_a_client_changed_or_deleted_is_published_again(night):
    warehouse = night.root / "warehouse.duckdb"
    whole = night.run() and warehouse.read_bytes()
    with duckdb.connect(warehouse) as client:
        client.execute("update internal.measures set down_hours = 0")
    assert night.run() and warehouse.read_bytes() == whole
    warehouse.unlink()
    assert night.run() and warehouse.read_bytes() == whole
