"""The one compiled function that Python calls, and its cache."""

import contextlib
import hashlib
import inspect
import signal
import threading
from collections.abc import Callable, Iterator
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

    def announce(started: Any) -> None:
        # A cached kernel is never compiled.
        if started.data["dispatcher"] is kernel:
            notify(COMPILING)

    with event.install_listener("numba:compile", _OnStart(announce)), _interrupted_between_passes():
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


@contextlib.contextmanager
def _interrupted_between_passes() -> Iterator[None]:
    """Hold Ctrl-C until the compiler's next pass, as within one it can be lost or leave a traceback."""
    is_main = threading.current_thread() is threading.main_thread()
    if not is_main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    pressed = threading.Event()

    def check(_: Any = None) -> None:
        if pressed.is_set():
            raise KeyboardInterrupt

    signal.signal(signal.SIGINT, lambda *_: pressed.set())
    try:
        with event.install_listener("numba:run_pass", _OnStart(check)):
            yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
    check()


class _OnStart(event.Listener):  # type: ignore[misc]
    def __init__(self, action: Callable[[Any], None]) -> None:
        self._action = action

    def on_start(self, started: Any) -> None:
        self._action(started)

    def on_end(self, ended: Any) -> None:
        """Numba asks for this too."""
