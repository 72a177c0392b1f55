"""Checking the archive against its hashes, and planning a store from the archive alone."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

from fleetram.evaluation.archive.journal import last_run, named_objects, read_journal, users_files
from fleetram.evaluation.archive.objects import archived, archived_program, hash_file, object_path
from fleetram.evaluation.inbox.intake import Plan
from fleetram.evaluation.program.folder import Folder
from fleetram.schemas.errors import FleetramError, UsageError
from fleetram.schemas.journal import Entry, RunEntry
from fleetram.warehouse.history import last_entry_id
from fleetram.warehouse.integrity import STORE_ERRORS
from fleetram.warehouse.store import read_store

_MOST_FAULTS = 20


def verify_archive(folder: Folder, progress: Callable[[str, int, int], None]) -> tuple[int, int]:
    """Return the numbers of journal entries and archived files, or raise an error that names each fault."""
    entries, _ = _whole_journal(folder)
    names = {sha256: name for entry in entries for sha256, name in named_objects(entry)}
    faults = []
    for done, (sha256, name) in enumerate(names.items()):
        progress("Verifying the archive", done, len(names))
        if problem := _problem(object_path(folder, sha256), sha256):
            is_at_hand = not _problem(folder.root / name, sha256)
            hint = f" {name} still has the right bytes: copy it there." if is_at_hand else ""
            faults.append(f"  {object_path(folder, sha256)} ({name}) {problem}.{hint}")
    if faults:
        heading = (
            f"The archive is damaged in {len(faults)} of its {len(names)} files. Nothing was changed. "
            "Restore these from a backup:"
        )
        raise FleetramError("\n".join([heading, *faults[:_MOST_FAULTS]]))
    return len(entries), len(names)


def plan_rebuild(folder: Folder) -> Plan:
    """Repeat the last run in an empty store: the same program, rulings, studies and as-of time."""
    entries, last = _whole_journal(folder)
    inputs = (
        "as_of_us",
        "program_sha256",
        "history_sha256",
        "rulings_sha256",
        "is_rulings_file_lost",
        "studies",
        "refused",
        "ignored",
    )
    entry = RunEntry(entry_id=len(entries) + 1, **{name: getattr(last, name) for name in inputs})
    program = archived_program(folder, last.program_sha256, last.history_sha256)
    plan = Plan(folder, folder.work, program, tuple(entries), entry, 0)
    plan.staging.mkdir()
    return plan


def restore_program(folder: Folder) -> list[str]:
    """If the program file is lost, write back the last run's with its rulings and studies, and name them."""
    if folder.program.exists():
        return []
    _, last = _whole_journal(folder)
    restored = []
    # The program file comes last, so that an interrupted attempt is taken up again.
    for sha256, name in reversed(list(users_files(last))):
        target = folder.root / name
        if not target.exists() and target.resolve().is_relative_to(folder.root):
            target.parent.mkdir(parents=True, exist_ok=True)
            target.write_bytes(archived(folder, sha256).read_bytes())
            restored.append(name)
    return sorted(restored)


def _whole_journal(folder: Folder) -> tuple[Sequence[Entry], RunEntry]:
    """The journal and its last run, unless a store or warehouse is from a newer version or knows more."""
    stored = 0
    for path in (folder.store, folder.warehouse):
        with suppress(*STORE_ERRORS), read_store(path) as store:
            stored = max(stored, last_entry_id(store))
    entries = read_journal(folder)
    if stored > len(entries):
        raise FleetramError(
            f"The journal in {folder.archive} ends at entry {len(entries)}, "
            f"but the results reflect {stored}. "
            "Nothing was changed. Restore the journal from a newer backup; or, to go back to this one, "
            f"move {folder.store} and {folder.warehouse.name} away."
        )
    last = last_run(entries)
    if last is None:
        raise UsageError(f"{folder.root} has no archive to rebuild from. `fleetram run` starts one.")
    return entries, last


def _problem(path: Path, sha256: str) -> str | None:
    try:
        return None if hash_file(path) == sha256 else "does not match its hash"
    except FileNotFoundError:
        return "is missing"
    except OSError as error:
        return f"cannot be read ({error.strerror})"
