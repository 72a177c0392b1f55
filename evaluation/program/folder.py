"""Where things are in a program's folder."""

import os
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from fleetram.schemas.errors import UsageError
from fleetram.schemas.file_names import AGENDA_FILE, PROGRAM_FILE, RULINGS_FILE


@dataclass(frozen=True)
class Folder:
    root: Path

    @classmethod
    def at(cls, directory: str | os.PathLike[str]) -> "Folder":
        root = Path(directory).expanduser().resolve()
        if root.name == PROGRAM_FILE:
            root = root.parent
        if not (root / PROGRAM_FILE).is_file():
            raise UsageError(
                f"There is no {PROGRAM_FILE} in {directory}. Give a program's folder, or start one with "
                "`fleetram init` or `fleetram demo`."
            )
        return cls(root)

    @property
    def program(self) -> Path:
        return self.root / PROGRAM_FILE

    @property
    def rulings(self) -> Path:
        return self.root / RULINGS_FILE

    @property
    def warehouse(self) -> Path:
        return self.root / "warehouse.duckdb"

    @property
    def reports(self) -> Path:
        return self.root / "reports"

    @property
    def private(self) -> Path:
        return self.root / ".fleetram"

    @property
    def store(self) -> Path:
        """Never written in place: a run works on a copy, and renames that over it."""
        return self.private / "store.duckdb"

    @property
    def archive(self) -> Path:
        return self.private / "archive"

    @property
    def run_log(self) -> Path:
        return self.private / "runs.jsonl"

    @property
    def served_url(self) -> Path:
        """Where `fleetram serve` leaves its server's address for other commands."""
        return self.private / "served_url"

    @property
    def work(self) -> Path:
        return self.private / "work"

    def refuse_as_output(self, path: Path) -> None:
        """An export that replaced a log or the board's work would lose whatever no run has archived."""
        path = path.resolve()
        is_own = path in (self.program, self.rulings, self.warehouse, self.root / AGENDA_FILE)
        if is_own or any(path.is_relative_to(each.resolve()) for each in (self.private, self.root / "inbox")):
            raise UsageError(
                f"{path} is a place of the program's own files. Write the output somewhere else."
            )

    @contextmanager
    def locked(self, on_wait: Callable[[], None] = lambda: None) -> Iterator[None]:
        """Be the program's only writer, with an empty work folder. The lock dies with its process."""
        from filelock import FileLock, Timeout

        self.private.mkdir(exist_ok=True)
        lock = FileLock(self.private / "lock")
        try:
            lock.acquire(blocking=False)
        except Timeout:
            on_wait()
            lock.acquire()
        try:
            shutil.rmtree(self.work, ignore_errors=True)
            self.work.mkdir(exist_ok=True)
            yield
        finally:
            shutil.rmtree(self.work, ignore_errors=True)
            lock.release()
