"""The bounds that only a test plan's requirements need: on a mission, a percentile and a rate of labour.

NaN means no value. References are listed in docs/references.md.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from fleetram.models import bounds
from fleetram.models.arrays import Floats, Integers, floats, group_sums, ratio
from fleetram.models.outages import Outages


def mission_reliability(mean_between_failures: ArrayLike, mission_length: float) -> Floats:
    """The probability of a mission with no failure, at a steady failure rate.

        R = exp(−t / θ)

    R rises with θ, so a lower bound on θ gives one on R at the same confidence.

    Args:
        mean_between_failures: θ, in any life unit. If it is 0, so is R.
        mission_length: t, in the same unit.

    References:
        MIL-HDBK-338B.
    """
    with np.errstate(divide="ignore"):
        return floats(np.exp(-mission_length / floats(mean_between_failures)))


@dataclass(frozen=True)
class Percentile:
    """One value per group."""

    estimate_hours: Floats
    upper_hours: Floats
    confidence_met: Floats
    turning_hours: Floats
    """No smaller change in the times, summed, can take the estimate across the limit."""
    unbounding_hours: Floats
    """No smaller change can take the bound above the limit."""


def judge_percentile(
    hours: Floats, group: Integers, groups: int, *, share: float, limit_hours: float, confidence: float
) -> Percentile:
    """A percentile of each group's times, with an upper bound that assumes no distribution.

        bound = the k-th shortest of n times, for the least k with P(Binomial(n, p) < k) ≥ C

    The estimate is at rank p · (n − 1), counted from 0, as in Excel's PERCENTILE.INC. The times are taken to
    be independent. There is no bound while pⁿ > 1 − C: the 90th percentile at 80 % needs 16 times.

    Args:
        hours: The times, in any order [h].
        group: For each time, the number of its group, from 0.
        groups: How many groups there are.
        share: p, between 0 and 1.
        limit_hours: The most that the percentile may be [h].
        confidence: C, one-sided, between 0 and 1.

    References:
        Wilks (1941).
    """
    order = np.lexsort((hours, group))
    hours, group = hours[order], group[order]
    count = np.bincount(group, minlength=groups)
    first = np.cumsum(count) - count
    place = np.arange(hours.size) - first[group]
    padded = np.append(hours, np.nan)

    def at(rank: Floats) -> Floats:
        return floats(padded[np.where((rank >= 0) & (rank < count), first + rank, -1).astype(int)])

    def slack_from(rank: Floats) -> Floats:
        return group_sums(group, np.maximum(limit_hours - hours, 0) * (place >= rank[group]), groups)

    rank = (share * (count - 1)).round(9)
    below, above = np.floor(rank), np.ceil(rank)
    estimate = (at(below) + (at(above) - at(below)) * (rank - below)).round(9)
    bound_rank = group_sums(group, floats(special.bdtr(place, count[group], share) < confidence), groups)
    within = group_sums(group, floats(hours <= limit_hours), groups)
    met = np.where(within > 0, special.bdtr(np.maximum(within - 1, 0), np.maximum(count, 1), share), 0.0)
    excess = group_sums(group, np.maximum(hours - limit_hours, 0) * (place <= below[group]), groups)
    # The estimate moves no further than the times do.
    turning = np.fmax(
        np.where(estimate <= limit_hours, slack_from(above), excess), abs(estimate - limit_hours)
    )
    return Percentile(estimate, at(bound_rank), floats(met), floats(turning), slack_from(bound_rank))


def labour_ratio_limit(usage: ArrayLike, labour: Outages, confidence: float) -> Floats:
    """One-sided upper bound on the labour hours per unit of usage.

        bound = (the C quantile of a gamma with mean Σd + max d and variance Σd² + (max d)²) / T

    Maintenance is taken to arrive at a steady rate, with independent hours d. There is no allowance for a
    job far longer than any seen.

    Args:
        usage: T, of each group, in any life unit.
        labour: The sums of each group's jobs [h].
        confidence: C, between 0 and 1.

    References:
        Fay and Feuer (1997).
    """
    return ratio(bounds.most_down_hours("fay_feuer", labour, confidence), usage)


def labour_ratio_confidence_met(usage: ArrayLike, labour: Outages, required: float) -> Floats:
    """The confidence, from 0 to 1, at which `labour_ratio_limit` equals the `required` ratio.

    A ratio r of hours to usage is an availability of 1 / (1 + r), so this is `bounds.confidence_met`.
    """
    return bounds.confidence_met("fay_feuer", usage, labour, required_ao=1 / (1 + required))
