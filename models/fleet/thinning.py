"""How many of n exposed aircraft a day's destruction, failure or repair leaves untouched."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from fleetram.models.fleet.definition import Floats, Law, Rate, batch_probabilities

NEGLIGIBLE = 1e-17


@dataclass(frozen=True)
class Thinning:
    """One event's distribution for every number exposed, from 0 to the fleet's size."""

    affected: Floats
    """[n, i]: the probability that i of n are affected."""
    left: Floats
    """[n, k]: the probability that k of n are not."""
    reach: NDArray[np.intp]
    """[n]: the most that are affected among n or fewer, short of negligible chances."""


def thinning(law: Law, rate: Rate, size: int, most_exposed: int | None = None) -> Thinning:
    """Tabulate the probability that a day's event affects i of n aircraft.

        independent  C(n, i) · rate^i · (1 − rate)^(n − i)
        batch        rate^i for i from 1 to n, or as `rate` lists; the remainder for i = 0

    Args:
        law: One of the two above.
        rate: A probability per day.
        size: The largest n.
        most_exposed: The most that can be affected at once, which is the number of repair crews.
    """
    exposed = min(size, most_exposed or size)
    rows = _batch(rate, exposed) if law == "batch" or isinstance(rate, tuple) else _binomial(rate, exposed)
    rows[rows < NEGLIGIBLE] = 0
    counts = np.arange(size + 1)
    affected = np.zeros((size + 1, size + 1))
    affected[:, : exposed + 1] = rows[np.minimum(counts, exposed)]
    # A negative index wraps into the zeros above the diagonal.
    left = affected[counts[:, None], counts[:, None] - counts]
    reach = size - np.argmax(affected[:, ::-1] > 0, axis=1)
    return Thinning(affected, left, np.maximum.accumulate(reach))


def _binomial(rate: float, most: int) -> Floats:
    rows = np.zeros((most + 1, most + 1))
    rows[0, 0] = 1
    one = np.array([1 - rate, rate])
    for count in range(most):
        rows[count + 1, : count + 2] = np.convolve(rows[count, : count + 1], one)
    return rows


def _batch(rate: Rate, most: int) -> Floats:
    rows = np.tril(np.broadcast_to(np.append(0.0, batch_probabilities(rate, most)), (most + 1, most + 1)))
    rows[:, 0] = 1 - rows.sum(axis=1)
    return rows
