"""Seeded bootstraps of the down time: over a group's outages, and over a fleet's assets."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from fleetram.models.arrays import Floats, floats, ratio, stable_group_order
from fleetram.models.outages import Outages

REPLICATES = 2000
FEWEST_ASSETS = 5
_RESAMPLED_OUTAGES = 100
_VALUES_AT_ONCE = 1_000_000
_GRID = 2.0**40


def down_hours_quantiles(outages: Outages, probabilities: ArrayLike, seed: int) -> Floats:
    """Quantiles of the resampled total down time [h]: one row per probability, one column per group.

    A resampled total is Σ K·d over the outages d, where each K is Poisson with mean 1. This assumes that
    outages are independent, and that those seen are typical. A group with none gives NaN.

    Args:
        outages: The groups' outages.
        probabilities: Each between 0 and 1.
        seed: Seed of the 2,000 resamples.

    References:
        Efron (1979) for the percentile bootstrap, used here with Poisson weights.
    """
    ranks = np.clip(np.ceil(floats(probabilities) * REPLICATES).astype(int) - 1, 0, REPLICATES - 1)
    quantiles = np.empty((ranks.size, outages.count.size))
    for rows, totals in _resampled_totals(outages, seed):
        totals.sort(axis=1)
        quantiles[:, rows] = totals[:, ranks].T
    return floats(np.where(outages.count > 0, quantiles, np.nan))


def share_within(outages: Outages, allowed_hours: Floats, seed: int) -> Floats:
    """The share of each group's resampled totals of down time that are at most its `allowed_hours` [h].

    It is the inverse of `down_hours_quantiles`, with the same resamples for the same `seed`.
    """
    shares = np.empty(outages.count.size)
    for rows, totals in _resampled_totals(outages, seed):
        shares[rows] = np.mean(totals <= allowed_hours[rows, None], axis=1)
    return floats(np.where(outages.count > 0, shares, np.nan))


def resample_assets(up_hours: ArrayLike, down_hours: ArrayLike, seed: int) -> Floats:
    """Pooled Ao, Σ up / Σ (up + down), of 2,000 fleets drawn with replacement from the assets.

    Unlike the bounds over outages, this allows for assets that differ from one another. It assumes that
    they are independent.

    Args:
        up_hours: Up time of each asset [h]. Each asset must have some up or down time.
        down_hours: Down time of each asset [h].
        seed: Seed of the resamples. The order of the assets does not matter.

    References:
        Efron (1979).
    """
    order = np.lexsort((floats(up_hours), floats(down_hours)))
    up, down = floats(up_hours)[order], floats(down_hours)[order]
    generator = np.random.default_rng(seed)
    step = max(_VALUES_AT_ONCE // up.size, 1)
    estimates = []
    for start in range(0, REPLICATES, step):
        drawn = generator.integers(up.size, size=(min(step, REPLICATES - start), up.size))
        drawn_up = up[drawn].sum(axis=1)
        estimates.append(drawn_up / (drawn_up + down[drawn].sum(axis=1)))
    return floats(np.concatenate(estimates))


def _resampled_totals(outages: Outages, seed: int) -> Iterator[tuple[slice, Floats]]:
    """Each outage recurs a Poisson(1) number of times, so the number of outages varies too.

    Every group uses the same draws, by rank of length. Beyond the longest hundred, the sum of the
    short outages is drawn from the normal distribution with its mean and variance.
    """
    repeats, normal = _draws(seed)
    longest, rest_total, rest_deviation = _split_longest(outages)
    # Whole numbers add exactly, so the matrix product cannot depend on how the groups are batched.
    unit = outages.longest_hours[:, None] / _GRID
    whole = np.rint(np.nan_to_num(ratio(longest, unit)))
    step = _VALUES_AT_ONCE // REPLICATES
    for start in range(0, outages.count.size, step):
        rows = slice(start, start + step)
        rest = np.maximum(rest_total[rows, None] + rest_deviation[rows, None] * normal, 0)
        yield rows, whole[rows] @ repeats * unit[rows] + rest


@lru_cache(maxsize=1)
def _draws(seed: int) -> tuple[Floats, Floats]:
    generator = np.random.default_rng(seed)
    repeats = floats(generator.poisson(1.0, (_RESAMPLED_OUTAGES, REPLICATES)))
    return repeats, generator.standard_normal(REPLICATES)


def _split_longest(outages: Outages) -> tuple[Floats, Floats, Floats]:
    """Each group's longest outages, longest first, and the mean and deviation of the others' sum."""
    order = stable_group_order(outages.group, outages.count.size)
    rank = np.arange(_RESAMPLED_OUTAGES)
    is_seen = rank < outages.count[:, None]
    longest = np.zeros(is_seen.shape)
    longest[is_seen] = outages.hours[
        order[(np.cumsum(outages.count, dtype=int)[:, None] - 1 - rank)[is_seen]]
    ]
    has_rest = outages.count > _RESAMPLED_OUTAGES
    variance = np.maximum(outages.squared_hours - (longest**2).sum(axis=1), 0)
    return longest, has_rest * (outages.total_hours - longest.sum(axis=1)), has_rest * np.sqrt(variance)
