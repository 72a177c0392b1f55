"""Files that the browser hands in. They land in the inbox, and nowhere else."""

import filecmp
import re
import secrets
import unicodedata
from collections.abc import AsyncIterator
from pathlib import Path

from fleetram.evaluation.archive.objects import replace_durably
from fleetram.schemas.errors import UsageError
from fleetram.schemas.phrases import Phrase

MOST_MEGABYTES = 200
_UNSAFE = re.compile(
    r'^$|^[.~]|[. ]$|[\x00-\x1f<>:"\\|?*]|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)', re.IGNORECASE
)


def inbox_path(root: Path, name: str) -> Path:
    inbox, parts = (root / "inbox").resolve(), unicodedata.normalize("NFC", name).split("/")
    if any(map(_UNSAFE.search, parts)) or not inbox.joinpath(*parts).resolve().is_relative_to(inbox):
        raise UsageError(Phrase("{name!r} cannot be a file's name in the inbox. Rename it.", name=name))
    return inbox.joinpath(*parts)


async def receive(root: Path, name: str, chunks: AsyncIterator[bytes], *, may_replace: bool) -> str:
    """Return the name that the file, or its folder, has in the inbox.

    Raises `FileExistsError` if another file has that name.
    """
    path = inbox_path(root, name)
    path.parent.mkdir(parents=True, exist_ok=True)
    # A run passes over hidden files, so it never reads half of one.
    part = path.with_name(f".{secrets.token_hex(8)}.part")
    try:
        with part.open("wb") as file:
            async for chunk in chunks:
                if file.tell() + len(chunk) > MOST_MEGABYTES * 2**20:
                    raise UsageError(
                        Phrase(
                            "A file may have up to {size} MB. Copy a larger one into the inbox folder.",
                            size=MOST_MEGABYTES,
                        )
                    )
                file.write(chunk)
        if path.exists() and not may_replace and not filecmp.cmp(part, path, shallow=False):
            raise FileExistsError(17, "Another file has this name", path.name)
        replace_durably(part, path)
    finally:
        part.unlink(missing_ok=True)
    return unicodedata.normalize("NFC", name).partition("/")[0]
