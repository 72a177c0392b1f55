"""Independent aircraft with no crew limit: one aircraft's three states give a fleet of any size."""

import math

import numpy as np
from scipy.linalg import expm
from scipy.special import betainc, gammaln, xlog1py, xlogy

from fleetram.models.fleet.definition import Fleet, Floats, Rates, UpCount

UP, FAILED, DESTROYED, DAYS_UP = range(4)

_BLOCK = 4096
_NEGLIGIBLE = 1e-17


def aircraft_states(fleet: Fleet, days: int) -> Floats:
    """One aircraft's state on each day from 0 to `days`: p(t) = p(t − 1) · P, starting up.

    A row holds P(up), P(failed), P(destroyed) and the expected days up so far. With daily probabilities
    d, f, r and g of destruction, failure, repair and destruction on the ground, P takes

        up      to up (1 − d)(1 − f),  to failed (1 − d)·f,        to destroyed d
        failed  to up (1 − g)·r,       to failed (1 − g)(1 − r),   to destroyed g

    In continuous time the rates are intensities [1/day], and P is the exponential of their generator.
    """
    rows = [np.array([[1.0, 0, 0, 0]])]
    for rates, count in fleet.spans(days):
        rows.append(_powers(rows[-1][-1], _transition(rates, fleet.is_continuous), count)[1:])
    states = np.concatenate(rows)
    states[:, :DAYS_UP] = states[:, :DAYS_UP].clip(0, 1)
    return states


def at_least(needed: int, size: int, p_up: Floats) -> Floats:
    """P(at least `needed` of `size` independent aircraft are up), each with probability `p_up`.

    The binomial tail is the regularised incomplete beta function I(p_up; needed, size − needed + 1).
    """
    if needed > size:
        return np.zeros_like(p_up)
    return np.asarray(betainc(needed, size - needed + 1, p_up))


def up_count(size: int, p_up: float) -> UpCount:
    """The binomial distribution of the number up, of `size` aircraft that are each up with `p_up`.

    Counts further from the mean than ten standard deviations plus 30 are left out.
    """
    reach = 10 * math.sqrt(size * p_up * (1 - p_up)) + 30
    fewest = max(0, int(size * p_up - reach))
    up = np.arange(fewest, min(size, int(size * p_up + reach)) + 1)
    logs = xlogy(up, p_up) + xlog1py(size - up, -p_up) - gammaln(up + 1) - gammaln(size - up + 1)
    weights = np.exp(logs - logs.max())
    return UpCount(fewest, weights / weights.sum())


def all_lost(size: int, states: Floats) -> Floats:
    """Return P(destroyed)^size for each row of states, accurately at any size."""
    surviving = np.minimum(states[:, UP] + states[:, FAILED], 1)
    with np.errstate(divide="ignore"):
        logs = np.where(surviving < 0.5, np.log1p(-surviving), np.log(states[:, DESTROYED]))
    return np.asarray(np.exp(size * logs))


def all_lost_every(fleet: Fleet, stride_days: int, count: int) -> Floats:
    """Return P(all destroyed) on days 0, `stride_days` and so on, `count` strides far."""
    early = aircraft_states(fleet, fleet.settled_day)
    sampled = early[::stride_days]
    step = _transition(fleet.all_rates[-1], fleet.is_continuous)
    first_late = early[-1] @ np.linalg.matrix_power(step, len(sampled) * stride_days - fleet.settled_day)
    late = _powers(first_late, np.linalg.matrix_power(step, stride_days), count - len(sampled))
    return all_lost(fleet.size, np.concatenate([sampled, late])[: count + 1])


def is_loss_certain(rates: Rates, state: Floats, is_continuous: bool) -> bool:
    """Return whether an aircraft in `state` is sure to be destroyed some day."""
    destroy, failure, repair, ground = rates.numbers()
    can_fail = failure > 0 and (is_continuous or destroy < 1)
    can_end_up = destroy > 0 or (can_fail and ground > 0)
    can_end_failed = ground > 0 or (repair > 0 and can_end_up)
    is_up_reached = state[UP] > 0 or (state[FAILED] > 0 and repair > 0 and (is_continuous or ground < 1))
    is_failed_reached = state[FAILED] > 0 or (is_up_reached and can_fail)
    return bool((can_end_up or not is_up_reached) and (can_end_failed or not is_failed_reached))


def remaining_moments(fleet: Fleet) -> tuple[float, float]:
    """The mean [days] and mean square [days²] of the time from `settled_day` until all are destroyed.

        mean = Σ S(t);  mean square = Σ (2t + 1) · S(t), where S(t) = 1 − P(destroyed by t)^size

    In continuous time they are ∫ S and ∫ 2t·S. The stride doubles block by block, so a tiny destroy rate
    costs little more than a large one.
    """
    rates, state = fleet.all_rates[-1], aircraft_states(fleet, fleet.settled_day)[-1]
    if not is_loss_certain(rates, state, fleet.is_continuous):
        return math.inf, math.inf
    stride = 1 / (_BLOCK * max(*rates.numbers(), 1e-9)) if fleet.is_continuous else 1.0
    step = _transition(rates, fleet.is_continuous, stride)
    # A sum over whole days is the trapezoid rule plus half of its first term.
    whole_day = 0 if fleet.is_continuous else 1
    mean = square = whole_day * (1 - float(all_lost(fleet.size, state[None])[0])) / 2
    start = 0.0
    while (state[UP] + state[FAILED]) * fleet.size > _NEGLIGIBLE:
        states = _powers(state, step, _BLOCK)
        days = start + stride * np.arange(_BLOCK + 1)
        left = 1 - all_lost(fleet.size, states)
        mean += float(np.trapezoid(left, dx=stride))
        square += float(np.trapezoid((2 * days + whole_day) * left, dx=stride))
        state, start, stride, step = states[-1], days[-1], 2 * stride, _squared(step)
    return mean, square


def _transition(rates: Rates, is_continuous: bool, days: float = 1.0) -> Floats:
    destroy, failure, repair, ground = rates.numbers()
    if is_continuous:
        generator = [
            [-destroy - failure, failure, destroy, 1],
            [repair, -repair - ground, ground, 0],
            [0, 0, 0, 0],
            [0, 0, 0, 0],
        ]
        return np.asarray(expm(days * np.array(generator, dtype=float)).clip(min=0))
    stays_up, returns = (1 - destroy) * (1 - failure), (1 - ground) * repair
    return np.array(
        [
            [stays_up, (1 - destroy) * failure, destroy, stays_up],
            [returns, (1 - ground) * (1 - repair), ground, returns],
            [0, 0, 1, 0],
            [0, 0, 0, 1],
        ],
        dtype=float,
    )


def _squared(step: Floats) -> Floats:
    # Squaring doubles the rounding error in a row's sum, which would swamp a tiny destroy rate.
    square = step @ step
    square[:DAYS_UP, :DAYS_UP] /= square[:DAYS_UP, :DAYS_UP].sum(axis=1, keepdims=True)
    return square


def _powers(state: Floats, step: Floats, count: int) -> Floats:
    """Return the state after 0 to `count` steps."""
    states = state[None]
    while len(states) <= count:
        states = np.concatenate([states, states[: count + 1 - len(states)] @ step])
        step = _squared(step)
    return states
