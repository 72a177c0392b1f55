"""From a study's parts and bases to the model's supply."""

import numpy as np

from fleetram.evaluation.studies.context import Context
from fleetram.evaluation.studies.spares.keys import Base, Part, SparesStudy
from fleetram.evaluation.studies.spares.parts import Parts
from fleetram.models.spares.supply import Supply, depot_and_bases

_MOST_UNITS = 1_000_000
_MOST_UNITS_WITH_BASES = 5_000
_MOST_PRICE = 1e15


def supply_of(study: SparesStudy, parts: Parts, context: Context) -> Supply:
    bases = study.sites or (Base.model_construct(name="", assets=parts.fleet_size),)
    if parts.fleet_size and not bases[0].assets:
        raise context.refusal(
            "fleet_size", "is missing; measured inputs with bases need the number of assets"
        )
    weights = np.array(
        [(each.assets or 1) if each.demand_share is None else each.demand_share for each in bases]
    )
    keys = [part.keys for part in parts.each]
    shares = [
        _shares(part, bases, context) if part.demand_shares else weights / weights.sum() for part in keys
    ]
    supply = depot_and_bases(
        [part.price for part in parts.each],
        np.array([[part.demands_per_year] for part in parts.each]) * shares,
        [[part.resupply_days] for part in parts.each],
        ship_days=[_ship_days(study, part, context) for part in keys],
        base_repair_share=[[part.base_repair_share or 0] for part in keys],
        base_repair_days=[[_base_repair_days(part, context)] for part in keys],
        assets=[each.assets or 0 for each in bases] if parts.fleet_size else None,
        installed=[part.installed or 1 for part in keys],
        uncertainty=[part.uncertainty for part in parts.each],
    )
    _check_size(supply, keys, context)
    return supply


def _shares(part: Part, bases: tuple[Base, ...], context: Context) -> list[float]:
    shares, names = part.demand_shares or {}, [each.name for each in bases if each.name]
    if unknown := [name for name in shares if name not in names]:
        problem = f"there is no base {unknown[0]!r}. The bases are {', '.join(names) or 'none'}"
        raise context.refusal(f"part[{part.name}].demand_shares", problem)
    return [shares.get(name, 0.0) for name in names]


def _ship_days(study: SparesStudy, part: Part, context: Context) -> list[float]:
    found = []
    for at_base in [each.ship_days for each in study.base] or [None]:
        given = [each for each in (part.ship_days, at_base, study.every_part.ship_days) if each is not None]
        if not given and (study.bases or study.base):
            problem = "is missing; add it to the part, to every `[[base]]` or to `[every_part]`"
            raise context.refusal(f"part[{part.name}].ship_days", problem)
        found.append(given[0] if given else 0.0)
    return found


def _base_repair_days(part: Part, context: Context) -> float:
    if part.base_repair_share and part.base_repair_days is None:
        raise context.refusal(
            f"part[{part.name}].base_repair_days", "is missing; `base_repair_share` needs it"
        )
    return part.base_repair_days or 0.0


def _check_size(supply: Supply, parts: list[Part], context: Context) -> None:
    most = _MOST_UNITS if supply.base_pipeline.shape[1] == 1 else _MOST_UNITS_WITH_BASES
    # An uncertain pipeline has a long tail, and every stock along it is tried.
    reach = supply.pipeline * (1 + 15 * supply.uncertainty)
    if not reach.max() <= most:
        at = int(reach.argmax())
        raise context.refusal(
            f"part[{parts[at].name}]",
            f"with {supply.pipeline[at]:,.0f} units in resupply on average, it could need more than the "
            f"limit of {most:,} spares. Check its demands and its days, or study it in packs",
        )
    if supply.price.max() > _MOST_PRICE or supply.price.min() < 1 / _MOST_PRICE:
        at = int(np.abs(np.log(supply.price)).argmax())
        raise context.refusal(f"part[{parts[at].name}].price", "is out of range; count money in another unit")
