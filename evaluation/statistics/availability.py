"""Bounds on Ao by every method, and how far each subject is from demonstrating its requirement."""

from functools import partial
from typing import Any, get_args

import numpy as np

from fleetram.evaluation.statistics.estimates import AoLimits, Estimates, asset_bootstrap
from fleetram.evaluation.statistics.subjects import Block, Level, put_blocks
from fleetram.evaluation.statistics.verdict_bound import VerdictBound
from fleetram.models import bounds, planning
from fleetram.models.arrays import Floats
from fleetram.models.comparison import DownTime
from fleetram.models.history_bound import History
from fleetram.models.outages import Outages, is_dominated
from fleetram.schemas.program import Evaluation
from fleetram.warehouse.store import Store, sql_text

_MOST_RESAMPLED_ASSETS = 1000
_PROGRESS = ("confidence_met", "clean_hours", "projected_hours")


def add_ao_bounds(store: Store, estimates: Estimates, evaluation: Evaluation) -> DownTime:
    """Build `ao_limits`, `requirement_limits` and `outage_shapes`. Return the down time by subject id."""
    subjects, bound = estimates.subjects, estimates.bound
    limits: list[Block] = []
    shapes: list[Block] = []
    progress: list[Block] = [{"subject_id": np.arange(0), **dict.fromkeys(_PROGRESS, np.nan)}]
    count, informative = np.zeros((2, subjects.up_hours.size))
    for level, outages in estimates.outages:
        up, period_key = subjects.up_hours[level.ids], subjects.period_key[level.ids]
        by_method: dict[str, AoLimits] = {
            name: _limits(method, up, outages, evaluation)
            for name, method in _methods(level, bound, evaluation).items()
        }
        if level.is_pool_of_assets:
            over_assets = asset_bootstrap(level, subjects, evaluation)
            by_method["bootstrap"] = by_method["bootstrap"].widened(over_assets)
            by_method["asset_bootstrap"] = over_assets
        limits += [
            {"subject_id": level.ids, "method": name, **vars(each)} for name, each in by_method.items()
        ]
        if level.unit == "asset" and (required := evaluation.required_ao):
            figures = bound.of(period_key, partial(_progress, by_method, up, outages, required, evaluation))
            progress.append({"subject_id": level.ids, **dict(zip(_PROGRESS, figures, strict=True))})
        elif level.name == "fleet" and store.value(sql_text("run/requirements.count")):
            # The table is empty only for a program with no requirement at all.
            progress.append({**progress[0], "subject_id": level.ids})
        shape = {"longest_outage_hours": outages.longest_hours, "is_dominated": is_dominated(outages)}
        shapes.append({"subject_id": level.ids, **shape})
        count[level.ids], informative[level.ids] = outages.count, bounds.informative_outages(outages)
    put_blocks(store, "ao_limits", limits)
    put_blocks(store, "outage_shapes", shapes)
    put_blocks(store, "requirement_limits", [{**each, "measure": "ao"} for each in progress])
    known_up = np.where(subjects.is_measurable, subjects.up_hours, np.nan)
    return DownTime(known_up, subjects.down_hours, count, informative)


def _methods(level: Level, bound: VerdictBound, evaluation: Evaluation) -> dict[str, bounds.Method | History]:
    """By name: the program's method, and the others where they are cheap enough to show beside it."""
    others = list(get_args(bounds.Method))
    if level.unit == "equipment":
        others = ["default"] if bound.history_keys else []
    elif level.name == "asset" and level.size > _MOST_RESAMPLED_ASSETS:
        others.remove("bootstrap")
    return {name: name for name in others} | {evaluation.bound: bound.method}


def _limits(
    method: bounds.Method | History, up: Floats, outages: Outages, evaluation: Evaluation
) -> AoLimits:
    options: dict[str, Any] = {"assumed_mdt_hours": evaluation.assumed_mdt_hours, "seed": evaluation.seed}
    met = np.full(up.size, np.nan)
    if evaluation.required_ao:
        met = bounds.confidence_met(method, up, outages, required_ao=evaluation.required_ao, **options)
    return AoLimits(*bounds.ao_limits(method, up, outages, confidence=evaluation.confidence, **options), met)


def _progress(
    by_method: dict[str, AoLimits],
    up: Floats,
    outages: Outages,
    required: float,
    evaluation: Evaluation,
    method: bounds.Method | History,
) -> Floats:
    """Three rows: the confidence met, and the hours still needed with no outage and going on as before."""
    limits = by_method["history" if isinstance(method, History) else method]
    more = planning.more_hours_for_ao(
        method,
        limits.ao_lower,
        up,
        outages,
        required_ao=required,
        confidence=evaluation.confidence,
        has_assumed_mdt=bool(evaluation.assumed_mdt_hours),
    )
    return np.array([limits.confidence_met, *more])
