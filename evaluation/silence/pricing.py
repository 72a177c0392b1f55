"""Each gap's part in each period, and what it could hide there."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fleetram.evaluation.silence.gaps import Gap
from fleetram.evaluation.silence.grid import Grid
from fleetram.models.arrays import Floats
from fleetram.models.silence.price import Price, Seen, price_silence
from fleetram.warehouse.store import Store, sql_text

Period = Mapping[str, int]
"""A row of silence/periods.sql."""


@dataclass(frozen=True)
class Part:
    """A gap within one period, for those of its assets that had anything to report there."""

    gap: Gap
    period_key: int
    price: Price | None
    shares: Floats
    """Of the price, for each of the gap's rows."""


def price_gaps(store: Store, grid: Grid, gaps: Sequence[Gap], periods: Sequence[Period]) -> Iterator[Part]:
    if not gaps:
        return
    span = {"first_us": grid.steps.first_us, "last_us": grid.steps.last_us}
    lengths = store.arrays(sql_text("silence/lengths"), span | {"sources": grid.sources})
    # The silences of all sources are taken out first, so that no time is priced twice.
    common = grid.log.exposure.copy()
    for source in (None, *sorted({each.source for each in gaps if each.source is not None})):
        exposure = common if source is None else common.copy()
        own = [(each, _take_out(each, exposure, grid)) for each in gaps if each.source == source]
        seen = grid.seen(lengths, source, exposure)
        # A source of planned work that never takes an asset down has nothing to hide.
        if source is None or seen.failures.any() or seen.down_hours.any():
            for gap, taken in own:
                yield from _parts(gap, taken, periods, grid, seen)


def _take_out(gap: Gap, exposure: Floats, grid: Grid) -> Floats:
    """Remove a gap from `exposure`, and return what it held."""
    taken = exposure[gap.rows] * grid.steps.shares(gap.start_us, gap.end_us)
    exposure[gap.rows] -= taken
    return taken


def _parts(gap: Gap, taken: Floats, periods: Sequence[Period], grid: Grid, seen: Seen) -> Iterator[Part]:
    log = grid.log
    is_peer = np.isin(log.group, log.group[gap.rows], kind="table")
    peers = np.flatnonzero(is_peer if gap.source is None else is_peer & (seen.records > 0))
    whole = np.maximum(grid.steps.shares(gap.start_us, gap.end_us), 1e-12)
    for period in periods:
        start_us, end_us = max(gap.start_us, period["start_us"]), min(gap.end_us, period["end_us"])
        if end_us <= start_us:
            continue
        steps = np.sum(taken * (grid.steps.shares(start_us, end_us) / whole), axis=1)
        rows = gap.rows[steps > 1e-4]
        if rows.size:
            exposure = steps[steps > 1e-4] * log.copies[rows] * log.use[rows]
            price = price_silence(seen, rows, peers, exposure.sum(), log.copies[rows].sum())
            # Half goes by the assets' time in the gap, and half by that times their own down time.
            own = exposure * seen.down_hours[rows] / np.maximum(seen.exposure[rows], 1)
            shares = exposure / exposure.sum() + own / max(own.sum(), 1e-300)
            part = replace(gap, rows=rows, start_us=start_us, end_us=end_us)
            yield Part(part, period["period_key"], price, shares / shares.sum())
