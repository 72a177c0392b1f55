"""Files' original bytes, kept by their hash."""

import hashlib
import os
from pathlib import Path

from fleetram.evaluation.program.folder import Folder
from fleetram.evaluation.program.held_files import patiently
from fleetram.schemas.errors import FleetramError
from fleetram.schemas.program import Program, parse_program


def object_path(folder: Folder, sha256: str) -> Path:
    return folder.archive / "objects" / sha256[:2] / sha256


def archived(folder: Folder, sha256: str) -> Path:
    path = object_path(folder, sha256)
    if not path.is_file():
        raise FleetramError(f"The archive has lost {path}. Restore it from a backup.")
    return path


def archived_program(folder: Folder, sha256: str, history_sha256: str | None = None) -> Program:
    """To evaluate the program, or to hash its criteria, give the hash of any `history_file` too."""
    return parse_program(archived(folder, sha256).read_bytes()).with_history_file(history_sha256)


def hash_file(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def stage_bytes(staging: Path, content: bytes) -> str:
    """Set bytes aside under their hash, for `keep_objects`."""
    sha256 = hashlib.sha256(content).hexdigest()
    staging.mkdir(exist_ok=True)
    (staging / sha256).write_bytes(content)
    return sha256


def keep_objects(folder: Folder, staging: Path) -> None:
    for staged in sorted(staging.iterdir()):
        replace_durably(staged, object_path(folder, staged.name))


def replace_durably(source: Path, target: Path) -> None:
    """Move a file into place so that, even after a power cut, it is there whole or not at all."""
    target.parent.mkdir(parents=True, exist_ok=True)
    with patiently(lambda: source.open("r+b")) as file:
        os.fsync(file.fileno())
    patiently(lambda: source.replace(target))
    if os.name == "posix":
        directory = os.open(target.parent, os.O_RDONLY)
        try:
            os.fsync(directory)
        finally:
            os.close(directory)
