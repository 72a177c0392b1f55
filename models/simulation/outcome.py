"""What replications show, summed as they come in, so that memory does not grow with their number."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fleetram.models.arrays import Floats
from fleetram.models.cost import LifeCycleCost, capital_cost, cost_per, life_cycle_cost
from fleetram.models.simulation.batches import Tally
from fleetram.models.simulation.layout import node_names
from fleetram.models.simulation.records import SYSTEM_NODE, Records
from fleetram.schemas.studies.simulation import SimulationStudy

Z_95 = 1.959964
# With fewer replications that had any down time, the standard error itself cannot be trusted.
_LEAST_WITH_DOWN_TIME = 20


class Measures(NamedTuple):
    """A value of each measure for each replication."""

    availability: Floats
    cost: Floats
    missions: Floats
    equilibrium_availability: Floats
    system_failures: Floats
    planned_outages: Floats
    crew_hours: Floats
    corrective_hours: Floats
    preventive_hours: Floats


@dataclass(frozen=True)
class PartOutcome:
    """A block or a group. Counts are means per replication, and only blocks have them."""

    availability: float
    down_share: float | None
    """Of the system's down time; None if it had none."""
    failures: float | None = None
    preventive_jobs: float | None = None
    share_by_units_working: tuple[float, ...] | None = None
    """The share of the time with 0, 1, 2 … units running."""


@dataclass(frozen=True)
class Outcome:
    """Means over the replications. A standard error is NaN where there was only one."""

    replications: int
    events: int
    availability: float
    availability_se: float
    precision: float
    """The half-width of the availability's 95 % interval."""
    equilibrium_availability: float
    equilibrium_availability_se: float
    system_failures: float
    system_failures_se: float
    planned_outages: float
    crews_busy: float
    crew_utilisation: float | None
    cost: LifeCycleCost[float]
    cost_se: float
    cost_per_available_hour: float
    cost_per_available_hour_se: float
    missions: float | None
    missions_per_hour: float | None
    """While the system is up."""
    cost_per_mission: float | None
    cost_per_mission_se: float | None
    curve_hours: Floats
    curve_availability: Floats
    """The share of the replications that were up at each of `curve_hours`."""
    blocks: dict[str, PartOutcome]
    groups: dict[str, PartOutcome]


def measures(study: SimulationStudy, rows: Records) -> Measures:
    """Turn the kernel's rows of hours, one for each replication, into availabilities, costs and missions.

    availability = 1 − down hours / horizon hours
    equilibrium availability = the same, counted from `equilibrium_from_hours`
    missions = up hours · `missions_per_hour`, or as the kernel counted them with a network
    """
    up_hours = np.maximum(study.horizon_hours - rows["down_hours"], 0)
    late_hours = study.horizon_hours - study.equilibrium_from_hours
    corrective_hours, preventive_hours = rows["corrective_hours"], rows["preventive_hours"]
    return Measures(
        availability=up_hours / study.horizon_hours,
        cost=life_cycle_cost(study.cost, capital_cost(study), corrective_hours, preventive_hours).total,
        missions=up_hours * study.missions_per_hour if study.missions_per_hour else rows["missions"],
        equilibrium_availability=np.maximum(late_hours - rows["late_down_hours"], 0) / late_hours,
        system_failures=rows["system_failures"],
        planned_outages=rows["planned_outages"],
        crew_hours=rows["crew_hours"],
        corrective_hours=corrective_hours,
        preventive_hours=preventive_hours,
    )


class Totals:
    """The running sums of one system's replications."""

    def __init__(self, study: SimulationStudy, has_network: bool) -> None:
        self.study = study
        self.count = 0
        self._count_with_down_time = 0
        self._has_missions = has_network or study.missions_per_hour is not None
        self._events = 0
        self._sums: dict[str, Floats] = {}
        # Measures are summed as differences from the first replication's, which loses no digits.
        self._origin = np.zeros(len(Measures._fields))

    def add(self, tally: Tally) -> None:
        """Take in a batch of replications."""
        values = np.array(measures(self.study, tally.replications))
        if not self.count:
            self._origin = values[:, 0].copy()
        values -= self._origin[:, None]
        sums = {
            "measures": values.sum(axis=1),
            "products": np.einsum("ir,jr->ij", values, values),
            "down_hours": tally.nodes["down_hours"],
            "charged_hours": tally.nodes["charged_hours"],
            "failures": tally.blocks["failures"],
            "preventive_jobs": tally.blocks["preventive_jobs"],
            "level_hours": tally.levels["hours"],
            "curve_steps": tally.curve_steps,
        }
        self._sums = {name: self._sums.get(name, 0.0) + more for name, more in sums.items()}
        self.count += len(tally.replications)
        self._count_with_down_time += int(np.count_nonzero(tally.replications["down_hours"]))
        self._events += tally.events

    def mean(self, measure: str) -> float:
        """The mean, over the replications so far, of the field of `Measures` with this name."""
        index = Measures._fields.index(measure)
        return float(self._origin[index] + self._sums["measures"][index] / self.count)

    def standard_error(self, **weights: float) -> float:
        """Of a weighted sum of the measures' means."""
        if self.count < 2:
            return math.nan
        weight = np.array([weights.get(name, 0.0) for name in Measures._fields])
        squares = (
            weight @ self._sums["products"] @ weight - (weight @ self._sums["measures"]) ** 2 / self.count
        )
        return math.sqrt(max(squares, 0.0) / (self.count - 1) / self.count)

    def precision(self) -> float:
        """While few replications had any down time, a bound on how few stands in for the interval."""
        seen = self._count_with_down_time
        if seen < _LEAST_WITH_DOWN_TIME:
            return min(1.0, (seen + 2 * math.sqrt(seen) + 3) / self.count)
        return Z_95 * self.standard_error(availability=1)

    def outcome(self) -> Outcome:
        """The means and standard errors of the replications so far."""
        study, mean, nodes = self.study, self.mean, node_names(self.study)
        cost = life_cycle_cost(
            study.cost, capital_cost(study), mean("corrective_hours"), mean("preventive_hours")
        )
        up_hours = mean("availability") * study.horizon_hours
        crews_busy = mean("crew_hours") / study.horizon_hours
        missions = mean("missions") if self._has_missions else None
        return Outcome(
            replications=self.count,
            events=self._events,
            availability=mean("availability"),
            availability_se=self.standard_error(availability=1),
            precision=self.precision(),
            equilibrium_availability=mean("equilibrium_availability"),
            equilibrium_availability_se=self.standard_error(equilibrium_availability=1),
            system_failures=mean("system_failures"),
            system_failures_se=self.standard_error(system_failures=1),
            planned_outages=mean("planned_outages"),
            crews_busy=crews_busy,
            crew_utilisation=crews_busy / study.crews if study.crews else None,
            cost=cost,
            cost_se=self.standard_error(cost=1),
            cost_per_available_hour=cost_per(cost.total, up_hours),
            cost_per_available_hour_se=self._ratio_error("availability") / study.horizon_hours,
            missions=missions,
            missions_per_hour=missions / up_hours if missions is not None and up_hours else None,
            cost_per_mission=None if missions is None else cost_per(cost.total, missions),
            cost_per_mission_se=None if missions is None else self._ratio_error("missions"),
            curve_hours=np.linspace(0, study.horizon_hours, study.curve_points + 1),
            curve_availability=np.cumsum(self._sums["curve_steps"]) / self.count,
            blocks=self._blocks(),
            groups={group.name: PartOutcome(*self._shares(nodes[group.name])) for group in study.group},
        )

    def _ratio_error(self, measure: str) -> float:
        """Of the mean cost over the mean of `measure`, by the delta method."""
        amount = self.mean(measure)
        if amount <= 0:
            return math.nan
        return self.standard_error(cost=1 / amount, **{measure: -self.mean("cost") / amount**2})

    def _shares(self, node: int) -> tuple[float, float | None]:
        down_hours, charged_hours = self._sums["down_hours"], self._sums["charged_hours"]
        availability = max(0.0, 1 - float(down_hours[node]) / (self.count * self.study.horizon_hours))
        if not down_hours[SYSTEM_NODE]:
            return availability, None
        return availability, float(charged_hours[node] / down_hours[SYSTEM_NODE])

    def _blocks(self) -> dict[str, PartOutcome]:
        study, nodes = self.study, node_names(self.study)
        shares = self._sums["level_hours"] / (self.count * study.horizon_hours)
        levels = np.split(shares, np.cumsum([block.most_working + 1 for block in study.block]))
        return {
            block.name: PartOutcome(
                *self._shares(nodes[block.name]),
                failures=float(self._sums["failures"][index] / self.count),
                preventive_jobs=float(self._sums["preventive_jobs"][index] / self.count),
                share_by_units_working=tuple(levels[index].tolist()),
            )
            for index, block in enumerate(study.block)
        }
