"""The fundamental matrix of the daily chain, applied without being formed.

The mean days to the loss of the fleet solve (I − Q) t = 1, and their mean square (I − Q) s = 2t − 1.
The number alive never rises, so I − Q is block triangular, with one small block for each number alive.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.fft import irfft, next_fast_len, rfft
from scipy.linalg.lapack import dgetrf, dgetrs

from fleetram.models.fleet.definition import Floats, Law, Rates
from fleetram.models.fleet.thinning import thinning

_ROUNDING = 1e-14


def moments_by_state(size: int, rates: Rates, law: Law) -> tuple[Floats, Floats]:
    """The mean [days] and mean square [days²] of the time until all are destroyed, from each [up, failed].

    They solve the equations in the module's docstring, and are infinite for a state from which the fleet
    may never be lost.

    Args:
        size: The number of aircraft.
        rates: Probabilities per day, which hold for ever.
        law: Whether aircraft are affected independently or in batches.

    References:
        Kemeny and Snell (1960), for absorbing Markov chains.
    """
    surviving = thinning(law, rates.destroy_rate, size).left
    sheltered = thinning(law, rates.ground_destroy_rate, size).left
    # Those up tomorrow are those that do not fail plus those repaired: a convolution.
    length = next_fast_len(size + 1, real=True)
    not_failing = rfft(thinning(law, rates.failure_rate, size).left, length)
    repaired = rfft(thinning(law, rates.repair_rate, size, rates.crews).affected, length)
    moments = np.zeros((2, size + 1, size + 1))
    # [mean | square | is endless, up after the day's losses, failed at dawn], over the levels solved so far.
    ahead = np.zeros((3, size + 1, size + 1))
    for alive in range(1, size + 1):
        count = alive + 1
        up = np.arange(count)
        failed = alive - up
        service = irfft(not_failing[:count] * repaired[alive::-1], length)[:, :count]
        service[service < _ROUNDING] = 0
        service /= service.sum(axis=1, keepdims=True)
        below = np.einsum("uv,kvu->ku", surviving[:count, :count], ahead[:, :count, alive::-1])
        level = _solve_level(service, surviving[up, up] * sheltered[failed, failed], below)
        moments[:, up, failed] = np.where(level[2] > 0, np.inf, level[:2])
        served = level @ service.T
        if rates.ground_destroy_rate:
            ahead[:, :count] += served[:, :, None] * sheltered.T[alive::-1]
        else:
            ahead[:, up, failed] = served
    return moments[0], moments[1]


def _solve_level(service: Floats, no_loss: Floats, below: Floats) -> Floats:
    """Return the mean, the mean square, and whether they are endless, for each number up of one level."""
    within = no_loss[:, None] * service
    is_trapped = ~_leading_to(no_loss < 1, within)
    is_endless = _leading_to(is_trapped | (below[2] > 0), within)
    within[is_endless] = 0
    factors, pivots, _ = dgetrf(np.eye(len(within)) - within, overwrite_a=True)
    mean, _ = dgetrs(factors, pivots, 1 + below[0])
    square, _ = dgetrs(factors, pivots, 2 * mean - 1 + below[1])
    return np.array([mean, square, is_endless])


def _leading_to(targets: NDArray[np.bool_], moves: Floats) -> NDArray[np.bool_]:
    """Return the states from which some target can be reached."""
    while targets.any() and not targets.all():
        wider = targets | (moves @ targets > 0)
        if (wider == targets).all():
            break
        targets = wider
    return targets
