"""The ship case as a Korean workbook gives the published figures with no mapping."""

import shutil
from importlib.resources import files
from pathlib import Path

import openpyxl

from fleetram.examples.ship_ko_source import write_example
from fleetram.reports.starter import start_program
from tests.evaluation.test_ship import FIGURES
from tests.programs import Program

EXAMPLE = Path(str(files("fleetram.examples"))) / "ship_ko"


def test_every_figure(tmp_path, evaluated_ship):
    shutil.copytree(EXAMPLE, tmp_path, dirs_exist_ok=True)
    program = Program(tmp_path).run()
    assert program.one(f"select {', '.join(FIGURES)} from availability") == FIGURES
    scores = "select record_id, kind, defect, score, rule from events order by all"
    assert program.rows(scores) == evaluated_ship.rows(scores)


def test_a_draft_finds_both_sheets(tmp_path):
    start_program(tmp_path, EXAMPLE / "inbox/ship_log.xlsx")
    row = Program(tmp_path).run().one()
    assert (row["total_hours"], row["operating_hours"], row["records"]) == (2880, 719.8, 35)


def test_the_shipped_example_is_what_its_source_makes(tmp_path):
    write_example(tmp_path)
    made, shipped = (
        (
            (root / "program.toml").read_text(encoding="utf-8"),
            [list(sheet.values) for sheet in openpyxl.load_workbook(root / "inbox/ship_log.xlsx")],
        )
        for root in (tmp_path, EXAMPLE)
    )
    assert made == shipped
