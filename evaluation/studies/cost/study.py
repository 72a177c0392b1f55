"""Running a `cost` study."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from fleetram.evaluation.studies.context import Context
from fleetram.evaluation.studies.cost.keys import CostStudy
from fleetram.evaluation.studies.cost.outlays import ELEMENTS, action_cost, all_outlays, operating_hours
from fleetram.evaluation.studies.cost.work import Work, all_work
from fleetram.models.cost import Life, Outlay, by_year, cost_per, present_value, present_value_bounds
from fleetram.schemas.phrases import Phrase
from fleetram.schemas.studies.results import (
    COST,
    SHARE,
    Chart,
    Column,
    Figure,
    ResultTable,
    StudyResult,
    money,
)
from fleetram.schemas.studies.study import MEASURED

STUDY = CostStudy


def run(study: CostStudy, context: Context) -> StudyResult:
    """Add up the outlays: by element, by year and by what drives them."""
    life = Life(study.years, study.discount_rate, study.discounting)
    work, hours = all_work(study, context), operating_hours(study, context)
    outlays = all_outlays(study, work, hours, context)
    if not outlays:
        raise context.refusal("unit_price", "nothing in this study costs anything; give it, or a `wage`")
    figures = tuple(_figures(study, outlays, life, hours, context))
    notes = (*_notes(study, work, outlays), *_gaps(study, context))
    if context.is_brief:
        return StudyResult("", figures, notes=notes)
    drivers = _drivers(outlays, life, context)
    tables = (_years(outlays, life), drivers, *([_maintenance(study, work)] if work else ()))
    return StudyResult(_summary(study, figures[0], drivers), figures, tables, notes=notes)


def _bounds(outlays: Sequence[Outlay], life: Life, context: Context) -> tuple[float | None, float | None]:
    is_measured = any(each.error for each in outlays)
    return present_value_bounds(outlays, life, context.confidence) if is_measured else (None, None)


def _figures(
    study: CostStudy, outlays: Sequence[Outlay], life: Life, hours: float | None, context: Context
) -> Iterator[Figure]:
    def figure(name: str, label: str, among: Sequence[Outlay], per: float = 1, over: Life = life) -> Figure:
        lower, upper = (each and cost_per(each, per) for each in _bounds(among, over, context))
        return Figure(name, label, cost_per(present_value(among, over), per), COST, lower, upper)

    yield figure("cost.total", "Life-cycle cost", outlays)
    for element, label in ELEMENTS.items():
        yield figure(f"cost.{element}", label, [each for each in outlays if each.element == element])
    yield figure("undiscounted_cost", "Life-cycle cost, undiscounted", outlays, over=Life(life.years))
    asset_years = study.fleet_size * life.annuity
    yield figure("cost_per_asset_year", "Equivalent cost of an asset a year", outlays, asset_years)
    if hours:
        yield figure(
            "cost_per_operating_hour", "Equivalent cost of an operating hour", outlays, asset_years * hours
        )


def _years(outlays: Sequence[Outlay], life: Life) -> ResultTable:
    columns: dict[Column, Any] = {Column("year", "Year"): range(life.years + 1)}
    for element, label in ELEMENTS.items():
        columns[Column(element, label, COST)] = by_year(
            [each for each in outlays if each.element == element], life
        )[0]
    spent, discounted = by_year(outlays, life)
    columns[Column("total", "Total", COST)] = spent
    columns[Column("discounted", "Discounted", COST)] = discounted
    columns[Column("cumulative", "Discounted, to date", COST)] = np.cumsum(discounted)
    return ResultTable.of("years", "Cost by year", columns, Chart("line", "year", ("cumulative",)))


def _drivers(outlays: Sequence[Outlay], life: Life, context: Context) -> ResultTable:
    """What is spent on nothing in particular goes by its element."""
    groups: dict[str, list[Outlay]] = defaultdict(list)
    for each in outlays:
        groups[each.driver or Phrase(ELEMENTS[each.element])].append(each)
    values = {driver: present_value(own, life) for driver, own in groups.items()}
    ranked = sorted(groups, key=lambda driver: -values[driver])
    cost, spent = (
        Column("cost", "Life-cycle cost", COST),
        sum(value for value in values.values() if value > 0),
    )
    columns: dict[Column, Any] = {
        Column("driver", "Driver"): ranked,
        cost: [values[driver] for driver in ranked],
        Column("share", "Share", SHARE): [values[driver] / spent if spent else None for driver in ranked],
    }
    if any(each.error for each in outlays):
        bounds = zip(*(_bounds(groups[driver], life, context) for driver in ranked), strict=True)
        columns |= dict(zip(cost.band, bounds, strict=True))
    return ResultTable.of("drivers", "Cost drivers", columns, Chart("bar", "driver", (cost.name,)))


def _maintenance(study: CostStudy, work: Sequence[Work]) -> ResultTable:
    costs = [action_cost(each, study) for each in work]
    columns: dict[Column, Any] = {
        Column("name", "Work done"): [each.name for each in work],
        Column("kind", "Kind of work"): [Phrase(each.kind) for each in work],
        Column("actions_per_year", "Actions a year"): [each.actions_per_year for each in work],
        Column("work_hours", "Work of one action", "hours"): [each.hours.value for each in work],
        Column("labour", "Labour of one action", COST): [labour for labour, _ in costs],
        Column("material", "Material of one action", COST): [material for _, material in costs],
    }
    return ResultTable.of("maintenance", "Maintenance of the fleet", columns)


def _summary(study: CostStudy, total: Figure, drivers: ResultTable) -> Phrase:
    figures: list[Any] = [total.value, total.lower, total.upper]
    value, lower, upper = (None if each is None else money(each) for each in figures)
    sentences = [
        Phrase(
            "The {years}-year life-cycle cost of a fleet of {assets:,} is {cost}.",
            years=study.years,
            assets=study.fleet_size,
            cost=value,
        )
    ]
    if upper:
        sentences.append(
            Phrase(
                "It could be from {lower} to {upper}, given how little was tested.", lower=lower, upper=upper
            )
        )
    sentences.append(
        Phrase(
            "The largest driver is {driver}, with {percent:.0f} %.",
            driver=drivers["driver"][0],
            percent=100 * (drivers["share"][0] or 0),
        )
    )
    return Phrase.joined(sentences, " ")


def _notes(study: CostStudy, work: Sequence[Work], outlays: Sequence[Outlay]) -> Iterator[str]:
    priced = {each.element for each in outlays}
    if unpriced := [Phrase(label) for element, label in ELEMENTS.items() if element not in priced]:
        yield Phrase("The total has nothing for these: {elements}.", elements=Phrase.joined(unpriced, ", "))
    if uncosted := sum(each.uncosted for each in work):
        yield Phrase(
            "Records with no cost, {count:,} in all, are given the mean of like records that have one.",
            count=uncosted,
        )
    for kind in ("corrective", "preventive"):
        is_unknown = any(each.kind == kind and each.material is None for each in work)
        if is_unknown and "material" in priced and not getattr(study, key := f"{kind}_material"):
            yield Phrase(
                "Some work has no cost of material. Set {key} to give it a share of its labour.", key=key
            )


def _gaps(study: CostStudy, context: Context) -> Iterator[str]:
    """What the logs that were measured from leave unsaid."""
    seen = next((each for each in context.trace.observations.values() if each.selection.has_jobs), None)
    if study.operating_hours_per_year == MEASURED:
        seen = context.observe("operating_hours_per_year", has_jobs=True)
        if seen.unlogged_hours:
            yield Phrase(
                "The operating log leaves {days:,.0f} asset-days unlogged."
                " Hours a year are measured over the rest.",
                days=seen.unlogged_hours / 24,
            )
    if seen and study.wage and any(job.labour_hours is not None for job in seen.jobs):
        jobs = [job for job in seen.jobs if job.kind != "modification" and job.work_hours]
        if count := sum(job.labour_hours is None for job in jobs):
            yield Phrase(
                "Records with no labour or crew size, {count:,} in all, count as one person's work,"
                " which may be too little.",
                count=count,
            )
