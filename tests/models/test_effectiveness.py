import itertools
import math
from decimal import Decimal, localcontext

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, special

from fleetram.models import effectiveness as model
from fleetram.models.effectiveness import Mission, Platform
from fleetram.models.task_times import TaskTimes

SHIP = Platform(571.10, 53.97, standby_share=0.5)
FACTORS = [([0.51, 0.21, 0.28], [1.0, 0.95, 0.85]), ([0.21, 0.34, 0.27, 0.18], [1.0, 0.95, 0.90, 0.85])]


def partial_fractions(rates, hours):
    """The textbook formula for distinct rates, with digits to spare."""
    with localcontext(prec=200):
        exact = [Decimal(rate) for rate in rates]
        left = sum(
            math.prod(other / (other - rate) for other in exact if other != rate)
            * (-rate * Decimal(hours)).exp()
            for rate in exact
        )
        return float(1 - left)


@pytest.mark.parametrize(
    ("rates", "capabilities", "effectivenesses"),
    [
        ([0.2], [0.65225, 0.75546, 0.79493], [0.61326, 0.70781, 0.74349]),
        ([0.2, 0.3], [0.36689, 0.50823, 0.57052], [0.34496, 0.47618, 0.53361]),
        ([0.2, 0.3, 1.0], [0.28131, 0.42838, 0.49628], [0.26449, 0.40137, 0.46417]),
    ],
)
def test_published_table(rates, capabilities, effectivenesses):
    found = model.capability(TaskTimes(rates), [6, 8, 9], FACTORS)
    assert found == pytest.approx(capabilities, abs=5e-6)
    overall = [
        model.effectiveness(SHIP, [Mission(4 + hours, c)]) for hours, c in zip([6, 8, 9], found, strict=True)
    ]
    assert overall == pytest.approx(effectivenesses, abs=5e-6)


def test_published_factor_means():
    assert [model.mean_pace([factor]) for factor in FACTORS] == pytest.approx([0.9475, 0.9290])


@pytest.mark.parametrize("count", [1, 3, 40, 300])
def test_equal_rates_are_erlang(count):
    hours = np.array([0, 0.5, 0.9, 1, 1.2, 3]) * count / 0.7
    assert TaskTimes([0.7] * count).p_done(hours) == pytest.approx(
        special.gammainc(count, 0.7 * hours), abs=1e-12
    )


@pytest.mark.parametrize("gap", [1e-3, 1e-7, 1e-11, 1e-15])
def test_nearly_equal_rates(gap):
    rates = [0.5, 0.5 + gap, 0.5 + 2 * gap, 0.5 + 3 * gap]
    assert TaskTimes(rates).p_done(7.0) == pytest.approx(partial_fractions(rates, 7), abs=1e-13)


@given(
    st.lists(st.floats(-6, 9).map(lambda power: 10**power), min_size=1, max_size=6, unique=True),
    st.floats(0, 5),
)
def test_rates_of_any_scale(rates, multiple):
    tasks = TaskTimes(rates)
    hours = multiple * tasks.mean_hours
    assert tasks.p_done(hours) == pytest.approx(partial_fractions(rates, hours), abs=1e-11)


def test_no_task_is_done_at_once():
    assert TaskTimes([]).p_done([0, 5]).tolist() == [1, 1]


def test_exact_mixture_over_categories():
    expected = sum(
        ship_share * sea_share * special.gammainc(3, 0.5 * 8 * ship * sea)
        for (ship_share, ship), (sea_share, sea) in itertools.product(
            *(zip(*f, strict=True) for f in FACTORS)
        )
    )
    assert model.exact_capability(TaskTimes([0.5] * 3), 8, FACTORS) == pytest.approx(expected)


@pytest.mark.parametrize(("start", "first"), [("up", 1.0), ("down", 0.0)])
def test_availability_over_time_solves_its_equation(start, first):
    hours = np.array([0.0, 10, 50, 400])
    solved = integrate.solve_ivp(
        lambda _, up: -up / 571.10 + (1 - up) / 53.97, (0, 400), [first], t_eval=hours, rtol=1e-10, atol=1e-12
    )
    assert SHIP.availability_after(hours, start) == pytest.approx(solved.y[0], abs=1e-8)


@given(st.floats(0.01, 100), st.floats(0.1, 1e5), st.floats(0.1, 1))
def test_best_time_for_one_task(rate, mtbf_hours, pace):
    # Setting the derivative of e^(-T/m)(1 - e^(-kT)) to zero gives T = ln(1 + km) / k.
    expected = math.log1p(rate * pace * mtbf_hours) / (rate * pace)
    assert model.best_allowed_hours(TaskTimes([rate]), mtbf_hours, pace) == pytest.approx(expected, rel=1e-4)


def test_required_means_invert_the_formula():
    missions = [Mission(12, 0.683)]
    target = (0.5 + 0.5 * 900 / 953.97) * math.exp(-12 / 900) * 0.683
    assert model.required_mtbf_hours(SHIP, missions, target) == pytest.approx(900)
    target = (0.5 + 0.5 * 571.1 / 591.1) * math.exp(-12 / 571.1) * 0.683
    assert model.required_mdt_hours(SHIP, missions, target) == pytest.approx(20)


def test_targets_out_of_reach_and_always_met():
    missions = [Mission(12, 0.683)]
    assert model.required_mtbf_hours(SHIP, missions, 0.683) == math.inf
    assert model.required_mdt_hours(SHIP, missions, 0.67) == -math.inf
    assert model.required_mdt_hours(SHIP, missions, 0.3) == math.inf
