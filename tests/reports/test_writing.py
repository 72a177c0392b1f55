"""When a run writes reports, under which names, and what happens if it cannot."""

import re
import subprocess
import sys
import unicodedata

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from fleetram.reports.files import file_stem
from fleetram.schemas.names import name_key
from tests.programs import make_program
from tests.reports.reading import page_of

HEADER = "record_id,asset,started_at,repair_hours\n"
SECOND_PERIOD = '[[period]]\nid = "Q"\nstart = 2024-01-02\nend = 2024-01-02'


def stamps(program):
    return {path.name: path.stat().st_mtime_ns for path in (program.root / "reports").iterdir()}


def test_a_run_writes_only_what_changed_or_is_missing(tmp_path):
    program = make_program(tmp_path, HEADER + "1,A,2024-01-01 03:00,6", extra=SECOND_PERIOD)
    assert [path.name for path in program.run("2024-01-01").summary.reports] == ["P.html"], "Q has not begun"
    first = stamps(program)
    program.write("inbox/maintenance-2.csv", HEADER + "2,A,2024-01-02 03:00,12").run()
    assert stamps(program).items() > first.items()
    assert "was 50.00 %" in page_of(program, "Q").text

    (tmp_path / "reports" / "Q.xlsx").unlink()
    assert set(stamps(program.run())) == {"P.html", "P.xlsx", "Q.html", "Q.xlsx"}
    assert stamps(program).items() > first.items()

    program.edit("program.toml", 'name = "Test"', 'name = "Test"\nlanguage = "ko"').run()
    assert "운용가용도(Ao)는 75.00%" in page_of(program).text


def test_with_nothing_to_write_nothing_heavy_is_imported(evaluated_ship):
    script = (
        "import sys; from fleetram.evaluation.program.folder import Folder;"
        "from fleetram.reports.period_report.after_run import write_reports;"
        "print(*(path.name for path in write_reports(Folder.at(sys.argv[1]), print)),"
        " *{'jinja2', 'xlsxwriter', 'numpy', 'duckdb'} & set(sys.modules))"
    )
    done = subprocess.run([sys.executable, "-c", script, evaluated_ship.root], capture_output=True, text=True)
    assert done.stdout.split() == ["OT-1.html"]


def test_a_fault_in_drawing_does_not_cost_the_verdict(tmp_path, cli, monkeypatch):
    make_program(tmp_path, HEADER, evaluation="required_ao = 0.9")
    monkeypatch.setattr("fleetram.reports.period_report.on_request.compose", lambda _: 1 / 0)
    outcome = cli("run", tmp_path, "--direct")
    assert (outcome.code, "MET" in outcome.out, "could not be drawn" in outcome.err) == (1, True, True)


def test_a_hostile_period_stays_in_the_reports_folder(hostile):
    (page,) = hostile.summary.reports
    assert page.parent == hostile.root.resolve() / "reports"
    assert set(page.parent.iterdir()) == {page, page.with_suffix(".xlsx")}


@pytest.mark.parametrize("period", ["OT-1", "2024 Q1", "1차 운용시험", "Phase 1.2 (sea)"])
def test_an_ordinary_id_is_its_own_file_name(period):
    assert file_stem(period) == period


@given(st.text(min_size=1), st.text(min_size=1))
@example("a/b", "a\\b")
@example("a/b", "a_b")
@example("CON", "nul.txt")
@example("com¹", "aux .x")
@example("..", "a.")
@example("가" * 300 + "1", "가" * 300 + "2")
@example("𠀀" * 300, "-x")
def test_names_are_safe_and_distinct_on_any_system(one, other):
    names = [unicodedata.normalize("NFC", file_stem(each)).casefold() for each in (one, other)]
    assert names[0] != names[1] or name_key(one) == name_key(other)
    for name in names:
        assert not re.search(r'[<>:"/\\|?*+\x00-\x1f]|^[. -]|[. ]$', name)
        assert name.partition(".")[0].strip() not in ("con", "nul", "aux", "prn", "com1", "com¹", "lpt1")
        assert len(f"{name}+evaluation-1000+ko.html".encode()) < 255
