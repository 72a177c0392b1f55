"""A guess that could flatter the result is a doubt until its line is deleted."""

import re
from pathlib import Path

import pytest

from fleetram.reports.starter import start_program
from tests.programs import Program

LOGS = Path(__file__).parent / "logs"
DOUBTS = "select hours_at_stake, failures_at_stake, is_holding from doubts where code = 'unconfirmed_guess'"


@pytest.mark.usefixtures("no_reports")
def test_a_guess_holds_the_result_until_it_is_confirmed(tmp_path):
    log = "Asset,Start,End,Status\nA,2025-03-02 08:00,2025-03-02 10:00,Done\n"
    (tmp_path / "log.csv").write_text(log + "A,2025-03-07 08:00,2025-03-08 08:00,Cancelled\n")
    draft = start_program(tmp_path / "p", tmp_path / "log.csv")
    assert draft.unconfirmed == ("rule.cancelled",)
    program = Program(tmp_path / "p").run()
    assert [tuple(row.values()) for row in program.rows(DOUBTS)] == [(24, 1, True)]
    assert program.one("from fleet_availability")["is_provisional"]

    more = "A,2025-03-03 08:00,2025-03-03 09:00,Done\nA,2025-03-04 08:00,2025-03-04 09:00,Done"
    program.append("inbox/log.csv", more).run()
    assert program.column(DOUBTS) == [48]  # Twice the rows.

    stored = "select record_id, run_id from events order by all"
    before = program.rows(stored)
    program.edit("program.toml", re.search(r'"rule.cancelled" = .*', draft.text)[0], "").run()
    assert (program.rows(DOUBTS), program.rows(stored)) == ([], before)
    assert not program.one("from fleet_availability")["is_provisional"]


@pytest.mark.parametrize(
    "name", ["units-of-several-stations.csv", "year-month-day-columns.csv", "half-swapped-dates.xlsx"]
)
def test_a_guess_that_the_cells_bear_out_is_shown_but_is_no_doubt(tmp_path, name):
    draft = start_program(tmp_path, LOGS / name)
    assert not draft.unconfirmed
    assert any(re.search(r"\((with|as) .*: \d.* h down\)", doubt) for doubt in draft.doubts)


def test_the_command_shows_records_totals_and_runners_up(cli, tmp_path):
    said = " ".join(cli("init", tmp_path, "--from", LOGS / "cancelled-repair.csv").out.split())
    assert "row 2: Lathe, 2025-03-02 08:00 to 2025-03-02 10:00, 2 h, failure" in said
    assert "In all: 2 assets, 3 failures, 6 h down." in said
    assert "(with Downtime in place of the end: 2 assets, 3 failures, 13.5 h down)" in said
    assert "[source.unconfirmed]" in said.split("Confirm:")[1]


@pytest.mark.parametrize("name", ["cancelled-repair.csv", "month-or-minute.csv", "work-type-column.csv"])
def test_a_draft_speaks_korean(tmp_path, name):
    draft = start_program(tmp_path, LOGS / name, language="ko")
    checks = re.findall("# CHECK: .*", draft.text)
    lines = [*draft.doubts, *draft.guesses, *draft.records, draft.totals, *checks]
    assert checks
    assert [
        each for each in lines if not re.search("[가-힣]", each) or re.search(r"\b(the|is)\b", each)
    ] == []
