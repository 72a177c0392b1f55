"""The event loop, which can stop after any step and carry on from there."""

import numpy as np

from fleetram.models.simulation.kernel import chains, events
from fleetram.models.simulation.kernel.accounting import account, close_accounts, open_accounts
from fleetram.models.simulation.kernel.compiling import compiled, inlined
from fleetram.models.simulation.kernel.drawing import seed_streams
from fleetram.models.simulation.kernel.timers import clear_timers, earliest, set_timer
from fleetram.models.simulation.records import (
    CALENDAR_TIMERS,
    NOT_BOUGHT,
    WEAR_TIMERS,
    WORK_TIMERS,
    Machine,
)


@inlined
def run_steps(machine: Machine, most_steps: int) -> bool:
    """Advance the batch by at most so many steps, and return whether it is finished."""
    system = machine.system[0]
    steps = 0
    while system.replication < len(machine.replications) and steps < most_steps:
        if not system.is_under_way:
            _start_replication(machine)
        while steps < most_steps:
            steps += 1
            if not _step(machine):
                _end_replication(machine)
                break
    return bool(system.replication == len(machine.replications))


@inlined
def _step(machine: Machine) -> bool:
    """Give a crew its job, or else fire the next timer. Return false at the horizon."""
    system = machine.system[0]
    if system.free_crews and not chains.is_empty(machine.links, system.crew_chain):
        unit = chains.pop_first(machine.links, system.crew_chain)
        events.on_free_crew(machine, unit)
    else:
        work = earliest(machine, WORK_TIMERS)
        wear = earliest(machine, WEAR_TIMERS)
        calendar = earliest(machine, CALENDAR_TIMERS)
        wear_hours = max(wear.hours + system.wear_lag_hours, system.now)
        system.now = min(work.hours, wear_hours, calendar.hours)
        if system.now >= system.horizon_hours:
            return False
        system.events += 1
        if work.hours == system.now:
            unit = work.unit
            events.on_work_timer(machine, unit)
        elif wear_hours == system.now:
            unit = wear.unit
            events.on_wear_timer(machine, unit)
        else:
            unit = calendar.unit
            events.on_calendar_timer(machine, unit)
    account(machine, machine.blocks[machine.units[unit].block])
    return True


@compiled
def _start_replication(machine: Machine) -> None:
    system = machine.system[0]
    system.is_under_way, system.now, system.free_crews = True, 0.0, system.crews
    seed_streams(machine, system.seed, system.first_replication + np.uint64(system.replication))
    clear_timers(machine)
    chains.clear_chains(machine.links)
    open_accounts(machine)
    for index in range(len(machine.blocks)):
        block = machine.blocks[index]
        block.bought = block.running = block.idle = block.fitting = 0
    for index in range(len(machine.units)):
        unit = machine.units[index]
        unit.place, unit.is_due, unit.calendar_ticks = NOT_BOUGHT, False, 1
        set_timer(machine, WORK_TIMERS, index, unit.purchase_hours)
        set_timer(machine, CALENDAR_TIMERS, index, unit.purchase_hours + unit.calendar_hours)


@compiled
def _end_replication(machine: Machine) -> None:
    system = machine.system[0]
    system.now = system.horizon_hours
    close_accounts(machine)
    system.is_under_way = False
    system.replication += 1
