"""The list of requirements, as the program file states it."""

import pytest

from fleetram.schemas.errors import ProgramError
from fleetram.schemas.program import parse_program

BASE = """
period = [{id = "P", start = 2024-01-01, end = 2024-01-31}]
source = [{table = "maintenance", files = "m.csv"}]
"""


def program(*requirements, evaluation=""):
    listed = ", ".join(f'{{id = "r{at}", {text}}}' for at, text in enumerate(requirements))
    return parse_program(f"{BASE}requirement = [{listed}]\n[evaluation]\n{evaluation}".encode())


def criteria(each):
    return each.criteria_hash(each.periods[0])


def test_the_keys_of_evaluation_come_first_in_the_list():
    stated = program(
        'measure = "repair_hours_percentile", percentile = 90, at_most = 8, confidence = 0.9',
        evaluation="required_ao = 0.9\nrequired_mttr_hours = 4",
    )
    assert [(each.id, each.at_least, each.at_most, each.confidence) for each in stated.requirements] == [
        ("required_ao", 0.9, None, 0.8),
        ("required_mttr_hours", None, 4, 0.8),
        ("r0", None, 8, 0.9),
    ]
    assert stated.requirements[2].percentile == 0.9


def test_an_ao_that_is_not_narrowed_is_the_required_ao_and_leaves_the_others_their_confidence():
    stated = program(
        'measure = "ao", at_least = 0.85, confidence = 0.9',
        'measure = "ao", at_least = 0.95, function = "mobility"',
    )
    assert (stated.evaluation.required_ao, stated.evaluation.confidence) == (0.85, 0.9)
    assert [(each.id, each.confidence) for each in stated.requirements] == [("r0", 0.9), ("r1", 0.8)]
    with pytest.raises(ProgramError, match=r"requirement\[r0\]` and `evaluation.required_ao` both"):
        program('measure = "ao", at_least = 0.85', evaluation="required_ao = 0.9")


def test_requirements_are_criteria():
    limits = [program(f'measure = "mean_delay_hours", at_most = {limit}') for limit in (5, 6)]
    assert len({criteria(each) for each in (program(), *limits)}) == 3
    assert criteria(program()) == criteria(parse_program(BASE.encode()))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('measure = "mtbf", at_least = 5', "is not a measure"),
        ('measure = "mean_between_failures", at_most = 5', "takes `at_least`"),
        ('measure = "maintenance_ratio"', "`at_most` is missing"),
        ('measure = "ao", at_least = 90', "write 0.9"),
        ('measure = "mean_repair_hours", at_most = 2, objective = 3', "asks for less"),
        ('measure = "mission_reliability", at_least = 0.9', "`mission_length` goes with .*add it"),
        ('measure = "mean_repair_hours", at_most = 2, percentile = 90', "remove it"),
        ('measure = "repair_hours_percentile", at_most = 2, percentile = 100', "not a percentile"),
        ('measure = "mean_repair_hours", at_most = 2, unit = "km"', "has no life unit"),
    ],
)
def test_a_faulty_requirement_is_named(text, message):
    with pytest.raises(ProgramError, match=rf"requirement\[r0\].*{message}"):
        program(text)
