"""Sharing independent work between two connections. A query is planned on one core, as NumPy works on one."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor, wait
from contextvars import copy_context
from itertools import chain
from threading import Event
from typing import TypeVar

from fleetram.warehouse.store import Store

_Result = TypeVar("_Result")
_INTERRUPT_SECONDS = 0.05


def share(store: Store, tasks: Iterable[Callable[[Store], _Result]]) -> list[_Result]:
    """Call each task with a connection, two at a time, and return their results in order.

    No task may need another's work. Only the first is sure to get `store` itself, with its temporary tables.
    More at once would need more memory, and DuckDB spreads each query over all cores anyway.
    """
    listed = list(tasks)
    if len(listed) < 2 or store.threads == 1:
        return [task(store) for task in listed]
    results: dict[int, _Result] = {}
    places, stopped = iter(range(2, len(listed))), Event()

    def work(own: Store, first: int) -> None:
        try:
            for place in chain([first], places):
                if not stopped.is_set():
                    results[place] = listed[place](own)
        except BaseException:
            stopped.set()
            raise

    with store.second() as second, ThreadPoolExecutor(1) as thread:
        coming = thread.submit(copy_context().run, work, second, 1)
        try:
            work(store, 0)
            coming.result()
        finally:
            # After a fault or Ctrl-C. An interrupt is lost if it comes between two queries.
            while not coming.done():
                stopped.set()
                second.connection.interrupt()
                wait([coming], _INTERRUPT_SECONDS)
    return [results[place] for place in range(len(listed))]
