"""The lasting record: files' original bytes by hash, and the append-only journal."""

import hashlib
import json
import os
from pathlib import Path

from fleetram.evaluation.folder import Folder
from fleetram.schemas.errors import FleetramError
from fleetram.schemas.journal import ENTRY, FORMAT_VERSION, Entry
from fleetram.schemas.program import Program, parse_program


def object_path(folder: Folder, sha256: str) -> Path:
    return folder.archive / "objects" / sha256[:2] / sha256


def archived(folder: Folder, sha256: str) -> Path:
    path = object_path(folder, sha256)
    if not path.is_file():
        raise FleetramError(f"The archive has lost {path}. Restore it from a backup.")
    return path


def archived_program(folder: Folder, sha256: str) -> Program:
    return parse_program(archived(folder, sha256).read_bytes())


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


def read_journal(folder: Folder) -> list[Entry]:
    entries = []
    for number, path in enumerate(sorted((folder.archive / "journal").glob("[0-9]*.json")), start=1):
        try:
            body = json.loads(path.read_bytes())
            if body["format_version"] > FORMAT_VERSION:
                raise FleetramError(
                    f"This program's journal has format {body['format_version']}, from a newer fleetram. "
                    "Upgrade fleetram. Nothing was changed."
                )
            entries.append(ENTRY.validate_python(body))
        except (ValueError, KeyError, TypeError):
            raise FleetramError(f"The journal entry {path} is damaged. Restore it from a backup.") from None
        if entries[-1].entry_id != number:
            raise FleetramError(
                f"The journal in {path.parent} lacks entry {number}. Restore it from a backup."
            )
    return entries


def append_entry(folder: Folder, entry: Entry) -> None:
    """Add to the journal, under the folder's lock. Once this returns, the entry has happened."""
    draft = folder.work / "entry.json"
    draft.write_text(entry.model_dump_json(indent=1), encoding="utf-8")
    replace_durably(draft, folder.archive / "journal" / f"{entry.entry_id:08}.json")


def replace_durably(source: Path, target: Path) -> None:
    """Move a file into place so that, even after a power cut, it is there whole or not at all."""
    target.parent.mkdir(parents=True, exist_ok=True)
    with source.open("r+b") as file:
        os.fsync(file.fileno())
    source.replace(target)
    if os.name == "posix":
        directory = os.open(target.parent, os.O_RDONLY)
        try:
            os.fsync(directory)
        finally:
            os.close(directory)
