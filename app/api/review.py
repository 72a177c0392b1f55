"""The acts of a review board. Each brings the results up to date, as its command does."""

from datetime import date
from pathlib import Path

from fleetram.api.answers import Acceptance, Agenda, Freezes, Rulings, SignOff, typed
from fleetram.api.runs import PathLike, Result, result_of
from fleetram.evaluation.audit.kept import find_evaluation
from fleetram.evaluation.board import acceptance, signatures
from fleetram.evaluation.program.folder import Folder
from fleetram.flows.launch import update_results
from fleetram.flows.steps import Runner
from fleetram.schemas.acceptance import Decision
from fleetram.schemas.errors import UsageError


def board(directory: PathLike, *, period: str | None = None, file: PathLike | None = None) -> Agenda:
    """Write the agenda as a workbook, and return what it lists."""
    from fleetram.reports.agenda import write_agenda

    return typed(Agenda, write_agenda(Folder.at(directory), Path(file) if file else None, period=period))


def read_agenda(directory: PathLike, file: PathLike | None = None) -> Rulings:
    """Take in a completed agenda's rulings and acceptances: all, or none."""
    from fleetram.evaluation.board.agenda import take_rulings

    folder = Folder.at(directory)
    return typed(Rulings, take_rulings(folder, Path(file) if file else None), result=_updated(folder))


def rule(
    directory: PathLike,
    record_id: str,
    score: str,
    *,
    by: str,
    reason: str,
    asset: str | None = None,
    source: str | None = None,
    dissent: str | None = None,
    down: bool | None = None,
    charge: str | None = None,
    repair_hours: float | None = None,
    delay_hours: float | None = None,
    failure_mode: str | None = None,
    decided_on: date | str | None = None,
    record_version: str | None = None,
) -> Rulings:
    """Record the board's ruling on one record of the last run, by default as that run saw the record."""
    from fleetram.evaluation.board.agenda import record_ruling
    from fleetram.evaluation.board.meeting import ruled_record

    folder = Folder.at(directory)
    cells = {
        **ruled_record(folder, record_id, asset, source, record_version),
        "score": score,
        "decided_by": by,
        "reason": reason,
        "dissent": dissent,
        "down": down,
        "charge": charge,
        "repair_hours": repair_hours,
        "delay_hours": delay_hours,
        "failure_mode": failure_mode,
        "decided_on": decided_on,
    }
    texts = {name: _text(name, value) for name, value in cells.items()}
    return typed(Rulings, record_ruling(folder, texts), result=_updated(folder))


def accept(
    directory: PathLike,
    doubt_id: str,
    *,
    by: str | None = None,
    reason: str | None = None,
    undo: bool = False,
    facts: str | None = None,
) -> Acceptance:
    """Accept a doubt, or take that back. Given the agenda's `facts`, it refuses if they have changed."""
    folder = Folder.at(directory)
    accepted = acceptance.accept(folder, Decision(doubt_id, by, reason, undo, facts))
    return typed(Acceptance, accepted, result=_updated(folder))


def freeze(
    directory: PathLike, period: str | None = None, *, by: str | None = None, reason: str | None = None
) -> Freezes:
    """Freeze the criteria of a period, or of every period that is not yet frozen."""
    folder = Folder.at(directory)
    frozen = signatures.freeze(folder, period, frozen_by=by, reason=reason)
    return typed(Freezes, frozen, result=_updated(folder))


def sign_off(directory: PathLike, evaluation: int | str, *, by: str, note: str | None = None) -> SignOff:
    """Record a member's signature on an evaluation, named by its number or its period."""
    folder = Folder.at(directory)
    signed = signatures.sign_off(
        folder, find_evaluation(folder, evaluation).evaluation_id, _text("by", by), note=note
    )
    result = _updated(folder)
    latest = find_evaluation(folder, f"period:{signed['period']}").evaluation_id
    return typed(SignOff, signed, result=result, is_current=latest == signed["evaluation_id"])


def _text(name: str, value: object) -> str:
    """A value as it would stand in a cell. What pandas gives for an empty one is empty."""
    import pandas as pd

    if not pd.api.types.is_scalar(value):
        raise UsageError(f"`{name}` takes one value, and not {value!r}.")
    return "" if pd.isna([value])[0] else str(value)


def _updated(folder: Folder) -> Result | None:
    summary = update_results(folder, Runner().progress)
    return None if summary is None else result_of(summary, folder.store)
