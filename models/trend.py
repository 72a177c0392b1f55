"""Whether failures come more or less often as systems age. NaN means no value.

A system is observed from age 0 to `end_age`, in any one unit, usually operating hours. Systems are pooled
into groups, and each enters through sums over its failure ages, which SQL can supply. References are
listed in docs/references.md.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from fleetram.models.arrays import Floats, Integers, floats, group_maxima, group_sums, ratio
from fleetram.models.quantiles import gamma_quantile

_NEWTON_STEPS = 60


@dataclass(frozen=True)
class Histories:
    """One value per system."""

    end_age: Floats
    failures: Floats
    age_sum: Floats
    log_age_sum: Floats


@dataclass(frozen=True)
class LaplaceTest:
    score: Floats
    """Standard normal with no trend; positive when failures crowd late."""
    p_value: Floats
    """Two-sided."""


@dataclass(frozen=True)
class PowerLaw:
    """A system expects (t / scale) ** shape failures by age t. A shape over 1 is wear, under 1 growth."""

    shape: Floats
    shape_lower: Floats
    shape_upper: Floats
    scale: Floats
    final_mtbf: Floats
    """The reciprocal of the failure intensity at the greatest age watched."""

    @property
    def coefficient(self) -> Floats:
        """λ of the form λ·t^β."""
        with np.errstate(over="ignore", divide="ignore"):
            return floats(self.scale**-self.shape)


@dataclass(frozen=True)
class MeanCumulative:
    """One value per age asked for."""

    systems: Integers
    failures: Floats
    standard_error: Floats

    def interval(self, confidence: float) -> tuple[Floats, Floats]:
        """The two-sided pointwise interval M · exp(±z · standard error / M), which stays positive.

        z is the normal quantile at (1 + `confidence`) / 2.
        """
        spread = np.exp(special.ndtri((1 + confidence) / 2) * ratio(self.standard_error, self.failures))
        return self.failures / spread, self.failures * spread


def operating_clock(
    edges: Floats, operating_hours: Floats, pause_starts: Floats, pause_ends: Floats
) -> Callable[[Floats], Floats]:
    """A function from a time, from 0 on, to the hours operated by then.

    Within each stretch, operating hours are taken to accrue evenly over the time outside the pauses.

    Args:
        edges: The end of each stretch, such as a month. The first stretch starts at 0 [any unit of time].
        operating_hours: Hours operated in each stretch [h].
        pause_starts: When each pause, such as an outage, begins [the unit of `edges`].
        pause_ends: When each ends. Pauses may overlap.
    """
    starts, ends = np.sort(np.append(pause_starts, 0)), np.sort(np.append(pause_ends, 0))
    # The nth start and the nth end bound the same union as the pauses do.
    starts[1:] = np.maximum(starts[1:], ends[:-1])
    gaps_before = np.cumsum(starts - np.append(0, ends[:-1]))

    def unpaused(times: Floats) -> Floats:
        last = np.searchsorted(starts, times, side="right") - 1
        return floats(gaps_before[last] + np.maximum(times - ends[last], 0))

    order = np.argsort(edges)
    knots, operated = unpaused(np.append(0, edges[order])), np.append(0, np.cumsum(operating_hours[order]))
    return lambda times: floats(np.interp(unpaused(times), knots, operated))


def summarise_histories(failure_age: ArrayLike, failure_system: ArrayLike, end_age: ArrayLike) -> Histories:
    """For each system, the count n, Σt and Σ ln t of its failure ages t, which the tests of trend need.

    Args:
        failure_age: The age at each failure, above 0 [h, or any one unit].
        failure_system: For each failure, the position of its system in `end_age`.
        end_age: The age up to which each system was observed [the same unit].
    """
    age, system, end = floats(failure_age), np.asarray(failure_system, dtype=np.int64), floats(end_age)
    return Histories(
        end_age=end,
        failures=floats(np.bincount(system, minlength=end.size)),
        age_sum=group_sums(system, age, end.size),
        log_age_sum=group_sums(system, np.log(age), end.size),
    )


def laplace_test(histories: Histories, group: Integers, groups: int) -> LaplaceTest:
    """Laplace's test of a constant failure rate against a trend, pooled over each group's systems.

        U = (Σt − Σ n·T/2) / √(Σ n·T²/12)

    A system has n failures at ages t, and is observed up to a set age T. If each system fails as a Poisson
    process, at a constant rate of its own, U is about standard normal.

    Args:
        histories: The systems.
        group: For each system, the number of its group, from 0.
        groups: How many groups there are.

    References:
        Ascher and Feingold (1984).
    """
    count, end = histories.failures, histories.end_age
    excess = group_sums(group, histories.age_sum - count * end / 2, groups)
    score = ratio(excess, np.sqrt(group_sums(group, count * end**2 / 12, groups)))
    return LaplaceTest(score, floats(2 * special.ndtr(-np.abs(score))))


def crow_amsaa(histories: Histories, group: Integers, groups: int, confidence: float) -> PowerLaw:
    """Maximum likelihood fit of the Crow-AMSAA power law, common to each group's systems.

        expected failures by age t = λ·t^β, with λ = N / Σ T^β and β from `solve_power_shape`
        final MTBF = 1 / (λ·β·(max T)^(β − 1))

    There are N failures in all, and each system is observed up to a set age T. Failures form a
    non-homogeneous Poisson process: a repair leaves a system as old as it was. The estimate β̂ is not
    corrected for bias. Its interval takes 2Nβ/β̂ as χ²(2N), which is exact when all T are equal.

    Args:
        histories: The systems. The scale and the final MTBF have the unit of their ages.
        group: For each system, the number of its group, from 0.
        groups: How many groups there are.
        confidence: Of the two-sided interval on β, between 0 and 1.

    References:
        Crow (1974).
    """
    is_watched = histories.end_age > 0
    group, end = group[is_watched], histories.end_age[is_watched]
    count = group_sums(group, histories.failures[is_watched], groups)
    last = group_maxima(group, end, groups, empty=np.finfo(float).tiny)
    log_end = np.log(end / last[group])
    mean_log_age = ratio(group_sums(group, histories.log_age_sum[is_watched], groups), count) - np.log(last)
    shape = solve_power_shape(log_end, group, mean_log_age)
    final_count = ratio(count, group_sums(group, np.exp(shape[group] * log_end), groups))
    tail = (1 - confidence) / 2
    lower, upper = (shape * ratio(gamma_quantile(count, p), count) for p in (tail, 1 - tail))
    with np.errstate(over="ignore"):
        scale = last * final_count ** (-1 / shape)
    return PowerLaw(shape, lower, upper, scale, ratio(last, shape * final_count))


def solve_power_shape(log_exposure: Floats, group: Integers, mean_log_event: Floats) -> Floats:
    """Solve 1/β = Σ x^β·ln x / Σ x^β − mean ln t, the likelihood equation of a power-law hazard.

    Exposures x and event ages t are relative to the group's longest exposure, so no power overflows.
    There is no solution when every event falls at that longest exposure.

    Args:
        log_exposure: ln(x / longest x) for each system or time.
        group: For each of those, the number of its group, from 0.
        mean_log_event: For each group, the mean of ln(t / longest x) over its events.
    """
    groups = mean_log_event.size
    shape = ratio(1.0, np.where(mean_log_event < -1e-9, -mean_log_event, np.nan))
    for _ in range(_NEWTON_STEPS):
        weight = np.exp(shape[group] * log_exposure)
        total = group_sums(group, weight, groups)
        mean = ratio(group_sums(group, weight * log_exposure, groups), total)
        variance = ratio(group_sums(group, weight * log_exposure**2, groups), total) - mean**2
        step = (1 / shape + mean_log_event - mean) / (1 / shape + shape * variance)
        is_moving = np.abs(step) > 1e-11
        if not is_moving.any():
            break
        shape = np.where(is_moving, shape * np.exp(np.clip(step, -1, 1)), shape)
    return shape


def mean_cumulative(
    failure_age: ArrayLike,
    failure_system: ArrayLike,
    end_age: ArrayLike,
    ages: ArrayLike,
    failures: ArrayLike = 1.0,
) -> MeanCumulative:
    """Nelson's estimate of the mean number of failures per system, by each of the given ages.

        M(t) = Σ (failures at age s) / (systems still observed at s), over ages s ≤ t

    The end of observation must be independent of the failures. The standard error is Lawless and Nadeau's,
    which assumes only that systems are independent. A single system gets the Poisson error, √M(t).

    Args:
        failure_age: The age at each failure [h, or any one unit].
        failure_system: For each failure, the position of its system in `end_age`.
        end_age: The age up to which each system was observed [the same unit].
        ages: The ages at which M is wanted, in rising order [the same unit].
        failures: How many failures each entry stands for, where several share an age and a system.

    References:
        Nelson (1995); Lawless and Nadeau (1995).
    """
    age, system = floats(failure_age), np.asarray(failure_system, dtype=np.int64)
    end, grid = floats(end_age), floats(ages)
    sorted_end = np.sort(end)
    ended = np.searchsorted(sorted_end, age)
    at_risk = end.size - ended
    step = floats(failures) / at_risk
    cell, width = np.searchsorted(grid, age), grid.size + 1
    own = group_sums(system * width + cell, step, end.size * width).reshape(-1, width).cumsum(axis=1)[:, :-1]
    share_by_age = group_sums(cell, step / at_risk, width).cumsum()[:-1]
    share_by_end = group_sums(ended, step / at_risk, end.size).cumsum()[np.searchsorted(sorted_end, end)]
    mean = own.sum(axis=0)
    variance = ((own - np.minimum(share_by_age, share_by_end[:, None])) ** 2).sum(axis=0)
    error = np.sqrt(variance if end.size > 1 else mean)
    return MeanCumulative(end.size - np.searchsorted(sorted_end, grid), mean, error)
