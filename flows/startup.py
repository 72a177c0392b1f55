"""Tuning for a process that is fleetram's own. A caller of the Python API keeps its settings."""

import atexit
import gc


def collect_less_often() -> None:
    """At Python's default, a third of the time to import Prefect or pandas goes on looking for garbage."""
    gc.set_threshold(400_000, 20, 100)
    # Python would look through every imported object once more before it exits.
    atexit.register(gc.freeze)
