"""When records were to be expected of an asset: while it was in the test, up, and running."""

from dataclasses import dataclass

import numpy as np

from fleetram.models.arrays import Flags, Floats, Integers, floats, group_sums, ratio

_UNBROKEN_SHARE = 0.9
_TIMES_THE_USUAL_GAP = 3
_USUAL_GAP_RANK = 2
"""The third longest gap is the usual one, so that two lost months do not excuse each other."""


@dataclass(frozen=True)
class Activity:
    """Assets × steps, each as a share of the step."""

    up: Floats
    """In a period, in service, not neutral, and not in a long outage."""
    running: Floats
    totalled: Floats
    """Covered by an operating row that gives a total of hours, even one of zero."""
    timed: Floats
    """Covered by an operating row that is an interval."""


def expose(activity: Activity, group: Integers, steps_in_four_weeks: int) -> tuple[Floats, Floats]:
    """Weigh each step by how much of the asset's usual rate of records it should bring.

    The weight is min(up, running / the asset's mean running share). It never exceeds the share of up time,
    so it is cautious whether faults follow running hours or the calendar. Where the operating log
    cannot tell whether the asset ran, the weight is the share of up time.

    Args:
        activity: What is known of the assets' time.
        group: Each asset's type, numbered from 0.
        steps_in_four_weeks: An operating log with no row for longer may be missing.

    Returns:
        The weights, as assets × steps. And each asset's use: its mean running share over that of its
        group, or 1 if that is not known.
    """
    up = activity.up
    is_known = _is_known(activity, steps_in_four_weeks)
    if not is_known.any():
        return up, np.ones(len(up))
    running, known = (np.sum(each, axis=1, where=is_known & (up > 0)) for each in (activity.running, up))
    usual = ratio(running, known)
    weight = np.minimum(up, np.nan_to_num(ratio(activity.running, usual[:, None])))
    use = ratio(usual, ratio(np.bincount(group, running), np.bincount(group, known))[group])
    return floats(np.where(is_known, weight, up)), floats(np.where(use > 0, use, 1.0))


def _is_known(activity: Activity, steps_in_four_weeks: int) -> Flags:
    """A step with no operating row is standby, unless the operating log looks to be missing there too."""
    has_total = activity.totalled > 0
    has_row = has_total | (activity.timed > 0)
    is_logged = has_row.any(axis=1)
    if not is_logged.any():
        return has_row
    # A log of totals that runs on without a break would have a row for an idle stretch as well.
    is_unbroken = np.sum(has_total[:, 1:] & has_total[:, :-1], axis=1) >= _UNBROKEN_SHARE * np.maximum(
        has_total.sum(axis=1) - 1, 1
    )
    logged = np.flatnonzero(has_row.any(axis=0))
    is_kept = np.zeros(has_row.shape[1], dtype=bool)
    is_kept[logged[0] : logged[-1] + 1] = True
    if is_logged.sum() > 1:
        for index in np.flatnonzero(np.diff(logged) > steps_in_four_weeks):
            is_kept[logged[index] + 1 : logged[index + 1]] = False
    is_idle = (is_logged & ~is_unbroken)[:, None] & is_kept
    is_known: Flags = has_row | (is_idle & ~_is_unusual_gap(has_row, activity.up, steps_in_four_weeks))
    return is_known


def _is_unusual_gap(has_row: Flags, up: Floats, steps_in_four_weeks: int) -> Flags:
    """The steps of each stretch with no operating row that is long, and far beyond its asset's usual gaps.

    A stretch is measured in up time, since no row is due while the asset is away or down.
    """
    begins = has_row.copy()
    begins[:, 0] = True
    stretch = np.cumsum(begins.ravel()) - 1
    row = np.nonzero(begins)[0]
    length = group_sums(stretch, (up * ~has_row).ravel(), row.size)
    gaps = np.flatnonzero(length)
    gaps = gaps[np.lexsort((-length[gaps], row[gaps]))]
    ranked = gaps[np.arange(gaps.size) - np.searchsorted(row[gaps], row[gaps]) == _USUAL_GAP_RANK]
    usual = np.zeros(len(up))
    usual[row[ranked]] = length[ranked]
    is_long = length > np.maximum(_TIMES_THE_USUAL_GAP * usual[row], steps_in_four_weeks)
    is_unusual: Flags = is_long[stretch].reshape(has_row.shape) & ~has_row
    return is_unusual
