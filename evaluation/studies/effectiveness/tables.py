"""The curves and breakdowns of a mission effectiveness study. Each takes a study in plain numbers."""

import contextlib
import math
from typing import Any

import numpy as np

from fleetram.evaluation.studies.context import Context
from fleetram.evaluation.studies.effectiveness import mission_profile as profile
from fleetram.models import effectiveness as model
from fleetram.models.effectiveness import Floats, Platform
from fleetram.schemas.phrases import Phrase
from fleetram.schemas.studies.effectiveness import EffectivenessStudy, Operator
from fleetram.schemas.studies.key_paths import flattened, with_value
from fleetram.schemas.studies.results import SHARE, Cell, Chart, Column, ResultTable

_EFFECTIVENESS = Column("effectiveness", "Effectiveness", SHARE)
_RELIABILITY = Column("reliability", "Reliability", SHARE)
_CAPABILITY = Column("capability", "Capability", SHARE)
_ALLOWED = Column("allowed_hours", "Allowed time", "hours")
_MISSION = Column("mission", "Mission")

_MOST_SENSITIVITIES = 100
_MOST_TASKS_ALONE = 30
_NUDGE = 1e-5


def all_tables(
    study: EffectivenessStudy, draws: Platform | None, best_hours: Cell, context: Context
) -> tuple[ResultTable, ...]:
    """Return every table that applies to the study's form."""
    tables = [_by_allowed_time(study, draws, best_hours, context)] if study.form == "tasks" else []
    tables += [_missions(study)] if study.mission else []
    tables += [_sorties(study)] if study.sortie else []
    return (*tables, _over_time(study), _sensitivity(study))


def _round_grid(end: float) -> Floats:
    """Return 40 to 100 round values from 0 to about `end`."""
    power = 10.0 ** math.floor(math.log10(end / 40))
    step = power * max(each for each in (1, 2, 5) if each * power <= end / 40 * (1 + 1e-9))
    return np.array([float(f"{step * index:.12g}") for index in range(math.ceil(end / step - 1e-9) + 1)])


def _best_hours(study: EffectivenessStudy, rates: tuple[float, ...] | None) -> float:
    mtbf_hours = float(profile.platform_of(study).hours_between_aborts)
    return model.best_allowed_hours(
        profile.tasks_of(rates), mtbf_hours, model.mean_pace(profile.factors_of(study))
    )


def _by_allowed_time(
    study: EffectivenessStudy, draws: Platform | None, best_hours: Cell, context: Context
) -> ResultTable:
    platform, missions = profile.platform_of(study), study.missions
    hours = _round_grid(
        1.5 * max(max(m.allowed_hours or 0, _best_hours(study, m.task_rates)) for m in missions)
    )
    rows = []
    for mission in missions:
        chances = model.capability(profile.tasks_of(mission.task_rates), hours, profile.factors_of(study))
        for allowed, chance in zip(hours.tolist(), chances.tolist(), strict=True):
            one = [model.Mission(profile.transit_hours(mission) + allowed, chance)]
            value = float(model.effectiveness(platform, one))
            band = context.interval(value, model.effectiveness(draws, one)) if draws else ()
            reliability = float(platform.reliability(one[0].exposed_hours))
            row = (allowed, reliability, chance, value, *band)
            rows.append((mission.name, *row) if study.mission else row)
    columns = (_ALLOWED, _RELIABILITY, _CAPABILITY, _EFFECTIVENESS, *(_EFFECTIVENESS.band if draws else ()))
    series = "mission" if study.mission else None
    return ResultTable(
        "allowed_time",
        "Effectiveness against allowed time",
        (_MISSION, *columns) if study.mission else columns,
        tuple(rows),
        Chart("line", "allowed_hours", ("effectiveness",), series, best_hours, study.target),
    )


def _missions(study: EffectivenessStudy) -> ResultTable:
    platform, missions = profile.platform_of(study), profile.missions_of(study)
    columns: dict[Column, list[Any]] = {
        _MISSION: list(missions),
        Column("share", "Share", SHARE): [each.share for each in missions.values()],
        _ALLOWED: [each.allowed_hours for each in study.missions],
        _RELIABILITY: [platform.reliability(each.exposed_hours) for each in missions.values()],
        _CAPABILITY: [each.capability for each in missions.values()],
        _EFFECTIVENESS: _each_effectiveness(study),
    }
    if study.form == "tasks":
        best = [_best_hours(study, each.task_rates) for each in study.missions]
        columns[Column("best_allowed_hours", "Best allowed time", "hours")] = best
    return ResultTable.of("missions", "Each mission", columns, Chart("bar", "mission", ("effectiveness",)))


def _sorties(study: EffectivenessStudy) -> ResultTable:
    platform, sorties, operator = profile.platform_of(study), study.sortie or (), study.operator or Operator()
    human = [profile.operator_terms(operator, each.hours, each.hours_since_retraining) for each in sorties]
    columns: dict[Column, list[Any]] = {
        Column("sortie", "Sortie"): [each.name for each in sorties],
        Column("hours", "Duration", "hours"): [each.hours for each in sorties],
        _RELIABILITY: [platform.reliability(each.hours) for each in sorties],
        Column("operator_reliability", "Operator reliability", SHARE): [terms[0] for terms in human],
        Column("operator_skill", "Operator skill", SHARE): [terms[1] for terms in human],
        Column("environment", "Environment", SHARE): [each.environment for each in sorties],
        _EFFECTIVENESS: _each_effectiveness(study),
    }
    return ResultTable.of("sorties", "Each sortie", columns, Chart("bar", "sortie", ("effectiveness",)))


def _each_effectiveness(study: EffectivenessStudy) -> list[float]:
    platform = profile.platform_of(study)
    return [
        float(model.effectiveness(platform, [model.Mission(each.exposed_hours, each.capability)]))
        for each in profile.missions_of(study).values()
    ]


def _over_time(study: EffectivenessStudy) -> ResultTable:
    platform = profile.platform_of(study)
    settling_hours = 6 * float(platform.availability * platform.mdt_hours) * platform.down_time_factor
    hours = _round_grid(study.horizon_hours or max(settling_hours, 1.0))
    from_up, from_down = platform.availability_after(hours, "up"), platform.availability_after(hours, "down")
    success = model.success_when_ready(platform, list(profile.missions_of(study).values()))
    return ResultTable.of(
        "over_time",
        "Effectiveness of a mission called after so many hours",
        {
            Column("hours", "Time", "hours"): hours,
            Column("availability_from_up", "Availability, up at first", SHARE): from_up,
            Column("availability_from_down", "Availability, down at first", SHARE): from_down,
            Column("effectiveness_from_up", "Effectiveness, up at first", SHARE): np.asarray(
                platform.readiness_at(from_up) * success
            ),
            Column("effectiveness_from_down", "Effectiveness, down at first", SHARE): np.asarray(
                platform.readiness_at(from_down) * success
            ),
        },
        Chart("line", "hours", ("effectiveness_from_up", "effectiveness_from_down")),
    )


def _sensitivity(study: EffectivenessStudy) -> ResultTable:
    unused = {"measured", "sweep", "target", "horizon_hours"}
    data = study.model_dump(mode="json", exclude_none=True, exclude=unused, warnings=False)
    # Shares add up to 1, so none can move alone.
    inputs = {
        path: value
        for path, value in flattened(data)
        if isinstance(value, float) and "share" not in path.split(".")[-2:]
    }
    has_many_tasks = any(len(each.task_rates or ()) > _MOST_TASKS_ALONE for each in study.missions)
    paths = [path for path in inputs if not (has_many_tasks and "task_rates." in path)]
    paths = sorted(paths, key=lambda path: path.count("."))[:_MOST_SENSITIVITIES]
    base, rows = _overall(study), []
    for path in paths:
        slope = _slope(data, path, inputs[path], base)
        rows.append((path, inputs[path], slope, slope * inputs[path] / base + 0.0 if base else None))
    rows.sort(key=lambda row: -round(abs(row[3] or 0), 7))
    columns = (
        Column("input", "Input"),
        Column("value", "Value"),
        Column("derivative", "Change in effectiveness per unit"),
        Column("elasticity", "Per cent change for 1 % more"),
    )
    title = "Sensitivity to each input"
    if len(paths) < len(inputs):
        title = Phrase("Sensitivity to {listed} of the {count} inputs", listed=len(paths), count=len(inputs))
    chart = Chart("bar", "input", ("elasticity",))
    return ResultTable("sensitivity", title, columns, tuple(rows), chart)


def _slope(data: dict[str, Any], path: str, value: float, base: float) -> float:
    """Return a central difference, or a one-sided one at the edge of the input's range."""
    points = {value: base}
    for moved in (value - _NUDGE * (value or 1), value + _NUDGE * (value or 1)):
        with contextlib.suppress(ValueError):
            points[moved] = _overall(EffectivenessStudy.model_validate(with_value(data, path, moved)))
    low, high = min(points), max(points)
    return (points[high] - points[low]) / (high - low) if high > low else 0.0


def _overall(study: EffectivenessStudy) -> float:
    return float(model.effectiveness(profile.platform_of(study), list(profile.missions_of(study).values())))
