"""Life-cycle cost: discounting, labour and material, and the interval that a test leaves a sum of costs."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic, Literal, TypeVar

import numpy as np
from scipy.special import gammaincinv

from fleetram.models.arrays import Floats
from fleetram.schemas.studies.simulation import Cost, SimulationStudy

HOURS_PER_YEAR = 8760.0

Amount = TypeVar("Amount", float, Floats)
"""One sum of money, or one for each replication."""
Discounting = Literal["continuous", "mid_year", "year_end"]


@dataclass(frozen=True)
class LifeCycleCost(Generic[Amount]):
    capital: float
    corrective: Amount
    preventive: Amount
    material: Amount
    total: Amount


@dataclass(frozen=True)
class Life:
    """The years over which a fleet is paid for. Year 0 is the moment at which the first year starts."""

    years: int
    discount_rate: float = 0.0
    discounting: Discounting = "continuous"

    def at(self, years: float) -> float:
        """Present value of 1 that is spent after `years`.

        It is e^(−r · t) with continuous discounting, and (1 + r)^−t otherwise, for a yearly rate r.
        """
        if self.discounting == "continuous":
            return math.exp(-self.discount_rate * years)
        return math.pow(1 + self.discount_rate, -years)

    def during(self, year: int) -> float:
        """Present value of 1 that is spent in the course of `year`, counted from 1.

        With continuous discounting it is spent evenly, which gives e^(−r · (y − 1)) · (1 − e^−r) / r.
        Otherwise it is spent at the middle or the end of the year.
        """
        if self.discounting != "continuous":
            return self.at(year - 0.5 * (self.discounting == "mid_year"))
        rate = self.discount_rate
        return self.at(year - 1) * (-math.expm1(-rate) / rate if rate else 1.0)

    @property
    def annuity(self) -> float:
        """Present value of 1 in each year of the life."""
        return math.fsum(self.during(year) for year in range(1, self.years + 1))


@dataclass(frozen=True)
class Outlay:
    """One line of a fleet's cost."""

    element: str
    """Such as acquisition or labour."""
    driver: str
    """What it is spent on, such as an equipment; empty if on the fleet as a whole."""
    amount: float
    """Each year, or once if `after_years` is given."""
    after_years: float | None = None
    error: float = 0.0
    """The standard error of `amount`."""
    one_more: float = 0.0
    """What one more of the dearest event in the test would have added to `amount`."""
    source: str = ""
    """Outlays of one source were measured on the same events, so their errors go together."""

    def factor(self, life: Life) -> float:
        """Present value of each unit of `amount`."""
        return life.annuity if self.after_years is None else life.at(self.after_years)


def present_value(outlays: Sequence[Outlay], life: Life) -> float:
    """Sum of the outlays, each discounted from when it is spent, in constant prices.

    References:
        IEC 60300-3-3.
    """
    return math.fsum(each.amount * each.factor(life) for each in outlays)


def present_value_bounds(outlays: Sequence[Outlay], life: Life, confidence: float) -> tuple[float, float]:
    """Bounds on `present_value` from the test's sampling error, each one-sided at `confidence`.

    The measured outlays are a weighted sum of Poisson counts, with the value Y and the variance V.

        lower = the 1 − C quantile of a gamma with mean Y and variance V
        upper = the C quantile of a gamma with mean Y + w and variance V + w²

    w is the most that one more event would add. Standard errors add within a source, and variances
    between sources. With one source and equal costs these are the chi-square bounds on a rate.

    References:
        Fay and Feuer (1997).
    """
    errors: dict[str, float] = defaultdict(float)
    events: dict[tuple[str, str], float] = defaultdict(float)
    measured = [each for each in outlays if each.error]
    for each in measured:
        errors[each.source] += each.error * each.factor(life)
        events[each.source, each.driver] += each.one_more * each.factor(life)
    total, value = present_value(outlays, life), present_value(measured, life)
    if not value:
        return total, total
    variance, more = math.fsum(error**2 for error in errors.values()), max(events.values())
    lower, upper = (
        float(gammaincinv(mean**2 / spread, level)) * spread / mean
        for mean, spread, level in (
            (value, variance, 1 - confidence),
            (value + more, variance + more**2, confidence),
        )
    )
    return total + min(lower - value, 0), total + max(upper - value, 0)


def by_year(outlays: Sequence[Outlay], life: Life) -> tuple[Floats, Floats]:
    """What is spent in each year from 0 to the last: as it is, and discounted."""
    spent, discounted = np.zeros(life.years + 1), np.zeros(life.years + 1)
    for each in outlays:
        if each.after_years is not None:
            spent[math.ceil(each.after_years)] += each.amount
            discounted[math.ceil(each.after_years)] += each.amount * each.factor(life)
    yearly = math.fsum(each.amount for each in outlays if each.after_years is None)
    spent[1:] += yearly
    discounted[1:] += [yearly * life.during(year) for year in range(1, life.years + 1)]
    return spent, discounted


def cost_change(life: Life, *, investment: float = 0.0, yearly: float = 0.0) -> float:
    """Change in life-cycle cost from a decision that is taken at the start.

        change = investment + yearly × annuity

    Args:
        life: The years and their discounting.
        investment: What is spent at once.
        yearly: The change in what is spent each year, below 0 for a saving. For a changed rate it is the
            change in events a year times the cost of one.
    """
    return investment + yearly * life.annuity


def capital_cost(study: SimulationStudy) -> float:
    """Capital of a simulated design.

        capital = fixed + crews × crew price + Σ price × e^(−r · t / 8,760)

    The sum is over the units, each bought after t hours, and r is the yearly discount rate.
    """
    life = Life(0, study.cost.discount_rate)
    crews = study.cost.crew_price * (study.crews or 0)
    return (
        study.cost.fixed
        + crews
        + math.fsum(
            count * unit.price * life.at(unit.purchase_hours / HOURS_PER_YEAR)
            for block in study.block
            for unit, count in block.unit_types
        )
    )


def life_cycle_cost(
    rates: Cost, capital: float, corrective_hours: Amount, preventive_hours: Amount
) -> LifeCycleCost[Amount]:
    """Add labour and material to the capital.

        labour   = wage × hours, for corrective and for preventive work
        material = each labour × its share for material

    Args:
        rates: The wage of a crew [1/h], and the two shares.
        capital: What is spent whatever the work.
        corrective_hours: The crews' hours of repair, discounted from when they are worked if at all [h].
        preventive_hours: Likewise [h].

    References:
        Hwang's cost model of an air-defence battery.
    """
    corrective, preventive = corrective_hours * rates.wage, preventive_hours * rates.wage
    material = corrective * rates.corrective_material + preventive * rates.preventive_material
    return LifeCycleCost(
        capital, corrective, preventive, material, capital + corrective + preventive + material
    )


def cost_per(cost: float, amount: float) -> float:
    """A design value index, cost / amount, such as the cost of a mission. It is infinite with no amount."""
    return cost / amount if amount > 0 else math.inf
