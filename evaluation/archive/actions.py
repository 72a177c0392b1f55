"""What people enter in the journal between runs."""

from collections.abc import Callable, Sequence

from fleetram.evaluation.archive.journal import append_entry, read_journal
from fleetram.evaluation.program.folder import Folder
from fleetram.schemas.errors import UsageError
from fleetram.schemas.journal import Entry, Withdrawal, deliveries
from fleetram.schemas.names import name_key, nearest


def enter(folder: Folder, make_entry: Callable[[Sequence[Entry]], Entry]) -> Entry:
    """Append the entry that `make_entry` builds from the journal so far. The next run acts on it."""
    with folder.locked():
        entry = make_entry(read_journal(folder))
        append_entry(folder, entry)
    return entry


def withdraw_file(folder: Folder, file: str, reason: str | None, *, is_undo: bool) -> None:
    """Take every version of a loaded file out of the results, or put them back."""

    def make_entry(entries: Sequence[Entry]) -> Withdrawal:
        delivered = deliveries(entries)
        wanted = name_key(file.replace("\\", "/").removeprefix("./"))
        # The user may give the name alone, or a path from anywhere.
        found = [
            path
            for path in delivered
            if f"/{name_key(path)}".endswith(f"/{wanted}") or wanted.endswith(f"/{name_key(path)}")
        ]
        found = [file] if file in delivered else found
        if len(found) > 1:
            raise UsageError(f"{file} may mean {' or '.join(found)}. Give the whole path.")
        if not found:
            guess = nearest(file, delivered)
            hint = f"Did you mean {guess}?" if guess else "The view `files` lists those that were."
            raise UsageError(f"No file named {file} was loaded. {hint}")
        if all(version.is_withdrawn != is_undo for version in delivered[found[0]]):
            raise UsageError(f"{found[0]} is {'not' if is_undo else 'already'} withdrawn.")
        return Withdrawal(entry_id=len(entries) + 1, path=found[0], reason=reason, is_undo=is_undo)

    enter(folder, make_entry)
