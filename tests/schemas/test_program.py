from importlib.resources import files

import pytest

from fleetram.schemas.errors import ProgramError
from fleetram.schemas.program import parse_program

SHIP = (files("fleetram.examples") / "ship" / "program.toml").read_text(encoding="utf-8")


def changed(old, new):
    assert old in SHIP
    return parse_program(SHIP.replace(old, new, 1).encode())


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("required_ao", "requierd_ao", ["requierd_ao", "did you mean `required_ao`"]),
        ("[[period]]", "[[periods]]", ["did you mean `period`"]),
        ("[[period]]", "[period]", ["[[period]]"]),
        ("required_ao = 0.90", "required_ao = 90", ["evaluation.required_ao", "write 0.9"]),
        ("required_ao = 0.90", "required_ao = true", ["required_ao"]),
        ("required_ao = 0.90", "required_ao = nan", ["required_ao"]),
        ("confidence = 0.80", "confidence = 1.0", ["evaluation.confidence"]),
        ('"keesee"', '"kesee"', ["evaluation.bound", "'keesee'"]),
        ("Asia/Seoul", "Asia/Soul", ["program.timezone", "Asia/Seoul"]),
        ("end = 2012-08-13", "end = 2012-04-15", ["period[OT-1].end"]),
        ("end = 2012-08-13", 'end = "13/08/2012"', ["period[OT-1].end", "2024-03-01"]),
        ("end = 2012-08-13", "", ["period[OT-1].end", "missing"]),
        ('id = "routine"', 'id = "can-wait"', ["[[rule]]", "can-wait"]),
        ('score = "F1"', 'score = "F4"', ["rule[function-lost].score", "'F1'"]),
        ("needed = 1", "needed = 3", ["equipment[steering gear]", "`installed`"]),
        (
            'equipment = "reduction gear"',
            'equipment = "reducton gear"',
            ["reference_equipment", "'reduction gear'"],
        ),
        ('"inbox/operating*"', '"inbox/operating*"\ncolumns.hour = "h"', ["columns.hour", "`hours`"]),
        ('name = "Combat', "name = Combat", ["not valid TOML", "name = Combat"]),
    ],
)
def test_a_mistake_names_the_key_and_the_fix(old, new, expected):
    with pytest.raises(ProgramError) as raised:
        changed(old, new)
    for text in expected:
        assert text in str(raised.value)


def test_a_date_includes_its_day_and_a_time_does_not():
    def hours(end):
        first, last = changed("2012-08-13", end).periods[0].span_us("Asia/Seoul")
        return (last - first) / 3.6e9

    assert hours("2012-08-13") == hours('"2012-08-13"') == 2880
    assert hours("2012-08-13T00:00:00") == hours('"2012-08-13 00:00"') == 2856
    assert hours("2012-08-13T00:00:00Z") == 2865


def test_redundancy_is_not_assumed():
    assert changed("installed = 2\nneeded = 1", "installed = 2").equipment[1].needed == 2


def test_prose_is_not_part_of_the_criteria():
    def criteria(old, new):
        program = changed(old, new)
        return program.criteria_hash(program.periods[0])

    assert criteria("Can be put right", "Is put right") == criteria("Combat ship", "Frigate")
    assert criteria("'worn'", "'burnt'") != criteria("Combat ship", "Frigate")
