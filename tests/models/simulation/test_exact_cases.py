"""Simulated figures against closed forms and Markov chains, within four standard errors."""

import math
import tomllib

import numpy as np
import pytest
from scipy import integrate, stats

from fleetram.models.simulation.replicating import simulate
from fleetram.schemas.studies.network import NetworkStudy
from fleetram.schemas.studies.simulation import SimulationStudy
from tests.conftest import ROOT
from tests.models.simulation.systems import Chain, block, exponential, fixed, is_up, study


def example(name, **keys):
    return {**tomllib.loads((ROOT / f"examples/studies/{name}.toml").read_text(encoding="utf-8")), **keys}


def assert_near(found, field, exact):
    error = getattr(found, f"{field}_se")
    assert 0 < error < 0.004 * exact
    assert abs(getattr(found, field) - exact) < 4 * error


@pytest.mark.parametrize(("ages_while_down", "exact"), [(True, 0.863334), (False, 0.867679)])
def test_series_in_equilibrium(ages_while_down, exact):
    keys = example("series", ages_while_down=ages_while_down, replications=20_000)
    assert_near(simulate(SimulationStudy.model_validate(keys)), "equilibrium_availability", exact)


@pytest.mark.parametrize(
    ("installed", "needed", "standby", "crews", "exact"),
    [
        (2, 1, "hot", 1, 0.945946),
        (2, 1, "hot", 2, 0.972222),
        (2, 1, "cold", 1, 0.967742),
        (2, 1, "cold", 2, 0.983607),
        (5, 3, "hot", 1, 0.797630),
        (5, 3, "hot", 2, 0.942507),
    ],
)
def test_redundancy_in_equilibrium(installed, needed, standby, crews, exact):
    system = study(
        block(installed=installed, needed=needed, standby=standby), crews=crews, replications=5_000
    )
    assert_near(simulate(system), "equilibrium_availability", exact)


NESTED = [
    {"name": "pair", "members": ["a", "b"], "arrangement": "series"},
    {"name": "either", "members": ["pair", "c"], "arrangement": "parallel"},
]
CHAINS = {
    "stored, one crew": study(
        block(installed=3, needed=1, standby="stored", fitting=exponential(5)), crews=1
    ),
    "stored, 2 of 4, delay": study(
        block(installed=4, needed=2, standby="stored", fitting=exponential(8), delay=exponential(30)), crews=2
    ),
    "one crew for three blocks": study(
        block("a", 200, 5), block("b", 150, 40), block("c", installed=2, needed=1), crews=1
    ),
    "cold with delay, no ageing": study(
        block("a", installed=2, standby="cold", delay=exponential(50)),
        block("b", 300),
        crews=1,
        ages_while_down=False,
    ),
    "nested groups": study(
        block("a"), block("b", 80), block("c", 60), block("d", 400), group=NESTED, crews=2
    ),
    "2 of 3 blocks, no ageing": study(
        *(block(name, life) for name, life in zip("abc", (50, 100, 70), strict=True)),
        group=[{"name": "vote", "members": ["a", "b", "c"], "needed": 2}],
        crews=1,
        ages_while_down=False,
    ),
}


@pytest.mark.parametrize("name", CHAINS)
def test_agrees_with_the_markov_chain(name):
    system = CHAINS[name].changed(horizon_hours=2_000, replications=10_000)
    found, chain = simulate(system), Chain(system)
    assert_near(found, "availability", chain.availability())
    assert found.crew_utilisation == pytest.approx(chain.mean(lambda _, busy: busy) / system.crews, rel=0.01)
    first = system.block[0]
    shares = [chain.mean(lambda running, _, n=n: running[0] == n) for n in range(first.most_working + 1)]
    assert found.blocks[first.name].share_by_units_working == pytest.approx(shares, abs=0.003)


def test_system_failures_are_the_up_time_times_the_failure_rates():
    system = SimulationStudy.model_validate(example("series", replications=10_000))
    exact = Chain(system).availability() * 10_000 * (1 / 500 + 1 / 300 + 1 / 800)
    assert_near(simulate(system), "system_failures", exact)


def test_down_time_is_shared_equally_down_the_diagram():
    system = CHAINS["nested groups"]

    def charge(running, _):
        """That of `a`. With `either` down, `pair` and `c` are both down, and take half each."""
        a, b, c, d = (not count for count in running)
        return a * c / (1 + d) / 2 / (1 + b)

    found, chain = simulate(system), Chain(system)
    assert found.blocks["a"].down_share == pytest.approx(
        chain.mean(charge) / (1 - chain.availability()), rel=0.02
    )
    assert sum(part.down_share for part in found.blocks.values()) == pytest.approx(1)
    assert found.groups["pair"].availability == pytest.approx(chain.mean(lambda r, _: r[0] * r[1]), abs=0.002)


def test_availability_over_time_follows_the_two_state_formula():
    count = 50_000
    found = simulate(study(block(), horizon_hours=100, curve_points=20, replications=count))
    exact = 5 / 6 + np.exp(-0.06 * found.curve_hours) / 6
    assert np.all(
        np.abs(found.curve_availability - exact) <= 4 * np.sqrt(exact * (1 - exact) / count) + 1e-12
    )


def test_replacement_by_age_follows_the_renewal_formula():
    life = stats.weibull_min(3, scale=100)
    up_hours = integrate.quad(life.sf, 0, 60)[0]
    unit = block(
        life={"distribution": "weibull", "shape": 3, "scale": 100},
        repair=40,
        preventive={"every_hours": 60, "by": "age", "duration": exponential(4)},
    )
    exact = up_hours / (up_hours + 40 * life.cdf(60) + 4 * life.sf(60))
    assert_near(simulate(study(unit)), "equilibrium_availability", exact)


def test_a_duty_cycle_stretches_the_life():
    assert_near(simulate(study(block(life=25, duty_cycle=0.25))), "equilibrium_availability", 100 / 120)


def test_throughput_is_weighted_by_the_time_with_each_number_of_servers():
    """Hwang's rates a minute with one and two missile launchers."""
    network = NetworkStudy.model_validate(example("air_defence"))
    system = study(
        block("radar", 300), block("missile", 40, installed=2, needed=1), crews=1, cost={"fixed": 1e6}
    )
    per_hour = Chain(system).mean(
        lambda running, _: is_up(system, running) * 60 * [0, 1.1259, 1.2890][running[1]]
    )
    assert_near(simulate(system, network), "cost_per_mission", 1e6 / (per_hour * 10_000))


def test_two_blocks_can_serve_one_station():
    network = NetworkStudy.model_validate(example("air_defence"))
    system = study(
        block("left", 100, 100, fixed, station="missile"),
        block("right", 1e9, distribution=fixed, station="missile"),
        group=[{"name": "launchers", "members": ["left", "right"], "arrangement": "parallel"}],
        network="air_defence.toml",
        replications=1,
    )
    assert simulate(system, network).missions_per_hour / 60 == pytest.approx((1.1259 + 1.2890) / 2, abs=1e-4)


def test_the_standard_error_is_that_of_the_replications():
    """With a repair that outlasts the horizon, a uniform life makes the availability uniform on 0 to 1."""
    unit = block(life={"distribution": "uniform", "low": 0, "high": 100}, repair=fixed(1000))
    found = simulate(study(unit, horizon_hours=100, replications=45_000, cost={"wage": 2}))
    assert found.availability_se == pytest.approx(math.sqrt(1 / 12 / 45_000), rel=0.01)
    assert found.cost_se == pytest.approx(200 * found.availability_se)
    # The cost per hour is 2·(1 − A) / A, whose slope at 1/2 is −8.
    assert found.cost_per_available_hour_se == pytest.approx(8 * found.availability_se, rel=0.03)
