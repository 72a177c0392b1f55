"""Faults of the machine rather than the data: what to tell the user, and which may pass by themselves."""

import errno
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from fleetram.evaluation.program.folder import Folder
from fleetram.schemas.errors import FleetramError
from fleetram.warehouse.integrity import STORE_ERRORS, find_damage


@dataclass(frozen=True)
class _Fault:
    advice: str
    is_passing: bool
    errnos: tuple[int, ...]
    windows_errors: tuple[int, ...]
    """Python folds many of these into one errno: a share that is away would pass for a missing file."""


_FAULTS = (
    _Fault(
        "Free some space on the disk",
        False,
        (errno.ENOSPC, errno.EDQUOT, errno.EFBIG),
        (39, 112, 223, 1295, 1816),
    ),
    _Fault("Close the program that has the file open", True, (errno.EAGAIN, errno.EBUSY), (32, 33, 1224)),
    _Fault(
        "Check the disk or network share",
        True,
        (
            *(errno.EIO, errno.ESTALE, errno.ETIMEDOUT),
            *(errno.ECONNRESET, errno.EHOSTUNREACH, errno.ENETDOWN, errno.ENETUNREACH),
        ),
        # Of the device, and then of the network.
        (21, 23, 29, 30, 1117, 1167, 51, 53, 54, 55, 59, 64, 67, 121, 1222, 1231, 1232),
    ),
    _Fault("Move the program to a folder with a shorter path", False, (errno.ENAMETOOLONG,), (111, 206)),
)
_UNKNOWN = "Check that the file is there and that you may use it"
# Opening a file that is in use gives only "Permission denied".
_UNKNOWN_ON_WINDOWS = (
    "Check that the file is there, that you may use it and that no other program has it open"
)


class PassingError(FleetramError):
    """The same run may succeed if it is tried again."""


def advice_on(error: OSError) -> str:
    if fault := _fault_of(error):
        return fault.advice
    return _UNKNOWN_ON_WINDOWS if sys.platform == "win32" else _UNKNOWN


def check_store(folder: Folder) -> None:
    if folder.store.is_file() and os.access(folder.store, os.R_OK) and (damage := find_damage(folder.store)):
        # A store that is held open or out of reach is not damaged.
        if _fault_of(error := OSError(damage)):
            raise error
        raise FleetramError(
            f"The store {folder.store} is damaged ({damage}). "
            "`fleetram rebuild` makes it again from the archive."
        )


@contextmanager
def explaining_damage(folder: Folder) -> Iterator[None]:
    try:
        yield
    except STORE_ERRORS as error:
        if not (isinstance(error, OSError) and (error.errno or _fault_of(error))):
            check_store(folder)
        raise


@contextmanager
def explaining_faults(folder: Folder) -> Iterator[None]:
    """Turn what the system raises during a run into a `FleetramError`."""
    try:
        with explaining_damage(folder):
            yield
    except OSError as error:
        cause = f"{error.strerror}: {error.filename}" if error.filename else str(error)
        kind = PassingError if (fault := _fault_of(error)) and fault.is_passing else FleetramError
        raise kind(
            f"The run of {folder.root} stopped ({cause}). Nothing is lost. {advice_on(error)}, and run again."
        ) from error


def _fault_of(error: OSError) -> _Fault | None:
    for fault in _FAULTS:
        if getattr(error, "winerror", None) in fault.windows_errors:
            return fault
    for fault in _FAULTS:
        # DuckDB passes on the system's words, but not its number.
        if error.errno in fault.errnos or (
            not error.errno and any(each in str(error) for each in _words(fault))
        ):
            return fault
    return None


def _words(fault: _Fault) -> list[str]:
    """What this system calls the fault, in its own language."""
    words = [os.strerror(code) for code in fault.errnos]
    if sys.platform == "win32":
        import ctypes

        words += [ctypes.FormatError(code).rstrip(". ") for code in fault.windows_errors]
    # Windows has only one such phrase for all the numbers that it does not know.
    return [each for each in words if each and each not in ("Unknown error", "<no description>")]
