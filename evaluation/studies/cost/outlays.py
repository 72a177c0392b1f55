"""Each line of a fleet's cost, from the keys of a `cost` study."""

import math
from collections.abc import Iterator, Sequence

from fleetram.evaluation.studies.context import Context
from fleetram.evaluation.studies.cost.keys import CostStudy
from fleetram.evaluation.studies.cost.work import Work
from fleetram.models.cost import HOURS_PER_YEAR, Outlay, life_cycle_cost
from fleetram.schemas.studies.simulation import Cost
from fleetram.schemas.studies.study import MEASURED

ELEMENTS = {
    "acquisition": "Acquisition",
    "operating": "Operation",
    "labour": "Maintenance labour",
    "material": "Repair material",
    "initial_spares": "Initial spares",
    "replenishment_spares": "Replenishment spares",
    "modifications": "Modifications",
    "disposal": "Disposal",
}


def operating_hours(study: CostStudy, context: Context) -> float | None:
    """Of one asset in a year."""
    if (hours := study.operating_hours_per_year) != MEASURED:
        return None if hours is None else float(hours)
    key = "operating_hours_per_year"
    seen = context.observe(key, has_jobs=True)
    logged_hours = seen.total_hours - seen.unlogged_hours
    if not seen.operating_hours or logged_hours <= 0:
        raise context.too_little(key, seen, "no running hours")
    measured = seen.operating_hours / logged_hours * HOURS_PER_YEAR
    context.list_input(key, key, "hours", measured, (None, None), None, seen)
    return measured


def all_outlays(
    study: CostStudy, work: Sequence[Work], hours: float | None, context: Context
) -> list[Outlay]:
    fleet = study.fleet_size
    running = study.cost_per_asset_year + study.cost_per_operating_hour * (hours or 0)
    outlays = [
        Outlay("acquisition", "", study.fixed + fleet * study.unit_price, 0),
        Outlay("operating", "", fleet * running),
        *(outlay for each in work for outlay in _work_outlays(each, study)),
        Outlay("initial_spares", "", study.initial_spares, 0),
        Outlay("replenishment_spares", "", study.replenishment_per_year),
        *(_spares_outlays(study, study.spares, context) if study.spares else ()),
        *(
            Outlay("modifications", each.name, each.fixed + fleet * each.per_asset, each.year)
            for each in study.modification
        ),
        Outlay("disposal", "", fleet * study.disposal_per_asset, study.years),
    ]
    return [each for each in outlays if each.amount]


def action_cost(work: Work, study: CostStudy, *, is_largest: bool = False) -> tuple[float, float]:
    """The labour and the material of one action, priced as the simulation prices them."""
    rates = Cost(**study.model_dump(include={"wage", "corrective_material", "preventive_material"}))
    hours, is_corrective = work.hours.largest if is_largest else work.hours.value, work.kind == "corrective"
    priced = life_cycle_cost(rates, 0, hours * is_corrective, hours * (not is_corrective))
    labour = priced.corrective + priced.preventive
    if work.material is None:
        return labour, priced.material
    return labour, work.material.largest if is_largest else work.material.value


def _work_outlays(work: Work, study: CostStudy) -> Iterator[Outlay]:
    means = (work.hours, work.material or work.hours)
    costs, largest = action_cost(work, study), action_cost(work, study, is_largest=True)
    for element, mean, cost, most in zip(("labour", "material"), means, costs, largest, strict=True):
        amount = work.actions_per_year * cost
        error = amount * math.sqrt(1 / work.count + mean.variation)
        one_more = work.actions_per_year / work.count * most
        yield Outlay(element, work.name, amount, None, error, one_more, work.equipment or work.name)


def _spares_outlays(study: CostStudy, reference: str, context: Context) -> Iterator[Outlay]:
    """A part that the log ties to an equipment is counted with it, both as a driver and in its errors."""
    from fleetram.evaluation.studies.spares.keys import SparesStudy
    from fleetram.evaluation.studies.spares.study import stocked

    file, its_context = context.refer("spares", reference, "spares")
    spares = file.study
    assert isinstance(spares, SparesStudy)
    parts, _, found = stocked(spares, its_context)
    if found is None:
        raise context.refusal("spares", f"no stock meets the target of {reference}")
    if parts.fleet_size not in (None, study.fleet_size):
        problem = f"{reference} is for {parts.fleet_size} assets, and this study for {study.fleet_size}"
        raise context.refusal("spares", f"{problem}. Give both one `fleet_size`")
    for part, stock in zip(parts.each, found.stock.total.tolist(), strict=True):
        driver = part.equipment or part.keys.name
        yield Outlay("initial_spares", driver, stock * part.price, 0)
        if amount := (study.scrap_share or 0) * part.demands_per_year * part.price:
            error, one_more = amount / math.sqrt(part.demands), amount / part.demands
            yield Outlay("replenishment_spares", driver, amount, None, error, one_more, driver)
