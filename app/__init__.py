"""Operational availability verdicts from maintenance and operating logs.

The public Python API is the names in `__all__`, and those that the manual's examples import from
`fleetram.models`. Everything else in the package is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from fleetram.schemas.errors import FleetramError, ProgramError, UsageError
from fleetram.schemas.version import VERSION as __version__

if TYPE_CHECKING:
    from fleetram.api import (
        Result,
        accept,
        board,
        check,
        demo,
        diff,
        explain,
        export,
        freeze,
        improve,
        init,
        model,
        pack,
        read_agenda,
        report,
        reproduce,
        rule,
        run,
        sign_off,
        sql,
        what_if,
    )

__all__ = [
    "FleetramError",
    "ProgramError",
    "Result",
    "UsageError",
    "__version__",
    "accept",
    "board",
    "check",
    "demo",
    "diff",
    "explain",
    "export",
    "freeze",
    "improve",
    "init",
    "model",
    "pack",
    "read_agenda",
    "report",
    "reproduce",
    "rule",
    "run",
    "sign_off",
    "sql",
    "what_if",
]


def __getattr__(name: str) -> Any:
    # Every import of the package runs this file, so the API loads only when it is used.
    if name in __all__:
        return getattr(import_module("fleetram.api"), name)
    raise AttributeError(f"module 'fleetram' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
