"""What changed, and what to change."""

import math
from collections.abc import Sequence
from pathlib import Path

from fleetram.api.answers import Row
from fleetram.evaluation.program.folder import Folder
from fleetram.schemas.errors import UsageError


def changes(root: Path, own: Sequence[Row], before: str | None, after: str | None) -> Row | None:
    """As `diff`; by default between the two latest of a period's `own` evaluations, if it has two."""
    from fleetram.evaluation.audit.diff import diff

    named = [before, after] if before and after else [each["evaluation_id"] for each in reversed(own[:2])]
    return diff(Folder.at(root), *(f"evaluation:{each}" for each in named)) if len(named) == 2 else None


def levers(root: Path, period: str, budget: str, tried: Sequence[str]) -> Row | None:
    """As `improve`, for a period that has begun. `budget` is as it was typed."""
    from fleetram.evaluation.improvement import sentences
    from fleetram.evaluation.improvement.improve import improve

    try:
        most = float(budget) if budget else None
    except ValueError:
        most = math.nan
    if most is not None and not 0 <= most < math.inf:
        raise UsageError("The budget must be a number, and not below 0.")
    for plan in improve(Folder.at(root), period=period, budget=most, levers=tried)["periods"]:
        return {
            **plan,
            "sentence": sentences.answer(plan),
            "notes": list(sentences.notes(plan)),
            "levers": [row | {"action": sentences.action(row)} for row in plan["levers"]],
        }
    return None
