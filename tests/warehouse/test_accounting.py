"""Time accounting, on cases small enough to work out by hand."""

import pytest

from tests.programs import make_program

NO_RECORDS = "asset,started_at,repair_hours"


def test_how_a_record_splits_into_delay_and_work(tmp_path):
    log = """record_id,asset,started_at,ended_at,repair_hours,delay_hours
    hours,A,2024-01-01 00:00,,2,3
    dash,A,2024-01-01 00:00,,-,3
    end,A,2024-01-01 00:00,2024-01-01 10:00,,
    repair,A,2024-01-01 00:00,2024-01-01 10:00,4,
    delay,A,2024-01-01 00:00,2024-01-01 10:00,,4
    over,A,2024-01-01 00:00,2024-01-01 10:00,12,
    under,A,2024-01-01 00:00,2024-01-01 10:00,4,1"""
    program = make_program(tmp_path, log).run()
    split = {
        row["record_id"]: (row["counted_delay_hours"], row["counted_repair_hours"])
        for row in program.rows("from events")
    }
    assert split == {
        "hours": (3, 2),
        "dash": (3, 0),
        "end": (0, 10),
        "repair": (6, 4),
        "delay": (4, 6),
        "over": (0, 10),
        "under": (6, 4),
    }
    assert program.column("select record_id from findings where code = 'hours_mismatch'") == ["over", "under"]


def test_dates_alone(tmp_path):
    log = """asset,started_at,ended_at,repair_hours
    A,2024-01-01,2024-01-05,3
    A,2024-01-01,2024-01-01,4
    B,2024-01-02,2024-01-03,"""
    program = make_program(tmp_path, log, end="2024-01-10", assets="AB").run()
    assert program.column("select down_hours from availability") == [7, 48]


def test_a_log_with_no_durations_gives_mtbf_but_no_ao(tmp_path):
    log = "asset,started_at\nA,2024-01-01 03:00\nA,2024-01-01 09:00"
    program = make_program(tmp_path, log, evaluation="required_ao = 0.9").run()
    for view in ("availability", "fleet_availability"):
        row = program.one(f"select failures, mtbf_hours, ao, ao_lower, mttr_hours, verdict from {view}")
        assert list(row.values()) == [2, 12, None, None, None, None]
    assert program.one("from monthly_availability")["ao"] is None
    assert "no_durations" in program.codes()
    program.edit("program.toml", "end = 2024-01-01", "end = 2024-02-01").append(
        "program.toml", '[[asset]]\nid = "B"'
    )
    assert program.run().column("select ao from availability") == [None, None]
    assert program.column("select distinct ao from monthly_availability") == [None]


def test_hours_are_elapsed_time_across_a_clock_change(tmp_path):
    log = "asset,started_at,ended_at\nA,2024-03-10 01:00,2024-03-10 04:00"
    about = 'timezone = "America/New_York"'
    row = make_program(tmp_path, log, start="2024-03-10", end="2024-03-10", about=about).run().one()
    assert (row["total_hours"], row["down_hours"]) == (23, 2)


def test_a_running_period_stops_at_the_as_of_time(tmp_path):
    later = '[[period]]\nid = "later"\nstart = 2024-06-01\nend = 2024-06-30'
    program = make_program(tmp_path, f"{NO_RECORDS}\nA,2024-01-02 12:00,", end="2024-01-31", extra=later)
    row = program.run("2024-01-02").one()
    assert (row["total_hours"], row["down_hours"], row["is_running"]) == (48, 12, True)
    assert program.column("select ao from fleet_availability") == [0.75, None]
    program.run("2024-06-01T06:00")
    assert program.column("select down_hours from availability") == [708, 6]
    assert program.column("select is_final from evaluations") == [False, True, False]


def test_totals_are_spread_over_up_time_and_capped_row_by_row(tmp_path):
    # Up for 24 h on 31 January and 12 h on 1 February.
    operating = """asset,started_at,ended_at,hours
    A,2024-01-31,2024-02-01,18
    A,2024-02-02,2024-02-02,30
    A,2024-02-03,,5"""
    log = f"{NO_RECORDS}\nA,2024-02-01 00:00,12"
    program = make_program(tmp_path, log, operating, start="2024-01-31", end="2024-02-03").run()
    assert program.column("select operating_hours from monthly_availability") == [12, 6 + 24 + 5]
    assert program.column("select source_row from findings where code = 'hours_capped'") == [3]
    assert "running_while_down" not in program.codes()


def test_a_total_that_reaches_outside_the_period_counts_in_part(tmp_path):
    operating = "asset,started_at,ended_at,hours\nA,2023-12-29,2024-01-01,40"
    assert make_program(tmp_path, NO_RECORDS, operating).run().one()["operating_hours"] == 10


def test_intervals_and_the_mission_profile(tmp_path):
    operating = "asset,started_at,ended_at\nA,2024-01-01 00:00,2024-01-01 06:00"
    log = f"{NO_RECORDS}\nA,2024-01-01 04:00,3"
    program = make_program(
        tmp_path, log, operating, assets="AB", evaluation="expected_operating_share = 0.2"
    ).run()
    assert program.column("select operating_hours from availability") == [4, 24]
    assert {"running_while_down", "operating_share", "no_operating_log"} <= program.codes()


def test_meter_readings_and_a_reset(tmp_path):
    operating = """asset,started_at,meter
    A,2024-01-01 00:00,1000
    A,2024-01-02 00:00,1010
    A,2024-01-03 00:00,2
    A,2024-01-04 00:00,9"""
    program = make_program(tmp_path, NO_RECORDS, operating, end="2024-01-03").run()
    assert program.one()["operating_hours"] == 17
    assert program.column("select source_row from findings where code = 'meter_reset'") == [4]


def test_equipment_runs_by_its_log_or_its_duty_cycle(tmp_path):
    operating = "asset,equipment,started_at,hours\nA,shaft,2024-01-01,10\nA,radar,2024-01-01,20"
    listed = (
        "".join(f'[[equipment]]\nid = "{name}"\n' for name in ("shaft", "radar", "gun")) + "duty_cycle = 0.25"
    )
    program = make_program(
        tmp_path, NO_RECORDS, operating, evaluation='reference_equipment = "Shaft"', extra=listed
    )
    assert program.run().one()["operating_hours"] == 10
    assert program.column("select operating_hours from equipment_availability order by equipment") == [
        2.5,
        20,
        10,
    ]


def test_neutral_hours_with_no_times_come_out_of_up_time(tmp_path):
    operating = "asset,started_at,hours,state\nA,2024-01-01,4,neutral"
    row = make_program(tmp_path, f"{NO_RECORDS}\nA,2024-01-01 04:00,5", operating).run().one()
    assert (row["total_hours"], row["down_hours"], row["operating_hours"]) == (20, 5, 15)


def test_a_rules_own_down_changes_hours_but_not_failures(tmp_path):
    rules = """
    [[rule]]
    id = "spared"
    when = "code = 'a'"
    score = "F2"
    down = false
    [[rule]]
    id = "stopped"
    when = "code = 'b'"
    score = "F3"
    down = true
    charge = "crew"
    """
    log = f"{NO_RECORDS},code\nA,2024-01-01 00:00,1,a\nA,2024-01-01 05:00,2,b"
    program = make_program(tmp_path, log, rules=rules).run()
    assert (program.one()["down_hours"], program.one()["failures"], program.one()["mttr_hours"]) == (2, 1, 1)
    assert program.column("select charge from events order by code") == [None, "crew"]


@pytest.mark.parametrize(
    ("outages", "bad_row", "assumed", "verdict"),
    [
        (3, "", "", "demonstrated"),
        (3, "A,?,1", "", "met"),
        (2, "", "", "met"),
        (0, "", "assumed_mdt_hours = 2", "demonstrated"),
    ],
)
def test_what_it_takes_to_demonstrate(tmp_path, outages, bad_row, assumed, verdict):
    rows = [f"A,2024-01-{day + 1:02} 04:00,1" for day in range(outages)]
    evaluation = f'required_ao = 0.9\nbound = "keesee"\n{assumed}'
    # The log states that it is complete, so that its quiet months are no doubt.
    log, covers = "\n".join([NO_RECORDS, *rows, bad_row]), "covers = { start = 2024-01-01 }"
    program = make_program(tmp_path, log, end="2024-03-31", evaluation=evaluation, source=covers)
    assert program.run().one()["ao_lower"] > 0.9
    assert program.one()["verdict"] == verdict


def test_an_empty_inbox_is_not_a_clean_record(tmp_path):
    program = make_program(tmp_path).run()
    assert program.one()["provisional_reason"] == "no maintenance log has been loaded, 1 doubt (no files)"
    program.write("inbox/maintenance.csv", NO_RECORDS).run()
    assert program.one()["provisional_reason"] == "1 doubt (empty period), 1 doubt (empty source)"
