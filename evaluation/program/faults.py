"""Faults of the machine rather than the data: what to tell the user, and which may pass by themselves."""

import errno
import os
from collections.abc import Iterator
from contextlib import contextmanager

from fleetram.evaluation.program.folder import Folder
from fleetram.schemas.errors import FleetramError
from fleetram.warehouse.integrity import STORE_ERRORS, find_damage

_FULL = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_PASSING = (
    errno.EAGAIN,
    errno.EBUSY,
    errno.ECONNRESET,
    errno.EHOSTUNREACH,
    errno.EIO,
    errno.ENETDOWN,
    errno.ENETUNREACH,
    errno.ESTALE,
    errno.ETIMEDOUT,
)
# A file in use or locked, a network path or name gone, and a timeout.
_PASSING_ON_WINDOWS = (32, 33, 53, 64, 121)


class PassingError(FleetramError):
    """The same run may succeed if it is tried again."""


def is_passing(error: OSError) -> bool:
    return _is_among(error, _PASSING) or getattr(error, "winerror", None) in _PASSING_ON_WINDOWS


def check_store(folder: Folder) -> None:
    if folder.store.is_file() and os.access(folder.store, os.R_OK) and (damage := find_damage(folder.store)):
        raise FleetramError(
            f"The store {folder.store} is damaged ({damage}). "
            "`fleetram rebuild` makes it again from the archive."
        )


@contextmanager
def explaining_damage(folder: Folder) -> Iterator[None]:
    try:
        yield
    except STORE_ERRORS as error:
        is_explained = isinstance(error, OSError) and (
            error.errno or is_passing(error) or _is_among(error, _FULL)
        )
        if not is_explained:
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
        if _is_among(error, _FULL):
            advice = f"Free some space on the disk of {folder.root}"
        elif is_passing(error):
            advice = "Check the disk or network share"
        else:
            advice = "Check that the file is there and that you may use it"
        kind = PassingError if is_passing(error) else FleetramError
        raise kind(f"The run stopped ({cause}). Nothing is lost. {advice}, and run again.") from error


def _is_among(error: OSError, codes: tuple[int, ...]) -> bool:
    # DuckDB passes on the system's words, but not its number.
    return error.errno in codes if error.errno else any(os.strerror(code) in str(error) for code in codes)
