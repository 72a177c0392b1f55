"""Forms, wide logs and unread columns, from `init --from` or a program file to the results."""

from pathlib import Path

import pytest

from fleetram.reports.starter import start_program
from tests.programs import Program, make_program
from tests.transforms.papers import hangul, word
from tests.transforms.test_forms import LAYOUTS

pytestmark = pytest.mark.usefixtures("no_reports")
SAMPLES = Path(__file__).parents[1] / "transforms" / "samples"


@pytest.mark.parametrize(
    ("sample", "figures"),
    [
        ("one-form-a-sheet.xlsx", (3, 105)),
        ("html-saved-as-xls.xls", (2, 5)),
        ("labelled-units-row.csv", (3, 3)),
    ],
)
def test_a_sample_gives_its_figures_with_no_edit(tmp_path, sample, figures):
    draft = start_program(tmp_path, SAMPLES / sample)
    assert (draft.missing, draft.rows_rejected) == ((), 0)
    fleet = Program(tmp_path).run().one("from fleet_availability")
    assert (fleet["failures"], fleet["down_hours"]) == figures


def test_a_folder_of_documents_and_a_wide_log(tmp_path):
    folder = tmp_path / "가나함"
    (folder / "5월").mkdir(parents=True)
    (folder / "1.docx").write_bytes(word(LAYOUTS["beside"]))
    (folder / "5월" / "2.hwpx").write_bytes(hangul(LAYOUTS["below"].replace("04-23", "05-10")))
    (folder / "3.docx").write_bytes(word(LAYOUTS["beside"])[:2000])
    (folder / "photo.pdf").write_bytes(b"%PDF-1.7")
    hours = "Day,No. 1 engine,No. 2 engine\n2012-04-28,10,10\n2012-04-29,4,6\n"
    (folder / "engines.csv").write_text(hours, encoding="utf-8")
    draft = start_program(tmp_path / "program", folder)
    assert (draft.missing, draft.rows_read) == ((), 6)
    assert "3.docx is copied, but not read" in draft.text
    assert "photo.pdf is left out" in draft.text
    program = Program(tmp_path / "program").run()
    ship = program.one()
    assert (ship["asset"], ship["failures"], ship["down_hours"], ship["operating_hours"]) == (
        "가나함",
        2,
        51,
        16,
    )
    assert program.column("select source_file from rejects") == ["inbox/forms/3.docx"]


def test_repeated_groups_are_drafted(tmp_path):
    log = "Ship,Date,Out 1,Back 1,Out 2,Back 2\nA,2025-03-01,08:00,09:00,13:00,15:30\n"
    log += "B,2025-03-04,10:00,12:00,,\n"
    (tmp_path / "log.csv").write_text(log + "B,2025-03-05,x,y,x,y\n", encoding="utf-8")
    start_program(tmp_path / "program", tmp_path / "log.csv")
    program = Program(tmp_path / "program").run()
    fleet = program.one("from fleet_availability")
    assert (fleet["assets"], fleet["failures"], fleet["down_hours"]) == (2, 3, 5.5)
    assert program.column("select rows_rejected from files") == [2]


def test_units_run_side_by_side(tmp_path):
    operating = """
        record_id,asset,equipment,unit,started_at,ended_at,hours,meter
        7,same day,engine,1,2024-01-01,,10,
        7,same day,engine,2,2024-01-01,,10,
        ,in turns,engine,1,2024-01-01,,10,
        ,in turns,engine,2,2024-01-02,,8,
        ,in turns,engine,1,2024-01-02,,3,
        ,clocked,engine,1,2024-01-01 08:00,2024-01-01 12:00,,
        ,clocked,engine,2,2024-01-01 10:00,2024-01-01 15:00,,
        ,metered,engine,1,2024-01-01 00:00,,,100
        ,metered,engine,2,2024-01-01 00:00,,,5000
        ,metered,engine,1,2024-01-03 00:00,,,120
        ,metered,engine,2,2024-01-03 00:00,,,5015
    """
    hours = {"same day": 10, "in turns": 18, "clocked": 7, "metered": 20}
    program = make_program(
        tmp_path,
        "asset,started_at,repair_hours",
        operating,
        end="2024-01-02",
        assets=hours,
        evaluation='reference_equipment = "engine"',
    ).run()
    assert {row["asset"]: row["operating_hours"] for row in program.rows("from availability")} == hours
    assert program.column("select sum(rows_repeated) from files") == [0]
    assert not program.codes() & {"overlapping_totals", "meter_reset"}


def test_an_unread_end_holds_its_own_period_until_it_is_declined(tmp_path):
    rows = [f"A,2025-{month:02}-03 08:00,4,2025-{month:02}-13 08:00" for month in range(1, 7)]
    program = make_program(
        tmp_path,
        "\n".join(["asset,started_at,repair_hours,Back in service", *rows]),
        start="2025-01-01",
        end="2025-04-30",
        evaluation="required_ao = 0.95",
        extra='[[period]]\nid = "Q"\nstart = 2025-05-01\nend = 2025-06-30',
    ).run()
    doubts = "select period, hours_at_stake, is_holding from doubts where code = 'column_not_read' order by 1"
    assert [tuple(row.values()) for row in program.rows(doubts)] == [
        ("P", 4 * 236, True),
        ("Q", 2 * 236, True),
    ]
    ids = program.column("select record_id from events order by 1")
    program.edit(
        "program.toml", 'maintenance*"', 'maintenance*"\ncolumns.not_needed = ["Back in service"]'
    ).run()
    assert program.rows(doubts) == []
    assert program.column("select record_id from events order by 1") == ids
