"""Each silence as a span of time in a period, with its price."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from fleetram.evaluation.silence.coverage import statements, uncovered
from fleetram.evaluation.silence.grid import Grid, load_grid
from fleetram.models.arrays import Floats, Integers
from fleetram.models.silence.noticing import Scope, Silence
from fleetram.models.silence.price import Price, price_silence
from fleetram.models.silence.sources import find_silences_by_source
from fleetram.schemas.program import Program
from fleetram.schemas.times import HOUR_US
from fleetram.warehouse.store import Store, sql_text


@dataclass(frozen=True)
class Gap:
    """Time for which the assets `rows` have no record, or which no source says that it covers."""

    scope: Scope | Literal["uncovered"]
    rows: Integers
    source: int | None
    start_us: int
    end_us: int
    period_key: int = -1
    price: Price | None = None


def find_gaps(store: Store, program: Program) -> tuple[Grid, list[Gap]] | None:
    """The priced gaps of each period; None if no period has begun."""
    periods = store.rows(
        "select period_key, start_us, end_us from periods where end_us > start_us order by all"
    )
    if not periods:
        return None
    sources = [each.id for each in program.sources if each.table == "maintenance"]
    first_us, last_us = min(each["start_us"] for each in periods), max(each["end_us"] for each in periods)
    grid = load_grid(store, sources, first_us, last_us)
    gaps = _gaps(store, program, grid)
    if not gaps:
        return grid, []
    lengths = store.arrays(
        sql_text("silence/lengths"), {"first_us": first_us, "last_us": last_us, "sources": sources}
    )
    priced: list[Gap] = []
    # The silences of all sources are taken out first, so that no source's silence is priced twice.
    common = grid.log.exposure.copy()
    for source in (None, *sorted({each.source for each in gaps if each.source is not None})):
        exposure = common if source is None else common.copy()
        own = [(each, _take_out(each, exposure, grid)) for each in gaps if each.source == source]
        seen = grid.seen(lengths, source, exposure)
        if source is not None and not (seen.failures.any() or seen.down_hours.any()):
            continue
        for gap, taken in own:
            peers = np.isin(grid.log.group, grid.log.group[gap.rows])
            if source is not None:
                peers &= seen.records > 0
            for part, steps in _by_period(gap, taken, periods, grid):
                assets = grid.log.copies[part.rows]
                weighed = float(np.sum(steps * assets * grid.log.use[part.rows]))
                price = price_silence(seen, part.rows, np.flatnonzero(peers), weighed, assets.sum())
                priced.append(replace(part, price=_capped(price, part, assets.sum())))
    return grid, priced


def _gaps(store: Store, program: Program, grid: Grid) -> list[Gap]:
    stated = statements(program, grid) if any(each.covers for each in program.sources) else []
    free = [
        key
        for key, each in enumerate(s for s in program.sources if s.table == "maintenance")
        if not each.covers
    ]
    filed = {key: grid.filed(key) for key in free if len(grid.sources) > 1}
    log, gaps = grid.log, []
    if stated:
        # An asset that a source with no statement reports on may be covered by that source at any time.
        is_tested = np.zeros(len(grid.names), dtype=bool)
        for records in filed.values():
            is_tested[records.row] = True
        left = uncovered(stated, np.flatnonzero(~is_tested), grid)
        gaps += [Gap("uncovered", rows, None, start_us, end_us) for rows, start_us, end_us in left]
        covered = sum(
            np.outer(each.is_named, grid.steps.shares(each.start_us, each.end_us)) for each in stated
        )
        log = replace(log, exposure=log.exposure * is_tested[:, None] * np.maximum(1 - covered, 0))
    has_several = np.count_nonzero(np.bincount(grid.cells["source_key"])) > 1
    found = find_silences_by_source(log, {k: v for k, v in filed.items() if has_several and v.row.size})
    return [*gaps, *_between_records(store, grid, found)]


def _between_records(store: Store, grid: Grid, found: list[Silence]) -> Iterator[Gap]:
    """Each silence from the record before it to the one after, so that it does not move with the steps."""
    if not found:
        return
    steps = sorted({step for each in found for step in (each.first - 1, each.end)})
    edges = store.arrays(
        sql_text("silence/edges"), vars(grid.steps) | {"sources": grid.sources, "steps": steps}
    )
    for each in found:
        is_own = np.isin(edges["asset_key"], each.rows, kind="table")
        if each.source is not None:
            is_own &= edges["source_key"] == each.source
        before = edges["last_us"][is_own & (edges["step"] == each.first - 1)]
        after = edges["first_us"][is_own & (edges["step"] == each.end)]
        start_us, end_us = before.max(initial=grid.steps.first_us), after.min(initial=grid.steps.last_us)
        yield Gap(each.scope, each.rows, each.source, int(start_us), int(end_us))


def _take_out(gap: Gap, exposure: Floats, grid: Grid) -> Floats:
    """Remove a gap from `exposure`, and return what it held."""
    taken = exposure[gap.rows] * grid.steps.shares(gap.start_us, gap.end_us)
    exposure[gap.rows] -= taken
    return taken


def _by_period(
    gap: Gap, taken: Floats, periods: list[dict[str, int]], grid: Grid
) -> Iterator[tuple[Gap, Floats]]:
    """The gap's part in each period, for the assets of which something was expected, with their exposures."""
    whole = np.maximum(grid.steps.shares(gap.start_us, gap.end_us), 1e-12)
    for period in periods:
        start_us, end_us = max(gap.start_us, period["start_us"]), min(gap.end_us, period["end_us"])
        if end_us <= start_us:
            continue
        steps = np.sum(taken * (grid.steps.shares(start_us, end_us) / whole), axis=1)
        if (is_due := steps > 1e-4).any():
            part = replace(gap, start_us=start_us, end_us=end_us, period_key=period["period_key"])
            yield replace(part, rows=gap.rows[is_due]), steps[is_due]


def _capped(price: Price | None, gap: Gap, assets: float) -> Price | None:
    if price is None or price.down_hours is None:
        return price
    return replace(
        price, down_hours=round(min(price.down_hours, assets * (gap.end_us - gap.start_us) / HOUR_US), 1)
    )
