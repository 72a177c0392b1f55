"""Failure modes, fixes and growth projections, from the files to the views."""

import csv
import json
from datetime import datetime, timedelta

import openpyxl
import pytest

from fleetram.evaluation.audit.what_if import Assumptions, what_if
from fleetram.evaluation.board.agenda import take_rulings
from fleetram.evaluation.program.folder import Folder
from fleetram.reports.agenda import write_agenda
from fleetram.schemas.errors import ProgramError
from fleetram.schemas.program import parse_program
from fleetram.transforms.agenda import parse_rulings
from fleetram.transforms.fixes import read_fixes
from tests.programs import ALL_FAILURES, make_program

START = datetime(2024, 1, 1)


def crow_program(root, shared_data, *, has_fixes_in_test, assets=("A",)):
    """The 400 h are shared among the assets, which run side by side and take turns to fail."""
    with (shared_data / "growth" / "failures.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if has_fixes_in_test or not row["mode"].startswith("BC")]
    lines, fixes = ["asset,started_at,failure_mode,repair_hours"], {}
    for at, row in enumerate(rows):
        moment, mode = START + timedelta(hours=float(row["hours"]) / len(assets)), row["mode"]
        lines.append(f"{assets[at % len(assets)]},{moment},{mode},0")
        if mode != "A":
            stated = f'status = "installed"\ninstalled_on = {moment + timedelta(seconds=1):%FT%T}'
            fixes[mode] = stated if mode.startswith("BC") else f"effectiveness = {row['fix_effectiveness']}"
    extra = "".join(f'[[fix]]\nmode = "{mode}"\n{keys}\n' for mode, keys in fixes.items())
    end = f"{START + timedelta(hours=400 / len(assets)):%FT%T}"
    return make_program(root, "\n".join(lines), end=end, assets=assets, extra=extra).run()


def mtbfs(row):
    return [row[f"{name}_mtbf_hours"] for name in ("demonstrated", "projected", "potential")]


def test_crows_example_with_delayed_fixes(tmp_path, shared_data):
    program = crow_program(tmp_path, shared_data, has_fixes_in_test=False, assets=("A", "B"))
    row = program.one("from growth_projections where level = 'fleet'")
    assert row["method"] == "amsaa_crow"
    assert mtbfs(row) == pytest.approx([9.52, 15.13, 22.45], abs=0.005)
    assert row["discovery_beta"] == pytest.approx(0.7472, abs=1e-4)
    assert row["projected_mtbf_interval_lower"] < 15.13 < row["projected_mtbf_interval_upper"]

    stated = program.rows("from failure_modes where status is not null")
    fixes = {each["mode"]: each["effectiveness"] for each in stated}
    (supposed,) = what_if(Folder(tmp_path), Assumptions(fixes=fixes))["periods"]
    assert supposed["is_ceiling"]
    assert (supposed["new_mtbf_hours"], supposed["projected_mtbf_hours"]) == pytest.approx(
        (22.45, 15.13), abs=0.005
    )


def test_crows_example_with_fixes_during_the_test(tmp_path, shared_data, no_reports):
    program = crow_program(tmp_path, shared_data, has_fixes_in_test=True)
    row = program.one("from growth_projections where level = 'fleet'")
    assert row["method"] == "crow_extended"
    assert mtbfs(row)[:2] == pytest.approx([7.84708, 11.29418], abs=1e-4)


LOG = """
asset,started_at,equipment,description,고장모드,repair_hours
A,2024-01-01 08:00,pump,Seal leaking,Seal  Leak,4
A,2024-01-03 08:00,pump,Seal leaking again,seal leak,2
A,2024-01-05 08:00,pump,Oil on the deck,,6
A,2024-01-06 08:00,radar,No picture,,10
A,2024-01-07 08:00,radar,No picture at all,,1
"""
NAMING = """
[[rule]]
id = "oil"
when = "description ilike '%oil%'"
failure_mode = "seal leak"
"""
FIXES = '고장모드,개선효과,상태,적용일,비용\nseal leak,80%,검증,2024. 1. 3.,"1,200"\nmisspelt,0.5,,,'


def test_modes_and_fixes_change_nothing_of_the_evaluation(tmp_path, cli):
    program = make_program(tmp_path, LOG, end="2024-01-10", evaluation="required_ao = 0.99").run()
    scores = "select record_id, score, rule from events order by started_at"
    before = program.rows(scores), program.rows("select * exclude (evaluated_at) from evaluations")
    radar = before[0][3]["record_id"]
    program.edit("program.toml", "[[rule]]", NAMING + "[[rule]]").write("fixes.csv", FIXES)
    program.write(
        "rulings.csv",
        f"""
        record_id,score,failure_mode,repair_hours,decided_by,decided_on,reason
        {radar},,magnetron,,Chair,2024-02-01,Found on the bench
        """,
    ).run()
    assert (program.rows(scores), program.rows("select * exclude (evaluated_at) from evaluations")) == before
    assert program.column("select standing from rulings") == ["current"]
    modes = program.rows("select mode, failures, down_hours, down_rank, recurrences, cost from failure_modes")
    assert [tuple(each.values()) for each in modes] == [
        ("seal leak", 3, 12, 1, 1, 1200),
        ("magnetron", 1, 10, 2, None, None),
        ("misspelt", 0, 0, 3, None, None),
    ]
    assert program.column("select failure_mode from events order by started_at")[2:] == [
        "seal leak",
        "magnetron",
        None,
    ]
    assert {"recurred_after_fix", "fix_without_records"} <= program.codes()
    assert "magnetron" in (tmp_path / "reports" / "P.html").read_text(encoding="utf-8")

    (shown,) = json.loads(cli("improve", tmp_path, "--format", "json").out)["periods"]
    installed = next(each for each in shown["levers"] if each["is_installed"])
    # Only the two failures before the fix was in could have been prevented.
    assert (installed["replayed_hours"], installed["cost"]) == (pytest.approx(0.8 * 6), 0)
    assert shown["sentence"] in cli("improve", tmp_path).out


@pytest.mark.parametrize(
    ("table", "problem"),
    [
        ("mode,effectiveness\nleak,70", "row 2: `effectiveness`: 70 must be from 0 to 1; for 70 % write 0.7"),
        ("mode,effectiveness\nleak,0.7\nLEAK,0.5", "row 3: 'LEAK' has a fix in row 2 too"),
        (
            "mode,status,installed_on\nleak,installed,3/4/2024",
            "row 2: `installed_on`: '3/4/2024' is not a usable",
        ),
        ("mode,status\nleak,done", "row 2: `status`"),
        ("mode;effectiveness;cost\nleak;0,7;1.200", "row 2: `cost`"),
        ("name,price\nleak,1", "has no header with mode and effectiveness"),
    ],
)
def test_a_table_of_fixes_is_refused_with_its_row(table, problem):
    with pytest.raises(ProgramError, match=problem):
        read_fixes(table.encode(), "fixes.csv")


def test_only_a_ruling_with_nothing_but_a_mode_needs_no_score():
    lines = ["record_id,score,failure_mode,repair_hours,decided_by,decided_on,reason"]
    lines += [f"M1,,{keys},Chair,2024-02-01,Why" for keys in ("leak,", "leak,3", ",")]
    accepted, rejects = parse_rulings("\n".join(lines).encode(), "rulings.csv", "UTC")
    assert [each["source_row"] for each in accepted] == [2]
    assert [(each["source_row"], each["field"]) for each in rejects] == [(3, "score"), (4, "score")]


def test_a_mode_on_a_rule_is_no_criterion_and_only_that_spares_a_score(tmp_path):
    text = (make_program(tmp_path).root / "program.toml").read_text(encoding="utf-8")
    plain, named = (parse_program(each.encode()) for each in (text, text + 'failure_mode = "x"' + NAMING))
    assert plain.criteria_hash(plain.periods[0]) == named.criteria_hash(named.periods[0])
    with pytest.raises(ProgramError, match="`score` is missing"):
        parse_program((text + ALL_FAILURES.replace('score = "F1"', "").replace("failure", "b")).encode())


def test_a_suggestion_changes_nothing_until_the_board_takes_it(tmp_path, no_reports):
    program = make_program(tmp_path, LOG.replace("Oil on the deck", "seal leakng"), end="2024-01-10").run()
    suggested = write_agenda(Folder(tmp_path))["modes"]
    assert [each["suggested_mode"] for each in suggested] == ["radar: No picture"] * 2 + ["Seal  Leak"]
    assert take_rulings(Folder(tmp_path))["rulings_added"] == 0

    book = openpyxl.load_workbook(tmp_path / "agenda.xlsx")
    headings, first, *_ = book["Failure modes"].rows
    cells = dict(zip((each.value for each in headings), first, strict=True))
    decision = {
        "failure_mode": "magnetron",
        "decided_by": "Chair",
        "decided_on": "2024-02-01",
        "reason": "Bench",
    }
    for name, value in decision.items():
        cells[name].value = value
    book.save(tmp_path / "agenda.xlsx")
    assert [take_rulings(Folder(tmp_path))["rulings_added"] for _ in range(2)] == [1, 0]
    named = program.run().one("select score, rule from events where failure_mode = 'magnetron'")
    assert named == {"score": "F1", "rule": "failure"}
