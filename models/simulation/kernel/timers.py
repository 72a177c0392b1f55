"""The pending events, in tournament trees with a leaf for each unit.

The root holds the earliest timer. Setting one replays its matches up to the root, which takes the logarithm
of the number of units. At one instant work ends before a life does, and otherwise the first unit goes first.
"""

import math

import numpy as np

from fleetram.models.simulation.kernel.compiling import inlined
from fleetram.models.simulation.records import RUNNING, UNIT_TIMERS, WEAR_TIMERS, Machine, Record

# A timer's rank is its unit's number, and this much more for a life. The lower rank wins a tie.
_WEAR_RANK = 1 << 32


@inlined
def clear_timers(machine: Machine) -> None:
    for index in range(len(machine.timers)):
        machine.timers[index].hours = math.inf


@inlined
def earliest(machine: Machine, tree: int) -> Record:
    return machine.timers[2 * tree * machine.system[0].timer_leaves + 1]


@inlined
def unit_of(rank: int) -> int:
    return rank & (_WEAR_RANK - 1)


@inlined
def is_wear(rank: int) -> bool:
    return rank >= _WEAR_RANK


@inlined
def reschedule(machine: Machine, index: int) -> None:
    """Set a unit's timer to its `next_hours`."""
    unit = machine.units[index]
    is_running = unit.place == RUNNING
    rank, hours = index + _WEAR_RANK * is_running, unit.next_hours
    if not machine.system[0].ages_while_down:
        set_timer(machine, WEAR_TIMERS, rank, hours if is_running else math.inf)
        hours = math.inf if is_running else hours
    set_timer(machine, UNIT_TIMERS, rank, hours)


@inlined
def set_timer(machine: Machine, tree: int, rank: int, hours: float) -> None:
    """Infinite `hours` stop the timer."""
    leaves = machine.system[0].timer_leaves
    start = 2 * tree * leaves
    place = np.uint32(leaves + unit_of(rank))
    winner, key = np.int64(rank), _key(hours)
    while True:
        timer = machine.timers[start + place]
        timer.hours, timer.rank = np.int64(key).view(np.float64), winner
        if place == 1:
            return
        rival = machine.timers[start + (place ^ 1)]
        rival_key = np.float64(rival.hours).view(np.int64)
        # All ones if the rival wins. The processor would guess a branch wrong half the time.
        is_beaten = (rival_key - key - (rival.rank < winner)) >> 63
        winner ^= (winner ^ rival.rank) & is_beaten
        key ^= (key ^ rival_key) & is_beaten
        place = np.uint32(place >> 1)


@inlined
def _key(hours: float) -> np.int64:
    """The bits of a time sort as the time does, once a zero has lost any sign that rounding left it."""
    return np.float64(abs(hours)).view(np.int64)
