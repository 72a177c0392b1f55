"""Raises the gaps as doubts."""

import math
from collections.abc import Iterator

from fleetram.evaluation.silence.gaps import Gap, find_gaps
from fleetram.evaluation.silence.grid import Grid, load_grid
from fleetram.evaluation.silence.pricing import Part, price_gaps
from fleetram.models.silence.sources import FAILURES
from fleetram.schemas.findings.messages import Message
from fleetram.schemas.program import Program
from fleetram.schemas.reading import Finding, Stake
from fleetram.schemas.times import HOUR_US, local_time
from fleetram.warehouse.findings import MOST_PER_CODE, raise_findings
from fleetram.warehouse.store import Store, sql_text

_NAMED_ASSETS = 3


def add_silences(store: Store, program: Program) -> None:
    """Raise `silence` and `not_covered`, and build `stated_periods` and `stating_sources`."""
    store.put("stating_sources", "source varchar", [[each.id] for each in program.sources if each.covers])
    sources = [each.id for each in program.sources if each.table == "maintenance"]
    periods = store.rows(sql_text("silence/periods"))
    stated = []
    if periods and sources:
        first_us, last_us = min(each["start_us"] for each in periods), max(each["end_us"] for each in periods)
        grid = load_grid(store, sources, first_us, last_us)
        gaps, tested = find_gaps(store, program, grid)
        stated = [
            period
            for period in periods
            if not any(
                each.start_us < period["end_us"] and each.end_us > period["start_us"] for each in tested
            )
        ]
        # A period with no record at all is a doubt already, unless statements answer for it.
        parts = price_gaps(
            store, grid, gaps, [each for each in periods if each["has_records"] or each in stated]
        )
        raise_findings(store, _findings(list(parts), grid, program.timezone))
    store.put("stated_periods", "period_key integer", [[each["period_key"]] for each in stated])


def _findings(parts: list[Part], grid: Grid, timezone: str) -> Iterator[Finding]:
    """One listed finding for each part, and an unlisted one for each asset's share of its price."""
    for number, part in enumerate(parts):
        gap, message = part.gap, _message(part, grid, timezone)
        if number < MOST_PER_CODE:
            asset_key = int(gap.rows[0]) if gap.rows.size == 1 else 0
            yield Finding(
                message, period_key=part.period_key, asset_key=asset_key or None, stakes=(Stake(0, 0),)
            )
        elif number == MOST_PER_CODE:
            more = len(parts) - number
            yield Finding(message.changed(wording="more", count=more), stands_for=more, stakes=(Stake(0, 0),))
        key = _key(gap, grid)
        for row, share in zip(gap.rows.tolist(), part.shares.tolist(), strict=True):
            stakes = _stakes(part, share, int(grid.log.copies[row]), key)
            yield Finding(message, period_key=part.period_key, asset_key=row, stands_for=0, stakes=stakes)


def _stakes(part: Part, share: float, assets: int, key: str) -> tuple[Stake, ...]:
    """A stake is capped at one asset's time, so the assets that share key 0 may need several."""
    gap, price = part.gap, part.price
    hours = None if price is None or price.down_hours is None else price.down_hours * share
    pieces = min(max(math.ceil((hours or 0) * HOUR_US / (gap.end_us - gap.start_us)), 1), assets)
    stake = Stake(
        hours_at_stake=None if hours is None else hours / pieces,
        failures_at_stake=None if price is None else price.failures * share / pieces,
        from_us=gap.start_us,
        to_us=gap.end_us,
        doubt_key=key,
        facts=f"{gap.start_us} {gap.end_us} {assets}",
    )
    return (stake,) * pieces


def _key(gap: Gap, grid: Grid) -> str:
    """A gap keeps its id as it grows."""
    first = gap.rows[0]
    whose = {"log": "", "type": grid.types[first], "assets": grid.types[first]}.get(
        gap.scope, grid.names[first]
    )
    source = "" if gap.source is None else "\x1e" if gap.source == FAILURES else grid.sources[gap.source]
    return f"{gap.scope}\x1f{source}\x1f{whose}\x1f{gap.start_us}"


def _message(part: Part, grid: Grid, timezone: str) -> Message:
    gap = part.gap
    first_day, last_day = (local_time(us, timezone).date() for us in (gap.start_us, gap.end_us - 1))
    assets = _assets(gap, grid)
    if gap.scope == "uncovered":
        return Message("not_covered", assets=assets, first_day=first_day, last_day=last_day)
    if gap.source == FAILURES:
        return Message("silence", wording="failures", assets=assets, first_day=first_day, last_day=last_day)
    source = 0 if len(grid.sources) == 1 else gap.source
    logs = Message("any_log") if source is None else Message("named_source", source=grid.sources[source])
    if part.price is None:
        return Message(
            "silence", wording="unpriced", logs=logs, assets=assets, first_day=first_day, last_day=last_day
        )
    records = max(round(part.price.expected_records), 1)
    return Message(
        "silence", logs=logs, assets=assets, first_day=first_day, last_day=last_day, records=records
    )


def _assets(gap: Gap, grid: Grid) -> Message | list[str | Message]:
    count = int(grid.log.copies[gap.rows].sum())
    if count > 1 and count == grid.log.copies.sum():
        return Message("all_assets")
    if gap.scope == "type" and (name := grid.types[gap.rows[0]]):
        return Message("assets_of_type", type=name)
    names = [grid.names[row] for row in gap.rows[gap.rows > 0][:_NAMED_ASSETS]]
    if not names:
        return Message("unnamed_assets", count=count)
    return [*names, Message("more_assets", count=count - len(names))] if count > len(names) else [*names]
