"""The pending events: a tournament tree for each sort of timer, with a leaf for each unit.

The root holds the earliest timer, and of equal ones that of the first unit. Setting a timer replays its
matches up to the root, which takes the logarithm of the number of units.
"""

import math

import numpy as np

from fleetram.models.simulation.kernel.compiling import inlined
from fleetram.models.simulation.records import Machine, Record


@inlined
def clear_timers(machine: Machine) -> None:
    for index in range(len(machine.timers)):
        machine.timers[index].hours = math.inf


@inlined
def earliest(machine: Machine, sort: int) -> Record:
    return machine.timers[2 * sort * machine.system[0].timer_leaves + 1]


@inlined
def set_timer(machine: Machine, sort: int, unit: int, hours: float) -> None:
    """Infinite `hours` stop the timer."""
    leaves = machine.system[0].timer_leaves
    tree = 2 * sort * leaves
    place = np.uint32(leaves + unit)
    winner, key = np.int64(unit), _key(hours)
    while True:
        timer = machine.timers[tree + place]
        timer.hours, timer.unit = np.int64(key).view(np.float64), winner
        if place == 1:
            return
        rival = machine.timers[tree + (place ^ 1)]
        rival_key = _key(rival.hours)
        # All ones if the rival wins, as the left one does a tie. A branch would be guessed wrong too often.
        is_beaten = (rival_key - key - (place & 1)) >> 63
        winner ^= (winner ^ rival.unit) & is_beaten
        key ^= (key ^ rival_key) & is_beaten
        place = np.uint32(place >> 1)


@inlined
def _key(hours: float) -> np.int64:
    """The bits of a time sort as the time does, once a zero has lost any sign that rounding left it."""
    return np.float64(abs(hours)).view(np.int64)
