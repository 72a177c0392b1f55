"""Sharing independent work between two connections. A query is planned on one core, as NumPy works on one."""

from collections.abc import Callable, Iterable
from threading import Event
from typing import TypeVar

from fleetram.schemas.threads import side_by_side
from fleetram.warehouse.store import Store

_Result = TypeVar("_Result")


def share(store: Store, tasks: Iterable[Callable[[Store], _Result]]) -> list[_Result]:
    """Call each task with a connection, two at a time, and return their results in order.

    No task may need another's work. Only the first is sure to get `store` itself, with its temporary tables.
    More at once would need more memory, and DuckDB spreads each query over all cores anyway.
    """
    listed = list(tasks)
    if len(listed) < 2 or store.threads == 1:
        return [task(store) for task in listed]
    results: dict[int, _Result] = {}
    places, has_failed = iter(range(1, len(listed))), Event()

    def work(own: Store, other: Store, place: int | None) -> None:
        try:
            while place is not None and not has_failed.is_set():
                results[place] = listed[place](own)
                place = next(places, None)
        except BaseException:
            # Only the first fault is told: the other connection's comes of being interrupted.
            if not has_failed.is_set():
                has_failed.set()
                other.connection.interrupt()
                raise

    with store.second() as second:
        side_by_side(lambda: work(store, second, 0), lambda: work(second, store, next(places, None)))
    return [results[place] for place in range(len(listed))]
