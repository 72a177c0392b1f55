import json

import pytest

from tests.programs import make_program

AO = ["plan", "ao", "--required", 0.9, "--mdt", 10]


def test_the_published_plan(cli):
    arguments = ("plan", "mtbf", "--threshold", 180, "--goal", 300)
    assert "2,659.80 operating hours, and pass with at most 11 failures" in cli(*arguments).out
    curve = json.loads(cli(*arguments, "--format", "json").out)["curve"]
    chances = {point["true_mtbf_hours"]: point["pass_chance"] for point in curve}
    assert chances[180] == pytest.approx(0.2)
    assert chances[300] >= 0.8


def test_a_longer_test_of_a_good_system_is_likelier_to_demonstrate(cli):
    arguments = (*AO, "--true-ao", 0.94, "--hours", 1000, "--hours", 8000)
    short, long = json.loads(cli(*arguments, "--format", "json").out)
    assert short["demonstrated_chance"] < 0.6 < 0.85 < long["demonstrated_chance"] <= long["met_chance"]
    assert "by the keesee bound" in cli(*arguments, "--bound", "keesee", "--sigma", 1).out


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        (["plan", "mtbf", "--threshold", 300, "--goal", 180], "must be above --threshold"),
        (["plan", "mtbf", "--threshold", "nan", "--goal", 180], "positive number of hours"),
        (["plan", "mtbf", "--threshold", 1, "--goal", 2, "--consumer-risk", 20], "write 20 % as 0.2"),
        ([*AO, "--true-ao", 94, "--hours", 1000], "write 90 % as 0.9"),
        ([*AO, "--true-ao", 0.94, "--hours", 1e9], "too many to simulate"),
    ],
)
def test_a_wrong_call_gets_advice(cli, arguments, advice):
    outcome = cli(*arguments)
    assert outcome.code == 2
    assert advice in outcome.err


def test_the_hours_that_the_ship_still_needs(cli, evaluated_ship):
    # Keesee allows for 438.6 h down, which needs nine times that up, and 2,593 h are in hand.
    assert "With no further outage: 1,355 more hours." in cli("plan", "more", evaluated_ship.root).out
    (row,) = json.loads(cli("plan", "more", evaluated_ship.root, "--asset", "ship-1", "--format", "json").out)
    assert (row["asset"], row["verdict"]) == ("SHIP-1", "met")
    assert "Did you mean 'OT-1'?" in cli("plan", "more", evaluated_ship.root, "--period", "OT-2").err


def test_more_hours_need_a_requirement(cli, tmp_path):
    program = make_program(tmp_path, "asset,started_at,repair_hours\nA,2024-01-01 03:00,1").run()
    outcome = cli("plan", "more", program.root)
    assert (outcome.code, "Add required_ao" in outcome.err) == (2, True)
