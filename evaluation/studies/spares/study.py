"""Running a `spares` study."""

import math
from collections.abc import Iterator

from fleetram.evaluation.studies.context import Context
from fleetram.evaluation.studies.spares import sentences, tables
from fleetram.evaluation.studies.spares.keys import GOALS, SparesStudy
from fleetram.evaluation.studies.spares.outlook import AoModel, drawn_figures
from fleetram.evaluation.studies.spares.parts import Parts, gather_parts
from fleetram.evaluation.studies.spares.supply import supply_of
from fleetram.models.spares.stocking import Stocking, best_stock
from fleetram.models.spares.supply import Supply
from fleetram.schemas.studies.results import COST, INFEASIBLE, SHARE, Figure, StudyResult

STUDY = SparesStudy

_GAP_UNITS = {"availability": SHARE, "backorders": "", "cost": COST}


def run(study: SparesStudy, context: Context) -> StudyResult:
    """Choose the stock, and say what it achieves."""
    parts, supply, found = stocked(study, context)
    if found is None:
        figures = (Figure("cost", "Cost of the stock", INFEASIBLE, COST),)
        return StudyResult(
            sentences.OUT_OF_REACH, figures, fields=dict.fromkeys(("stock", "backorders", "availability"))
        )
    model = AoModel.of(study, parts)
    draws = [
        drawn_figures(study, parts, supply, found.stock, model, context, is_cautious=is_cautious)
        for is_cautious in ((True, False) if parts.seen else ())
    ]
    by_name = {each.name: each for each in _figures(supply, found, model, draws, context)}
    notes = tuple(sentences.notes(study, parts, found, has_ao=model is not None))
    if context.is_brief:
        return StudyResult("", tuple(by_name.values()), notes=notes)
    return StudyResult(
        sentences.summary(found, by_name),
        tuple(by_name.values()),
        tuple(tables.all_tables(study, parts, supply, found, model)),
        {"availability": found.availability, **tables.stock_fields(study, parts, found)},
        notes,
    )


def stocked(study: SparesStudy, context: Context) -> tuple[Parts, Supply, Stocking | None]:
    """The study's parts, and their best stock; None if its target cannot be met."""
    parts = gather_parts(study, context)
    supply = supply_of(study, parts, context)
    fixed = {at: part.keys.stock for at, part in enumerate(parts.each) if part.keys.stock is not None}
    committed = math.fsum(supply.price[at] * stock for at, stock in fixed.items())
    has_goal = any(getattr(study, key) is not None for key in GOALS)
    if not has_goal and len(fixed) < len(parts.each):
        raise context.refusal(
            "budget", "is missing; add it, or `target_availability`, or `target_backorders`"
        )
    if study.budget is not None and committed > study.budget * (1 + 1e-12):
        raise context.refusal("budget", f"is below the {committed:,.12g} that the parts' given `stock` costs")
    if not parts.fleet_size and (
        study.target_availability or study.cannibalisation or study.objective == "availability"
    ):
        raise context.refusal("fleet_size", "is missing; availability needs the number of assets")
    found = best_stock(
        supply,
        budget=study.budget if has_goal else committed,
        target_availability=study.target_availability,
        target_backorders=study.target_backorders,
        objective=study.objective,
        fixed=fixed,
        is_cannibalised=study.cannibalisation,
    )
    return parts, supply, found


def _figures(
    supply: Supply,
    found: Stocking,
    model: AoModel | None,
    draws: list[dict[str, list[float]]],
    context: Context,
) -> Iterator[Figure]:
    def uncertain(name: str, label: str, value: float, unit: str = "") -> Figure:
        ends = [end for each in draws for end in context.interval(value, each[name])]
        return Figure(name, label, value, unit, min(ends, default=None), max(ends, default=None))

    if found.availability is not None:
        yield uncertain("availability", "Supply availability", found.availability, SHARE)
    yield uncertain("backorders", "Expected backorders", float(found.backorders.sum()))
    yield Figure("backorders_with_no_stock", "Backorders with no stock", float(supply.pipeline.sum()))
    if model:
        yield uncertain("ao", "Ao with this stock", model.ao(found.backorders.sum(axis=1)), SHARE)
        yield Figure("ao_in_test", "Ao in the test", model.in_test, SHARE)
    yield Figure("cost", "Cost of the stock", found.cost, COST)
    yield Figure("spares", "Spares held", int(found.stock.total.sum()))
    yield Figure("is_optimal", "Proven optimum", not found.gap)
    yield Figure("gap", "Gap to the optimum, at most", float(found.gap), _GAP_UNITS[found.objective])
