"""Whether two periods, or a unit and its peers, differ by more than chance. NaN means no value."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from fleetram.models.arrays import Floats, Integers, floats, group_sums, ratio


@dataclass(frozen=True)
class Change:
    """Later over earlier, with a two-sided interval and p-value. Over 1 is worse."""

    ratio: Floats
    lower: Floats
    upper: Floats
    p_value: Floats


@dataclass(frozen=True)
class DownTime:
    """A period's hours, one value per group."""

    up_hours: Floats
    down_hours: Floats
    outages: Floats
    informative_outages: Floats


@dataclass(frozen=True)
class Excess:
    expected: Floats
    """Failures at the rate of the unit's peers, itself left out."""
    p_value: Floats
    """One-sided."""


def compare_rates(
    earlier_events: ArrayLike,
    earlier_hours: ArrayLike,
    later_events: ArrayLike,
    later_hours: ArrayLike,
    confidence: float,
) -> Change:
    """The exact comparison of two Poisson rates: the ratio (r₂ / T₂) / (r₁ / T₁), its interval and p-value.

    Given r₁ + r₂, the later count is binomial, with probability T₂ / (T₁ + T₂) if the rates are equal.
    The p-value is twice the smaller tail. Clopper and Pearson's limits p on that probability become
    p / (1 − p) · T₁ / T₂.

    Args:
        earlier_events: r₁, a count.
        earlier_hours: T₁, the time in which those events could occur [h].
        later_events: r₂, a count.
        later_hours: T₂ [h].
        confidence: Of the two-sided interval, between 0 and 1.

    References:
        Przyborowski and Wilenski (1940); Clopper and Pearson (1934).
    """
    before, after = floats(earlier_events), floats(later_events)
    is_known = (floats(earlier_hours) > 0) & (floats(later_hours) > 0) & (before + after > 0)
    exposure = np.where(is_known, ratio(later_hours, earlier_hours), np.nan)
    tail = (1 - confidence) / 2
    least = np.where(after > 0, special.betaincinv(after, before + 1, tail), 0.0)
    most = np.where(before > 0, special.betaincinv(after + 1, before, 1 - tail), 1.0)
    share = exposure / (1 + exposure)
    smaller_tail = np.minimum(_at_least(after, before, share), _at_least(before, after, 1 - share))
    return Change(
        ratio=ratio(after, before) / exposure,
        lower=ratio(least, 1 - least) / exposure,
        upper=ratio(most, 1 - most) / exposure,
        p_value=np.minimum(2 * smaller_tail, 1.0),
    )


def compare_down_time(earlier: DownTime, later: DownTime, confidence: float) -> Change:
    """Compare two periods' down hours per up hour, by a normal approximation on the log scale.

        R = (down₂ / up₂) / (down₁ / up₁);  variance of ln R = Σ ψ′(n) + ψ′(k), over both periods

    ψ′ is the trigamma function, the variance of the logarithm of a gamma variable. n is the number of
    outages, and k that of `bounds.informative_outages`. The periods must be independent.

    Args:
        earlier: The first period's hours [h] and outages.
        later: The second period's.
        confidence: Of the two-sided interval, between 0 and 1.
    """
    odds, variance = [], floats(0.0)
    for period in (earlier, later):
        outages = np.where(period.outages > 0, period.outages, np.nan)
        odds.append(np.where(period.outages > 0, ratio(period.down_hours, period.up_hours), np.nan))
        variance = variance + special.polygamma(1, outages) + special.polygamma(1, period.informative_outages)
    change, error = ratio(odds[1], odds[0]), np.sqrt(variance)
    spread = np.exp(special.ndtri((1 + confidence) / 2) * error)
    return Change(change, change / spread, change * spread, 2 * special.ndtr(-np.abs(np.log(change)) / error))


def excess_failures(failures: ArrayLike, hours: ArrayLike, peer_group: Integers) -> Excess:
    """The exact probability of a unit's having so many of its group's failures, if all share one rate.

        p = P(X ≥ r), where X is binomial with the group's Σr trials and probability T / ΣT
        expected = T · (Σr − r) / (ΣT − T)

    Failures are taken to be independent Poisson events.

    Args:
        failures: r, for each asset or equipment.
        hours: T, its operating time [h].
        peer_group: The number of its group of peers, from 0.
    """
    own, exposure = floats(failures), floats(hours)
    groups = int(peer_group.max(initial=-1)) + 1
    # Failures with no hours give no rate, so such a unit is neither judged nor a peer.
    is_exposed = exposure > 0
    others = group_sums(peer_group, own * is_exposed, groups)[peer_group] - own
    all_hours = group_sums(peer_group, np.where(is_exposed, exposure, 0), groups)[peer_group]
    expected = np.where(is_exposed, exposure * ratio(others, all_hours - exposure), np.nan)
    return Excess(
        expected, _at_least(own, others, np.where(np.isnan(expected), np.nan, ratio(hours, all_hours)))
    )


def false_discovery_rates(p_values: ArrayLike, family: Integers) -> Floats:
    """Benjamini and Hochberg's adjusted p-values, within each family of tests.

        adjusted p(i) = the least m · p(j) / j over j ≥ i, for the m p-values in rising order

    Reporting those at or below α keeps the expected share of false reports at or below α, if the tests are
    independent or positively dependent.

    Args:
        p_values: One for each test. NaN is no test, and does not count in m.
        family: The number of each test's family.

    References:
        Benjamini and Hochberg (1995).
    """
    p = floats(p_values)
    adjusted = np.full(p.size, np.nan)
    tested = np.flatnonzero(~np.isnan(p))
    tested = tested[np.lexsort((p[tested], family[tested]))]
    for members in np.split(tested, np.flatnonzero(np.diff(family[tested])) + 1):
        scaled = p[members] * members.size / np.arange(1, members.size + 1)
        adjusted[members] = np.minimum.accumulate(scaled[::-1])[::-1]
    return adjusted


def _at_least(successes: Floats, misses: Floats, chance: Floats) -> Floats:
    """Binomial upper tail."""
    certain = np.where(np.isnan(chance), np.nan, 1.0)
    return floats(np.where(successes > 0, special.betainc(successes, misses + 1, chance), certain))
