"""What an asset's peers say about its rate of records, allowing for assets that are unlike."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from fleetram.models.arrays import Floats, Integers, floats, group_sums
from fleetram.models.silence.gaps import Gaps, log_chance_empty

_SPREADS = np.array([0.01, 0.12, 0.18, 0.25, 0.35, 0.5, 0.6, 0.7, 0.85, 1.0, 1.2, 1.5, 2.0, 3.0])
"""Coefficients of variation of the rate between the assets of one type."""
# Two ships cannot show how unlike ships are, so this belief decides; a dozen assets overrule it.
_BELIEF = np.array([500, 150, 120, 90, 60, 35, 15, 10, 6, 4, 2, 1, 0.5, 0.2])
_SHAPES = _SPREADS[:, None] ** -2.0
_MISFIT = 1.5
_BISECTIONS = 14


@dataclass(frozen=True)
class Peers:
    """A gamma distribution of the rate within each group, for each of several spreads.

    The counts of bursts are then negative binomial. Only assets with a record are fitted, by the
    distribution truncated at zero, so that silent assets cannot vouch for one another.
    """

    group: Integers
    busy: Floats
    """The Poisson count that would leave as many steps empty as were."""
    exposure: Floats
    use: Floats
    reach: Floats
    """Spreads × groups: the rate over all assets, as a share of that over the assets with a record."""
    log_likelihood: Floats
    """Spreads × assets; 0 for an asset with no record."""

    def chance_of(self, gaps: Gaps, length: Floats) -> Floats:
        """The chance of each gap, from the asset's peers and the rest of its own row. 1 if no peer reports.

        For a spread with shape k and n bursts among the peers, the asset's chance q of a busy step is taken
        to be beta with the peers' mean and first parameter 1 / (1/k + 1/n). Its own steps outside the gap
        update that, and the weights of the spreads. The result is the posterior predictive chance of zero.
        """
        row, group = gaps.row, self.group[gaps.row]
        busy = self._total(self.busy)[group] - self.busy[row]
        reporting = self.exposure * self.use * (self.busy > 0)
        exposure = self._total(reporting)[group] - reporting[row]
        has_peers = (busy > 1e-6) & (exposure > 1e-6)
        bursts = np.where(has_peers, busy, 1) / gaps.burstiness
        rate = bursts / np.where(has_peers, exposure, 1) * self.use[row] * self.reach[:, group]
        mean = np.maximum(-np.expm1(-rate), 1e-12)
        first = 1 / (1 / _SHAPES + 1 / bursts)
        second = first * (1 - mean) / mean + 1
        own = gaps.busy / gaps.burstiness
        weight = self._log_weights()[:, group] - self.log_likelihood[:, row]
        weight += special.betaln(first + own, second + gaps.quiet) - special.betaln(first, second)
        empty = np.exp(log_chance_empty(first + own, second + gaps.quiet, length))
        return floats(np.where(has_peers, np.sum(special.softmax(weight, axis=0) * empty, axis=0), 1.0))

    def chance_of_so_many_silent(self, copies: Floats, burstiness: float) -> Floats:
        """By group, the chance that at least as many assets have no record at all.

        It is binomial for each spread. A large fleet would show up any flaw in the fitted distribution, so
        the rate is put two standard errors under its estimate, and divided by 1.5 times the `burstiness`.
        `copies` is how many assets each row stands for.
        """
        is_reporting = self.busy > 0
        assets = self._total(copies * (self.exposure > 0))
        reporting, busy = self._total(is_reporting), np.maximum(self._total(self.busy), 1e-12)
        exposure = np.maximum(self._total(self.exposure * self.use * is_reporting), 1e-12)
        error = np.sqrt((1 / busy + 1 / (_SHAPES * np.maximum(reporting, 1))) / self.reach)
        rate = busy / exposure * self.reach * np.exp(-2 * error) / (_MISFIT * burstiness)
        none = np.exp(_log_none(rate[:, self.group] * self.exposure * self.use)) * (self.exposure > 0)
        share = np.array([self._total(each * copies) for each in none]) / np.maximum(assets, 1)
        silent = assets - reporting
        tail = special.betainc(np.maximum(silent, 1), reporting + 1, np.minimum(share, 1))
        chance = np.sum(special.softmax(self._log_weights(), axis=0) * tail, axis=0)
        return floats(np.where((silent > 1) & (reporting > 0), chance, 1.0))

    def _total(self, values: np.ndarray) -> Floats:
        return group_sums(self.group, values, self.reach.shape[1])

    def _log_weights(self) -> Floats:
        return floats(
            np.log(_BELIEF)[:, None] + np.array([self._total(each) for each in self.log_likelihood])
        )


def fit_peers(busy: Floats, exposure: Floats, use: Floats, group: Integers) -> Peers:
    """Fit each group of assets.

    For each shape k = 1 / spread², the group's rate λ solves Σ μ / (1 − (1 + μ/k)^−k) = Σ busy over its
    assets with a record, where μ = λ · exposure · use. The truncated likelihood then weighs the spreads.

    Args:
        busy: Each asset's steps with a record [steps].
        exposure: Its steps in which one was to be expected [steps].
        use: How much it runs, beside the others of its group. Its rate is taken to be in proportion.
        group: Its type, numbered from 0.

    References:
        Greenwood and Yule (1920), for the gamma mixture of Poisson counts.
    """
    # A busy step may hold several bursts. Left uncounted, they would make the busiest assets look alike.
    busy = -(exposure + 1) * np.log1p(-np.minimum(busy, exposure) / (exposure + 1))
    groups = int(group.max(initial=0)) + 1
    rows = np.flatnonzero((busy > 0) & (use > 0))
    member, count, size = group[rows], np.maximum(busy[rows], 1), (exposure * use)[rows]
    total = group_sums(member, count, groups)
    plain = (total / np.maximum(group_sums(member, size, groups), 1e-12))[member] * size
    cells = (np.arange(_SPREADS.size)[:, None] * groups + member).ravel()
    # The rate at which assets with a record would have, on average, the number seen.
    low, high = np.full((_SPREADS.size, groups), np.log(1e-3)), np.zeros((_SPREADS.size, groups))
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        mean = plain * np.exp(middle)[:, member]
        expected = group_sums(cells, (mean / -np.expm1(_log_none(mean))).ravel(), low.size)
        is_over = expected.reshape(low.shape) > total
        low, high = np.where(is_over, low, middle), np.where(is_over, middle, high)
    reach = np.exp(high)
    mean = plain * reach[:, member]
    log_likelihood = np.zeros((_SPREADS.size, busy.size))
    log_likelihood[:, rows] = (
        special.gammaln(count + _SHAPES)
        - special.gammaln(_SHAPES)
        + count * np.log(mean / (mean + _SHAPES))
        + _log_none(mean)
        - np.log(-np.expm1(_log_none(mean)))
    )
    return Peers(group, busy, exposure, use, reach, log_likelihood)


def _log_none(mean: Floats) -> Floats:
    return floats(-_SHAPES * np.log1p(mean / _SHAPES))
