import numpy as np
import pytest
from scipy import stats

from fleetram.models.comparison import (
    DownTime,
    compare_down_time,
    compare_rates,
    excess_failures,
    false_discovery_rates,
)


def test_rates_compare_as_a_binomial():
    change = compare_rates([12], [700], [5], [1400], 0.9)
    interval = stats.binomtest(5, 17).proportion_ci(0.9)
    assert change.ratio[0] == pytest.approx(5 / 24)
    assert [change.lower[0], change.upper[0]] == pytest.approx([p / (1 - p) / 2 for p in interval])
    assert change.p_value[0] == pytest.approx(2 * stats.binom.cdf(5, 17, 2 / 3))


def test_rates_with_empty_periods():
    change = compare_rates([0, 0, 6, 3], [10, 10, 10, 0], [0, 6, 0, 3], [10] * 4, 0.8)
    assert change.p_value == pytest.approx([np.nan, 2 / 64, 2 / 64, np.nan], nan_ok=True)
    assert change.ratio == pytest.approx([np.nan, np.nan, 0, np.nan], nan_ok=True)
    assert change.lower[1] > 1 > change.upper[2]


def test_down_time_comparison_covers_the_true_ratio():
    generator = np.random.default_rng(0)

    def period(mean_outages):
        count = generator.poisson(mean_outages, 5000).astype(float)
        return DownTime(np.full(5000, 1000.0), generator.gamma(count), count, count)

    change = compare_down_time(period(40), period(20), 0.8)
    assert np.mean((change.lower < 0.5) & (change.upper > 0.5)) == pytest.approx(0.8, abs=0.025)
    np.testing.assert_array_equal(change.p_value < 0.2, (change.upper < 1) | (change.lower > 1))


def test_excess_is_judged_against_the_other_peers():
    excess = excess_failures([9, 2, 1, 4, 0, 3], [100, 100, 200, 50, 100, 0], np.array([0, 0, 0, 1, 0, 0]))
    assert excess.expected[0] == pytest.approx(0.75)
    assert excess.p_value[0] == pytest.approx(stats.binom.sf(8, 12, 0.2))
    assert excess.p_value[3:] == pytest.approx([np.nan, 1, np.nan], nan_ok=True)


def test_false_discovery_rates_agree_with_scipy():
    p, family = np.random.default_rng(0).uniform(size=40) ** 3, np.arange(40) % 2
    p[0] = np.nan
    adjusted = false_discovery_rates(p, family)
    assert np.isnan(adjusted[0])
    assert adjusted[2::2] == pytest.approx(stats.false_discovery_control(p[2::2]))
    assert adjusted[1::2] == pytest.approx(stats.false_discovery_control(p[1::2]))
