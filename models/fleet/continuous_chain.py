"""The chain in continuous time with a crew limit, by uniformisation on the grid of (up, failed)."""

import math
from collections.abc import Iterator

import numpy as np
from scipy.linalg import solve_banded
from scipy.special import gammaln, pdtrc, xlogy

from fleetram.models.fleet.definition import Fleet, Floats, Rates, UpCount
from fleetram.models.fleet.grid import occupied


class ContinuousChain:
    """A fleet's distribution, advanced a day at a time."""

    def __init__(self, fleet: Fleet) -> None:
        self._fleet = fleet
        self.cells = np.zeros((fleet.size + 1, fleet.size + 1))
        """[up, failed]"""
        self.cells[-1, 0] = 1
        self._up, self._failed = slice(fleet.size, fleet.size + 1), slice(0, 1)
        self.work = 0
        """Cells updated so far, as a measure of effort."""

    def steps(self, days: int) -> Iterator[tuple[UpCount, float]]:
        """Yield for each day the number up at its end, and the aircraft-days that it adds."""
        for rates, count in self._fleet.spans(days):
            for _ in range(count):
                self._widen(rates)
                days_up = self._advance(rates)
                block = self.cells[self._up, self._failed]
                up = UpCount(self._up.start, block.sum(axis=1))
                self._failed = occupied(block.sum(axis=0), self._failed.start)
                self._up = occupied(up.probabilities, up.fewest)
                yield up, days_up

    def _widen(self, rates: Rates) -> None:
        """Take in every state that a day can plausibly reach."""
        destroy, failure, repair, ground = rates.numbers()
        alive = min(self._fleet.size, self._up.stop + self._failed.stop - 2)
        repairs = _most_events(repair * min(alive, rates.crews or alive))
        most_up = min(alive, self._up.stop - 1 + repairs)
        most_failed = min(alive, self._failed.stop - 1 + _most_events(failure * most_up))
        fewest_up = self._up.start - _most_events((destroy + failure) * most_up)
        fewest_failed = self._failed.start - repairs - _most_events(ground * most_failed)
        self._up = slice(max(fewest_up, 0), most_up + 1)
        self._failed = slice(max(fewest_failed, 0), most_failed + 1)

    def _advance(self, rates: Rates) -> float:
        destroy, failure, repair, ground = rates.numbers()
        up = np.arange(self._up.start, self._up.stop, dtype=float)[:, None]
        failed = np.arange(self._failed.start, self._failed.stop, dtype=float)
        repairing = repair * np.minimum(failed, rates.crews or math.inf)
        leaving = (destroy + failure) * up + repairing + ground * failed
        pace = max(float(leaving.max()), 1e-3)
        jumps = np.arange(_most_events(pace) + 1)
        weights = np.exp(xlogy(jumps, pace) - pace - gammaln(jumps + 1))
        staying = 1 - leaving / pace
        destroyed, failing = destroy * up[1:] / pace, failure * up[1:] / pace
        repaired, bombed = repairing[1:] / pace, ground * failed[1:] / pace
        state = self.cells[self._up, self._failed].copy()
        total, days_up = np.zeros_like(state), 0.0
        for weight, days_spent in zip(weights / weights.sum(), pdtrc(jumps, pace) / pace, strict=True):
            total += weight * state
            days_up += days_spent * float((up.T @ state).sum())
            before, state = state, state * staying
            state[:-1] += before[1:] * destroyed
            state[:-1, 1:] += before[1:, :-1] * failing
            state[1:, :-1] += before[:-1, 1:] * repaired
            if ground:
                state[:, :-1] += before[:, 1:] * bombed
        total[total < 1e-40] = 0
        self.cells[self._up, self._failed] = total
        self.work += len(jumps) * (total.size + 2000) // 4
        return days_up


def moments_by_state(size: int, rates: Rates) -> tuple[Floats, Floats]:
    """Return the mean and mean square of the days until all are destroyed, from each [up, failed].

    Destruction only lowers the number alive, so each number alive is one tridiagonal system. The loss of
    an aircraft that is up must be certain.
    """
    destroy, failure, repair, ground = rates.numbers()
    mean, square = np.zeros((2, size + 1, size + 1))
    for alive in range(1, size + 1):
        up = np.arange(alive + 1)
        failed = alive - up
        # With no failure and no way out of repair, the states with any failed are never reached.
        repairing = (repair if repair or ground else 1.0) * np.minimum(failed, rates.crews or alive)
        leaving = (destroy + failure) * up + repairing + ground * failed
        bands = np.array([np.roll(-repairing, 1), leaving, np.roll(-failure * up, -1)])
        for moment in (mean, square):
            own = 1.0 if moment is mean else 2 * mean[up, failed]
            below = destroy * up * moment[up - 1, failed] + ground * failed * moment[up, failed - 1]
            moment[up, failed] = solve_banded((1, 1), bands, own + below)
    return mean, square


def _most_events(mean: float) -> int:
    """A count that a Poisson variable passes with a chance below about 1e-17."""
    return int(mean + 9 * math.sqrt(mean) + 12) if mean else 0
