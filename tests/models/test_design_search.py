"""The search against a case whose every design is solved exactly."""

import functools
import itertools

import numpy as np
import pytest

from fleetram.models.design_race import Constraints, Sample, contenders
from fleetram.models.design_search import search_designs
from fleetram.models.design_space import describe_block, designs
from fleetram.models.simulation.batches import Workers
from fleetram.schemas.studies.design import DesignStudy
from fleetram.schemas.studies.network import NetworkStudy
from tests.models.simulation.systems import Chain, block, exponential, fixed, is_up, study

HOURS, WAGE, CREW_PRICE, FIXED = 1_000, 5, 400, 20_000
NETWORK = NetworkStudy.model_validate(
    {"missions_in_system": 2, "servers": {"a": 1}, "mission": [{"name": "m", "seconds": {"a": 3600}}]}
)
SEARCH = {
    "simulation": "first.toml",
    "crews": [1, 2],
    "vary": [
        {"block": "a", "installed": [1, 2, 3], "standby": ["hot", "cold"]},
        {"block": "b", "installed": [1, 2], "standby": ["cold", "stored"]},
    ],
}


def system(a=(1, "hot"), b=(1, "cold"), crews=1):
    return study(
        block("a", 100, 30, price=2_500, installed=a[0], needed=1, standby=a[1]),
        block("b", 150, 40, price=3_000, installed=b[0], needed=1, standby=b[1], fitting=exponential(6)),
        crews=crews,
        horizon_hours=HOURS,
        cost={"fixed": FIXED, "wage": WAGE, "crew_price": CREW_PRICE},
    )


def key(design):
    return (*map(describe_block, design.block), design.crews)


@functools.cache
def exact():
    """Each design's cost, availability and missions. Each of two servers does one mission an hour."""
    found = {}
    a_choices = [(1, "hot"), *itertools.product((2, 3), ("hot", "cold"))]
    for a, b, crews in itertools.product(a_choices, [(1, "cold"), (2, "cold"), (2, "stored")], (1, 2)):
        design = system(a, b, crews)
        chain = Chain(design)
        capital = FIXED + 2_500 * a[0] + 3_000 * b[0] + CREW_PRICE * crews
        missions = HOURS * chain.mean(lambda running, _, d=design: is_up(d, running) * min(running[0], 2))
        found[key(design)] = (
            capital + WAGE * HOURS * chain.mean(lambda _, busy: busy),
            chain.availability(),
            missions,
        )
    return found


def search(network=None, workers=None, **keys):
    return search_designs(DesignStudy.model_validate({**SEARCH, **keys}), system(), network, workers)


@pytest.mark.parametrize(
    ("network", "limits"),
    [
        (None, {}),
        (None, {"budget": 31_500}),
        (None, {"availability_floor": 0.945}),
        (NETWORK, {}),
        (NETWORK, {"budget": 33_000}),
    ],
)
def test_finds_the_exact_optimum(network, limits):
    objectives = {
        name: cost / (missions if network else availability * HOURS)
        for name, (cost, availability, missions) in exact().items()
        if cost <= limits.get("budget", np.inf) and availability >= limits.get("availability_floor", 0)
    }
    found = search(network, **limits)
    assert key(found.best.design) == min(objectives, key=objectives.get)
    assert found.is_confirmed
    fresh, error = (getattr(found.best_outcome, found.objective + part) for part in ("", "_se"))
    assert abs(fresh - min(objectives.values())) < 4 * error
    assert abs(fresh - found.best.objective) > 1e-9 * fresh


def test_finds_the_exact_frontier_and_drops_clear_losers_early():
    front = {
        name
        for name, (cost, availability, _) in exact().items()
        if not any(other[0] < cost and other[1] > availability for other in exact().values())
    }
    found = search().candidates
    assert {key(each.design) for each in found} == set(exact())
    assert {key(each.design) for each in found if each.is_on_frontier} == front
    assert {each.replications for each in found if each.is_on_frontier} == {2_000}
    assert np.median([each.replications for each in found if not each.is_on_frontier]) <= 128


def test_no_design_may_be_feasible():
    found = search(availability_floor=0.9999, replications=64)
    assert found.best is None
    assert {each.is_feasible for each in found.candidates} == {False}


def test_the_result_is_the_same_on_any_workers():
    here, there = (search(workers=each, replications=200) for each in (Workers(3), Workers(executor=map)))
    assert here.candidates == there.candidates


def test_finds_the_best_preventive_interval_and_admits_a_design_exactly_at_the_floor():
    """In 1,000 h, an hour's work every 50 h loses 19 h, every 90 h loses 11 h, and none loses 200 h."""
    unit = block("a", 100, 25, fixed, price=1, preventive={"every_hours": 10, "duration": fixed(1)})
    keys = {"vary": [{"block": "a", "preventive_every_hours": ["none", 50, 90]}], "availability_floor": 0.989}
    found = search_designs(
        DesignStudy(simulation="x", replications=2, **keys), study(unit, horizon_hours=1_000)
    )
    assert [each.availability for each in found.candidates] == pytest.approx([0.8, 0.981, 0.989])
    assert found.best.design.block[0].preventive.every_hours == 90


def test_designs_that_are_the_same_are_tried_once():
    keys = {
        "crews": [1, 2, 3, 9],
        "vary": [{"block": "a", "installed": {"from": 1, "to": 2}, "standby": ["hot", "cold"]}],
    }
    found = [key(each) for each in designs(DesignStudy(simulation="x", **keys), system())]
    assert found == [("1", "1", 1), ("1", "1", 2)] + [
        (f"2 {a}", "1", n) for a in ("hot", "cold") for n in (1, 2, 3)
    ]


def test_a_loser_comes_back_when_its_leader_proves_infeasible():
    def sample(cost, availabilities):
        found = Sample()
        found.extend(np.full(len(availabilities), cost), np.array(availabilities), np.array(availabilities))
        return found

    lucky, dear = sample(100.0, [1.0] * 32), sample(200.0, [0.99] * 32)
    floor = Constraints(availability_floor=0.98)
    assert list(contenders([lucky, dear], floor)) == [0]
    lucky.extend(np.full(32, 100.0), np.full(32, 0.5), np.full(32, 0.5))
    assert list(contenders([lucky, dear], floor)) == [0, 1]
