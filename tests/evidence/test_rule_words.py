"""A rule matches a value by any of its words, and a word that is no value is a doubt."""

import pytest

from fleetram.schemas.program import Rule
from fleetram.warehouse.rule_spellings import in_any_case
from fleetram.warehouse.rule_words import respelt, unknown_words
from fleetram.warehouse.store import empty_store
from tests.evidence.made_up import stakes
from tests.programs import make_program

STORED = """(values
    (1, 'noise', 'corrective', 'F1'), (2, 'oil leak', 'preventive', 'F3'),
    (3, '진동', 'other', null), (4, null, 'other', null)
) as stored(id, defect, kind, judged_score)"""


@pytest.mark.parametrize(
    ("when", "ids"),
    [
        ("defect = '소음'", [1]),
        ("defect = 'noise'", [1]),
        ("'누유' = \"Defect\" -- a comment", [2]),
        ("defect in ('소음', '진동', 'it''s')", [1, 3]),
        ("defect <> '소음'", [2, 3]),
        ("not (coalesce(defect, '') in ('소음', '누유'))", [3, 4]),
        ("defect not in ('소음') and kind = 'PMS'", [2]),
        ("defect like '%소음%' or trim(kind) = '예방 정비'", [1, 2]),
        ("kind like '%M%'", []),
        ("case judged_score when '임무필수' then true end", [1]),
        ("kind = 'Corrective' or judged_score = 'f3'", [1, 2]),
    ],
)
def test_either_spelling_matches(when, ids):
    rule = respelt(Rule(id="r", when=when, score="F1"))
    with empty_store() as store:
        assert store.column(f"select id from {STORED} where {rule.when}\n order by id") == ids


def test_only_text_that_is_looked_for_can_be_unknown():
    when = "kind in ('고장', 'breakdown') or replace(kind, '_', '') = 'other' or code = 'x'"
    assert [each.text for each in unknown_words(Rule(id="r", when=when, score="F1"))] == ["breakdown"]


@pytest.mark.usefixtures("no_reports")
def test_a_word_that_no_record_can_have(tmp_path):
    log = """
    asset,started_at,repair_hours,defect,code
    A,2024-01-01 01:00,1,소음,
    B,2024-01-01 01:00,9,,x
    C,2024-01-01 01:00,5,노후,y
    """
    rules = [
        ("noisy", "defect = '소음'", "F1"),
        ("planned", "kind = 'routine' and code = 'y'", "non_failure"),
        ("critical", "kind = 'breakdown' and code = 'x'", "F1"),
        ("misspelt", "defect = '소움' and code = 'y'", "F1"),
        ("foreseen", "defect = '침수' or defect = '과열'", "F1"),
        ("rest", "true", "F3"),
    ]
    text = "".join(
        f'[[rule]]\nid = "{name}"\nwhen = "{when}"\nscore = "{score}"\n' for name, when, score in rules
    )
    program = make_program(tmp_path, log, assets="ABC", rules=text, evaluation="required_ao = 0.9").run()
    assert program.column("select rule from events order by asset") == ["noisy", "rest", "rest"]
    messages = program.column("select message from findings where code = 'unknown_rule_word'")
    assert sum("corrective, preventive, modification, other" in each for each in messages) == 2
    assert [("소움" in each, "noise (소음)" in each) for each in messages if "`defect`" in each] == [
        (True, True)
    ]
    assert stakes(program, "unknown_rule_word") == {"B": 9, "C": 5}
    assert all(program.column("select is_holding from doubts where code = 'unknown_rule_word'"))


SPELT = """(values
    (1, 'Major', 'Oil leak'), (2, 'MAJOR', 'LEAK in boiler'), (3, '임무 불가', 'boiler'), (4, null, null)
) as spelt(id, "Impact", description)"""


@pytest.mark.parametrize(
    ("when", "ids"),
    [
        ("\"Impact\" = 'major'", [1, 2]),
        ("upper(\"Impact\") <> 'Major'", [3]),
        ("\"Impact\" in ('Major', '임무불가') and id > 1", [2, 3]),
        ("coalesce(\"Impact\", '') not in ('Major')", [3, 4]),
        ("'major' is distinct from \"Impact\"", [3, 4]),
        ("description like '%leak%'", [1, 2]),
        ("description not like '%oil %'", [2, 3]),
        ("starts_with(description, 'Leak') or contains(description, 'OIL L')", [1, 2]),
    ],
)
def test_a_rule_in_any_letter_case(when, ids):
    with empty_store() as store:
        assert store.column(f"select id from {SPELT} where {in_any_case(when)} order by id") == ids


@pytest.mark.parametrize(
    "when",
    [
        "true",
        "kind = 'PMS'",
        "code = '12'",
        "contains(['A', 'AB'], code)",
        "strftime(started_at, '%a') = 'Mon'",
    ],
)
def test_a_rule_that_no_spelling_can_escape(when):
    assert in_any_case(when) is None


@pytest.mark.usefixtures("no_reports")
def test_records_that_a_rule_misses_by_letter_case_are_at_stake(tmp_path):
    log = """
    record_id,asset,started_at,repair_hours,Impact
    1,A,2024-01-01 01:00,1,Major
    2,A,2024-01-01 05:00,9,MAJOR
    3,B,2024-01-01 01:00,1,Major
    4,B,2024-01-01 05:00,9,MINOR
    """
    rules = "[[rule]]\nid = 'major'\nwhen = \"Impact = 'Major'\"\nscore = 'F1'\n"
    rules += "[[rule]]\nid = 'rest'\nwhen = 'true'\nscore = 'F3'\n"
    program = make_program(tmp_path, log, assets="AB", rules=rules, evaluation="required_ao = 0.9").run()
    assert stakes(program, "rule_misses_spelling") == {"A": 9}
    assert program.column("select is_provisional from availability order by asset") == [True, False]
    program.edit("program.toml", "Impact = 'Major'", "Impact ilike 'major'").run()
    assert program.column("select down_hours from availability order by asset") == [10, 1]
    assert "rule_misses_spelling" not in program.codes()
