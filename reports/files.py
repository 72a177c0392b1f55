"""Names for report files, and putting them in place whole."""

import hashlib
import os
import re
import unicodedata
from collections.abc import Callable, Sequence
from pathlib import Path

from fleetram.evaluation.program.held_files import patiently, replace_or_put_beside
from fleetram.schemas.errors import FleetramError

_LONGEST_NAME = 50
_UNSAFE = re.compile(r"[^\w\-. ()]|^[ .\-]|[ .]$")
_DEVICE = re.compile(r"(con|prn|aux|nul|com[\d¹²³]|lpt[\d¹²³]) *(\.|$)", re.IGNORECASE)


def file_stem(period: str) -> str:
    """A period's id as a file name that any system takes.

    An id that must be altered gets `~` and a digest, which no unaltered id has, so names stay distinct.
    Ids that differ only in case are refused by the program file.
    """
    safe = _UNSAFE.sub("_", unicodedata.normalize("NFC", period)[:_LONGEST_NAME])
    safe = f"_{safe}" if _DEVICE.match(safe) else safe
    return safe if safe == period else f"{safe}~{hashlib.sha256(period.encode()).hexdigest()[:8]}"


def report_paths(directory: Path, period: str, tags: Sequence[str] = ()) -> tuple[Path, Path]:
    """The page and the workbook. Tags, such as a language, follow a `+`, which no period's own name has."""
    name = "+".join([file_stem(period), *tags])
    return directory / f"{name}.html", directory / f"{name}.xlsx"


def put_file(path: Path, content: bytes | Callable[[Path], object]) -> None:
    """A reader sees the old file or the new one, never a part. `content` may be what writes a large one."""
    draft = path.with_name(f".fleetram-{os.getpid()}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            if isinstance(content, bytes):
                draft.write_bytes(content)
            else:
                content(draft)
            held = replace_or_put_beside(draft, path, lambda new, old: patiently(lambda: new.replace(old)))
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise FleetramError(
            f"{path} cannot be written ({error.strerror or error}). Close it if it is open in Excel or "
            "another program, check the folder's permissions and the disk's space, and try again."
        ) from error
    if held:
        raise FleetramError(f"{held} Close it if it is open in Excel or another program, and try again.")
