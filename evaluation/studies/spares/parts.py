"""A study's parts: gathered from its tables, its spreadsheet and the log, with what is measured filled in."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from fleetram.evaluation.studies.context import Context
from fleetram.evaluation.studies.spares.keys import Part, SparesStudy
from fleetram.models.sampling_error import Estimate
from fleetram.models.spares.pipelines import DAYS_PER_YEAR
from fleetram.schemas.names import name_key
from fleetram.schemas.studies.observations import Job, Observations
from fleetram.schemas.studies.study import MEASURED

_NEEDED = ("price", "demands_per_year", "resupply_days")
_HOURS_PER_DAY = 24


@dataclass(frozen=True)
class StudiedPart:
    """A part, with a number for each key that was "measured"."""

    keys: Part
    price: float
    demands_per_year: float
    resupply_days: float
    demands: float = math.inf
    """How many demands the rate rests on; infinite where it is given."""
    waits: float = math.inf
    """How many waits the resupply time rests on."""
    jobs: Sequence[Job] = ()
    """The test's records of it."""

    @property
    def uncertainty(self) -> float:
        """The squared coefficient of variation of the rate times the resupply time."""
        return (1 + 1 / self.demands) * (1 + 1 / self.waits) - 1 if self.demands else 0.0

    @property
    def equipment(self) -> str:
        """Where most of its records were."""
        counts = Counter(job.equipment for job in self.jobs if job.equipment)
        return max(sorted(counts), key=counts.__getitem__, default="")


@dataclass(frozen=True)
class Parts:
    each: list[StudiedPart]
    fleet_size: int | None
    seen: Observations | None
    unread_columns: list[str]


def gather_parts(study: SparesStudy, context: Context) -> Parts:
    """A `[[part]]` overrides the row of its name, key by key, and both override `[every_part]`."""
    listed, unread = _listed(study, context)
    common: dict[str, Any] = dict.fromkeys(_NEEDED, MEASURED) if study.parts_from_log else {}
    # A base's shipping time comes before that of every part, so that one is looked up later.
    common |= study.every_part.model_dump(exclude_none=True, exclude={"ship_days"}, warnings=False)
    parts = [Part.model_construct(**common | keys) for keys in listed]
    for part in parts:
        for key in _NEEDED:
            if getattr(part, key) is None:
                where = "its `[[part]]`, its row or `[every_part]`" if study.parts_file else "its `[[part]]`"
                raise context.refusal(f"part[{part.name}].{key}", f"is missing; add it to {where}")
    wanted = next(_measured_keys(parts), "parts_from_log" if study.parts_from_log else None)
    if wanted is None:
        given = [StudiedPart(each, *(getattr(each, key) for key in _NEEDED)) for each in parts]
        return Parts(given, study.fleet, None, unread)
    seen = context.observe(wanted, has_jobs=True)
    jobs = _jobs_by_part([part.name for part in parts], seen.jobs, is_adding=study.parts_from_log)
    if not seen.total_hours or not any(jobs.values()):
        lack = "no record with a `part_number`, `part_name` or equipment that is one of the study's parts"
        raise context.too_little(
            wanted, seen, lack if parts else "no record with a `part_number` or `part_name`"
        )
    parts += [Part.model_construct(**common, name=name) for name in list(jobs)[len(parts) :]]
    test = _Test(study, context, seen, jobs)
    return Parts([test.measure(part) for part in parts], study.fleet or seen.assets, seen, unread)


def curable_hours(job: Job, study: SparesStudy) -> float:
    """What a spare on the shelf would have saved of a record's wait."""
    return max(min(job.wait_hours - study.handling_hours, job.supply_hours), 0)


def _measured_keys(parts: Sequence[Part]) -> Iterator[str]:
    return (f"part.{part.name}.{key}" for part in parts for key in _NEEDED if getattr(part, key) == MEASURED)


def _listed(study: SparesStudy, context: Context) -> tuple[list[dict[str, Any]], list[str]]:
    rows, unread = list[Part](), list[str]()
    if study.parts_file:
        from fleetram.evaluation.studies.spares.sheet import read_parts

        sheet = read_parts(context.read("parts_file", study.parts_file), study.parts_file, study.parts_sheet)
        rows, unread = sheet.parts, sheet.unread
    spellings = {name_key(row.name): row.name for row in rows}
    merged: dict[str, dict[str, Any]] = defaultdict(dict)
    for part in (*rows, *study.part):
        name = spellings.get(name_key(part.name), part.name)
        merged[name] |= part.model_dump(exclude_none=True, warnings=False) | {"name": name}
    return list(merged.values()), unread


def _jobs_by_part(names: Sequence[str], jobs: Sequence[Job], *, is_adding: bool) -> dict[str, list[Job]]:
    """A record is a demand for one part: that of its part number, or else its part name or its equipment.

    With `is_adding`, a record that names some other part brings that part in, after those listed.
    """
    listed = {name_key(name): name for name in names}
    found: dict[str, list[Job]] = {name: [] for name in names}
    added: dict[str, str] = {}
    for job in jobs:
        if job.kind == "modification":
            continue
        own = [each for each in (job.part_number, job.part_name) if each]
        name = next((listed[key] for key in map(name_key, own) if key in listed), None)
        if name is None and own and is_adding:
            name = added.setdefault(name_key(own[0]), own[0])
        if name is None and job.kind == "corrective" and job.equipment:
            name = listed.get(name_key(job.equipment))
        if name is not None:
            found.setdefault(name, []).append(job)
    return {name: found[name] for name in (*names, *sorted(added.values()))}


@dataclass(frozen=True)
class _Test:
    """What the test's records say of each part."""

    study: SparesStudy
    context: Context
    seen: Observations
    jobs: dict[str, list[Job]]

    def measure(self, part: Part) -> StudiedPart:
        demands = waits = math.inf
        price, rate, days = (getattr(part, key) for key in _NEEDED)
        if price == MEASURED:
            price = self._price(part.name)
        if rate == MEASURED:
            demands, rate = self._rate(part.name)
        if days == MEASURED:
            waits, days = self._resupply(part.name)
        return StudiedPart(part, price, rate, days, demands, waits, self.jobs[part.name])

    def _price(self, name: str) -> float:
        key, costs = f"part.{name}.price", [job.cost for job in self.jobs[name] if (job.cost or 0) > 0]
        if not costs:
            raise self.context.too_little(key, self.seen, f"no record of {name} with a `cost`")
        mean = math.fsum(cost or 0 for cost in costs) / len(costs)
        self.context.list_input(key, "mean_cost", "cost", mean, (None, None), len(costs), self.seen)
        return mean

    def _rate(self, name: str) -> tuple[float, float]:
        count, fleet = len(self.jobs[name]), self.study.fleet or self.seen.assets
        years = self.seen.total_hours / (_HOURS_PER_DAY * DAYS_PER_YEAR) / fleet
        shortest, longest = Estimate(years, count, "between").bounds(self.context.confidence)
        credited = count or self.study.unfailed_demands
        bounds = (1 / longest if count else 0.0, max(1 / shortest, credited / years))
        key = f"part.{name}.demands_per_year"
        self.context.list_input(
            key, "demands_per_year", "per year", credited / years, bounds, count, self.seen
        )
        return credited, credited / years

    def _resupply(self, name: str) -> tuple[int, float]:
        """A part with no finished wait is given one of the mean length."""
        key, (days, count) = f"part.{name}.resupply_days", self._waited(self.jobs[name])
        if not count and not self._pooled[1]:
            raise self.context.too_little(
                key, self.seen, "no closed record of any of the parts with a delay for parts"
            )
        found = Estimate(days, count) if count else Estimate(days + self._pooled[0] / self._pooled[1], 1)
        bounds = found.bounds(self.context.confidence)
        self.context.list_input(key, "resupply_days", "days", found.value, bounds, count, self.seen)
        return max(count, 1), found.value

    @cached_property
    def _pooled(self) -> tuple[float, int]:
        return self._waited([job for jobs in self.jobs.values() for job in jobs])

    def _waited(self, jobs: Sequence[Job]) -> tuple[float, int]:
        """Days waited, those of open records too, and the waits that have ended. No wait means a spare."""
        waits = [(hours, job.is_open) for job in jobs if (hours := curable_hours(job, self.study))]
        return math.fsum(hours for hours, _ in waits) / _HOURS_PER_DAY, sum(
            not is_open for _, is_open in waits
        )
