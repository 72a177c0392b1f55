"""The curve and the lists of a `spares` study."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from fleetram.evaluation.studies.spares.keys import DEPOT, SparesStudy
from fleetram.evaluation.studies.spares.outlook import AoModel
from fleetram.evaluation.studies.spares.parts import Parts
from fleetram.models.spares.cannibalisation import assets_down
from fleetram.models.spares.stocking import Stocking
from fleetram.models.spares.supply import Supply, supply_availability
from fleetram.schemas.studies.results import COST, SHARE, Chart, Column, ResultTable

_PART = Column("name", "Spare part")
_COST = Column("cost", "Cost of the stock", COST)
_SPARES = Column("spares", "Spares held")
_BACKORDERS = Column("backorders", "Expected backorders")
_AVAILABILITY = Column("availability", "Supply availability", SHARE)


def all_tables(
    study: SparesStudy, parts: Parts, supply: Supply, found: Stocking, model: AoModel | None
) -> Iterator[ResultTable]:
    if len(found.curve) > 1:
        yield _curve(study, found, model)
    yield _parts(parts, supply, found, model)
    if study.sites:
        yield _sites(study, supply, found)
        yield _placement(study, parts, found)


def stock_fields(study: SparesStudy, parts: Parts, found: Stocking) -> dict[str, Any]:
    names, sites = [part.keys.name for part in parts.each], [DEPOT, *(each.name for each in study.sites)]
    fields: dict[str, Any] = {"stock": dict(zip(names, found.stock.total.tolist(), strict=True))}
    if study.sites:
        rows = np.column_stack([found.stock.depot, found.stock.bases]).tolist()
        fields["stock_by_site"] = {
            name: dict(zip(sites, row, strict=True)) for name, row in zip(names, rows, strict=True)
        }
    return fields


def _curve(study: SparesStudy, found: Stocking, model: AoModel | None) -> ResultTable:
    points = found.curve
    columns: dict[Column, list[Any]] = {
        _COST: [each.cost for each in points],
        _SPARES: [each.stock.sum() for each in points],
        _BACKORDERS: [each.backorders.sum() for each in points],
    }
    title, target = "Backorders against cost", study.target_backorders
    if found.availability is not None:
        title, target = "Availability against cost", study.target_availability
        columns[_AVAILABILITY] = [each.availability for each in points]
    if model:
        columns[Column("ao", "Ao", SHARE)] = [model.ao(each.backorders) for each in points]
    drawn = tuple(each.name for each in columns if each.unit == SHARE) or (_BACKORDERS.name,)
    chart = Chart("line", _COST.name, drawn, None, found.cost, target, ("Chosen: {value}", "Target {value}"))
    return ResultTable.of("curve", title, columns, chart)


def _parts(parts: Parts, supply: Supply, found: Stocking, model: AoModel | None) -> ResultTable:
    columns: dict[Column, Any] = {
        _PART: [part.keys.name for part in parts.each],
        Column("stock", "Spares held"): found.stock.total,
        Column("price", "Price", COST): supply.price,
        _COST: found.stock.total * supply.price,
        Column("demands_per_year", "Demands a year"): [part.demands_per_year for part in parts.each],
        Column("resupply_days", "Resupply time", "days"): [part.resupply_days for part in parts.each],
        Column("pipeline", "Units in resupply"): supply.pipeline,
        _BACKORDERS: found.backorders.sum(axis=1),
    }
    if parts.seen:
        columns[Column("demands_in_test", "Demands in the test")] = [len(part.jobs) for part in parts.each]
    if model:
        columns[Column("down_share", "Waiting that is down time", SHARE)] = model.down_shares
    return replace(ResultTable.of("parts", "What to hold", columns), is_answer=True)


def _sites(study: SparesStudy, supply: Supply, found: Stocking) -> ResultTable:
    columns: dict[Column, Any] = {
        Column("base", "Base"): [each.name for each in study.sites],
        _SPARES: found.stock.bases.sum(axis=0),
        _COST: supply.price @ found.stock.bases,
        _BACKORDERS: found.backorders.sum(axis=0),
    }
    if supply.assets is not None and study.cannibalisation:
        columns[_AVAILABILITY] = 1 - assets_down(supply, found.stock) / supply.assets
    elif supply.assets is not None:
        by_base = zip(found.backorders.T, supply.assets, strict=True)
        columns[_AVAILABILITY] = [supply_availability(*each, supply.installed) for each in by_base]
    return ResultTable.of("bases", "Each base", columns)


def _placement(study: SparesStudy, parts: Parts, found: Stocking) -> ResultTable:
    columns: dict[Column, Any] = {
        _PART: [part.keys.name for part in parts.each],
        Column(DEPOT, "Depot"): found.stock.depot,
    }
    for base, stock in zip(study.sites, found.stock.bases.T, strict=True):
        columns[Column(f"base.{base.name}", base.name)] = stock
    return ResultTable.of("placement", "Where to hold it", columns)
