"""First-in, first-out queues that a unit can leave at any time: rings of links, each through its own head.

A link that is in no ring points at itself, so removing it again does no harm.
"""

from fleetram.models.simulation.kernel.compiling import inlined
from fleetram.models.simulation.records import Record, Records


@inlined
def clear_chains(links: Records) -> None:
    for index in range(len(links)):
        link: Record = links[index]
        link.before = link.after = index


@inlined
def is_empty(links: Records, chain: int) -> bool:
    head: Record = links[chain]
    return bool(head.after == chain)


@inlined
def append(links: Records, chain: int, index: int) -> None:
    head: Record = links[chain]
    link: Record = links[index]
    link.before, link.after = head.before, chain
    links[head.before].after = index
    head.before = index


@inlined
def remove(links: Records, index: int) -> None:
    link: Record = links[index]
    links[link.before].after = link.after
    links[link.after].before = link.before
    link.before = link.after = index


@inlined
def pop_first(links: Records, chain: int) -> int:
    first: int = links[chain].after
    remove(links, first)
    return first
