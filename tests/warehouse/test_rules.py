import pytest

from fleetram.schemas.errors import ProgramError
from fleetram.schemas.program import Rule
from fleetram.warehouse.rules import check_rules
from tests.programs import make_program

LOG = 'asset,started_at,repair_hours,Job "Type",score\nA,2024-01-01 03:00,1,PM01,9\nA,2024-01-01 23:00,1,x,2'


def rule(when, score="F3", name="mine"):
    return f"[[rule]]\nid = '{name}'\nwhen = '''{when} '''\nscore = '{score}'\n"


@pytest.mark.parametrize(
    "when",
    [
        "kind = ",
        "true; select 1",
        "true) then 1 when (true",
        "true) or (false",
        "true, false",
        "true from events",
        "true /*",
        "exists (select 1 from read_csv('program.toml'))",
        "asset in (select asset from assets)",
        "read_text('program.toml') is null",
        "row_number() over () = 1",
        "columns('.*') is null",
        "asset = $1",
        "random() < 0.5",
        "started_at < now()",
        "started_at < current_date",
    ],
)
def test_anything_but_one_steady_predicate_is_refused_by_its_id(when):
    with pytest.raises(ProgramError, match=r"rule\[mine\]\.when"):
        check_rules([Rule(id="mine", when=when, score="F1")])


@pytest.mark.parametrize(
    ("when", "hint"),
    [
        ("knid = 'corrective'", '"kind"'),
        ("repair_hours", "not true or false"),
        ("count(*) > 1", "cannot be used"),
        ("row_id > 1", "no field"),
        ('"Job ""Type"""::integer > 1', "try_cast"),
    ],
)
def test_a_rule_that_does_not_fit_the_records_stores_nothing(tmp_path, cli, when, hint):
    make_program(tmp_path, LOG, rules=rule(when))
    outcome = cli("run", tmp_path, "--direct")
    assert outcome.code == 2
    assert "rule[mine]" in outcome.err
    assert hint in outcome.err
    assert not list(tmp_path.rglob("*.duckdb"))
    assert not (tmp_path / ".fleetram" / "archive").exists()


def test_the_first_match_decides_on_fields_and_unmapped_columns_in_local_time(tmp_path):
    rules = rule('"job ""type""" like \'PM%\' and log_score::int > 5 -- {a comment}', "no_test", "first")
    rules += rule(
        "hour(started_at) = 23 and regexp_matches(asset, 'A{1}') and repair_hours between 0 and 2",
        "F2",
        "night",
    )
    rules += rule("list_contains([1, 2], 1) or description ilike '%;%'", "F1", "rest")
    program = make_program(tmp_path, LOG, rules=rules, about='timezone = "Asia/Seoul"').run()
    rows = program.rows('select rule, score, "Job ""Type""", log_score from events order by started_at')
    assert [tuple(row.values()) for row in rows] == [
        ("first", "no_test", "PM01", "9"),
        ("night", "F2", "x", "2"),
    ]
    assert (program.one()["records"], program.one()["down_hours"]) == (1, 1)
