"""Fixed times, worked out by hand, and the rules that any history must keep."""

import itertools
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fleetram.models.simulation.history import Job, Outage, history
from fleetram.models.simulation.replicating import System, simulate
from tests.models.simulation.systems import block, exponential, fixed, is_up, study


def unit(name="a", life=100, repair=10, **keys):
    return block(name, life, repair, fixed, **keys)


def once(*blocks, horizon_hours=300, **keys):
    return study(*blocks, horizon_hours=horizon_hours, replications=1, **keys)


def outages(system):
    return [(each.since, each.until) for each in history(System(system)) if isinstance(each, Outage)]


def jobs(system):
    return [tuple(vars(each).values()) for each in history(System(system)) if isinstance(each, Job)]


def every(hours, duration, by="calendar"):
    return {"every_hours": hours, "by": by, "duration": fixed(duration)}


def test_two_fixed_lives_in_series_without_ageing_while_down():
    system = once(unit("a", 100), unit("b", 120), ages_while_down=False)
    assert outages(system) == [(100, 110), (130, 140), (220, 230), (270, 280)]
    found = simulate(system)
    assert (found.availability, found.system_failures) == (pytest.approx(260 / 300), 4)
    assert math.isnan(found.availability_se)


def test_the_same_with_ageing():
    assert outages(once(unit("a", 100), unit("b", 120))) == [(100, 110), (120, 130), (210, 220), (250, 260)]


def test_the_curve_shows_the_state_just_after_each_point():
    found = simulate(once(unit(), horizon_hours=130, curve_points=13))
    assert found.curve_availability.tolist() == [1] * 10 + [0, 1, 1, 1]


def test_a_crew_takes_jobs_in_the_order_that_they_became_ready():
    system = once(
        unit("a", 10, 50), unit("b", 20, 5, delay=fixed(15)), unit("c", 30, 5), crews=1, horizon_hours=69
    )
    assert jobs(system) == [
        ("a", 1, "repair", 10, 10, 60),
        ("c", 1, "repair", 30, 60, 65),
        ("b", 1, "repair", 20, 65, None),
    ]


def test_a_cold_spare_takes_over_at_once_with_its_own_life_and_repair():
    system = once(unit(installed=2, standby="cold", spare={"life": fixed(30), "repair": fixed(120)}))
    assert [job[1:] for job in jobs(system)] == [
        (1, "repair", 100, 100, 110),
        (2, "repair", 130, 130, 250),
        (1, "repair", 230, 230, 240),
    ]
    assert outages(system) == [(230, 240)]


def test_a_repair_that_ends_as_the_spare_fails_is_no_outage():
    assert (
        simulate(once(unit(repair=100, installed=2, standby="cold"), horizon_hours=1000)).system_failures == 0
    )


def test_a_stored_spare_is_fitted_before_the_failed_unit_is_repaired():
    system = once(
        unit(repair=50, installed=2, standby="stored", fitting=fixed(4)), crews=1, horizon_hours=200
    )
    assert jobs(system) == [("a", 2, "fitting", 100, 100, 104), ("a", 1, "repair", 100, 104, 154)]
    assert outages(system) == [(100, 104)]


def test_a_spare_is_absent_until_it_is_bought():
    system = once(unit(installed=2, standby="cold", spare={"purchase_hours": 150}))
    assert outages(system) == [(100, 110)]


def test_a_system_is_down_until_its_needed_units_are_bought():
    system = once(unit(purchase_hours=40), horizon_hours=200)
    assert outages(system) == [(0, 40), (140, 150)]
    assert simulate(system).system_failures == 1


def test_preventive_work_by_age_and_by_calendar():
    assert outages(once(unit(preventive=every(80, 5, "age")))) == [(80, 85), (165, 170), (250, 255)]
    system = once(unit(preventive=every(80, 5)))
    assert outages(system) == [(80, 85), (160, 165), (240, 245)]
    found = simulate(system)
    assert (found.system_failures, found.planned_outages, found.blocks["a"].preventive_jobs) == (0, 3, 3)


def test_age_counts_only_the_hours_run():
    system = once(unit(preventive=every(20, 5, "age"), duty_cycle=0.25), horizon_hours=100)
    assert outages(system) == [(80, 85)]


def test_a_unit_under_repair_misses_its_turn():
    assert outages(once(unit(repair=30, preventive=every(110, 5)), horizon_hours=230)) == [
        (100, 130),
        (220, 225),
    ]


def test_a_unit_that_is_due_runs_on_until_a_crew_is_free_and_may_fail_first():
    def jobs_of_a(busy_hours):
        system = once(
            unit(preventive=every(80, 5, "age")), unit("b", 70, busy_hours), crews=1, horizon_hours=135
        )
        return [job[2:] for job in jobs(system) if job[0] == "a"]

    assert jobs_of_a(20) == [("preventive", 90, 90, 95)]
    assert jobs_of_a(50) == [("repair", 100, 120, 130)]


def test_redundant_units_take_their_preventive_work_in_turn():
    system = once(unit(installed=2, needed=1, preventive=every(80, 5)), horizon_hours=100)
    assert jobs(system) == [("a", 1, "preventive", 80, 80, 85), ("a", 2, "preventive", 85, 85, 90)]
    assert outages(system) == []


def test_a_history_longer_than_a_chunk_is_whole():
    assert outages(once(unit(life=1, repair=1), horizon_hours=60_000.5)) == [
        (n, n + 1) for n in range(1, 60_000, 2)
    ]


TIMES = st.one_of(st.integers(1, 12).map(fixed), st.integers(1, 12).map(exponential))


@st.composite
def blocks(draw, name):
    installed = draw(st.integers(1, 4))
    preventive = st.builds(every, st.integers(5, 40), st.integers(1, 4), st.sampled_from(["age", "calendar"]))
    keys = {
        "installed": installed,
        "needed": draw(st.integers(1, installed)),
        "standby": draw(st.sampled_from(["hot", "cold", "stored"])),
        "fitting": draw(TIMES),
        "delay": draw(st.none() | TIMES),
        "preventive": draw(st.none() | preventive),
    }
    life = draw(st.sampled_from([fixed, exponential]))(draw(st.integers(5, 60)))
    return block(name, life, draw(TIMES), **keys)


@st.composite
def systems(draw):
    groups = [
        {"name": "inner", "members": ["a", "b"], "needed": draw(st.integers(1, 2))},
        {"name": "outer", "members": ["inner", "c"], "needed": draw(st.integers(1, 2))},
    ]
    return once(
        *(draw(blocks(name)) for name in "abc"),
        group=groups[: draw(st.integers(0, 2))],
        crews=draw(st.integers(1, 4)),
        ages_while_down=draw(st.booleans()),
        seed=draw(st.integers(0, 99)),
        cost={"wage": 1},
    )


def units_running(part, out):
    """Units that are not out all run, as far as there are places that are not waiting for a fitting."""
    available = part.installed - len(out)
    return min(available, part.most_working - sum(job.kind == "fitting" for job in out))


@settings(max_examples=150)
@given(systems())
def test_any_history_keeps_the_rules_and_adds_up_to_the_results(system):
    events = list(history(System(system)))
    all_jobs = [each for each in events if isinstance(each, Job)]
    edges = {0, 300} | {
        time for job in all_jobs for time in (job.out_since, job.work_from, job.until) if time
    }
    up_hours = crew_hours = 0
    for start, end in itertools.pairwise(sorted(edges)):
        out = [job for job in all_jobs if job.out_since <= start < (job.until or math.inf)]
        at_work = sum(job.work_from is not None and job.work_from <= start for job in out)
        running = [
            units_running(part, [job for job in out if job.block == part.name]) for part in system.block
        ]
        assert at_work <= system.crews
        assert len({(job.block, job.unit) for job in out}) == len(out)
        undelayed = {part.name for part in system.block if not part.delay}
        is_waiting = any(job.block in undelayed and not (job.work_from or math.inf) <= start for job in out)
        assert at_work == system.crews or not is_waiting
        up_hours += (end - start) * is_up(system, running)
        crew_hours += (end - start) * at_work
    found = simulate(system)
    assert found.availability * 300 == pytest.approx(up_hours)
    assert found.cost.total == pytest.approx(crew_hours)
    listed = sum((each.until or 300) - each.since for each in events if isinstance(each, Outage))
    assert listed == pytest.approx(300 - up_hours, abs=1e-9)
    if listed > 1e-9:
        assert sum(part.down_share for part in found.blocks.values()) == pytest.approx(1)
