"""The event loop, which can stop after any step and carry on from there."""

import numpy as np

from fleetram.models.simulation.kernel import chains, events, timers
from fleetram.models.simulation.kernel.accounting import account, close_accounts, open_accounts
from fleetram.models.simulation.kernel.compiling import compiled, inlined
from fleetram.models.simulation.kernel.drawing import seed_streams
from fleetram.models.simulation.records import (
    CALENDAR_TIMERS,
    NOT_BOUGHT,
    UNIT_TIMERS,
    WEAR_TIMERS,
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
        rank, hours = _next_unit_timer(machine)
        calendar = timers.earliest(machine, CALENDAR_TIMERS)
        system.now = min(hours, calendar.hours)
        if system.now >= system.horizon_hours:
            return False
        system.events += 1
        unit = timers.unit_of(rank)
        if calendar.hours < hours:
            unit = timers.unit_of(calendar.rank)
            events.on_calendar_timer(machine, unit)
        elif timers.is_wear(rank):
            events.on_wear_timer(machine, unit)
        else:
            events.on_work_timer(machine, unit)
    timers.reschedule(machine, unit)
    account(machine, machine.blocks[machine.units[unit].block])
    return True


@inlined
def _next_unit_timer(machine: Machine) -> tuple[int, float]:
    system = machine.system[0]
    if not system.ages_while_down:
        wear = timers.earliest(machine, WEAR_TIMERS)
        hours = max(wear.hours + system.wear_lag_hours, system.now)
        if hours < timers.earliest(machine, UNIT_TIMERS).hours:
            return wear.rank, hours
    first = timers.earliest(machine, UNIT_TIMERS)
    return first.rank, first.hours


@compiled
def _start_replication(machine: Machine) -> None:
    system = machine.system[0]
    system.is_under_way, system.now, system.free_crews = True, 0.0, system.crews
    seed_streams(machine, system.seed, system.first_replication + np.uint64(system.replication))
    timers.clear_timers(machine)
    chains.clear_chains(machine.links)
    open_accounts(machine)
    for index in range(len(machine.blocks)):
        block = machine.blocks[index]
        block.bought = block.running = block.idle = block.fitting = 0
    for index in range(len(machine.units)):
        unit = machine.units[index]
        unit.place, unit.is_due, unit.calendar_ticks = NOT_BOUGHT, False, 1
        timers.set_timer(machine, UNIT_TIMERS, index, unit.purchase_hours)
        timers.set_timer(machine, CALENDAR_TIMERS, index, unit.purchase_hours + unit.calendar_hours)


@compiled
def _end_replication(machine: Machine) -> None:
    system = machine.system[0]
    system.now = system.horizon_hours
    close_accounts(machine)
    system.is_under_way = False
    system.replication += 1
