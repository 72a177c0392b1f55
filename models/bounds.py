"""Confidence bounds on operational availability, for many groups at once.

Every method bounds the down time D to be expected beside the up time seen, and Ao = up / (up + D).
All assume that outages arrive at a steady rate and that their lengths are independent.
NaN means that there is no bound. A group is whatever gets a bound of its own, such as one asset in one
period. References are listed in full in docs/references.md.
"""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from fleetram.models import bootstrap
from fleetram.models.arrays import Floats, floats, ratio
from fleetram.models.history_bound import History
from fleetram.models.outages import Outages, squared_variation, summarise_outages
from fleetram.models.quantiles import f_quantile, gamma_quantile

Method = Literal["default", "keesee", "fay_feuer", "bootstrap"]
"""The methods that need only the test's own outages. A `History` stands in their place for the fifth."""

FEWEST_OUTAGES = 3
"""With fewer, only an assumed mean down time lets a bound demonstrate anything."""

# Calibrated by simulation; benchmarks/bound_coverage.py measures the result.
_TAIL_SCALE = 0.69
_TAIL_POWER = 1.5
_SKEWNESS_WEIGHT = 2.0
_TAIL_FADES_AT_OUTAGES = 200


def ao_lower_bound(
    method: Method | History,
    up_hours: ArrayLike,
    outage_hours: ArrayLike,
    outage_group: ArrayLike,
    *,
    confidence: float,
    assumed_mdt_hours: float | None = None,
    seed: int = 0,
) -> Floats:
    """One-sided lower bound on each group's Ao, from the lengths of its separate outages.

        bound = up / (up + U), where U is `most_down_hours`

    Args:
        method: How U is found; see `most_down_hours` for the formulas and references.
        up_hours: Up time of each group [h].
        outage_hours: Length of each outage [h]. Overlapping records must already be merged.
        outage_group: For each outage, the position of its group in `up_hours`.
        confidence: One-sided confidence, between 0 and 1.
        assumed_mdt_hours: Mean down time to assume for a group with fewer than three outages [h].
        seed: Seed of the bootstrap.
    """
    up = floats(up_hours)
    outages = summarise_outages(outage_hours, outage_group, up.size)
    down = most_down_hours(method, outages, confidence, assumed_mdt_hours=assumed_mdt_hours, seed=seed)
    return ratio(up, up + down)


def ao_limits(
    method: Method | History,
    up_hours: ArrayLike,
    outages: Outages,
    *,
    confidence: float,
    assumed_mdt_hours: float | None = None,
    seed: int = 0,
) -> tuple[Floats, Floats, Floats]:
    """The one-sided lower bound on Ao, then the lower and upper ends of the two-sided interval.

    Each is up / (up + D). For the first two, D is `most_down_hours` at C and at (1 + C) / 2. For the upper
    end, D is a lower limit at α = (1 − C) / 2, from n outages of lengths d:

        keesee     Σd · F(α; 2n, 2n)
        fay_feuer  the α quantile of a gamma with mean Σd and variance Σd²
        bootstrap  the α quantile of the resampled totals
        default    the smaller of the first two
        a History  its `lower_limit`

    Args:
        method: See `most_down_hours`, which also has the references.
        up_hours: Up time of each group [h].
        outages: The groups' outages.
        confidence: C, between 0 and 1, of both the bound and the interval.
        assumed_mdt_hours: Mean down time to assume for a group with fewer than three outages [h].
        seed: Seed of the bootstrap.
    """
    tail = (1 - confidence) / 2
    if method == "bootstrap":
        one, two, least = bootstrap.down_hours_quantiles(outages, [confidence, 1 - tail, tail], seed)
    else:
        one, two = (_upper_limit(method, outages, level) for level in (confidence, 1 - tail))
        least = _lower_limit(method, outages, tail)
    one = _with_assumed_mdt(one, outages, confidence, assumed_mdt_hours)
    two = _with_assumed_mdt(two, outages, 1 - tail, assumed_mdt_hours)
    least = np.where((outages.count == 0) & np.isfinite(two), 0.0, least)
    up = floats(up_hours)
    # An asset that was never up has Ao 0, even in a resample with no outage.
    highest = np.where((up == 0) & (outages.count > 0), 0.0, ratio(up, up + least))
    return ratio(up, up + one), ratio(up, up + two), highest


def most_down_hours(
    method: Method | History,
    outages: Outages,
    confidence: float,
    *,
    assumed_mdt_hours: float | None = None,
    seed: int = 0,
) -> Floats:
    """Upper confidence limit U on each group's expected down time [h], from n outages of lengths d.

        keesee     U = Σd · (n + 1) / n · F(C; 2n + 2, 2n)
        fay_feuer  U = the C quantile of a gamma with mean Σd + max d and variance Σd² + (max d)²
        bootstrap  U = the C quantile of the resampled totals
        default    the larger of fay_feuer and of keesee with 2k in place of the last 2n,
                   where k is `informative_outages`
        a History  U = mean d × the C quantile of Gamma(n + 1) over the mean of n scaled past outages

    Keesee's limit assumes exponential down times. It is used in the form for a test that ends at a set
    time, hence n + 1. Fay and Feuer's treats the total as a weighted sum of Poisson counts.

    Args:
        method: One of the five above.
        outages: The groups' outages.
        confidence: C, one-sided, between 0 and 1.
        assumed_mdt_hours: If given, a group with n < 3 takes U = χ²(C; 2n + 2) / 2 × the larger of this
            and its observed mean down time, whatever the method [h].
        seed: Seed of the bootstrap.

    References:
        Keesee (1965); Fay and Feuer (1997); Efron (1979).
    """
    if method == "bootstrap":
        limit = bootstrap.down_hours_quantiles(outages, [confidence], seed)[0]
    else:
        limit = _upper_limit(method, outages, confidence)
    return _with_assumed_mdt(limit, outages, confidence, assumed_mdt_hours)


def confidence_met(
    method: Method | History,
    up_hours: ArrayLike,
    outages: Outages,
    *,
    required_ao: float,
    assumed_mdt_hours: float | None = None,
    seed: int = 0,
) -> Floats:
    """The confidence, from 0 to 1, at which each group's lower bound equals `required_ao`.

    It solves U(C) = up · (1 − A) / A for C, where U is `most_down_hours`. Each quantile there becomes its
    distribution function, and the default takes the smaller of its two confidences.

    Args:
        method: See `most_down_hours`, which also has the assumptions and references.
        up_hours: Up time of each group [h].
        outages: The groups' outages.
        required_ao: A, the required availability, between 0 and 1.
        assumed_mdt_hours: Mean down time to assume for a group with fewer than three outages [h].
        seed: Seed of the bootstrap.
    """
    allowed = floats(up_hours) * (1 - required_ao) / required_ao
    count = outages.count
    if isinstance(method, History):
        level = method.level_of(outages, allowed)
    elif method == "bootstrap":
        level = bootstrap.share_within(outages, allowed, seed)
    elif method == "keesee":
        level = _keesee_level(outages, count, allowed)
    else:
        shape, scale = _fay_feuer_gamma(outages, outages.longest_hours)
        level = special.gammainc(shape, allowed / scale)
        if method == "default":
            level = np.minimum(level, _keesee_level(outages, informative_outages(outages), allowed))
    if assumed_mdt_hours is None:
        return floats(level)
    assumed = special.gammainc(count + 1, allowed / _cautious_mean(outages, assumed_mdt_hours))
    return floats(np.where(count < FEWEST_OUTAGES, assumed, level))


def informative_outages(outages: Outages) -> Floats:
    """How many exponential outages would tell as much about the mean down time: from 1 to n.

    A mean of n times with squared coefficient of variation c is as sure as one of n / c exponential
    times. A small sample from a long tail understates c, so c is raised by two signs of such a tail:
    a longest outage far above the mean, and logarithms skewed to the right. That fades as n grows.

        c = `squared_variation` of the lengths d
        t = max(c, 0.69 · (max d / mean d)^1.5 · exp(2g)), where g is the skewness of ln d
        k = max(1, n / (c · (t / c)^(200 / (200 + n))))

    The rule is this project's own. Its constants are calibrated by simulation, not derived, and
    docs/statistics.md gives the coverage that results.
    """
    count = outages.count
    variation = squared_variation(count, outages.total_hours, outages.squared_hours)
    peak = ratio(outages.longest_hours * count, outages.total_hours)
    suspected = _TAIL_SCALE * peak**_TAIL_POWER * np.exp(_SKEWNESS_WEIGHT * outages.log_skewness)
    weight = _TAIL_FADES_AT_OUTAGES / (_TAIL_FADES_AT_OUTAGES + count)
    return floats(np.maximum(count / (variation * np.maximum(suspected / variation, 1) ** weight), 1))


def _upper_limit(method: Method | History, outages: Outages, level: float) -> Floats:
    if isinstance(method, History):
        return method.upper_limit(outages, level)
    if method == "keesee":
        return _keesee_limit(outages, outages.count + 1, outages.count, level)
    shape, scale = _fay_feuer_gamma(outages, outages.longest_hours)
    limit = floats(gamma_quantile(shape, level) * scale)
    if method == "fay_feuer":
        return limit
    return np.maximum(limit, _keesee_limit(outages, outages.count + 1, informative_outages(outages), level))


def _lower_limit(method: Method | History, outages: Outages, level: float) -> Floats:
    if isinstance(method, History):
        return method.lower_limit(outages, level)
    # A hidden tail can only add down time, so the default needs no allowance for it on this side.
    keesee = _keesee_limit(outages, outages.count, outages.count, level)
    if method == "keesee":
        return keesee
    shape, scale = _fay_feuer_gamma(outages, np.zeros_like(outages.count))
    limit = floats(gamma_quantile(shape, level) * scale)
    return limit if method == "fay_feuer" else np.minimum(limit, keesee)


def _keesee_limit(outages: Outages, arrivals: Floats, informative: Floats, level: float) -> Floats:
    """Mean down time × arrivals × F(level; 2·arrivals, 2·informative)."""
    mean = ratio(outages.total_hours, outages.count)
    return floats(mean * arrivals * f_quantile(2 * arrivals, 2 * informative, level))


def _keesee_level(outages: Outages, informative: Floats, allowed_hours: Floats) -> Floats:
    arrivals = outages.count + 1
    statistic = ratio(allowed_hours * outages.count, outages.total_hours * arrivals)
    return floats(special.fdtr(2 * arrivals, 2 * informative, statistic))


def _fay_feuer_gamma(outages: Outages, unseen_hours: Floats) -> tuple[Floats, Floats]:
    """Shape and scale of the gamma with the mean and variance of the total, plus one unseen outage."""
    mean = outages.total_hours + unseen_hours
    variance = outages.squared_hours + unseen_hours**2
    return ratio(mean**2, variance), ratio(variance, mean)


def _cautious_mean(outages: Outages, assumed_mdt_hours: float) -> Floats:
    return floats(np.fmax(assumed_mdt_hours, ratio(outages.total_hours, outages.count)))


def _with_assumed_mdt(limit: Floats, outages: Outages, level: float, assumed_hours: float | None) -> Floats:
    if assumed_hours is None:
        return limit
    most_outages = gamma_quantile(np.minimum(outages.count, FEWEST_OUTAGES) + 1, level)
    assumed = most_outages * _cautious_mean(outages, assumed_hours)
    return floats(np.where(outages.count < FEWEST_OUTAGES, assumed, limit))
