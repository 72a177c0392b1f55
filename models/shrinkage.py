"""What the worst items of a test are likely to cost in the next one. They were partly unlucky."""

import numpy as np
from scipy.special import gammaln

from fleetram.models.arrays import Floats

_SHAPES = np.geomspace(0.05, 2000, 28)[:, None]
_MEAN_FACTORS = np.geomspace(0.003, 5, 120)[None, :]


def expected_counts(counts: Floats) -> Floats:
    """The number of events to expect of each item in another test of the same length.

        E[λ | n] = (n + α) · m / (m + α)

    The items' true means λ are taken to be gamma distributed, with mean m and shape α. An item with no
    event is not in a log, so the counts are negative binomial without their zeros. The result is averaged
    over m and α by their likelihood, from priors that are flat in the logarithms. A lone item was not
    picked for being the worst, and keeps its count.

    Args:
        counts: The events of each item, each 1 or more.

    References:
        Robbins (1956); Good (1953).
    """
    if counts.size < 2:
        return counts.astype(float)
    values, times = np.unique(counts, return_counts=True)
    mean = counts.mean() * _MEAN_FACTORS
    share = mean / (mean + _SHAPES)
    log_none = _SHAPES * np.log1p(-share)
    fit = ((gammaln(values + _SHAPES) - gammaln(_SHAPES)) @ times)[:, None] + counts.sum() * np.log(share)
    fit += counts.size * (log_none - np.log(-np.expm1(log_none)))
    weight = np.exp(fit - fit.max())
    weight *= share / weight.sum()
    return np.asarray(counts * weight.sum() + (weight * _SHAPES).sum())


def expected_sizes(counts: Floats, hours: Floats, squared_hours: Floats) -> Floats:
    """The mean length to expect of each item's events [h].

        Z · own mean + (1 − Z) · common mean,  with Z = n / (n + within variance / between variance)

    The between variance is taken one standard error low, or a single long event would pass for a
    difference between items. Where no item has two events, nothing tells the items apart, and each
    gets the common mean.

    Args:
        counts: The events of each item, each 1 or more.
        hours: The sum of their lengths [h].
        squared_hours: The sum of their squared lengths [h²].

    References:
        Bühlmann and Straub (1970).
    """
    own, total = hours / counts, counts.sum()
    common = hours.sum() / total
    if counts.size < 2 or total == counts.size:
        return np.full(counts.size, common)
    within = max((squared_hours - hours * own).sum(), 0) / (total - counts.size)
    by_chance = within * (counts.size - 1 + np.sqrt(2 * (counts.size - 1)))
    between = (counts @ (own - common) ** 2 - by_chance) / (total - counts @ counts / total)
    if between <= 0:
        return np.full(counts.size, common)
    credibility = counts / (counts + within / between)
    return np.asarray(credibility * own + (1 - credibility) * (credibility @ own) / credibility.sum())


def recurring_shares(counts: Floats, hours: Floats, squared_hours: Floats) -> Floats:
    """The share of each item's hours to expect again: expected count × expected length / hours, at most 1.

    The arguments are those of `expected_sizes`, and the hours are above 0. An item that was lucky is
    credited with no more than the test showed.
    """
    return np.minimum(expected_counts(counts) * expected_sizes(counts, hours, squared_hours) / hours, 1)


def refilled_gain(gained_hours: float, up_hours: float, down_hours: float, hidden_share: float) -> float:
    """The up time that is left of a gain, once the asset can fail in the hours that it gains [h].

        gain / (1 + hidden share × (down − gain) / up)

    With a hidden share of 1 this gives Ao = up / (up + down − gain), as for an asset that fails only when up.

    Args:
        gained_hours: The down time that a replay removes [h].
        up_hours: The test's up time [h].
        down_hours: Its down time [h].
        hidden_share: By how much, from 0 to 1, outages began less often in down time than in up time.
    """
    left = hidden_share * max(down_hours - gained_hours, 0)
    return gained_hours * up_hours / (up_hours + left) if up_hours + left else gained_hours
