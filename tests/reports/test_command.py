"""`fleetram report`."""

import pytest

from tests.programs import make_program
from tests.reports.reading import Page, page_of


def test_an_earlier_evaluation_is_written_again_after_the_data_has_moved_on(ship, cli):
    ship.write("studies/patrol.toml", 'kind = "effectiveness"\nform = "arinc"\nmtbf_hours = "measured"')
    ship.append("studies/patrol.toml", 'mdt_hours = "measured"\nallowed_hours = 1\ndesign_adequacy = 1')
    first = page_of(ship.run(), "OT-1")
    ship.append("inbox/maintenance.csv", "M-036,SHIP-1,2012-08-10 08:00,main gun,,corrective,broken,Late,1,9")
    ship.run().edit("program.toml", 'marking = "', 'marking = "RESTRICTED ')

    outcome = cli("report", ship.root, "--evaluation", 1)

    names = ("OT-1+evaluation-1.html", "OT-1+evaluation-1.xlsx")
    assert outcome.out.splitlines() == [str(ship.root.resolve() / "reports" / name) for name in names]
    again = page_of(ship, "OT-1+evaluation-1")
    assert "The mission succeeds" in again.sections["study-1"]
    assert [name for name, text in first.sections.items() if again.sections[name] != text] == ["", "verdict"]
    assert "Evaluation 2 has replaced it" in again.sections["verdict"]
    assert "was 90.03 %" in again.text
    assert "differ from those kept" not in again.text
    assert "RESTRICTED" in again.text
    assert "was 89.69 %" in page_of(ship, "OT-1").text, "1 - 297 / 2880, and the current page is left alone"


def test_language_period_and_output(squadron, cli, tmp_path):
    assert (
        cli("report", squadron.root, "--period", "ot-1", "--language", "ko", "--output", tmp_path / "a").code
        == 0
    )
    assert sorted(path.name for path in (tmp_path / "a").iterdir()) == ["OT-1+ko.html", "OT-1+ko.xlsx"]
    assert "요구도 미충족" in Page(tmp_path / "a" / "OT-1+ko.html").text
    assert (
        cli("report", squadron.root, "--evaluation", 2, "--output", tmp_path / "b" / "board.html").code == 0
    )
    assert [path.read_bytes() for path in (tmp_path / "b").iterdir()] == [
        squadron.summary.reports[1].read_bytes()
    ]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--evaluation", 3], "There is no evaluation 3. The program has 1 to 2"),
        (["--period", "OT-3"], "There is no period 'OT-3'. The program has OT-1, OT-2."),
        (["--evaluation", 1, "--period", "OT-2"], "Evaluation 1 is of period OT-1"),
        (["--language", "fr"], "There is no report language 'fr'. Choose from en, ko."),
        (["--output", "a.pdf"], "end in .html or .xlsx"),
        (["--output", "a.html"], "One file holds one period"),
    ],
)
def test_a_wrong_call_is_explained(squadron, cli, options, message):
    outcome = cli("report", squadron.root, *options)
    assert outcome.code == 2
    assert message in outcome.err


def test_there_must_be_something_to_report(tmp_path, cli):
    program = make_program(tmp_path, "asset,started_at,repair_hours")
    assert "has no results yet" in cli("report", tmp_path).err
    program.run("2023-06-01")
    assert "P had not begun at the last run" in cli("report", tmp_path).err


def test_an_output_that_cannot_be_written_is_explained(evaluated_ship, cli, tmp_path):
    (tmp_path / "file").touch()
    outcome = cli("report", evaluated_ship.root, "--output", tmp_path / "file" / "a.html")
    assert outcome.code == 1
    assert "a.html cannot be written" in outcome.err
