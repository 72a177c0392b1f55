"""Distributions of repair times and of operating hours between failures.

A fit visits every time many times over, so each level has a budget in each period.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fleetram.evaluation.statistics.failures import Failures, Repairs
from fleetram.evaluation.statistics.subjects import Block, Level, Subjects, put_blocks
from fleetram.models import fits
from fleetram.models.arrays import Flags, Floats, Integers, stable_group_order
from fleetram.warehouse.store import Store

_MOST_SUBJECTS = 100
_MOST_TIMES = 10_000
# More periods than this share their budgets.
_FULL_PERIODS = 4
_LEAST_SHARE = 0.1
_POINTS = 50


@dataclass(frozen=True)
class _Times:
    """One value per time. The id is that of a unit, or, once pooled, of a subject."""

    subject_id: Integers
    hours: Floats
    is_censored: Flags


def add_fits(store: Store, subjects: Subjects, failures: Failures, repairs: Repairs) -> None:
    """Build `fitted_distributions` and `fitted_points`."""
    allowance = np.zeros(subjects.failures.size + 1, dtype=np.int64)
    for level in subjects.levels:
        allowance[level.ids] = _allowances(level, subjects)
    ids = np.flatnonzero(allowance)
    fitted: list[Block] = []
    points: list[Block] = []
    for quantity in ("repair_hours", "hours_between_failures"):
        is_thinned = np.zeros(allowance.size, dtype=bool)
        parts = []
        for unit in ("asset", "equipment"):
            times = (
                _repair_times(repairs, unit)
                if quantity == "repair_hours"
                else _gaps(failures, unit, subjects)
            )
            for level in subjects.levels_of(unit):
                part, is_thinned[level.ids] = _thinned(level, times, allowance[level.ids])
                parts.append(part)
        sample = fits.prepare_sample(
            np.concatenate([part.hours for part in parts]),
            np.searchsorted(ids, np.concatenate([part.subject_id for part in parts])),
            np.concatenate([part.is_censored for part in parts]),
            ids.size,
        )
        results = [fits.fit_distribution(name, sample) for name in fits.DISTRIBUTIONS]
        labels = {"subject_id": ids, "quantity": quantity, "is_thinned": is_thinned[ids]}
        fitted += [{**labels, **_describe(fit, sample)} for fit in results]
        points.append({"quantity": quantity, **dict(_points(ids, sample, results))})
    put_blocks(store, "fitted_distributions", fitted)
    put_blocks(store, "fitted_points", points)


def _allowances(level: Level, subjects: Subjects) -> Integers:
    """How many times each subject may have fitted. Those with most failures share the budget equally."""
    failures, period = subjects.failures[level.ids], subjects.period_key[level.ids]
    allowance = np.zeros(level.size, dtype=np.int64)
    keys = np.unique(period[failures > 0])
    share = max(_FULL_PERIODS / max(keys.size, _FULL_PERIODS), _LEAST_SHARE)
    most_subjects, most_times = round(share * _MOST_SUBJECTS), round(share * _MOST_TIMES)
    for key in keys:
        candidates = np.flatnonzero((period == key) & (failures > 0))
        chosen = candidates[np.argsort(-failures[candidates], kind="stable")[:most_subjects]]
        fits_whole = failures[chosen].sum() <= most_times
        allowance[chosen] = np.iinfo(np.int32).max if fits_whole else most_times // chosen.size
    return allowance


def _repair_times(repairs: Repairs, unit: str) -> _Times:
    return _Times(repairs.unit_id(unit), repairs.hours, repairs.is_open)


def _gaps(failures: Failures, unit: str, subjects: Subjects) -> _Times:
    """Each unit's operating hours up to each failure from the one before, then those after its last."""
    unit_id, age = failures.ages(unit)
    if unit == "equipment":
        order = stable_group_order(unit_id, subjects.failures.size)
        unit_id, age = unit_id[order], age[order]
    gaps = np.where(np.diff(unit_id, prepend=-1) == 0, np.diff(age, prepend=0), age)
    is_last = np.diff(unit_id, append=-1) != 0
    since_last = subjects.operating_hours.copy()
    since_last[unit_id[is_last]] -= age[is_last]
    units = next(level.ids for level in subjects.levels if level.name == unit)
    return _Times(
        np.concatenate([unit_id, units]),
        np.concatenate([gaps, since_last[units]]),
        np.repeat([False, True], [gaps.size, units.size]),
    )


def _thinned(level: Level, times: _Times, allowance: Integers) -> tuple[_Times, Flags]:
    """Pool the units' times by subject, and keep evenly spaced ones where a subject has too many."""
    is_wanted = np.append(allowance > 0, False)[level.group_of]
    rows = np.flatnonzero(is_wanted[times.subject_id])
    group = level.group_of[times.subject_id[rows]]
    count = np.bincount(group, minlength=level.size)
    kept = np.minimum(count, allowance)
    owner = np.repeat(np.arange(level.size), kept)
    rank = np.arange(owner.size) - (np.cumsum(kept) - kept)[owner]
    place = (np.cumsum(count) - count)[owner] + (2 * rank + 1) * count[owner] // (2 * kept[owner])
    rows = rows[stable_group_order(group, level.size)[place]]
    return _Times(level.ids[owner], times.hours[rows], times.is_censored[rows]), kept < count


def _describe(fit: fits.Fit, sample: fits.Sample) -> Block:
    parameters = fit.shape, fit.scale_hours
    with np.errstate(over="ignore"):
        return {
            "distribution": fit.distribution,
            "complete_times": sample.complete,
            "censored_times": sample.sums(sample.is_censored),
            "shape": fit.shape,
            "scale_hours": fit.scale_hours,
            "mean_hours": fits.mean_hours(fit.distribution, *parameters),
            "median_hours": fits.quantile_hours(fit.distribution, 0.5, *parameters),
            "p90_hours": fits.quantile_hours(fit.distribution, 0.9, *parameters),
            "log_likelihood": fit.log_likelihood,
            "aic": fit.aic,
            "ks_distance": fit.ks_distance,
            "p_value": fit.p_value,
        }


def _points(ids: Integers, sample: fits.Sample, results: list[fits.Fit]) -> Iterator[tuple[str, np.ndarray]]:
    """The columns of `fitted_points`: the last complete time in each fiftieth of the observed share."""
    rows = np.flatnonzero(~sample.is_censored)
    rows = rows[(np.diff(sample.hours[rows], append=-1) != 0) | (np.diff(sample.group[rows], append=-1) != 0)]
    step = sample.group[rows] * (_POINTS + 1) + np.ceil(sample.observed_share[rows] * _POINTS - 1e-9)
    rows = rows[np.diff(step, append=-1) != 0]
    group, hours = sample.group[rows], sample.hours[rows]
    yield "subject_id", ids[group]
    yield "hours", hours
    yield "observed_share", sample.observed_share[rows]
    for fit in results:
        hazard = fits.cumulative_hazard(fit.distribution, hours, fit.shape[group], fit.scale_hours[group])
        yield f"{fit.distribution}_share", np.where(np.isnan(fit.aic[group]), np.nan, -np.expm1(-hazard))
