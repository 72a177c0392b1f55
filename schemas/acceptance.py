"""A decision on a doubt, as the command line, the agenda or the API hands it in."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Decision:
    doubt_id: str
    by: str | None = None
    reason: str | None = None
    is_undo: bool = False
    facts: str | None = None
    """The doubt's facts as they were shown, where that was some time ago."""
    place: str = ""
    """Where it was written, for errors."""
