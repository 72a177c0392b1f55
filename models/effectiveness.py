"""Mission effectiveness: ready when called, no failure on the way, and done in time."""

import dataclasses
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fleetram.models.task_times import TaskTimes

Floats = NDArray[np.float64]
Values = float | Floats
"""One number, or one for each draw of the measured inputs."""
Factor = tuple[Sequence[float], Sequence[float]]
"""The shares of a factor's categories, and the pace of work in each."""

_LOG_RANGE = 100.0


@dataclass(frozen=True)
class Platform:
    """A ship or aircraft that fails and is restored at constant rates."""

    mtbf_hours: Values
    mdt_hours: Values
    mission_mtbf_hours: Values | None = None
    """Between the failures that stop a mission. By default every failure does."""
    standby_share: Values = 0.0
    standby_survival: float = 1.0
    down_time_factor: float = 1.0
    """ARINC's k₂: the share of down time that falls when the system is wanted."""

    @property
    def availability(self) -> Values:
        """MTBF / (MTBF + k₂·MDT)"""
        return self.mtbf_hours / (self.mtbf_hours + self.down_time_factor * self.mdt_hours)

    @property
    def readiness(self) -> Values:
        """The chance of being ready when called, in the long run."""
        return self.readiness_at(self.availability)

    @property
    def hours_between_aborts(self) -> Values:
        return self.mtbf_hours if self.mission_mtbf_hours is None else self.mission_mtbf_hours

    def readiness_at(self, availability: Values) -> Values:
        """A·(1 − standby share) + standby survival · standby share"""
        return availability * (1 - self.standby_share) + self.standby_survival * self.standby_share

    def reliability(self, hours: Values) -> Values:
        """exp(−hours / mission MTBF)"""
        return np.exp(-hours / self.hours_between_aborts)

    def availability_after(self, hours: Floats, start: Literal["up", "down"] = "up") -> Floats:
        """A(t) = A + (A(0) − A)·e^(−(λ+μ)t)"""
        down_hours = np.maximum(self.down_time_factor * self.mdt_hours, 1e-100)
        memory = np.exp(-(1 / self.mtbf_hours + 1 / down_hours) * hours)
        return np.asarray(self.availability + (float(start == "up") - self.availability) * memory)


@dataclass(frozen=True)
class Mission:
    """One kind of mission, or one sortie."""

    exposed_hours: float
    """How long the platform must not fail."""
    capability: float
    """The chance of success if it is ready and does not fail."""
    share: float = 1.0


def effectiveness(platform: Platform, missions: Sequence[Mission]) -> Values:
    """Return readiness × reliability × capability, averaged over the missions by share."""
    return platform.readiness * success_when_ready(platform, missions)


def success_when_ready(platform: Platform, missions: Sequence[Mission]) -> Values:
    """Return reliability × capability, averaged over the missions by share."""
    return sum(
        (each.share * platform.reliability(each.exposed_hours) * each.capability for each in missions), 0.0
    )


def frequency_mean(counts: Mapping[float, float]) -> float:
    """Return the mean of a frequency table of hours."""
    return math.fsum(hours * count for hours, count in counts.items()) / math.fsum(counts.values())


def mean_pace(factors: Sequence[Factor]) -> float:
    """Return the product of the factors' mean performances."""
    return math.prod(float(np.dot(shares, performances)) for shares, performances in factors)


def capability(tasks: TaskTimes, allowed_hours: ArrayLike, factors: Sequence[Factor] = ()) -> Floats:
    """Return P(the tasks are done in the allowed time × the mean pace): the published shortcut."""
    return tasks.p_done(np.asarray(allowed_hours) * mean_pace(factors))


def exact_capability(tasks: TaskTimes, allowed_hours: float, factors: Sequence[Factor] = ()) -> float:
    """Return the capability averaged over every combination of the independent factors' categories."""
    weights = paces = np.ones(1)
    for shares, performances in factors:
        weights, paces = np.outer(weights, shares).ravel(), np.outer(paces, performances).ravel()
    return min(1.0, float(weights @ tasks.p_done(allowed_hours * paces)))


def best_allowed_hours(tasks: TaskTimes, mission_mtbf_hours: float, pace: float = 1.0) -> float:
    """Return the allowed time that maximises effectiveness: more time helps the tasks but risks a failure.

    The product is log-concave, so it has one peak, which a grid closes in on.
    """
    if not tasks.mean_hours or not pace:
        return 0.0
    scales = mission_mtbf_hours, tasks.mean_hours / pace
    low, high = min(scales) / 100, 100 * scales[1]
    for _ in range(7):
        hours = np.geomspace(low, high, 41)
        done = tasks.p_done(hours * pace)
        logs = np.log(done, out=np.full_like(done, -np.inf), where=done > 0) - hours / mission_mtbf_hours
        best = int(np.argmax(logs))
        low, high = hours[max(best - 1, 0)], hours[min(best + 1, len(hours) - 1)]
    return float(hours[best])


def required_mtbf_hours(platform: Platform, missions: Sequence[Mission], target: float) -> Floats:
    """Return the least MTBF that reaches `target`, or infinity. The mission MTBF grows in step."""

    def is_enough(factor: Floats) -> NDArray[np.bool_]:
        improved = dataclasses.replace(
            platform,
            mtbf_hours=platform.mtbf_hours * factor,
            mission_mtbf_hours=platform.hours_between_aborts * factor,
        )
        return np.asarray(effectiveness(improved, missions) > target)

    return np.asarray(platform.mtbf_hours * _least_factor(is_enough))


def required_mdt_hours(platform: Platform, missions: Sequence[Mission], target: float) -> Floats:
    """Return the longest MDT that reaches `target`: infinite if any does, and −infinity if none does."""
    with np.errstate(divide="ignore", invalid="ignore"):
        wanted_readiness = target / np.asarray(success_when_ready(platform, missions))
        wanted = (wanted_readiness - platform.readiness_at(0.0)) / (1 - np.asarray(platform.standby_share))
        hours = platform.mtbf_hours * (1 / wanted - 1) / platform.down_time_factor
    return np.where(wanted > 1, -np.inf, np.where(wanted > 0, hours, np.inf))


def operator_skill(hours_since_retraining: float, decay_hours: float, floor: float = 0.0) -> float:
    """Return Tillman's operator factor: floor + (1 − floor)·e^(−t / decay_hours)."""
    return floor + (1 - floor) * math.exp(-hours_since_retraining / decay_hours)


def _least_factor(is_enough: Callable[[Floats], NDArray[np.bool_]]) -> Floats:
    """Bisect on a log scale, for all draws at once."""
    low, high = np.array(-_LOG_RANGE), np.array(_LOG_RANGE)
    is_reachable = is_enough(np.exp(high))
    for _ in range(56):
        middle = (low + high) / 2
        is_high = is_enough(np.exp(middle))
        low, high = np.where(is_high, low, middle), np.where(is_high, middle, high)
    return np.where(is_reachable, np.exp(high), np.inf)
