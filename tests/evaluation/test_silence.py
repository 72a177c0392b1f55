"""Silence in the logs of whole programs: what is a doubt, what it costs, and what excuses it."""

from datetime import date, timedelta

import pytest

from fleetram.schemas.errors import ProgramError
from fleetram.schemas.findings.messages import stored_message
from fleetram.schemas.program import parse_program
from tests.programs import make_program

pytestmark = pytest.mark.usefixtures("no_reports")

HALF_YEAR = {"start": "2025-01-01", "end": "2025-06-30", "evaluation": "required_ao = 0.95"}
HEADER = "asset,started_at,repair_hours\n"


def faults(asset, days, hours=10):
    return "".join(f"{asset},{date(2025, 1, 1) + timedelta(day)} 08:00,{hours}\n" for day in days)


def doubts(program):
    return program.rows("from doubts order by code, period, asset")


def fleet(program):
    return program.one("from fleet_availability")


def test_a_silent_ship_holds_the_fleet_until_its_forms_come(tmp_path):
    weekly = range(2, 181, 7)
    program = make_program(tmp_path, HEADER + faults("S1", weekly), assets=("S1", "S2"), **HALF_YEAR).run()
    (doubt,) = doubts(program)
    assert (doubt["code"], doubt["asset"], doubt["is_holding"]) == ("silence", "S2", True)
    assert "between 2025-01-01 and 2025-06-30, where the usual rate gives about 26" in doubt["message"]
    # The 99 % point of the negative binomial with 27 successes at even odds is 46.
    assert doubt["failures_at_stake"] == pytest.approx(46, abs=2)
    assert doubt["hours_at_stake"] == pytest.approx(460, abs=20)
    assert (fleet(program)["verdict"], fleet(program)["is_provisional"]) == ("met", True)
    assert program.column("select is_provisional from availability order by asset") == [False, True]
    stored = program.one("select code, parameters from internal.doubts")
    assert "S2의 기록이 없다" in stored_message(**stored).text("ko")

    program.write("inbox/maintenance-2.csv", HEADER + faults("S2", weekly)).run()
    assert doubts(program) == []
    assert (fleet(program)["verdict"], fleet(program)["is_provisional"]) == ("not_met", False)


def test_only_an_asset_that_was_running_is_expected_to_file(tmp_path):
    """Five ships stop filing at the end of March, and a sixth goes on."""
    stopping = ("stopped", "both stopped", "idle", "neutral", "down")
    log = HEADER + faults("going", range(0, 181, 3)) + faults("down", [89], 3000)
    log += "".join(faults(name, range(0, 88, 3)) for name in (*stopping, "retired"))
    later = {"going": 300, "stopped": 300, "idle": 0}
    operating = "asset,started_at,ended_at,hours,state\nneutral,2025-04-01,2025-06-30,,neutral\n"
    for month, last in enumerate((31, 28, 31, 30, 31, 30), start=1):
        hours = dict.fromkeys((*later, "both stopped"), 300) if month < 4 else later
        operating += "".join(f"{k},2025-0{month}-01,2025-0{month}-{last},{v},\n" for k, v in hours.items())
    retired = '[[asset]]\nid = "retired"\nretired = 2025-03-31'
    program = make_program(tmp_path, log, operating, assets=("going", *stopping), extra=retired, **HALF_YEAR)
    found = program.run().rows("select asset, message from doubts where code = 'silence' order by all")
    assert [each["asset"] for each in found] == ["both stopped", "stopped"]
    assert "between 2025-03-29 and 2025-06-30" in found[1]["message"]


def test_a_small_silence_in_a_big_fleet_holds_nothing(tmp_path):
    log = HEADER + "".join(faults(f"V{number}", range(number % 5, 181, 5), 4) for number in range(60))
    program = make_program(tmp_path, log, assets=(), about="fleet_size = 61", **HALF_YEAR).run()
    (doubt,) = doubts(program)
    assert "only `fleet_size` counts (1)" in doubt["message"]
    assert 36 * 4 < doubt["hours_at_stake"] < 2 * 36 * 4
    assert not doubt["is_holding"]
    assert (fleet(program)["verdict"], fleet(program)["is_provisional"]) == ("demonstrated", False)

    program.edit("program.toml", "fleet_size = 61", "fleet_size = 120").run()
    assert 60 * 36 * 4 < doubts(program)[0]["hours_at_stake"] < 1.2 * 60 * 36 * 4


def test_a_lost_month_is_one_doubt_in_each_period_and_the_same_after_a_partial_run(tmp_path):
    def log(days):
        return HEADER + "".join(faults(f"V{n}", [day for day in days if day % 6 == n]) for n in range(6))

    before, after = range(45), range(75, 181)
    options = HALF_YEAR | {
        "assets": (),
        "extra": '[[period]]\nid = "Q"\nstart = 2025-03-01\nend = 2025-06-30',
    }
    whole = make_program(tmp_path / "whole", log([*before, *after]), **options).run()
    found = doubts(whole)
    assert [(each["period"], each["asset"]) for each in found] == [("P", None), ("Q", None)]
    assert "the fleet in source maintenance between 2025-02-14 and 2025-03-17" in found[0]["message"]
    assert 300 < found[0]["hours_at_stake"] < 500
    assert 160 < found[1]["hours_at_stake"] < 300

    parted = make_program(tmp_path / "parted", log([*before, *after[:80]]), **options).run()
    assert found[0]["doubt_id"] in [each["doubt_id"] for each in doubts(parted)]
    assert doubts(parted.write("inbox/maintenance-2.csv", log(after[80:])).run()) == found


def test_a_source_that_stops_is_named(tmp_path):
    yard = '[[source]]\nid = "yard"\ntable = "maintenance"\nfiles = "inbox/yard.csv"'
    program = make_program(tmp_path, HEADER + faults("A", range(1, 181, 4), 1), extra=yard, **HALF_YEAR)
    (doubt,) = doubts(program.write("inbox/yard.csv", HEADER + faults("A", range(0, 88, 4), 5)).run())
    assert "for A in source yard between 2025-03-26 and 2025-06-30" in doubt["message"]


def test_failures_that_stop_while_planned_work_goes_on_hold_the_verdict(tmp_path):
    log = "asset,started_at,repair_hours,kind\n" + faults("A", range(2, 80, 7), "10,corrective")
    log += faults("A", range(4, 181, 7), "1,preventive")
    rules = """[[rule]]\nid = "f"\nwhen = "kind = 'corrective'"\nscore = "F1"\n"""
    program = make_program(tmp_path, log, rules=rules, **HALF_YEAR).run()
    (doubt,) = doubts(program)
    assert "No failure is recorded for A between 2025-03-21 and 2025-06-30" in doubt["message"]
    # Fourteen weekly faults of 10 h are missing.
    assert 140 < doubt["hours_at_stake"] < 3 * 140
    assert (fleet(program)["verdict"], fleet(program)["is_provisional"]) == ("met", True)


def test_silence_inside_the_stated_coverage_is_no_doubt_and_time_outside_it_is(tmp_path):
    covers = 'covers = [{ assets = ["s1"] }, { assets = "S2", start = 2025-01-01, end = 2025-05-31 }]'
    log = HEADER + faults("S1", range(2, 181, 7))
    program = make_program(tmp_path, log, assets=("S1", "S2"), source=covers, **HALF_YEAR).run()
    (doubt,) = doubts(program)
    assert (doubt["code"], doubt["asset"]) == ("not_covered", "S2")
    assert "covers S2 from 2025-06-01 to 2025-06-30" in doubt["message"]
    assert doubts(program.edit("program.toml", "2025-05-31", "2025-06-30").run()) == []
    assert not fleet(program)["is_provisional"]


def test_a_nil_return_answers_for_an_empty_log(tmp_path):
    program = make_program(tmp_path, HEADER, source="covers = { end = 2025-03-31 }", **HALF_YEAR).run()
    assert [(each["code"], each["hours_at_stake"]) for each in doubts(program)] == [("not_covered", None)]
    assert fleet(program)["is_provisional"]
    assert doubts(program.edit("program.toml", "2025-03-31", "2025-06-30").run()) == []
    assert not fleet(program)["is_provisional"]


@pytest.mark.parametrize(
    ("source", "said"),
    [
        ('table = "maintenance"\ncovers = {}', "it is empty"),
        ('table = "maintenance"\ncovers = { start = 2025-02-01, end = 2025-01-01 }', "not after `start`"),
        ('table = "operating"\ncovers = { end = 2025-01-01 }', "is for maintenance logs"),
    ],
)
def test_a_statement_that_means_nothing_is_refused(source, said):
    text = f'[[period]]\nid = "P"\nstart = 2025-01-01\nend = 2025-06-30\n[[source]]\nfiles = "a"\n{source}'
    with pytest.raises(ProgramError, match=said):
        parse_program(text.encode())
