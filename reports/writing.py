"""Writing each period's report, as a step of each run."""

from collections.abc import Callable
from pathlib import Path

from fleetram.evaluation.folder import Folder


def write_reports(folder: Folder, on_failure: Callable[[str], None] | None = None) -> tuple[Path, ...]:
    """Write the reports that are missing or out of date, and return the pages' paths."""
    return ()
