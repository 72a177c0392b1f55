"""The queueing network against Hwang's tables, exact fractions, line-solver and closed forms."""

import tomllib
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fleetram.models.network import throughput, throughput_curve
from fleetram.schemas.studies.network import NetworkStudy
from tests.conftest import ROOT

AIR_DEFENCE = tomllib.loads((ROOT / "examples/studies/air_defence.toml").read_text(encoding="utf-8"))


def air_defence(servers=(1, 1, 1), **keys):
    named = dict(zip(AIR_DEFENCE["servers"], servers, strict=True))
    return NetworkStudy.model_validate({**AIR_DEFENCE, "servers": named, **keys})


def loop(stations, population, **keys):
    """One mission that visits each (seconds, servers) station."""
    return NetworkStudy.model_validate(
        {
            "missions_in_system": population,
            "servers": {f"s{index}": servers for index, (_, servers) in enumerate(stations)},
            "mission": [
                {"name": "m", "seconds": {f"s{i}": seconds for i, (seconds, _) in enumerate(stations)}}
            ],
            **keys,
        }
    )


def exact(stations, population):
    """Return the rate an hour and the first station's queue, by plain convolution in whole numbers."""

    def weights(seconds, servers):
        found = [Fraction(1)]
        for held in range(1, population + 1):
            found.append(found[-1] * seconds / min(held, servers))
        common = found[-1].denominator
        for each in found:
            common *= (each * common).denominator
        return [int(each * common) for each in found]

    first, others, *rest = (weights(*station) for station in stations)
    for more in rest:
        others = [sum(more[k] * others[n - k] for k in range(n + 1)) for n in range(population + 1)]
    odds = [first[k] * others[population - k] for k in range(population + 1)]
    before = sum(first[k] * others[population - 1 - k] for k in range(population))
    waiting = sum(max(0, k - stations[0][1]) * each for k, each in enumerate(odds))
    return float(Fraction(3600 * before, sum(odds))), float(Fraction(waiting, sum(odds)))


def test_hwangs_first_design():
    found = throughput(air_defence())
    assert found.missions_per_hour == pytest.approx(67.55, abs=0.005)
    assert found.seconds_in_system == pytest.approx(159.870, abs=5e-4)
    split = (found.processing_seconds, found.transfer_seconds, found.waiting_seconds)
    assert split == pytest.approx((85, 27, 47.870), abs=5e-4)
    utilisations = [found.stations[name].utilisation for name in ("radar", "fire control", "missile")]
    assert utilisations == pytest.approx([0.563, 0.375, 0.657], abs=5e-4)
    assert found.limit_per_hour / 60 == pytest.approx(1.714, abs=5e-4)
    assert list(found.missions_per_hour_by_mission.values()) == pytest.approx([47.29, 20.27], abs=0.005)


def test_hwangs_curve_with_its_misprint_mended():
    per_minute = [0.5357, 0.8919, 1.1259, 1.2817, 1.3880, 1.4629, 1.5171, 1.5574]
    assert throughput_curve(air_defence(), 8) / 60 == pytest.approx(per_minute, abs=5e-5)


@pytest.mark.parametrize(
    ("servers", "per_minute", "seconds", "bottleneck"),
    [
        ((1, 1, 1), 1.1259, 159.870, "missile"),
        ((1, 1, 2), 1.2890, 139.639, "radar"),
        ((2, 1, 2), 1.4651, 122.857, "fire control"),
        ((2, 2, 2), 1.5638, 115.104, "missile"),
        ((2, 2, 3), 1.5874, 113.395, "radar"),
    ],
)
def test_hwangs_designs(servers, per_minute, seconds, bottleneck):
    found = throughput(air_defence(servers))
    assert found.missions_per_hour / 60 == pytest.approx(per_minute, abs=5e-5)
    assert found.seconds_in_system == pytest.approx(seconds, abs=5e-4)
    assert found.bottleneck == bottleneck


@pytest.mark.parametrize(
    ("servers", "population", "per_hour", "present"),
    [
        (
            (2, 2, 3),
            12,
            224.201202821083,
            [5.2619721723691, 1.8790702892749, 3.1170935558012, 1.7418639825548],
        ),
        (
            (3, 1, 2),
            7,
            148.585200599150,
            [1.3015977910143, 2.3838692583287, 2.1951383472795, 1.1193946033774],
        ),
    ],
)
def test_agrees_with_line_solver(servers, population, per_hour, present):
    """The figures are from `pfqn_mvald` of line-solver 3.0.8."""
    found = throughput(air_defence(servers, missions_in_system=population))
    assert found.missions_per_hour == pytest.approx(per_hour, rel=1e-10)
    assert [load.missions_present for load in found.stations.values()] == pytest.approx(present, rel=1e-10)


@pytest.mark.parametrize(
    ("stations", "population"),
    [
        ([(1500, 50), (1470, 49)], 1000),
        ([(1, 1), (90_000, 50)], 1000),
        ([(60, 2), (1500, 50), (29, 1)], 400),
    ],
)
def test_agrees_with_exact_fractions_at_large_populations(stations, population):
    per_hour, queue_length = exact(stations, population)
    found = throughput(loop(stations, population))
    assert found.missions_per_hour == pytest.approx(per_hour, rel=1e-11)
    assert found.stations["s0"].queue_length == pytest.approx(queue_length, rel=1e-9)


@pytest.mark.slow
def test_equal_single_servers_follow_the_balanced_formula_at_the_limit_of_size():
    found = throughput(loop([(36, 1)] * 100, 10_000))
    assert found.missions_per_hour == pytest.approx(100 * 10_000 / (10_000 + 99), rel=1e-10)
    assert found.stations["s57"].missions_present == pytest.approx(100, rel=1e-9)


@given(
    st.lists(st.tuples(st.integers(1, 500), st.integers(1, 12)), min_size=2, max_size=5), st.integers(1, 25)
)
def test_any_small_network_is_exact_and_loses_no_mission(stations, population):
    found = throughput(loop(stations, population))
    assert (found.missions_per_hour, found.stations["s0"].queue_length) == pytest.approx(
        exact(stations, population), rel=1e-10
    )
    assert sum(load.missions_present for load in found.stations.values()) == pytest.approx(population)
    assert found.processing_seconds + found.waiting_seconds == pytest.approx(found.seconds_in_system)


def test_a_transfer_with_no_limit_never_queues():
    """One server and a delay: the machine-repair model, busy for 1 − 1 / (1 + 2·ρ + 2·ρ²) with ρ = 1/2."""
    found = throughput(loop([(10, 1)], 2, transfer={"seconds": 20}))
    assert found.stations["s0"].utilisation == pytest.approx(0.6)
    assert found.stations["transfer"].queue_length == 0


def test_a_station_that_no_mission_visits_is_idle():
    study = air_defence()
    found = throughput(study.changed(servers={**study.servers, "gun": 1}))
    assert found.stations["gun"].utilisation == 0
    assert found.missions_per_hour == pytest.approx(67.55, abs=0.005)
