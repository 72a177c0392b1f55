"""Every distribution's draws against SciPy's."""

import math

import numpy as np
import pytest
from scipy import stats

from fleetram.models.simulation.batches import cut, run_parcel
from fleetram.models.simulation.distributions import mean_hours
from fleetram.models.simulation.layout import lay_out
from fleetram.schemas.studies.distributions import Distribution
from tests.models.simulation.systems import block, exponential, fixed, study

CASES = [
    ("exponential", {"mean": 30}, stats.expon(scale=30)),
    ("weibull", {"shape": 0.6, "scale": 20}, stats.weibull_min(0.6, scale=20)),
    ("weibull", {"shape": 2, "mean": 10}, stats.weibull_min(2, scale=20 / math.sqrt(math.pi))),
    ("weibull", {"mean": 20, "sd": 20 * math.sqrt(5)}, stats.weibull_min(0.5, scale=10)),
    ("lognormal", {"mean": 10, "sd": 10}, stats.lognorm(math.sqrt(math.log(2)), scale=10 / math.sqrt(2))),
    ("gamma", {"shape": 0.3, "scale": 5}, stats.gamma(0.3, scale=5)),
    ("gamma", {"mean": 12, "sd": 6}, stats.gamma(4, scale=3)),
    ("gamma", {"mean": 12, "shape": 1}, stats.expon(scale=12)),
    ("truncated_normal", {"mean": 5, "sd": 10}, stats.truncnorm(-0.5, math.inf, 5, 10)),
    ("truncated_normal", {"mean": 20, "sd": 4, "low": 18, "high": 30}, stats.truncnorm(-0.5, 2.5, 20, 4)),
    ("uniform", {"low": 2, "high": 8}, stats.uniform(2, 6)),
]


def rows(system, count):
    batches = list(cut(0, lay_out(system), range(count), 1))
    return np.concatenate([tally.replications for tally in run_parcel(batches)])


def draws(given, count=100_000):
    """One life in each replication, which a repair that never ends leaves as the up time."""
    system = study(block(life=given, repair=fixed(1e15)), horizon_hours=2**14)
    return 2**14 - rows(system, count)["down_hours"]


@pytest.mark.parametrize(("family", "keys", "exact"), CASES)
def test_draws_follow_the_distribution(family, keys, exact):
    given = {"distribution": family, **keys}
    assert stats.kstest(draws(given), exact.cdf).pvalue > 0.001
    assert mean_hours(Distribution.model_validate(given)) == pytest.approx(exact.mean())
    assert mean_hours(Distribution.model_validate(given).scaled(3)) == pytest.approx(3 * exact.mean())


def test_the_exponential_is_right_into_its_far_tail():
    edges = np.array([0, 0.01, 0.06, *np.arange(0.25, 11, 0.25), np.inf])
    counts = np.histogram(draws(exponential(1), 2_000_000), edges)[0]
    assert stats.chisquare(counts, -2_000_000 * np.diff(np.exp(-edges))).pvalue > 0.001


def test_measured_values_are_drawn_evenly():
    values, counts = np.unique(
        draws({"distribution": "empirical", "values": [1, 2, 2, 7]}), return_counts=True
    )
    assert values.tolist() == [1, 2, 7]
    assert stats.chisquare(counts, [25_000, 50_000, 25_000]).pvalue > 0.001


def test_replications_are_independent_of_each_other():
    lives = draws({"distribution": "uniform", "low": 0, "high": 1})
    for lag in (1, 2, 64):
        assert abs(np.corrcoef(lives[:-lag], lives[lag:])[0, 1]) < 4 / math.sqrt(len(lives))
