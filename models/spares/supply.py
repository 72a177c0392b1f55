"""A fleet's parts and where they are resupplied from, and what a given stock achieves there."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from fleetram.models.arrays import Floats, Integers, floats
from fleetram.models.spares.pipelines import DAYS_PER_YEAR, backorder_moments, expected_backorders


@dataclass(frozen=True)
class Supply:
    """Arrays have a row for each part, and then a column for each base. One site is one base."""

    price: Floats
    installed: Floats
    """Units on each asset, all of which it needs."""
    base_pipeline: Floats
    """Mean units in repair at the base, or on their way to it."""
    depot_pipeline: Floats
    """Mean units in repair at the depot, by the base that sent them."""
    uncertainty: Floats
    """The squared coefficient of variation of the estimate of the part's pipeline; 0 if it is known."""
    assets: Integers | None = None
    """At each base. Without them there are backorders, but no availability."""

    def scaled(self, factors: Floats) -> Self:
        """The supply if each part's pipeline were known to be `factors` times its estimate."""
        return replace(
            self,
            base_pipeline=self.base_pipeline * factors[:, None],
            depot_pipeline=self.depot_pipeline * factors[:, None],
            uncertainty=np.zeros_like(factors),
        )

    @property
    def pipeline(self) -> Floats:
        """Each part's mean units in resupply anywhere, which are its backorders with no stock."""
        return floats((self.base_pipeline + self.depot_pipeline).sum(axis=1))


@dataclass(frozen=True)
class Stock:
    """The spares of each part."""

    depot: Integers
    bases: Integers

    @property
    def total(self) -> Integers:
        return np.asarray(self.depot + self.bases.sum(axis=1))


def one_site(
    price: ArrayLike,
    demands_per_year: ArrayLike,
    resupply_days: ArrayLike,
    *,
    fleet_size: int | None = None,
    installed: ArrayLike = 1,
    uncertainty: ArrayLike = 0,
) -> Supply:
    """Parts that are all held where the fleet is.

        pipeline = demands_per_year × resupply_days / 365

    Args:
        price: Of one unit of each part, above 0.
        demands_per_year: Of the whole fleet [1/year].
        resupply_days: Mean time from a demand until its replacement is on the shelf [days].
        fleet_size: The number of assets.
        installed: Units on each asset.
        uncertainty: As in `Supply`. It is 1/n for a rate that was estimated from n demands.
    """
    prices, demands, days, units, doubt = (
        np.array(each, float)
        for each in np.broadcast_arrays(price, demands_per_year, resupply_days, installed, uncertainty)
    )
    pipeline = (demands * days / DAYS_PER_YEAR)[:, None]
    assets = None if fleet_size is None else np.array([fleet_size])
    return Supply(prices, units, pipeline, np.zeros_like(pipeline), doubt, assets)


def depot_and_bases(
    price: ArrayLike,
    demands_per_year: ArrayLike,
    resupply_days: ArrayLike,
    *,
    ship_days: ArrayLike,
    base_repair_share: ArrayLike = 0,
    base_repair_days: ArrayLike = 0,
    assets: ArrayLike | None = None,
    installed: ArrayLike = 1,
    uncertainty: ArrayLike = 0,
) -> Supply:
    """Parts that are held at bases, and at a depot that repairs what the bases cannot.

        base pipeline  = m · (r · base_repair_days + (1 − r) · ship_days) / 365
        depot pipeline = m · (1 − r) · resupply_days / 365

    The depot serves the bases first come, first served. Bases do not lend to one another.

    Args:
        price: Of one unit of each part, above 0.
        demands_per_year: m, by part and base [1/year]. The next four broadcast against it.
        resupply_days: Mean time from a base's order until the depot has the unit back [days].
        ship_days: From a base's order until it arrives, if the depot has one [days].
        base_repair_share: r, the share of demands that the base repairs.
        base_repair_days: Mean time of such a repair [days].
        assets: At each base.
        installed: Units on each asset, by part.
        uncertainty: As in `Supply`, by part.

    References:
        Sherbrooke (1968).
    """
    per_day, kept = floats(demands_per_year) / DAYS_PER_YEAR, floats(base_repair_share)
    prices, units, doubt = (
        np.broadcast_to(floats(each), len(per_day)) for each in (price, installed, uncertainty)
    )
    return Supply(
        prices,
        units,
        per_day * (kept * floats(base_repair_days) + (1 - kept) * floats(ship_days)),
        per_day * (1 - kept) * floats(resupply_days),
        doubt,
        None if assets is None else np.asarray(assets, np.int64),
    )


def base_moments(
    supply: Supply, depot_stock: Integers, parts: int | slice = slice(None)
) -> tuple[Floats, Floats]:
    """Mean and variance of each base's pipeline, with its wait for the depot, by VARI-METRIC.

        mean     = b + f · EBO₀
        variance = b + f · (1 − f) · EBO₀ + f² · VBO₀

    b is the base's own pipeline, f its share of the depot's, and EBO₀ and VBO₀ are the mean and variance
    of the depot's backorders. An uncertain pipeline is its estimate times a gamma variable θ of mean 1.
    The depot's is then negative binomial, and a base's variance gains b² · Var θ + 2 · b · f · Cov(θ, B₀).

    Args:
        supply: The parts.
        depot_stock: Of each part; or, for a single part, several stocks to try.
        parts: That single part's row. By default all.

    References:
        Graves (1985); Sherbrooke (1986).
    """
    own, sent = np.atleast_2d(supply.base_pipeline[parts], supply.depot_pipeline[parts])
    doubt, stock = np.reshape(supply.uncertainty[parts], (-1, 1)), depot_stock[:, None]
    depot = sent.sum(axis=1, keepdims=True)
    if not depot.any():
        own = np.broadcast_to(own, (len(stock), own.shape[1]))
        return own, own + doubt * own**2
    share, spread = sent / np.maximum(depot, 1e-300), depot + doubt * depot**2
    waiting, waiting_variance = backorder_moments(stock, depot, spread)
    covariance = (waiting_variance + waiting * (waiting + stock - depot)) * doubt / (1 + doubt * depot)
    mean = own + share * waiting
    variance = mean + share**2 * (waiting_variance - waiting) + doubt * own**2 + 2 * own * share * covariance
    return mean, np.maximum(variance, mean)


def base_backorders(supply: Supply, stock: Stock) -> Floats:
    """Expected backorders by part and base [units]. Those of the depot ground nothing by themselves."""
    return expected_backorders(stock.bases, *base_moments(supply, stock.depot))


def supply_availability(backorders: ArrayLike, assets: float, installed: ArrayLike = 1) -> float:
    """Share of assets that lack no part.

        A = Π (1 − EBO / (N · Z))^Z, and 0 once a part's EBO reaches N · Z

    Shortages fall on the installed places at random, so nothing is cannibalised. Demand is taken to go on
    while assets are down, which errs on the low side.

    Args:
        backorders: EBO of each part, over the whole fleet [units].
        assets: N.
        installed: Z, the units of each part on each asset.

    References:
        Sherbrooke (2004).
    """
    units = floats(installed)
    return float(np.prod(np.maximum(1 - floats(backorders) / (assets * units), 0) ** units))
