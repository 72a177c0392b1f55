"""A log of every attempt to run. It lies beside the store, which an idle or failed run must not change."""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass
from datetime import UTC, datetime
from typing import Any, Literal

from fleetram.evaluation.program.folder import Folder
from fleetram.schemas.errors import FleetramError
from fleetram.schemas.version import VERSION

Mode = Literal["direct", "flow", "nightly", "reevaluation", "rebuild"]
RunRow = dict[str, Any]


@dataclass(frozen=True)
class Origin:
    """How a run was started."""

    mode: Mode = "direct"
    flow_run_id: str | None = None


class LoggedRun:
    """One attempt. Each line that it appends supersedes its earlier ones."""

    def __init__(self, folder: Folder, origin: Origin) -> None:
        self._folder = folder
        self._row: RunRow = {
            "key": os.urandom(8).hex(),
            "started_at": now_text(),
            "status": "unfinished",
            "version": VERSION,
            **asdict(origin),
        }

    def note(self, **values: Any) -> None:
        self._row |= values
        # A full disk must not hide the run's own error. The leading newline ends a line that one tore.
        with suppress(OSError):
            self._folder.private.mkdir(exist_ok=True)
            with self._folder.run_log.open("ab") as file:
                file.write(b"\n" + json.dumps(self._row).encode())

    def history_ending(self, outcome: RunRow) -> list[RunRow]:
        """Every run, as the log will stand once this one has ended so."""
        others = [row for row in read_runs(self._folder) if row["key"] != self._row["key"]]
        return [*others, self._row | outcome]

    @contextmanager
    def noting_failure(self) -> Iterator[None]:
        try:
            yield
        except BaseException as error:
            self.note(status="failed", ended_at=now_text(), error=describe_failure(error))
            raise


def read_runs(folder: Folder) -> list[RunRow]:
    runs: dict[str, RunRow] = {}
    with suppress(FileNotFoundError):
        for line in folder.run_log.read_bytes().splitlines():
            with suppress(ValueError, KeyError, TypeError):
                row = json.loads(line)
                runs[row["key"]] = row
    return list(runs.values())


def describe_failure(error: BaseException) -> str:
    if not isinstance(error, Exception):
        return "It was interrupted."
    text = str(error) if isinstance(error, FleetramError) else f"{type(error).__name__}: {error}"
    # A path that is not valid Unicode would make the whole log unreadable to DuckDB.
    return text.encode(errors="backslashreplace").decode()


def now_text() -> str:
    return datetime.now(UTC).isoformat(timespec="microseconds")
