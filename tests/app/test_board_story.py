"""The ship case before its review board, through the command line."""

import json
from datetime import date

import pytest

from tests.evaluation.board.workbooks import fill_in


def test_from_the_freeze_to_reproducing_the_first_evaluation(ship, cli):
    def command(name, *arguments):
        outcome = cli(name, ship.root, *arguments)
        assert outcome.code == 0, outcome.err
        return outcome.out

    def result(name, *arguments):
        return json.loads(command(name, *arguments, "--format", "json"))

    agenda = ship.root / "agenda.xlsx"
    ship.append("program.toml", '[board]\nmembers = ["Board chair", "Navy"]\nrequire_sign_off = true')
    assert "now frozen" in command("freeze", "--by", "board chair")
    assert "MET, but not demonstrated" in command("run", "--direct")
    assert "1 more signature" in command("sign-off", "1", "--by", "Navy")
    assert "not signed by Board chair" in ship.one("from findings where code = 'sign_off_missing'")["message"]
    assert result("sign-off", "OT-1", "--by", "Board chair")["is_signed_off"]
    assert "sign_off_missing" not in ship.codes()

    assert "M-008" in command("board")
    decision = {"decided_by": "Board chair", "decided_on": date(2012, 9, 3)}
    fill_in(
        agenda, "M-008", score="F2", reason="Steering was limited", dissent="The yard objects", **decision
    )
    assert "NOT MET" in command("board", "--read")
    assert ship.one("select verdict, down_hours, frozen_ao = ao as is_as_frozen from availability") == {
        "verdict": "not_met",
        "down_hours": 293,
        "is_as_frozen": True,
    }
    assert "sign_off_missing" in ship.codes()
    (part,) = result("diff", "1", "2")["parts"]
    assert (part["change"], part["record_id"], part["down_hours_change"]) == ("ruling", "M-008", 6)
    assert part["ao_change"] == pytest.approx(-6 / 2880)
    assert "F3 to F2; Board chair: Steering was limited" in command("diff")
    assert "The yard objects" in command("explain", "M-008")
    assert "M-008" in command("explain").partition("would reverse the verdict")[2]

    command("board")
    fill_in(
        agenda, "M-008", score="F3", reason="Appeal upheld", **{**decision, "decided_on": date(2012, 9, 17)}
    )
    assert result("board", "--read")["rulings_added"] == 1
    assert ship.column("select standing from rulings") == ["superseded", "current"]

    ship.append(
        "inbox/maintenance.csv", "M-036,SHIP-1,2012-08-12 08:00,main gun,,corrective,broken,Late form,2,8"
    )
    command("run", "--direct")
    assert ship.column("select verdict from evaluations") == ["met", "not_met", "met", "not_met"]
    assert ship.column("select down_hours_change from evaluation_changes") == [6, -6, 10]
    first = result("reproduce", "1")
    assert first["is_reproduced"]
    assert first["signed_by"] == ["Navy", "Board chair"]
    assert (first["recomputed"]["down_hours"], round(first["recomputed"]["ao_lower"], 6)) == (287, 0.855321)
    assert result("explain", "M-008", "--evaluation", "2")["record"]["score"] == "F2"


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        (["diff"], "nothing comes before it"),
        (["diff", "1", "7"], "The program has 1 to 1"),
        (["diff", "1", "1", "--by", "colour"], "Choose one of"),
        (["reproduce", "OT-9"], "an evaluated period (OT-1)"),
        (["explain", "M-999"], "no period or record"),
        (["explain", "--asset", "SHIP-2"], "Did you mean SHIP-1"),
        (["sign-off", "0", "--by", "Chair"], "no evaluation 0"),
        (["sign-off", "1", "--by", " "], "a name or role"),
        (["freeze", "OT-2"], "The program has OT-1"),
        (["board", "--read"], "There is no agenda"),
        (["board", "--file", "agenda.csv"], "must end in .xlsx"),
        (["what-if"], "at least one assumption"),
        (["what-if", "--delay-scale", "nan"], "0 or more"),
        (["what-if", "--down", "F4"], "not one of the scores"),
        (["what-if", "--fix", "gas turbine=70"], "0.7 for 70 %"),
        (["what-if", "--fix", "gas turbine"], "needs a name"),
        (["what-if", "--without", "gas turbin"], "Did you mean 'gas turbine'"),
        (["what-if", "--delay-at", "shipyard", "--delay-cap", "1"], "No record has `shipyard_delay_hours`"),
    ],
)
def test_a_wrong_call_is_explained(evaluated_ship, cli, arguments, advice):
    outcome = cli(arguments[0], evaluated_ship.root, *arguments[1:])
    assert outcome.code == 2
    assert advice in outcome.err


def test_what_if_shows_both_results(evaluated_ship, cli):
    out = cli("what-if", evaluated_ship.root, "--fix", "gas turbine=100%", "--rescore", "SHIP-1/M-008=f2").out
    assert "down_hours 287.0 241.5" in " ".join(out.split())
