"""The journal's entries: the lasting record from which the store can be rebuilt."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, TypeAdapter

from fleetram.schemas.findings.messages import Message
from fleetram.schemas.version import VERSION

FORMAT_VERSION = 2
"""Of the store and the journal together. Raise it only with a migration."""


class _Part(BaseModel):
    model_config = ConfigDict(frozen=True, defer_build=True)


class ArchivedFile(_Part):
    path: str
    """Relative to the program folder, with forward slashes."""
    sha256: str


class Refusal(_Part):
    """A file in the inbox that a run could not take in."""

    path: str
    reason: str
    sha256: str | None = None
    mapping_hash: str | None = None
    is_deferred: bool = False
    """It was still being written, which is no fault."""
    code: str | None = None
    parameters: str | None = None
    """The `reason` as the catalogue knows it. Format 1 kept only the English."""

    @classmethod
    def of(cls, path: str, reason: Message, **others: Any) -> "Refusal":
        return cls(path=path, reason=reason.text(), code=reason.code, parameters=reason.parameters, **others)


class WithdrawnRuling(_Part):
    """A row that has been deleted from the rulings file."""

    record_id: str
    asset: str | None = None
    score: str
    decided_by: str


class KeptEvaluation(_Part):
    evaluation_id: int
    period: str
    as_of: datetime
    is_final: bool
    inputs_hash: str
    criteria_hash: str
    rulings_hash: str | None
    result_hash: str


class _Entry(_Part):
    entry_id: int
    format_version: int = FORMAT_VERSION
    version: str = VERSION
    recorded_at: datetime = Field(default_factory=lambda: datetime.now(UTC))


class RunEntry(_Entry):
    """A run that changed something. Its `entry_id` is the `run_id` of the views."""

    kind: Literal["run"] = "run"
    as_of_us: int
    program_sha256: str
    history_sha256: str | None = None
    """Of the program's `history_file`."""
    rulings_sha256: str | None = None
    is_rulings_file_lost: bool = False
    """It is missing or empty, so `rulings_sha256` is that of its last version."""
    withdrawn_rulings: tuple[WithdrawnRuling, ...] = ()
    studies: tuple[ArchivedFile, ...] = ()
    loaded: tuple[ArchivedFile, ...] = ()
    refused: tuple[Refusal, ...] = ()
    ignored: tuple[str, ...] = ()
    """Files in the inbox that no source matches."""
    evaluations: tuple[KeptEvaluation, ...] = ()
    figures_sha256: str | None = None
    """An archived Parquet file with the figures of `evaluations`."""


class Withdrawal(_Entry):
    kind: Literal["withdrawal"] = "withdrawal"
    path: str
    reason: str | None = None
    is_undo: bool = False


class Freeze(_Entry):
    kind: Literal["freeze"] = "freeze"
    period: str
    program_sha256: str
    history_sha256: str | None = None
    criteria_hash: str
    register_files: tuple[ArchivedFile, ...] = ()
    """The files of the asset register that were in the inbox."""
    frozen_by: str | None = None
    reason: str | None = None


class SignOff(_Entry):
    kind: Literal["sign_off"] = "sign_off"
    evaluation_id: int
    signed_by: str
    note: str | None = None


class Acceptance(_Entry):
    """The board's word that a doubt hides nothing. It holds while the doubt's `facts` stay the same."""

    kind: Literal["acceptance"] = "acceptance"
    doubt_id: str
    facts: str
    accepted_by: str | None
    reason: str | None = None
    is_undo: bool = False


Entry = RunEntry | Withdrawal | Freeze | SignOff | Acceptance
ENTRY: TypeAdapter[Entry] = TypeAdapter(
    Annotated[Entry, Field(discriminator="kind")], config=ConfigDict(defer_build=True)
)


@dataclass(frozen=True)
class Delivery:
    """One version of one log, as a run took it in."""

    run_id: int
    path: str
    sha256: str
    is_withdrawn: bool = False


def deliveries(entries: Iterable[Entry]) -> dict[str, list[Delivery]]:
    """Each path's versions, oldest first."""
    by_path: dict[str, list[Delivery]] = {}
    for entry in entries:
        if isinstance(entry, RunEntry):
            for file in entry.loaded:
                by_path.setdefault(file.path, []).append(Delivery(entry.entry_id, file.path, file.sha256))
        elif isinstance(entry, Withdrawal):
            by_path[entry.path] = [
                Delivery(each.run_id, each.path, each.sha256, is_withdrawn=not entry.is_undo)
                for each in by_path[entry.path]
            ]
    return by_path
