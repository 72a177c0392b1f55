"""The spares models against a simulation of single demands, which shares no formula with them."""

import numpy as np
import pytest

from fleetram.models.spares.cannibalisation import assets_down
from fleetram.models.spares.supply import (
    Stock,
    base_backorders,
    depot_and_bases,
    one_site,
    supply_availability,
)

WARM_UP_DAYS = 400


def filled_at(demanded, returned, stock):
    """First come, first served: the nth demand takes the nth unit to reach the shelf."""
    return np.maximum(demanded, np.append(np.zeros(stock), np.sort(returned))[: len(demanded)])


def waiting_at(moments, demanded, filled):
    return np.searchsorted(demanded, moments) - np.searchsorted(filled, moments)


def arrivals(rng, per_year, days):
    return np.sort(rng.uniform(0, days, rng.poisson(per_year * days / 365)))


def simulate_bases(rng, per_year, depot_stock, base_stocks, days, moments):
    """Base repair takes 6 days on average, the depot 40, and shipping exactly 5."""
    demanded = arrivals(rng, sum(per_year), days)
    base = rng.choice(len(per_year), len(demanded), p=np.divide(per_year, sum(per_year)))
    returned, is_sent = demanded + rng.exponential(6, len(demanded)), rng.random(len(demanded)) >= 0.3
    orders = demanded[is_sent]
    returned[is_sent] = (
        filled_at(orders, orders + 40 * rng.lognormal(-0.125, 0.5, len(orders)), depot_stock) + 5
    )
    return [
        waiting_at(
            moments, demanded[base == at], filled_at(demanded[base == at], returned[base == at], stock)
        )
        for at, stock in enumerate(base_stocks)
    ]


def bases(per_year, **keys):
    return depot_and_bases(
        [1], [per_year], 40, ship_days=5, base_repair_share=0.3, base_repair_days=6, **keys
    )


@pytest.mark.parametrize(("depot", "at_bases"), [(0, [2, 1, 1]), (3, [2, 1, 0]), (6, [1, 1, 1])])
def test_vari_metric_is_within_three_percent(depot, at_bases):
    days, per_year = 3e6, [30, 20, 10]
    moments = np.linspace(WARM_UP_DAYS, days, 300_000)
    seen = np.mean(
        simulate_bases(np.random.default_rng(depot), per_year, depot, at_bases, days, moments), axis=1
    )
    found = base_backorders(bases(per_year), Stock(np.array([depot]), np.array([at_bases])))
    assert found[0] == pytest.approx(seen, rel=0.03)


def test_vari_metric_with_an_uncertain_rate():
    rng, per_year, days = np.random.default_rng(0), np.array([30, 20, 10]), 4000
    moments = np.linspace(WARM_UP_DAYS, days, 100)
    runs = [
        simulate_bases(rng, per_year * each, 4, [2, 1, 1], days, moments)
        for each in rng.gamma(4, 1 / 4, 3000)
    ]
    found = base_backorders(bases(per_year, uncertainty=1 / 4), Stock(np.array([4]), np.array([[2, 1, 1]])))
    assert found[0] == pytest.approx(np.mean(runs, axis=(0, 2)), rel=0.06)


def test_one_site_with_and_without_cannibalisation():
    rng, days, fleet = np.random.default_rng(5), 2e6, 12
    per_year, stocks, installed = [40, 25, 10], [3, 2, 0], np.array([2, 1, 1])
    moments, holes = np.linspace(WARM_UP_DAYS, days, 60_000), []
    for rate, stock in zip(per_year, stocks, strict=True):
        demanded = arrivals(rng, rate, days)
        returned = demanded + rng.uniform(0, 73, len(demanded))
        holes.append(waiting_at(moments, demanded, filled_at(demanded, returned, stock)))
    supply = one_site([1, 1, 1], per_year, 36.5, fleet_size=fleet, installed=installed)
    stock = Stock(np.zeros(3, int), np.array(stocks)[:, None])
    backorders = base_backorders(supply, stock)[:, 0]
    assert backorders == pytest.approx(np.mean(holes, axis=1), rel=0.02)

    is_down = np.zeros((len(moments), fleet), bool)
    for count, units in zip(holes, installed, strict=True):
        places = rng.random((len(moments), fleet * units)).argsort(axis=1) < count[:, None]
        is_down |= places.reshape(len(moments), fleet, units).any(axis=2)
    assert supply_availability(backorders, fleet, installed) == pytest.approx(1 - is_down.mean(), abs=0.004)

    gathered = np.ceil(np.divide(holes, installed[:, None])).max(axis=0)
    assert assets_down(supply, stock)[0] == pytest.approx(np.minimum(gathered, fleet).mean(), rel=0.015)
