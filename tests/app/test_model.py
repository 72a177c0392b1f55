import csv
import io
import json
import shutil
from importlib.resources import files

import pytest

EXAMPLES = files("fleetram.examples")
REPLENISHMENT = EXAMPLES / "studies" / "replenishment.toml"


def test_json_is_one_object(cli):
    outcome = cli("model", REPLENISHMENT, "--format", "json")
    assert json.loads(outcome.out)["effectiveness"] == pytest.approx(0.63993, abs=5e-6)


def test_long_curves_are_thinned_to_round_days_and_can_be_had_whole(cli):
    brief = cli("model", "squadron", "--example").out
    assert "takes 68 aircraft" in brief
    assert " 30        0.683759" in brief
    assert "13 of 121 rows; --table by_day gives all" in brief
    whole = cli("model", "squadron", "--example", "--table", "by_day", "--format", "csv").out
    assert [row["day"] for row in csv.DictReader(io.StringIO(whole))] == [str(day) for day in range(121)]


def test_set_and_sweep(cli):
    flags = "--set", "task_rates=[0.2]", "--sweep", "allowed_hours=6,8,9", "--format", "csv"
    rows = csv.DictReader(io.StringIO(cli("model", REPLENISHMENT, *flags).out))
    assert [float(row["effectiveness"]) for row in rows] == pytest.approx(
        [0.61326, 0.70781, 0.74349], abs=5e-6
    )


def test_a_study_finds_its_program_and_a_program_its_study(cli, ship):
    ship.run()
    shutil.copytree(str(EXAMPLES / "ship" / "studies"), ship.root / "studies")
    for arguments in ([ship.root / "studies" / "patrol.toml"], ["patrol", "--program", ship.root]):
        out = cli("model", *arguments).out
        assert "0.900347" in out
        assert "Measured in evaluation 1" in out


def test_a_program_that_has_not_run_says_so(cli, ship):
    outcome = cli("model", EXAMPLES / "ship" / "studies" / "patrol.toml", "--program", ship.root)
    assert outcome.code == 2
    assert "fleetram run" in outcome.err


def test_a_page_carries_the_programs_marking_and_language(cli, ship, tmp_path):
    ship.edit("program.toml", 'marking = "EXAMPLE', 'language = "ko"\nmarking = "FOR THE BOARD')
    assert cli("model", REPLENISHMENT, "--program", ship.root, "--report", tmp_path / "a.html").code == 0
    page = (tmp_path / "a.html").read_text(encoding="utf-8")
    assert "FOR THE BOARD" in page
    assert 'lang="ko"' in page


def test_names_stay_text(cli):
    name = "--set", 'mission.fuel.name="=1+1 [red]\\u001b[2J"'
    assert "=1+1 [red]\\x1b[2J" in cli("model", "replenishment_mix", "--example", *name).out
    out = cli("model", "replenishment_mix", "--example", *name, "--table", "missions", "--format", "csv").out
    assert out.splitlines()[1].startswith("'=1+1")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["missing.toml"], "Cannot read the study missing.toml"),
        (["."], "Cannot read the study"),
        (["nothing", "--example"], "squadron"),
        ([REPLENISHMENT, "--program", "nowhere"], "no program.toml in nowhere"),
        ([REPLENISHMENT, "--sweep", "allowed_hours"], "KEY=1,2,3"),
        ([REPLENISHMENT, "--sweep", "allowed_hours=1:2"], "FROM:TO:STEP"),
        ([REPLENISHMENT, "--set", "allowed_hours"], "KEY=VALUE"),
        ([REPLENISHMENT, "--set", "allowed_hours=soon"], "`allowed_hours`"),
        ([REPLENISHMENT, "--table", "nope"], "Choose from figures, allowed_time"),
    ],
)
def test_wrong_calls_exit_with_2(cli, arguments, message):
    outcome = cli("model", *arguments)
    assert (outcome.code, outcome.out) == (2, "")
    assert message in outcome.err
