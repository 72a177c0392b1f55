"""A bound on the down time that borrows the shape of the outages' lengths from a fleet's past."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from fleetram.models.arrays import Floats, Integers, floats, ratio
from fleetram.models.outages import Outages

FEWEST_PAST_OUTAGES = 30
"""A shorter history shows less of the tail than it leaves to chance."""

_DRAWS = 20_000
_EACH_COUNT_UP_TO = 64
_DOUBLINGS = 26
_COUNTS = np.append(np.arange(1.0, _EACH_COUNT_UP_TO), _EACH_COUNT_UP_TO * 2.0 ** np.arange(_DOUBLINGS))


@dataclass(frozen=True, eq=False)
class History:
    """The distribution of the expected down time over the down time seen, by the number of outages seen.

    With n outages of mean m hours, the upper limit at confidence C is

        U = m × the C quantile of G · E / M.

    G is Gamma(n + 1), the expected number of outages. M is the mean of n draws from the history, scaled to
    mean 1: how far a test's mean length falls from the true one. With exponential history, G / M gives
    Keesee's bound. Two terms allow for the history's own sampling error, and vanish as it grows. Its longest
    outage counts twice, as in Fay and Feuer's bound. And E is lognormal with median 1 and
    ln-variance ln(1 + c / (h + n)), for h past outages with squared coefficient of variation c.

    Assumes that outages arrive at a steady rate, that their lengths are independent, and that they are
    distributed as in the history but for a factor of scale. The quantiles are of 20,000 seeded draws.

    References:
        Keesee (1965); Fay and Feuer (1997). Putting a history in place of the exponential is this project's
        own method, and docs/statistics.md gives its coverage.
    """

    upper: Floats
    """Counts × sorted draws of √n · ln(G · E / (n · M)), which changes slowly with n."""
    lower: Floats
    """The same with Gamma(n), for the lower limit."""

    @classmethod
    def of(cls, past_hours: ArrayLike, seed: int = 0) -> Self:
        """From the lengths of past outages, all above 0, in any unit and order."""
        past = np.sort(floats(past_hours))
        shape = np.append(past, past[-1]) / past[-1]
        shape /= shape.mean()
        generator = np.random.default_rng(seed)
        size = (_EACH_COUNT_UP_TO, _DRAWS)
        sums = list(np.cumsum(shape[generator.integers(shape.size, size=size)], axis=0))
        arrivals = list(np.cumsum(generator.standard_exponential(size), axis=0))
        for count in _COUNTS[_EACH_COUNT_UP_TO:]:
            # Two tests make one twice as long. Rescaling keeps the draws' own error from building up.
            doubled = sums[-1] + generator.permutation(sums[-1])
            sums.append(doubled * count / doubled.mean())
            arrivals.append(arrivals[-1] + generator.gamma(count / 2, size=_DRAWS))
        counts = _COUNTS[:, None]
        error = np.sqrt(np.log1p(shape.var() / (past.size + counts))) * generator.standard_normal(_DRAWS)
        upper, lower = (
            np.sort(np.sqrt(counts) * (np.log((np.array(arrivals) + more) / sums) + error), axis=1)
            for more in (generator.standard_exponential(_DRAWS), 0)
        )
        return cls(upper, lower)

    def upper_limit(self, outages: Outages, level: float) -> Floats:
        """Hours that the expected down time is under, with confidence `level`. NaN with no outage."""
        return _limit(self.upper, outages, _rank(level))

    def lower_limit(self, outages: Outages, level: float) -> Floats:
        """Hours that it is under with the small probability `level`."""
        return _limit(self.lower, outages, _rank(level))

    def level_of(self, outages: Outages, allowed_hours: Floats) -> Floats:
        """The confidence at which the upper limit is `allowed_hours`."""
        low, high = np.zeros(outages.count.size, dtype=np.int64), np.full(outages.count.size, _DRAWS)
        for _ in range(_DRAWS.bit_length()):
            middle = np.minimum((low + high) // 2, _DRAWS - 1)
            is_within = _limit(self.upper, outages, middle) <= allowed_hours
            low, high = np.where(is_within, middle + 1, low), np.where(is_within, high, middle)
        return floats(np.where(outages.count > 0, low / _DRAWS, np.nan))


def _rank(level: float) -> int:
    return int(np.clip(np.ceil(level * _DRAWS - 1e-9) - 1, 0, _DRAWS - 1))


def _limit(table: Floats, outages: Outages, rank: Integers | int) -> Floats:
    """Between the counts of the table, interpolate in 1 / √n."""
    step = ratio(1, np.sqrt(outages.count))
    place = np.interp(-np.nan_to_num(step), -(_COUNTS**-0.5), np.arange(_COUNTS.size))
    row = np.minimum(place.astype(np.int64), _COUNTS.size - 2)
    value = table[row, rank] + (place - row) * (table[row + 1, rank] - table[row, rank])
    return floats(outages.total_hours * np.exp(value * step))
