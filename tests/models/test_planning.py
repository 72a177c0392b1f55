import numpy as np
import pytest
from scipy import stats

from fleetram.models import planning
from fleetram.models.bounds import ao_lower_bound
from fleetram.models.outages import summarise_outages
from fleetram.schemas.errors import UsageError


def test_the_published_plan():
    plan = planning.plan_mtbf_test(180, 300, 0.2, 0.2)
    assert (plan.test_hours, plan.allowed_failures) == (pytest.approx(2659.80, abs=5e-3), 11)
    assert plan.producer_risk == pytest.approx(stats.poisson.sf(11, 2659.80 / 300), abs=1e-5)
    assert planning.pass_chance(2659.80, 11, [180])[0] == pytest.approx(0.2, abs=1e-5)


def test_a_goal_too_near_the_threshold_has_no_plan():
    with pytest.raises(UsageError, match="Raise the goal"):
        planning.plan_mtbf_test(180, 180.01, 0.1, 0.1)


@pytest.mark.slow
def test_the_outlook_agrees_with_the_normal_approximation_for_a_long_test():
    outlook = planning.ao_outlook(
        "keesee", test_hours=20_000, true_ao=0.91, mdt_hours=9, required_ao=0.9, confidence=0.8
    )
    distance = np.log((0.1 / 0.9) / (0.09 / 0.91)) / np.sqrt(2 / 200)
    assert outlook.met_chance == pytest.approx(stats.norm.cdf(distance), abs=0.02)
    assert outlook.demonstrated_chance == pytest.approx(
        stats.norm.cdf(distance - stats.norm.ppf(0.8)), abs=0.03
    )


def test_a_test_with_hardly_an_outage_needs_an_assumed_down_time():
    case = {"test_hours": 1000, "true_ao": 0.9999, "mdt_hours": 10, "required_ao": 0.9, "confidence": 0.8}
    assert planning.ao_outlook("default", **case).demonstrated_chance < 0.001
    assert planning.ao_outlook("default", **case, assumed_mdt_hours=10).demonstrated_chance > 0.99


@pytest.mark.parametrize("method", ["default", "keesee", "fay_feuer", "bootstrap"])
def test_the_clean_hours_bring_the_bound_to_the_requirement(method):
    hours, group = [5, 9, 30, 2, 4], [0, 0, 0, 0, 1]
    up = np.array([400.0, 9e9])
    lower = ao_lower_bound(method, up, hours, group, confidence=0.8)
    more = planning.clean_hours_for_ao(lower, up, np.array([4, 1]), required_ao=0.9, has_assumed_mdt=False)
    assert ao_lower_bound(method, 400 + more, hours, group, confidence=0.8)[0] == pytest.approx(0.9)
    assert np.isnan(more[1])


def test_projected_hours_for_ao():
    outages = summarise_outages([10] * 30, np.arange(30) % 3, 3)
    up = np.array([1100.0, 800, 9000])
    more = planning.projected_hours_for_ao("keesee", up, outages, required_ao=0.9, confidence=0.8)
    n = 10 * (1 + more[0] / 1200)
    assert 100 / 1100 * (n + 1) / n * stats.f.ppf(0.8, 2 * n + 2, 2 * n) == pytest.approx(1 / 9)
    assert more[1:] == pytest.approx([np.nan, 0], nan_ok=True)


def test_more_hours_for_an_mtbf():
    assert planning.clean_hours_for_mtbf([2000, 3000], [11, 11], 180, 0.8) == pytest.approx(
        [659.80, 0], abs=5e-3
    )
    hours, failures = np.array([2659.80 / 2, 100]), np.array([5.5, 1])
    more = planning.projected_hours_for_mtbf(hours, failures, 180, 0.8)
    assert more == pytest.approx([2659.80 / 2, np.nan], rel=1e-4, nan_ok=True)
