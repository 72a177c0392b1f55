"""Life-cycle cost against Hwang's sums and discounting by hand."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

from fleetram.models.cost import (
    Life,
    Outlay,
    by_year,
    capital_cost,
    cost_change,
    life_cycle_cost,
    present_value,
    present_value_bounds,
)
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


def test_annuities_match_interest_tables_and_the_integral():
    assert Life(10, 0.05, "year_end").annuity == pytest.approx(7.7217, abs=5e-5)
    assert Life(10, 0.05, "mid_year").annuity == pytest.approx(7.7217 * 1.05**0.5, abs=1e-4)
    assert Life(10, 0.05).annuity == pytest.approx(integrate.quad(lambda t: math.exp(-0.05 * t), 0, 10)[0])
    assert Life(10).annuity == 10
    assert cost_change(Life(10, 0.05, "year_end"), investment=500, yearly=-100) == pytest.approx(
        -272.17, abs=0.01
    )


def test_the_years_add_up_to_the_present_value():
    life = Life(2, 0.1, "year_end")
    outlays = [Outlay("bought", "", 1000, 0), Outlay("run", "", 110), Outlay("sold", "", -242, 2)]
    spent, discounted = by_year(outlays, life)
    assert spent.tolist() == [1000, 110, -132]
    assert discounted == pytest.approx([1000, 100, -132 / 1.21])
    assert present_value(outlays, life) == pytest.approx(discounted.sum())


def test_equal_costs_have_the_chi_square_bounds_however_they_are_split():
    halves = [
        Outlay(each, "pump", 9 * 5, error=3 * 5, one_more=5, source="pump") for each in ("labour", "material")
    ]
    found = present_value_bounds([Outlay("bought", "", 70, 0), *halves], Life(1), 0.9)
    assert found == pytest.approx((70 + 5 * stats.chi2.ppf(0.1, 18), 70 + 5 * stats.chi2.ppf(0.9, 20)))


def test_the_upper_bound_holds_as_often_as_it_claims_with_skewed_costs():
    rng, rates, means, held = np.random.default_rng(3), [12, 5, 2], [10, 40, 150], 0
    for _ in range(1000):
        costs = [m * rng.lognormal(-0.32, 0.8, rng.poisson(n)) for n, m in zip(rates, means, strict=True)]
        outlays = [
            Outlay("material", str(at), c.sum(), None, (c @ c) ** 0.5, c.max(initial=0), str(at))
            for at, c in enumerate(costs)
        ]
        held += present_value_bounds(outlays, Life(1), 0.8)[1] >= np.dot(rates, means)
    assert 760 <= held <= 920
