"""Rates of events in time and mean times, with their confidence limits. NaN means no value.

Failures are taken to arrive at a steady rate (a Poisson process), in a test that ends at a set time.
χ²(p; ν) is the p quantile with ν degrees of freedom. References are listed in docs/references.md.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from fleetram.models.arrays import Floats, Integers, floats, group_sums, ratio, stable_group_order
from fleetram.models.outages import squared_variation
from fleetram.models.quantiles import gamma_quantile


@dataclass(frozen=True)
class Times:
    """One value per group. Percentiles are interpolated between the times on either side."""

    count: Integers
    total_hours: Floats
    squared_hours: Floats
    median_hours: Floats
    p90_hours: Floats
    longest_hours: Floats


def summarise_times(hours: Floats, group: Integers, groups: int) -> Times:
    """Count, sum, sum of squares, median, 90th percentile and maximum of each group's times.

    The p quantile of n times is at rank p · (n − 1), counted from 0, as in Excel's PERCENTILE.INC.

    Args:
        hours: The times, in rising order [h].
        group: For each time, the number of its group, from 0.
        groups: How many groups there are. One without times has NaN percentiles.
    """
    count = np.bincount(group, minlength=groups)
    order, has_times = stable_group_order(group, groups), count > 0
    first = (np.cumsum(count) - count)[has_times]

    def quantile(share: float) -> Floats:
        rank = share * (count[has_times] - 1)
        below, above = (hours[order[first + rounded(rank).astype(int)]] for rounded in (np.floor, np.ceil))
        values = np.full(groups, np.nan)
        values[has_times] = below + (above - below) * (rank % 1)
        return values

    sums = group_sums(group, hours, groups), group_sums(group, hours * hours, groups)
    return Times(count, *sums, quantile(0.5), quantile(0.9), quantile(1))


def mtbf_lower_bound(operating_hours: ArrayLike, failures: ArrayLike, confidence: float) -> Floats:
    """One-sided lower confidence bound on the mean time between failures [h].

        bound = 2T / χ²(C; 2r + 2)

    Args:
        operating_hours: T, the operating time of the test [h].
        failures: r, the number of failures. The bound exists with none.
        confidence: C, between 0 and 1.

    References:
        Epstein (1960); MIL-HDBK-338B.
    """
    return ratio(operating_hours, gamma_quantile(floats(failures) + 1, confidence))


def mtbf_interval(
    operating_hours: ArrayLike, failures: ArrayLike, confidence: float
) -> tuple[Floats, Floats]:
    """Two-sided confidence interval of the MTBF [h]. With no failure its upper end is NaN.

        2T / χ²((1 + C) / 2; 2r + 2)  to  2T / χ²((1 − C) / 2; 2r)

    The arguments and references are those of `mtbf_lower_bound`.
    """
    tail = (1 - confidence) / 2
    return (
        mtbf_lower_bound(operating_hours, failures, 1 - tail),
        ratio(operating_hours, gamma_quantile(floats(failures), tail)),
    )


def rate_interval(hours: ArrayLike, events: ArrayLike, confidence: float) -> tuple[Floats, Floats]:
    """Exact two-sided confidence interval of a rate of events [1/h].

        χ²((1 − C) / 2; 2r) / 2T  to  χ²((1 + C) / 2; 2r + 2) / 2T

    Args:
        hours: T, the time in which events could occur [h].
        events: r, the number of events. With none, the lower end is 0.
        confidence: C, between 0 and 1.

    References:
        Garwood (1936).
    """
    tail = (1 - confidence) / 2
    count = floats(events)
    fewest = np.where(count > 0, gamma_quantile(count, tail), 0.0)
    return ratio(fewest, hours), ratio(gamma_quantile(count + 1, 1 - tail), hours)


def mtbf_confidence_met(operating_hours: ArrayLike, failures: ArrayLike, required_hours: float) -> Floats:
    """The confidence, from 0 to 1, at which `mtbf_lower_bound` equals the required MTBF.

        C = P(N > r), where N is Poisson with mean T / θ

    Args:
        operating_hours: T, the operating time of the test [h].
        failures: r, the number of failures.
        required_hours: θ, the required MTBF [h].
    """
    return floats(special.gammainc(floats(failures) + 1, floats(operating_hours) / required_hours))


def mean_time_limit(
    count: ArrayLike, total_hours: ArrayLike, squared_hours: ArrayLike, level: float
) -> Floats:
    """The value that a mean time, such as MTTR, stays below with confidence `level` [h].

        limit = mean · 2k / χ²(1 − level; 2k), where k = n / `squared_variation`

    The times are taken to be independent and complete. With k = n this is the exact limit for exponential
    times. A smaller k approximates times that vary more, by a gamma of the same mean and variance. There is
    no allowance for a tail that the sample does not show.

    Args:
        count: n, the number of times.
        total_hours: Their sum [h]. If it is 0, the limit is NaN.
        squared_hours: The sum of their squares [h²].
        level: One-sided confidence, between 0 and 1. A small level gives a lower limit.

    References:
        Epstein (1960) for exponential times; Satterthwaite (1946) for matching two moments.
    """
    informative = _informative_count(count, total_hours, squared_hours)
    return ratio(_positive_mean(count, total_hours) * informative, gamma_quantile(informative, 1 - level))


def mean_time_confidence_met(
    count: ArrayLike, total_hours: ArrayLike, squared_hours: ArrayLike, required_hours: float
) -> Floats:
    """The confidence, from 0 to 1, at which `mean_time_limit` equals `required_hours` [h].

        C = P(χ² with 2k degrees of freedom > 2k · mean / required_hours)

    The other arguments, k and the assumptions are those of `mean_time_limit`.
    """
    informative = _informative_count(count, total_hours, squared_hours)
    mean = _positive_mean(count, total_hours)
    return floats(special.gammaincc(informative, informative * mean / required_hours))


def _positive_mean(count: ArrayLike, total_hours: ArrayLike) -> Floats:
    """Times that are all zero were not measured, and bound nothing."""
    return floats(np.where(floats(total_hours) > 0, ratio(total_hours, count), np.nan))


def _informative_count(count: ArrayLike, total_hours: ArrayLike, squared_hours: ArrayLike) -> Floats:
    return floats(count) / squared_variation(count, total_hours, squared_hours)
