import pytest

from fleetram.evaluation.archive.objects import hash_file
from fleetram.evaluation.audit.what_if import Assumptions, what_if
from fleetram.evaluation.program.folder import Folder
from tests.programs import make_program


def supposed(program, **assumptions):
    (period,) = what_if(Folder(program.root), Assumptions(**assumptions))["periods"]
    return period


@pytest.mark.parametrize(
    ("assumptions", "down_hours", "failures"),
    [
        ({"delay_scale": 1 / 1.2}, 62 + 225 / 1.2, 12),
        # Nine delays are of 24 h, one is of 8 h and one of 1 h.
        ({"delay_cap_hours": 6}, 62 + 10 * 6 + 1, 12),
        ({"down": ["F1"]}, 27 + 4, 2),
        ({"without": ["Navigation Radar", "seized"]}, 287 - 56 - 28, 9),
        ({"fixes": {"gas turbine": 0.7}}, 287 - 0.7 * 51.5, 11.3),
    ],
)
def test_the_ship_under_other_assumptions(evaluated_ship, assumptions, down_hours, failures):
    store = Folder(evaluated_ship.root).store
    before = hash_file(store)
    result = supposed(evaluated_ship, **assumptions)
    assert (result["down_hours"], result["failures"]) == (287, 12)
    assert result["new_down_hours"] == pytest.approx(down_hours)
    assert result["new_ao"] == pytest.approx(1 - down_hours / 2880)
    assert result["new_margin_hours"] == pytest.approx(288 - down_hours)
    assert result["new_failures"] == pytest.approx(failures)
    assert hash_file(store) == before


def test_overlaps_paper_forms_and_causes(tmp_path):
    timed = """
    asset,started_at,equipment,repair_hours
    A,2024-01-01 00:00,pump,8
    A,2024-01-01 04:00,pump,8
    A,2024-01-01 10:00,radar,2
    """
    paper = """
    asset,started_at,equipment,repair_hours,onboard_delay_hours,shipyard_delay_hours
    A,2024-01-02,gun,1,2,4
    A,2024-01-02,gun,2,,6
    """
    rules = '[[rule]]\nid = "gun"\nwhen = "equipment = \'gun\'"\nscore = "F1"\ncharge = "crew"'
    program = make_program(tmp_path, timed, end="2024-01-03", rules=rules)
    program.write("inbox/maintenance-paper.csv", paper).run()
    # Alone for 4 + 2 h, a pump failure is prevented half the time; with the other for 4 h, a quarter.
    fixed = supposed(program, fixes={"pump": 0.5})
    assert (fixed["new_down_hours"], fixed["new_ao_lower"]) == (27 - 6 / 2 - 4 / 4, None)
    assert supposed(program, delay_scale=2, delay_at="shipyard")["new_down_hours"] == 27 + 10
    assert supposed(program, without=["crew"])["new_down_hours"] == 12
