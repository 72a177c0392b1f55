"""From an effectiveness study's keys to the model's platform and missions, for each of its three forms."""

import functools
import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from fleetram.evaluation.studies.context import Context
from fleetram.evaluation.studies.measured import Quantity
from fleetram.models import effectiveness as model
from fleetram.models.effectiveness import Factor, Mission, Platform
from fleetram.models.task_times import TaskTimes
from fleetram.schemas.studies.effectiveness import EffectivenessStudy, MissionTable, Operator
from fleetram.schemas.studies.study import MEASURED

_DRAWS = 4000
_QUANTITIES: Mapping[str, Quantity] = {
    "mtbf_hours": "operating_hours_between_outages",
    "mdt_hours": "outage_hours",
    "mission_mtbf_hours": "mission_mtbf_hours",
    "standby_share": "standby_share",
}


def resolved(study: EffectivenessStudy, context: Context) -> tuple[EffectivenessStudy, Platform | None]:
    """Return the study with plain numbers only and, if any were measured, a platform of their draws."""
    given: dict[str, Any] = {key: getattr(study, key) for key in _QUANTITIES}
    if given["mission_mtbf_hours"] is None and study.mtbf_hours == MEASURED:
        given["mission_mtbf_hours"] = MEASURED
    estimates = {key: context.measure(key, _QUANTITIES[key]) for key in given if given[key] == MEASURED}
    values = {key: _mean(value) for key, value in given.items()}
    numbers = study.changed(**values | {key: each.value for key, each in estimates.items()})
    if not any(each.events for each in estimates.values()):
        return numbers, None
    count = study.measured.draws or _DRAWS
    point = platform_of(numbers)
    drawn: dict[str, Any] = vars(point) | {key: each.draws(count) for key, each in estimates.items()}
    if "standby_share" in estimates:
        # The test fixes standby as a share of up time. With more down time it is less of the whole.
        growth = (1 + drawn["mdt_hours"] / drawn["mtbf_hours"]) / (1 + point.mdt_hours / point.mtbf_hours)
        standby = estimates["standby_share"].value
        drawn["standby_share"] = standby / (standby + (1 - standby) * growth)
    for key in ("mtbf_hours", "mdt_hours"):
        drawn[key] = np.broadcast_to(drawn[key], count)
    return numbers, Platform(**drawn)


def platform_of(study: EffectivenessStudy) -> Platform:
    """Build the platform of a resolved study."""
    return Platform(**{key: getattr(study, key) for key in Platform.__dataclass_fields__})


def factors_of(study: EffectivenessStudy) -> list[Factor]:
    return [(factor.share, factor.performance) for factor in study.factor or ()]


@functools.lru_cache(maxsize=64)
def tasks_of(rates: tuple[float, ...] | None) -> TaskTimes:
    return TaskTimes(rates or ())


def missions_of(study: EffectivenessStudy) -> dict[str, Mission]:
    """Return each mission or sortie by name."""
    if study.form == "tillman":
        return _sorties(study)
    return {
        each.name: Mission(
            transit_hours(each) + (each.allowed_hours or 0), _capability(study, each), each.share
        )
        for each in study.missions
    }


def transit_hours(mission: MissionTable) -> float:
    return math.fsum(mission.transit_hours or ())


def operator_terms(operator: Operator, hours: float, hours_since_retraining: float) -> tuple[float, float]:
    """Return the operator's reliability and skill on a sortie."""
    decay_hours = operator.skill_decay_hours or math.inf
    return (
        math.exp(-hours / (operator.hours_between_errors or math.inf)),
        model.operator_skill(hours_since_retraining, decay_hours, operator.skill_floor),
    )


def _mean(value: Any) -> Any:
    if not isinstance(value, dict):
        return value
    counts: dict[float, float] = {}
    for hours, count in value.items():
        counts[float(hours)] = counts.get(float(hours), 0) + count
    return model.frequency_mean(counts)


def _capability(study: EffectivenessStudy, mission: MissionTable) -> float:
    if mission.design_adequacy is not None:
        return mission.design_adequacy
    return float(
        model.capability(tasks_of(mission.task_rates), mission.allowed_hours or 0, factors_of(study))
    )


def _sorties(study: EffectivenessStudy) -> dict[str, Mission]:
    operator, sorties = study.operator or Operator(), study.sortie or ()
    total_hours = math.fsum(each.hours for each in sorties)
    missions = {}
    for each in sorties:
        human = operator.availability * math.prod(
            operator_terms(operator, each.hours, each.hours_since_retraining)
        )
        missions[each.name] = Mission(each.hours, human * each.environment, each.hours / total_hours)
    return missions
