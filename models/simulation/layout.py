"""From a study to the arrays that the kernel runs on."""

import hashlib
import itertools
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fleetram.models.arrays import Floats
from fleetram.models.cost import HOURS_PER_YEAR
from fleetram.models.simulation import records
from fleetram.models.simulation.distributions import mean_hours, parameters_of
from fleetram.models.simulation.records import SYSTEM_NODE, Machine, Records
from fleetram.schemas.studies.distributions import Distribution
from fleetram.schemas.studies.simulation import Block, SimulationStudy

_FIRST_BLOCK_NODE = SYSTEM_NODE + 1


@dataclass(frozen=True)
class MissionRates:
    """Missions an hour, for each combination of running units."""

    table: Floats = field(default_factory=lambda: np.zeros(0))
    offsets: Mapping[str, tuple[int, ...]] = field(default_factory=dict)
    """By block and number running. Summed over the blocks, they give the index into `table`."""


def lay_out(study: SimulationStudy, rates: MissionRates | None = None) -> Machine:
    """Return the study's system before any replication, with no room for results yet."""
    rates = rates or MissionRates()
    leaves = 1 << (study.units - 1).bit_length()
    nodes = _nodes(study)
    paths = [_ancestors(nodes, _FIRST_BLOCK_NODE + index) for index in range(len(study.block))]
    distributions, values = _distribution_table(study)
    offsets = [rates.offsets.get(each.name, (0,) * (each.most_working + 1)) for each in study.block]
    return Machine(
        system=_table(records.SYSTEM, [_system(study, leaves)]),
        units=_table(records.UNIT, list(_units(study))),
        blocks=_table(records.BLOCK, list(_blocks(study, paths))),
        nodes=nodes,
        ancestors=np.array(list(itertools.chain(*paths)), np.uint32),
        distributions=distributions,
        values=values,
        timers=np.zeros(3 * 2 * leaves, records.TIMER),
        # A job link and an idle link for each unit; two chains for each block; the crews' queue.
        links=np.zeros(2 * study.units + 2 * len(study.block) + 1, records.LINK),
        levels=_table(records.LEVEL, [{"rate_offset": each} for each in itertools.chain(*offsets)]),
        mission_rates=rates.table,
        curve_steps=np.zeros(study.curve_points + 1, np.int64),
        replications=np.zeros(0, records.REPLICATION),
        history=np.zeros(0, records.ENTRY),
    )


def node_names(study: SimulationStudy) -> dict[str, int]:
    """Return the node of each block and group."""
    names = [part.name for part in study.block] + [part.name for part in study.group]
    return {name: _FIRST_BLOCK_NODE + index for index, name in enumerate(names)}


def expected_events(block: Block, horizon_hours: float) -> float:
    """A generous estimate of the events that a block adds to one replication of `horizon_hours` [h].

    A unit has horizon / (mean life + repair + delay) repairs, and horizon / interval preventive jobs. Each
    job is two events, and one more each for a delay and for fitting a spare.
    """
    events = 0.0
    for unit, count in block.unit_types:
        cycle_hours = mean_hours(_clock_life(unit)) + mean_hours(unit.repair) + mean_hours(unit.delay)
        jobs = horizon_hours / cycle_hours if cycle_hours else math.inf
        if unit.preventive:
            jobs += horizon_hours / unit.preventive.every_hours
        events += count * (1 + jobs * (2 + (unit.delay is not None) + unit.is_fitted))
    return events


def _table(dtype: np.dtype[np.void], rows: list[dict[str, Any]]) -> Records:
    table = np.zeros(len(rows), dtype)
    for name in rows[0]:
        table[name] = [row[name] for row in rows]
    return table


def _system(study: SimulationStudy, leaves: int) -> dict[str, Any]:
    return {
        "seed": study.seed,
        "horizon_hours": study.horizon_hours,
        "warm_up_hours": study.equilibrium_from_hours,
        "discount_per_hour": study.cost.discount_rate / HOURS_PER_YEAR,
        # A shade low, so that rounding never moves an event at a point of the curve past that point.
        "curve_points_per_hour": study.curve_points / study.horizon_hours * (1 - 1e-14),
        "crews": min(study.crews or study.units, study.units),
        "ages_while_down": study.ages_while_down,
        "timer_leaves": leaves,
        "crew_chain": 2 * study.units + 2 * len(study.block),
    }


def _duty_cycle(unit: Block) -> float:
    if unit.duty_cycle == "measured":
        raise ValueError('A "measured" input needs a program: run the study with `run_study`.')
    return unit.duty_cycle or 1.0


def _clock_life(unit: Block) -> Distribution:
    """A unit that runs for part of the time lasts longer on the clock."""
    return unit.life.scaled(1 / _duty_cycle(unit)) if unit.duty_cycle else unit.life


def _units(study: SimulationStudy) -> Iterator[dict[str, Any]]:
    for index, block in enumerate(study.block):
        for is_spare, (unit, count) in enumerate(block.unit_types):
            every_hours = {unit.preventive.by: unit.preventive.every_hours} if unit.preventive else {}
            row = {
                "block": index,
                "is_spare": is_spare,
                "purchase_hours": unit.purchase_hours,
                "age_limit_hours": every_hours.get("age", math.inf) / _duty_cycle(unit),
                "calendar_hours": every_hours.get("calendar", math.inf),
            }
            yield from itertools.repeat(row, count)


def _blocks(study: SimulationStudy, paths: list[list[int]]) -> Iterator[dict[str, Any]]:
    first_ancestor = first_level = 0
    first_chain = 2 * study.units
    for index, (block, path) in enumerate(zip(study.block, paths, strict=True)):
        yield {
            "node": _FIRST_BLOCK_NODE + index,
            "first_ancestor": first_ancestor,
            "end_ancestor": first_ancestor + len(path),
            "first_level": first_level,
            "idle_chain": first_chain + 2 * index,
            "deferred_chain": first_chain + 2 * index + 1,
            "needed": block.needed,
            "most_working": block.most_working,
            "is_fitted": block.is_fitted,
        }
        first_ancestor += len(path)
        first_level += block.most_working + 1


def _nodes(study: SimulationStudy) -> Records:
    numbers, parents = node_names(study), study.parents

    def node(name: str, members: int, needed: int) -> dict[str, Any]:
        parent = numbers[parents[name]] if name in parents else SYSTEM_NODE
        return {"parent": parent, "members": members, "tolerated": members - needed}

    rows = [
        {"parent": SYSTEM_NODE, "members": len(numbers) - len(parents), "tolerated": 0},
        *(node(block.name, 0, 0) for block in study.block),
        *(node(group.name, len(group.members), group.members_needed) for group in study.group),
    ]
    return _table(records.NODE, rows)


def _ancestors(nodes: Records, node: int) -> list[int]:
    parent = int(nodes["parent"][node])
    return [] if node == SYSTEM_NODE else [*_ancestors(nodes, parent), parent]


def _distribution_table(study: SimulationStudy) -> tuple[Records, Floats]:
    tables: list[Records] = []
    values: list[float] = []
    for block in study.block:
        rows: list[dict[str, Any]] = []
        for unit, count in block.unit_types:
            rows += [_distribution_row(given, values) for given in _distributions(unit)] * count
        table = _table(records.DISTRIBUTION, rows)
        table["stream_key"] = _stream_keys(block.name, len(rows))
        tables.append(table)
    return np.concatenate(tables, dtype=records.DISTRIBUTION), np.array(values, np.float64)


def _distributions(unit: Block) -> list[Distribution | None]:
    by_purpose = {
        records.REPAIR: unit.repair,
        records.PREVENTIVE: unit.preventive.duration if unit.preventive else None,
        records.FITTING: unit.fitting,
        records.LIFE: _clock_life(unit),
        records.DELAY: unit.delay,
    }
    return [by_purpose[purpose] for purpose in range(records.PURPOSES)]


def _distribution_row(given: Distribution | None, values: list[float]) -> dict[str, Any]:
    row = parameters_of(given)._asdict()
    observed = row.pop("values")
    row |= {"first_value": len(values), "value_count": len(observed)}
    values.extend(observed)
    return row


def _stream_keys(block_name: str, count: int) -> Any:
    """A unit's streams depend on its block's name and its place there, so designs share random numbers."""
    return np.frombuffer(hashlib.shake_128(block_name.encode()).digest(8 * count), "<u8")
