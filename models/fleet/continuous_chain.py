"""The chain in continuous time with a crew limit, by uniformisation on the grid of (up, failed)."""

import math
from collections.abc import Iterator

import numpy as np
from scipy.linalg import solve_banded
from scipy.linalg.blas import daxpy
from scipy.sparse import dia_array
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
        """Step one day. Return the expected aircraft-days up within it."""
        up, failed = np.mgrid[self._up, self._failed].astype(float)
        jump, pace = _jump_matrix(rates, up, failed)
        jumps = np.arange(_most_events(pace) + 1)
        weights = np.exp(xlogy(jumps, pace) - pace - gammaln(jumps + 1))
        state = self.cells[self._up, self._failed].flatten()
        total, days_up = np.zeros_like(state), 0.0
        for weight, days_spent in zip(weights / weights.sum(), pdtrc(jumps, pace) / pace, strict=True):
            total = daxpy(state, total, a=weight)
            days_up += days_spent * float(up.ravel() @ state)
            state = jump @ state
        total[total < 1e-40] = 0
        self.cells[self._up, self._failed] = total.reshape(up.shape)
        self.work += len(jumps) * (total.size + 2000) // 10
        return days_up


def _jump_matrix(rates: Rates, up: Floats, failed: Floats) -> tuple[dia_array, float]:
    """Return the banded matrix of one uniformised jump over a window of states, and the jumps a day."""
    destroy, failure, repair, ground = rates.numbers()
    failing, repairing = failure * up, repair * np.minimum(failed, rates.crews or math.inf)
    leaving = destroy * up + failing + repairing + ground * failed
    pace = max(float(leaving.max()), 1e-3)
    bombed, width = ground * failed, up.shape[1]
    # A move out of the window's side would come in again on the next row.
    failing[:, -1] = repairing[:, 0] = bombed[:, 0] = 0
    bands: dict[int, Floats] = {0: pace - leaving}
    for offset, flow in ((width, destroy * up), (width - 1, failing), (1 - width, repairing), (1, bombed)):
        if flow.any():
            bands[offset] = bands.get(offset, 0) + flow
    data = np.array(list(bands.values())).reshape(len(bands), -1) / pace
    return dia_array((data, list(bands)), shape=(up.size, up.size)), pace


def moments_by_state(size: int, rates: Rates) -> tuple[Floats, Floats]:
    """The mean [days] and mean square [days²] of the time until all are destroyed, from each [up, failed].

    With the generator Q of the surviving states, they solve −Q·t = 1 and −Q·s = 2t. Destruction only lowers
    the number alive, so each number alive is one tridiagonal system.

    Args:
        size: The number of aircraft.
        rates: Intensities [1/day], under which an aircraft that is up is sure to be lost some day.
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
