"""Backorders of one part at one site. Its pipeline is the number of units in repair or on order."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betainc, gammainc

from fleetram.models.arrays import Floats, floats, ratio

DAYS_PER_YEAR = 365.0

_POISSON_WITHIN = 1e-9
_UNDERFLOWING_MEAN = 600


def expected_backorders(stock: ArrayLike, mean: ArrayLike, variance: ArrayLike | None = None) -> Floats:
    """Mean number of demands that are waiting for a part.

        EBO(s) = Σ (x − s) · P(X = x) over x > s

    Each demand orders one unit at once. The pipeline X is then Poisson, with the demand rate times the
    mean resupply time as its mean, whatever the distribution of that time. With a larger variance, X is
    negative binomial. The arguments broadcast.

    Args:
        stock: s, the spares owned [units].
        mean: The pipeline's mean [units].
        variance: Its variance [units²]. By default the mean.

    References:
        Palm (1938); Sherbrooke (2004).
    """
    s, mu, excess = _broadcast(stock, mean, variance)
    return np.maximum(mu * _at_least(s, mu, excess, 1) - s * _at_least(s + 1, mu, excess), 0)


def backorder_moments(
    stock: ArrayLike, mean: ArrayLike, variance: ArrayLike | None = None
) -> tuple[Floats, Floats]:
    """Mean [units] and variance [units²] of the number of demands that are waiting.

        VBO(s) = Σ (x − s)² · P(X = x) over x > s, less EBO(s)²

    The arguments and assumptions are those of `expected_backorders`.
    """
    s, mu, excess = _broadcast(stock, mean, variance)
    none = _at_least(s + 1, mu, excess)
    first = mu * _at_least(s, mu, excess, 1)
    second = mu * (mu + excess) * _at_least(s - 1, mu, excess, 2)
    waiting = np.maximum(first - s * none, 0)
    return waiting, np.maximum(second + (1 - 2 * s) * first + s * s * none - waiting**2, 0)


def shortage_chance(stock: ArrayLike, mean: ArrayLike, variance: ArrayLike | None = None) -> Floats:
    """Chance that some demand is waiting, P(X > s). It is also what one more spare takes off EBO(s).

    The arguments and assumptions are those of `expected_backorders`.
    """
    s, mu, excess = _broadcast(stock, mean, variance)
    return _at_least(s + 1, mu, excess)


def expected_wait(stock: ArrayLike, mean: ArrayLike, variance: ArrayLike | None = None) -> Floats:
    """Mean wait of a demand, as a share of the resupply time: 1 with no stock.

        wait / resupply time = EBO(s) / pipeline mean

    The arguments and assumptions are those of `expected_backorders`. With no pipeline it is NaN.

    References:
        Little (1961).
    """
    return ratio(expected_backorders(stock, mean, variance), mean)


def shortage_table(mean: Floats, variance: Floats, least: float) -> Floats:
    """`shortage_chance` for the stocks 0, 1, 2 … along a new first axis, until all are below `least`.

    It goes by the recurrence P(x + 1) = P(x) · (mean · (1 − q) + q · x) / (x + 1), with
    q = 1 − mean / variance, which is many times faster than the closed form.
    """
    if mean.max() > _UNDERFLOWING_MEAN:
        levels = int((mean + 6 * np.sqrt(variance)).max())
        while shortage_chance(levels, mean, variance).max() > least:
            levels += levels // 8
        return shortage_chance(np.arange(levels + 1).reshape(-1, *[1] * mean.ndim), mean, variance)
    excess = np.maximum(variance / np.maximum(mean, 1e-300) - 1, 1e-100)
    q, rise = excess / (1 + excess), mean / (1 + excess)
    chance = np.exp(-mean * (np.log1p(excess) / excess))
    table, past_mode = [1 - chance], mean.max()
    # Rounding leaves 1 − ΣP a little above 0 for ever, so the last term can end it too.
    while len(table) % 4 or not (
        table[-1].max() < least or (len(table) > past_mode and chance.max() < 1e-18)
    ):
        chance *= rise
        chance *= 1 / len(table)
        rise += q
        table.append(table[-1] - chance)
    return np.array(table)


def _broadcast(stock: ArrayLike, mean: ArrayLike, variance: ArrayLike | None) -> tuple[Floats, ...]:
    """The stock, the mean, and by how much the variance-to-mean ratio exceeds 1."""
    excess = 0.0 if variance is None else np.maximum(floats(variance) / np.maximum(mean, 1e-300) - 1, 0)
    return tuple(np.broadcast_arrays(floats(stock), floats(mean), floats(excess)))


def _at_least(count: Floats, mean: Floats, excess: Floats, order: int = 0) -> Floats:
    """P(X ≥ count), where X's distribution is that of the pipeline's factorial moment of `order`."""
    count, chance = np.asarray(count), np.ones(mean.shape)
    narrow, wide = (count > 0) & (excess < _POISSON_WITHIN), (count > 0) & (excess >= _POISSON_WITHIN)
    chance[narrow] = gammainc(count[narrow], mean[narrow])
    over = excess[wide]
    chance[wide] = betainc(count[wide], mean[wide] / over + order, over / (1 + over))
    return chance
