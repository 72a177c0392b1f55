"""Which designs deserve more replications.

Replication i of every design uses the same random numbers, so designs are compared in pairs of replications.
A design gets no more replications while it clearly cannot win and is clearly off the cost–availability
frontier. That is judged again in every round, so a design comes back if the leader's estimate worsens.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from fleetram.models.arrays import Floats
from fleetram.models.cost import cost_per

CLEAR_ERRORS = 4.0
"""How many standard errors make a difference clear. Many are tested, so it is more than the usual 2."""
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Constraints:
    budget: float | None = None
    availability_floor: float | None = None

    def admit(self, cost: float, availability: float) -> bool:
        """Whether a mean cost is within the budget, and a mean availability at or above the floor."""
        return cost <= self.most_cost and availability >= self.least_availability

    @property
    def most_cost(self) -> float:
        return math.inf if self.budget is None else self.budget * (1 + _ROUNDING)

    @property
    def least_availability(self) -> float:
        return (self.availability_floor or 0.0) - _ROUNDING


@dataclass
class Sample:
    """A design's replications so far. `amounts` are what the objective divides the cost by."""

    costs: Floats = field(default_factory=lambda: np.zeros(0))
    availabilities: Floats = field(default_factory=lambda: np.zeros(0))
    amounts: Floats = field(default_factory=lambda: np.zeros(0))
    cost: float = math.nan
    availability: float = math.nan
    objective: float = math.nan

    def __len__(self) -> int:
        return len(self.costs)

    def extend(self, costs: Floats, availabilities: Floats, amounts: Floats) -> None:
        """Add replications, and update the means and the objective: mean cost / mean amount."""
        self.costs = np.concatenate((self.costs, costs))
        self.availabilities = np.concatenate((self.availabilities, availabilities))
        self.amounts = np.concatenate((self.amounts, amounts))
        self.cost, self.availability = _mean(self.costs), _mean(self.availabilities)
        self.objective = cost_per(self.cost, _mean(self.amounts))


def leader(samples: Sequence[Sample], constraints: Constraints) -> int | None:
    """Return the admitted design with the least objective so far; of equals, the cheapest, then the first."""
    admitted = [
        (sample.objective, sample.cost, index)
        for index, sample in enumerate(samples)
        if constraints.admit(sample.cost, sample.availability) and math.isfinite(sample.objective)
    ]
    return min(admitted)[-1] if admitted else None


def frontier(samples: Sequence[Sample]) -> list[int]:
    """Return the designs that no other beats on both cost and availability, the cheapest first."""
    found: list[int] = []
    for index in sorted(range(len(samples)), key=lambda i: (samples[i].cost, -samples[i].availability)):
        if not found or samples[index].availability > samples[found[-1]].availability + _ROUNDING:
            found.append(index)
    return found


def contenders(samples: Sequence[Sample], constraints: Constraints) -> Iterator[int]:
    """Yield the positions in `samples` of the designs that may yet win, or lie on the frontier.

    A design cannot win if it is clearly outside the constraints or clearly worse than the leader. "Clearly"
    means by four standard errors. This is a racing rule (Maron and Moore), which gives no guaranteed
    probability of choosing the best design.
    """
    best = leader(samples, constraints)
    front = [samples[index] for index in frontier(samples)]
    for index, sample in enumerate(samples):
        may_win = not _is_clearly_excluded(sample, constraints) and not (
            best is not None and is_clearly_worse(sample, samples[best])
        )
        if may_win or not any(_is_clearly_dominated(sample, other) for other in reversed(front)):
            yield index


def is_clearly_worse(sample: Sample, other: Sample) -> bool:
    """Whether the objective of `sample` exceeds that of `other` by more than four standard errors.

    An objective R = mean cost / mean amount is linearised by the delta method, which gives each replication
    the term R + (cost − R · amount) / mean amount. The terms of the two designs are compared in pairs, so
    both must have used the same random numbers.
    """
    count = min(len(sample), len(other))
    own, others = _objective_terms(sample, count), _objective_terms(other, count)
    if own is None or others is None:
        return others is not None
    return _least(own - others) > 0


def _is_clearly_excluded(sample: Sample, constraints: Constraints) -> bool:
    return not constraints.admit(sample.cost, sample.availability) and (
        _least(sample.costs) > constraints.most_cost
        or -_least(-sample.availabilities) < constraints.least_availability
    )


def _is_clearly_dominated(sample: Sample, other: Sample) -> bool:
    if other.cost > sample.cost or other.availability <= sample.availability:
        return False
    count = min(len(sample), len(other))
    return (
        _least(other.availabilities[:count] - sample.availabilities[:count]) > 0
        and _least(sample.costs[:count] - other.costs[:count]) >= 0
    )


def _objective_terms(sample: Sample, count: int) -> Floats | None:
    """Return a term for each replication, with the objective as their mean. None if that is infinite."""
    costs, amounts = sample.costs[:count], sample.amounts[:count]
    amount = _mean(amounts)
    if amount <= 0:
        return None
    objective = _mean(costs) / amount
    return objective + (costs - objective * amounts) / amount


def _mean(values: Floats) -> float:
    """Equal values give exactly that value, so designs that cost the same tie whatever their replications."""
    return float(values[0] + (values - values[0]).sum() / len(values))


def _least(values: Floats) -> float:
    """Return the least that the true mean can plausibly be."""
    mean = _mean(values)
    squares = float(np.square(values - mean).sum())
    return mean - CLEAR_ERRORS * math.sqrt(squares / (len(values) - 1) / len(values))
