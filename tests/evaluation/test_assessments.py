import pytest
from scipy import stats

from fleetram.schemas.errors import ProgramError

ASSESSMENT = """
[assessment]
asset_type = "Combat Ship"

[assessment.similar]
name = "Older class"
ao = 0.88
factor = [{ name = "more spares", value = 1.05 }, { name = "new crew", value = 0.98 }]

[assessment.prediction]
operating_share = 0.25
equipment = [
    { id = "main gun", mtbf_hours = 50, mttr_hours = 4, delay_hours = 16, duty_cycle = 0.5 },
    { id = "Gas Turbine", mtbf_hours = 100, mttr_hours = 16, delay_hours = 24 },
]

[assessment.prior]
source = "prediction"
weight_outages = 4
"""


def test_the_other_assessments_stand_beside_the_verdict(ship):
    ship.append(
        "program.toml", ASSESSMENT + '[[period]]\nid = "next"\nstart = 2999-01-01\nend = 2999-03-01'
    ).run()
    rows = {(row["period"], row["method"]): row for row in ship.rows("from assessments")}
    assert [row["verdict"] for row in rows.values()] == ["met", *[None] * 7]
    assert rows["OT-1", "test"]["ao"] == pytest.approx(2593 / 2880)
    assert rows["OT-1", "similar"]["ao"] == pytest.approx(0.88 * 1.05 * 0.98)

    # The turbines are a redundant pair, by their [[equipment]] entry.
    gun, turbines = 0.125 * 20 / 50, 0.1**2 / (1 + 2 * 0.1)
    predicted = 1 / (1 + gun + turbines)
    assert (rows["OT-1", "prediction"]["ao"], rows["next", "bayesian"]["ao"]) == pytest.approx(
        (predicted,) * 2
    )
    assert ship.column("select down_share from predicted_equipment") == pytest.approx([6 / 7, 1 / 7])

    down_ratio = (80 + 287) / (80 / (gun + turbines) + 2593)
    assert rows["OT-1", "bayesian"]["probability_met"] == pytest.approx(
        stats.f.cdf(1 / 9 / down_ratio, 32, 32)
    )


def test_an_unknown_type_is_a_finding(ship):
    ship.append("program.toml", ASSESSMENT.replace("Combat Ship", "combat shp")).run()
    assert "'combat ship'" in ship.one("from findings where code = 'unknown_assessed_type'")["message"]
    assert ship.one("from assessments where method = 'test'")["ao"] is None


def test_more_needed_than_installed_is_refused(ship):
    ship.append("program.toml", ASSESSMENT.replace("duty_cycle = 0.5", "needed = 2"))
    with pytest.raises(ProgramError, match="needs 2 of 1"):
        ship.run()
