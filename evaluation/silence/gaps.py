"""Each silence of the maintenance logs, and each stretch outside their stated coverage, as a span of time."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from fleetram.evaluation.silence.coverage import statements, uncovered
from fleetram.evaluation.silence.grid import Grid
from fleetram.models.arrays import Integers
from fleetram.models.silence.noticing import Scope, Silence
from fleetram.models.silence.sources import FAILURES, find_silences_by_source
from fleetram.schemas.program import Program
from fleetram.warehouse.store import Store, sql_text


@dataclass(frozen=True)
class Gap:
    """Time for which the assets `rows` have no record, or which no source says that it covers."""

    scope: Scope | Literal["uncovered"]
    rows: Integers
    source: int | None
    """The one source that is silent, or `FAILURES`; None if all are."""
    start_us: int
    end_us: int


def find_gaps(store: Store, program: Program, grid: Grid) -> tuple[list[Gap], list[Gap]]:
    """The gaps, and the time for which only the test of silence vouches, since no statement does."""
    free = [
        grid.sources.index(each.id) for each in program.sources if each.id in grid.sources and not each.covers
    ]
    filed = {key: grid.filed(key) for key in free if len(grid.sources) > 1}
    log, rows = grid.log, np.flatnonzero(grid.log.copies)
    gaps, tested = [], [Gap("log", rows, None, grid.steps.first_us, grid.steps.last_us)]
    if len(free) < len(grid.sources):
        stated = statements(program, grid)
        # A source that states nothing may cover, at any time, each asset that it reports on.
        is_tested = np.zeros(len(grid.names), dtype=bool)
        for records in filed.values():
            is_tested[records.row] = True
        gaps, tested = (
            [Gap("uncovered", own, None, start, end) for own, start, end in uncovered(stated, some, grid)]
            for some in (rows[~is_tested[rows]], rows[is_tested[rows]])
        )
        exposure = log.exposure * is_tested[:, None]
        for each in stated:
            exposure[each.is_named] *= 1 - grid.steps.shares(each.start_us, each.end_us)
        log = replace(log, exposure=exposure)
    has_several = np.count_nonzero(np.bincount(grid.cells["source_key"])) > 1
    apart = {key: records for key, records in filed.items() if has_several and records.row.size}
    failures = grid.filed(FAILURES).cells(np.arange(len(grid.names)), grid.steps.count)
    return [*gaps, *_between_records(store, grid, find_silences_by_source(log, apart, failures))], tested


def _between_records(store: Store, grid: Grid, found: list[Silence]) -> Iterator[Gap]:
    """Each silence from the record before it to the one after, so that it does not move with the steps."""
    if not found:
        return
    steps = sorted({step for each in found for step in (each.first - 1, each.end)})
    parameters = vars(grid.steps) | {"sources": grid.sources, "steps": steps}
    edges = store.arrays(sql_text("silence/edges"), parameters)
    for each in found:
        is_own = np.isin(edges["asset_key"], each.rows, kind="table")
        if each.source == FAILURES:
            is_own &= edges["is_failure"]
        elif each.source is not None:
            is_own &= edges["source_key"] == each.source
        before = edges["last_us"][is_own & (edges["step"] == each.first - 1)]
        after = edges["first_us"][is_own & (edges["step"] == each.end)]
        start_us, end_us = before.max(initial=grid.steps.first_us), after.min(initial=grid.steps.last_us)
        yield Gap(each.scope, each.rows, each.source, int(start_us), int(end_us))
