"""Small inputs on which other tools went wrong."""

import re
import subprocess
import sys

import pytest

from tests.programs import make_program

CLOCK = "asset,started_at,ended_at"


def test_overlapping_records_count_once(tmp_path):
    log = f"{CLOCK}\nA,2024-01-01 00:00,2024-01-01 15:00\nA,2024-01-01 00:10,2024-01-01 14:00"
    row = make_program(tmp_path, log).run().one()
    assert (row["down_hours"], row["failures"], row["outages"], row["ao"]) == (15, 2, 1, 0.375)
    assert row["ao_summed"] == pytest.approx(-0.2014, abs=5e-5)


def test_an_outage_from_the_month_before_is_down_time_but_no_failure(tmp_path):
    log = f"{CLOCK}\nA,2024-01-30 00:00,2024-02-03 00:00"
    row = make_program(tmp_path, log, start="2024-02-01", end="2024-02-29").run().one()
    assert (row["down_hours"], row["failures"]) == (48, 0)


def test_down_for_the_whole_period(tmp_path):
    assert make_program(tmp_path, f"{CLOCK}\nA,2023-12-31 18:00,2024-01-02 00:00").run().one()["ao"] == 0


def test_an_open_repair_is_left_out_of_the_mean(tmp_path):
    log = f"{CLOCK}\nA,2024-01-01 01:00,2024-01-01 05:00\nA,2024-01-01 20:00,"
    row = make_program(tmp_path, log).run().one()
    assert (row["mttr_hours"], row["down_hours"], row["is_provisional"]) == (4, 8, True)
    assert row["provisional_reason"] == "1 open record"


def test_neutral_time_beats_down_time(tmp_path):
    operating = f"{CLOCK},state\nA,2024-01-01 08:00,2024-01-01 08:15,neutral"
    row = make_program(tmp_path, f"{CLOCK}\nA,2024-01-01 08:07,2024-01-01 09:48", operating).run().one()
    assert (row["down_hours"], row["neutral_hours"], row["total_hours"]) == (93 / 60, 0.25, 23.75)


def test_minutes_across_the_hour(tmp_path):
    row = make_program(tmp_path, f"{CLOCK}\nA,2024-01-01 10:59,2024-01-01 11:01").run().one()
    assert row["down_hours"] == 2 / 60


def test_a_missing_start_or_end_is_not_filled_in_from_the_period(tmp_path):
    program = make_program(tmp_path, f"{CLOCK}\nA,,2024-01-01 12:00\nA,2024-01-03 10:00,").run()
    assert program.one()["down_hours"] == 0
    assert program.one("select source_row, field from rejects") == {"source_row": 2, "field": "started_at"}
    assert program.one("select is_open, counted_until from events") == {
        "is_open": True,
        "counted_until": None,
    }


def test_each_bad_cell_is_rejected_once(tmp_path):
    log = "asset,started_at,repair_hours\nA,2024-01-01 01:00,1\nA,2024-01-01 03:00,abc\nA,2024-01-01 05:00,-2"
    program = make_program(tmp_path, log).run()
    rejects = program.rows("select source_row, field, value from rejects")
    assert [tuple(row.values()) for row in rejects] == [(3, "repair_hours", "abc"), (4, "repair_hours", "-2")]
    assert program.one()["down_hours"] == 1


def test_very_many_bad_rows_give_one_short_summary(tmp_path, cli):
    make_program(tmp_path, "asset,started_at,repair_hours\n" + ",2024-01-01 01:00,1\n" * 600_000)
    outcome = cli("run", tmp_path, "--direct")
    assert outcome.code == 0
    assert "600,000 rejected" in outcome.err
    assert len(outcome.err.splitlines()) < 30


def test_an_operating_log_that_stops_early_is_a_finding(tmp_path):
    operating = f"{CLOCK},hours\nA,2024-01-01,2024-01-21,100"
    program = make_program(tmp_path, CLOCK, operating, end="2024-01-31").run()
    message = program.one("from findings where code = 'unlogged_days'")["message"]
    assert "10 day(s)" in message
    assert "2024-01-22" in message


def test_no_failure(tmp_path):
    row = make_program(tmp_path, CLOCK, end="2024-01-16T07:00:00").run().one()
    assert (row["operating_hours"], row["mtbf_hours"], row["ao"], row["ao_lower"]) == (367, None, 1, None)
    assert row["mtbf_lower_hours"] == pytest.approx(228.03, abs=0.005)


def test_a_misspelt_equipment_never_improves_ao(ship):
    ship.edit("inbox/maintenance.csv", "07:30,gas turbine", "07:30,G/T").run()
    event = ship.one("select score, is_down from events where record_id = 'M-019'")
    assert event == {"score": "unscored", "is_down": True}
    assert (ship.one()["down_hours"], ship.one()["failures"], ship.one()["is_provisional"]) == (287, 12, True)
    assert {"unlisted_equipment", "unscored_record"} <= ship.codes()


def test_dates_alone_with_hours(ship):
    log = (ship.root / "inbox/maintenance.csv").read_text(encoding="utf-8")
    dated = re.sub(r"(\d{4}-\d\d-\d\d) \d\d:\d\d", r"\1,\1", log).replace("started_at", "started_at,ended_at")
    assert ship.write("inbox/maintenance.csv", dated).run().one()["down_hours"] == 287


def test_exactly_the_requirement_is_met(tmp_path):
    log = "asset,started_at,repair_hours\nA,2024-01-02 00:00,70"
    program = make_program(tmp_path, log, end="2024-02-11T16:00:00", evaluation="required_ao = 0.93").run()
    assert program.one("select total_hours, verdict, margin_hours from availability") == {
        "total_hours": 1000,
        "verdict": "met",
        "margin_hours": 0,
    }
    program.edit("inbox/maintenance.csv", ",70", ",70.001").run()
    assert program.one()["verdict"] == "not_met"


def test_an_open_sql_client_does_not_block_a_run(tmp_path):
    program = make_program(tmp_path, f"{CLOCK}\nA,2024-01-01 01:00,2024-01-01 02:00").run()
    hold = "import duckdb, sys; client = duckdb.connect(sys.argv[1]); print(flush=True); sys.stdin.read()"
    arguments = [sys.executable, "-c", hold, str(tmp_path / "warehouse.duckdb")]
    with subprocess.Popen(arguments, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as client:
        assert client.stdout.readline()
        program.append("inbox/maintenance.csv", "A,2024-01-01 03:00,2024-01-01 05:00").run()
        assert program.one()["down_hours"] == 3
