"""Gaps in a log: their chances against closed forms, false alarms, and what is noticed."""

from math import comb

import numpy as np
import pytest
from scipy import stats

from fleetram.models.silence.exposure import Activity, expose
from fleetram.models.silence.gaps import find_gaps
from fleetram.models.silence.noticing import Log, find_silences
from fleetram.models.silence.peers import fit_peers
from fleetram.models.silence.price import Seen, price_silence
from fleetram.models.silence.sources import FAILURES, Filed, find_silences_by_source

DAYS = 182


def every(days, assets=1):
    """Each asset files a form every so many days, in turn."""
    return 1.0 * ((np.arange(DAYS) + np.arange(assets)[:, None]) % days == 0)


def log_of(records, exposure=None, group=None, copies=None):
    ones = np.ones(len(records))
    return Log(
        records,
        np.ones_like(records) if exposure is None else exposure,
        np.array(group or [0] * len(records)),
        ones,
        np.array(copies or ones, dtype=float),
    )


def named(silences):
    return [(each.scope, each.rows.tolist(), each.first, each.end) for each in silences]


def test_a_gaps_chance_is_hypergeometric():
    records = every(7)
    records[:, 85:] = 0
    gaps = find_gaps(records > 0, np.ones_like(records))
    (last,) = np.flatnonzero(gaps.end == DAYS)
    assert gaps.chance_by_own_rate()[last] == pytest.approx(comb(85, 13) / comb(182, 13))


def test_a_log_that_stops_or_starts_late_or_loses_two_months_is_noticed():
    for lost in ([(85, 182)], [(0, 90)], [(31, 60), (121, 150)], [(31, 70), (151, 182)]):
        records = every(2 if len(lost) > 1 else 6)
        for first, end in lost:
            records[:, first:end] = 0
        assert named(find_silences(log_of(records))) == [("asset", [0], *each) for each in lost]


def test_nothing_is_expected_without_exposure():
    records, exposure = every(3), np.ones((1, DAYS))
    records[:, 90:] = exposure[:, 90:] = 0
    assert find_silences(log_of(records, exposure)) == []


@pytest.mark.parametrize("assets", [2, 20, 2000])
def test_an_asset_with_no_record_is_noticed_among_peers(assets):
    records = every(7, assets)
    records[1] = 0
    assert named(find_silences(log_of(records))) == [("asset", [1], 0, DAYS)]


def test_a_month_that_the_whole_fleet_lost_is_named_once():
    records = every(10, 50)
    records[:, 60:90] = 0
    assert named(find_silences(log_of(records))) == [("log", list(range(50)), 60, 90)]


def test_a_type_is_judged_apart():
    records = every(30, 60)
    records[:30, 120:] = 0
    assert named(find_silences(log_of(records, group=[0] * 30 + [1] * 30))) == [
        ("type", [*range(30)], 120, DAYS)
    ]
    unlike = np.vstack([every(7), np.zeros(DAYS)])
    assert find_silences(log_of(unlike, group=[0, 1])) == []


def test_half_a_fleet_with_no_record_is_noticed_though_no_single_asset_would_be():
    records = np.random.default_rng(0).poisson(4 / DAYS, (201, DAYS)).astype(float)
    records[0] = 0
    (found,) = find_silences(log_of(records, copies=[200] + [1] * 200))
    assert found.scope == "assets"
    assert 0 in found.rows


def test_unlike_assets_of_which_many_never_fail_raise_nothing():
    generator = np.random.default_rng(1)
    records = generator.poisson(generator.gamma(0.5, 10, (400, 1)) / DAYS, (400, DAYS)).astype(float)
    assert np.mean(records.sum(axis=1) == 0) > 0.25
    assert find_silences(log_of(records)) == []


def test_the_fit_recovers_the_share_of_assets_with_no_record():
    generator = np.random.default_rng(2)
    counts = generator.negative_binomial(1, 1 / 4, 5000).astype(float)
    peers = fit_peers(counts, np.full(5000, 1000.0), np.ones(5000), np.zeros(5000, dtype=int))
    best = peers.log_likelihood.sum(axis=1).argmax()
    assert peers.reach[best, 0] == pytest.approx(3 / 4, abs=0.02)


@pytest.mark.slow
def test_few_complete_logs_raise_an_alarm():
    generator = np.random.default_rng(3)
    alarms = 0
    for assets in [1, 2, 5, 30] * 150:
        rates = generator.gamma(8, generator.choice([5, 20, 80]) / 8 / DAYS, (assets, 1))
        records = generator.poisson(rates, (assets, DAYS)) * generator.geometric(0.5, (assets, DAYS))
        alarms += bool(find_silences(log_of(records.astype(float))))
    assert alarms <= 0.02 * 600


def by_source(*tables):
    filed = {key: Filed(*np.nonzero(each), each[each > 0]) for key, each in enumerate(tables)}
    found = find_silences_by_source(log_of(sum(tables)), filed, sum(tables))
    return [(each.source, each.first) for each in found]


def test_failures_that_stop_amid_other_work_are_noticed_and_named_once():
    faults, planned = every(7), np.roll(every(7), 2)
    assert find_silences_by_source(log_of(faults + planned), {}, faults) == []
    faults[:, 80:] = 0
    (found,) = find_silences_by_source(log_of(faults + planned), {}, faults)
    assert (found.source, found.first, found.end) == (FAILURES, 78, DAYS)
    filed = {key: Filed(*np.nonzero(each), each[each > 0]) for key, each in enumerate((faults, planned))}
    assert [each.source for each in find_silences_by_source(log_of(faults + planned), filed, faults)] == [0]


def test_a_source_that_stops_is_noticed_unless_another_takes_over():
    early, late = every(4), every(4)
    early[:, 89:] = late[:, :89] = 0
    assert by_source(early, every(3)) == [(0, 89)]
    assert by_source(early, late) == []


def test_each_ship_may_have_its_own_source():
    assert by_source(every(4, 2) * [[1], [0]], every(7, 2) * [[0], [1]]) == []
    assert by_source(every(4, 2) * [[1], [0]], every(7, 2)) == [(0, 0)]


def test_a_missing_operating_row_is_not_taken_for_idleness():
    days = np.arange(DAYS)
    first_half, sorties = 1.0 * (days < 90), 0.2 * (days % 2 == 0)
    none, whole = np.zeros(DAYS), np.ones(DAYS)
    # Totals that say 0; totals that stop; sorties that stop while another asset's go on.
    timed = np.array([none, none, sorties * first_half])
    running = np.array([first_half / 2, first_half / 2, timed[2]])
    activity = Activity(np.ones((3, DAYS)), running, np.array([whole, first_half, none]), timed)
    exposure, _ = expose(activity, np.zeros(3, dtype=int), 27)
    assert exposure[:, 90:].mean(axis=1).tolist() == [0, 1, 1]


def test_only_a_stretch_far_beyond_an_assets_usual_gaps_is_unknown():
    days = np.arange(DAYS)
    weekdays, spring = days % 7 < 5, (days >= 63) & (days < 119)
    sailing = {
        "whole": weekdays,
        "lost spring": weekdays & ~spring,
        "lost two months": weekdays & ~np.isin(days // 30, (1, 3)),
        "three weeks in port": weekdays & ((days < 63) | (days >= 84)),
        "always long in port": days % 45 < 10,
        "neutral in spring": weekdays & ~spring,
    }
    timed = 0.25 * np.array(list(sailing.values()))
    up = np.ones_like(timed)
    up[-1, spring] = 0
    exposure, _ = expose(Activity(up, timed, np.zeros_like(timed), timed), np.zeros(6, dtype=int), 27)
    unknown = np.sum(exposure, axis=1, where=timed == 0)
    # The weekends that touch a lost stretch belong to it.
    assert unknown.tolist() == [0, 58, 30 + 31, 0, 0, 0]


def test_the_price_covers_what_was_lost():
    generator = np.random.default_rng(4)
    covered = []
    for _ in range(500):
        kept, lost = (generator.lognormal(1, 1, generator.poisson(20)) for _ in range(2))
        sums = (100, kept.size, 0, kept.size, kept.sum(), (kept**2).sum(), kept.max())
        price = price_silence(Seen(*np.array(sums)[:, None]), np.array([0]), np.array([0]), 100, 1)
        covered.append((price.failures >= lost.size, price.down_hours >= lost.sum()))
    # Nominally 99 %. A long tail of lengths costs a little of that.
    failures, hours = np.mean(covered, axis=0)
    assert failures == pytest.approx(0.99, abs=0.009)
    assert 0.95 < hours < 0.999


def test_the_price_of_failures_is_the_negative_binomial_limit_and_none_without_a_record():
    seen = Seen(*np.array([[100.0, 50], [26, 0], [0, 0], [26, 0], [0, 0], [0, 0], [0, 0]]))
    price = price_silence(seen, np.array([0]), np.array([0]), 100, 1)
    assert price.failures == pytest.approx(stats.nbinom.ppf(0.99, 27, 0.5), abs=2)
    assert price.down_hours is None
    assert price_silence(seen, np.array([1]), np.array([1]), 100, 1) is None
