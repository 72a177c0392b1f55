"""Errors that a user can act on. The command line prints their text and no traceback."""

from fleetram.schemas.findings.messages import Message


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

    def __init__(self, message: Message | str) -> None:
        """A plain text is for a command that prints it at once: it cannot be translated."""
        super().__init__(message)
        self.message = Message("as_written", text=message) if isinstance(message, str) else message

    def in_file(self, name: str) -> "FileRefusedError":
        return FileRefusedError(self.message.changed(in_file=name))
