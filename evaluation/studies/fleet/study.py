"""The fleet attrition and sizing study: its headline figures, with intervals where rates are measured."""

import dataclasses
import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from threadpoolctl import ThreadpoolController

from fleetram.evaluation.studies.context import Context
from fleetram.evaluation.studies.fleet import tables as tables
from fleetram.evaluation.studies.fleet.inputs import TypeInputs, type_inputs
from fleetram.models.fleet.definition import Fleet
from fleetram.models.fleet.loss import DaysToLoss, days_to_loss
from fleetram.models.fleet.outlook import Outlook, outlook
from fleetram.models.fleet.sizing import largest_size, required_size, resized
from fleetram.schemas.phrases import Phrase
from fleetram.schemas.studies.fleet import MOST_INDEPENDENT, FleetStudy
from fleetram.schemas.studies.results import INFEASIBLE, SHARE, Column, Figure, ResultTable, StudyResult

STUDY = FleetStudy

_CLOSED_FORM_DRAWS = 400
_CHAIN_DRAWS = 50

_FIGURES = (
    Column("final_operating_rate", "Share up on the last day", SHARE),
    Column("final_p_at_least_needed", "Chance of enough up on the last day", SHARE),
    Column("final_p_any_up", "Chance of any up on the last day", SHARE),
    Column("total_aircraft_days_up", "Asset-days up", "asset-days"),
    Column("required_size", "Required size", "assets"),
    Column("mean_days_to_loss", "Mean time until all are lost", "days"),
    Column("variance_days_to_loss", "Variance of that time", "days²"),
)


@dataclass(frozen=True)
class _Answer:
    """All that is computed for one fleet at one set of rates."""

    outlook: Outlook
    required_size: float
    """Infinite where no size is enough."""
    loss: DaysToLoss

    @property
    def values(self) -> tuple[float, ...]:
        """In the order of `_FIGURES`."""
        curves = self.outlook
        last = curves.operating_rate, curves.p_at_least_needed, curves.p_any_up, curves.aircraft_days_up
        return (*(float(curve[-1]) for curve in last), self.required_size, self.loss.mean, self.loss.variance)


@dataclass(frozen=True)
class _Finding:
    """One fleet's answer at the given rates, and at each draw of the measured ones."""

    name: str
    parts: list[Fleet]
    answer: _Answer
    draws: list[_Answer]
    figures: tuple[Figure, ...]

    def figure(self, name: str) -> Figure:
        return next(figure for figure in self.figures if figure.name == name)


def run(study: FleetStudy, context: Context) -> StudyResult:
    """Evaluate the study. The top-level fields are the mixed fleet's, or else the first type's."""
    # The chain's products are small: shared among threads they take several times longer.
    with _thread_pools().limit(limits=1, user_api="blas"):
        return _result(study, context)


@functools.cache
def _thread_pools() -> ThreadpoolController:
    return ThreadpoolController()


def _result(study: FleetStudy, context: Context) -> StudyResult:
    types = type_inputs(study, context)
    if study.mixed or not study.type:
        main = _finding("mixed fleet", types, study, context)
        compared = (
            [main, *(_finding(each.name, [each], study, context) for each in types)] if study.mixed else []
        )
    else:
        compared = [_finding(each.name, [each], study, context) for each in types]
        main = compared[0]
    # A sweep keeps only figures, so there the other types need their own.
    figures = main.figures + tuple(
        dataclasses.replace(
            each,
            name=f"types.{finding.name}.{each.name}",
            label=Phrase("{name}: {label}", name=finding.name, label=Phrase(each.label)),
        )
        for finding in compared[1:]
        for each in finding.figures
        if context.is_brief and each.name in ("final_operating_rate", "required_size")
    )
    summary = _summary(study, [main] if study.mixed or not compared else compared)
    if context.is_brief:
        return StudyResult(summary, figures)
    loss_table = tables.loss_table(main.parts, main.answer.loss, study.days)
    found = [
        tables.by_day(main.answer.outlook, [draw.outlook for draw in main.draws], study, context),
        *(_comparison(compared) if compared else ()),
        *([loss_table] if loss_table else []),
        tables.sensitivity(main.parts, main.answer.outlook, study, context),
        *tables.trade_offs(main.parts, study, context),
    ]
    return StudyResult(
        summary, figures, tuple(found), _fields(study, main, compared), _notes(main, loss_table)
    )


def _answer(parts: Sequence[Fleet], study: FleetStudy) -> _Answer:
    size = required_size(parts, study.days, study.needed, study.assurance)
    return _Answer(outlook(parts, study.days, study.needed), size or math.inf, days_to_loss(parts))


def _finding(name: str, types: list[TypeInputs], study: FleetStudy, context: Context) -> _Finding:
    parts = [each.fleet for each in types]
    context.progress("Following the fleet", 0, 1)
    answer, draws = _answer(parts, study), _draws(types, study, context)
    figures = []
    for index, (column, value) in enumerate(zip(_FIGURES, answer.values, strict=True)):
        drawn = [draw.values[index] for draw in draws]
        is_certain = all(each == value for each in drawn) or any(map(math.isnan, [value, *drawn]))
        band = () if is_certain else context.interval(value, drawn)
        figure = Figure(column.name, column.label, None if math.isnan(value) else value, column.unit, *band)
        if column.name == "required_size":
            sizes = (figure.value, *band)
            figure = figure.in_words({n: INFEASIBLE if n == math.inf else int(n or 0) for n in sizes})
        figures.append(figure)
    return _Finding(name, parts, answer, draws, tuple(figures))


def _draws(types: list[TypeInputs], study: FleetStudy, context: Context) -> list[_Answer]:
    if not any(each.spells for each in types):
        return []
    is_cheap = largest_size([each.fleet for each in types]) == MOST_INDEPENDENT
    count = study.measured.draws or (_CLOSED_FORM_DRAWS if is_cheap else _CHAIN_DRAWS)
    fleets = list(zip(*(each.drawn(count) for each in types), strict=True))
    mapper = map if is_cheap or context.executor is None else context.executor
    answers = []
    for answer in mapper(functools.partial(_answer, study=study), fleets):
        answers.append(answer)
        context.progress("Carrying the sampling error", len(answers), count)
    return answers


def _comparison(findings: list[_Finding]) -> tuple[ResultTable, ResultTable]:
    columns: dict[Column, list[Any]] = {
        Column("type", "Type"): [each.name for each in findings],
        Column("size", "Size", "assets"): [sum(part.size for part in each.parts) for each in findings],
    }
    for column in _FIGURES[:-1]:
        figures = [each.figure(column.name) for each in findings]
        columns[column] = [figure.value for figure in figures]
        if column.name in ("final_operating_rate", "required_size") and any(each.draws for each in findings):
            lower, upper = column.band
            columns |= {lower: [each.lower for each in figures], upper: [each.upper for each in figures]}
    by_day = tables.types_by_day([(each.name, each.answer.outlook) for each in findings])
    return ResultTable.of("types", "Types side by side", columns), by_day


def _fields(study: FleetStudy, main: _Finding, compared: list[_Finding]) -> dict[str, Any]:
    fields: dict[str, Any] = {
        **vars(main.answer.outlook),
        "is_loss_certain": main.answer.loss.mean != math.inf,
    }
    types = compared[1:] if study.mixed else compared
    if types:
        fields["types"] = {
            each.name: vars(each.answer.outlook) | {figure.name: figure.value for figure in each.figures}
            for each in types
        }
    if study.mixed and math.isfinite(main.answer.required_size):
        sizes = resized(main.parts, int(main.answer.required_size))
        fields["required_size_by_type"] = {
            each.name: part.size for each, part in zip(types, sizes, strict=True)
        }
    return fields


def _summary(study: FleetStudy, findings: list[_Finding]) -> str:
    goal = {"needed": study.needed, "day": study.days, "percent": 100 * study.assurance}
    main, noun = findings[0], Phrase(study.noun)
    if len(findings) > 1:
        needs = (Phrase.joined([each.name, _size_text(each, noun)], ", ") for each in findings)
        return Phrase(
            "To have {needed:,} up on day {day} with {percent:g} % assurance: {needs}. The headline "
            "figures are those of {name}.",
            needs=Phrase.joined(needs, "; "),
            name=main.name,
            **goal,
        )
    size, rate = sum(part.size for part in main.parts), main.answer.outlook.operating_rate[-1]
    state = Phrase(
        "Of {size:,} {noun}, {percent:.1f} % are expected to be up on day {day}.",
        size=size,
        noun=noun,
        percent=100 * rate,
        day=study.days,
    )
    if math.isinf(main.answer.required_size):
        need = "Having {needed:,} up on day {day} with {percent:g} % assurance is {size}."
    else:
        need = "Having {needed:,} up on day {day} with {percent:g} % assurance takes {size}."
    return Phrase.joined([state, Phrase(need, size=_size_text(main, noun), **goal)])


def _size_text(finding: _Finding, noun: str) -> str:
    size = finding.figure("required_size")
    if size.value == INFEASIBLE:
        return Phrase("infeasible with up to {size:,} {noun}", size=largest_size(finding.parts), noun=noun)
    if size.upper == INFEASIBLE:
        return Phrase(
            "{size:,} {noun}, and may be infeasible given how little was tested", size=size.value, noun=noun
        )
    if size.upper in (None, size.value):
        return Phrase("{size:,} {noun}", size=size.value, noun=noun)
    return Phrase(
        "{size:,} {noun}, and up to {upper:,} given how little was tested",
        size=size.value,
        noun=noun,
        upper=size.upper,
    )


def _notes(main: _Finding, loss_table: ResultTable | None) -> tuple[str, ...]:
    if math.isinf(main.answer.loss.mean):
        return ("At these rates the fleet may never be lost entirely, so the time until then has no mean.",)
    if math.isnan(main.answer.loss.mean):
        return ("The mixed fleet outlasts what can be followed day by day. See each type's time to loss.",)
    if loss_table is None or loss_table["p_all_lost"][-1] < 0.9:
        return (
            "This chain is too slow to follow until all are lost. The mean and variance of that time are "
            "exact, and the field `p_all_lost` gives its distribution as far as `days`.",
        )
    return ()
