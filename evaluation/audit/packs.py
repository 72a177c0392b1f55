"""One file with all that an evaluation rests on, which `reproduce` can check on another machine.

It is a zip file of the journal and the archived files. Its comment is the SHA-256 of every byte before it.
"""

import hashlib
import re
import shutil
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from fleetram.evaluation.archive.journal import named_objects, read_journal, signers
from fleetram.evaluation.archive.objects import archived, hash_file, object_path
from fleetram.evaluation.audit.replay import run_of_evaluation
from fleetram.evaluation.program.folder import Folder
from fleetram.schemas.board import Board
from fleetram.schemas.errors import FleetramError
from fleetram.schemas.journal import KeptEvaluation, SignOff
from fleetram.schemas.limits import MAX_FILE_BYTES

_SEAL_BYTES = 64
_MEMBER = re.compile(r"journal/[0-9]{8}\.json|objects/[0-9a-f]{64}|evaluation")


def write_pack(folder: Folder, kept: KeptEvaluation, path: Path) -> dict[str, Any]:
    """The journal goes in as far as the evaluation's last signature, and the files as far as its run."""
    run, entries = run_of_evaluation(folder, kept.evaluation_id), read_journal(folder)
    signed = [
        each.entry_id
        for each in entries
        if isinstance(each, SignOff) and each.evaluation_id == kept.evaluation_id
    ]
    objects = {sha256: name for entry in entries[: run.entry_id] for sha256, name in named_objects(entry)}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as pack:
        pack.writestr("evaluation", str(kept.evaluation_id))
        for entry in entries[: max([run.entry_id, *signed])]:
            name = f"journal/{entry.entry_id:08}.json"
            pack.write(folder.archive / name, name)
        for sha256, name in objects.items():
            if hash_file(source := archived(folder, sha256)) != sha256:
                raise FleetramError(
                    f"The archived copy of {name}, {source}, has been altered. Restore it from a backup."
                )
            pack.write(source, f"objects/{sha256}")
        pack.comment = bytes(_SEAL_BYTES)
    seal = _seal_of(path)
    with path.open("r+b") as file:
        file.seek(-_SEAL_BYTES, 2)
        file.write(seal.encode())
    return {
        **kept.model_dump(include={"evaluation_id", "period"}),
        "signed_by": signers(Board(), entries, kept.evaluation_id),
        "files": len(objects),
        "seal": seal,
    }


@contextmanager
def unpacked(path: Path) -> Iterator[tuple[Folder, int, str]]:
    """Yield a temporary folder that holds the pack's archive, with its evaluation's number and its seal."""
    seal = _seal_of(path)
    with path.open("rb") as file:
        file.seek(max(path.stat().st_size - _SEAL_BYTES, 0))
        if file.read() != seal.encode():
            raise _refusal(path, "it is not a pack, or it was changed after it was made")
    with tempfile.TemporaryDirectory(prefix="fleetram-", ignore_cleanup_errors=True) as work:
        folder = Folder(Path(work))
        try:
            with zipfile.ZipFile(path) as pack:
                _extract(path, pack, folder)
            evaluation_id = int((folder.archive / "evaluation").read_bytes())
        except (zipfile.BadZipFile, FileNotFoundError, ValueError, RuntimeError) as error:
            raise _refusal(path, f"it is damaged ({error})") from None
        yield folder, evaluation_id, seal


def _extract(path: Path, pack: zipfile.ZipFile, folder: Folder) -> None:
    """Only names of our own making are taken, so nothing can land outside the folder."""
    members = pack.infolist()
    for member in members:
        if not _MEMBER.fullmatch(member.filename) or member.file_size > MAX_FILE_BYTES:
            raise _refusal(path, f"it holds {member.filename!r:.100}, which no pack does")
    if sum(member.file_size for member in members) > shutil.disk_usage(folder.root).free:
        raise FleetramError(
            f"There is no room in {folder.root.parent} to unpack {path.name}. Free some space."
        )
    for member in members:
        sha256 = member.filename.partition("objects/")[2]
        target = object_path(folder, sha256) if sha256 else folder.archive / member.filename
        target.parent.mkdir(parents=True, exist_ok=True)
        with pack.open(member) as source, target.open("wb") as copy:
            shutil.copyfileobj(source, copy)
        if sha256 and hash_file(target) != sha256:
            raise _refusal(path, f"its file {sha256} does not match its hash")


def _seal_of(path: Path) -> str:
    digest, left = hashlib.sha256(), path.stat().st_size - _SEAL_BYTES
    with path.open("rb") as file:
        while left > 0 and (block := file.read(min(left, 1 << 20))):
            digest.update(block)
            left -= len(block)
    return digest.hexdigest()


def _refusal(path: Path, problem: str) -> FleetramError:
    return FleetramError(
        f"{path.name} cannot be trusted: {problem}. Get a new copy, made with `fleetram pack`."
    )
