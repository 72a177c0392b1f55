"""What is missing never counts for a requirement, and a doubt holds only those that it could change."""

import pytest

from tests.requirements.plans import RECORDS, listed, of_fleet, plan

BETWEEN = 'measure = "mean_between_failures"; '
pytestmark = pytest.mark.usefixtures("no_reports")


def held(program):
    return {name for name, row in of_fleet(program).items() if row["is_provisional"]}


def test_a_doubt_about_kilometres_holds_only_what_it_could_turn(tmp_path):
    program = plan(
        tmp_path,
        listed(
            ao='measure = "ao"; at_least = 0.9',
            hours=BETWEEN + "at_least = 70",
            close=BETWEEN + 'unit = "km"; at_least = 2000',
            bounded=BETWEEN + 'unit = "km"; at_least = 1200',
            far=BETWEEN + 'unit = "km"; at_least = 300',
            failed=BETWEEN + 'unit = "km"; at_least = 9000',
            mission='measure = "mission_reliability"; unit = "km"; mission_length = 100; at_least = 0.95',
            labour='measure = "maintenance_ratio"; unit = "km"; at_most = 0.005',
            trucks=BETWEEN + 'unit = "km"; type = "Truck"; at_least = 900',
        ),
    )
    # Either of A's two rows may be the wrong one, so 8,000 of 13,000 km are at stake.
    program.append("inbox/usage.csv", "A,2024-03-01,2024-03-31,,1000").run()
    doubt = program.one("from doubts where unit = 'km'")
    assert (doubt["code"], doubt["amount_at_stake"]) == ("overlapping_totals", 8000)
    assert held(program) == {"close", "bounded", "mission", "labour"}
    assert of_fleet(program)["bounded"]["verdict"] == "met"
    fleet = program.one("from fleet_availability")
    assert (fleet["verdict"], fleet["ao_at_worst"]) == ("demonstrated", fleet["ao"])


@pytest.mark.parametrize("labour", ["", "0"])
def test_records_that_do_not_say_hold_the_requirements_that_need_it(tmp_path, labour):
    program = plan(
        tmp_path,
        listed(
            ao='measure = "ao"; at_least = 0.9',
            engine=BETWEEN + 'equipment = "engine"; at_least = 190',
            easy=BETWEEN + 'equipment = "engine"; at_least = 10',
            mobility='measure = "ao"; function = "mobility"; at_least = 0.989',
            labour='measure = "maintenance_ratio"; at_most = 0.1',
            loose='measure = "maintenance_ratio"; at_most = 1',
            delay='measure = "mean_delay_hours"; at_most = 6',
        ),
        RECORDS + f"8,B,2024-02-01 08:00,corrective,,A,10,,{labour},,crew",
    ).run()
    assert held(program) == {"engine", "mobility", "labour"}
    # The blank delay is no delay of 0 h, which would give 35 / 6 and pass.
    assert of_fleet(program)["delay"]["estimate"] == 7
    fleet = program.one("from fleet_availability")
    assert fleet["ao_at_worst"] == fleet["ao"]


def test_an_odometer_that_is_read_as_distances_demonstrates_nothing(tmp_path):
    program = plan(
        tmp_path, listed(km=BETWEEN + 'unit = "km"; at_least = 1000', hours=BETWEEN + "at_least = 10")
    )
    days = [f"A,2024-01-0{day},{day % 2 + 20},{50_000 + 100 * day}" for day in range(1, 7)]
    days += [f"B,2024-01-0{day},20,{km}" for day, km in enumerate((10, 20, 30, 25, 40, 50), 1)]
    program.write("inbox/usage.csv", "\n".join(["asset,started_at,hours,Distance", *days])).run()
    doubt = program.one("from doubts where code = 'running_totals'")
    # Of the 302,100 km that A's rows add up to, it drove 500.
    assert (doubt["asset"], doubt["amount_at_stake"], doubt["usage_at_stake"]) == ("A", 301_600, 0)
    assert "301,600 km too many" in doubt["message"]
    assert held(program) == {"km"}


def test_long_outages_of_unknown_delay_hold_a_mean_delay(tmp_path):
    delay = 'measure = "mean_delay_hours"; at_most = '
    log = "asset,started_at,ended_at,code,repair_hours,delay_hours\n"
    log += "".join(f"A,2024-0{month}-10 08:00,,A,1,1\n" for month in "123")
    log += "".join(f"B,2024-0{month}-10 08:00,2024-0{month}-11 20:00,A,,\n" for month in "123")
    # If B only waited, the mean is (3 × 1 + 3 × 36) / 6 = 18.5 h.
    program = plan(tmp_path, listed(tight=delay + "18", loose=delay + "36"), log).run()
    verdicts = {name: row["verdict"] for name, row in of_fleet(program).items()}
    assert (verdicts, held(program)) == ({"tight": "met", "loose": "demonstrated"}, {"tight"})
    assert program.one("from doubts where code = 'delay_not_stated'")["hours_at_stake"] == 3 * (36 - 18)
    fleet = program.one("from fleet_availability")
    assert fleet["ao_at_worst"] == fleet["ao"]


def test_a_log_with_no_labour_or_delay_shows_none_of_either(tmp_path):
    program = plan(
        tmp_path,
        listed(
            labour='measure = "maintenance_ratio"; at_most = 1',
            delay='measure = "mean_delay_hours"; at_most = 6',
            engine=BETWEEN + 'equipment = "engine"; at_least = 1',
        ),
        "asset,started_at,ended_at,code\nA,2024-02-01 08:00,2024-02-01 12:00,A",
    ).run()
    assert {
        (row["estimate"], row["verdict"]) for row in program.rows("from requirements where level = 'fleet'")
    } == {(None, None)}
