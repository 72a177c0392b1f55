"""The vehicle example, against its own logs, and its report in both languages."""

import pandas as pd
import pytest

import fleetram
from fleetram.evaluation.board.agenda import draw_up_agenda
from fleetram.evaluation.program.folder import Folder
from tests.programs import Program
from tests.reports.reading import Page
from tests.reports.test_korean import english_left
from tests.requirements.plans import of_fleet


@pytest.fixture(scope="module")
def vehicle(tmp_path_factory):
    root = tmp_path_factory.mktemp("vehicle")
    fleetram.demo(root, example="vehicle", direct=True)
    return Program(root)


def test_the_estimates_are_those_of_the_logs(vehicle):
    usage, records = (pd.read_csv(vehicle.root / f"inbox/{name}.csv") for name in ("usage", "maintenance"))
    odometers = usage.groupby("asset").Odometer
    km, failures = (odometers.max() - odometers.min()).sum(), records[records.code.isin(["A", "B"])]
    expected = {
        "mkbomf": km / (records.code == "A").sum(),
        "mrbs": usage["Rounds fired"].sum() / (records.equipment == "cannon").sum(),
        "mkbm": km / len(records),
        "max-repair": failures.repair_hours.quantile(0.9),
        "delay": failures.delay_hours.mean(),
        "labour": (records.repair_hours * records.crew_size).sum() / usage.hours.sum(),
    }
    rows = of_fleet(vehicle)
    assert {name: rows[name]["estimate"] for name in expected} == pytest.approx(expected)
    assert not vehicle.codes()


def test_a_trend_in_kilometres_is_close_to_that_in_the_hours_that_go_with_them(vehicle):
    in_km = vehicle.one("from usage_trends where level = 'fleet' and unit = 'km'")
    assert in_km["laplace_score"] == pytest.approx(
        vehicle.one("from trends where level = 'fleet'")["laplace_score"], abs=0.1
    )
    last = vehicle.one("select max(age) as age from usage_cumulative_failures where unit = 'km'")
    assert last == vehicle.one("select max(amount) as age from usage where unit = 'km' and level = 'asset'")


def test_the_report_opens_with_the_table_and_explains_aa(vehicle):
    source = (vehicle.root / "reports/OT.html").read_text(encoding="utf-8")
    opening = source[source.index('id="verdict"') : source.index('class="points"')]
    assert "Not all requirements are met" in opening
    assert all(f">{name}<" in opening for name in of_fleet(vehicle))
    fleet = vehicle.one("from fleet_availability")
    work = fleet["corrective_hours"] + fleet["preventive_hours"]
    assert fleet["aa"] < fleet["ao"] < (comparable := fleet["up_hours"] / (fleet["up_hours"] + work))
    assert f"{100 * comparable:.2f}" in source[source.index("Aa with standby counted as up") :][:200]


def test_the_korean_report_has_no_english_of_ours(vehicle, cli, tmp_path):
    assert cli("report", vehicle.root, "--language", "ko", "--output", tmp_path / "ko.html").code == 0
    theirs = {
        *vehicle.column("select description from events"),
        *vehicle.column("select reason from rule_use"),
    }
    assert not english_left(Page(tmp_path / "ko.html"), theirs)


def test_close_calls_reach_explain_and_the_agenda(vehicle, cli):
    longest = vehicle.one("from events order by delay_hours desc limit 1")["record_id"]
    assert longest in cli("explain", vehicle.root).out.partition("would reverse a requirement")[2]
    calls = {
        row["record_id"]: row["why"] for row in draw_up_agenda(Folder.at(vehicle.root), None).close_calls
    }
    assert calls[longest] == "close call: delay"
