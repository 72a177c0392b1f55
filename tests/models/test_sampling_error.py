import math

import numpy as np
import pytest

from fleetram.models.sampling_error import Estimate, Widening, interval


def test_ship_mtbf_bound_is_the_chi_square_one():
    mtbf = Estimate(719.8, 12, "between", stream="a")
    assert mtbf.bounds(0.8)[0] == pytest.approx(45.278, abs=5e-4)
    assert interval(mtbf.value, mtbf.draws(20_000), 0.8)[0] == pytest.approx(45.278, abs=5e-3)


def test_draws_give_keesees_bound_on_the_ship():
    up, down = Estimate(2593, 12, "between", stream="up").draws(100_000), Estimate(287, 12, stream="down")
    assert interval(0.900347, up / (up + down.draws(100_000)), 0.8)[0] == pytest.approx(0.855321, abs=2e-4)


def test_lower_bound_covers_the_true_availability():
    random, covered, tests = np.random.default_rng(1), 0, 1000
    for _ in range(tests):
        count = max(1, random.poisson(10))
        up = Estimate(1000, count, "between", stream="up").draws(400)
        down = Estimate(random.gamma(count, 20), count, stream="down").draws(400)
        covered += interval(1.0, up / (up + down), 0.8)[0] <= 100 / 120
    assert 0.8 <= covered / tests <= 0.9


def test_interval_keeps_whole_numbers_and_infinity():
    assert interval(3, [1, 2, 2, 3, 3, 3, 4, math.inf, math.inf, math.inf], 0.8) == (2, math.inf)


@pytest.mark.parametrize(("outages", "limit_ratio"), [(12, 1.8), (12, 9.0), (1, 15.0), (400, 1.3)])
def test_widened_draws_reach_the_limit_that_they_were_widened_to(outages, limit_ratio):
    length = Estimate(outages, outages, stream="a", widening=Widening.to_reach(outages, limit_ratio, 0.8))
    down_ratios = length.draws(40_000) / Estimate(outages, outages, "between", stream="b").draws(40_000)
    assert np.quantile(down_ratios, 0.8) == pytest.approx(limit_ratio, rel=0.02)


def test_keesees_bound_and_narrower_ones_need_no_widening():
    keesee = 1.1 * 1.4585  # (n + 1) / n · F(0.8; 22, 20)
    assert Widening.to_reach(10, keesee - 1e-3, 0.8) is None
    assert Widening.to_reach(10, keesee + 1e-3, 0.8).informative == pytest.approx(10, abs=0.1)
