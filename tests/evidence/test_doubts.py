"""Which doubts hold which results, and the board's acceptance. Prices are worked out by hand."""

import json
import shutil
from datetime import datetime, timedelta

import openpyxl
import pytest

from fleetram.evaluation.audit.reproduce import reproduce
from fleetram.evaluation.program.folder import Folder
from tests.programs import make_program
from tests.reports.reading import Page

HEADER = "record_id,asset,started_at,repair_hours"
# 1,000 h in service, of which 50 may be lost.
PERIOD = {"start": "2024-01-01T00:00:00", "end": "2024-02-11T16:00:00"}


def outages(asset, *hours):
    return [f"{asset}{day},{asset},2024-01-{3 * day + 2:02} 08:00,{each}" for day, each in enumerate(hours)]


def out_of_service(asset, hours):
    """A failure that counts nowhere, since its asset was retired by then: a doubt of exactly these hours."""
    return [f"{asset}X,{asset},2024-02-11 16:30,{hours}"]


def fleet(root, logs, evaluation="required_ao = 0.95"):
    """Every asset retires after 1,000 h, in a period that goes on."""
    listed = "".join(f'[[asset]]\nid = "{asset}"\nretired = {PERIOD["end"]}\n' for asset in logs)
    rows = [HEADER, *(row for log in logs.values() for row in log)]
    return make_program(
        root,
        "\n".join(rows),
        start=PERIOD["start"],
        end="2024-02-29",
        assets=(),
        extra=listed,
        evaluation=evaluation,
    )


LOGS = {
    "small": outages("small", *[1] * 10) + out_of_service("small", 2),
    "bound": outages("bound", *[3] * 10) + out_of_service("bound", 15),
    "exact": outages("exact", *[4.5] * 10) + out_of_service("exact", 5),
    "turns": outages("turns", *[4.5] * 10) + out_of_service("turns", 5.1),
    "fails": outages("fails", *[6] * 10) + out_of_service("fails", 100),
    "clean": outages("clean", *[1] * 10),
}


@pytest.fixture(scope="module")
def held(tmp_path_factory):
    return fleet(tmp_path_factory.mktemp("held"), LOGS).run()


@pytest.mark.parametrize(
    ("asset", "verdict", "is_provisional", "at_worst"),
    [
        ("small", "demonstrated", False, 0.988),
        ("bound", "met", True, 0.955),
        ("exact", "met", False, 0.95),
        ("turns", "met", True, 0.9499),
        ("fails", "not_met", False, 0.84),
        ("clean", "demonstrated", False, 0.99),
    ],
)
def test_a_doubt_holds_only_what_it_could_change(held, asset, verdict, is_provisional, at_worst):
    row = held.one(f"from availability where asset = '{asset}'")
    assert (row["verdict"], row["is_provisional"]) == (verdict, is_provisional)
    assert row["ao_at_worst"] == pytest.approx(at_worst)
    assert row["provisional_reason"] == ("1 doubt (outside service)" if is_provisional else None)
    assert held.one(f"select verdict, is_provisional from requirements where asset = '{asset}'") == {
        "verdict": verdict,
        "is_provisional": is_provisional,
    }


def test_the_fleet_bears_every_stake(held):
    assert held.one("from fleet_availability")["ao_at_worst"] == pytest.approx(1 - (200 + 127.1) / 6000)
    doubt = held.one("from doubts")
    assert (doubt["asset"], doubt["findings"], doubt["failures_at_stake"]) == (None, 5, 5)
    assert (doubt["hours_at_stake"], doubt["record_id"]) == (pytest.approx(127.1), "failsX")


def test_the_report_opens_with_the_doubt_and_what_settles_it(held):
    doubt = held.one("from doubts")
    first_screen = Page(held.root / "reports" / "P.html").source.partition("<nav")[0]
    assert doubt["doubt_id"] in first_screen
    assert doubt["advice"].split("`")[0].split("'")[0] in first_screen


@pytest.mark.usefixtures("no_reports")
def test_with_no_requirement_one_per_cent_holds(tmp_path):
    # Another failure would move the MTBF of 10 by 9 %, and of 100 by 0.99 %. The hours move Ao by under 1 %.
    many = [f"many{at},many,{datetime(2024, 1, 1) + timedelta(hours=10 * at)},0.1" for at in range(100)]
    logs = {
        "few": outages("few", *[1] * 10) + out_of_service("few", 0.01),
        "many": many + out_of_service("many", 0.01),
    }
    program = fleet(tmp_path, logs, evaluation="").run()
    assert program.column("select is_provisional from availability order by asset") == [True, False]


@pytest.mark.usefixtures("no_reports")
def test_a_cheap_doubt_beside_a_dear_one_holds_nothing(tmp_path):
    program = fleet(tmp_path, {"small": LOGS["small"]}).write("inbox/stray.csv", HEADER).run()
    assert program.rows("select code, hours_at_stake, is_holding from doubts") == [
        {"code": "unmatched_file", "hours_at_stake": None, "is_holding": True},
        {"code": "outside_service", "hours_at_stake": 2, "is_holding": False},
    ]
    assert program.one("select verdict, ao_at_worst from availability") == {
        "verdict": "met",
        "ao_at_worst": None,
    }


def test_an_acceptance_stands_until_its_facts_change(held, tmp_path, cli):
    program = type(held)(shutil.copytree(held.root, tmp_path / "held"))
    doubt_id = program.one("from doubts")["doubt_id"]
    verdict = "select verdict, is_provisional from availability where asset = 'bound'"
    assert cli("run", program.root, "--direct", "--strict").code == 0
    assert cli("run", program.root, "--direct", "--fail-on-doubt").code == 1
    assert "who accepts it and why" in cli("accept", program.root, doubt_id, "--by", "Chair").err
    assert f"Did you mean {doubt_id}" in cli("accept", program.root, doubt_id[:-1], "--undo").err

    assert (
        cli("accept", program.root, doubt_id.lower(), "--by", "Chair", "--reason", "<b>Scrapped</b>").code
        == 0
    )
    assert program.one(verdict) == {"verdict": "demonstrated", "is_provisional": False}
    assert program.column("select ao = ao_at_worst from fleet_availability") == [True]
    assert "&lt;b&gt;Scrapped&lt;/b&gt;" in Page(program.root / "reports" / "P.html").source
    assert reproduce(Folder(program.root), 2)["is_reproduced"]

    program.append("inbox/maintenance.csv", "late,clean,2024-02-05 08:00,1").run()
    assert program.one("select doubt_id, accepted_by from doubts") == {
        "doubt_id": doubt_id,
        "accepted_by": "Chair",
    }
    program.edit("inbox/maintenance.csv", "16:30,15", "16:30,16").run()
    assert program.one("select doubt_id, accepted_by, has_lapsed, is_holding from doubts") == {
        "doubt_id": doubt_id,
        "accepted_by": None,
        "has_lapsed": True,
        "is_holding": True,
    }
    assert program.one(verdict) == {"verdict": "met", "is_provisional": True}


@pytest.mark.usefixtures("no_reports")
def test_the_agenda_accepts_and_takes_back(held, tmp_path, cli):
    program = type(held)(shutil.copytree(held.root, tmp_path / "held"))

    def fill(**cells):
        listed = json.loads(cli("board", program.root, "--format", "json").out)["doubts"]
        book = openpyxl.load_workbook(program.root / "agenda.xlsx")
        names = [cell.value for cell in book["Doubts"][1]]
        assert [book["Doubts"]["A2"].value] == [each["doubt_id"] for each in listed]
        for name, value in cells.items():
            book["Doubts"].cell(2, names.index(name) + 1, value)
        book.save(program.root / "agenda.xlsx")

    fill(accepted_by="Chair", accepted_reason="Scrapped")
    assert "not in the journal" in cli("board", program.root).err
    assert cli("board", program.root, "--read").code == 0
    assert program.one("select accepted_reason, is_holding from doubts") == {
        "accepted_reason": "Scrapped",
        "is_holding": False,
    }
    fill(undo="yes")
    assert cli("board", program.root, "--read").code == 0
    assert program.column("select is_holding from doubts") == [True]

    fill(accepted_by="Chair", accepted_reason="As it was")
    program.edit("inbox/maintenance.csv", "16:30,15", "16:30,16").run()
    assert "row 2: The facts behind" in cli("board", program.root, "--read").err
    assert program.column("select count(*) from journal where kind = 'acceptance'") == [2]
