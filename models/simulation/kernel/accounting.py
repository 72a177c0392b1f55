"""Which blocks and groups are up, and the hours that follow from it.

Each hour that the system is down is shared equally among its members that are down, and each group's part
among its own members that are down. A node's hours are settled only when something below it changes.
"""

import math

import numpy as np

from fleetram.models.simulation.kernel.compiling import inlined
from fleetram.models.simulation.records import (
    FAILURE_OUTAGE,
    PLANNED_OUTAGE,
    SYSTEM_NODE,
    Machine,
    Record,
)


@inlined
def open_accounts(machine: Machine) -> None:
    """Everything is down until its units are bought, which is usually at once."""
    system = machine.system[0]
    system.outage = PLANNED_OUTAGE
    system.down_since = system.paused_hours = system.rate_since = 0.0
    system.wear_lag_hours = 0.0 if system.ages_while_down else math.inf
    system.rate_index = 0
    for index in range(len(machine.nodes)):
        node = machine.nodes[index]
        node.is_down, node.members_down = True, node.members
        node.settled_at = node.member_charge_hours = node.parent_charge_hours = 0.0
    for index in range(len(machine.blocks)):
        block = machine.blocks[index]
        block.level, block.level_since = 0, 0.0


@inlined
def close_accounts(machine: Machine) -> None:
    _count_missions(machine)
    for index in range(len(machine.blocks)):
        block = machine.blocks[index]
        _count_level(machine, block)
        _settle_block(machine, block, block.level < block.needed)
    if machine.nodes[SYSTEM_NODE].is_down:
        _count_outage(machine)


@inlined
def account(machine: Machine, block: Record) -> None:
    """Take note of how many of a block's units run, after an event."""
    was_down = block.level < block.needed
    if len(machine.mission_rates):
        _count_missions(machine)
        before = machine.levels[block.first_level + block.level]
        after = machine.levels[block.first_level + block.running]
        machine.system[0].rate_index += after.rate_offset - before.rate_offset
    _count_level(machine, block)
    if was_down != (block.running < block.needed):
        _settle_block(machine, block, was_down)
        if _does_change_reach_system(machine, machine.nodes[block.node].parent, -1 if was_down else 1):
            if was_down:
                _end_outage(machine)
            else:
                _start_outage(machine)


@inlined
def wear_clock_hours(system: Record) -> float:
    """Return the time that lives are measured by, which may stand while the system is down."""
    return float(
        (system.down_since if system.wear_lag_hours == math.inf else system.now) - system.paused_hours
    )


@inlined
def add_entry(machine: Machine, unit: int, job: int, out_since: float, until: float) -> None:
    if len(machine.history):
        system = machine.system[0]
        entry = machine.history[system.entries]
        entry.unit, entry.job = unit, job
        entry.out_since, entry.work_from, entry.until = out_since, system.now, until
        system.entries += 1


@inlined
def _count_level(machine: Machine, block: Record) -> None:
    now = machine.system[0].now
    machine.levels[block.first_level + block.level].hours += now - block.level_since
    block.level, block.level_since = block.running, now


@inlined
def _count_missions(machine: Machine) -> None:
    system = machine.system[0]
    if len(machine.mission_rates) and not machine.nodes[SYSTEM_NODE].is_down:
        rate = machine.mission_rates[system.rate_index]
        machine.replications[system.replication].missions += rate * (system.now - system.rate_since)
    system.rate_since = system.now


@inlined
def _settle_block(machine: Machine, block: Record, was_down: bool) -> None:
    """Bring the hours up to date, from the system down through the block's groups to the block."""
    now = machine.system[0].now
    charge_hours = now
    for place in range(block.first_ancestor, block.end_ancestor):
        group = machine.nodes[machine.ancestors[place]]
        if group.is_down:
            group.member_charge_hours += _charge(group, now, charge_hours) * (1 / group.members_down)
        group.settled_at, group.parent_charge_hours = now, charge_hours
        charge_hours = group.member_charge_hours
    node = machine.nodes[block.node]
    if was_down:
        _charge(node, now, charge_hours)
    node.settled_at, node.parent_charge_hours = now, charge_hours


@inlined
def _charge(node: Record, now: float, parent_charge_hours: float) -> float:
    """Add the hours of a node that has been down since it was last settled."""
    charged_hours: float = parent_charge_hours - node.parent_charge_hours
    node.down_hours += now - node.settled_at
    node.charged_hours += charged_hours
    return charged_hours


@inlined
def _does_change_reach_system(machine: Machine, index: int, more_down: int) -> bool:
    """Pass a member's change up the diagram, for as long as it changes the node above."""
    while True:
        node = machine.nodes[index]
        node.members_down += more_down
        if node.is_down == (node.members_down > node.tolerated):
            return False
        node.is_down = more_down > 0
        if index == SYSTEM_NODE:
            return True
        index = node.parent


@inlined
def _start_outage(machine: Machine) -> None:
    system = machine.system[0]
    totals = machine.replications[system.replication]
    system.outage, system.down_since = system.cause, system.now
    if system.cause == FAILURE_OUTAGE:
        totals.system_failures += 1
    else:
        totals.planned_outages += 1
    if not system.ages_while_down:
        system.wear_lag_hours = math.inf
    machine.curve_steps[_next_curve_point(machine)] -= 1


@inlined
def _end_outage(machine: Machine) -> None:
    system = machine.system[0]
    _count_outage(machine)
    if not system.ages_while_down:
        system.paused_hours += system.now - system.down_since
        system.wear_lag_hours = system.paused_hours
    machine.curve_steps[_next_curve_point(machine)] += 1


@inlined
def _count_outage(machine: Machine) -> None:
    system = machine.system[0]
    totals = machine.replications[system.replication]
    totals.down_hours += system.now - system.down_since
    totals.late_down_hours += max(system.now, system.warm_up_hours) - max(
        system.down_since, system.warm_up_hours
    )
    add_entry(machine, 0, system.outage, system.down_since, system.now)


@inlined
def _next_curve_point(machine: Machine) -> int:
    system = machine.system[0]
    return int(np.uint32(math.ceil(system.now * system.curve_points_per_hour)))
