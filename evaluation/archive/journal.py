"""The append-only journal, from which the store can be rebuilt."""

import json
from collections.abc import Iterator, Sequence

from fleetram.evaluation.archive.objects import replace_durably
from fleetram.evaluation.program.folder import Folder
from fleetram.schemas.board import Board
from fleetram.schemas.errors import FleetramError
from fleetram.schemas.file_names import PROGRAM_FILE, RULINGS_FILE
from fleetram.schemas.journal import (
    ENTRY,
    FORMAT_VERSION,
    Acceptance,
    Entry,
    Freeze,
    KeptEvaluation,
    RunEntry,
    SignOff,
)
from fleetram.schemas.names import name_key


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


def last_run(entries: Sequence[Entry]) -> RunEntry | None:
    return next((entry for entry in reversed(entries) if isinstance(entry, RunEntry)), None)


def signers(board: Board, entries: Sequence[Entry], evaluation_id: int) -> list[str]:
    """Those whose signatures on an evaluation count, each once."""
    names = (
        board.member(entry.signed_by) if board.members else entry.signed_by
        for entry in entries
        if isinstance(entry, SignOff) and entry.evaluation_id == evaluation_id
    )
    return list({name_key(name): name for name in names if name}.values())


def kept_evaluations(entries: Sequence[Entry]) -> list[KeptEvaluation]:
    return [each for entry in entries if isinstance(entry, RunEntry) for each in entry.evaluations]


def standing_freezes(entries: Sequence[Entry]) -> dict[str, Freeze]:
    """The latest freeze of each period."""
    return {entry.period: entry for entry in entries if isinstance(entry, Freeze)}


def standing_acceptances(entries: Sequence[Entry]) -> dict[str, Acceptance]:
    """The latest acceptance of each doubt, unless it was taken back."""
    latest = {entry.doubt_id: entry for entry in entries if isinstance(entry, Acceptance)}
    return {doubt_id: entry for doubt_id, entry in latest.items() if not entry.is_undo}


def named_objects(entry: Entry) -> Iterator[tuple[str, str]]:
    """The hash of each archived file that an entry relies on, and what it is a copy of."""
    if isinstance(entry, Freeze | RunEntry) and entry.history_sha256:
        yield entry.history_sha256, "the history file"
    if isinstance(entry, Freeze):
        yield entry.program_sha256, PROGRAM_FILE
        yield from ((file.sha256, file.path) for file in entry.register_files)
    elif isinstance(entry, RunEntry):
        yield from users_files(entry)
        yield from ((file.sha256, file.path) for file in entry.loaded)
        yield from ((file.sha256, file.path) for file in entry.refused if file.sha256)
        if entry.figures_sha256:
            yield entry.figures_sha256, f"the figures of run {entry.entry_id}"


def users_files(run: RunEntry) -> Iterator[tuple[str, str]]:
    yield run.program_sha256, PROGRAM_FILE
    if run.rulings_sha256:
        yield run.rulings_sha256, RULINGS_FILE
    yield from ((study.sha256, study.path) for study in run.studies)
