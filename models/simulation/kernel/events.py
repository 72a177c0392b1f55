"""What happens to a unit: it is bought, runs, fails or falls due, waits, is worked on, and comes back.

A unit has two links. The first, under its own number, queues it for a crew or defers its preventive work.
The second keeps it among its block's idle spares. An event leaves its unit's `next_hours` for the loop to
schedule.
"""

import math

from fleetram.models.simulation import records
from fleetram.models.simulation.kernel import chains
from fleetram.models.simulation.kernel.accounting import add_entry, wear_clock_hours
from fleetram.models.simulation.kernel.compiling import inlined
from fleetram.models.simulation.kernel.drawing import draw_hours
from fleetram.models.simulation.kernel.timers import reschedule, set_timer
from fleetram.models.simulation.records import (
    CALENDAR_TIMERS,
    DELAY,
    FITTING,
    LIFE,
    PREVENTIVE,
    REPAIR,
    Machine,
    Record,
)


@inlined
def on_work_timer(machine: Machine, index: int) -> None:
    """A purchase, a logistic delay or a crew's job has come to its end."""
    unit = machine.units[index]
    block = machine.blocks[unit.block]
    unit.next_hours = math.inf
    if unit.place == records.DELAYED:
        _queue_job(machine, index, REPAIR)
        return
    if unit.place == records.NOT_BOUGHT:
        block.bought += 1
        is_in_place = not unit.is_spare
    else:
        machine.system[0].free_crews += 1
        is_in_place = unit.job == FITTING
        block.fitting -= is_in_place
    _enter_service(machine, index, is_in_place)


@inlined
def on_wear_timer(machine: Machine, index: int) -> None:
    """A running unit has reached its age limit, or the end of its life."""
    unit = machine.units[index]
    if unit.life_past_limit_hours > 0:
        unit.next_hours += unit.life_past_limit_hours
        unit.life_past_limit_hours = 0.0
        _fall_due(machine, index)
    else:
        _fail(machine, index)


@inlined
def on_calendar_timer(machine: Machine, index: int) -> None:
    """A unit that is out for other work misses this turn of its preventive work."""
    unit = machine.units[index]
    unit.calendar_ticks += 1
    set_timer(
        machine, CALENDAR_TIMERS, index, unit.purchase_hours + unit.calendar_ticks * unit.calendar_hours
    )
    if (unit.place == records.RUNNING or unit.place == records.IDLE) and not unit.is_due:
        _fall_due(machine, index)


@inlined
def on_free_crew(machine: Machine, index: int) -> None:
    """A crew turns to the first unit in the queue. One that is due has stayed in service until now."""
    unit = machine.units[index]
    block = machine.blocks[unit.block]
    if unit.place != records.QUEUED:
        if _must_defer(block):
            chains.append(machine.links, block.deferred_chain, index)
            return
        block.preventive_jobs += 1
        machine.system[0].cause = records.PLANNED_OUTAGE
        _leave_service(machine, index)
        unit.job = PREVENTIVE
    _start_job(machine, index)


@inlined
def _fail(machine: Machine, index: int) -> None:
    system, unit = machine.system[0], machine.units[index]
    machine.blocks[unit.block].failures += 1
    system.cause = records.FAILURE_OUTAGE
    if unit.is_due:
        chains.remove(machine.links, index)
    _leave_service(machine, index)
    unit.job = REPAIR
    if machine.distributions[index * records.PURPOSES + DELAY].family != records.ABSENT:
        unit.place = records.DELAYED
        unit.next_hours = system.now + draw_hours(machine, index, DELAY)
    elif system.free_crews and chains.is_empty(machine.links, system.crew_chain):
        _start_job(machine, index)
    else:
        _queue_job(machine, index, REPAIR)


@inlined
def _fall_due(machine: Machine, index: int) -> None:
    machine.units[index].is_due = True
    chains.append(machine.links, machine.system[0].crew_chain, index)


@inlined
def _must_defer(block: Record) -> bool:
    """A block that has spares never gives up a needed unit for preventive work."""
    return bool(block.running + block.idle <= block.needed < block.bought)


@inlined
def _enter_service(machine: Machine, index: int, is_in_place: bool) -> None:
    """Set a sound unit running if there is room for it, and otherwise keep it as a spare."""
    unit = machine.units[index]
    block = machine.blocks[unit.block]
    if block.running < block.most_working and (is_in_place or not block.is_fitted):
        _start_running(machine, index)
    else:
        unit.place = records.IDLE
        block.idle += 1
        chains.append(machine.links, block.idle_chain, len(machine.units) + index)
        if block.is_fitted and block.running + block.fitting < block.most_working:
            _call_for_fitting(machine, _take_spare(machine, block))
    if unit.is_due:
        _fall_due(machine, index)
    elif not chains.is_empty(machine.links, block.deferred_chain):
        _fall_due(machine, chains.pop_first(machine.links, block.deferred_chain))


@inlined
def _leave_service(machine: Machine, index: int) -> None:
    """Take a unit out for work that will renew it, and call up a spare if it was running."""
    unit = machine.units[index]
    block = machine.blocks[unit.block]
    unit.out_since, unit.is_due = machine.system[0].now, False
    if unit.place == records.IDLE:
        block.idle -= 1
        chains.remove(machine.links, len(machine.units) + index)
        return
    block.running -= 1
    unit.next_hours = math.inf
    if block.idle:
        spare = _take_spare(machine, block)
        if block.is_fitted:
            _call_for_fitting(machine, spare)
        else:
            _start_running(machine, spare)
            reschedule(machine, spare)


@inlined
def _take_spare(machine: Machine, block: Record) -> int:
    block.idle -= 1
    return chains.pop_first(machine.links, block.idle_chain) - len(machine.units)


@inlined
def _call_for_fitting(machine: Machine, index: int) -> None:
    """If the spare is due, it stays so, and asks for a crew again once it runs."""
    unit = machine.units[index]
    machine.blocks[unit.block].fitting += 1
    unit.out_since = machine.system[0].now
    chains.remove(machine.links, index)
    _queue_job(machine, index, FITTING)


@inlined
def _start_running(machine: Machine, index: int) -> None:
    unit = machine.units[index]
    unit.place = records.RUNNING
    machine.blocks[unit.block].running += 1
    life_hours = draw_hours(machine, index, LIFE)
    unit.life_past_limit_hours = life_hours - unit.age_limit_hours
    unit.next_hours = wear_clock_hours(machine.system[0]) + min(life_hours, unit.age_limit_hours)


@inlined
def _queue_job(machine: Machine, index: int, job: int) -> None:
    unit = machine.units[index]
    unit.place, unit.job = records.QUEUED, job
    chains.append(machine.links, machine.system[0].crew_chain, index)


@inlined
def _start_job(machine: Machine, index: int) -> None:
    system, unit = machine.system[0], machine.units[index]
    unit.place = records.IN_WORK
    system.free_crews -= 1
    until = unit.next_hours = system.now + draw_hours(machine, index, unit.job)
    _count_labour(machine, unit.job, min(until, system.horizon_hours) - system.now)
    add_entry(machine, index, unit.job, unit.out_since, until)


@inlined
def _count_labour(machine: Machine, job: int, hours: float) -> None:
    """Each moment of work is discounted from when it is done. Fitting a spare is corrective."""
    system = machine.system[0]
    totals = machine.replications[system.replication]
    totals.crew_hours += hours
    rate = system.discount_per_hour
    if rate > 0:
        hours = math.exp(-rate * system.now) * -math.expm1(-rate * hours) / rate
    if job == PREVENTIVE:
        totals.preventive_hours += hours
    else:
        totals.corrective_hours += hours
