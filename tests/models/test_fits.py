import numpy as np
import pandas as pd
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from scipy import stats

from fleetram.models.fits import DISTRIBUTIONS, fit_distribution, mean_hours, prepare_sample, quantile_hours

SCIPY = {"weibull": stats.weibull_min, "lognormal": stats.lognorm, "gamma": stats.gamma}


def fit(name, hours, is_censored=None):
    flags = [False] * len(hours) if is_censored is None else is_censored
    return fit_distribution(name, prepare_sample(hours, [0] * len(hours), flags, 1))


def test_proschans_mean(shared_data):
    hours = pd.read_csv(shared_data / "classics" / "aircondit.csv")["hours"]
    assert fit("exponential", hours).scale_hours[0] == pytest.approx(108.083, abs=5e-4)


@pytest.mark.parametrize("name", SCIPY)
@pytest.mark.parametrize("watched_hours", [np.inf, 15, 2])
def test_fits_agree_with_scipy(name, watched_hours):
    generator = np.random.default_rng(4)
    true, watch = generator.lognormal(1.5, 1, 80), watched_hours * generator.uniform(0.5, 1.5, 80)
    hours, is_censored = np.minimum(true, watch), true > watch
    shape, _, scale = SCIPY[name].fit(stats.CensoredData.right_censored(hours, is_censored), floc=0)
    peer, ours = SCIPY[name](shape, scale=scale), fit(name, hours, is_censored)
    parameters = (ours.shape, ours.scale_hours)
    assert np.concatenate(parameters) == pytest.approx([shape, scale], rel=1e-3)
    likelihood = peer.logpdf(hours[~is_censored]).sum() + peer.logsf(hours[is_censored]).sum()
    assert ours.aic[0] == pytest.approx(4 - 2 * likelihood, abs=1e-4)
    assert mean_hours(name, *parameters)[0] == pytest.approx(peer.mean(), rel=1e-3)
    assert quantile_hours(name, 0.9, *parameters)[0] == pytest.approx(peer.ppf(0.9), rel=1e-3)


def test_ks_distance_on_meekers_tied_repair_times(shared_data):
    hours = pd.read_csv(shared_data / "classics" / "repairtimes.csv")["hours"]
    logs = np.log(hours)
    peer = stats.kstest(logs, stats.norm(logs.mean(), logs.std(ddof=0)).cdf)
    assert fit("lognormal", hours).ks_distance[0] == pytest.approx(peer.statistic, abs=1e-6)


def test_kaplan_meier_agrees_with_scipy():
    hours, is_censored = np.array([1, 2, 3, 5, 8, 9.0]), np.array([0, 1, 0, 0, 1, 0], dtype=bool)
    sample = prepare_sample([*hours, 4], [1] * 6 + [0], [*is_censored, False], 2)
    peer = stats.ecdf(stats.CensoredData.right_censored(hours, is_censored)).cdf.evaluate(hours)
    assert sample.observed_share == pytest.approx([1, *peer])


@pytest.mark.parametrize("name", DISTRIBUTIONS)
def test_goodness_of_fit_keeps_its_size_under_censoring(name):
    generator = np.random.default_rng(0)
    true = generator.lognormal(0, 1, 40_000) if name == "lognormal" else generator.exponential(1, 40_000)
    watch = generator.exponential(6, true.size)
    sample = prepare_sample(np.minimum(true, watch), np.arange(true.size) % 500, true > watch, 500)
    assert 0.02 < np.mean(fit_distribution(name, sample).p_value < 0.05) < 0.1


def test_a_wrong_family_is_rejected():
    hours = np.random.default_rng(0).lognormal(0, 1.5, 400)
    assert fit("exponential", hours).p_value[0] < 1e-6
    best = fit("lognormal", hours).aic[0]
    assert all(best < fit(name, hours).aic[0] for name in ("exponential", "weibull", "gamma"))


@pytest.mark.parametrize("name", SCIPY)
@pytest.mark.parametrize("hours", [[], [3], [3, 4], [0.1] * 9, [0, 0, 0, 2]])
def test_too_few_or_identical_times_show_no_shape(name, hours):
    assert np.isnan(fit(name, hours).scale_hours[0])


def test_an_open_repair_adds_time_but_no_ending():
    assert fit("exponential", [4, 6], [False, True]).scale_hours[0] == 10
    assert np.isnan(fit("exponential", [6], [True]).scale_hours[0])


@settings(max_examples=40)
@given(st.lists(st.tuples(st.floats(0.01, 1e4), st.booleans()), min_size=1, max_size=25))
@example([(1, False), (2, False), (7, False), (30, True)])
def test_a_family_fits_no_worse_than_the_exponential_that_it_contains(times):
    hours, is_censored = zip(*times, strict=True)
    complete = [length for length, is_open in times if not is_open]
    has_shape = len(complete) >= 3 and np.std(np.log(complete)) > 1e-3
    for name in ("weibull", "gamma"):
        likelihood = fit(name, hours, is_censored).log_likelihood[0]
        if has_shape:
            exponential = -len(complete) * (np.log(sum(hours) / len(complete)) + 1)
            assert likelihood >= exponential - 1e-6
        else:
            assert np.isnan(likelihood)
