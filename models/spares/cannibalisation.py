"""Stock for a fleet that moves working parts between assets, to gather its shortages on as few as it can."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fleetram.models.arrays import Floats, Integers
from fleetram.models.spares.knapsack import Options, Steps, marginal_analysis
from fleetram.models.spares.pipelines import shortage_chance
from fleetram.models.spares.supply import Stock, Supply, base_moments

_NEVER = 1e-12
_MOST_PARTS_SEARCHED = 40
_MOST_CELLS = 2_000_000


def assets_down(supply: Supply, stock: Stock) -> Floats:
    """Expected number of each base's assets that lack a part, with full cannibalisation.

        down = Σ (1 − Π P(X ≤ s + k · Z)) over k = 0 … N − 1

    The product is over the parts, each with its pipeline X, its stock s and Z units on an asset. It is
    the chance that at most k assets are down. Parts are independent, and are moved at once, at no cost
    and only within a base. `supply.assets` must be given.

    References:
        Sherbrooke (2004).
    """
    assert supply.assets is not None
    mean, variance = base_moments(supply, stock.depot)
    part, base = (each.ravel() for each in np.indices(mean.shape))
    down = np.zeros(len(supply.assets))
    for k in range(supply.assets.max()):
        level = stock.bases[part, base] + k * supply.installed[part]
        short = shortage_chance(level, mean[part, base], variance[part, base])
        down -= np.expm1(-np.bincount(base, _surprise(short), len(down))) * (k < supply.assets)
        part, base = part[short > _NEVER], base[short > _NEVER]
        if not len(part):
            break
    return down


def _surprise(short: Floats) -> Floats:
    """−ln P(no shortage), which adds up over parts."""
    return np.asarray(-np.log1p(-np.minimum(short, 1 - 1e-16)))


@dataclass(frozen=True)
class Pool:
    """The fleet as one site that holds all the stock: exact for one site, and too good for several."""

    supply: Supply
    options: Options

    @cached_property
    def _table(self) -> Floats:
        """The surprise of each option, and then a 0 for any stock beyond a part's last."""
        return np.append(self._surprises(self.options.part, self.options.units), 0)

    def _surprises(self, part: Integers, units: Integers) -> Floats:
        mean = self.supply.pipeline[part]
        return _surprise(shortage_chance(units, mean, mean + self.supply.uncertainty[part] * mean**2))

    @cached_property
    def levels(self) -> int:
        """How many values of k can matter."""
        assert self.supply.assets is not None
        mean = self.supply.pipeline
        reach = mean + 12 * np.sqrt(mean + self.supply.uncertainty * mean**2) + 12
        return int(min(self.supply.assets.sum(), (reach / self.supply.installed).max())) or 1

    def losses(self, k: int, chosen: Integers | slice = slice(None)) -> Floats:
        """Each option's −ln P(it keeps at most k assets down)."""
        options = self.options
        part = options.part[chosen]
        shift = k * self.supply.installed[part].astype(np.int64)
        at = np.arange(len(options.part))[chosen] + shift
        found = self._table[np.where(at < options.starts[part + 1], at, -1)]
        is_fixed = np.diff(options.starts)[part] == 1
        found[is_fixed] = self._surprises(part[is_fixed], (options.units[chosen] + shift)[is_fixed])
        return found

    def linearised(self, chosen: Integers) -> Steps:
        """Marginal analysis of the tangent at `chosen` to the assets down, which is a sum over parts.

        The assets down are concave in the losses, so whatever lowers the tangent lowers them.
        """
        totals = np.array([self.losses(k, chosen).sum() for k in range(self.levels)])
        weights = np.exp(totals.min() - totals) * (totals > _NEVER * totals.max())
        loss = np.zeros(len(self.options.part))
        for k in np.flatnonzero(weights * totals >= 1e-4 * (weights * totals).max()).tolist():
            loss += weights[k] * self.losses(k)
        return marginal_analysis(replace(self.options, loss=loss))

    def fewest_down(self, budgets: Floats) -> Floats:
        """A lower bound on the assets down for each budget: each k has the whole budget to itself."""
        assert self.supply.assets is not None
        down = np.zeros(len(budgets))
        # Beyond the smallest base's assets, shortages could pile up where they ground nothing more.
        for k in range(min(self.levels, self.supply.assets.min())):
            steps = marginal_analysis(replace(self.options, loss=self.losses(k)))
            down += (more := -np.expm1(-np.interp(budgets, steps.cost, steps.loss)))
            if more.max() < _NEVER:
                break
        return down

    @property
    def is_searchable(self) -> bool:
        parts, bases = self.supply.base_pipeline.shape
        is_small = parts <= _MOST_PARTS_SEARCHED and len(self.options.part) * self.levels <= _MOST_CELLS / 10
        return bases == 1 and is_small

    @cached_property
    def _rests(self) -> list[tuple[int, Floats, list[tuple[Floats, Floats]]]]:
        """Each part, dearest first, with its losses by option and k, and the hulls of the parts after it."""
        options, found = self.options, []
        losses = np.stack([self.losses(k) for k in range(self.levels)], axis=1)
        is_later = np.ones(len(options.price), bool)
        for part in np.argsort(-options.price, kind="stable").tolist():
            is_later[part] = False
            hulls = [(np.zeros(1), np.zeros(1))] * self.levels
            if is_later.any():
                rows, starts = (
                    is_later[options.part],
                    np.append(0, np.diff(options.starts)[is_later].cumsum()),
                )
                rest = Options(options.price[is_later], starts, options.units[rows], options.loss[rows])
                steps = (marginal_analysis(replace(rest, loss=loss)) for loss in losses[rows].T)
                hulls = [(each.cost, each.loss) for each in steps]
            found.append((part, losses[options.part == part], hulls))
        return found

    def search(self, budget: float, to_beat: float) -> tuple[Integers | None, float]:
        """Branch and bound, a part at a time, for fewer assets down than `to_beat` within `budget`.

        Returns:
            The best such choice that it found, and the fewest down among those that it left unexplored.
        """
        options, budget = self.options, self.options.spendable(budget)
        chosen, spent = np.zeros((1, len(options.price)), np.int64), np.zeros(1)
        totals, bounds, unexplored = np.zeros((1, self.levels)), np.zeros(1), np.inf
        for part, losses, hulls in self._rests:
            first = options.starts[part]
            costs = spent[:, None] + options.cost[first : first + len(losses)]
            state, option = np.nonzero(costs + hulls[0][0][0] <= budget)
            spent, totals = costs[state, option], totals[state] + losses[option]
            rest = np.stack([np.interp(budget - spent, *hull) for hull in hulls], axis=1)
            bounds = -np.expm1(-totals - rest).sum(axis=1)
            kept = np.flatnonzero(bounds < to_beat)
            kept = kept[np.argsort(bounds[kept], kind="stable")]
            if len(kept) > (most := max(_MOST_CELLS // (self.levels * np.diff(options.starts).max()), 1)):
                unexplored, kept = min(unexplored, bounds[kept[most]]), kept[:most]
            chosen, spent, totals = chosen[state[kept]], spent[kept], totals[kept]
            chosen[:, part] = first + option[kept]
        return chosen[0] if len(chosen) else None, float(unexplored)
