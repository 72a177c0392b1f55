"""Which rate matters most, and which pairs of rates keep a target."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from fleetram.models.fleet.definition import Fleet, Rate, parts_of
from fleetram.models.fleet.outlook import outlook
from fleetram.schemas.studies.fleet import MOST_CONTINUOUS_RATE, Measure, RateName

_SCAN = (0.0, *np.geomspace(1e-3, 1, 10))


def scaled(fleet: Fleet | Sequence[Fleet], name: str, factor: float) -> list[Fleet] | None:
    """Return the fleet with one rate multiplied in every type and phase; None if that is impossible."""

    def times(rate: Rate) -> Rate:
        return tuple(factor * each for each in rate) if isinstance(rate, tuple) else factor * rate

    parts = [part.with_rate(name, times) for part in parts_of(fleet)]
    return None if any(part.impossible_rate for part in parts) else parts


def with_rate(fleet: Fleet | Sequence[Fleet], name: str, value: float) -> list[Fleet]:
    """Return the fleet with one rate set in every type and phase."""
    return [part.with_rate(name, lambda _: value) for part in parts_of(fleet)]


def limiting_rate(
    fleet: Fleet | Sequence[Fleet], name: RateName, measure: Measure, target: float, day: int, needed: int = 1
) -> float | None:
    """The lowest repair rate, or the highest of another rate, that keeps `measure` at `target` [1/day].

    It is None if no rate does. The rate is scanned upward from 0 to the first crossing, because the measure
    need not be monotonic: a failed aircraft on the ground can be safer than one that flies.

    Args:
        fleet: The rate is set alike in all its types and phases.
        name: The rate to solve for.
        measure: A field of `Outlook`.
        target: The least acceptable value of that measure.
        day: The day on which it is measured, counted from 0 [days].
        needed: The number of aircraft that must be up, for `p_at_least_needed`.
    """
    # Few studies need this, and it is slow to import.
    from scipy.optimize import brentq

    def margin(rate: float) -> float:
        return float(getattr(outlook(with_rate(fleet, name, rate), day, needed), measure)[-1]) - target

    is_repair, is_kept_at_zero = name == "repair_rate", margin(0.0) >= 0
    if is_repair == is_kept_at_zero:
        return 0.0 if is_repair else None
    highest = highest_rate(fleet, name)
    rates = [float(highest * step) for step in _SCAN]
    for low, high in pairwise(rates):
        if (margin(high) >= 0) != is_kept_at_zero:
            return float(brentq(margin, low, high, xtol=1e-12, rtol=1e-9))
    return None if is_repair else highest


def highest_rate(fleet: Fleet | Sequence[Fleet], name: str) -> float:
    """Return the most that a rate can be: 1, or where a batch law's probabilities add up to 1."""
    if parts_of(fleet)[0].is_continuous:
        return MOST_CONTINUOUS_RATE

    def is_possible(rate: float) -> bool:
        return not any(part.impossible_rate == name for part in with_rate(fleet, name, rate))

    low, high = (1.0, 1.0) if is_possible(1.0) else (0.5, 1.0)
    while high - low > 1e-9:
        middle = (low + high) / 2
        low, high = (middle, high) if is_possible(middle) else (low, middle)
    return low
