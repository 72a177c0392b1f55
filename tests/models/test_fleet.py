import dataclasses
import math

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy import linalg, special
from threadpoolctl import threadpool_limits

from fleetram.models.fleet import absorption
from fleetram.models.fleet.definition import Fleet, Rates, daily_probabilities
from fleetram.models.fleet.loss import days_to_loss, loss_distribution
from fleetram.models.fleet.outlook import chain_of, outlook
from fleetram.models.fleet.sizing import required_size, resized
from fleetram.models.fleet.trade_offs import limiting_rate
from tests.models.fleet_oracles import daily_matrix, generator, simulate, states_of

BASE = Rates(0.01, 0.01, 0.1)


@pytest.fixture(autouse=True, scope="module")
def one_thread():
    with threadpool_limits(1):
        yield


@st.composite
def fleets(draw, most=6):
    law = draw(st.sampled_from(["independent", "batch"]))
    if law == "independent":
        rate = st.sampled_from([0.0, 1.0]) | st.floats(0.02, 0.98)
    else:
        rate = st.just(0.0) | st.floats(0.05, 0.5) | st.tuples(*[st.sampled_from([0.0, 0.1, 0.3])] * 3)
    rates = Rates(
        draw(rate), draw(rate), draw(rate), draw(st.just(0.0) | rate), draw(st.none() | st.integers(1, most))
    )
    return Fleet(draw(st.integers(1, most)), rates, law)


def dense_outlook(matrices, size, needed):
    up = np.array([state[0] for state in states_of(size)])
    rows = [np.eye(len(up))[0]]
    for matrix in matrices:
        rows.append(rows[-1] @ matrix)
    rows = np.array(rows)
    return rows @ up / size, rows @ (up > 0), rows @ (up >= needed), rows[:, -1]


def curves(found):
    return np.array([found.operating_rate, found.p_any_up, found.p_at_least_needed, found.p_all_lost])


@pytest.mark.parametrize(
    ("rates", "shares", "enough", "sizes"),
    [
        (BASE, [0.683759, 0.301158], 0.192283, [28, 68]),
        (Rates(0.01, 0.05, 0.1), [0.526769, 0.290534], 0.011244, [37, 70]),
        (Rates(0.05, 0.01, 0.5), [0.216682, 0.002362], 0.0, [95, 9010]),
    ],
)
def test_reference_table(rates, shares, enough, sizes):
    # With 19 crews the chain runs, and differs only if all 20 are failed at once.
    for crews in (None, 19):
        found = outlook(Fleet(20, dataclasses.replace(rates, crews=crews)), 120, 16)
        assert found.operating_rate[[30, 120]] == pytest.approx(shares, abs=5e-7)
        assert found.p_at_least_needed[30] == pytest.approx(enough, abs=5e-7)
    assert [required_size(Fleet(20, rates), day, 16, 0.9) for day in (30, 120)] == sizes


@pytest.mark.parametrize("crews", [None, 19])
def test_reference_mean_days_to_loss(crews):
    assert days_to_loss(Fleet(20, Rates(0.01, 0.01, 0.1, crews=crews))).mean == pytest.approx(
        396.552, abs=5e-4
    )


@pytest.mark.parametrize(
    ("rates", "percent"),
    [
        ((0.01, 0.01, 0.1), 85.84),
        ((0.01, 0.01, 0.3), 86.97),
        ((0.01, 0.01, 0.5), 87.16),
        ((0.01, 0.03, 0.1), 81.71),
        ((0.01, 0.05, 0.1), 76.68),
        ((0.03, 0.01, 0.1), 28.16),
        ((0.05, 0.01, 0.1), 5.32),
    ],
)
def test_three_aircraft_batch_table(rates, percent):
    assert 100 * outlook(Fleet(3, Rates(*rates), "batch"), 120).p_any_up[120] == pytest.approx(
        percent, abs=0.005
    )


@given(fleets())
def test_daily_curves_match_the_dense_chain(fleet):
    expected = dense_outlook([daily_matrix(fleet.size, fleet.rates, fleet.law)] * 8, fleet.size, 2)
    found = outlook(fleet, 8, 2)
    assert curves(found) == pytest.approx(np.array(expected), abs=1e-12)
    assert found.aircraft_days_up[-1] == pytest.approx(fleet.size * expected[0][1:].sum(), abs=1e-10)


@given(fleets(most=5))
def test_days_to_loss_match_the_fundamental_matrix(fleet):
    matrix = daily_matrix(fleet.size, fleet.rates, fleet.law)
    found = days_to_loss(fleet)
    if np.linalg.matrix_power(matrix, 2**22)[0, -1] < 1 - 1e-8:
        assert found.mean == math.inf
        return
    is_reached = np.linalg.matrix_power(np.eye(len(matrix)) + matrix, 30)[0, :-1] > 0
    fundamental = np.linalg.inv(np.eye(is_reached.sum()) - matrix[:-1, :-1][is_reached][:, is_reached])
    mean = fundamental.sum(axis=1)
    assert found.mean == pytest.approx(mean[0], rel=1e-7)
    assert found.variance == pytest.approx((2 * fundamental @ mean - mean - mean**2)[0], rel=1e-6, abs=1e-8)


@settings(max_examples=60)
@given(fleets(most=120))
def test_probability_is_conserved(fleet):
    chain, lost = chain_of(fleet), 0.0
    impossible = np.add.outer(*[np.arange(fleet.size + 1)] * 2) > fleet.size
    for up, _ in chain.steps(12):
        assert up.probabilities.sum() == pytest.approx(1, abs=1e-12)
        assert chain.cells.sum() == pytest.approx(1, abs=1e-12)
        assert chain.cells.min() >= 0
        assert not chain.cells[impossible].any()
        assert chain.cells[0, 0] >= lost - 1e-15
        lost = chain.cells[0, 0]


@pytest.mark.parametrize("rates", [BASE, Rates(0.02, 0.4, 0.9, 0.01), Rates(0.001, 0.05, 1.0)])
def test_large_chain_matches_the_closed_form(rates):
    fleet = Fleet(200, rates)
    closed = outlook(fleet, 40, 90)
    days = [up for up, _ in chain_of(fleet).steps(40)]
    assert [up.mean / 200 for up in days] == pytest.approx(closed.operating_rate[1:], abs=1e-12)
    assert [up.at_least(90) for up in days] == pytest.approx(closed.p_at_least_needed[1:], abs=1e-12)
    mean, square = (moment[80, 0] for moment in absorption.moments_by_state(80, rates, "independent"))
    loss = days_to_loss(fleet.with_size(80))
    assert (mean, square - mean**2) == pytest.approx((loss.mean, loss.variance), rel=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("size", "rates"),
    [(500, Rates(0.01, 0.01, 0.1, crews=20)), (150, Rates(0.01, 0.3, 0.85, 0.004, crews=25))],
)
def test_crew_limit_matches_monte_carlo(size, rates):
    up = simulate(size, rates, 120, 10_000, seed=1)
    needed = int(np.median(up))
    found = outlook(Fleet(size, rates), 120, needed)
    assert size * found.operating_rate[-1] == pytest.approx(up.mean(), abs=4 * up.std() / 100)
    assert found.p_at_least_needed[-1] == pytest.approx((up >= needed).mean(), abs=4 * 0.005)


@pytest.mark.parametrize(
    "rates", [Rates((0.2, 0.1), (0.3, 0.4), (0.2, 0.1)), Rates((0.1,), (0.0, 1.0), (0.3,))]
)
def test_batch_shortcuts_match_the_dense_chain(rates):
    expected = dense_outlook([daily_matrix(12, rates, "batch")] * 15, 12, 5)
    assert curves(outlook(Fleet(12, rates, "batch"), 15, 5)) == pytest.approx(np.array(expected), abs=1e-12)


@settings(max_examples=25)
@given(st.tuples(*[st.floats(0.01, 3)] * 3), st.sampled_from([0.0, 0.2]), st.none() | st.integers(1, 4))
def test_continuous_time_matches_the_matrix_exponential(three, ground, crews):
    rates = Rates(*three, ground, crews)
    matrix, fleet = generator(5, rates), Fleet(5, rates, is_continuous=True)
    found = outlook(fleet, 4, 3)
    assert curves(found) == pytest.approx(np.array(dense_outlook([linalg.expm(matrix)] * 4, 5, 3)), abs=1e-11)
    days_in_state = np.linalg.inv(-matrix[:-1, :-1])
    within = (np.eye(len(days_in_state)) - linalg.expm(4 * matrix[:-1, :-1])) @ days_in_state
    assert found.aircraft_days_up[-1] == pytest.approx(within[0] @ [up for up, _ in states_of(5)[:-1]])
    mean, loss = days_in_state.sum(axis=1), days_to_loss(fleet)
    assert (loss.mean, loss.variance) == pytest.approx(
        (mean[0], (2 * days_in_state @ mean - mean**2)[0]), rel=1e-5
    )


def test_large_continuous_chain_matches_the_closed_form():
    fleet = Fleet(300, Rates(0.01, 0.05, 0.3, 0.002), is_continuous=True)
    days = [up.at_least(230) for up, _ in chain_of(fleet).steps(15)]
    assert days == pytest.approx(outlook(fleet, 15, 230).p_at_least_needed[1:], abs=1e-11)


@pytest.mark.parametrize("crews", [None, 1])
def test_phases_match_the_dense_chain(crews):
    calm, surge, after = (Rates(d, f, 0.4, crews=crews) for d, f in [(0, 0.1), (0.2, 0.3), (0.05, 0.1)])
    fleet = Fleet(4, calm, phases=((4, surge), (6, after)))
    first, second, third = (daily_matrix(4, rates, "independent") for rates in (calm, surge, after))
    expected = dense_outlook([first] * 3 + [second] * 2 + [third] * 3000, 4, 2)
    assert curves(outlook(fleet, 10, 2)) == pytest.approx(np.array(expected)[:, :11], abs=1e-12)
    chance, days = np.diff(expected[3]), np.arange(1, 3006)
    loss = days_to_loss(fleet)
    assert (loss.mean, loss.variance) == pytest.approx(
        (chance @ days, chance @ days**2 - (chance @ days) ** 2)
    )
    on_days, lost = loss_distribution(fleet, 700)
    assert lost == pytest.approx(expected[3][on_days], abs=1e-10)


def test_distribution_of_a_very_slow_loss_after_a_phase():
    fleet = Fleet(1, Rates(0.5, 0, 0), phases=((2, Rates(1e-9, 0, 0)),))
    days, lost = loss_distribution(fleet, 10**10)
    assert lost[1:] == pytest.approx(1 - 0.5 * np.exp(-1e-9 * days[1:]), abs=1e-6)


def test_a_mix_of_like_types_is_one_fleet():
    # The second part has a crew limit that almost never binds, so a closed form meets a chain.
    mix = [Fleet(8, BASE), Fleet(12, dataclasses.replace(BASE, crews=11))]
    assert curves(outlook(mix, 120, 16)) == pytest.approx(curves(outlook(Fleet(20, BASE), 120, 16)), abs=1e-9)
    assert days_to_loss(mix).mean == pytest.approx(396.552, abs=5e-4)
    assert required_size(mix, 30, 16, 0.9) == 28


def test_a_mix_of_unlike_types_matches_monte_carlo():
    one, other = Rates(0.01, 0.05, 0.1, crews=2), Rates(0.05, 0.01, 0.5)
    up = simulate(14, one, 30, 40_000, seed=2) + simulate(9, other, 30, 40_000, seed=3)
    found = outlook([Fleet(14, one), Fleet(9, other)], 30, 8)
    assert found.p_at_least_needed[-1] == pytest.approx((up >= 8).mean(), abs=4 * 0.0025)


@given(st.lists(st.integers(1, 60), min_size=1, max_size=5), st.integers(1, 300))
def test_a_growing_mix_never_drops_an_aircraft(sizes, total):
    parts = [Fleet(size, BASE) for size in sizes]
    assert [part.size for part in resized(parts, sum(sizes))] == sizes
    now, then = ([part.size for part in resized(parts, count)] for count in (total, total + 1))
    assert sum(now) == total
    assert sorted(np.subtract(then, now)) == [0] * (len(sizes) - 1) + [1]


@settings(max_examples=20)
@given(
    st.floats(0, 0.05),
    st.floats(0, 0.15),
    st.integers(1, 4),
    st.integers(1, 8),
    st.sampled_from(["independent", "batch"]),
)
def test_required_size_is_the_first_that_is_enough(destroy, failure, crews, needed, law):
    fleet = Fleet(10, Rates(destroy, failure, 0.4, crews=crews), law)
    sizes = range(1, 100)
    first = next(
        (n for n in sizes if outlook(fleet.with_size(n), 10, needed).p_at_least_needed[-1] >= 0.9), None
    )
    assume(first)
    assert required_size(fleet, 10, needed, 0.9) == first


@pytest.mark.parametrize("crews", [None, 2])
def test_no_size_survives_certain_destruction(crews):
    assert required_size(Fleet(5, Rates(1.0, 0, 0.1, crews=crews)), 2, 1, 0.9) is None


@pytest.mark.parametrize("is_continuous", [False, True])
@pytest.mark.parametrize(
    "rates", [Rates(0, 0.1, 0.5), Rates(0, 0.1, 0.5, crews=1), Rates(0.1, 0.1, 0, crews=1)]
)
def test_never_absorbed(rates, is_continuous):
    assert days_to_loss(Fleet(4, rates, is_continuous=is_continuous)).mean == math.inf


@pytest.mark.parametrize(("size", "rate"), [(10**12, 1e-9), (10**6, 1e-4), (3, 1e-7)])
def test_closed_form_at_any_size_and_rate(size, rate):
    # The last of N exponential lives ends at H(N) / λ on average, with variance (π²/6 − ψ'(N + 1)) / λ².
    loss = days_to_loss(Fleet(size, Rates(rate, 0, 0), is_continuous=True))
    assert loss.mean == pytest.approx((special.digamma(size + 1) + np.euler_gamma) / rate, rel=1e-6)
    assert loss.variance == pytest.approx(
        (math.pi**2 / 6 - special.polygamma(1, size + 1)) / rate**2, rel=1e-4
    )
    daily = days_to_loss(Fleet(size, Rates(-math.expm1(-rate), 0, 0)))
    assert daily.mean == pytest.approx(loss.mean + 0.5, rel=1e-6)


def test_sheltering_and_its_remedy():
    def last_day(repair, ground):
        found = outlook(Fleet(20, Rates(0.05, 0.01, repair, ground)), 120)
        return found.operating_rate[-1], found.aircraft_days_up[30]

    (slow_rate, slow_days), (fast_rate, fast_days) = last_day(0.1, 0), last_day(0.5, 0)
    assert fast_rate < slow_rate
    assert fast_days > slow_days
    assert last_day(0.5, 0.05)[0] > last_day(0.1, 0.05)[0]


def test_trade_off_ends_at_a_destroy_rate_of_0_0074():
    no_failure = Fleet(20, Rates(0.01, 0, 0.1))
    assert limiting_rate(no_failure, "destroy_rate", "operating_rate", 0.8, 30) == pytest.approx(
        1 - 0.8 ** (1 / 30)
    )
    too_lossy = Fleet(20, Rates(0.0075, 0.01, 0.1))
    assert limiting_rate(too_lossy, "repair_rate", "operating_rate", 0.8, 30) is None
    assert limiting_rate(too_lossy, "failure_rate", "operating_rate", 0.8, 30) is None


@pytest.mark.parametrize(
    ("measure", "position"), [("operating_rate", 0), ("p_any_up", 1), ("p_at_least_needed", 2)]
)
def test_trade_off_lands_on_the_target(measure, position):
    rates = Rates(0.002, 0.1, 0.5, crews=2)
    repair = limiting_rate(Fleet(4, rates), "repair_rate", measure, 0.8, 30, needed=3)
    matrix = daily_matrix(4, dataclasses.replace(rates, repair_rate=repair), "independent")
    assert dense_outlook([matrix] * 30, 4, 3)[position][-1] == pytest.approx(0.8)


def test_daily_probabilities_are_the_transition_over_24_hours():
    step = linalg.expm(24 * np.array([[-1 / 216, 1 / 216], [1 / 24, -1 / 24]]))
    assert daily_probabilities(216, 24) == pytest.approx((step[0, 1], step[1, 0]))
