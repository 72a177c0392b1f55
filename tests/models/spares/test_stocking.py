"""The best stock, against textbook cases and against trying every stock."""

import itertools

import numpy as np
import pytest
from scipy import stats

from fleetram.models.spares import cannibalisation, knapsack
from fleetram.models.spares.pipelines import (
    backorder_moments,
    expected_backorders,
    expected_wait,
    shortage_table,
)
from fleetram.models.spares.stocking import best_stock
from fleetram.models.spares.supply import Stock, base_backorders, depot_and_bases, one_site

AIRCRAFT = one_site(([1000] + [100] * 10) * 2, [10] * 11 + [100] * 11, 36.5, fleet_size=100)
X = np.arange(400)


def test_backorders_for_a_pipeline_of_four():
    printed = [4, 3.0183, 2.1099, 1.3480, 0.7815, 0.4103, 0.1954, 0.0848]
    assert expected_backorders(range(8), 4) == pytest.approx(printed, abs=5e-5)
    assert expected_wait([0, 7], 4) == pytest.approx([1, 0.0848 / 4], abs=2e-5)


@pytest.mark.parametrize(("mean", "variance"), [(0.02, 0.02), (4, 4), (3, 21), (0.3, 0.31), (900, 2000)])
def test_closed_forms_and_the_recurrence_equal_sums_over_the_distribution(mean, variance):
    x = np.arange(3000)
    law = (
        stats.poisson(mean)
        if mean == variance
        else stats.nbinom(mean**2 / (variance - mean), mean / variance)
    )
    for stock in (0, 1, 2, 9, round(mean)):
        waiting = np.maximum(x - stock, 0)
        first, second = law.pmf(x) @ waiting, law.pmf(x) @ waiting**2
        assert backorder_moments(stock, mean, variance) == pytest.approx((first, second - first**2))
    table = shortage_table(np.array([float(mean)]), np.array([float(variance)]), 1e-9)[:, 0]
    assert table == pytest.approx(law.sf(x[: len(table)]), abs=1e-12)
    assert table[-1] < 1e-9


def test_two_parts_on_a_budget():
    found = best_stock(one_site([5000, 1000], [10, 40], 36.5), budget=17_000)
    assert (found.stock.total.tolist(), found.gap) == ([2, 7], 0)
    assert found.backorders.sum() == pytest.approx(0.1884, abs=5e-5)


def test_the_target_that_marginal_analysis_overspends_on():
    found = best_stock(one_site([1000, 3000, 20_000], [15, 5, 1], 365 / 6), target_backorders=0.1)
    assert (found.stock.total.tolist(), found.cost, found.gap) == ([6, 2, 1], 32_000, 0)
    assert (
        next(each.cost for each in found.curve if each.backorders.sum() <= 0.1 and each.cost != 32_000)
        == 36_000
    )


def test_a_hundred_aircraft_against_stocking_each_pipelines_mean():
    assert best_stock(AIRCRAFT, budget=22_000).availability == pytest.approx(0.92210, abs=5e-6)
    means = best_stock(AIRCRAFT, budget=22_000, fixed=dict(enumerate([1] * 11 + [10] * 11)))
    assert (means.cost, means.availability) == (22_000, pytest.approx(0.83608, abs=5e-6))


def test_one_part_at_five_bases():
    supply = depot_and_bases(
        [1], [[23.2] * 5], 0.02531 * 365, ship_days=3.65, base_repair_share=0.2, base_repair_days=3.65
    )
    printed = [3.5088, 2.6043, 1.9240, 1.5072, 1.2511, 0.9862, 0.6058, 0.3610, 0.2266]
    found = [best_stock(supply, budget=total) for total in range(9)]
    assert [each.backorders.sum() for each in found] == pytest.approx(printed, abs=5e-5)
    assert (found[6].stock.depot.tolist(), found[6].stock.bases.tolist()) == ([1], [[1] * 5])


def every_stock(price, pipeline, installed, fleet, most=13):
    """Cost, backorders, availability, and availability with cannibalisation, from Poisson sums."""
    stocks = np.array(list(itertools.product(range(most), repeat=len(price))))
    by_level = np.array(
        [[stats.poisson.pmf(X, m) @ np.maximum(X - s, 0) for m in pipeline] for s in range(most)]
    )
    waiting = by_level[stocks, np.arange(len(price))]
    plain = (np.maximum(1 - waiting / (fleet * installed), 0) ** installed).prod(axis=1)
    enough = stats.poisson.cdf(X[:, None], pipeline)
    up = sum(enough[stocks + k * installed, np.arange(len(price))].prod(axis=1) for k in range(fleet))
    return stocks @ price, waiting.sum(axis=1), plain, up / fleet


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(25))
def test_no_stock_beats_the_answer(seed):
    rng = np.random.default_rng(seed)
    price = rng.integers(1, 40, 4) * 10.0 if seed % 2 else rng.uniform(20, 200, 4)
    pipeline, installed, fleet = rng.uniform(0.05, 2, 4), rng.integers(1, 3, 4), int(rng.integers(2, 9))
    supply = one_site(price, pipeline, 365, fleet_size=fleet, installed=installed)
    cost, backorders, plain, cannibalised = every_stock(price, pipeline, installed, fleet)
    budget, target, most = (
        rng.uniform(0, 1.6) * price @ pipeline,
        rng.uniform(0.7, 0.98),
        rng.uniform(0.05, 2),
    )
    for availability, flag in ((plain, False), (cannibalised, True)):
        within = best_stock(supply, budget=budget, is_cannibalised=flag)
        assert within.cost <= budget
        assert (within.availability, within.gap) == (
            pytest.approx(availability[cost <= budget].max(), abs=1e-6),
            0,
        )
        cheapest = best_stock(supply, target_availability=target, is_cannibalised=flag)
        assert (cheapest.cost, cheapest.gap) == (pytest.approx(cost[availability >= target].min()), 0)
    fewest = best_stock(supply, budget=budget, objective="backorders")
    assert fewest.backorders.sum() == pytest.approx(backorders[cost <= budget].min())
    assert best_stock(supply, target_backorders=most).cost == pytest.approx(cost[backorders <= most].min())


@pytest.mark.parametrize("seed", range(8))
def test_no_placement_at_unlike_bases_beats_the_answer(seed):
    rng = np.random.default_rng(seed)
    price, demands, days = [3, 7], rng.uniform(1, 14, (2, 3)), rng.uniform(10, 60, (2, 1))
    keys = {
        "ship_days": [2, 5, 15],
        "base_repair_share": 0.3,
        "base_repair_days": 6,
        "uncertainty": seed % 2 / 4,
    }
    splits = np.array([each for each in itertools.product(range(11), repeat=4) if sum(each) <= 10])
    least = []
    for part in range(2):
        copies = depot_and_bases(1, np.tile(demands[part], (len(splits), 1)), days[part], **keys)
        waiting = base_backorders(copies, Stock(splits[:, 0], splits[:, 1:])).sum(axis=1)
        least.append([waiting[splits.sum(axis=1) == total].min() for total in range(11)])
    for budget in (0, 10, 17, 23, 30):
        best = min(least[0][a] + least[1][b] for a in range(11) for b in range(5) if 3 * a + 7 * b <= budget)
        found = best_stock(depot_and_bases(price, demands, days, **keys), budget=budget)
        assert found.backorders.sum() == pytest.approx(best)


def test_a_search_that_is_cut_short_states_a_gap_that_holds_the_optimum(monkeypatch):
    rng = np.random.default_rng(1)
    supply = one_site(rng.integers(50, 900, 12), rng.uniform(0.2, 4, 12), 365, fleet_size=10)
    goals = [{"budget": 9000}, {"target_availability": 0.8}]
    goals += [goal | {"is_cannibalised": True} for goal in goals]
    exact = [best_stock(supply, **goal) for goal in goals]
    monkeypatch.setattr(knapsack, "_MOST_TRIALS", 0)
    monkeypatch.setattr(cannibalisation, "_MOST_PARTS_SEARCHED", 0)
    for goal, best in zip(goals, exact, strict=True):
        found = best_stock(supply, **goal)
        missed = best.availability - found.availability if "budget" in goal else found.cost - best.cost
        assert best.gap == 0 <= missed < found.gap


def test_a_fixed_stock_can_put_a_target_out_of_reach():
    for flag in (False, True):
        assert best_stock(AIRCRAFT, target_availability=0.95, fixed={11: 0}, is_cannibalised=flag) is None


def test_an_uncertain_rate_gives_the_backorders_averaged_over_it():
    rates = stats.gamma.ppf((np.arange(20_000) + 0.5) / 20_000, 3) / 3
    found = best_stock(one_site([1], [2], 365, uncertainty=1 / 3), budget=4)
    assert found.backorders.sum() == pytest.approx(expected_backorders(4, 2 * rates).mean(), rel=1e-3)
