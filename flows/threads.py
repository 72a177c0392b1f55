"""Two things at once, such as copying the store while Python is busy with something else."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from typing import TypeVar

_First = TypeVar("_First")
_Second = TypeVar("_Second")


def side_by_side(first: Callable[[], _First], second: Callable[[], _Second]) -> tuple[_First, _Second]:
    """Call `first` on this thread and `second` on another. Both have ended when this returns or raises."""
    with ThreadPoolExecutor(1) as thread:
        # The context tells Prefect which flow a task belongs to.
        coming = thread.submit(copy_context().run, second)
        return first(), coming.result()
