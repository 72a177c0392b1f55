"""`bound = "history"` in whole programs: its figure, the archive, the freeze and the refusals."""

from datetime import date, timedelta

import pytest
from scipy import stats

from fleetram.evaluation.audit.reproduce import reproduce
from fleetram.evaluation.board.signatures import freeze
from fleetram.evaluation.program.folder import Folder
from fleetram.schemas.errors import ProgramError
from fleetram.schemas.program import parse_program
from tests.programs import command, make_program

TEST = {"start": "2025-01-01", "end": "2025-06-30"}
PAST = '[[period]]\nid = "2024"\nstart = 2024-01-01\nend = 2024-12-31'
FROM_FILE = 'required_ao = 0.96\nbound = "history"\nhistory_file = "past.csv"'
FROM_PERIODS = 'required_ao = 0.96\nbound = "history"\nhistory_periods = ["2024"]'


def outages(year, count, days):
    return "".join(f"A,{date(year, 1, 3) + timedelta(days * n)} 08:00,10\n" for n in range(count))


LOG = "asset,started_at,repair_hours\n" + outages(2025, 12, 15)
# If all past outages were alike, only the number of outages is in doubt.
POISSON_BOUND = 4224 / (4224 + 10 * stats.gamma.ppf(0.8, 13))


def result(program):
    return program.one("from fleet_availability where period = 'P'")


def test_a_history_file_is_archived_frozen_and_reproduced(tmp_path, no_reports, capsys):
    program = make_program(tmp_path, LOG, evaluation=FROM_FILE, **TEST).write(
        "past.csv", "hours\n" + "7\n" * 30
    )
    first = result(program.run())
    assert (first["bound"], first["verdict"]) == ("history", "demonstrated")
    assert first["ao_lower"] == pytest.approx(POISSON_BOUND, abs=2e-4)

    freeze(Folder.at(tmp_path))
    second = result(program.append("past.csv", "500\n300").run())
    assert second["ao_lower"] < 0.9
    assert (second["verdict"], second["has_changed_criteria"]) == ("met", True)
    assert second["frozen_verdict"] == "demonstrated"

    (tmp_path / "past.csv").unlink()
    again = reproduce(Folder.at(tmp_path), 1)
    assert (again["is_reproduced"], again["recomputed"]["ao_lower"]) == (True, first["ao_lower"])
    assert command(capsys, "rebuild", tmp_path).code == 0
    assert result(program)["ao_lower"] == second["ao_lower"]
    with pytest.raises(ProgramError, match=r"past\.csv is no file"):
        program.run()


def test_earlier_periods_are_suggested_and_serve_as_history(tmp_path, capsys):
    program = make_program(
        tmp_path, LOG + outages(2024, 40, 9), evaluation="required_ao = 0.96", extra=PAST, **TEST
    )
    (suggestion,) = program.run().column("select message from findings where code = 'history_available'")
    assert 'history_periods = ["2024"]' in suggestion

    program.edit("program.toml", "required_ao = 0.96", FROM_PERIODS).run()
    assert result(program)["ao_lower"] == pytest.approx(POISSON_BOUND, abs=2e-4)
    assert "history_available" not in program.codes()
    shown = program.rows(
        "select period, method, bound, ao_bounds.ao_lower = fleet.ao_lower as is_same from ao_bounds"
        " join fleet_availability as fleet using (period)"
        " where level = 'fleet' and is_verdict_method order by 1"
    )
    assert [tuple(row.values()) for row in shown] == [
        ("2024", "default", "default", True),
        ("P", "history", "history", True),
    ]
    met = program.one("from requirements where level = 'fleet' and period = 'P'")["confidence_met"]
    assert met == pytest.approx(stats.gamma.cdf(4224 * 0.04 / 0.96 / 10, 13), abs=0.01)
    assert command(capsys, "what-if", tmp_path, "--down", "F2").code == 0
    assert command(capsys, "report", tmp_path, "--language", "ko").code == 0

    freeze(Folder.at(tmp_path), "P")
    program.edit("program.toml", "start = 2024-01-01", "start = 2024-02-01").run()
    assert (result(program)["has_changed_criteria"], result(program)["frozen_verdict"]) == (
        True,
        "demonstrated",
    )
    with pytest.raises(ProgramError, match=r"too short\. It has 23 outages"):
        program.edit("program.toml", "start = 2024-02-01", "start = 2024-06-01").run()


@pytest.mark.parametrize(
    ("past", "said"),
    [("hours\n" + "7\n" * 29, "too short"), (LOG + outages(2020, 40, 5), "overlaps period 'P', in which 12")],
    ids=["short", "overlapping"],
)
def test_a_file_that_is_no_history_is_refused(tmp_path, past, said):
    with pytest.raises(ProgramError, match=said):
        make_program(tmp_path, LOG, evaluation=FROM_FILE, **TEST).write("past.csv", past).run()


@pytest.mark.parametrize(
    ("evaluation", "extra", "said"),
    [
        ('bound = "history"', "", "needs `history_periods` or `history_file`"),
        ('history_file = "a"', "", 'is for bound = "history"'),
        (FROM_PERIODS + '\nhistory_file = "a"', PAST, "keep one"),
        (FROM_PERIODS, "", "which is no period"),
        (FROM_PERIODS.replace("2024", "P"), "", "overlaps the period under test"),
        (FROM_PERIODS, PAST.replace("2024-12-31", "2025-01-01"), "'2024' overlaps period 'P'"),
    ],
)
def test_keys_that_give_no_history_are_refused(tmp_path, evaluation, extra, said):
    make_program(tmp_path, evaluation=evaluation, extra=extra, **TEST)
    with pytest.raises(ProgramError, match=said):
        parse_program((tmp_path / "program.toml").read_bytes())
