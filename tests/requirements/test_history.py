"""Requirements through freezing, keeping, comparing, announcing and reproducing."""

import json

import pytest

from fleetram.evaluation.program.folder import Folder
from fleetram.evaluation.results.news import news_since
from fleetram.flows.headlines import headline
from tests.requirements.plans import listed, of_fleet, plan

MKBF = 'measure = "mean_between_failures"; unit = "km"; at_least = 2000'


@pytest.mark.usefixtures("no_reports")
def test_a_verdict_that_only_the_kilometres_change(tmp_path, cli):
    program = plan(tmp_path, listed(mkbf=MKBF, mtbf='measure = "mean_between_failures"; at_least = 10')).run()
    _, known = news_since(Folder.at(tmp_path), {})
    assert cli("freeze", tmp_path).code == 0
    program.edit("inbox/usage.csv", "8000", "5000").run()
    assert program.summary.new_evaluations == (2,)
    news, _ = news_since(Folder.at(tmp_path), known)
    assert [headline(each) for each in news if each.kind == "requirement-verdict.changed"] == [
        "P: the verdict on mkbf changed from MET to NOT MET."
    ]

    change = json.loads(cli("diff", tmp_path, "--format", "json").out)["requirements"][0]
    assert [change[key] for key in ("previous_estimate", "estimate", "verdict")] == [2400, 1800, "not_met"]
    assert "mkbf 2000 km required: not met" in cli("plan", "more", tmp_path).out

    program.edit("program.toml", "at_least = 2000", "at_least = 1000")
    summary = cli("run", tmp_path, "--direct").out
    assert "mkbf required 2,000 km: not met" in summary
    assert [of_fleet(program)["mkbf"][key] for key in ("verdict", "frozen_verdict")] == [
        "demonstrated",
        "not_met",
    ]

    assert cli("rebuild", tmp_path).code == 0
    query = "select verdict from requirement_history where requirement = 'mkbf' and level = 'fleet'"
    assert program.column(f"{query} order by evaluation_id") == ["met", "not_met", "demonstrated"]
    assert "REPRODUCED from" in cli("reproduce", tmp_path, "1").out


@pytest.mark.usefixtures("no_reports")
def test_reproduce_notices_a_requirement_that_comes_out_otherwise(tmp_path, cli, monkeypatch):
    plan(tmp_path, listed(p90='measure = "maintenance_ratio"; at_most = 1')).run()
    monkeypatch.setattr("fleetram.models.requirements.labour_ratio_limit", lambda usage, *_: 0 * usage + 0.5)
    differences = json.loads(cli("reproduce", tmp_path, "--format", "json").out)["differences"]
    assert {each["measure"] for each in differences} == {"p90: bound"}
