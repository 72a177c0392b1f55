"""Guesses when planned work stops an asset. Its order is raised days before, and may not have been begun."""

import numpy as np

from fleetram.evaluation.drafting.guesses import RunnerUp, SheetMapping, headers_of
from fleetram.evaluation.drafting.guessing import vocabulary as words
from fleetram.evaluation.drafting.guessing.timings import find_timings
from fleetram.schemas.findings.messages import Message
from fleetram.transforms.sheets import Mask


def planned_rows(mapping: SheetMapping) -> Mask:
    """Mark the rows that the guesses so far take for other work than repair."""
    column = mapping.found.get("kind")
    if not column:
        return np.zeros(len(mapping.survey.columns[0].cells), bool)
    return np.array(
        [mapping.kinds.get(cell or "", "corrective") != "corrective" for cell in column.cells], bool
    )


def guess_planned_start(mapping: SheetMapping) -> None:
    if not mapping.is_from_order or "ended_at" not in mapping.found or not planned_rows(mapping).any():
        return
    starts = [
        each
        for each in find_timings(mapping.unused)
        if each.says(words.START) and not each.says(f"{words.NOT_ACTUAL} basic") and not each.is_end
    ]
    if starts:
        start = min(starts, key=lambda each: not each.says("actual real"))
        runner_up = RunnerUp(Message("from_the_order"), {"planned_start": None})
        reason = Message("planned_from_work")
        mapping.add("planned_start", headers_of(start.columns), reason, is_doubtful=True, runner_up=runner_up)
        mapping.work_start = start.days[0]


def are_orders_long(mapping: SheetMapping) -> bool:
    """Whether planned records run from the raising of their order, and mostly for days or with no end."""
    if not mapping.is_from_order or mapping.work_start or "ended_at" not in mapping.moments:
        return False
    if "repair_hours" in mapping.found and "ended_at" not in mapping.timed:
        return False
    spans = (mapping.moments["ended_at"] - mapping.moments["started_at"])[planned_rows(mapping)]
    return bool(len(spans)) and bool((spans <= 24).mean() < 0.5)
