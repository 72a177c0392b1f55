"""The arrays that hold a system and its state, as the kernel reads and writes them."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fleetram.models.arrays import Floats

Records = NDArray[np.void]
Record = Any
"""One element of `Records`. In compiled code its fields are attributes."""

# The families of distribution.
ABSENT, FIXED, EXPONENTIAL, WEIBULL, LOGNORMAL, GAMMA, TRUNCATED_NORMAL, UNIFORM, EMPIRICAL = range(9)

# What a unit draws a time for. The first three are also the jobs that a crew does.
REPAIR, PREVENTIVE, FITTING, LIFE, DELAY = range(5)
PURPOSES = 5
# The system's own outages, which the history lists beside the jobs.
FAILURE_OUTAGE, PLANNED_OUTAGE = PURPOSES, PURPOSES + 1

# Where a unit is.
NOT_BOUGHT, RUNNING, IDLE, DELAYED, QUEUED, IN_WORK = range(6)

# The trees of timers. Lives have their own only if they stand still while the system is down.
UNIT_TIMERS, WEAR_TIMERS, CALENDAR_TIMERS = range(3)

# The diagram's nodes are the system, then the blocks, then the groups.
SYSTEM_NODE = 0


def _record(**fields: str) -> np.dtype[np.void]:
    return np.dtype(list(fields.items()), align=True)


# Indexes are unsigned, which spares the compiled code a test for negative ones.
_INDEX, _COUNT, _HOURS, _NUMBER, _FLAG, _BITS = "u4", "i8", "f8", "f8", "?", "u8"

DISTRIBUTION = _record(
    family=_INDEX,
    first_value=_INDEX,
    value_count=_INDEX,
    location=_NUMBER,
    scale=_NUMBER,
    form=_NUMBER,  # the shape parameter
    low=_HOURS,
    high=_HOURS,
    stream_key=_BITS,
    stream=_BITS,
)

UNIT = _record(
    block=_INDEX,
    is_spare=_FLAG,
    purchase_hours=_HOURS,
    age_limit_hours=_HOURS,  # for preventive work by age; infinite without
    calendar_hours=_HOURS,  # for preventive work by the calendar; infinite without
    place=_INDEX,
    job=_INDEX,
    is_due=_FLAG,  # for preventive work
    calendar_ticks=_COUNT,
    next_hours=_HOURS,  # the end of its life, delay or work; on the wear clock while it runs
    life_past_limit_hours=_HOURS,
    out_since=_HOURS,
)

BLOCK = _record(
    node=_INDEX,
    first_ancestor=_INDEX,
    end_ancestor=_INDEX,
    first_level=_INDEX,
    idle_chain=_INDEX,
    deferred_chain=_INDEX,
    needed=_COUNT,
    most_working=_COUNT,
    is_fitted=_FLAG,
    bought=_COUNT,
    running=_COUNT,
    idle=_COUNT,
    fitting=_COUNT,
    level=_INDEX,  # `running`, as last accounted for
    level_since=_HOURS,
    failures=_COUNT,
    preventive_jobs=_COUNT,
)

NODE = _record(
    parent=_INDEX,
    members=_COUNT,
    tolerated=_COUNT,  # how many members may be down
    members_down=_COUNT,
    is_down=_FLAG,
    settled_at=_HOURS,
    down_hours=_HOURS,
    charged_hours=_HOURS,  # its part of the system's down time
    member_charge_hours=_HOURS,  # what a member that was always down would have been charged
    parent_charge_hours=_HOURS,  # the parent's `member_charge_hours` at `settled_at`
)

LEVEL = _record(hours=_HOURS, rate_offset=_COUNT)
"""A block with a given number of units running. The blocks' offsets add up to an index of `mission_rates`."""

TIMER = _record(hours=_HOURS, rank=_COUNT)
LINK = _record(before=_INDEX, after=_INDEX)

REPLICATION = _record(
    down_hours=_HOURS,
    late_down_hours=_HOURS,  # after the warm-up
    system_failures=_NUMBER,
    planned_outages=_NUMBER,
    crew_hours=_HOURS,
    corrective_hours=_HOURS,  # discounted
    preventive_hours=_HOURS,  # discounted
    missions=_NUMBER,
)

ENTRY = _record(unit=_INDEX, job=_INDEX, out_since=_HOURS, work_from=_HOURS, until=_HOURS)

SYSTEM = _record(
    seed=_BITS,
    first_replication=_BITS,
    horizon_hours=_HOURS,
    warm_up_hours=_HOURS,
    discount_per_hour=_NUMBER,
    curve_points_per_hour=_NUMBER,
    crews=_COUNT,
    ages_while_down=_FLAG,
    timer_leaves=_INDEX,
    crew_chain=_INDEX,
    replication=_INDEX,  # within the batch
    is_under_way=_FLAG,
    now=_HOURS,
    events=_COUNT,
    free_crews=_COUNT,
    cause=_INDEX,  # the sort of outage that the present event would start
    outage=_INDEX,
    down_since=_HOURS,
    paused_hours=_HOURS,  # how far the wear clock has fallen behind
    wear_lag_hours=_HOURS,  # the same, but infinite while that clock stands
    rate_index=_COUNT,
    rate_since=_HOURS,
    entries=_INDEX,
)


class Machine(NamedTuple):
    """A system, where its present replication stands, and the totals of a batch."""

    system: Records
    units: Records
    blocks: Records
    nodes: Records
    ancestors: NDArray[np.uint32]
    """For each block, the system and then its groups, the outermost first."""
    distributions: Records
    """`PURPOSES` for each unit."""
    values: Floats
    """Of the empirical distributions."""
    timers: Records
    links: Records
    levels: Records
    mission_rates: Floats
    """Missions an hour for each combination of running units. Empty with no network."""
    curve_steps: NDArray[np.int64]
    """How many more replications are up at each point of the curve than at the one before."""
    replications: Records
    history: Records
    """Empty unless events are wanted."""
