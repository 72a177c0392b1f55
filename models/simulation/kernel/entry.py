"""The one compiled function that Python calls, and its cache."""

import hashlib
import inspect
import threading
from collections.abc import Callable
from typing import Any

import numba
from numba.core import event

from fleetram.models.simulation import records
from fleetram.models.simulation.kernel import accounting, chains, compiling, drawing, events, loop, timers
from fleetram.models.simulation.records import Machine

Advance = Callable[[Machine, int], bool]

SOURCES = (accounting, chains, compiling, drawing, events, loop, records, timers)
COMPILING = "Compiling the simulation kernel, which takes some seconds"

_lock = threading.Lock()
_loaded: list[Advance] = []


def load(machine: Machine, notify: Callable[[str], None]) -> Advance:
    """Return the kernel, from the cache if it is there. `machine` only shows the types."""
    with _lock:
        if not _loaded:
            _loaded.append(_compiled(machine, notify))
        return _loaded[0]


def default_threads() -> int:
    """Return the cores that this process may use, or `NUMBA_NUM_THREADS`."""
    return int(numba.config.NUMBA_NUM_THREADS)


def _compiled(machine: Machine, notify: Callable[[str], None]) -> Advance:
    def advance(machine: Machine, most_steps: int) -> bool:
        return loop.run_steps(machine, most_steps)

    # Numba watches only this file for changes. The name, which names the cache file, covers the others.
    advance.__qualname__ = f"advance_{_source_digest()}"
    kernel = numba.njit(nogil=True, **compiling.OPTIONS)(advance)
    try:
        # Beside the source if that can be written, or else in the user's cache folder.
        kernel.enable_caching()
    except RuntimeError:
        notify("No folder can hold the compiled kernel; set NUMBA_CACHE_DIR to one that you can write")
    with event.install_listener("numba:compile", _Herald(kernel, notify)):
        try:
            kernel(machine, 0)
        except OSError as error:
            if not kernel.signatures:
                raise
            notify(f"The compiled kernel could not be kept for next time: {error.strerror}")
    ready: Advance = kernel
    return ready


def _source_digest() -> str:
    return hashlib.sha256("".join(map(inspect.getsource, SOURCES)).encode()).hexdigest()[:16]


class _Herald(event.Listener):  # type: ignore[misc]
    """Says so when the kernel is compiled, which a cached one never is."""

    def __init__(self, kernel: Any, notify: Callable[[str], None]) -> None:
        self._kernel, self._notify = kernel, notify

    def on_start(self, started: Any) -> None:
        if started.data["dispatcher"] is self._kernel:
            self._notify(COMPILING)

    def on_end(self, ended: Any) -> None:
        """Numba asks for this too."""
