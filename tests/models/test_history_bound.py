"""The history bound against closed forms, and its coverage."""

import numpy as np
import pytest
from scipy import stats

from fleetram.models import bounds
from fleetram.models.history_bound import History
from fleetram.models.outages import summarise_outages
from fleetram.models.planning import simulate_tests

COUNTS = np.array([3, 12, 64, 100, 5000])
OUTAGES = summarise_outages(np.full(COUNTS.sum(), 2.0), np.repeat(np.arange(5), COUNTS), 5)


@pytest.fixture(scope="module")
def exponential():
    return History.of(stats.expon.ppf((np.arange(200_000) + 0.5) / 200_000))


@pytest.mark.parametrize("level", [0.5, 0.8, 0.95])
def test_an_exponential_history_gives_keesees_limits(exponential, level):
    upper = 2 * (COUNTS + 1) * stats.f.ppf(level, 2 * COUNTS + 2, 2 * COUNTS)
    lower = 2 * COUNTS * stats.f.ppf(1 - level, 2 * COUNTS, 2 * COUNTS)
    assert exponential.upper_limit(OUTAGES, level) == pytest.approx(upper, rel=0.025)
    assert exponential.lower_limit(OUTAGES, 1 - level) == pytest.approx(lower, rel=0.025)


def test_a_history_of_equal_lengths_leaves_only_the_poisson_error():
    limit = History.of(np.full(30, 7.0)).upper_limit(OUTAGES, 0.8)
    assert limit == pytest.approx(2 * stats.gamma.ppf(0.8, COUNTS + 1), rel=0.01)


def test_the_bound_depends_on_neither_the_unit_nor_the_order_of_the_history():
    past = np.random.default_rng(1).lognormal(0, 1.5, 200)
    one, other = (History.of(each).upper_limit(OUTAGES, 0.8) for each in (past, 60 * past[::-1]))
    assert one == pytest.approx(other, rel=1e-12)


def test_the_confidence_met_is_the_confidence_whose_bound_is_the_requirement(exponential):
    up = 20.0 * COUNTS
    lower, _, _ = bounds.ao_limits(exponential, up, OUTAGES, confidence=0.7)
    for group, required in enumerate(lower):
        met = bounds.confidence_met(exponential, up, OUTAGES, required_ao=required)
        assert met[group] == pytest.approx(0.7, abs=1e-4)


def test_no_outage_gives_no_bound(exponential):
    none = summarise_outages([], [], 1)
    assert np.isnan(bounds.ao_limits(exponential, [100.0], none, confidence=0.8)).all()
    assert np.isnan(bounds.confidence_met(exponential, [100.0], none, required_ao=0.9))


def test_it_covers_a_long_tail_that_keesees_bound_misses():
    generator = np.random.default_rng(2)
    history = History.of(generator.lognormal(0, 2, 20_000))
    down = simulate_tests(1000, 100, generator.lognormal(-2, 2, (3000, 45)) * 100 / 9, generator)
    test, cycle = np.nonzero(down)
    covered = [
        np.mean(
            bounds.ao_lower_bound(each, 1000 - down.sum(axis=1), down[test, cycle], test, confidence=0.8)
            <= 0.9
        )
        for each in (history, "keesee")
    ]
    assert 0.76 < covered[0] < 0.88
    assert covered[1] < 0.55
