"""Growth projections, and what the worst items of a test are expected to cost again."""

import numpy as np
import pytest

from fleetram.models.growth import project_growth, projected_ao
from fleetram.models.shrinkage import expected_counts, recurring_shares, refilled_gain


def test_one_failure_of_one_mode_promises_no_gain():
    found = project_growth(np.array([10.0, 50.0]), 100, np.array([-1, 3]), np.array([0, 0.8]))
    assert found.potential_rate == pytest.approx(1.2 / 100)
    assert found.projected_rate == pytest.approx(found.demonstrated_rate) == pytest.approx(2 / 100)
    assert projected_ao(found, 80, 20, 20, 8) == pytest.approx(0.8)


def test_the_projection_is_about_unbiased_and_its_interval_covers():
    """The truth is known: the rates of the modes not seen, and what the fixes leave of the others."""
    random, ratios, covered = np.random.default_rng(1), [], []
    for _ in range(400):
        rates = random.gamma(0.25, 1.0, 120)
        mode = np.repeat(np.arange(120), random.poisson(rates))
        mode = np.append(mode, np.full(random.poisson(10), -1))
        found = project_growth(random.random(mode.size), 1, mode, np.full(mode.size, 0.7))
        truth = 10 + rates.sum() - 0.7 * rates[np.unique(mode[mode >= 0])].sum()
        lower, upper = found.rate_interval(0.8)
        ratios.append((found.projected_rate / truth, found.potential_rate / truth))
        covered.append(lower <= truth <= upper)
    projected, potential = np.mean(ratios, axis=0)
    assert 0.95 < projected < 1.12
    assert potential < 0.7
    assert 0.75 < np.mean(covered) < 0.95


@pytest.mark.parametrize(
    ("items", "mean_count", "shape", "size_spread"),
    [(20, 2, 2, 0.4), (8, 4, 1, 0.6), (200, 0.5, 1, 0.3), (30, 3, 50, 0), (15, 40, 2, 0.5)],
)
def test_the_expected_cost_of_the_worst_items_is_about_unbiased(items, mean_count, shape, size_spread):
    random, sums = np.random.default_rng(2), np.zeros(3)
    for _ in range(250):
        rates = random.gamma(shape, mean_count / shape, items)
        sizes = np.exp(size_spread * random.normal(size=items))
        item = np.repeat(np.arange(items), random.poisson(rates))
        lengths = sizes[item] * random.lognormal(-0.32, 0.8, item.size)
        seen, item = np.unique(item, return_inverse=True)
        counts, hours, squares = (np.bincount(item, lengths**power) for power in range(3))
        worst = np.argsort(-hours)[:3]
        expected = hours * recurring_shares(counts, hours, squares)
        sums += hours[worst].sum(), expected[worst].sum(), (rates * sizes)[seen][worst].sum()
    replayed, expected, truth = sums
    assert expected / truth == pytest.approx(1, abs=0.1)
    assert replayed / truth > (1.08 if mean_count < 10 else 1)


def test_modes_seen_once_each_are_hardly_expected_again():
    assert expected_counts(np.ones(60)).max() < 0.1
    assert expected_counts(np.array([7.0])) == [7]


def test_an_asset_that_fails_only_when_up_keeps_less_of_a_gain():
    assert (80 + refilled_gain(10, 80, 20, 1)) / 100 == pytest.approx(80 / 90)
    assert refilled_gain(10, 80, 20, 0) == 10
