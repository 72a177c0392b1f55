"""Estimates from a test, with draws that carry their sampling error through any model.

With n events in T hours, the rate is drawn from Gamma(n + 1) / T. The mean of n durations that add up
to D is drawn from D / Gamma(n). Both assume exponential times. The pessimistic quantiles are then the
chi-square bound on an MTBF, and Keesee's bound on an availability. A `Widening` carries them on to a
more cautious bound.
"""

import math
import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import betaincinv, fdtri, gammaincinv

_DRAWS_FOR_BOUNDS = 4000
_BISECTIONS = 40


@dataclass(frozen=True)
class Widening:
    """A factor on all mean down times alike, which turns Keesee's bound into a more cautious one.

        W = margin · (k / n) / Beta(k, n − k)

    Since Gamma(n) · Beta(k, n − k) is Gamma(k), a mean of n outages times W is as unsure as a mean of k.
    """

    outages: int
    informative: float
    """k, from 1 to n."""
    margin: float
    """Above 1 only where even k = 1 is not cautious enough."""

    @classmethod
    def to_reach(cls, outages: int, limit_ratio: float, confidence: float) -> "Widening | None":
        """Solve margin · (n + 1) / n · F(C; 2n + 2, 2k) = `limit_ratio` for k, and then for the margin.

        Args:
            outages: n, at least 1.
            limit_ratio: The bound's upper limit on the down time, over the down time seen.
            confidence: C, the bound's, from 0.5 to 1.

        Returns:
            None if Keesee's bound is as cautious already.
        """

        def reached(informative: float) -> float:
            return float((outages + 1) / outages * fdtri(2 * outages + 2, 2 * informative, confidence))

        if limit_ratio <= reached(outages) * (1 + 1e-6):
            return None
        low, high = 1.0, float(outages)
        for _ in range(_BISECTIONS):
            middle = math.sqrt(low * high)
            low, high = (middle, high) if reached(middle) > limit_ratio else (low, middle)
        return cls(outages, low, max(limit_ratio / reached(low), 1.0))

    def draws(self, count: int) -> NDArray[np.float64]:
        """Evenly spaced quantiles of W, shuffled alike for every input and on every run."""
        if self.informative >= self.outages:
            return np.full(count, self.margin)
        share = betaincinv(self.informative, self.outages - self.informative, _shuffled("widening", count))
        return np.asarray(self.margin * self.informative / self.outages / share)


@dataclass(frozen=True)
class Estimate:
    """`hours` / `events`, or a plain value where `events` is None."""

    hours: float
    events: int | None = None
    form: Literal["between", "duration"] = "duration"
    """Whether it is a mean time between events, in a test that ended at a set time, or a mean length."""
    values: tuple[float, ...] = ()
    """The observed times themselves, where they are known."""
    stream: str = ""
    """Estimates of one stream are one quantity, and have the same draws."""
    widening: Widening | None = None

    @property
    def value(self) -> float:
        return self.hours if self.events is None else self.hours / self.events

    def bounds(self, confidence: float) -> tuple[float, float]:
        """Return the chi-square bounds, or the widened ones, each one-sided at `confidence`."""
        if self.events is None:
            return self.value, self.value
        if self.widening:
            return interval(self.value, self.draws(_DRAWS_FOR_BOUNDS), confidence)
        return (
            self.hours / float(gammaincinv(self._shape, confidence)),
            self.hours / float(gammaincinv(self.events, 1 - confidence)),
        )

    def draws(self, count: int) -> NDArray[np.float64]:
        """Return plausible true values: evenly spaced quantiles, shuffled alike on every run."""
        if self.events is None:
            return np.full(count, self.value)
        means = self.hours / gammaincinv(self._shape, _shuffled(self.stream, count))
        return np.asarray(means * self.widening.draws(count) if self.widening else means)

    @property
    def _shape(self) -> int:
        return (self.events or 0) + (self.form == "between")


def mean_length(values: Sequence[float], stream: str = "") -> Estimate:
    """The mean Σd / n of observed durations `values` [h], as an estimate with sampling error.

    The durations are taken to be exponential. Estimates with the same `stream` name share their draws.
    """
    return Estimate(math.fsum(values), len(values), "duration", tuple(values), stream)


def interval(value: float, draws: ArrayLike, confidence: float) -> tuple[float, float]:
    """The lower and upper bounds of a result: the 1 − C and C quantiles of its draws.

    The bounds are draws themselves, so whole numbers stay whole and infinity is allowed.

    Args:
        value: The result at the point estimates. The bounds are widened to enclose it.
        draws: The result at each draw of the inputs [the unit of `value`].
        confidence: C, one-sided for each bound, from 0.5 to 1.
    """
    ordered = np.sort(np.asarray(draws))
    outside = min(int(len(ordered) * (1 - confidence) + 1e-9), (len(ordered) - 1) // 2)
    return min(value, ordered[outside].item()), max(value, ordered[-1 - outside].item())


def _shuffled(stream: str, count: int) -> NDArray[np.float64]:
    return (np.random.default_rng(zlib.crc32(stream.encode())).permutation(count) + 0.5) / count
