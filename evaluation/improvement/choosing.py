"""What a set of levers would gain, and the set to choose for a requirement or a budget."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from fleetram.evaluation.improvement.levers import Lever, Levers, Row
from fleetram.models.shrinkage import refilled_gain
from fleetram.schemas.times import HOUR_US

Units = tuple[int, ...]
"""For each lever, how many are taken: 0 or 1, or a number of spares."""

_MOST_SETS = 4096
_MOST_REPLAYED_ROWS = 3_000_000
_ROWS_OF_A_CALL = 2500
"""A replay of few rows takes as long as this many more."""
_ROUNDING = 1e-9


class Gains:
    """The hours that sets of one period's levers gain."""

    def __init__(self, levers: Levers, period: Row) -> None:
        self.levers, self._replay, self._period = levers.each, levers.replay, period
        self._replayed: dict[tuple[int, ...], float] = {(): 0.0}
        rows, in_down = levers.replay.rows, levers.replay.starts_while_down
        in_up = rows["count"][rows["is_down"]].sum() - in_down
        due = in_up * period["down_hours"] / period["up_hours"] if period["up_hours"] else 0
        self._hidden_share = max(1 - in_down / due, 0) if due else 1.0

    def replayed(self, units: Units) -> float:
        """In the test itself, with each part that is held always on the shelf."""
        taken = tuple(at for at, count in enumerate(units) if count)
        if taken not in self._replayed:
            saved_us = self._replay.saved_us([self.levers[at].change for at in taken])
            self._replayed[taken] = saved_us / HOUR_US
        return self._replayed[taken]

    def expected(self, units: Units) -> float:
        """In another period like it: less luck, less empty shelves, less new failures in the hours gained."""
        taken = [(lever, count) for lever, count in zip(self.levers, units, strict=True) if count]
        if not (alone := sum(lever.hours for lever, _ in taken)):
            return 0.0
        share = sum(x.hours * x.recurring_share * x.cured_shares[count - 1] for x, count in taken) / alone
        hours = self._period["up_hours"], self._period["down_hours"]
        return refilled_gain(share * self.replayed(units), *hours, self._hidden_share)

    def cost(self, units: Units) -> float:
        return math.fsum((lever.cost or 0) * count for lever, count in zip(self.levers, units, strict=True))

    def only(self, at: int, count: int | None = None) -> Units:
        """One lever alone, by default in full."""
        return _with((0,) * len(self.levers), at, count or len(self.levers[at].cured_shares))

    @property
    def affordable_replays(self) -> int:
        return max(_MOST_REPLAYED_ROWS // (self._replay.size + _ROWS_OF_A_CALL), 8)


@dataclass(frozen=True)
class Chosen:
    units: Units
    is_optimal: bool


def choose(gains: Gains, *, needed_hours: float | None = None, budget: float = math.inf) -> Chosen:
    """The cheapest priced set that gains `needed_hours`, if one does within the budget; else the best."""
    search = _Search(gains, math.inf if needed_hours is None else needed_hours, budget)
    levels = [_levels(each) for each in gains.levers]
    replays = 2 ** sum(len(each) > 1 for each in levels)
    if math.prod(map(len, levels)) <= _MOST_SETS and replays <= gains.affordable_replays:
        return Chosen(search.best_of_all(list(itertools.product(*levels))), True)
    return Chosen(search.polished(min(search.starts(levels), key=search.rank), levels), False)


def _levels(lever: Lever) -> range:
    """An installed fix is in every set."""
    if lever.cost is None or not lever.hours:
        return range(1)
    return range(lever.is_installed, len(lever.cured_shares) + 1)


def _with(units: Units, at: int, count: int) -> Units:
    return (*units[:at], count, *units[at + 1 :])


@dataclass(frozen=True)
class _Search:
    gains: Gains
    needed: float
    budget: float

    def rank(self, units: Units) -> tuple[float, ...]:
        """Lower is better."""
        cost = self.gains.cost(units)
        if cost > self.budget * (1 + _ROUNDING):
            return 2, cost
        gain = round(self.gains.expected(units), 9)
        return (
            (0, cost, -gain, sum(units)) if gain >= self.needed - _ROUNDING else (1, -gain, cost, sum(units))
        )

    def best_of_all(self, sets: list[Units]) -> Units:
        sets.sort(key=self.gains.cost)
        best, best_rank = sets[0], self.rank(sets[0])
        for units in sets:
            if best_rank[0] == 0 and self.gains.cost(units) > best_rank[1]:
                break
            if (rank := self.rank(units)) < best_rank:
                best, best_rank = units, rank
        return best

    def starts(self, levels: Sequence[range]) -> Iterator[Units]:
        """Knapsacks on each lever's own gain. Gains overlap, so the target moves until a replay agrees."""
        from fleetram.models.spares.knapsack import Options, least_cost, least_loss, marginal_analysis

        gains = self.gains
        free = tuple(0 if lever.cost else each[-1] for lever, each in zip(gains.levers, levels, strict=True))
        yield from (free, tuple(each[-1] for each in levels))
        paid = [at for at, lever in enumerate(gains.levers) if lever.cost and len(levels[at]) > 1]
        if not paid:
            return
        own = [np.array([0, *(gains.expected(gains.only(at, n)) for n in levels[at][1:])]) for at in paid]
        options = Options(
            np.array([gains.levers[at].cost for at in paid]),
            np.cumsum([0, *map(len, own)]),
            np.concatenate([np.arange(len(each)) for each in own]),
            np.concatenate([each.max() - each for each in own]),
        )
        steps, whole = marginal_analysis(options), sum(each.max() for each in own)

        def units_of(chosen: np.ndarray) -> Units:
            counts = dict(zip(paid, options.units[chosen].tolist(), strict=True))
            return tuple(counts.get(at, count) for at, count in enumerate(free))

        if math.isfinite(self.budget):
            yield units_of(least_loss(steps, self.budget).options)
        low, high = 0.0, whole
        for _ in range(10 if math.isfinite(self.needed) else 0):
            if (found := least_cost(steps, whole - (target := (low + high) / 2))) is None:
                break
            yield (units := units_of(found.options))
            low, high = (low, target) if gains.expected(units) >= self.needed else (target, high)

    def polished(self, units: Units, levels: Sequence[range]) -> Units:
        """Take one less, one more, or one in place of another, while that helps and the effort allows."""
        rank, effort = self.rank(units), self.gains.affordable_replays // 3
        while True:
            for other in _neighbours(units, levels):
                if self.gains.cost(other) > (rank[1] if rank[0] == 0 else self.budget):
                    continue
                if (effort := effort - 1) < 0:
                    return units
                if (other_rank := self.rank(other)) < rank:
                    units, rank = other, other_rank
                    break
            else:
                return units


def _neighbours(units: Units, levels: Sequence[range]) -> Iterator[Units]:
    fewer, more = ([at for at, count in enumerate(units) if count + by in levels[at]] for by in (-1, 1))
    yield from (_with(units, at, units[at] - 1) for at in fewer)
    yield from (_with(units, at, units[at] + 1) for at in more)
    for out, into in itertools.product(fewer, more):
        if out != into:
            yield _with(_with(units, out, units[out] - 1), into, units[into] + 1)
