"""Silences of a log that several sources feed: of all together, of each by itself, and of its failures."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from fleetram.models.arrays import Floats, Integers, group_sums
from fleetram.models.silence.noticing import FALSE_ALARMS, Log, Silence, find_silences

FAILURES = -1
"""In place of a source's key: the failures of all sources."""

_SHARE_OF_ALL_TOGETHER = 0.6


@dataclass(frozen=True)
class Filed:
    """One source's records: `count` of them in each cell that has any."""

    row: Integers
    step: Integers
    count: Floats

    def cells(self, rows: Integers, steps: int) -> Floats:
        """As a table of `rows` × steps. `rows` must rise, and hold all of `row`."""
        cell = np.searchsorted(rows, self.row) * steps + self.step
        return group_sums(cell, self.count, rows.size * steps).reshape(rows.size, steps)


def find_silences_by_source(log: Log, sources: Mapping[int, Filed], failures: Floats) -> list[Silence]:
    """Test the whole log, each of `sources`, then the `failures`, since one can stop while the rest goes on.

    A source answers for the assets that it names, and for all of a type if it names half of them.
    Its silence is excused where the others take over, as when a form is replaced.

    `failures` is assets × steps. They are tested apart only if some step is busy without one.
    """
    has_other_work = bool(failures.any() and np.any((log.records > 0) & (failures == 0)))
    if not sources and not has_other_work:
        return find_silences(log)
    found = find_silences(log, FALSE_ALARMS * _SHARE_OF_ALL_TOGETHER)
    log = replace(log, exposure=log.exposure.copy())
    for each in found:
        log.exposure[each.rows, each.first : each.end] = 0
    allowance = FALSE_ALARMS * (1 - _SHARE_OF_ALL_TOGETHER) / (len(sources) + has_other_work)
    of_failures = replace(log, records=failures, exposure=log.exposure.copy())
    assets = np.bincount(log.group, log.copies)
    for source, filed in sources.items():
        is_named = np.bincount(filed.row, minlength=log.group.size) > 0
        is_typical = 2 * group_sums(log.group, is_named, assets.size) >= assets
        rows = np.flatnonzero(is_named | is_typical[log.group])
        whole = log.of_rows(rows)
        own = replace(whole, records=filed.cells(rows, log.records.shape[1]))
        silences = [
            replace(each, rows=rows[each.rows], source=source)
            for each in find_silences(own, allowance)
            if not _is_taken_over(each, own, whole.records - own.records)
        ]
        found += silences
        if failures[filed.row, filed.step].any():
            for each in silences:
                of_failures.exposure[each.rows, each.first : each.end] = 0
    if has_other_work:
        found += [replace(each, source=FAILURES) for each in find_silences(of_failures, allowance)]
    return found


def _is_taken_over(silence: Silence, own: Log, others: Floats) -> bool:
    """Whether the other sources' records rise in the gap, by more than chance and by enough to fill it."""
    gap = (silence.rows, slice(silence.first, silence.end))
    basis = silence.rows if own.records[silence.rows].any() else np.flatnonzero(own.records.any(axis=1))
    outside = own.exposure.copy()
    outside[gap] = 0
    scale = own.exposure[gap].sum() / max(outside[basis].sum(), 1e-9)
    lack = scale * own.records[basis].sum()
    usual = scale * others[basis].sum(where=outside[basis] > 0)
    rise = others[gap].sum() - usual
    return bool(rise > 2 * np.sqrt(usual * (1 + scale)) and rise >= min(lack / 2, 3 * usual))
