"""Errors that a user can act on. The command line prints their text and no traceback."""


class FleetramError(Exception):
    """A file or the run failed."""

    exit_code = 1


class UsageError(FleetramError):
    """The call is wrong."""

    exit_code = 2


class ProgramError(UsageError):
    """A program or study file is wrong. The text names the key and the fix."""


class FileRefusedError(FleetramError):
    """A whole log cannot be read. The text gives the cause and what settles it."""
