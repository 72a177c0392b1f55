import numpy as np
import pandas as pd
import pytest
from scipy import optimize

from fleetram.models.trend import (
    crow_amsaa,
    laplace_test,
    mean_cumulative,
    operating_clock,
    summarise_histories,
)


def pooled(ages, systems, ends):
    return summarise_histories(ages, systems, ends), np.zeros(len(ends), dtype=int), 1


def test_crows_three_systems(shared_data):
    log = pd.read_csv(shared_data / "classics" / "amsaa.csv")
    law = crow_amsaa(*pooled(log["Time"], log["System"].factorize()[0], [200] * 3), 0.9)
    assert (law.shape[0], law.coefficient[0]) == pytest.approx((0.615, 0.461), abs=5e-4)


def test_halfbeak_wears_out(shared_data):
    hours = pd.read_csv(shared_data / "classics" / "halfbeak.csv").query("event == 'report'")["hours"]
    history = pooled(hours, [0] * len(hours), [25.5181])
    law = crow_amsaa(*history, 0.9)
    assert (law.shape[0], law.scale[0]) == pytest.approx((2.7603, 5.4473), abs=5e-5)
    assert law.shape_lower[0] > 1
    assert law.final_mtbf[0] == pytest.approx(25.5181 / (71 * 2.7603), rel=1e-4)
    assert laplace_test(*history).score[0] > 5


def test_valve_seats(shared_data):
    log = pd.read_csv(shared_data / "classics" / "valveseat.csv")
    log["system"] = log["engine"].factorize()[0]
    ends, events = log.query("event == 'end'").sort_values("system"), log.query("event != 'end'")
    curve = mean_cumulative(events["days"], events["system"], ends["days"], [61, 653])
    assert curve.failures == pytest.approx([1 / 41, 1.5427], abs=5e-5)
    assert list(curve.systems) == [41, 9]


def test_the_error_of_the_mean_cumulative_count_by_its_definition():
    ages, systems, ends = np.array([1, 2, 2, 5, 7, 8]), np.array([0, 1, 0, 2, 2, 2]), np.array([2, 6, 9, 9])
    curve = mean_cumulative(ages, systems, ends, [4, 9])
    for until, error in zip([4, 9], curve.standard_error, strict=True):
        residuals = np.zeros(4)
        for age in set(ages[ages <= until]):
            is_watched = ends >= age
            own = np.bincount(systems[ages == age], minlength=4)
            residuals += is_watched * (own - own.sum() / is_watched.sum()) / is_watched.sum()
        assert error == pytest.approx(np.sqrt((residuals**2).sum()))
    assert curve.failures == pytest.approx([3 / 4, 3 / 4 + 1 / 3 + 1])


def test_one_system_counts_its_failures():
    curve = mean_cumulative([1, 3], [0, 0], [5], [0.5, 5], failures=[1, 3])
    assert list(curve.failures) == [0, 4]
    assert list(curve.standard_error) == [0, 2]
    assert curve.interval(0.95)[1][1] == pytest.approx(4 * np.exp(1.959964 / 2))


def test_laplace_by_hand():
    test = laplace_test(*pooled([70, 80, 90], [0, 0, 0], [100]))
    assert test.score[0] == pytest.approx((80 - 50) / (100 / 6))
    assert test.p_value[0] == pytest.approx(0.07186, abs=1e-5)


def test_unequal_watches_maximise_the_likelihood():
    ages, ends = np.array([3, 9, 10, 40, 70, 95, 99]), np.array([10, 100, 55, 0])

    def deviance(point):
        shape, scale = np.exp(point)
        return ((ends / scale) ** shape).sum() - np.log(shape / scale * (ages / scale) ** (shape - 1)).sum()

    best = np.exp(optimize.minimize(deviance, [0, 3]).x)
    law = crow_amsaa(*pooled(ages, [0, 0, 1, 1, 1, 1, 1], ends), 0.8)
    assert (law.shape[0], law.scale[0]) == pytest.approx(best, rel=1e-4)


def test_steady_rates_raise_false_alarms_at_the_stated_rate():
    generator = np.random.default_rng(0)
    system = np.repeat(np.arange(4000), generator.poisson(15, 4000))
    histories = summarise_histories(generator.uniform(0, 50, system.size), system, [50] * 4000)
    assert np.mean(laplace_test(histories, np.arange(4000), 4000).p_value < 0.05) == pytest.approx(
        0.05, abs=0.01
    )
    law = crow_amsaa(histories, np.arange(4000), 4000, 0.8)
    assert np.mean((law.shape_lower < 1) & (law.shape_upper > 1)) == pytest.approx(0.8, abs=0.02)


def test_no_failure_or_one_at_the_very_end_gives_no_fit():
    histories = summarise_histories([10], [1], [10, 10])
    assert np.isnan(crow_amsaa(histories, np.arange(2), 2, 0.8).shape).all()
    assert np.isnan(laplace_test(histories, np.arange(2), 2).score[0])


def test_the_operating_clock_stops_for_overlapping_pauses():
    clock = operating_clock(*map(np.array, ([20.0, 10], [10.0, 2], [2.0, 3, 7], [8.0, 4, 8])))
    assert clock(np.array([0, 1, 2, 5, 8, 9, 15, 20.0])) == pytest.approx([0, 0.5, 1, 1, 1, 1.5, 7, 12])
