"""Operating hours are those that someone logged."""

import pytest

from tests.evidence.made_up import by_asset, copy_case, stakes
from tests.programs import make_program

pytestmark = pytest.mark.usefixtures("no_reports")

MTBF = "from requirements where measure = 'mtbf_hours' and level = 'fleet'"


def test_an_empty_operating_log_leaves_mtbf_unknown(tmp_path):
    program = copy_case("operating-log-empty", tmp_path).run()
    result = program.one()
    assert (result["operating_hours"], result["mtbf_hours"], result["mtbf_lower_hours"]) == (0, None, None)
    assert (program.one(MTBF)["verdict"], result["down_hours"], result["is_provisional"]) == (None, 24, True)


def test_assets_that_only_the_fleet_size_adds_do_not_operate(tmp_path):
    program = make_program(
        tmp_path,
        "asset,started_at,repair_hours\nA,2024-01-01 08:00,2",
        "asset,started_at,hours\nA,2024-01-01,10",
        about="fleet_size = 5",
        evaluation="required_mtbf_hours = 50",
        assets=(),
    ).run()
    fleet = program.one("from fleet_availability")
    assert (fleet["total_hours"], fleet["operating_hours"], program.one(MTBF)["estimate"]) == (120, 10, 10)


def test_exactly_the_required_mtbf_is_met(tmp_path):
    result = copy_case("mtbf-exactly-required", tmp_path).run().one(MTBF)
    assert (result["estimate"], result["verdict"]) == (100, "met")


def test_a_mistyped_meter_reading_is_left_out(tmp_path):
    program = copy_case("mistyped-meter", tmp_path).run()
    assert (program.one()["operating_hours"], program.one()["mtbf_hours"]) == (80, 40)
    assert "meter_reset" in program.codes()


def test_dips_resets_and_runs_of_wrong_readings(tmp_path):
    meters = {
        "dip": (5000, 5020, 540, 5060, 5080),
        "small-dip": (5000, 5020, 5010, 5060, 5080),
        "reset": (5000, 5020, 10, 30, 50),
        "two-spikes": (5000, 5120, 5140, 5060, 5080),
    }
    rows = [
        f"{name},2024-01-{1 + 7 * at:02},{value}" for name in meters for at, value in enumerate(meters[name])
    ]
    log = "asset,started_at,repair_hours\ndip,2024-01-02 08:00,2"
    program = make_program(
        tmp_path, log, "\n".join(["asset,started_at,meter", *rows]), end="2024-01-31", assets=meters
    ).run()
    assert by_asset(program, "operating_hours") == {
        "dip": 80,
        "small-dip": 80,
        "reset": 60,
        "two-spikes": 160,
    }
    assert stakes(program, "meter_reset", "usage_at_stake") == {"two-spikes": 160 - 80}


def monthly(root, column, values):
    day = "-01" if column == "meter" else ""
    rows = [
        f"{name},2025-{at:02}{day},{value}" for name in values for at, value in enumerate(values[name], 1)
    ]
    log = "asset,started_at,repair_hours\nsteady,2025-01-02 08:00,2"
    operating = "\n".join([f"asset,started_at,{column}", *rows])
    return make_program(root, log, operating, start="2025-01-01", end="2025-06-30", assets=values).run()


def test_running_totals_under_hours_are_at_stake(tmp_path):
    hours = {
        "totals": (100, 200, 300, 400, 500, 600),
        "totals-with-a-rest": (50, 90, 90, 160, 200, 280),
        "steady": (100, 100, 100, 100, 100, 100),
        "one-step": (100, 100, 100, 120, 120, 120),
        "falls-once": (100, 120, 150, 140, 160, 170),
        "few": (100, 200, 300),
    }
    program = monthly(tmp_path, "hours", hours)
    assert stakes(program, "running_totals", "usage_at_stake") == {
        name: sum(hours[name]) - hours[name][-1] for name in ("totals", "totals-with-a-rest")
    }


def test_a_jump_that_no_other_reading_confirms_is_at_stake(tmp_path):
    meters = {
        "last": (5000, 5100, 5200, 5300, 5400, 5500, 6200),
        "first": (4400, 5100, 5200, 5300, 5400, 5500, 5600),
        "steady": (5000, 5100, 5200, 5300, 5400, 5500, 5700),
        "confirmed": (5000, 5100, 5200, 5900, 6000, 6100, 6200),
        "voyages": (5000, 5010, 5400, 5410, 5420, 5430, 5900),
    }
    # The other five months ran 500 h, in 151 days without June and in 150 without January.
    assert stakes(monthly(tmp_path, "meter", meters), "meter_jump", "usage_at_stake") == pytest.approx(
        {"last": 700 - 500 * 30 / 151, "first": 700 - 500 * 31 / 150}, abs=1
    )


def test_a_slip_in_the_end_of_a_run_is_at_stake_and_a_voyage_is_not(tmp_path):
    last = {"month": ("01-01 08:00", "2024-02-01"), "year": ("01-20 08:00", "2025-01-20")}
    last["voyage"] = ("01-10 08:00", "2024-01-30")
    rows = [f"{asset},2024-{start},{end} 18:00" for asset, (start, end) in last.items()]
    rows += [f"{asset},2024-01-0{day} 08:00,2024-01-0{day} 18:00" for asset in last for day in range(2, 7)]
    runs = "\n".join(["asset,started_at,ended_at", *rows])
    log = "asset,started_at,repair_hours\nmonth,2024-01-01 01:00,1"
    program = make_program(tmp_path, log, runs, end="2024-01-31", assets=last).run()
    assert stakes(program, "long_run", "usage_at_stake") == {"month": 30 * 24 + 6, "year": 11 * 24 + 6}
