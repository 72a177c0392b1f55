"""Operating hours are those that someone logged."""

import pytest

from tests.evidence.made_up import copy_case
from tests.programs import make_program

pytestmark = pytest.mark.usefixtures("no_reports")

MTBF = "from requirements where measure = 'mtbf_hours' and level = 'fleet'"


def test_an_empty_operating_log_leaves_mtbf_unknown(tmp_path):
    program = copy_case("operating-log-empty", tmp_path).run()
    result = program.one()
    assert (result["operating_hours"], result["mtbf_hours"], result["mtbf_lower_hours"]) == (0, None, None)
    assert (program.one(MTBF)["verdict"], result["down_hours"], result["is_provisional"]) == (None, 24, True)


def test_assets_that_only_the_fleet_size_adds_do_not_operate(tmp_path):
    program = make_program(
        tmp_path,
        "asset,started_at,repair_hours\nA,2024-01-01 08:00,2",
        "asset,started_at,hours\nA,2024-01-01,10",
        about="fleet_size = 5",
        evaluation="required_mtbf_hours = 50",
        assets=(),
    ).run()
    fleet = program.one("from fleet_availability")
    assert (fleet["total_hours"], fleet["operating_hours"], program.one(MTBF)["estimate"]) == (120, 10, 10)
