"""The time that a series of exponential tasks takes: a phase-type distribution."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

_TERMS = 20
_SURELY_DONE = 60


class TaskTimes:
    """The sum of independent exponential times with the given rates per hour.

    Partial fractions divide by differences of rates, and so fail where two are close. Here the chain of
    tasks is advanced by a short step and its repeated squares, in which no term is ever negative.
    """

    def __init__(self, rates: Sequence[float]) -> None:
        self._rates = np.append(np.asarray(rates, dtype=float), 0.0)
        self.mean_hours = math.fsum(1 / rate for rate in rates)
        self._step_hours = 1 / max(rates, default=1.0)
        self._squares = [self._advanced(np.eye(len(self._rates)), np.ones(len(self._rates)))]

    def p_done(self, hours: ArrayLike) -> NDArray[np.float64]:
        """The probability that all tasks are done within `hours` [h].

        It is the last entry of the first row of exp(Q · hours), where the generator Q leads from each task to
        the next at that task's rate, and from the last task to "done".
        """
        times = np.minimum(np.asarray(hours, dtype=float), _SURELY_DONE * self.mean_hours)
        fractions, steps = np.modf(times.ravel() / self._step_hours)
        states = np.zeros((len(steps), len(self._rates)))
        states[:, 0] = 1
        states = self._advanced(states, fractions)
        for doublings in range(int(steps.max(initial=0)).bit_length()):
            steps, is_odd = np.divmod(steps, 2)
            states[is_odd > 0] = states[is_odd > 0] @ self._square(doublings)
        return np.minimum(states[:, -1], 1.0).reshape(times.shape)

    def _advanced(self, states: NDArray[np.float64], fractions: NDArray[np.float64]) -> NDArray[np.float64]:
        """Advance each row by its fraction of one step, by uniformisation."""
        moving = self._rates * self._step_hours
        total, term = states.copy(), states
        for order in range(1, _TERMS):
            moved = term * moving
            term = term - moved
            term[:, 1:] += moved[:, :-1]
            term *= (fractions / order)[:, None]
            total += term
        return np.asarray(total * np.exp(-fractions)[:, None])

    def _square(self, doublings: int) -> NDArray[np.float64]:
        while len(self._squares) <= doublings:
            square = self._squares[-1] @ self._squares[-1]
            # Set exactly, or a slow task's chance of going on would carry ever larger rounding errors.
            np.fill_diagonal(square, np.exp(-self._rates * self._step_hours * 2.0 ** len(self._squares)))
            self._squares.append(square)
        return self._squares[doublings]
