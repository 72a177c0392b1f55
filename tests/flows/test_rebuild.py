import hashlib
import shutil

import duckdb
import pytest

from tests.flows.nights import AFTER, BEFORE, HEADER, contents, first_night, published

pytestmark = pytest.mark.usefixtures("no_reports")

VIEWS = ("availability", "evaluations", "events", "record_versions", "rejects", "findings", "files")


def views(program):
    return {view: program.rows(f"from {view} order by all") for view in VIEWS}


def archived_copy(program, name):
    sha256 = hashlib.sha256((program.root / name).read_bytes()).hexdigest()
    return program.root / ".fleetram/archive/objects" / sha256[:2] / sha256


def test_archive_alone_gives_back_every_view_and_the_users_files(due, cli):
    due.run()
    due.write("inbox/maintenance.csv", HEADER + "1,A,2024-01-01 01:00,4\n3,A,never,1")
    due.write(
        "rulings.csv", "record_id,score,decided_by,decided_on,reason\n2,F3,Board chair,2024-01-05,Minor"
    )
    before = views(due.run(as_of="2024-01-01T12:00"))
    assert (due.one()["down_hours"], due.one()["total_hours"]) == (4, 12)
    users = {name: (due.root / name).read_bytes() for name in ("program.toml", "rulings.csv")}
    (due.root / ".fleetram/archive").rename(due.root.parent / "backup")
    shutil.rmtree(due.root)
    shutil.copytree(due.root.parent / "backup", due.root / ".fleetram/archive")

    outcome = cli("rebuild", due.root)
    assert outcome.code == 0
    assert "Restored rulings.csv" in outcome.err
    assert views(due) == before
    assert {name: (due.root / name).read_bytes() for name in users} == users
    assert not due.run(as_of="2024-01-01T12:00").summary.is_changed


def test_rebuild_leaves_new_files_and_edits_for_the_next_run(due, cli):
    due.edit("program.toml", "required_ao = 0.9", "required_ao = 'wrong'")
    assert cli("rebuild", due.root).code == 0
    assert published(due) == BEFORE
    assert due.column("select mode from runs") == ["direct", "rebuild"]
    assert published(due.edit("program.toml", "'wrong'", "0.9").run()) == AFTER


@pytest.mark.parametrize(
    "damage",
    [
        lambda whole: b"",
        lambda whole: whole[: len(whole) // 2],
        lambda whole: whole[:12_288] + bytes(byte ^ 1 for byte in whole[12_288:20_000]) + whole[20_000:],
    ],
    ids=["empty", "cut short", "flipped bits"],
)
def test_damaged_store_is_never_published_and_is_mended(night, cli, damage):
    store = night.root / ".fleetram/store.duckdb"
    store.write_bytes(damage(store.read_bytes()))
    outcome = cli("run", night.root, "--direct")
    assert (outcome.code, "`fleetram rebuild`" in outcome.err) == (1, True), outcome.err
    assert published(night) == BEFORE
    assert cli("rebuild", night.root).code == 0
    assert night.one()["down_hours"] == 2


def test_query_on_a_damaged_store_says_how_to_mend_it(night, cli):
    (night.root / ".fleetram/store.duckdb").write_bytes(b"not a database")
    outcome = cli("sql", night.root, "from availability")
    assert (outcome.code, "`fleetram rebuild`" in outcome.err) == (1, True)


def test_every_damaged_archived_file_is_named_and_nothing_changes(night, cli):
    assert "3 files match their hashes" in cli("rebuild", night.root, "--verify-only").out
    log = archived_copy(night, "inbox/maintenance.csv")
    log.write_bytes(log.read_bytes().replace(b":00,2", b":00,1"))
    archived_copy(night, "program.toml").unlink()
    before = contents(night.root)
    outcome = cli("rebuild", night.root)
    assert outcome.code == 1
    assert "(inbox/maintenance.csv) does not match its hash. inbox/maintenance.csv still has" in outcome.err
    assert "(program.toml) is missing" in outcome.err
    assert contents(night.root) == before


def test_journal_that_lost_its_end_is_not_taken_for_whole(due, cli):
    (due.run().root / ".fleetram/archive/journal/00000002.json").unlink()
    outcome = cli("rebuild", due.root)
    assert (outcome.code, "ends at entry 1" in outcome.err) == (1, True)
    assert published(due) == AFTER


@pytest.mark.parametrize("newer", ["store", "journal"])
@pytest.mark.parametrize("command", [["rebuild"], ["run", "--direct"]], ids=["rebuild", "run"])
def test_newer_format_is_refused_untouched(due, cli, newer, command):
    if newer == "store":
        with duckdb.connect(due.root / ".fleetram/store.duckdb") as store:
            store.execute("update internal.store_format set version = 99")
    else:
        due.edit(".fleetram/archive/journal/00000001.json", '"format_version": 2', '"format_version": 99')
    before = contents(due.root)
    outcome = cli(*command, due.root)
    assert (outcome.code, "format 99, from a newer fleetram" in outcome.err) == (1, True)
    assert contents(due.root) == before


def test_nothing_to_rebuild(tmp_path, cli):
    assert cli("rebuild", tmp_path).code == 2
    outcome = cli("rebuild", first_night(tmp_path).root)
    assert (outcome.code, "no archive" in outcome.err) == (2, True)
