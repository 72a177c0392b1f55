"""Reliability growth: the failure rate to expect once the fixes that a test led to are all in."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from fleetram.models.arrays import Floats, Integers

# A log of dates alone puts failures at age 0, where a power law has no density.
_EARLIEST_SHARE_OF_TEST = 1e-6


@dataclass(frozen=True)
class Projection:
    """Rates are failures for each operating hour."""

    average_rate: float
    demonstrated_rate: float
    potential_rate: float
    projected_rate: float
    projected_error: float
    """The standard error of `projected_rate`."""
    delayed_modes: int
    mean_effectiveness: float | None
    discovery_beta: float | None
    """The power law's shape for the first failure of each mode with a delayed fix."""

    def rate_interval(self, confidence: float) -> tuple[float, float]:
        """Two-sided limits of the projected rate, whose logarithm is taken to be normal."""
        if not self.projected_rate:
            return 0.0, math.inf
        spread = min(ndtri((1 + confidence) / 2) * self.projected_error / self.projected_rate, 100)
        return self.projected_rate * math.exp(-spread), self.projected_rate * math.exp(spread)


def project_growth(
    age_hours: Floats, test_hours: float, mode: Integers, effectiveness: Floats, *, has_grown: bool = False
) -> Projection:
    """The AMSAA-Crow projection, or Crow's extended model if fixes went in during the test.

        potential = demonstrated − Σ dᵢ · Nᵢ / T
        projected = potential + mean(d) · β · M / T,  with β = (M − 1) / Σ ln(T / Xᵢ)

    The sums are over the M modes with a delayed fix: mode i failed Nᵢ times, first at Xᵢ. The last term
    is the rate at which such modes were still being found: their share of the failures to come is not
    cured by fixes to those already seen. The demonstrated rate is N / T, or with `has_grown` the rate
    of a power law at T, by the same unbiased β over all N failures. With one event, β is taken as 1.

    The standard error sums the squared influence of each failure on the projection, as for Poisson
    events. It takes the effectiveness as known.

    Args:
        age_hours: The cumulative test time at each failure; there must be one at least [h].
        test_hours: T, the test time at the end [h].
        mode: Each failure's mode, as a number; below 0 unless that mode has a delayed fix.
        effectiveness: For each failure, the share d of its mode's failures that the fix prevents.
        has_grown: Whether fixes were installed during the test.

    References:
        Crow (1982); Crow (2004); MIL-HDBK-189C.
    """
    logs = -np.log(np.clip(age_hours / test_hours, _EARLIEST_SHARE_OF_TEST, 1))
    beta = _unbiased_shape(logs) if has_grown else 1.0
    influence = beta * (2 - beta * logs) if has_grown else np.ones(logs.size)
    delayed = np.flatnonzero(mode >= 0)
    delayed = delayed[np.argsort(-logs[delayed], kind="stable")]
    first = delayed[np.unique(mode[delayed], return_index=True)[1]]
    demonstrated = beta * logs.size
    # The power law may put the last rate below the average rate of the delayed modes alone.
    potential = max(demonstrated, delayed.size) - float(effectiveness[delayed].sum())
    influence[delayed] -= effectiveness[delayed]
    mean, discovery, unseen = None, None, 0.0
    if first.size:
        mean, discovery = float(effectiveness[first].mean()), _unbiased_shape(logs[first])
        unseen = mean * discovery * first.size
        influence[first] += mean * discovery * (2 - discovery * logs[first] if first.size > 1 else 1)
    counts = logs.size, demonstrated, potential, potential + unseen, math.hypot(*influence.tolist())
    average, at_end, least, projected, error = (each / test_hours for each in counts)
    return Projection(average, at_end, least, projected, error, first.size, mean, discovery)


def projected_ao(
    projection: Projection, up_hours: float, down_hours: float, failure_hours: float, saved_hours: float
) -> float:
    """Ao = up / (up + down), with the down time of failures moved as the projection moves their rate.

    Args:
        projection: Of the same test.
        up_hours: The test's up time [h].
        down_hours: Its down time [h].
        failure_hours: The part of that which failures caused [h].
        saved_hours: The part that the delayed fixes would have saved, had no other mode appeared [h].
    """
    start = max(projection.demonstrated_rate, projection.potential_rate)
    cured = start - projection.potential_rate
    kept_share = (start - projection.projected_rate) / cured if cured else 0.0
    left = down_hours + failure_hours * (start / projection.average_rate - 1) - saved_hours * kept_share
    left = max(left, down_hours - failure_hours)
    return up_hours / (up_hours + left) if up_hours else 0.0


def _unbiased_shape(logs: Floats) -> float:
    total = float(logs.sum())
    return (logs.size - 1) / total if logs.size > 1 and total > 0 else 1.0
