"""Running replications in batches, on this machine's threads or on other workers.

How replications are cut into batches depends on the study alone, and results are collected in order.
So a seed gives the same result, to the last bit, wherever the batches run.
"""

import collections
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fleetram.models.simulation import records
from fleetram.models.simulation.records import Machine, Records

_BATCH_EVENTS = 1_000_000
_MOST_BATCH_REPLICATIONS = 10_000
# The kernel returns to Python this often, so that it can be stopped within one long replication.
_CHUNK_STEPS = 2_000_000
_PROGRESS_SECONDS = 0.2
_PROGRESS_STEPS = 100
_PARCELS_AT_ONCE = 256
_MARGIN_BYTES = 128


def _no_progress(task: str, done: int, total: int) -> None:
    """Show nothing."""


@dataclass(frozen=True)
class Workers:
    """Where replications run, and who hears of their progress."""

    threads: int | None = None
    """By default one for each core."""
    executor: Callable[[Callable[[Any], Any], Iterable[Any]], Iterable[Any]] | None = None
    """In place of the threads. It works like `map`, on a function and items that pickle."""
    progress: Callable[[str, int, int], None] = _no_progress
    """Takes a task, how much is done, and of how much. A total of 0 is a notice."""


@dataclass(frozen=True)
class Batch:
    """Consecutive replications of one system."""

    system: int
    """Which of the caller's systems."""
    machine: Machine
    first: int
    count: int
    events: float
    """An estimate, for all of them."""


@dataclass(frozen=True)
class Tally:
    """What a batch found: a row for each replication, and totals by node, block, level and curve point."""

    system: int
    replications: Records
    nodes: Records
    blocks: Records
    levels: Records
    curve_steps: NDArray[np.int64]
    events: int


Parcel = Sequence[Batch]
"""The unit of work: one large batch, or many small ones."""


@dataclass
class _Watch:
    """What a thread shares with the one that waits for it."""

    stop: threading.Event
    events: float = 0.0


def cut(system: int, machine: Machine, replications: range, events_each: float) -> Iterator[Batch]:
    """Cut a system's replications into batches."""
    size = min(max(int(_BATCH_EVENTS / events_each), 1), _MOST_BATCH_REPLICATIONS)
    for first in replications[::size]:
        count = min(size, replications.stop - first)
        yield Batch(system, machine, first, count, count * events_each)


def run_batches(
    batches: Iterable[Batch], collect: Callable[[Tally], None], workers: Workers, task: str
) -> None:
    """Run the batches, and hand their tallies to `collect` in order."""
    parcels = list(_packed(batches))
    total = sum(map(_events, parcels))
    done = 0.0

    def report(under_way: float) -> None:
        workers.progress(task, round(_PROGRESS_STEPS * (done + under_way) / total), _PROGRESS_STEPS)

    def finish(parcel: Parcel, tallies: list[Tally]) -> None:
        nonlocal done
        for tally in tallies:
            collect(tally)
        done += _events(parcel)
        report(0)

    if workers.executor:
        for start in range(0, len(parcels), _PARCELS_AT_ONCE):
            wave = parcels[start : start + _PARCELS_AT_ONCE]
            for parcel, tallies in zip(wave, workers.executor(run_parcel, wave), strict=True):
                finish(parcel, tallies)
    elif parcels:
        _run_on_threads(parcels, finish, report, workers)


def run_parcel(parcel: Parcel, watch: _Watch | None = None) -> list[Tally]:
    """Run batches here. This is the function that other workers are sent."""
    watch = watch or _Watch(threading.Event())
    return [_run_batch(batch, watch) for batch in parcel]


def started(machine: Machine, first: int, count: int) -> Machine:
    """Return a copy of a laid-out system, ready to run `count` replications."""
    ready = machine._replace(replications=np.zeros(count, records.REPLICATION))
    copy = Machine(*map(_apart, ready))
    copy.system["first_replication"] = first
    return copy


def kernel(machine: Machine, workers: Workers) -> Callable[[Machine, int], bool]:
    """Return the function that advances a machine, importing Numba only now."""
    from fleetram.models.simulation.kernel.entry import load

    return load(started(machine, 0, 0), lambda notice: workers.progress(notice, 0, 0))


def _run_on_threads(
    parcels: list[Parcel],
    finish: Callable[[Parcel, list[Tally]], None],
    report: Callable[[float], None],
    workers: Workers,
) -> None:
    from fleetram.models.simulation.kernel.entry import default_threads

    kernel(parcels[0][0].machine, workers)
    threads = workers.threads or default_threads()
    stop = threading.Event()
    waiting = collections.deque(parcels)
    running: collections.deque[tuple[Parcel, _Watch, Future[list[Tally]]]] = collections.deque()
    with ThreadPoolExecutor(threads, "simulation") as pool:
        try:
            while waiting or running:
                while waiting and len(running) < 4 * threads:
                    parcel, watch = waiting.popleft(), _Watch(stop)
                    running.append((parcel, watch, pool.submit(run_parcel, parcel, watch)))
                parcel, _, future = running[0]
                if wait([future], _PROGRESS_SECONDS).done:
                    running.popleft()
                    finish(parcel, future.result())
                else:
                    report(sum(watch.events for _, watch, _ in running))
        finally:
            # After Ctrl-C or an error, each thread gives up at the end of its chunk.
            stop.set()


def _run_batch(batch: Batch, watch: _Watch) -> Tally:
    from fleetram.models.simulation.kernel.entry import load

    machine = started(batch.machine, batch.first, batch.count)
    advance = load(machine, lambda notice: None)
    system, before = machine.system[0], watch.events
    while not watch.stop.is_set() and not advance(machine, _CHUNK_STEPS):
        replications = (
            system["replication"] + system["now"] / system["horizon_hours"] * system["is_under_way"]
        )
        watch.events = before + batch.events * replications / batch.count
    watch.events = before + batch.events
    return Tally(
        batch.system,
        machine.replications,
        machine.nodes,
        machine.blocks,
        machine.levels,
        machine.curve_steps,
        int(system["events"]),
    )


def _packed(batches: Iterable[Batch]) -> Iterator[Parcel]:
    parcel: list[Batch] = []
    events = 0.0
    for batch in batches:
        if parcel and events + batch.events > _BATCH_EVENTS:
            yield parcel
            parcel, events = [], 0.0
        parcel.append(batch)
        events += batch.events
    if parcel:
        yield parcel


def _events(parcel: Parcel) -> float:
    return sum(batch.events for batch in parcel)


def _apart(array: Any) -> Any:
    """Copy an array with a margin, as threads slow each other down if theirs share a cache line."""
    padded = np.empty(array.nbytes + 2 * _MARGIN_BYTES, np.uint8)
    copy = padded[_MARGIN_BYTES : _MARGIN_BYTES + array.nbytes]
    copy[:] = array.view(np.uint8)
    return copy.view(array.dtype)
