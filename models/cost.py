"""Life-cycle cost. Money spent at t hours counts as its amount × e^(−r·t / 8,760), for a yearly rate r."""

import math
from dataclasses import dataclass
from typing import Generic, TypeVar

from fleetram.models.arrays import Floats
from fleetram.schemas.studies.simulation import Cost, SimulationStudy

HOURS_PER_YEAR = 8760.0

Amount = TypeVar("Amount", float, Floats)
"""One sum of money, or one for each replication."""


@dataclass(frozen=True)
class LifeCycleCost(Generic[Amount]):
    capital: float
    corrective: Amount
    preventive: Amount
    material: Amount
    total: Amount


def capital_cost(study: SimulationStudy) -> float:
    """Return the fixed cost, the crews' price, and each unit's price discounted from when it is bought."""
    per_hour = study.cost.discount_rate / HOURS_PER_YEAR
    crews = study.cost.crew_price * (study.crews or 0)
    return (
        study.cost.fixed
        + crews
        + math.fsum(
            count * unit.price * math.exp(-per_hour * unit.purchase_hours)
            for block in study.block
            for unit, count in block.unit_types
        )
    )


def life_cycle_cost(
    rates: Cost, capital: float, corrective_hours: Amount, preventive_hours: Amount
) -> LifeCycleCost[Amount]:
    """Add labour and material to the capital. The crews' hours are already discounted."""
    corrective, preventive = corrective_hours * rates.wage, preventive_hours * rates.wage
    material = corrective * rates.corrective_material + preventive * rates.preventive_material
    return LifeCycleCost(
        capital, corrective, preventive, material, capital + corrective + preventive + material
    )


def cost_per(cost: float, amount: float) -> float:
    """Return a design value index: the cost of a mission, or of an available hour. Infinite with none."""
    return cost / amount if amount > 0 else math.inf
