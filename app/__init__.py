"""Operational availability verdicts from maintenance and operating logs.

The names in `__all__` are the public Python API. Everything else in the package is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from fleetram.schemas.errors import FleetramError, ProgramError, UsageError
from fleetram.schemas.version import VERSION as __version__

if TYPE_CHECKING:
    from fleetram.api import Result, check, demo, run, sql

__all__ = [
    "FleetramError",
    "ProgramError",
    "Result",
    "UsageError",
    "__version__",
    "check",
    "demo",
    "run",
    "sql",
]


def __getattr__(name: str) -> Any:
    # Every import of the package runs this file, so the API loads only when it is used.
    if name in __all__:
        return getattr(import_module("fleetram.api"), name)
    raise AttributeError(f"module 'fleetram' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
