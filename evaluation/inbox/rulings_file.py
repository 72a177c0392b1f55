"""What a new version of the rulings file withdraws. Losing the file must not undo the board's work."""

from pathlib import Path
from typing import Any

from fleetram.evaluation.archive.journal import last_run, read_journal
from fleetram.evaluation.archive.objects import archived
from fleetram.evaluation.program.folder import Folder
from fleetram.schemas.errors import FileRefusedError
from fleetram.schemas.file_names import RULINGS_FILE
from fleetram.schemas.journal import WithdrawnRuling


def withdrawn_rulings(old: Path, new: Path | None, timezone: str) -> tuple[WithdrawnRuling, ...] | None:
    """The rows that the new version lacks, or None if it is missing or empty and so withdraws nothing.

    A header alone is empty, unless there was one ruling: deleting that row leaves just the header.
    """
    from fleetram.transforms.agenda import parse_rulings

    content = new.read_bytes() if new and new.exists() else b""
    is_blank = not content.strip(b" \t\r\n,;\0\xef\xbb\xbf\xff\xfe")
    try:
        before, _ = parse_rulings(old.read_bytes(), RULINGS_FILE, timezone)
        after, rejects = ([], []) if is_blank else parse_rulings(content, RULINGS_FILE, timezone)
    except FileRefusedError:
        return ()
    if before and not after and not rejects and (is_blank or len(before) > 1):
        return None
    kept, unread = set(map(_identity, after)), {each["record_id"] for each in rejects}
    gone = (each for each in before if _identity(each) not in kept and each["record_id"] not in unread)
    return tuple(WithdrawnRuling.model_validate(each) for each in gone)


def restore_rulings(folder: Folder, timezone: str) -> None:
    """Put back a lost file's rulings, which still stand, so that adding one withdraws none."""
    last = last_run(read_journal(folder))
    if last and last.rulings_sha256:
        standing = archived(folder, last.rulings_sha256)
        if withdrawn_rulings(standing, folder.rulings, timezone) is None:
            folder.rulings.write_bytes(standing.read_bytes())


def _identity(ruling: dict[str, Any]) -> tuple[object, ...]:
    return ruling["record_id"], ruling["asset"], ruling["decided_on"]
