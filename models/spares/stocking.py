"""The best stock for a budget or a target, with the curve of what other budgets would buy."""

import bisect
import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from fleetram.models.arrays import Floats, Integers
from fleetram.models.spares.cannibalisation import Pool, assets_down
from fleetram.models.spares.knapsack import Options, Steps, least_cost, least_loss, marginal_analysis
from fleetram.models.spares.placement import Placements
from fleetram.models.spares.supply import Stock, Supply, base_backorders, supply_availability

Objective = Literal["availability", "backorders", "cost"]

_LEAST_BACKORDERS = 1e-6
_GROUNDED = 1e-6
_CURVE_POINTS = 120
_CURVE_CELLS = 500_000
_MOST_ROUNDS = 8


@dataclass(frozen=True)
class Point:
    """One stock on the curve. Its arrays are by part."""

    stock: Integers
    backorders: Floats
    cost: float
    availability: float | None


@dataclass(frozen=True)
class Stocking:
    """The stock chosen."""

    stock: Stock
    backorders: Floats
    """By part and base."""
    cost: float
    availability: float | None
    objective: Objective
    gap: float
    """By how much another stock could at most improve the objective, in its unit. 0 at a proven optimum."""
    curve: tuple[Point, ...]


def best_stock(
    supply: Supply,
    *,
    budget: float | None = None,
    target_availability: float | None = None,
    target_backorders: float | None = None,
    objective: Literal["availability", "backorders"] | None = None,
    fixed: Mapping[int, int] | None = None,
    is_cannibalised: bool = False,
) -> Stocking | None:
    """The best stock within a budget, or the cheapest that meets a target. Give one of the three.

    Backorders, and the logarithm of `supply_availability`, are sums over the parts. Choosing a level for
    each is then a multiple-choice knapsack problem, which is solved exactly unless the search runs out of
    trials. With cannibalisation the parts interact: a small problem at one site is searched whole, and
    any other is improved step by step. Whatever is not proven is stated as `gap`. No part is stocked
    beyond the level that leaves it 10⁻⁶ backorders, or less if the target calls for it.

    Args:
        supply: The parts.
        budget: The most to spend, which must cover the stocks in `fixed`.
        target_availability: The least supply availability, below 1. It needs `supply.assets`.
        target_backorders: The most backorders at all bases together, above 0 [units].
        objective: What a budget is spent on. By default availability, if `supply.assets` is given.
        fixed: Total stocks that are not to be chosen, by the part's row.
        is_cannibalised: Whether availability is that of `assets_down`. It needs `supply.assets`.

    Returns:
        None if no stock meets the target, as when a fixed one is too low.

    References:
        Sherbrooke (2004); Pisinger (1995).
    """
    fleet = 0 if supply.assets is None else int(supply.assets.sum())
    measure = "availability" if fleet and target_backorders is None and objective != "backorders" else None
    most_loss = target_backorders if target_availability is None else -math.log(target_availability)
    allowed = math.inf if most_loss is None else most_loss * (fleet if measure else 1)
    least = max(min(_LEAST_BACKORDERS, 1e-3 * allowed / len(supply.price)), 1e-13)
    problem = _Problem(Placements.of(supply, least), fixed or {}, fleet, is_cannibalised)
    steps = marginal_analysis(problem.availability_options if measure else problem.options)
    if budget is None:
        assert most_loss is not None
        found = least_cost(steps, most_loss)
    else:
        found = least_loss(steps, budget)
    if is_cannibalised and measure:
        start = found.options if found else steps.choice(len(steps.rate))
        if budget is not None:
            return problem.result(*problem.fewest_down(start, budget), "availability")
        cheapest = problem.cheapest(start, fleet * (1 - (target_availability or 0)))
        return cheapest and problem.result(*cheapest, "cost")
    if found is None:
        return None
    if budget is None or not measure:
        return problem.result(found.options, found.gap, steps, "cost" if budget is None else "backorders")
    loss = steps.options.loss[found.options].sum()
    return problem.result(found.options, math.exp(found.gap - loss) - math.exp(-loss), steps, "availability")


class _Problem:
    def __init__(
        self, placements: Placements, fixed: Mapping[int, int], fleet: int, is_cannibalised: bool
    ) -> None:
        self._placements, self._supply = placements, placements.supply
        self._fleet, self._is_cannibalised = fleet, is_cannibalised
        backorders, units = (
            list(placements.backorders),
            [np.arange(len(each)) for each in placements.backorders],
        )
        for part, stock in fixed.items():
            backorders[part], units[part] = backorders[part][: stock + 1][-1:], np.array([stock])
        starts = np.cumsum([0, *map(len, units)])
        self.options = Options(self._supply.price, starts, np.concatenate(units), np.concatenate(backorders))
        self._pool = Pool(self._supply, self.options)
        self._downs: dict[bytes, float] = {}

    @property
    def availability_options(self) -> Options:
        """The loss is −ln availability, continued by its tangent where a part grounds the whole fleet."""
        installed = self._supply.installed[self.options.part]
        empty = self.options.loss / (self._fleet * installed)
        within = np.minimum(empty, 1 - _GROUNDED)
        return replace(self.options, loss=installed * ((empty - within) / _GROUNDED - np.log1p(-within)))

    def result(self, chosen: Integers, gap: float, steps: Steps, objective: Objective) -> Stocking:
        stock = self._placements.stock(self.options.units[chosen])
        backorders = base_backorders(self._supply, stock)
        answer = self._point(chosen, backorders.sum(axis=1))
        curve = self._curve(steps, answer)
        return Stocking(stock, backorders, answer.cost, answer.availability, objective, gap, curve)

    def _point(self, chosen: Integers, backorders: Floats) -> Point:
        availability = None
        if self._is_cannibalised:
            availability = 1 - self._down(chosen) / self._fleet
        elif self._fleet:
            availability = supply_availability(backorders, self._fleet, self._supply.installed)
        return Point(self.options.units[chosen], backorders, self._cost(chosen), availability)

    def _curve(self, steps: Steps, answer: Point) -> tuple[Point, ...]:
        """From no stock to past the answer and the knee: the steps of marginal analysis, and the answer."""
        knee = int(np.argmax(steps.loss - steps.loss[-1] <= 0.005 * min(steps.loss[0], 1)))
        end = min(max(knee, int(np.searchsorted(steps.cost, 1.25 * answer.cost))), len(steps.cost) - 1)
        most = _CURVE_POINTS
        if self._is_cannibalised:
            most = int(np.clip(_CURVE_CELLS / (self._supply.base_pipeline.size * self._pool.levels), 8, most))
        spaced = np.searchsorted(steps.cost, np.linspace(steps.cost[0], steps.cost[end], most))
        points = {answer.cost: answer}
        for taken in np.unique(spaced).tolist() if end >= most else range(end + 1):
            chosen = steps.choice(taken)
            points.setdefault(self._cost(chosen), self._point(chosen, self.options.loss[chosen]))
        return tuple(points[cost] for cost in sorted(points))

    def _cost(self, chosen: Integers) -> float:
        return math.fsum(self.options.cost[chosen])

    def _down(self, chosen: Integers) -> float:
        if (key := chosen.tobytes()) not in self._downs:
            stock = self._placements.stock(self.options.units[chosen])
            self._downs[key] = float(assets_down(self._supply, stock).sum())
        return self._downs[key]

    def fewest_down(self, chosen: Integers, budget: float) -> tuple[Integers, float, Steps]:
        """Improve a choice for cannibalisation. Return it, its gap in availability, and a curve."""
        for _ in range(_MOST_ROUNDS):
            steps = self._pool.linearised(chosen)
            if self._down(better := least_loss(steps, budget).options) >= self._down(chosen):
                break
            chosen = better
        bound = self._pool.fewest_down(np.array([budget]))[0]
        if self._pool.is_searchable:
            found, unexplored = self._pool.search(budget, self._down(chosen))
            chosen, bound = chosen if found is None else found, max(bound, unexplored)
        return chosen, max(self._down(chosen) - bound, 0) / self._fleet, steps

    def cheapest(self, chosen: Integers, most_down: float) -> tuple[Integers, float, Steps] | None:
        """Cheapen a choice for cannibalisation. Return it, its gap in cost, and a curve."""
        if self._down(chosen) > most_down and self._down(chosen := self.options.starts[1:] - 1) > most_down:
            return None
        for _ in range(_MOST_ROUNDS):
            steps = self._pool.linearised(chosen)
            if (better := self._first_within(steps, self._cost(chosen), most_down)) is None:
                break
            chosen = better
        grain = self.options.grain or 1e-9 * self._cost(chosen)
        for _ in range(3 * _MOST_ROUNDS if self._pool.is_searchable else 0):
            found, unexplored = self._pool.search(self._cost(chosen) - grain, most_down)
            if found is None and unexplored >= most_down:
                return chosen, 0.0, steps
            if found is None:
                break
            chosen = found
        budgets = np.linspace(steps.cost[0], self._cost(chosen), 1000)
        too_small = budgets[self._pool.fewest_down(budgets) > most_down]
        return chosen, self._cost(chosen) - too_small.max(initial=budgets[0]), steps

    def _first_within(self, steps: Steps, below_cost: float, most_down: float) -> Integers | None:
        cheaper = int(np.searchsorted(steps.cost, below_cost * (1 - 1e-9)))
        taken = bisect.bisect(range(cheaper), False, key=lambda at: self._down(steps.choice(at)) <= most_down)
        return steps.choice(taken) if taken < cheaper else None
