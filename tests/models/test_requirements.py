"""The bounds on a percentile and on a rate of labour, against independent methods and by simulation."""

import numpy as np
import pytest
from scipy import stats

from fleetram.models.outages import summarise_outages
from fleetram.models.requirements import judge_percentile, labour_ratio_confidence_met, labour_ratio_limit


def judged(times, limit=1.0, share=0.9):
    return judge_percentile(
        times, np.zeros(len(times), int), 1, share=share, limit_hours=limit, confidence=0.8
    )


@pytest.mark.parametrize("count", [1, 15, 16, 29, 100])
def test_a_percentile_agrees_with_scipy(count):
    times = np.random.default_rng(count).lognormal(size=count)
    found = judged(times)
    peer = stats.quantile_test(times, p=0.9, alternative="less").confidence_interval(0.8).high
    np.testing.assert_allclose(
        [found.estimate_hours[0], found.upper_hours[0]], [np.quantile(times, 0.9), peer]
    )
    assert np.isnan(peer) == (count < 16)


def test_a_percentile_is_demonstrated_just_when_its_confidence_is_reached():
    draw = np.random.default_rng(0)
    times, group = draw.lognormal(size=12_000), draw.integers(0, 400, 12_000)
    found = judge_percentile(times, group, 401, share=0.9, limit_hours=5, confidence=0.8)
    assert ((found.upper_hours <= 5) == (found.confidence_met >= 0.8)).all()
    assert np.mean(found.upper_hours[:400] >= stats.lognorm.ppf(0.9, 1)) >= 0.8
    assert np.isnan(found.estimate_hours[400])


def test_no_change_under_the_turning_hours_turns_a_percentile():
    draw = np.random.default_rng(1)
    for _ in range(200):
        times, limit = np.sort(draw.lognormal(size=draw.integers(2, 40))), draw.uniform(1, 8)
        before = judged(times, limit)
        sign = 1 if before.estimate_hours[0] <= limit else -1
        moved = times.copy()
        some = draw.integers(1, min(5, len(times)) + 1)
        moved[-some:] += sign * 0.999 * before.turning_hours[0] * draw.dirichlet(np.ones(some))
        assert (judged(moved, limit).estimate_hours[0] <= limit) == (sign > 0)


def test_the_bound_on_labour_covers_and_inverts():
    draw = np.random.default_rng(2)
    group = np.repeat(np.arange(2000), draw.poisson(20, 2000))
    labour, usage = summarise_outages(draw.exponential(5, group.size), group, 2000), np.full(2000, 1000.0)
    upper = labour_ratio_limit(usage, labour, 0.8)
    assert 0.8 <= np.mean(upper >= 20 * 5 / 1000) <= 0.95
    assert labour_ratio_confidence_met(usage, labour, upper[0])[0] == pytest.approx(0.8)
