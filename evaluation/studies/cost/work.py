"""The maintenance of a `cost` study: how often each kind of work comes, and what it takes."""

import math
import statistics
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from fleetram.evaluation.studies.context import Context
from fleetram.evaluation.studies.cost.keys import CostStudy, Kind, Maintenance
from fleetram.models.cost import HOURS_PER_YEAR
from fleetram.models.sampling_error import Estimate
from fleetram.schemas.phrases import Phrase
from fleetram.schemas.studies.observations import Job, Observations
from fleetram.schemas.studies.study import MEASURED


@dataclass(frozen=True)
class Mean:
    """The hours or the material of one action."""

    value: float
    largest: float
    variation: float = 0.0
    """The squared coefficient of variation of `value`; 0 where it is given."""

    @classmethod
    def of(cls, values: Sequence[float], rests_on: int | None = None) -> "Mean":
        """`rests_on` says how many values it is worth, if they are borrowed from other work."""
        mean = statistics.fmean(values)
        spread = statistics.pvariance(values) / mean**2 if mean else 0.0
        return cls(mean, max(values), spread / (rests_on or len(values)))


@dataclass(frozen=True)
class Work:
    name: str
    kind: Kind
    equipment: str
    actions_per_year: float
    """Of the whole fleet."""
    hours: Mean
    material: Mean | None
    count: float = math.inf
    """The records that the rate rests on; infinite where it is given."""
    uncosted: int = 0
    """Those of its records whose material was filled in with the mean of others."""


def all_work(study: CostStudy, context: Context) -> list[Work]:
    """The file's tables, and then whatever else the log has, by equipment and kind."""
    listed = [_listed(each, study, context) for each in study.maintenance]
    if not study.maintenance_from_log:
        return listed
    seen = context.observe("maintenance_from_log", has_jobs=True)
    if not seen.total_hours or all(job.kind == "modification" for job in seen.jobs):
        raise context.too_little("maintenance_from_log", seen, "no record of maintenance")
    covered = {(each.equipment, each.kind) for each in listed if each.equipment}
    logged = [each for each in _logged(study, seen, context) if (each.equipment, each.kind) not in covered]
    for each in logged:
        _list_rate(f"maintenance.{each.equipment or '-'}.{each.kind}", each, study, seen, context)
    return [*listed, *logged]


def _hours(job: Job) -> float | None:
    return job.work_hours if job.labour_hours is None else job.labour_hours


def _cost(job: Job) -> float | None:
    return job.cost


def _known(jobs: Sequence[Job], value: Callable[[Job], float | None]) -> list[float]:
    return [each for each in map(value, jobs) if each is not None]


def _logged(study: CostStudy, seen: Observations, context: Context) -> Iterator[Work]:
    groups: dict[tuple[str, Kind], list[Job]] = defaultdict(list)
    for job in seen.jobs:
        if job.kind != "modification":
            groups[job.equipment or "", job.kind].append(job)
    for kind in ("corrective", "preventive"):
        of_kind = [job for job in seen.jobs if job.kind == kind]
        all_hours, all_costs = _known(of_kind, _hours), _known(of_kind, _cost)
        if of_kind and study.wage and not all_hours:
            raise context.too_little(
                "maintenance_from_log", seen, f"no closed {kind} record with hours of work"
            )
        for (equipment, own_kind), jobs in sorted(groups.items()):
            if own_kind == kind:
                hours, costs = _known(jobs, _hours), _known(jobs, _cost)
                yield Work(
                    equipment or Phrase("Work on no named equipment"),
                    own_kind,
                    equipment,
                    _rate("maintenance_from_log", len(jobs), own_kind, study, seen, context),
                    Mean.of(hours or all_hours or [0], len(hours) or 1),
                    Mean.of(costs or all_costs, len(costs) or 1) if all_costs else None,
                    len(jobs),
                    len(jobs) - len(costs) if all_costs else 0,
                )


def _listed(keys: Maintenance, study: CostStudy, context: Context) -> Work:
    def given(value: object) -> Mean:
        return Mean(value, value) if isinstance(value, float) else Mean(0, 0)

    rate = given(keys.actions_per_year).value * study.fleet_size
    material = None if keys.material is None else given(keys.material)
    work = Work(keys.name, keys.kind, "", rate, given(keys.work_hours), material)
    where = f"maintenance.{keys.name}"
    if MEASURED not in (keys.actions_per_year, keys.work_hours, keys.material) and not (
        keys.equipment and study.maintenance_from_log
    ):
        return work
    equipment = keys.equipment and context.observe(f"{where}.equipment", keys.equipment).selection.equipment
    seen = context.observe(where, has_jobs=True)
    jobs = [job for job in seen.jobs if job.kind == keys.kind and equipment in (None, job.equipment)]
    work, what = (
        replace(work, equipment=equipment or ""),
        f"no {keys.kind} record" + (f" of {equipment}" if equipment else ""),
    )

    def measured(key: str, value: Callable[[Job], float | None], unit: str, lack: str) -> Mean:
        if not (values := _known(jobs, value)):
            raise context.too_little(f"{where}.{key}", seen, f"{what} {lack}")
        mean = Mean.of(values)
        context.list_input(f"{where}.{key}", key, unit, mean.value, (None, None), len(values), seen)
        return mean

    if keys.actions_per_year == MEASURED:
        if not jobs:
            raise context.too_little(f"{where}.actions_per_year", seen, what)
        work = replace(
            work, actions_per_year=_rate(where, len(jobs), keys.kind, study, seen, context), count=len(jobs)
        )
        _list_rate(f"{where}.actions_per_year", work, study, seen, context)
    if keys.work_hours == MEASURED:
        work = replace(work, hours=measured("work_hours", _hours, "hours", "with hours of work"))
    if keys.material == MEASURED:
        material = measured("material", _cost, "cost", "with a `cost`")
        work = replace(work, material=material, uncosted=len(jobs) - len(_known(jobs, _cost)))
    return work


def _rate(key: str, count: int, kind: Kind, study: CostStudy, seen: Observations, context: Context) -> float:
    """Failures follow the operating hours, if the study gives them. All else follows the calendar."""
    planned = study.operating_hours_per_year
    if kind == "corrective" and isinstance(planned, float):
        if not seen.operating_hours:
            raise context.too_little(key, seen, "no running hours")
        return count / seen.operating_hours * planned * study.fleet_size
    return count / seen.total_hours * HOURS_PER_YEAR * study.fleet_size


def _list_rate(key: str, work: Work, study: CostStudy, seen: Observations, context: Context) -> None:
    rate, count = work.actions_per_year / study.fleet_size, int(work.count)
    shortest, longest = Estimate(count, count, "between").bounds(context.confidence)
    context.list_input(
        key, "actions_per_year", "per year", rate, (rate / longest, rate / shortest), count, seen
    )
