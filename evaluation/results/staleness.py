"""Whether someone has edited what the results rest on."""

import hashlib
from contextlib import suppress
from pathlib import Path

from fleetram.evaluation.archive.journal import last_run, read_journal
from fleetram.evaluation.inbox.copying import file_stamp
from fleetram.evaluation.inbox.globs import find_files
from fleetram.evaluation.program.folder import Folder
from fleetram.schemas.errors import FleetramError, UsageError
from fleetram.schemas.program import hash_of, parse_program


def file_version(path: Path) -> str:
    """Text that changes with a small file's content, and is empty if there is no file."""
    return hashlib.sha256(path.read_bytes()).hexdigest() if path.is_file() else ""


def inputs_version(folder: Folder) -> str:
    """Text that changes with the program file, the rulings, the journal or any log."""
    patterns = ["inbox/**"]
    with suppress(FleetramError, OSError):
        patterns += [each.files for each in parse_program(folder.program.read_bytes()).sources]
    logs = {name: path for pattern in patterns for name, path in find_files(folder.root, pattern).items()}
    stamps = {name: file_stamp(path) for name, path in logs.items() if path.exists()}
    return hash_of(
        [file_version(folder.program), file_version(folder.rulings), len(read_journal(folder)), stamps]
    )


def refuse_if_changed(version: str, seen_version: str | None) -> None:
    if version != seen_version:
        raise UsageError(
            "This was changed elsewhere since you opened the page, so nothing was saved."
            " Reload it, and look again."
        )


def is_stale(folder: Folder) -> bool:
    """Whether the program file or the rulings differ from those of the last run."""
    last = last_run(read_journal(folder))
    if last is None or file_version(folder.program) != last.program_sha256:
        return True
    return not last.is_rulings_file_lost and file_version(folder.rulings) != (last.rulings_sha256 or "")
