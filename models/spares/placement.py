"""The best way to split each number of spares of a part between the depot and the bases."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from fleetram.models.arrays import Floats, Integers
from fleetram.models.spares.pipelines import expected_backorders, shortage_table
from fleetram.models.spares.supply import Stock, Supply, base_moments

_DEPOT_LEVELS_AT_ONCE = 48


@dataclass(frozen=True)
class Placements:
    """For each part and each total stock from 0, the least base backorders, and the depot's part of it."""

    supply: Supply
    least: float
    backorders: list[Floats]
    depot: list[Integers]

    @classmethod
    def of(cls, supply: Supply, least: float) -> Self:
        """Try every depot stock, up to the total that leaves a part's backorders below `least`.

        With the depot's stock fixed, a base's backorders are convex in its own stock. So giving each
        further spare to the base that gains most is exact.
        """
        found = [_best_splits(supply, part, least) for part in range(len(supply.price))]
        return cls(supply, least, [each[0] for each in found], [each[1] for each in found])

    def stock(self, totals: Integers) -> Stock:
        """Place each part's total."""
        if self.supply.base_pipeline.shape[1] == 1:
            return Stock(np.zeros_like(totals), totals[:, None])
        depot = np.array([at[min(total, len(at) - 1)] for at, total in zip(self.depot, totals, strict=True)])
        mean, variance = base_moments(self.supply, depot)
        bases = np.zeros(mean.shape, np.int64)
        for part in np.flatnonzero(totals > depot):
            gains = shortage_table(mean[part], variance[part], self.least)
            taken = np.argsort(-gains, axis=None, kind="stable")[: totals[part] - depot[part]]
            bases[part] = np.bincount(taken % gains.shape[1], minlength=gains.shape[1])
        return Stock(totals - bases.sum(axis=1), bases)


def _best_splits(supply: Supply, part: int, least: float) -> tuple[Floats, Integers]:
    bases, doubt = supply.base_pipeline.shape[1], supply.uncertainty[part]
    if bases == 1:  # Whatever the depot could hold does more good at the only base.
        alone = falling_backorders(
            supply.base_pipeline[part, 0] + supply.depot_pipeline[part, 0], doubt, least
        )
        return alone, np.zeros(len(alone), np.int64)
    levels = len(falling_backorders(supply.depot_pipeline[part].sum(), doubt, least))
    mean, variance = base_moments(supply, np.arange(levels), part)
    best, depot = np.zeros(0), np.zeros(0, np.int64)
    for first in range(0, levels, _DEPOT_LEVELS_AT_ONCE):
        rows = slice(first, first + _DEPOT_LEVELS_AT_ONCE)
        by_total = _by_total(mean[rows], variance[rows], least / bases)
        if (more := first + by_total.shape[1] - len(best)) > 0:
            best, depot = np.append(best, np.full(more, np.inf)), np.append(depot, np.zeros(more, np.int64))
        lowest = by_total.min(axis=0)
        better = np.flatnonzero(lowest < best[first : first + len(lowest)])
        best[first + better], depot[first + better] = lowest[better], first + by_total.argmin(axis=0)[better]
    end = int(np.argmax(best <= max(least, best.min()))) + 1
    return np.maximum(best[:end], 0), depot[:end]


def _by_total(mean: Floats, variance: Floats, least: float) -> Floats:
    """Base backorders, with a row for each depot stock and a column for each total beyond the first row's."""
    rows = len(mean)
    gains = shortage_table(mean, variance, least).transpose(1, 0, 2).reshape(rows, -1)
    gains.sort(axis=1)
    width = gains.shape[1] + 1
    padded = np.full((rows, width + rows), np.inf)
    padded[:, 0] = mean.sum(axis=1)
    padded[:, 1:width] = padded[:, :1] - np.cumsum(gains[:, ::-1], axis=1)
    # Read back one column narrower, each row starts one place further right.
    return padded.reshape(-1)[:-rows].reshape(rows, -1)


def falling_backorders(mean: float, uncertainty: float, least: float) -> Floats:
    """One site's expected backorders for the stocks 0, 1, 2 … up to the first that leaves `least`."""
    variance = mean + uncertainty * mean**2
    levels = int(mean + 6 * variance**0.5) + 8
    while (found := expected_backorders(np.arange(levels), mean, variance))[-1] > least:
        levels *= 2
    return found[: int(np.argmax(found <= least)) + 1]
