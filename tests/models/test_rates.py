import numpy as np
import pandas as pd
import pytest
from scipy import stats

from fleetram.models import rates


def test_published_mtbf_bounds():
    assert rates.mtbf_interval([19_520], [7], 0.8)[0][0] == pytest.approx(1658.325, abs=5e-4)
    bounds = rates.mtbf_lower_bound([10_000, 367, 719.8], [6, 0, 12], 0.8)
    assert bounds == pytest.approx([1101.882, 228.030, 45.278], abs=5e-4)


def test_the_upper_end_needs_a_failure():
    upper = rates.mtbf_interval([19_520, 100], [7, 0], 0.8)[1]
    assert upper[0] == pytest.approx(2 * 19_520 / stats.chi2.ppf(0.1, 14))
    assert np.isnan(upper[1])


def test_garwood_limits():
    low, high = rates.rate_interval([1, 1, 0], [10, 0, 2], 0.95)
    assert low == pytest.approx([4.7954, 0, np.nan], abs=1e-4, nan_ok=True)
    assert high == pytest.approx([18.3904, 3.6889, np.nan], abs=1e-4, nan_ok=True)


def test_confidence_in_an_mtbf():
    assert rates.mtbf_confidence_met([10_000], [6], 1101.882)[0] == pytest.approx(0.8, abs=1e-6)


def test_a_mean_time_that_varies_little_takes_the_exponential_limit():
    limit = rates.mean_time_limit([4], [20], [110], 0.9)[0]
    assert limit == pytest.approx(2 * 20 / stats.chi2.ppf(0.1, 8))
    assert rates.mean_time_confidence_met([4], [20], [110], limit)[0] == pytest.approx(0.9)


def test_a_mean_time_that_varies_more_gets_a_wider_limit(shared_data):
    hours = pd.read_csv(shared_data / "classics" / "aircondit.csv")["hours"]
    k = 12 / (hours.std() / 108.083) ** 2
    limit = rates.mean_time_limit([12], [hours.sum()], [(hours**2).sum()], 0.8)[0]
    assert limit == pytest.approx(108.083 * 2 * k / stats.chi2.ppf(0.2, 2 * k), rel=1e-5)


def test_no_time_or_zero_times_give_no_limit():
    limits = rates.mean_time_limit([0, 3, 1], [0, 0, 2], [0, 0, 4], 0.8)
    assert limits == pytest.approx([np.nan, np.nan, -2 / np.log(0.8)], nan_ok=True)
