"""A log that only gains rows at its end keeps its accounting, and gives what any new version would."""

import shutil

import pytest

from tests.programs import Program, assert_same_results, make_program

pytestmark = pytest.mark.usefixtures("no_reports")

LOG = "inbox/maintenance.csv"
FIRST = """record_id,asset,started_at,repair_hours,Remark
1,A,2024-01-02 01:00,1,
2,A,2024-01-05 01:00,2,x
,B,2024-01-06 01:00,3,
3,B,never,3,
"""
VANISHING = "4,B,2024-01-20 01:00,4,\n"
ADDED = [
    "5,A,2024-01-21 01:00,5,y",
    # A repeat, a correction, a late record, a reject, and one that had left the file.
    f",B,2024-01-06 01:00,3,\n2,A,2024-01-05 01:00,1,x\n6,A,2024-01-02 01:30,1,\n7,C,,,\n{VANISHING}",
]


def test_it_equals_a_version_that_is_stored_anew(tmp_path, monkeypatch):
    grown = make_program(tmp_path / "grown", FIRST + VANISHING, end="2024-01-31", assets="AB").run()
    grown.write(LOG, FIRST).run()
    anew = Program(shutil.copytree(grown.root, tmp_path / "anew"))
    grown.append(LOG, ADDED[0]).run()
    assert grown.rows("select asset_key, since_us from stored.internal.scope") == [
        {"asset_key": 1, "since_us": 1705798800_000000}
    ]
    grown.append(LOG, ADDED[1]).run()
    assert grown.column("select down_hours from availability order by asset") == [1.5 + 1 + 5, 3 + 4]
    monkeypatch.setattr("fleetram.evaluation.inbox.loads.has_only_grown", lambda *_: False)
    for added in ADDED:
        anew.append(LOG, added).run()
    assert_same_results(grown, anew, but=("evaluated_at", "loaded_at"))


def test_an_added_row_that_changes_how_the_dates_are_read_changes_them_all(tmp_path):
    program = make_program(tmp_path, "asset,started_at,repair_hours\nA,03/02/2024 01:00,1", end="2024-12-31")
    program.append(LOG, "A,03/14/2024 01:00,1").run()
    assert program.column("select month(started_at) from events order by all") == [3, 3]
    program.append(LOG, "\n".join(f"A,{day}/02/2024 01:00,1" for day in range(13, 29))).run()
    assert set(program.column("select month(started_at) from events")) == {2}


def test_a_log_of_many_parts_keeps_each_row_once_as_it_grows(tmp_path, monkeypatch):
    """Rows are added within the last part, then up to its end, then beyond it."""
    monkeypatch.setattr("fleetram.transforms.formats.delimited.BLOCK_CHARACTERS", 50)
    lines = [f"A,2024-01-{day:02} 01:00,1\n" for day in range(1, 18)]
    log = "asset,started_at,repair_hours\n" + "".join(lines[:7])
    program = make_program(tmp_path, log, end="2024-01-31").run()
    for count in (8, 9, 17):
        program.write(LOG, log + "".join(lines[7:count])).run()
        assert program.column("select day(started_at) from events order by all") == [*range(1, count + 1)]
        assert program.column("select is_partial from stored.internal.accounted") == [True]
