"""Which rows count: identity, versions, names, the register, and starts and ends on separate rows."""

import sys
import unicodedata
from datetime import datetime, timedelta

import pytest

from tests.programs import make_program

pytestmark = pytest.mark.usefixtures("no_reports")

HEAD = "record_id,asset,started_at,repair_hours"


def hours_by_id(program):
    return {row["record_id"]: row["repair_hours"] for row in program.rows("from events")}


def counts(program):
    totals = "sum(rows_read), sum(rows_accepted), sum(rows_repeated), sum(rows_rejected)"
    return tuple(program.one(f"select {totals} from files").values())


def test_identity_within_one_run(tmp_path):
    log = f"""{HEAD}
    1,A,2024-01-01 01:00,1
    1,B,2024-01-01 01:00,2
    1,A,2024-01-01 01:00,1
    2,A,2024-01-01 05:00,
    2,A,2024-01-01 05:00,1
    3,A,2024-01-01 08:00,1
    4,Z,2024-01-01 08:00,1
    5,A,never,1"""
    program = make_program(tmp_path, log, assets="AB")
    program.write("inbox/maintenance-b.csv", f"{HEAD}\n3,a,2024-01-01 08:00,3").run()
    events = program.rows("select asset, record_id, repair_hours from events order by all")
    assert [tuple(row.values()) for row in events] == [
        ("A", "1", 1),
        ("A", "2", 1),
        ("A", "3", 3),
        ("B", "1", 2),
    ]
    assert counts(program) == (9, 4, 3, 2)
    assert {"repeated_in_file", "conflicting_versions"} <= program.codes()
    assert program.column("select field from rejects") == ["asset", "started_at"]


def test_rows_with_no_id_get_stable_ones(tmp_path):
    rows = [
        "A,2024-01-01 01:00,1,x",
        "A,2024-01-01 01:00,1,y",
        "B,2024-01-01 01:00,1,x",
        "A,2024-01-01 01:00,1,x",
    ]
    program = make_program(
        tmp_path, "\n".join(["asset,started_at,repair_hours,note", *rows]), assets="AB"
    ).run()
    ids = set(hours_by_id(program))
    assert len(ids) == 3
    reordered = [",".join(["", *reversed(row.lower().split(","))]) for row in rows[::-1]]
    program.write(
        "inbox/maintenance.csv", "\n".join(["cost,Note,repair_hours,started_at,asset", *reordered])
    ).run()
    assert set(hours_by_id(program)) == ids
    assert "vanished_records" not in program.codes()
    program.edit(
        "program.toml", 'files = "inbox/maintenance*"', 'files = "inbox/maintenance*"\nkeep_repeats = true'
    )
    kept = set(hours_by_id(program.run()))
    assert len(kept) == 4
    assert ids < kept


def test_a_later_run_supersedes_and_history_stays(tmp_path, cli):
    program = make_program(tmp_path, f"{HEAD}\n1,A,2024-01-01 01:00,5\n2,A,2024-01-01 09:00,1").run()
    program.write("inbox/maintenance-late.csv", f"{HEAD}\n1,A,2024-01-01 01:00,2").run()
    assert hours_by_id(program) == {"1": 2, "2": 1}
    versions = program.rows(
        "select repair_hours, standing from record_versions where record_id = '1' order by run_id"
    )
    assert [tuple(row.values()) for row in versions] == [(5, "superseded"), (2, "current")]
    (tmp_path / "inbox/maintenance-late.csv").unlink()
    assert not program.run().summary.is_changed
    assert cli("withdraw", tmp_path, "maintenance-late.csv").code == 0
    assert (hours_by_id(program), program.one()["down_hours"]) == ({"1": 5, "2": 1}, 6)
    assert cli("withdraw", tmp_path, "maintenance-late.csv").code == 2
    assert cli("withdraw", tmp_path, "inbox/maintenance-late.csv", "--undo").code == 0
    assert program.column("select down_hours from evaluations") == [6, 3, 6, 3]


@pytest.mark.parametrize(
    ("mode", "expected"), [("snapshot", {"1": 2, "3": 1}), ("append", {"1": 2, "2": 1, "3": 1})]
)
def test_a_changed_file(tmp_path, mode, expected):
    first = f"{HEAD}\n1,A,2024-01-01 01:00,5\n2,A,2024-01-01 09:00,1"
    program = make_program(tmp_path, first, source=f'mode = "{mode}"').run()
    program.write("inbox/maintenance.csv", f"{HEAD}\n1,A,2024-01-01 01:00,2\n3,A,2024-01-01 12:00,1").run()
    assert hours_by_id(program) == expected
    assert program.one()["down_hours"] == sum(expected.values())
    assert ("vanished_records" in program.codes()) == (mode == "snapshot")
    assert program.column("select count(*) from record_versions") == [4]


def test_a_refused_file_leaves_the_last_good_version_and_casts_doubt(tmp_path, cli):
    program = make_program(tmp_path, f"{HEAD}\n1,A,2024-01-01 01:00,5").run()
    program.write("inbox/maintenance.csv", "nothing,useful\n1,2")
    program.write("inbox/maintenance-2.csv", f"{HEAD}\n2,A,2024-01-01 09:00,1")
    for _ in range(2):
        outcome = cli("run", tmp_path, "--direct")
        assert (outcome.code, "inbox/maintenance.csv" in outcome.err) == (1, True)
    assert (program.one()["down_hours"], program.one()["provisional_reason"]) == (6, "1 unread file")
    (tmp_path / "inbox/maintenance.csv").unlink()
    assert cli("run", tmp_path, "--direct").code == 0
    assert (program.one()["down_hours"], program.one()["is_provisional"]) == (6, False)


def test_a_changed_mapping_rereads_files_that_left_the_inbox(tmp_path):
    program = make_program(tmp_path, "asset,started_at,repair_hours,real\nA,2024-01-01 01:00,1,4").run()
    (tmp_path / "inbox/maintenance.csv").unlink()
    program.edit(
        "program.toml", '"inbox/maintenance*"', '"inbox/maintenance*"\ncolumns.repair_hours = "real"'
    )
    assert program.run().one()["down_hours"] == 4


def test_file_names_as_people_save_them(tmp_path):
    star = "" if sys.platform == "win32" else "*"  # Windows allows none in a name.
    program = make_program(tmp_path / f"it's [a=b]{star}", source="").edit(
        "program.toml", "maintenance*", "**/정비*.csv"
    )
    program.write(unicodedata.normalize("NFD", "inbox/4월/정비 [1].CSV"), f"{HEAD}\n1,A,2024-01-01 01:00,5")
    program.write("inbox/~$정비.csv", "locked").write("inbox/other.csv", HEAD).run()
    assert program.column("select source_file from files") == ["inbox/4월/정비 [1].CSV"]
    assert program.column("select source_file from findings where code = 'unmatched_file'") == [
        "inbox/other.csv"
    ]


def test_two_sources_on_one_file_are_a_finding(tmp_path):
    second = '[[source]]\ntable = "maintenance"\nfiles = "inbox/*"'
    program = make_program(tmp_path, f"{HEAD}\n1,A,2024-01-01 01:00,5", extra=second).run()
    assert program.column("select source from events order by all") == ["maintenance", "maintenance-2"]
    assert "file_read_twice" in program.codes()
    assert program.column("select code from doubts where is_holding") == ["record_in_two_sources"]


def test_names_match_whatever_their_case_spacing_or_alias(tmp_path):
    log = """asset,started_at,repair_hours,equipment
    ship - 1,2024-01-01 01:00,1,GAS  Turbine
    충무공,2024-01-01 03:00,1,g/t"""
    extra = (
        '[[asset]]\nid = "SHIP-1"\naliases = ["충무공"]\n[[equipment]]\nid = "gas turbine"\naliases = ["G/T"]'
    )
    program = make_program(tmp_path, log, assets=(), extra=extra).run()
    assert program.rows("select distinct asset, equipment, is_listed from events") == [
        {"asset": "SHIP-1", "equipment": "gas turbine", "is_listed": True}
    ]


def test_a_register_sets_the_hours_in_service_and_pools_by_hours(tmp_path):
    register = '[[source]]\ntable = "assets"\nfiles = "inbox/assets.csv"'
    log = f"{HEAD}\n1,A,2024-01-01 00:00,24\n2,B,2024-01-08 12:00,24"
    program = make_program(tmp_path, log, end="2024-01-10", assets=(), extra=register)
    program.write(
        "inbox/assets.csv", "id,type,in_service,retired\nA,x,,\nB,x,2024-01-09,\nC,y,,2024-01-02"
    ).run()
    rows = program.rows("select asset, total_hours, down_hours, failures from availability")
    assert [tuple(row.values()) for row in rows] == [("A", 240, 24, 1), ("B", 48, 12, 0), ("C", 48, 0, 0)]
    assert program.one("from fleet_availability")["ao"] == 300 / 336
    assert program.column("select ao from type_availability") == [252 / 288, 1]
    assert "outside_service" in program.codes()


def test_fleet_size_adds_assets_that_are_always_up(tmp_path):
    program = make_program(
        tmp_path, f"{HEAD}\n1,A,2024-01-01 00:00,12", assets=(), about="fleet_size = 4"
    ).run()
    for view in ("fleet_availability", "fleet_monthly_availability"):
        assert program.one(f"select total_hours, ao from {view}") == {"total_hours": 96, "ao": 0.875}
    assert "no_register" not in program.codes()


def test_each_end_closes_the_oldest_open_start_even_in_another_file(tmp_path):
    log = """asset,started_at,event,code
    A,2024-01-01 00:30,end,x
    A,2024-01-01 01:00,start,x
    A,2024-01-01 02:00,start,x
    A,2024-01-01 02:30,start,y
    A,2024-01-01 03:00,end,x
    A,2024-01-01 22:00,start,x"""
    program = make_program(tmp_path, log, source='layout = "paired"\npair_by = ["code"]').run()
    assert program.one()["down_hours"] == 23
    late = "asset,started_at,event,code\nA,2024-01-01 06:00,end,x\nA,2024-01-01 04:00,end,y"
    program.write("inbox/maintenance-2.csv", late).run()
    assert program.column("select counted_repair_hours from events order by started_at") == [2, 4, 1.5, None]
    assert program.one()["down_hours"] == 7
    assert program.column("select source_row from rejects") == [2]
    assert counts(program) == (8, 7, 0, 1)


def test_a_state_lasts_until_the_next(tmp_path):
    log = """asset,started_at,event,kind
    A,2024-01-01 00:00,end,
    A,2024-01-01 01:00,start,corrective
    A,2024-01-01 02:00,start,corrective
    A,2024-01-01 04:00,start,preventive
    A,2024-01-01 06:00,end,"""
    stops = '[[rule]]\nid = "stops"\nwhen = "true"\nscore = "non_failure"\ndown = true'
    row = make_program(tmp_path, log, source='layout = "states"', extra=stops).run().one()
    assert (row["corrective_hours"], row["preventive_hours"], row["failures"], row["is_provisional"]) == (
        3,
        2,
        1,
        False,
    )


def test_a_reject_affects_its_asset_and_periods_until_it_is_corrected(tmp_path):
    log = "record_id,asset,started_at,ended_at,kind\n1,A,2024-01-02 01:00,2024-01-02 02:00,dear"
    second = '[[period]]\nid = "Q"\nstart = 2024-01-02\nend = 2024-01-02'
    program = make_program(tmp_path, log, assets="AB", extra=second).run()
    doubted = (
        "select period || asset from availability where provisional_reason like '%rejected row%' order by all"
    )
    assert program.column(doubted) == ["QA"]
    program.write("inbox/maintenance-2.csv", log.replace("dear", "other")).run()
    assert program.column(doubted) == []
    program.write("inbox/maintenance-3.csv", "asset,started_at,repair_hours\nB,someday,1").run()
    assert program.column(doubted) == ["PB", "QB"]


def test_findings_that_an_analyst_would_want(tmp_path):
    usual = "".join(f"U{day},A,2024-01-{day:02} 01:00,1,usual {day},mate\n" for day in range(1, 12))
    log = f"""{HEAD},description,checker
    {usual}twin,A,2024-01-03 01:09,1,Usual 3,mate
    apart,A,2024-01-04 01:11,1,usual 4,mate
    long,A,2024-01-20 00:00,2000,slow,mate
    typo,A,2042-01-05 00:00,1,far,mate
    unchecked,A,2024-01-15 00:00,1,plain,"""
    program = make_program(tmp_path, log, end="2024-01-31").run()
    found = program.rows("select code, record_id, source_row from findings where record_id is not null")
    assert [tuple(row.values()) for row in found] == [
        ("long_outage", "long", 15),
        ("missing_checker", "unchecked", 17),
        ("near_duplicate", "twin", 13),
        ("outlying_date", "typo", 16),
    ]


def test_near_duplicates_are_found_at_any_time_of_day(tmp_path):
    # Each of 24 pumps has a pair 10 minutes apart, so that together they straddle every moment of 4 hours.
    starts = [datetime(2024, 1, 1) + timedelta(minutes=10 * step) for step in range(25)]
    lines = [f"{pump}-{at},A,{starts[pump + at]},1,pump {pump}" for pump in range(24) for at in (0, 1)]
    program = make_program(tmp_path, "\n".join([f"{HEAD},equipment", *lines])).run()
    found = program.column("select record_id from findings where code = 'near_duplicate'")
    assert set(found) == {f"{pump}-1" for pump in range(24)}
