"""The board's word that a doubt hides nothing."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from fleetram.evaluation.archive.journal import append_entry, read_journal, standing_acceptances
from fleetram.evaluation.board.signatures import board_member
from fleetram.evaluation.program.folder import Folder
from fleetram.evaluation.program.program_file import load_program
from fleetram.evaluation.results.opening import open_results
from fleetram.schemas.acceptance import Decision
from fleetram.schemas.errors import UsageError
from fleetram.schemas.journal import Acceptance
from fleetram.schemas.names import nearest
from fleetram.schemas.phrases import Phrase
from fleetram.warehouse.store import sql_text

Row = dict[str, Any]


def accept(folder: Folder, decision: Decision) -> Row:
    """Accept a doubt as the last run found it, or take that back. The next run acts on it."""
    with folder.locked():
        (checked,) = check_decisions(folder, [decision])
        record(folder, [checked])
    return checked.as_row()


@dataclass(frozen=True)
class Checked:
    entry: Acceptance
    doubt: Row
    """Empty if an acceptance is taken back after its doubt has gone."""
    is_new: bool

    def as_row(self) -> Row:
        return {
            **self.entry.model_dump(include={"doubt_id", "accepted_by", "reason", "is_undo"}),
            **{name: self.doubt.get(name) for name in ("code", "period", "message")},
            "is_new": self.is_new,
        }


def check_decisions(folder: Folder, decisions: Sequence[Decision]) -> list[Checked]:
    """Raises `UsageError` for the first that cannot be recorded."""
    if not decisions:
        return []
    with open_results(folder.root) as store:
        doubts = {
            row["doubt_id"]: row for row in store.rows(sql_text("board/doubts.listed"), {"period": None})
        }
    standing = standing_acceptances(read_journal(folder))
    checked = []
    for each in decisions:
        try:
            checked.append(_checked(folder, each, doubts, standing))
        except UsageError as error:
            raise UsageError(f"{each.place}: {error}" if each.place else error.args[0]) from None
    return checked


def record(folder: Folder, checked: Sequence[Checked]) -> None:
    """Call this under the folder's lock."""
    new = [each.entry for each in checked if each.is_new]
    for number, entry in enumerate(new, start=len(read_journal(folder)) + 1):
        append_entry(folder, entry.model_copy(update={"entry_id": number}))


def _checked(
    folder: Folder, given: Decision, doubts: dict[str, Row], standing: dict[str, Acceptance]
) -> Checked:
    doubt_id = "D-" + given.doubt_id.strip().upper().removeprefix("D-")
    doubt, before = doubts.get(doubt_id, {}), standing.get(doubt_id)
    if not doubt and not (given.is_undo and before):
        hint = (
            f"Did you mean {guess}?"
            if (guess := nearest(doubt_id, doubts))
            else "The view `doubts` lists them."
        )
        raise UsageError(f"The last run found no doubt {given.doubt_id!r}. {hint}")
    reason = (given.reason or "").strip() or None
    if not given.is_undo:
        if not given.by or not reason:
            raise UsageError(Phrase("To accept {doubt_id}, say who accepts it and why.", doubt_id=doubt_id))
        if given.facts not in (None, doubt["facts"]):
            raise UsageError(
                Phrase(
                    "The facts behind {doubt_id} have changed since they were shown. Look at it again.",
                    doubt_id=doubt_id,
                )
            )
    by = board_member(load_program(folder).board, given.by) if given.by else None
    facts = doubt.get("facts", "")
    entry = Acceptance(
        entry_id=0, doubt_id=doubt_id, facts=facts, accepted_by=by, reason=reason, is_undo=given.is_undo
    )
    is_same = before is not None and (before.facts, before.accepted_by, before.reason) == (facts, by, reason)
    return Checked(entry, doubt, is_new=before is not None if given.is_undo else not is_same)
