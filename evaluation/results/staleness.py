"""Whether someone has edited what the results rest on."""

import hashlib
from pathlib import Path

from fleetram.evaluation.archive.journal import last_run, read_journal
from fleetram.evaluation.program.folder import Folder


def file_version(path: Path) -> str:
    """Text that changes with a small file's content, and is empty if there is no file."""
    return hashlib.sha256(path.read_bytes()).hexdigest() if path.is_file() else ""


def is_stale(folder: Folder) -> bool:
    """Whether the program file or the rulings differ from those of the last run."""
    last = last_run(read_journal(folder))
    if last is None or file_version(folder.program) != last.program_sha256:
        return True
    return not last.is_rulings_file_lost and file_version(folder.rulings) != (last.rulings_sha256 or "")
