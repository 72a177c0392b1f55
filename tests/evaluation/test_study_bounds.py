"""A study is never surer than the verdict beside it."""

from datetime import date, timedelta

import pytest

from fleetram.evaluation.studies.running import run_study
from tests.programs import make_program

LENGTHS = (2, 1, 3, 60, 2, 5, 1, 2, 4, 30, 2, 3, 1, 6, 2, 1)
LOG = "asset,started_at,equipment,repair_hours\n" + "".join(
    f"A,{date(2025, 1, 3) + timedelta(11 * number)} 08:00,pump,{hours}\n"
    for number, hours in enumerate(LENGTHS)
)
PATROL = {"kind": "effectiveness", "mtbf_hours": "measured", "mdt_hours": "measured"}
PATROL |= {"allowed_hours": 1, "task_rates": []}
MEASURED = {"distribution": "exponential", "mean": "measured"}
SIMULATION = {
    "kind": "simulation",
    "horizon_hours": 20_000,
    "replications": 100,
    "block": [{"name": "pump", "life": MEASURED, "repair": MEASURED}],
}


@pytest.mark.parametrize("bound", ["default", "fay_feuer"])
def test_a_studys_lower_end_is_the_programs_bound(tmp_path, no_reports, bound):
    program = make_program(
        tmp_path, LOG, start="2025-01-01", end="2025-06-30", evaluation=f'bound = "{bound}"'
    ).run()
    down = {
        row["method"]: 1 - row["ao_lower"]
        for row in program.rows("from ao_bounds where level = 'fleet' and ao_lower > 0")
    }
    assert down[bound] > 1.3 * down["keesee"]
    for study, name in ((PATROL, "availability"), (SIMULATION, "equilibrium_availability")):
        lower = run_study(study, program=tmp_path).figure(name).lower
        assert 1 - lower == pytest.approx(down[bound], rel=0.1)
