"""Running a `design` study."""

import dataclasses
from collections.abc import Iterator, Sequence
from pathlib import PurePath
from typing import Any, cast

from fleetram.evaluation.studies.context import Context
from fleetram.evaluation.studies.simulation.figures import figures, figures_with_intervals
from fleetram.evaluation.studies.simulation.inputs import gather_inputs, naming_the_file, workers_of
from fleetram.evaluation.studies.simulation.study import assumption_notes, block_table
from fleetram.evaluation.studies.simulation.text import study_text
from fleetram.models.design_search import Candidate, SearchResult, search_designs
from fleetram.models.design_space import describe_block
from fleetram.models.simulation.missions import missions_of
from fleetram.models.simulation.replicating import System
from fleetram.schemas.phrases import Phrase
from fleetram.schemas.studies.design import DesignStudy
from fleetram.schemas.studies.results import (
    COST,
    INFEASIBLE,
    SHARE,
    Chart,
    Column,
    Figure,
    ResultTable,
    StudyResult,
)
from fleetram.schemas.studies.simulation import SimulationStudy

STUDY = DesignStudy

_LABELS = {"cost_per_mission": "Cost per mission", "cost_per_available_hour": "Cost per available hour"}
_RANKED = 10


def run(study: DesignStudy, context: Context) -> StudyResult:
    """Search from the first design to the best one."""
    file, first_context = context.refer("simulation", study.simulation, "simulation")
    inputs = gather_inputs(cast(SimulationStudy, file.study), first_context)
    with naming_the_file(first_context):
        # What is wrong with the first design itself is to be mended in its own file.
        System(inputs.study, missions_of(inputs.study, inputs.network))
    with naming_the_file(context):
        found = search_designs(study, inputs.study, inputs.network, workers_of(context))
        best = []
        if found.best and found.best_outcome:
            best = figures_with_intervals(found.best_outcome, found.best.design, inputs, first_context)
    first = inputs.study
    return StudyResult(
        _summary(study, found),
        tuple(_figures(study, found, best)),
        tuple(_tables(study, found, first)),
        {
            "first": {"design": _design_fields(first)},
            "best": {"design": found.best and _design_fields(found.best.design)},
            "candidates": [_candidate_fields(each, found) for each in found.candidates],
        },
        (*_notes(found), *assumption_notes(inputs)),
        {"best_design.toml": _best_text(study, found.best.design)} if found.best else {},
    )


def _figures(study: DesignStudy, found: SearchResult, best: Sequence[Figure]) -> Iterator[Figure]:
    """The objective comes first, under its own name, and then both designs' other main figures."""
    objective, label = found.objective, _LABELS[found.objective]
    by_name = {figure.name: figure for figure in best}
    yield by_name.get(objective, Figure(objective, label, INFEASIBLE, COST))
    yield Figure("objective", "Objective", objective)
    if found.best:
        yield Figure("is_confirmed", "Feasible on fresh seeds too", found.is_confirmed)
    shown = (
        "availability",
        "availability_se",
        "missions_per_hour",
        "cost.total",
        objective,
        f"{objective}_se",
    )
    designs = (("best", "Best: {label!l}", best), ("first", "First: {label!l}", figures(found.first_outcome)))
    for which, template, known in designs:
        for figure in known:
            if figure.name in shown:
                words = Phrase(template, label=Phrase(figure.label))
                yield dataclasses.replace(figure, name=f"{which}.{figure.name}", label=words)
    yield Figure("designs", "Designs searched", len(found.candidates))
    yield Figure("feasible_designs", "Feasible designs", sum(each.is_feasible for each in found.candidates))
    yield Figure(
        "replications", "Replications in the search", sum(each.replications for each in found.candidates)
    )


def _summary(study: DesignStudy, found: SearchResult) -> str:
    count = len(found.candidates)
    if not found.best or not found.best_outcome:
        cheapest = min(each.cost for each in found.candidates)
        highest = max(each.availability for each in found.candidates)
        return Phrase(
            "None of the {count:,} designs is feasible. The cheapest costs {cheapest:,.2f}, and the "
            "highest availability is {highest:.4f}.",
            count=count,
            cheapest=cheapest,
            highest=highest,
        )

    before, after = found.first_outcome, found.best_outcome
    best = Phrase(
        "The best of {count:,} designs has {design}.", count=count, design=_describe(study, found.best.design)
    )
    change = Phrase(
        "Against the first design, {objective!l} goes from {before:,.4f} to {after:,.4f}, and "
        "availability from {ao_before:.4f} to {ao_after:.4f}.",
        objective=Phrase(_LABELS[found.objective]),
        before=getattr(before, found.objective),
        after=getattr(after, found.objective),
        ao_before=before.availability,
        ao_after=after.availability,
    )
    return Phrase.joined([best, change])


def _notes(found: SearchResult) -> Iterator[str]:
    if not any(each.cost for each in found.candidates):
        yield "Every design costs nothing, so none is better value: give the simulation prices or a wage."
    elif (rivals := sum(each.is_close for each in found.candidates) - 1) > 0:
        yield Phrase(
            "Feasible designs that the search could not tell from the best: {count:,}.", count=rivals
        )
    if found.best and not found.is_confirmed:
        yield (
            "On fresh seeds the best design missed the budget or the availability floor, so it lies on the "
            "edge. Raise `replications`, or tighten that limit a little to leave a margin."
        )


def _choices(study: DesignStudy, design: SimulationStudy) -> dict[str, str]:
    """Return what the design has for each thing that the search varies."""
    blocks = {block.name: block for block in design.block}
    return {vary.block: describe_block(blocks[vary.block]) for vary in study.vary}


def _describe(study: DesignStudy, design: SimulationStudy) -> str:
    parts = [
        Phrase("{name}: {choice}", name=name, choice=choice)
        for name, choice in _choices(study, design).items()
    ]
    crews = [Phrase("crews: {count}", count=design.crews)] if study.crews else []
    return Phrase.joined([*parts, *crews], "; ")


def _tables(study: DesignStudy, found: SearchResult, first: SimulationStudy) -> Iterator[ResultTable]:
    if found.best and found.best_outcome:
        yield _change_table(study, first, found.best.design)
        yield dataclasses.replace(
            block_table(found.best.design, found.best_outcome), title="The best design's blocks"
        )
    ranked = sorted((each for each in found.candidates if each.is_feasible), key=lambda each: each.objective)
    if ranked:
        yield _candidate_table("ranking", "The best feasible designs", ranked[:_RANKED], study, found)
    front = sorted((each for each in found.candidates if each.is_on_frontier), key=lambda each: each.cost)
    chart = Chart(
        "scatter", "cost", ("availability",), marked_x=study.budget, marked_y=study.availability_floor
    )
    table = _candidate_table("frontier", "The cost–availability frontier", front, study, found)
    yield dataclasses.replace(table, chart=chart)


def _change_table(study: DesignStudy, first: SimulationStudy, best: SimulationStudy) -> ResultTable:
    before, after = _choices(study, first), _choices(study, best)
    rows = [(name, before[name], after[name]) for name in before]
    rows.append(("crews", str(first.crews or "unlimited"), str(best.crews or "unlimited")))
    columns = (Column("part", "Part"), Column("first", "First design"), Column("best", "Best design"))
    return ResultTable("changes", "From the first design to the best", columns, tuple(rows))


def _candidate_table(
    name: str, title: str, candidates: Sequence[Candidate], study: DesignStudy, found: SearchResult
) -> ResultTable:
    columns: dict[Column, Any] = {
        Column("design", "Design"): [_describe(study, each.design) for each in candidates],
        Column("cost", "Life-cycle cost", COST): [each.cost for each in candidates],
        Column("availability", "Availability", SHARE): [each.availability for each in candidates],
        Column(found.objective, _LABELS[found.objective], COST): [each.objective for each in candidates],
        Column("is_feasible", "Feasible"): [each.is_feasible for each in candidates],
        Column("replications", "Replications"): [each.replications for each in candidates],
    }
    return ResultTable.of(name, title, columns)


def _design_fields(design: SimulationStudy) -> dict[str, Any]:
    blocks = {
        block.name: {
            "installed": block.installed,
            "standby": block.standby if block.spares else None,
            "preventive_every_hours": block.preventive and block.preventive.every_hours,
        }
        for block in design.block
    }
    return {"crews": design.crews, "blocks": blocks}


def _candidate_fields(candidate: Candidate, found: SearchResult) -> dict[str, Any]:
    fields = {**vars(candidate), "design": _design_fields(candidate.design)}
    fields[found.objective] = fields.pop("objective")
    return fields


def _best_text(study: DesignStudy, design: SimulationStudy) -> str:
    """Return the winner as a simulation study, to be kept beside the first design."""
    first = PurePath(study.simulation).stem
    return study_text(design.changed(title=f"The best design found from {first}"))
