"""Choosing one stock level for each part, for the least loss within a budget or the least cost for a loss.

Marginal analysis buys along each part's convex hull, best value first. It finds only some of the
efficient stocks, but it bounds all the others. The search starts from its answer, and lets the parts vary
one after another, those nearest the margin first. It drops each combination that another dominates or
that the bound rules out, and is exact when none is left (Nemhauser and Ullmann, 1969; Pisinger, 1995).
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.optimize import isotonic_regression

from fleetram.models.arrays import Floats, Integers

_MOST_STATES = 20_000
_MOST_TRIALS = 10_000_000
_ROUNDING = 1e-12
_NEGLIGIBLE = 1e-9


@dataclass(frozen=True)
class Options:
    """The stock levels of all parts, end to end. Within a part the units rise and the loss falls."""

    price: Floats
    starts: Integers
    """Where each part's levels begin, and then where the last one's end."""
    units: Integers
    loss: Floats

    @cached_property
    def part(self) -> Integers:
        return np.repeat(np.arange(len(self.price)), np.diff(self.starts))

    @cached_property
    def cost(self) -> Floats:
        return self.price[self.part] * self.units

    @cached_property
    def grain(self) -> float:
        """What every price is a multiple of, in whole hundredths; else 0."""
        cents = np.rint(self.price * 100)
        is_whole = cents.max() < 1e15 and np.allclose(cents, self.price * 100, rtol=_ROUNDING, atol=0)
        return float(np.gcd.reduce(cents.astype(np.int64))) / 100 if is_whole else 0.0

    def spendable(self, budget: float) -> float:
        """The most of a budget that these prices could add up to, and a shade for rounding."""
        budget *= 1 + _ROUNDING
        return math.floor(budget / self.grain) * self.grain * (1 + _ROUNDING) if self.grain else budget


@dataclass(frozen=True)
class Steps:
    """The purchases of marginal analysis, in order. `cost` and `loss` begin with those before the first."""

    options: Options
    part: Integers
    reaches: Integers
    """The option that the step takes its part to."""
    rate: Floats
    """The loss that it saves for each unit of money."""
    cost: Floats
    loss: Floats

    def choice(self, steps: int) -> Integers:
        """Each part's option after so many steps."""
        chosen = self.options.starts[:-1].copy()
        np.maximum.at(chosen, self.part[:steps], self.reaches[:steps])
        return chosen

    def margins(self, steps: int) -> tuple[Floats, Floats]:
        """The rates of each part's next step and of its last one."""
        ahead, behind = np.zeros(len(self.options.price)), np.full(len(self.options.price), np.inf)
        np.maximum.at(ahead, self.part[steps:], self.rate[steps:])
        np.minimum.at(behind, self.part[:steps], self.rate[:steps])
        return ahead, behind


@dataclass(frozen=True)
class Choice:
    """Each part's option, and how much lower the loss (or for a target, the cost) could be at most."""

    options: Integers
    gap: float = 0.0


def marginal_analysis(options: Options) -> Steps:
    """Order the steps along all parts' lower convex hulls by the loss that they save for their cost."""
    slope = np.diff(options.loss, prepend=0) / options.price[options.part]
    is_step = np.ones(len(slope), bool)
    is_step[options.starts[:-1]] = False
    is_bent = is_step[1:] & is_step[:-1] & (slope[1:] < slope[:-1])
    for part in np.flatnonzero(np.bincount(options.part[1:][is_bent])):
        within = slice(options.starts[part] + 1, options.starts[part + 1])
        hull = isotonic_regression(slope[within])
        slope[within], is_step[within] = hull.x, False
        is_step[within.start + hull.blocks[1:] - 1] = True
    is_corner = is_step.copy()
    is_corner[options.starts[:-1]] = True
    corners = np.flatnonzero(is_corner)
    order = np.flatnonzero(is_step[corners] & (slope[corners] < 0))
    order = order[np.argsort(slope[corners[order]], kind="stable")]
    reaches, leaves = corners[order], corners[order - 1]
    last = options.starts[:-1].copy()
    np.maximum.at(last, options.part[reaches], reaches)
    spent, saved = options.cost[reaches] - options.cost[leaves], options.loss[leaves] - options.loss[reaches]
    return Steps(
        options,
        options.part[reaches],
        reaches,
        -slope[reaches],
        np.cumsum(np.append(options.cost[options.starts[:-1]].sum(), spent)),
        # Summed from the small end, so that the small losses keep their digits.
        np.cumsum(np.append(options.loss[last].sum(), saved[::-1]))[::-1],
    )


def least_loss(steps: Steps, budget: float) -> Choice:
    """The choice of least loss that costs at most `budget`, which must cover each part's first option."""
    options, budget = steps.options, steps.options.spendable(budget)
    taken = max(int(np.searchsorted(steps.cost, budget, side="right")) - 1, 0)
    start = steps.choice(taken)
    if taken == len(steps.rate):
        return Choice(start)
    room = max(budget - options.cost[start].sum(), 0)
    search = _Search(options, options.cost, options.loss, start, room, steps.rate[taken])
    return search.run(*steps.margins(taken), _NEGLIGIBLE * steps.loss[taken + 1] + _ROUNDING)


def least_cost(steps: Steps, most_loss: float) -> Choice | None:
    """The cheapest choice whose loss is at most `most_loss`, or None if there is none."""
    options, most_loss = steps.options, most_loss * (1 + _ROUNDING)
    taken = int(np.searchsorted(-steps.loss, -most_loss))
    if taken == len(steps.loss):
        return None
    start = steps.choice(taken)
    if taken == 0:
        return Choice(start)
    room = max(most_loss - options.loss[start].sum(), 0)
    ahead, behind = steps.margins(taken)
    search = _Search(options, options.loss, options.cost, start, room, 1 / steps.rate[taken - 1])
    with np.errstate(divide="ignore"):
        found = search.run(1 / behind, 1 / ahead, max(0.999 * options.grain, _NEGLIGIBLE * steps.cost[taken]))
    # Of the choices that cost no more, take the best.
    best = least_loss(steps, options.cost[found.options].sum()).options
    is_better = options.loss[best].sum() < options.loss[found.options].sum()
    return Choice(best, found.gap) if is_better else found


@dataclass(frozen=True)
class _Search:
    """Lowers the sum of `value` from that of `start`, adding at most `room` to the sum of `weight`."""

    options: Options
    weight: Floats
    value: Floats
    start: Integers
    room: float
    rate: float
    """The value of a unit of weight at the margin."""

    def run(self, gain: Floats, harm: Floats, negligible: float) -> Choice:
        """A part gains at most `gain` for a unit of weight more, and loses at least `harm` for one less."""
        order = np.argsort(np.minimum(self.rate - gain, harm - self.rate), kind="stable")
        later_gain = np.append(np.maximum.accumulate(gain[order][::-1])[::-1][1:], 0)
        later_harm = np.append(np.minimum.accumulate(harm[order][::-1])[::-1][1:], np.inf)
        weights, values = np.zeros(1), np.zeros(1)
        best, unexplored, trials = 0.0, np.inf, 0
        history: list[tuple[int, Integers, Integers]] = []
        winner = (0, 0, 0, 0)
        for at, part in enumerate(order.tolist()):
            tried, more_weight, more_value = self._moves(part, best - negligible)
            if len(tried) == 1:
                continue
            weights, values = (weights[:, None] + more_weight).ravel(), (values[:, None] + more_value).ravel()
            trials += len(values)
            left = self.room - weights
            fitting = np.where(left >= 0, values, np.inf)
            if fitting[top := int(fitting.argmin())] < best:
                best, winner = fitting[top], (len(history), top // len(tried), part, tried[top % len(tried)])
            bounds = values - left * np.where(left >= 0, later_gain[at], later_harm[at])
            kept = _undominated(np.flatnonzero(bounds < best - negligible), weights, values)
            if len(kept) > (most := _MOST_STATES if trials < _MOST_TRIALS else 0):
                kept = kept[np.argsort(bounds[kept], kind="stable")]
                unexplored, kept = min(unexplored, bounds[kept[most]]), kept[:most]
            if not len(kept):
                break
            history.append((part, kept // len(tried), tried[kept % len(tried)]))
            weights, values = weights[kept], values[kept]
        chosen = self.start.copy()
        if best < 0:
            depth, state, part, chosen[part] = winner
            for part, parents, options in reversed(history[:depth]):
                chosen[part], state = options[state], parents[state]
        return Choice(chosen, float(best - unexplored) if unexplored < best - negligible else 0.0)

    def _moves(self, part: int, to_beat: float) -> tuple[Integers, Floats, Floats]:
        """The part's options that the bound leaves open, with the weight and the value that each adds."""
        first, end, start = self.options.starts[part], self.options.starts[part + 1], self.start[part]
        weight, value = self.weight[first:end] - self.weight[start], self.value[first:end] - self.value[start]
        is_open = value + self.rate * (weight - self.room) < to_beat
        is_open[start - first] = True
        return first + np.flatnonzero(is_open), weight[is_open], value[is_open]


def _undominated(states: Integers, weights: Floats, values: Floats) -> Integers:
    states = states[np.lexsort((values[states], weights[states]))]
    lowest_before = np.minimum.accumulate(np.append(np.inf, values[states]))[:-1]
    return np.asarray(states[values[states] < lowest_before])
