"""Maximum likelihood fits to right-censored times, for many groups at once. NaN means no fit.

SciPy fits one censored sample at a time with a general optimiser, which is too slow for a fleet. The
tests hold these fits to SciPy's.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from fleetram.models.arrays import Flags, Floats, Integers, floats, group_maxima, group_sums, ratio
from fleetram.models.trend import solve_power_shape

Distribution = Literal["exponential", "weibull", "lognormal", "gamma"]
DISTRIBUTIONS: tuple[Distribution, ...] = ("exponential", "weibull", "lognormal", "gamma")

FEWEST_TIMES = 3
"""Complete times that a fit with a shape needs."""
FEWEST_TIMES_TO_TEST = 20
_TEST_CELLS = 5
_LEAST_LOG_DEVIATION = 1e-3
_NEWTON_STEPS = 100
_DIFFERENCE = 1e-4


@dataclass(frozen=True)
class Fit:
    """One value per group. The parameters are SciPy's: a lognormal's shape is σ and its scale the median."""

    distribution: Distribution
    shape: Floats
    scale_hours: Floats
    log_likelihood: Floats
    aic: Floats
    ks_distance: Floats
    """The widest gap between the fitted distribution and the Kaplan–Meier estimate."""
    p_value: Floats
    """Of a χ² test on observed and expected counts; small means a poor fit."""


@dataclass(frozen=True)
class Sample:
    """Positive times, ordered by group and then by length, with sums over each group's complete ones."""

    hours: Floats
    group: Integers
    is_censored: Flags
    complete: Floats
    mean_hours: Floats
    mean_log: Floats
    log_variance: Floats
    observed_share: Floats
    """Per time: the Kaplan–Meier share ended once it is counted."""

    def sums(self, values: ArrayLike) -> Floats:
        """Add up, by group, a value for each time."""
        return group_sums(self.group, values, self.complete.size)


def prepare_sample(hours: ArrayLike, group: ArrayLike, is_censored: ArrayLike, groups: int) -> Sample:
    """Order and sum the times for fitting. Times of zero are left out, as no density here can give them.

    Args:
        hours: The times, in any order [h].
        group: For each time, the number of its group, from 0.
        is_censored: For each time, whether it was still running when observation stopped.
        groups: How many groups there are.

    References:
        Kaplan and Meier (1958), for `observed_share`.
    """
    times, member, is_open = floats(hours), np.asarray(group, dtype=np.int64), np.asarray(is_censored, bool)
    order = np.lexsort((is_open, times, member))
    order = order[times[order] > 0]
    times, member, is_open = times[order], member[order], is_open[order]
    complete = group_sums(member, ~is_open, groups)

    def mean(values: Floats) -> Floats:
        return ratio(group_sums(member, values * ~is_open, groups), complete)

    mean_log = mean(np.log(times))
    variance = mean((np.log(times) - mean_log[member]) ** 2)
    share = _kaplan_meier(member, is_open, groups)
    return Sample(times, member, is_open, complete, mean(times), mean_log, variance, share)


def fit_distribution(distribution: Distribution, sample: Sample) -> Fit:
    """Fit one distribution to each group of the sample, by maximum likelihood.

        ln L = Σ ln f(t) over complete times − Σ H(t) over censored times
        AIC = 2 · parameters − 2 ln L

    f is the density, and H is `cumulative_hazard`. The times are taken to be independent, and censoring
    to say nothing about how much longer they would have lasted. The location is fixed at 0. A distribution
    with a shape needs three complete times that differ.

    References:
        Meeker and Escobar (1998); Akaike (1974); Akritas (1988) and Hjort (1990) for the χ² test.
    """
    with np.errstate(all="ignore"):
        shape, scale = _ESTIMATORS[distribution](sample)
        likelihood = _log_likelihood(distribution, sample)(shape, scale)
        hazard = cumulative_hazard(distribution, sample.hours, shape[sample.group], scale[sample.group])
        parameters = 1 if distribution == "exponential" else 2
        is_fitted = np.isfinite(likelihood)
        values = (
            shape,
            scale,
            likelihood,
            2 * parameters - 2 * likelihood,
            _ks_distance(sample, hazard),
            _chi_square_p_value(sample, hazard, parameters),
        )
    return Fit(distribution, *(np.where(is_fitted, value, np.nan) for value in values))


def cumulative_hazard(distribution: Distribution, hours: Floats, shape: Floats, scale: Floats) -> Floats:
    """H(t) = −ln(the share that lasts longer than t).

        exponential, weibull  (t / scale)^shape
        lognormal             −ln Φ(−ln(t / scale) / shape)
        gamma                 −ln Q(shape, t / scale), with Q the regularised upper incomplete gamma

    Args:
        distribution: One of those above.
        hours: t [h].
        shape: 1 for an exponential, and σ of the logarithms for a lognormal.
        scale: For a lognormal, the median [h].
    """
    scaled = hours / scale
    if distribution == "lognormal":
        return floats(-special.log_ndtr(-np.log(scaled) / shape))
    if distribution == "gamma":
        return floats(-np.log(np.maximum(special.gammaincc(shape, scaled), np.finfo(float).tiny)))
    return floats(scaled**shape)


def quantile_hours(distribution: Distribution, share: float, shape: Floats, scale: Floats) -> Floats:
    """The time by which a `share` p, between 0 and 1, has ended [h].

        exponential, weibull  scale · (−ln(1 − p))^(1 / shape)
        lognormal             scale · exp(shape · Φ⁻¹(p))
        gamma                 scale · χ²(p; 2 · shape) / 2

    `shape` and `scale` [h] are as in `cumulative_hazard`.
    """
    if distribution == "lognormal":
        return floats(scale * np.exp(shape * special.ndtri(share)))
    if distribution == "gamma":
        return floats(scale * special.gammaincinv(shape, share))
    return floats(scale * (-np.log1p(-share)) ** (1 / shape))


def mean_hours(distribution: Distribution, shape: Floats, scale: Floats) -> Floats:
    """The mean of a distribution [h].

        exponential, weibull  scale · Γ(1 + 1 / shape)
        lognormal             scale · exp(shape² / 2)
        gamma                 scale · shape

    `shape` and `scale` [h] are as in `cumulative_hazard`.
    """
    if distribution == "lognormal":
        return floats(scale * np.exp(shape**2 / 2))
    return floats(scale * (shape if distribution == "gamma" else special.gamma(1 + 1 / shape)))


def _kaplan_meier(group: Integers, is_censored: Flags, groups: int) -> Floats:
    sizes = np.bincount(group, minlength=groups)
    ends = np.cumsum(sizes)
    at_risk = ends[group] - np.arange(group.size)
    is_last = at_risk == 1
    steps = np.log1p(-np.where(is_censored | is_last, 0, 1 / at_risk))
    running = np.concatenate([[0.0], np.cumsum(steps)])
    share = -np.expm1(running[1:] - running[(ends - sizes)[group]])
    return floats(np.where(is_last & ~is_censored, 1.0, share))


def _log_deviation(sample: Sample) -> Floats:
    """NaN where the complete times are too few, or too alike, to show a shape."""
    deviation = np.sqrt(sample.log_variance)
    return floats(
        np.where((sample.complete >= FEWEST_TIMES) & (deviation > _LEAST_LOG_DEVIATION), deviation, np.nan)
    )


def _fit_exponential(sample: Sample) -> tuple[Floats, Floats]:
    return np.ones_like(sample.complete), ratio(sample.sums(sample.hours), sample.complete)


def _fit_weibull(sample: Sample) -> tuple[Floats, Floats]:
    longest = group_maxima(sample.group, sample.hours, sample.complete.size)
    logs = np.log(sample.hours / longest[sample.group])
    mean_log = np.where(np.isnan(_log_deviation(sample)), np.nan, sample.mean_log - np.log(longest))
    shape = solve_power_shape(logs, sample.group, mean_log)
    return shape, longest * (sample.sums(np.exp(shape[sample.group] * logs)) / sample.complete) ** (1 / shape)


def _fit_lognormal(sample: Sample) -> tuple[Floats, Floats]:
    likelihood = _log_likelihood("lognormal", sample)
    deviation = _log_deviation(sample)
    # Censored times can lie far beyond complete ones that are close together: start wide enough for both.
    squares = sample.sums((np.log(sample.hours) - sample.mean_log[sample.group]) ** 2)
    start = np.maximum(deviation, np.sqrt(squares / sample.sums(np.ones_like(sample.hours))))
    log_shape, log_scale = _maximise(
        lambda a, b: likelihood(np.exp(a), np.exp(b)) / sample.complete, np.log(start), sample.mean_log
    )
    return np.exp(log_shape), np.exp(log_scale)


def _fit_gamma(sample: Sample) -> tuple[Floats, Floats]:
    likelihood = _log_likelihood("gamma", sample)
    start = np.where(np.isnan(_log_deviation(sample)), np.nan, 0.0)
    # Shape and mean are nearly independent, where shape and scale are not.
    log_shape, log_mean = _maximise(
        lambda a, b: likelihood(np.exp(a), np.exp(b - a)) / sample.complete,
        start,
        np.log(_fit_exponential(sample)[1]),
    )
    return np.exp(log_shape), np.exp(log_mean - log_shape)


_ESTIMATORS: dict[Distribution, Callable[[Sample], tuple[Floats, Floats]]] = {
    "exponential": _fit_exponential,
    "weibull": _fit_weibull,
    "lognormal": _fit_lognormal,
    "gamma": _fit_gamma,
}


def _log_likelihood(distribution: Distribution, sample: Sample) -> Callable[[Floats, Floats], Floats]:
    """A function of shape and scale. For lognormal and gamma, each call visits the censored times only."""
    is_power_law = distribution in ("exponential", "weibull")
    is_visited = sample.is_censored | is_power_law
    hours, group = sample.hours[is_visited], sample.group[is_visited]

    def likelihood(shape: Floats, scale: Floats) -> Floats:
        log_scaled = sample.mean_log - np.log(scale)
        if distribution == "lognormal":
            each = -np.log(shape * np.sqrt(2 * np.pi)) - (sample.log_variance + log_scaled**2) / (
                2 * shape**2
            )
        elif distribution == "gamma":
            each = shape * log_scaled - sample.mean_hours / scale - special.gammaln(shape)
        else:
            each = np.log(shape) + shape * log_scaled
        hazard = cumulative_hazard(distribution, hours, shape[group], scale[group])
        return floats(sample.complete * (each - sample.mean_log) - group_sums(group, hazard, shape.size))

    return likelihood


def _maximise(objective: Callable[[Floats, Floats], Floats], a: Floats, b: Floats) -> tuple[Floats, Floats]:
    """Newton's method within a trust radius, for every group at once. NaN where it does not settle."""
    best, radius = objective(a, b), np.ones_like(a)
    is_moving = np.isfinite(best)
    for _ in range(_NEWTON_STEPS):
        step_a, step_b = _newton_step(objective, a, b, best)
        length = np.hypot(step_a, step_b)
        is_moving &= ~(np.minimum(length, radius) < 1e-7)
        if not is_moving.any():
            break
        share = np.minimum(radius / length, 1)
        trial = objective(a + share * step_a, b + share * step_b)
        is_better = is_moving & (trial > best)
        a, b = np.where(is_better, a + share * step_a, a), np.where(is_better, b + share * step_b, b)
        best = np.where(is_better, trial, best)
        radius = np.where(is_better, np.minimum(2 * radius, 2), np.fmin(radius, length) / 4)
    is_settled = np.isfinite(best) & ~is_moving
    return np.where(is_settled, a, np.nan), np.where(is_settled, b, np.nan)


def _newton_step(
    objective: Callable[[Floats, Floats], Floats], a: Floats, b: Floats, centre: Floats
) -> tuple[Floats, Floats]:
    h = _DIFFERENCE
    a_up, a_down, b_up, b_down = (
        objective(a + h, b),
        objective(a - h, b),
        objective(a, b + h),
        objective(a, b - h),
    )
    slope_a, slope_b = (a_up - a_down) / (2 * h), (b_up - b_down) / (2 * h)
    aa, bb = (2 * centre - a_up - a_down) / h**2, (2 * centre - b_up - b_down) / h**2
    ab = (a_up + b_up - centre - objective(a + h, b + h)) / h**2
    # Where the surface is not concave, shift the curvature until it is, so that the step climbs.
    least = (aa + bb) / 2 - np.hypot((aa - bb) / 2, ab)
    shift = np.where(least > 0, 0, 1e-3 - 2 * least)
    aa, bb = aa + shift, bb + shift
    determinant = aa * bb - ab**2
    return (bb * slope_a - ab * slope_b) / determinant, (aa * slope_b - ab * slope_a) / determinant


def _ks_distance(sample: Sample, hazard: Floats) -> Floats:
    fitted, after = -np.expm1(-hazard), sample.observed_share
    before = np.where(np.diff(sample.group, prepend=-1) == 0, np.roll(after, 1), 0.0)
    gap = np.maximum(np.abs(after - fitted), np.abs(before - fitted))
    return group_maxima(sample.group, gap, sample.complete.size)


def _chi_square_p_value(sample: Sample, hazard: Floats, parameters: int) -> Floats:
    """Compare the times that end in each fifth of the fitted range with the hazard met there.

    Counting hazard, as Akritas and Hjort do, lets censored times take part.
    """
    reach = group_maxima(sample.group, -np.expm1(-hazard), sample.complete.size)[sample.group]
    statistic, lower = np.zeros_like(sample.complete), np.zeros_like(hazard)
    for cell in range(1, _TEST_CELLS + 1):
        upper = -np.log1p(-reach * cell / _TEST_CELLS) if cell < _TEST_CELLS else np.inf
        observed = sample.sums(~sample.is_censored & (hazard > lower) & (hazard <= upper))
        expected = sample.sums(np.clip(hazard, lower, upper) - lower)
        statistic += np.nan_to_num(ratio((observed - expected) ** 2, expected))
        lower = floats(upper)
    p_value = special.chdtrc(_TEST_CELLS - parameters, statistic)
    return floats(np.where(sample.complete >= FEWEST_TIMES_TO_TEST, p_value, np.nan))
