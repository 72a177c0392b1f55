"""Estimates from a test, with draws that carry their sampling error through any model.

With n events in T hours, the rate is drawn from Gamma(n + 1) / T. The mean of n durations that add up
to D is drawn from D / Gamma(n). Both assume exponential times. The pessimistic quantiles are then the
chi-square bound on an MTBF, and Keesee's bound on an availability.
"""

import math
import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import gammaincinv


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

    @property
    def value(self) -> float:
        return self.hours if self.events is None else self.hours / self.events

    def bounds(self, confidence: float) -> tuple[float, float]:
        """Return the chi-square bounds, each one-sided at `confidence`."""
        if self.events is None:
            return self.value, self.value
        return (
            self.hours / float(gammaincinv(self._shape, confidence)),
            self.hours / float(gammaincinv(self.events, 1 - confidence)),
        )

    def draws(self, count: int) -> NDArray[np.float64]:
        """Return plausible true values: evenly spaced quantiles, shuffled alike on every run."""
        if self.events is None:
            return np.full(count, self.value)
        order = np.random.default_rng(zlib.crc32(self.stream.encode())).permutation(count)
        return np.asarray(self.hours / gammaincinv(self._shape, (order + 0.5) / count))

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
