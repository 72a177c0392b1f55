"""A rule matches a value by any of its words, and a word that is no value is a doubt."""

import pytest

from fleetram.schemas.program import Rule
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
