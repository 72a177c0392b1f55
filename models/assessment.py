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
        """The posterior probability that Ao is at least `required_ao`."""
        allowed = (1 - required_ao) / required_ao
        return float(special.fdtr(2 * self.outages, 2 * self.outages, allowed / self.down_ratio))


def predict_ao(items: Sequence[Item]) -> Prediction:
    """Steady-state Ao of items in series, where nothing fails while the asset is down.

        Ao = 1 / (1 + Σ ρ), where ρ is an item's down hours per up hour
        x = running share · down time / MTBF
        ρ = C(n, s) · x^s / Σ C(n, j) · x^j over j < s

    An item has n units, and s = n − needed + 1 failed ones stop the asset. So a single unit has ρ = x.
    Redundant units all run and are repaired independently: the number that are down is binomial, cut off
    at s. Preventive work is not included.

    Args:
        items: The equipment that the asset needs, with its MTBF and down time per failure [h].

    References:
        Barlow and Proschan (1975), for a series system that rests while it is down.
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
    """The Bayesian posterior of Ao: a conjugate update for exponential up and down times.

        prior down = w · prior MDT;  prior up = prior down · prior Ao / (1 − prior Ao)
        (1 − Ao) / Ao ~ (prior down + down) / (prior up + up) · F(2(w + n), 2(w + n))

    The gamma priors on both rates amount to an earlier test of w outages that showed exactly the prior's Ao
    and mean down time.

    Args:
        prior_ao: The Ao expected before the test, between 0 and 1.
        prior_mdt_hours: The mean down time expected before the test [h].
        weight_outages: w, how many outages the prior is worth.
        up_hours: Up time of the test [h].
        down_hours: Down time of the test [h].
        outages: n, the number of separate outages in the test.

    References:
        Martz and Waller (1982).
    """
    prior_down = weight_outages * prior_mdt_hours
    prior_up = prior_down * prior_ao / (1 - prior_ao)
    return Posterior((prior_down + down_hours) / (prior_up + up_hours), weight_outages + outages)
