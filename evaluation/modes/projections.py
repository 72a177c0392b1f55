"""Growth projections of the fleet, its types and its assets, on their cumulative operating hours."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from fleetram.evaluation.statistics.failures import asset_clock
from fleetram.models.arrays import Floats, Integers
from fleetram.models.growth import Projection, project_growth, projected_ao
from fleetram.schemas.registry import SQL_TYPES
from fleetram.schemas.times import HOUR_US
from fleetram.schemas.views.improvements import GROWTH_PROJECTIONS
from fleetram.warehouse.store import Store, sql_text

Row = dict[str, Any]

_MOST_ASSETS = 200
_MOST_CLOCK_READINGS = 500_000
_FIGURES = GROWTH_PROJECTIONS.fields[GROWTH_PROJECTIONS.names.index("method") :]


def add_projections(store: Store, confidence: float) -> None:
    rows = []
    if store.value(sql_text("improvement/growth.has_fixes")):
        rows = list(projections(store, store.arrays(sql_text("improvement/growth.failures")), confidence))
    store.put(
        "projections",
        ", ".join(["subject_id integer", *(f"{each.name} {SQL_TYPES[each.type]}" for each in _FIGURES)]),
        [(row["subject_id"], *(row[each.name] for each in _FIGURES)) for row in rows],
    )


def projections(store: Store, failures: Mapping[str, Any], confidence: float) -> Iterator[Row]:
    """`failures` has the columns of `improvement/growth.failures`. A subject with no fix has no row."""
    subjects, clock = store.rows(sql_text("improvement/growth.subjects")), _Clock(store)
    assets = [each for each in subjects if each["level"] == "asset"]
    for subject in subjects:
        if subject["level"] == "asset" and len(assets) > _MOST_ASSETS:
            continue
        members = [each for each in assets if _is_member(each, subject)]
        at = np.flatnonzero(np.isin(failures["subject_id"], [each["subject_id"] for each in members]))
        own = {name: values[at] for name, values in failures.items()}
        has_grown, is_delayed = bool(own["is_fixed_in_test"].any()), own["delayed_key"] >= 0
        if not (has_grown or is_delayed.any()):
            continue
        test_hours = subject["operating_hours"]
        ages = clock.shares(members, own["logged_us"]) * test_hours
        found = project_growth(
            ages, test_hours, own["delayed_key"], own["effectiveness"], has_grown=has_grown
        )
        saved_hours = float(own["down_us"] @ (own["effectiveness"] * is_delayed)) / HOUR_US
        hours = subject["up_hours"], subject["down_hours"], float(own["down_us"].sum()) / HOUR_US, saved_hours
        yield {
            **subject,
            "method": "crow_extended" if has_grown else "amsaa_crow",
            "failures": at.size,
            **_figures(found, confidence),
            "projection": found,
            "projected_ao": projected_ao(found, *hours) if subject["is_measurable"] else None,
        }


def _is_member(asset: Row, subject: Row) -> bool:
    same = {"fleet": "period_key", "type": "type", "asset": "subject_id"}[subject["level"]]
    return bool(asset["period_key"] == subject["period_key"] and asset[same] == subject[same])


def _figures(found: Projection, confidence: float) -> Row:
    least, most = found.rate_interval(confidence)
    rates = {
        "demonstrated_mtbf_hours": found.demonstrated_rate,
        "projected_mtbf_hours": found.projected_rate,
        "projected_mtbf_interval_lower": most,
        "projected_mtbf_interval_upper": least,
        "potential_mtbf_hours": found.potential_rate,
    }
    return {
        **{name: getattr(found, name) for name in ("delayed_modes", "mean_effectiveness", "discovery_beta")},
        **{name: 1 / rate if rate > 1e-15 else None for name, rate in rates.items()},
        "confidence": confidence,
    }


class _Clock:
    def __init__(self, store: Store) -> None:
        self._stride = 1 + store.value(sql_text("statistics/lookups.longest_period"))
        self._operated = asset_clock(store, self._stride)

    def shares(self, assets: Sequence[Row], moments_us: Integers) -> Floats:
        """The share of these assets' operating hours that had been run by each moment."""
        origins = np.array([[each["subject_id"] * self._stride] for each in assets])
        starts_us = np.array([[each["start_us"]] for each in assets])
        read_us = np.unique(moments_us)
        if read_us.size > (most := max(_MOST_CLOCK_READINGS // len(assets), 50)):
            read_us = read_us[np.linspace(0, read_us.size - 1, most).astype(int)]
        elapsed = np.clip((read_us - starts_us) / HOUR_US, 0, self._stride - 1)
        ends = np.broadcast_to([0, self._stride - 1], (len(assets), 2))
        run = self._operated((origins + np.hstack([ends, elapsed])).ravel()).reshape(len(assets), -1)
        run = (run - run[:, :1]).sum(axis=0)
        return np.asarray(np.interp(moments_us, read_us, run[2:] / (run[1] or 1)))
