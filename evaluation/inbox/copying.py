"""Taking a steady copy of each file that is new or has changed."""

import hashlib
import json
import re
import time
from pathlib import Path
from typing import BinaryIO

from fleetram.evaluation.archive.objects import object_path
from fleetram.evaluation.program.folder import Folder
from fleetram.evaluation.program.held_files import patiently
from fleetram.schemas.findings.messages import Message
from fleetram.schemas.journal import Refusal
from fleetram.schemas.limits import MAX_FILE_BYTES, MAX_JSON_BYTES, MAX_MARKUP_BYTES, MAX_WORKBOOK_BYTES, MIB

_CHUNK_BYTES = 1 << 20
# A file written within the clock's resolution could change again without its times showing it.
_SETTLED_SECONDS = 2
# More files than this that stay denied are a matter of permissions, which waiting does not cure.
_MOST_WAITED_FOR = 3
# The formats that are held in memory whole, by how they begin.
_LOWER_LIMITS = (
    (rb"PK\x03\x04|\xd0\xcf\x11\xe0", MAX_WORKBOOK_BYTES, None),
    (rb"(\xef\xbb\xbf)?\s*\[\s*\{", MAX_JSON_BYTES, "json"),
    (rb"(?i)(\xef\xbb\xbf)?\s*<(\?xml|!doctype|html|table)", MAX_MARKUP_BYTES, None),
)


class Inbox:
    """Hashes files, and copies those that the archive lacks to `staging`."""

    def __init__(self, folder: Folder, staging: Path) -> None:
        self._folder = folder
        self._staging = staging
        self._memo = folder.private / "hashes.json"
        self._seen: dict[str, tuple[str, str]] = {}
        self._denied = 0
        try:
            self._known = dict(json.loads(self._memo.read_bytes()))
        except (OSError, ValueError, TypeError):
            self._known = {}

    def take(self, name: str, path: Path) -> str | Refusal:
        """Return the hash of a file's bytes, or why they cannot be had."""
        try:
            stamp = file_stamp(path)
            known_stamp, sha256 = self._known.get(name, ("", ""))
            if stamp == known_stamp and object_path(self._folder, sha256).exists():
                self._seen[name] = stamp, sha256
                return str(sha256)
            if refusal := self._refuse_oversized(name, path):
                return refusal
            file = self._open(path)
        except OSError as error:
            return Refusal.of(name, Message("unavailable_file", cause=error.strerror, in_file=name))
        digest, copy = hashlib.sha256(), self._staging / "incoming"
        with file, copy.open("wb") as target:
            while isinstance(chunk := _read_chunk(name, file), bytes) and chunk:
                digest.update(chunk)
                target.write(chunk)
        if isinstance(chunk, Refusal):
            patiently(copy.unlink)
            return chunk
        if not path.exists() or file_stamp(path) != stamp:
            patiently(copy.unlink)
            reason = Message("unavailable_file", wording="changing", in_file=name)
            return Refusal.of(name, reason, is_deferred=True)
        patiently(lambda: copy.replace(self._staging / digest.hexdigest()))
        if time.time() - path.stat().st_mtime > _SETTLED_SECONDS:
            self._seen[name] = stamp, digest.hexdigest()
        return digest.hexdigest()

    def _refuse_oversized(self, name: str, path: Path) -> Refusal | None:
        """A copy of a file that no reader will take would only fill the disk."""
        size = path.stat().st_size
        if size <= min(MAX_FILE_BYTES, *(limit for _, limit, _ in _LOWER_LIMITS)):
            return None
        with self._open(path) as file:
            start = file.read(256)
        fitting = ((limit, wording) for mark, limit, wording in _LOWER_LIMITS if re.match(mark, start))
        limit, wording = next(fitting, (MAX_FILE_BYTES, None))
        reason = Message("over_limit", wording=wording, limit=limit // MIB, in_file=name)
        return Refusal.of(name, reason) if size > limit else None

    def _open(self, path: Path) -> BinaryIO:
        try:
            return patiently(lambda: path.open("rb")) if self._denied < _MOST_WAITED_FOR else path.open("rb")
        except PermissionError:
            self._denied += 1
            raise

    def remember(self) -> None:
        """Spare the next run from reading files that have not been touched."""
        self._memo.write_text(json.dumps(self._seen), encoding="utf-8")


def _read_chunk(name: str, file: BinaryIO) -> bytes | Refusal:
    """A fault in reading refuses this one file, whereas one in writing its copy stops the run."""
    try:
        return file.read(_CHUNK_BYTES)
    except OSError as error:
        return Refusal.of(
            name, Message("unavailable_file", wording="reading", cause=error.strerror, in_file=name)
        )


def file_stamp(path: Path) -> str:
    status = path.stat()
    return f"{status.st_size} {status.st_mtime_ns} {status.st_ctime_ns} {status.st_ino}"
