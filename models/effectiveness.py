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
    """The probability that a mission succeeds: readiness × reliability × capability.

        E = readiness · Σ share · exp(−exposed hours / mission MTBF) · capability

    The three factors are taken to be independent, the rates constant, and the platform in its steady state
    when it is called. Nothing is repaired during a mission.

    Args:
        platform: Its mean times [h] give the readiness and the mission MTBF.
        missions: The kinds of mission, whose shares add up to 1.

    References:
        The ARINC model of system effectiveness; Tillman.
    """
    return platform.readiness * success_when_ready(platform, missions)


def success_when_ready(platform: Platform, missions: Sequence[Mission]) -> Values:
    """The probability that a mission succeeds if the platform is ready: `effectiveness` without readiness.

    Σ share · exp(−exposed hours / mission MTBF) · capability, over the missions
    """
    return sum(
        (each.share * platform.reliability(each.exposed_hours) * each.capability for each in missions), 0.0
    )


def frequency_mean(counts: Mapping[float, float]) -> float:
    """The mean of a frequency table [h]: Σ hours · count / Σ count, where `counts` maps hours to counts."""
    return math.fsum(hours * count for hours, count in counts.items()) / math.fsum(counts.values())


def mean_pace(factors: Sequence[Factor]) -> float:
    """The mean pace of work, where 1 is the nominal pace: Π over factors of Σ share · performance.

    Each of `factors`, such as the weather, has the shares of its categories and the relative pace in each.
    The factors are taken to be independent.
    """
    return math.prod(float(np.dot(shares, performances)) for shares, performances in factors)


def capability(tasks: TaskTimes, allowed_hours: ArrayLike, factors: Sequence[Factor] = ()) -> Floats:
    """The probability that the tasks are done in time, if work always goes at the mean pace.

        P(total task time ≤ allowed_hours · `mean_pace`)

    This is the published shortcut. `exact_capability` averages the probability instead of the pace.

    Args:
        tasks: The distribution of the total task time at the nominal pace.
        allowed_hours: One or several times allowed for the tasks [h].
        factors: For each factor, the shares of its categories and the relative pace in each.
    """
    return tasks.p_done(np.asarray(allowed_hours) * mean_pace(factors))


def exact_capability(tasks: TaskTimes, allowed_hours: float, factors: Sequence[Factor] = ()) -> float:
    """The probability that the tasks are done in time, averaged over the conditions of work.

        Σ (Π shares) · P(total task time ≤ allowed_hours · Π paces)

    The sum is over every combination of the factors' categories. The factors are independent, and stay the
    same throughout a mission. The arguments are those of `capability`.
    """
    weights = paces = np.ones(1)
    for shares, performances in factors:
        weights, paces = np.outer(weights, shares).ravel(), np.outer(paces, performances).ravel()
    return min(1.0, float(weights @ tasks.p_done(allowed_hours * paces)))


def best_allowed_hours(tasks: TaskTimes, mission_mtbf_hours: float, pace: float = 1.0) -> float:
    """The allowed time t that maximises effectiveness [h]: more time helps the tasks but risks a failure.

        maximise P(total task time ≤ t · pace) · exp(−t / mission MTBF)

    The product is log-concave, so it has one peak, which ever finer grids close in on.

    Args:
        tasks: The distribution of the total task time at the nominal pace.
        mission_mtbf_hours: Mean time between failures that stop a mission [h].
        pace: The pace of work, where 1 is nominal.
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
    """The least MTBF at which `effectiveness` reaches `target` [h], or infinity if none does.

    `target` is a probability. The mission MTBF grows in proportion, and all else stays as in `platform`
    and `missions`. It is found by bisection.
    """

    def is_enough(factor: Floats) -> NDArray[np.bool_]:
        improved = dataclasses.replace(
            platform,
            mtbf_hours=platform.mtbf_hours * factor,
            mission_mtbf_hours=platform.hours_between_aborts * factor,
        )
        return np.asarray(effectiveness(improved, missions) > target)

    return np.asarray(platform.mtbf_hours * _least_factor(is_enough))


def required_mdt_hours(platform: Platform, missions: Sequence[Mission], target: float) -> Floats:
    """The longest mean down time at which `effectiveness` reaches the probability `target` [h].

        MDT = MTBF · (1 / A − 1) / k₂, where A gives a readiness of target / `success_when_ready`

    It is infinite if any MDT reaches the target, and −infinity if none does.
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        wanted_readiness = target / np.asarray(success_when_ready(platform, missions))
        wanted = (wanted_readiness - platform.readiness_at(0.0)) / (1 - np.asarray(platform.standby_share))
        hours = platform.mtbf_hours * (1 / wanted - 1) / platform.down_time_factor
    return np.where(wanted > 1, -np.inf, np.where(wanted > 0, hours, np.inf))


def operator_skill(hours_since_retraining: float, decay_hours: float, floor: float = 0.0) -> float:
    """Tillman's operator factor, from `floor` to 1: floor + (1 − floor) · exp(−t / decay_hours).

    Args:
        hours_since_retraining: t, the time since the operator was last trained [h].
        decay_hours: The time in which the skill above the floor falls by a factor of e [h].
        floor: The share of the skill that is never lost.

    References:
        Tillman.
    """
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
