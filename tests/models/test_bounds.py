import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from benchmarks import bound_coverage
from fleetram.models import bootstrap
from fleetram.models.bounds import ao_limits, ao_lower_bound, confidence_met, informative_outages
from fleetram.models.outages import summarise_outages

METHODS = ["default", "keesee", "fay_feuer", "bootstrap"]
SHIP = [25.5, 6, 27, 26, 27, 27.5, 51.5, 28, 4, 8.5, 28, 28]
SHIP_UP = 2593
lengths = st.lists(st.floats(1e-4, 1e4), min_size=1, max_size=30)


def bound(method, up, hours, confidence=0.8, **options):
    return ao_lower_bound(method, [up], hours, [0] * len(hours), confidence=confidence, **options)[0]


def one_group(hours):
    return summarise_outages(hours, [0] * len(hours), 1)


def test_the_ship():
    assert bound("keesee", SHIP_UP, SHIP) == pytest.approx(0.855321, abs=5e-7)
    assert bound("fay_feuer", SHIP_UP, SHIP) == pytest.approx(0.859666, abs=5e-7)
    assert SHIP_UP / bound("fay_feuer", SHIP_UP, SHIP) - SHIP_UP == pytest.approx(423.286, abs=5e-4)


def test_the_default_follows_its_documented_formula():
    hours = np.array([1, 1.5, 2, 2, 3, 3, 4, 6, 9, 14, 2.5, 1.2])
    n, logs = hours.size, np.log(hours)
    skewness = stats.moment(logs, 3) / (logs.var() + 0.1) ** 1.5
    seen = max(hours.var(ddof=1) / hours.mean() ** 2, 1)
    suspected = 0.69 * (hours.max() / hours.mean()) ** 1.5 * np.exp(2 * skewness)
    k = max(n / (seen * (suspected / seen) ** (200 / (200 + n))), 1)
    down = hours.sum() * (n + 1) / n * stats.f.ppf(0.8, 2 * n + 2, 2 * k)
    assert 1 < k < n
    assert bound("default", 900, hours) == pytest.approx(900 / (900 + down))


@pytest.mark.parametrize("test_hours", [1000, 5000])
@pytest.mark.parametrize("name", bound_coverage.TARGETS)
def test_the_default_covers_and_stays_near_keesee(name, test_hours):
    draw = bound_coverage.TARGETS[name]
    bounds = bound_coverage.simulated_bounds(draw, test_hours, 10_000, ("default", "keesee"))
    assert np.mean(bounds["default"] <= 0.9) >= 0.77
    if name == "exponential":
        assert np.median(bounds["keesee"]) - np.median(bounds["default"]) <= 0.03


def test_the_default_on_real_durations(shared_data):
    draws = bound_coverage.real_durations(shared_data)
    for name, least in (("New York elevators", 0.69), ("Los Alamos computers", 0.47)):
        bounds = bound_coverage.simulated_bounds(draws[name], 1000, 10_000, ("default",))
        assert np.mean(bounds["default"] <= 0.9) > least


def test_the_allowance_for_a_tail_fades_in_a_large_sample():
    hours = np.random.default_rng(1).lognormal(0, 1, 50_000)
    assert informative_outages(one_group(hours))[0] == pytest.approx(50_000 / (np.e - 1), rel=0.1)


@given(lengths, st.floats(0, 1e6), st.floats(0.5, 0.999))
def test_the_default_is_never_more_hopeful_than_the_textbooks_or_the_estimate(hours, up, confidence):
    default, *others = (bound(method, up, hours, confidence) for method in METHODS[:3])
    assert 0 <= default <= np.min([*others, up / (up + sum(hours))]) + 1e-12


@pytest.mark.parametrize("method", METHODS)
def test_neither_order_nor_other_groups_matter(method):
    generator = np.random.default_rng(3)
    hours, group = generator.lognormal(1, 1.5, 900).round(1), generator.choice([0, 1, 1, 1, 3], 900)
    up = [9000, 20_000, 5, 7000]
    together = ao_lower_bound(method, up, hours, group, confidence=0.8)
    # NaN equals NaN below, so say where it belongs: only the third group has no outage.
    assert np.isnan(together).tolist() == [False, False, True, False]
    np.testing.assert_array_equal(
        together, ao_lower_bound(method, up, hours[::-1], group[::-1], confidence=0.8)
    )
    np.testing.assert_array_equal(together, [bound(method, up[g], hours[group == g]) for g in range(4)])


@pytest.mark.parametrize("method", METHODS)
class TestFewOutages:
    def test_none_gives_no_bound(self, method):
        assert np.isnan(bound(method, 1000, []))
        assert np.isnan(bound(method, 1000, [0.0]))
        assert ao_lower_bound(method, [], [], [], confidence=0.8).size == 0

    @pytest.mark.parametrize(
        ("hours", "down"), [([], 1.609438 * 10), ([1], 2.994308 * 10), ([10, 50], 4.279030 * 30)]
    )
    def test_an_assumed_down_time_takes_the_poisson_bound(self, method, hours, down):
        assert bound(method, 1000, hours, assumed_mdt_hours=10) == pytest.approx(1000 / (1000 + down))

    def test_the_assumption_lapses_at_three(self, method):
        assert bound(method, 1000, [1, 2, 3], assumed_mdt_hours=99) == bound(method, 1000, [1, 2, 3])

    @pytest.mark.parametrize("hours", [[5], [5, 5], [0.1] * 40])
    def test_identical_lengths_give_an_interval_around_the_estimate(self, method, hours):
        lower, low, high = (x[0] for x in ao_limits(method, [100], one_group(hours), confidence=0.9))
        assert 0 < low <= lower < 100 / (100 + sum(hours)) < high <= 1

    def test_never_up(self, method):
        assert [x[0] for x in ao_limits(method, [0], one_group([24]), confidence=0.8)] == [0, 0, 0]


@given(st.floats(1e-3, 900), st.floats(0.01, 500))
def test_no_outage_never_fares_worse_than_one(hours, assumed):
    options = {"assumed_mdt_hours": assumed}
    assert bound("default", 1000, [], **options) >= bound("default", 1000 - hours, [hours], **options)


def test_two_sided_keesee():
    _, low, high = ao_limits("keesee", [SHIP_UP], one_group(SHIP), confidence=0.8)
    assert low[0] == pytest.approx(1 / (1 + 287 / SHIP_UP * 13 / 12 * stats.f.ppf(0.9, 26, 24)))
    assert high[0] == pytest.approx(1 / (1 + 287 / SHIP_UP * stats.f.ppf(0.1, 24, 24)))


def test_two_sided_fay_feuer_is_garwood_for_equal_lengths():
    _, low, high = ao_limits("fay_feuer", [1000], one_group([2] * 10), confidence=0.95)
    assert low[0] == pytest.approx(1000 / (1000 + 2 * 18.3904), abs=1e-6)
    assert high[0] == pytest.approx(1000 / (1000 + 2 * 4.7954), abs=1e-6)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("hours", "assumed"), [(SHIP, None), ([1, 2, 3, 4, 90], 5), ([], 20), ([30], 20)])
def test_confidence_met_inverts_the_bound(method, hours, assumed):
    required = bound(method, SHIP_UP, hours, 0.7, assumed_mdt_hours=assumed)
    level = confidence_met(
        method, [SHIP_UP], one_group(hours), required_ao=required, assumed_mdt_hours=assumed
    )
    assert level[0] == pytest.approx(0.7, abs=0.02 if method == "bootstrap" else 1e-9)


@pytest.mark.parametrize("count", [20, 2000])
def test_the_bootstrap_of_equal_lengths_is_poisson(count):
    down = 1e4 / bound("bootstrap", 1e4, [1.0] * count) - 1e4
    assert down == pytest.approx(stats.poisson.ppf(0.8, count), abs=1 + 0.1 * count**0.5)


def test_the_bootstrap_follows_its_seed():
    first, again, other = (bound("bootstrap", SHIP_UP, SHIP, seed=seed) for seed in (1, 1, 2))
    assert first == again
    assert 0 < abs(first - other) < 0.01


def test_resampling_assets_agrees_with_the_standard_error_of_a_mean():
    down = np.random.default_rng(0).uniform(0, 200, 400)
    estimates = bootstrap.resample_assets(1000 - down, down, seed=0)
    assert estimates.mean() == pytest.approx(1 - down.mean() / 1000, abs=3e-4)
    assert estimates.std() == pytest.approx(stats.sem(down) / 1000, rel=0.06)
    np.testing.assert_array_equal(estimates, bootstrap.resample_assets(1000 - down[::-1], down[::-1], seed=0))
