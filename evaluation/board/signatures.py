"""The board's entries in the journal: freezing a period's criteria, and signing off an evaluation."""

from collections.abc import Sequence
from typing import Any

from fleetram.evaluation.archive.journal import (
    append_entry,
    kept_evaluations,
    read_journal,
    signers,
    standing_freezes,
)
from fleetram.evaluation.archive.objects import archived_program, keep_objects, stage_bytes
from fleetram.evaluation.inbox.history_file import stage_history
from fleetram.evaluation.inbox.registers import covers_register, stage_register
from fleetram.evaluation.program.folder import Folder
from fleetram.evaluation.program.program_file import load_program
from fleetram.schemas.board import Board
from fleetram.schemas.errors import UsageError
from fleetram.schemas.journal import Entry, Freeze, KeptEvaluation, SignOff
from fleetram.schemas.names import name_key
from fleetram.schemas.phrases import Phrase
from fleetram.schemas.program import Period, Program, parse_program
from fleetram.warehouse.rules import check_rules


def freeze(
    folder: Folder, period: str | None = None, *, frozen_by: str | None = None, reason: str | None = None
) -> dict[str, Any]:
    """Fix the present criteria for a period, or for each that has none fixed. The next run acts on it."""
    with folder.locked():
        content = folder.program.read_bytes()
        program = stage_history(folder, parse_program(content), folder.work / "objects")
        check_rules(program.rules)
        signer = None if frozen_by is None else board_member(program.board, frozen_by)
        entries = read_journal(folder)
        standing = standing_freezes(entries)
        unfrozen = [each for each in program.periods if each.id not in standing]
        chosen = (unfrozen or list(program.periods)) if period is None else [program.period(period)]
        register = stage_register(folder, program)
        due = [
            each
            for each in chosen
            if not _is_frozen_as(folder, standing.get(each.id), program, each)
            or not covers_register(standing[each.id], entries, register)
        ]
        again = ", ".join(each.id for each in due if each.id in standing)
        if again and not (reason or "").strip():
            raise UsageError(
                Phrase(
                    "The criteria of {periods} are frozen, and have changed since. To put the present ones"
                    " in their place, give a --reason; the results will show that this was done.",
                    periods=again,
                )
            )
        sha256 = stage_bytes(folder.work / "objects", content)
        keep_objects(folder, folder.work / "objects")
        for number, each in enumerate(due, start=len(entries) + 1):
            standing[each.id] = Freeze(
                entry_id=number,
                period=each.id,
                program_sha256=sha256,
                history_sha256=program.history_sha256,
                criteria_hash=program.criteria_hash(each),
                register_files=register,
                frozen_by=signer,
                reason=reason,
            )
            append_entry(folder, standing[each.id])
    freezes = [
        {
            **standing[each.id].model_dump(include={"period", "criteria_hash", "frozen_by", "reason"}),
            "frozen_at": standing[each.id].recorded_at,
            "is_new": each in due,
        }
        for each in chosen
    ]
    return {"freezes": freezes}


def sign_off(
    folder: Folder, evaluation_id: int, signed_by: str, *, note: str | None = None
) -> dict[str, Any]:
    """Put a signature to a kept evaluation. The next run acts on it."""
    with folder.locked():
        board = load_program(folder).board
        entries = read_journal(folder)
        kept = kept_evaluation(entries, evaluation_id)
        name = board_member(board, signed_by)
        is_new = name_key(name) not in map(name_key, signers(board, entries, evaluation_id))
        if is_new or note:
            entries.append(
                SignOff(entry_id=len(entries) + 1, evaluation_id=evaluation_id, signed_by=name, note=note)
            )
            append_entry(folder, entries[-1])
    signed = signers(board, entries, evaluation_id)
    return {
        "evaluation_id": evaluation_id,
        "period": kept.period,
        "is_new": is_new,
        "is_current": kept == [each for each in kept_evaluations(entries) if each.period == kept.period][-1],
        "signed_by": signed,
        "signatures_needed": board.signatures_needed,
        "is_signed_off": len(signed) >= board.signatures_needed,
    }


def kept_evaluation(entries: Sequence[Entry], evaluation_id: int) -> KeptEvaluation:
    kept = kept_evaluations(entries)
    if not 1 <= evaluation_id <= len(kept):
        hint = (
            f"The program has 1 to {len(kept)}; the view `evaluations` lists them."
            if kept
            else "Make one with `fleetram run`."
        )
        raise UsageError(f"There is no evaluation {evaluation_id}. {hint}")
    return kept[evaluation_id - 1]


def board_member(board: Board, name: str) -> str:
    member = board.member(name) if board.members else name.strip()
    if not member:
        known = (
            Phrase("one of `board.members`: {members}", members=", ".join(board.members))
            if board.members
            else Phrase("a name or role")
        )
        raise UsageError(Phrase("{name!r} cannot sign for the board. Give {known}.", name=name, known=known))
    return member


def _is_frozen_as(folder: Folder, standing: Freeze | None, program: Program, period: Period) -> bool:
    return (
        standing is not None
        and standing.criteria_hash == program.criteria_hash(period)
        and archived_program(folder, standing.program_sha256).sources == program.sources
    )
