"""The mission effectiveness study: its headline figures."""

import dataclasses
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fleetram.evaluation.studies.context import Context
from fleetram.evaluation.studies.effectiveness import mission_profile as profile
from fleetram.evaluation.studies.effectiveness import tables as tables
from fleetram.models import effectiveness as model
from fleetram.models.effectiveness import Mission, Platform, Values
from fleetram.schemas.phrases import Phrase
from fleetram.schemas.studies.effectiveness import EffectivenessStudy
from fleetram.schemas.studies.results import INFEASIBLE, SHARE, Cell, Figure, StudyResult

STUDY = EffectivenessStudy

_CAPABILITY_LABELS = {
    "tasks": "Capability (done in time)",
    "arinc": "Design adequacy",
    "tillman": "Operator and environment",
}


@dataclass(frozen=True)
class _Case:
    """A study in plain numbers, with the draws of what was measured."""

    study: EffectivenessStudy
    platform: Platform
    draws: Platform | None
    missions: list[Mission]
    context: Context

    def figure(self, name: str, label: str, of: Callable[[Platform], Values], unit: str = SHARE) -> Figure:
        value = float(of(self.platform))
        drawn = None if self.draws is None else np.asarray(of(self.draws))
        if drawn is None or drawn.ndim == 0 or drawn.min() == drawn.max():
            return Figure(name, label, value, unit)
        return Figure(name, label, value, unit, *self.context.interval(value, drawn))


def run(given: EffectivenessStudy, context: Context) -> StudyResult:
    """Evaluate the study."""
    study, draws = profile.resolved(given, context)
    missions = list(profile.missions_of(study).values())
    case = _Case(study, profile.platform_of(study), draws, missions, context)
    figures = _main_figures(case)
    if study.form == "tasks":
        figures += _exact_figures(case) + _best_time_figures(case)
    if study.target is not None:
        figures += _target_figures(case, study.target)
    figures += _input_figures(case)
    by_name = {figure.name: figure for figure in figures}
    summary = _summary(by_name, study.target)
    if context.is_brief:
        return StudyResult(summary, tuple(figures))
    best_hours = by_name["best_allowed_hours"].value if "best_allowed_hours" in by_name else None
    return StudyResult(summary, tuple(figures), tables.all_tables(study, draws, best_hours, context))


def _main_figures(case: _Case) -> list[Figure]:
    missions = case.missions

    def reliability(platform: Platform) -> Values:
        return sum((each.share * platform.reliability(each.exposed_hours) for each in missions), 0.0)

    capability = math.fsum(each.share * each.capability for each in missions)
    return [
        case.figure("effectiveness", "Effectiveness", lambda each: model.effectiveness(each, missions)),
        case.figure("availability", "Availability", lambda each: each.availability),
        case.figure("readiness", "Readiness", lambda each: each.readiness),
        case.figure("reliability", "Mission reliability", reliability),
        Figure("capability", _CAPABILITY_LABELS[case.study.form], capability, SHARE),
    ]


def _exact_figures(case: _Case) -> list[Figure]:
    factors, exact = profile.factors_of(case.study), []
    for mission, given in zip(case.missions, case.study.missions, strict=True):
        chance = model.exact_capability(profile.tasks_of(given.task_rates), given.allowed_hours or 0, factors)
        exact.append(dataclasses.replace(mission, capability=chance))
    capability = math.fsum(each.share * each.capability for each in exact)
    return [
        Figure("exact_capability", "Capability, exact over the factors", capability, SHARE),
        case.figure(
            "exact_effectiveness",
            "Effectiveness, exact over the factors",
            lambda each: model.effectiveness(each, exact),
        ),
    ]


def _best_time_figures(case: _Case) -> list[Figure]:
    study, best = case.study, []
    factors, mtbf_hours = profile.factors_of(study), float(case.platform.hours_between_aborts)
    for each in study.missions:
        tasks = profile.tasks_of(each.task_rates)
        hours = model.best_allowed_hours(tasks, mtbf_hours, model.mean_pace(factors))
        chance = float(model.capability(tasks, hours, factors))
        best.append(Mission(profile.transit_hours(each) + hours, chance, each.share))
    label = "Effectiveness at the best allowed time"
    peak = case.figure("best_effectiveness", label, lambda each: model.effectiveness(each, best))
    if study.mission:
        return [peak]
    # The best time rises with the MTBF, so it takes its bounds from the MTBF's.
    mtbf = case.figure("", "", lambda each: each.hours_between_aborts)
    lower, upper = (
        model.best_allowed_hours(tasks, bound, model.mean_pace(factors)) if isinstance(bound, float) else None
        for bound in (mtbf.lower, mtbf.upper)
    )
    return [Figure("best_allowed_hours", "Best allowed time", hours, "hours", lower, upper), peak]


def _target_figures(case: _Case, target: float) -> list[Figure]:
    mtbf = case.figure(
        "required_mtbf_hours",
        "Least MTBF for the target",
        lambda each: model.required_mtbf_hours(each, case.missions, target),
        "hours",
    )
    mdt = case.figure(
        "required_mdt_hours",
        "Longest MDT for the target",
        lambda each: model.required_mdt_hours(each, case.missions, target),
        "hours",
    )
    return [mtbf.in_words({math.inf: INFEASIBLE}), mdt.in_words({math.inf: "any", -math.inf: INFEASIBLE})]


def _input_figures(case: _Case) -> list[Figure]:
    platform = case.platform
    return [
        Figure("mtbf_hours", "MTBF", float(platform.mtbf_hours), "hours"),
        Figure("mdt_hours", "MDT", float(platform.mdt_hours), "hours"),
        Figure("mission_mtbf_hours", "Mission MTBF", float(platform.hours_between_aborts), "hours"),
    ]


def _summary(figures: dict[str, Figure], target: float | None) -> str:
    main = figures["effectiveness"]
    if main.lower is None:
        text = Phrase("The mission succeeds with probability {value:.3f}.", value=main.value)
    else:
        text = Phrase(
            "The mission succeeds with probability {value:.3f}, and as low as {lower:.3f} given how "
            "little was tested.",
            value=main.value,
            lower=main.lower,
        )
    if target is None:
        return text
    mtbf: Cell = figures["required_mtbf_hours"].value
    mdt: Cell = figures["required_mdt_hours"].value
    if isinstance(mtbf, float) and isinstance(mdt, float):
        way = Phrase(
            "The target of {target:g} takes an MTBF of at least {mtbf:,.1f} h, or an MDT of at most "
            "{mdt:,.1f} h.",
            target=target,
            mtbf=mtbf,
            mdt=mdt,
        )
    elif isinstance(mtbf, float):
        way = Phrase(
            "The target of {target:g} takes an MTBF of at least {mtbf:,.1f} h.", target=target, mtbf=mtbf
        )
    elif isinstance(mdt, float):
        way = Phrase("The target of {target:g} takes an MDT of at most {mdt:,.1f} h.", target=target, mdt=mdt)
    else:
        way = Phrase("The target of {target:g} is infeasible by MTBF or MDT alone.", target=target)
    return Phrase.joined([text, way])
