"""A study's distributions in the parameters that the kernel draws from, and their moments."""

import math
from typing import NamedTuple

from fleetram.models.simulation import records
from fleetram.schemas.studies.distributions import Distribution


class Parameters(NamedTuple):
    family: int = records.ABSENT
    location: float = 0.0
    scale: float = 0.0
    form: float = 0.0
    low: float = 0.0
    high: float = 0.0
    values: tuple[float, ...] = ()


def parameters_of(given: Distribution | None) -> Parameters:
    """The kernel's parameters for a distribution that a study gives by its mean m and deviation s [h].

        weibull    Γ(1 + 2/shape) / Γ(1 + 1/shape)² = 1 + (s/m)²;  scale = m / Γ(1 + 1/shape)
        gamma      shape = (m/s)²;  scale = m / shape
        lognormal  σ² = ln(1 + (s/m)²);  μ = ln m − σ²/2

    A shape or scale that the study gives is used as it is. For a truncated normal, m and s are those before
    truncation. A "measured" input must already have been replaced by its estimate.
    """
    if given is None:
        return Parameters()
    if given.mean == "measured" or given.values == "measured":
        raise ValueError('A "measured" input needs a program: run the study with `run_study`.')
    mean, sd = given.mean or 0.0, given.sd or 0.0
    low, high = given.limits
    match given.distribution:
        case "fixed":
            return Parameters(records.FIXED, location=mean)
        case "exponential":
            return Parameters(records.EXPONENTIAL, scale=mean)
        case "weibull":
            shape = given.shape or _weibull_shape(sd / mean)
            return Parameters(
                records.WEIBULL, scale=given.scale or mean / math.gamma(1 + 1 / shape), form=shape
            )
        case "gamma":
            shape = given.shape or (mean / sd) ** 2
            return Parameters(records.GAMMA, scale=given.scale or mean / shape, form=shape)
        case "lognormal":
            variance = math.log1p((sd / mean) ** 2)
            return Parameters(records.LOGNORMAL, math.log(mean) - variance / 2, math.sqrt(variance))
        case "truncated_normal":
            return Parameters(records.TRUNCATED_NORMAL, mean, sd, low=low, high=high)
        case "uniform":
            return Parameters(records.UNIFORM, low=low, high=high)
        case "empirical":
            return Parameters(records.EMPIRICAL, values=given.values or ())


def mean_hours(given: Distribution | None) -> float:
    """Return the mean of what is drawn, which for a truncated normal is not its `mean`."""
    drawn = parameters_of(given)
    match drawn.family:
        case records.EXPONENTIAL:
            return drawn.scale
        case records.WEIBULL:
            return drawn.scale * math.gamma(1 + 1 / drawn.form)
        case records.GAMMA:
            return drawn.scale * drawn.form
        case records.LOGNORMAL:
            return math.exp(drawn.location + drawn.scale**2 / 2)
        case records.TRUNCATED_NORMAL:
            return _truncated_normal_mean(drawn)
        case records.UNIFORM:
            return (drawn.low + drawn.high) / 2
        case records.EMPIRICAL:
            return math.fsum(drawn.values) / len(drawn.values)
    return drawn.location


def _truncated_normal_mean(drawn: Parameters) -> float:
    low, high = ((edge - drawn.location) / drawn.scale / math.sqrt(2) for edge in (drawn.low, drawn.high))
    densities = (math.exp(-low * low) - math.exp(-high * high)) * math.sqrt(2 / math.pi)
    return drawn.location + drawn.scale * densities / (math.erf(high) - math.erf(low))


def _weibull_shape(sd_per_mean: float) -> float:
    # Few studies need this, and it is slow to import.
    from scipy.optimize import brentq

    def excess(shape: float) -> float:
        return math.lgamma(1 + 2 / shape) - 2 * math.lgamma(1 + 1 / shape) - math.log1p(sd_per_mean**2)

    return float(brentq(excess, 0.1, 1e7))
