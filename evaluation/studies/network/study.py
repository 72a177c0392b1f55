"""Running a `network` study."""

import dataclasses

import numpy as np

from fleetram.evaluation.studies.context import Context
from fleetram.models.arrays import Floats
from fleetram.models.network import Throughput, throughput, throughput_curve
from fleetram.schemas.phrases import Phrase
from fleetram.schemas.studies.network import MOST_MISSIONS_IN_SYSTEM, NetworkStudy
from fleetram.schemas.studies.results import (
    INFEASIBLE,
    SHARE,
    Chart,
    Column,
    Figure,
    ResultTable,
    StudyResult,
)

STUDY = NetworkStudy

_SHORTEST_CURVE = 12
_RATE = Column("missions_per_hour", "Missions", "per hour")


def run(study: NetworkStudy, context: Context) -> StudyResult:
    """Solve the network, and its curve over the population."""
    found = throughput(study)
    figures = (*_figures(found), *_demand_figures(study, found))
    if context.is_brief:
        return StudyResult("", figures)
    curve = throughput_curve(study, max(_SHORTEST_CURVE, 2 * study.missions_in_system))
    return StudyResult(
        _summary(study, found),
        figures,
        (_station_table(found), _mission_table(found), _population_table(study, curve)),
        {
            "stations": {name: dataclasses.asdict(load) for name, load in found.stations.items()},
            "missions_per_hour_by_mission": found.missions_per_hour_by_mission,
            "missions_per_hour_by_population": curve,
        },
    )


def _figures(found: Throughput) -> list[Figure]:
    return [
        Figure("missions_per_hour", "Missions", found.missions_per_hour, "per hour"),
        Figure("seconds_in_system", "Time in the system", found.seconds_in_system, "seconds"),
        Figure("processing_seconds", "Of which processing", found.processing_seconds, "seconds"),
        Figure("transfer_seconds", "Of which transfer", found.transfer_seconds, "seconds"),
        Figure("waiting_seconds", "Of which waiting", found.waiting_seconds, "seconds"),
        Figure("bottleneck", "Bottleneck", found.bottleneck),
        Figure("limit_per_hour", "Limit at any population", found.limit_per_hour, "per hour"),
    ]


def _demand_figures(study: NetworkStudy, found: Throughput) -> list[Figure]:
    demand = study.demand_per_hour
    if demand is None:
        return []
    required = _required_population(study, demand) if demand <= found.limit_per_hour else None
    return [
        Figure("is_keeping_up", "Keeps up with demand", _meets(found.missions_per_hour, demand)),
        Figure("required_missions_in_system", "Population that keeps up", required or INFEASIBLE),
    ]


def _meets(per_hour: float, demand: float) -> bool:
    """A rate exactly at the demand keeps up, whatever the rounding."""
    return per_hour >= demand * (1 - 1e-12)


def _required_population(study: NetworkStudy, demand: float) -> int | None:
    for most in (100, 1_000, MOST_MISSIONS_IN_SYSTEM):
        for population, per_hour in enumerate(throughput_curve(study, most).tolist(), start=1):
            if _meets(per_hour, demand):
                return population
    return None


def _summary(study: NetworkStudy, found: Throughput) -> str:
    text = Phrase(
        "{rate:,.2f} missions an hour, each taking {seconds:,.1f} s. The bottleneck, {station}, "
        "allows at most {limit:,.2f} an hour.",
        rate=found.missions_per_hour,
        seconds=found.seconds_in_system,
        station=found.bottleneck,
        limit=found.limit_per_hour,
    )
    if study.demand_per_hour is None:
        return text
    if _meets(found.missions_per_hour, study.demand_per_hour):
        verdict = Phrase("That keeps up with a demand of {demand:,g}.", demand=study.demand_per_hour)
    else:
        verdict = Phrase("That does not keep up with a demand of {demand:,g}.", demand=study.demand_per_hour)
    return Phrase.joined([text, verdict])


def _station_table(found: Throughput) -> ResultTable:
    loads = found.stations.values()
    columns = {
        Column("station", "Station"): found.stations,
        Column("servers", "Servers"): [load.servers for load in loads],
        Column("utilisation", "Utilisation", SHARE): [load.utilisation for load in loads],
        Column("queue_length", "Waiting", "missions"): [load.queue_length for load in loads],
        Column("missions_present", "Present", "missions"): [load.missions_present for load in loads],
    }
    return ResultTable.of("stations", "Stations", columns, Chart("bar", "station", ("utilisation",)))


def _mission_table(found: Throughput) -> ResultTable:
    rates = found.missions_per_hour_by_mission
    return ResultTable.of(
        "missions", "Missions", {Column("mission", "Mission"): rates, _RATE: rates.values()}
    )


def _population_table(study: NetworkStudy, curve: Floats) -> ResultTable:
    columns = {
        Column("missions_in_system", "Missions in the system"): np.arange(1, len(curve) + 1),
        _RATE: curve,
    }
    chart = Chart(
        "line",
        "missions_in_system",
        (_RATE.name,),
        marked_x=study.missions_in_system,
        marked_y=study.demand_per_hour,
    )
    return ResultTable.of("population", "Throughput by population", columns, chart)
