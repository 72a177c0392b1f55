"""Life-cycle cost against Hwang's sums and discounting by hand."""

import math

import pytest
from scipy import integrate

from fleetram.models.cost import capital_cost, life_cycle_cost
from fleetram.models.simulation.replicating import simulate
from fleetram.schemas.studies.simulation import Cost, SimulationStudy
from tests.models.simulation.systems import block, fixed, study
from tests.models.simulation.test_exact_cases import example

HWANG = Cost(fixed=20_000, wage=10, corrective_material=0.1, preventive_material=0.5)


@pytest.mark.parametrize(
    ("capital", "corrective", "preventive", "material", "total", "printed"),
    [
        (28_500, 3476.454, 219.816, 457.553, 32_653.82, 61_153.82),
        (35_500, 1019.287, 93.646, 148.752, 36_761.69, 72_261.69),
    ],
)
def test_hwangs_sums_count_the_capital_twice(capital, corrective, preventive, material, total, printed):
    found = life_cycle_cost(HWANG, capital, corrective / 10, preventive / 10)
    assert found.material == pytest.approx(material, abs=5e-4)
    assert found.total == pytest.approx(total, abs=0.006)
    assert found.total + found.capital == pytest.approx(printed, abs=0.006)


def test_hwangs_capital_without_and_with_the_two_spares():
    first = SimulationStudy.model_validate(example("air_defence_ram"))
    spared = tuple(each.changed(installed=2) if each.spare else each for each in first.block)
    assert (capital_cost(first), capital_cost(first.changed(block=spared))) == (28_500, 35_500)


def test_the_deterministic_case():
    found = simulate(SimulationStudy.model_validate(example("costed", missions_per_hour=2)))
    assert tuple(vars(found.cost).values()) == pytest.approx((25_000, 900, 0, 90, 25_990))
    assert (found.availability, found.availability_se) == (pytest.approx(0.91), 0)
    assert found.cost_per_available_hour == pytest.approx(25_990 / 910)
    assert found.cost_per_mission == pytest.approx(25_990 / (0.91 * 1000 * 2))


def test_each_sum_is_discounted_from_when_it_is_spent_and_work_stops_at_the_horizon():
    def discounted(start, end):
        return integrate.quad(lambda hours: math.exp(-0.2 * hours / 8760), start, end)[0]

    system = study(
        block("a", 8000, 2000, fixed, price=100),
        block("b", 1e9, 1, fixed, preventive={"every_hours": 12_000, "duration": fixed(500)}),
        block("c", 1e9, 1, fixed, installed=2, price=10, spare={"price": 700, "purchase_hours": 4380}),
        horizon_hours=19_000,
        replications=1,
        crews=2,
        cost={**HWANG.model_dump(), "discount_rate": 0.2, "crew_price": 3},
    )
    cost = simulate(system).cost
    assert cost.capital == pytest.approx(20_000 + 6 + 110 + 700 * math.exp(-0.1))
    assert cost.corrective == pytest.approx(10 * (discounted(8000, 10_000) + discounted(18_000, 19_000)))
    assert cost.preventive == pytest.approx(10 * discounted(12_000, 12_500))
    assert cost.material == pytest.approx(0.1 * cost.corrective + 0.5 * cost.preventive)
