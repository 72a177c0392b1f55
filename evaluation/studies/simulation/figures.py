"""A simulation's outcome as figures, with the intervals that a short test leaves them."""

import dataclasses
import math
from collections.abc import Iterator

import numpy as np

from fleetram.evaluation.studies.context import Context
from fleetram.evaluation.studies.simulation.inputs import Inputs, workers_of
from fleetram.models.simulation.missions import missions_of
from fleetram.models.simulation.outcome import Outcome
from fleetram.models.simulation.replicating import System, simulate_each
from fleetram.schemas.phrases import Phrase
from fleetram.schemas.studies.results import COST, SHARE, Figure
from fleetram.schemas.studies.simulation import SimulationStudy

_DRAWS = 200
_LEAST_REPLICATIONS_PER_DRAW = 50
_UNCERTAIN = (
    "availability",
    "equilibrium_availability",
    "system_failures",
    "crew_utilisation",
    "missions",
    "cost.corrective",
    "cost.total",
    "cost_per_available_hour",
    "cost_per_mission",
)


def figures(outcome: Outcome) -> list[Figure]:
    """Return the figures that apply: some need crews or a mission rate."""
    return [figure for figure in _figures(outcome) if figure.value is not None]


def figures_with_intervals(
    outcome: Outcome, design: SimulationStudy, inputs: Inputs, context: Context
) -> list[Figure]:
    """Simulate `design` again under draws of the measured inputs, if it has any.

    The draws share their random numbers with a run on the estimates themselves. What that short run
    misses `outcome` by is noise of the simulation, and is taken out of every draw.
    """
    if not inputs.estimates:
        return figures(outcome)
    missions = missions_of(design, inputs.network)
    worst_block = max(inputs.estimates, key=lambda name: outcome.blocks[name].down_share or 0)
    studies = [design, *inputs.drawn(design, context.measured.draws or _DRAWS, worst_block)]
    count = min(outcome.replications, max(_LEAST_REPLICATIONS_PER_DRAW, outcome.replications // 20))
    systems = [System(study, missions) for study in studies]
    runs = simulate_each(systems, range(count), workers_of(context), "Carrying the test's sampling error")
    found = [{figure.name: figure.value for figure in figures(run)} for run in runs]

    def with_interval(figure: Figure) -> Figure:
        if figure.name not in _UNCERTAIN or not isinstance(figure.value, float):
            return figure
        centre, *draws = np.array([each[figure.name] for each in found], float).tolist()
        if not any(draws):
            return figure
        noise = figure.value - centre if math.isfinite(figure.value - centre) else 0.0
        corrected = np.clip(np.array(draws) + noise, 0, 1 if figure.unit == SHARE else None)
        lower, upper = context.interval(figure.value, corrected)
        return dataclasses.replace(figure, lower=lower, upper=upper)

    return [with_interval(figure) for figure in figures(outcome)]


def _figures(found: Outcome) -> Iterator[Figure]:
    def with_error(name: str, label: str, unit: str = "") -> Iterator[Figure]:
        yield Figure(name, label, getattr(found, name), unit)
        yield Figure(
            f"{name}_se",
            Phrase("{label}, standard error", label=Phrase(label)),
            getattr(found, f"{name}_se"),
            unit,
        )

    yield from with_error("availability", "Availability", SHARE)
    yield from with_error("equilibrium_availability", "Availability in equilibrium", SHARE)
    yield from with_error("system_failures", "System failures")
    yield Figure("planned_outages", "Planned outages", found.planned_outages)
    yield Figure("crews_busy", "Crews at work, on average", found.crews_busy)
    yield Figure("crew_utilisation", "Crew utilisation", found.crew_utilisation, SHARE)
    yield Figure("missions", "Missions over the horizon", found.missions)
    yield Figure("missions_per_hour", "Missions while up", found.missions_per_hour, "per hour")
    yield Figure("cost.capital", "Capital", found.cost.capital, COST)
    yield Figure("cost.corrective", "Corrective labour", found.cost.corrective, COST)
    yield Figure("cost.preventive", "Preventive labour", found.cost.preventive, COST)
    yield Figure("cost.material", "Material", found.cost.material, COST)
    yield Figure("cost.total", "Life-cycle cost", found.cost.total, COST)
    yield Figure("cost.total_se", "Life-cycle cost, standard error", found.cost_se, COST)
    yield from with_error("cost_per_available_hour", "Cost per available hour", COST)
    yield from with_error("cost_per_mission", "Cost per mission", COST)
    yield Figure("replications", "Replications", found.replications)
