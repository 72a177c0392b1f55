"""The designs that a search's ranges allow."""

import itertools
import math

from fleetram.models.simulation.limits import RefusedKeyError
from fleetram.schemas.phrases import Phrase
from fleetram.schemas.studies.design import NO_PREVENTIVE, DesignStudy, Interval, Vary
from fleetram.schemas.studies.simulation import MOST_UNITS, Block, SimulationStudy, unknown_name

MOST_DESIGNS = 10_000
MOST_UNITS_IN_ALL = 1_000_000


def designs(search: DesignStudy, first: SimulationStudy) -> list[SimulationStudy]:
    """Return every combination of the choices, the smaller first, without those that repeat another."""
    blocks = {block.name: [block] for block in first.block}
    for vary in search.vary:
        if vary.block not in blocks:
            raise RefusedKeyError("vary", str(unknown_name("block", vary.block, "block", blocks)))
        blocks[vary.block] = _variants(blocks[vary.block][0], vary)
    crews = sorted(set(search.crews)) if search.crews else None
    _check_size(list(blocks.values()), len(crews or [None]))
    return [
        first.changed(block=chosen, crews=count)
        for chosen in itertools.product(*blocks.values())
        for count in (_useful_crews(crews, chosen) if crews else [first.crews])
    ]


def describe_block(block: Block) -> str:
    """Return a block's choices in a few words: "2 cold, PM 50 h"."""
    units = (
        Phrase(f"{{count}} {block.standby}", count=block.installed) if block.spares else str(block.installed)
    )
    if not block.preventive:
        return units
    return Phrase("{units}, PM {hours:g} h", units=units, hours=block.preventive.every_hours)


def _variants(block: Block, vary: Vary) -> list[Block]:
    key = f"vary[{block.name}]"
    counts = sorted(set(vary.installed or [block.installed]))
    standbys = list(dict.fromkeys(vary.standby or [block.standby]))
    intervals = list(dict.fromkeys(vary.preventive_every_hours or [None]))
    if counts[0] < block.needed:
        raise RefusedKeyError(
            f"{key}.installed", f"{counts[0]} is below the block's `needed`, {block.needed}"
        )
    if "stored" in standbys and block.fitting is None:
        raise RefusedKeyError(f"{key}.standby", '"stored" needs the block\'s `fitting` in the simulation')
    if block.preventive is None and any(isinstance(each, float) for each in intervals):
        problem = "needs the block's `preventive` in the simulation, which says how long the work takes"
        raise RefusedKeyError(f"{key}.preventive_every_hours", problem)
    _check_count(len(counts) * len(intervals))
    return [
        _with_interval(block.changed(installed=installed, standby=standby), interval)
        for installed in counts
        # With no spare, the standby types are all the same.
        for standby in (standbys if installed > block.needed else standbys[:1])
        for interval in intervals
    ]


def _with_interval(block: Block, interval: Interval | None) -> Block:
    """The interval holds for the spares too."""
    if interval is None:
        return block
    spare = block.spare
    if interval == NO_PREVENTIVE:
        return block.changed(preventive=None, spare=spare and spare.changed(preventive=None))
    if spare and spare.preventive:
        spare = spare.changed(preventive=spare.preventive.changed(every_hours=interval))
    return block.changed(
        preventive=block.preventive and block.preventive.changed(every_hours=interval), spare=spare
    )


def _useful_crews(crews: list[int], blocks: tuple[Block, ...]) -> list[int]:
    """Once every unit can have a crew, more change nothing."""
    units = sum(block.installed for block in blocks)
    return crews[: 1 + sum(count < units for count in crews)]


def _check_count(count: int) -> None:
    if count > MOST_DESIGNS:
        problem = f"the choices make {count:,} designs, and the limit is {MOST_DESIGNS:,}. Narrow them"
        raise RefusedKeyError("vary", problem)


def _check_size(variants: list[list[Block]], crew_choices: int) -> None:
    count = crew_choices * math.prod(map(len, variants))
    _check_count(count)
    units = sum(max(block.installed for block in each) for each in variants)
    if units > MOST_UNITS or units * count > MOST_UNITS_IN_ALL:
        raise RefusedKeyError(
            "vary",
            f"there are {count:,} designs of up to {units:,} units; the limits are {MOST_UNITS:,} units "
            f"in a design and {MOST_UNITS_IN_ALL:,} in all. Narrow the choices",
        )
