"""How long it takes until every aircraft is destroyed."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from fleetram.models.fleet import absorption, closed_form, continuous_chain
from fleetram.models.fleet.definition import Fleet, Floats, parts_of
from fleetram.models.fleet.outlook import chain_of

_CURVE_POINTS = 200
_MOST_CLOSED_FORM_DAYS = 1_000_000
# A chain is followed past the study's own days only for about a second.
_MOST_CHAIN_DAYS = 20_000
_MOST_CHAIN_WORK = 30_000_000


@dataclass(frozen=True)
class DaysToLoss:
    """Infinite where the fleet may never be lost; NaN where a mixed fleet outlasts what can be followed."""

    mean: float
    variance: float


def days_to_loss(fleet: Fleet | Sequence[Fleet]) -> DaysToLoss:
    """The mean [days] and variance [days²] of the time until every aircraft is destroyed.

    It is the time to absorption of the fleet's Markov chain, which starts with all aircraft up, and whose
    last phase's rates hold for ever. Several fleets are the independent types of one mixed fleet.

    References:
        Kemeny and Snell (1960).
    """
    parts = parts_of(fleet)
    each = [_one_type(part) for part in parts]
    if len(each) == 1 or any(math.isinf(loss.mean) for loss in each):
        return max(each, key=lambda loss: loss.mean)
    # A mixed fleet is lost when its last type is, so the distributions multiply.
    horizon = math.ceil(max(loss.mean + 30 * math.sqrt(loss.variance) for loss in each))
    left = 1 - _all_lost_daily(parts, horizon)
    if left[-1] > 1e-9:
        return DaysToLoss(math.nan, math.nan)
    return _from_moments(*_early_moments(left, parts[0].is_continuous))


def loss_distribution(fleet: Fleet | Sequence[Fleet], last_day: int) -> tuple[NDArray[np.intp], Floats]:
    """Return evenly spaced days, and P(all destroyed) by each. A slow chain may stop before `last_day`."""
    parts = parts_of(fleet)
    if all(part.has_closed_form for part in parts):
        stride = math.ceil(last_day / _CURVE_POINTS)
        count = math.ceil(last_day / stride)
        lost = np.prod([closed_form.all_lost_every(part, stride, count) for part in parts], axis=0)
    else:
        lost = _all_lost_daily(parts, last_day)
        stride = math.ceil((len(lost) - 1) / _CURVE_POINTS)
        lost = lost[::stride]
    return stride * np.arange(len(lost)), lost


def _one_type(fleet: Fleet) -> DaysToLoss:
    settled = fleet.settled_day
    if fleet.has_closed_form:
        lost = closed_form.all_lost(fleet.size, closed_form.aircraft_states(fleet, settled))
        mean, square = closed_form.remaining_moments(fleet)
    else:
        chain = chain_of(fleet)
        lost = np.array([0.0, *(chain.cells[0, 0] for _ in chain.steps(settled))])
        mean, square = _remaining_moments(fleet, chain.cells)
    if math.isinf(mean):
        return DaysToLoss(math.inf, math.inf)
    early_mean, early_square = _early_moments(1 - lost, fleet.is_continuous)
    return _from_moments(early_mean + mean, early_square + square + 2 * settled * mean)


def _remaining_moments(fleet: Fleet, cells: Floats) -> tuple[float, float]:
    rates = fleet.all_rates[-1]
    state = np.array([cells[1:].sum(), cells[:, 1:].sum()])
    if not state.any():
        return 0.0, 0.0
    if fleet.law == "independent" and not closed_form.is_loss_certain(rates, state, fleet.is_continuous):
        return math.inf, math.inf
    if fleet.is_continuous:
        mean, square = continuous_chain.moments_by_state(fleet.size, rates)
    else:
        mean, square = absorption.moments_by_state(fleet.size, rates, fleet.law)
    is_held = cells > 0
    return float(cells[is_held] @ mean[is_held]), float(cells[is_held] @ square[is_held])


def _early_moments(left: Floats, is_continuous: bool) -> tuple[float, float]:
    """Return the mean and mean square of the days to loss, cut off at the last day of `left`."""
    days = np.arange(len(left))
    if is_continuous:
        return float(np.trapezoid(left)), float(np.trapezoid(2 * days * left))
    return float(left[:-1].sum()), float(((2 * days + 1) * left)[:-1].sum())


def _from_moments(mean: float, square: float) -> DaysToLoss:
    return DaysToLoss(mean, max(square - mean**2, 0.0))


def _all_lost_daily(parts: Sequence[Fleet], days: int) -> Floats:
    curves = [_one_type_lost(part, min(days, _MOST_CLOSED_FORM_DAYS)) for part in parts]
    length = min(map(len, curves))
    return np.asarray(np.prod([curve[:length] for curve in curves], axis=0).clip(max=1))


def _one_type_lost(fleet: Fleet, days: int) -> Floats:
    if fleet.has_closed_form:
        return closed_form.all_lost_every(fleet, 1, days)
    chain, lost = chain_of(fleet), [0.0]
    for _ in chain.steps(min(days, _MOST_CHAIN_DAYS)):
        lost.append(chain.cells[0, 0])
        if lost[-1] > 1 - 1e-11:
            return np.pad(lost, (0, days + 1 - len(lost)), constant_values=1.0)
        if chain.work > _MOST_CHAIN_WORK:
            break
    return np.array(lost)
