"""Ao before there is test data, and its Bayesian update once there is."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from scipy import special


@dataclass(frozen=True)
class Item:
    """Equipment of which the asset needs `needed` out of `installed`."""

    mtbf_hours: float
    down_hours: float
    """Per failure: repair and delay."""
    running_share: float
    """Its operating hours per hour that the asset is up."""
    installed: int = 1
    needed: int = 1


@dataclass(frozen=True)
class Prediction:
    ao: float
    mdt_hours: float
    outage_rates: tuple[float, ...]
    """Per item: outages of the asset per up hour."""
    down_ratios: tuple[float, ...]
    """Per item: down hours of the asset per up hour."""


@dataclass(frozen=True)
class Posterior:
    """Down hours per up hour are `down_ratio` × F(2·outages, 2·outages)."""

    down_ratio: float
    outages: float

    @property
    def median_ao(self) -> float:
        return 1 / (1 + self.down_ratio)

    def lower_ao(self, probability: float) -> float:
        """The Ao that is exceeded with this probability."""
        return float(
            1 / (1 + self.down_ratio * special.fdtri(2 * self.outages, 2 * self.outages, probability))
        )

    def chance_of(self, required_ao: float) -> float:
        allowed = (1 - required_ao) / required_ao
        return float(special.fdtr(2 * self.outages, 2 * self.outages, allowed / self.down_ratio))


def predict_ao(items: Sequence[Item]) -> Prediction:
    """Steady-state Ao of items in series, where nothing fails while the asset is down.

    A single unit adds running share × down time / MTBF down hours per up hour. Redundant units all run,
    and are repaired independently, so the number that are down is binomial, cut off at the first
    number that stops the asset.
    """
    rates, ratios = [], []
    for item in items:
        odds = item.running_share * item.down_hours / item.mtbf_hours
        stopping = item.installed - item.needed + 1
        log_weights = [
            math.log(math.comb(item.installed, down)) + down * math.log(odds) for down in range(stopping + 1)
        ]
        ratios.append(math.exp(log_weights[-1] - special.logsumexp(log_weights[:-1])))
        rates.append(ratios[-1] * stopping / item.down_hours)
    mdt = sum(ratios) / sum(rates) if sum(rates) > 0 else math.nan
    return Prediction(1 / (1 + sum(ratios)), mdt, tuple(rates), tuple(ratios))


def update_ao(
    *,
    prior_ao: float,
    prior_mdt_hours: float,
    weight_outages: float,
    up_hours: float,
    down_hours: float,
    outages: float,
) -> Posterior:
    """Conjugate update for exponential up and down times.

    The gamma priors on both rates amount to an earlier test of `weight_outages` outages that showed
    exactly the prior's Ao and mean down time.
    """
    prior_down = weight_outages * prior_mdt_hours
    prior_up = prior_down * prior_ao / (1 - prior_ao)
    return Posterior((prior_down + down_hours) / (prior_up + up_hours), weight_outages + outages)
