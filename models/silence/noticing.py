"""Which silences of one log are too long for chance: the whole log's, a type's, and single assets'."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from fleetram.models.arrays import Flags, Floats, Integers, floats, group_sums
from fleetram.models.silence.gaps import Gaps, find_gaps, running_total
from fleetram.models.silence.peers import fit_peers

FALSE_ALARMS = 0.012
"""The nominal share of complete logs in which any silence is noticed."""

# Shares of that allowance. They add up to over 1, because no one log is open to all these kinds of alarm.
_POOL_SHARE, _ASSET_SHARE, _NO_RECORD_SHARE, _MANY_SHARE = 0.3, 0.35, 0.5, 0.1
_SHORTEST_GAP_STEPS = 2
_MOST_NAMED_ASSETS = 10
"""More of one type with no record at all are one silence."""

Scope = Literal["log", "type", "asset", "assets"]


@dataclass(frozen=True)
class Log:
    """Records and exposure, as assets × steps of time, and what is known of each asset."""

    records: Floats
    exposure: Floats
    """From 0 to 1: how much of the asset's usual rate of records was to be expected."""
    group: Integers
    """Its type, numbered from 0."""
    use: Floats
    """How much it runs, as a multiple of the mean of its type."""
    copies: Floats
    """How many assets the row stands for. Those known only by their number share one row."""

    def of_rows(self, rows: Integers) -> "Log":
        """The log of some of the assets."""
        return Log(*(each[rows] for each in vars(self).values()))


@dataclass(frozen=True)
class Silence:
    """The assets `rows` have no record from step `first` up to, but without, step `end`."""

    scope: Scope
    rows: Integers
    first: int
    end: int
    source: int | None = None
    """The one source that is silent; None if all are."""


def find_silences(log: Log, false_alarms: float = FALSE_ALARMS) -> list[Silence]:
    """Test the gaps of the whole log, then of each type, then of each asset.

    Time that one test has found silent is left out of the next, so that a silence is named once.
    `false_alarms` is divided among the rows and their gaps (Bonferroni).

    Assumes that bursts of records come at a steady rate per unit of exposure. Records that are lost evenly
    leave no gap, and cannot be noticed.
    """
    log = replace(log, exposure=log.exposure.copy())
    is_expected = log.exposure.any(axis=1)
    if not (log.records * log.exposure).any():
        return []
    if log.copies[is_expected].sum() == 1:
        return list(_of_assets(log, false_alarms / _ASSET_SHARE))
    has_types = np.unique(log.group[is_expected]).size > 1
    pools: dict[Scope, Integers] = {"log": np.zeros_like(log.group)}
    if has_types:
        pools["type"] = log.group
    found: list[Silence] = []
    for scope, pool in pools.items():
        for each in list(_of_pools(log, scope, pool, false_alarms * _POOL_SHARE / len(pools))):
            log.exposure[each.rows, each.first : each.end] = 0
            found.append(each)
    return [*found, *_of_assets(log, false_alarms)]


def _of_pools(log: Log, scope: Scope, pool: Integers, allowance: float) -> Iterator[Silence]:
    pools = int(pool.max()) + 1
    counts, steps = log.records.sum(axis=1), log.exposure.sum(axis=1)
    # An asset that files most of the forms excuses most of the pool's silence while it is away.
    usual = counts.sum() / (steps * log.copies).sum()
    weight = (counts + 1) / (steps + 1 / usual) * log.copies
    records, exposure = (_pooled(each, pool, pools) for each in (log.records, log.exposure * weight[:, None]))
    mean = exposure.sum(axis=1) / np.maximum(np.count_nonzero(exposure, axis=1), 1)
    gaps = find_gaps(records > 0, np.minimum(exposure / np.maximum(mean, 1e-300)[:, None], 1))
    is_pool = group_sums(pool, log.copies, pools) > 1
    chance = np.where(is_pool[gaps.row], gaps.chance_by_own_rate(), 1.0)
    # Types may differ widely, so one with no record is judged by an exponential distribution of rates.
    expected = usual * group_sums(pool, steps * log.copies, pools)
    by_others = 1 / (1 + expected * expected.sum() / expected[records.any(axis=1)].sum())
    chance = np.where(records.sum(axis=1)[gaps.row] > 0, chance, by_others[gaps.row])
    for index in _failing(gaps, chance, allowance / max(is_pool.sum(), 1)):
        rows = np.flatnonzero(pool == gaps.row[index])
        yield Silence(scope, rows, int(gaps.first[index]), int(gaps.end[index]))


def _of_assets(log: Log, allowance: float) -> Iterator[Silence]:
    is_busy = log.records > 0
    gaps = find_gaps(is_busy, log.exposure)
    steps = log.exposure.sum(axis=1)
    busy = np.sum(log.exposure, axis=1, where=is_busy)
    peers = fit_peers(busy, steps, log.use, log.group)
    length = gaps.length * _activity_of_others(log, is_busy, gaps)
    by_peers = peers.chance_of(gaps, length)
    by_itself = replace(gaps, length=length).chance_by_own_rate()
    chance = np.where(by_peers < 1, np.minimum(by_peers, 2 * by_itself), by_itself)
    has_none = log.records.sum(axis=1) == 0
    share = np.where(has_none[gaps.row], _NO_RECORD_SHARE, _ASSET_SHARE)
    failing = _failing(gaps, chance, allowance * share / max(log.copies[steps > 0].sum(), 1))

    common_burstiness = float(gaps.burstiness.min()) if gaps.row.size else 1.0
    many = peers.chance_of_so_many_silent(log.copies * ((busy > 0) | has_none), common_burstiness)
    is_named = np.zeros(has_none.size, dtype=bool)
    is_named[gaps.row[failing]] = True
    is_many = many < allowance * _MANY_SHARE / many.size
    is_many |= group_sums(log.group, log.copies * has_none * is_named, many.size) > _MOST_NAMED_ASSETS
    is_gathered = is_many[log.group] & has_none & (steps > 0)
    for index in failing[~is_gathered[gaps.row[failing]]]:
        yield Silence("asset", gaps.row[index : index + 1], int(gaps.first[index]), int(gaps.end[index]))
    for group in np.flatnonzero(is_many):
        yield Silence("assets", np.flatnonzero(is_gathered & (log.group == group)), 0, is_busy.shape[1])


def _activity_of_others(log: Log, is_busy: Flags, gaps: Gaps) -> Floats:
    """At most 1: how busy the other assets were during each gap, beside their usual, at its upper limit.

    In a season that is quiet for all, less is expected of each.
    """
    busy = log.exposure * is_busy
    rate = busy.sum(axis=1) / np.maximum(log.exposure.sum(axis=1), 1e-300)
    totals = running_total([busy.sum(axis=0), np.einsum("a,as->s", rate, log.exposure)])
    seen, usual = totals[:, gaps.end] - totals[:, gaps.first]
    usual = usual - rate[gaps.row] * gaps.length
    return floats(np.minimum((seen + np.sqrt(seen) + 2) / np.maximum(usual, 1e-9), 1))


def _failing(gaps: Gaps, chance: Floats, allowance: Floats | float) -> Integers:
    """The gaps that are too unlikely, and any longer than one that is so wherever it lies, in order."""
    is_failing = (chance < allowance * gaps.share) & (gaps.end - gaps.first >= _SHORTEST_GAP_STEPS)
    shortest = np.full(int(gaps.row.max(initial=0)) + 1, np.inf)
    is_middle = is_failing & (chance < allowance * gaps.middle_share)
    np.minimum.at(shortest, gaps.row[is_middle], gaps.length[is_middle])
    failing = np.flatnonzero(is_failing | (gaps.length >= shortest[gaps.row]))
    return failing[np.lexsort((gaps.first[failing], gaps.row[failing]))]


def _pooled(cells: Floats, pool: Integers, pools: int) -> Floats:
    order = np.argsort(pool, kind="stable")
    present, starts = np.unique(pool[order], return_index=True)
    sums = np.zeros((pools, cells.shape[1]))
    sums[present] = np.add.reduceat(cells[order], starts, axis=0)
    return sums
