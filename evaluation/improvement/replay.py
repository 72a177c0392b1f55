"""The down time that a period's records would have given under some levers, worked out on their intervals.

The input is the rows of `improvement/levers.records`. Most are sums of records that meet no other, and need
only arithmetic. The rest fall into clusters, and a lever replays just the clusters that it touches.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from fleetram.evaluation.calculation.overlaps import exhausting_spans, timeline_of
from fleetram.evaluation.calculation.timeline import Integers, Spans, Timeline, ranges
from fleetram.models.arrays import Floats

PLACES = ("onboard", "shipyard", "vendor")
ALL_DELAY = "all"

_TIMED = ("start_us", "end_us", "from_us", "to_us", "logged_us", "is_down", "is_neutral", "is_untimed")
_Holding = tuple[Timeline, Integers, Spans]


@dataclass(frozen=True)
class Change:
    """What one lever does to the rows `rows`."""

    rows: Integers
    prevented: float = 0.0
    """The chance that each record would not have happened."""
    has_spare: bool = False
    halved: str | None = None
    """One of `PLACES`, or `ALL_DELAY`."""
    has_extra_unit: bool = False


class Replay:
    def __init__(self, rows: Mapping[str, Any], spare_units: Integers) -> None:
        """`spare_units` is by equipment key."""
        self.rows, self.size = rows, rows["count"].size
        met = np.flatnonzero(~rows["is_lone"])
        met, clusters = _clustered(rows, met)
        self._met = met
        self._timed = {name: rows[name][met] for name in (*_TIMED, "equipment_key")}
        units = np.searchsorted(
            np.unique(np.append(0, rows["unit_hash"][rows["unit_hash"] != 0])), rows["unit_hash"][met]
        )
        self._timed |= {"unit_key": units, "spare_units": spare_units[rows["equipment_key"][met]]}
        self._timed |= {"is_counted": np.ones(met.size, bool), "lane": rows["asset_key"][met]}
        self._starts = np.flatnonzero(np.diff(clusters, prepend=-1, append=-2))
        self._cluster_of = np.full(self.size, -1)
        self._cluster_of[met] = clusters
        line, test_us, holding = _holding(self._timed)
        first_held = line.trimmed(holding)
        self._down_us = line.total(test_us, first_held)
        is_first = np.zeros(met.size, bool)
        is_first[first_held.owner[first_held.first == line.places[0][first_held.owner]]] = True
        self.starts_while_down = int((self._timed["is_down"] & ~is_first).sum())

    def saved_us(self, changes: Sequence[Change]) -> float:
        """The down time that these changes together would have saved; for fixes, on average."""
        if len(changes) == 1:
            touched = changes[0].rows
        else:
            is_touched = np.zeros(self.size, bool)
            for each in changes:
                is_touched[each.rows] = True
            touched = np.flatnonzero(is_touched)
        clusters = self._cluster_of[touched]
        lone, clusters = touched[clusters < 0], np.unique(clusters[clusters >= 0])
        cut_us, chance, has_unit = self._effects(changes, lone)
        own_us = self.rows["own_us"][lone]
        saved = float((own_us - (own_us - cut_us) * (1 - chance) * ~has_unit).sum())
        if clusters.size:
            places = ranges(self._starts[clusters], self._starts[clusters + 1])[1]
            saved += self._down_us[places].sum() - self._left_us(changes, places)
        return saved

    def _effects(self, changes: Sequence[Change], at: Integers) -> tuple[Floats, Floats, Any]:
        """For these rows: the delay that is cut, the chance of prevention, and whether a unit is added."""
        chance, has_spare, has_unit = np.zeros(at.size), np.zeros(at.size, bool), np.zeros(at.size, bool)
        place_of, halved = np.full(self.size, -1, np.int32), []
        place_of[at] = np.arange(at.size)
        for each in changes:
            places = place_of[each.rows]
            places = places[places >= 0]
            chance[places] = np.maximum(chance[places], each.prevented)
            has_spare[places] |= each.has_spare
            has_unit[places] |= each.has_extra_unit
            halved += [each.halved] if each.halved else []
        cut_us = self.rows["curable_us"][at] * has_spare
        for place in [ALL_DELAY] if ALL_DELAY in halved else halved:
            curable = "curable_us" if place == ALL_DELAY else f"curable_{place}_us"
            cut_us += (self.rows[f"{place}_us"][at] - self.rows[curable][at] * has_spare) / 2
        return cut_us, chance, has_unit

    def _left_us(self, changes: Sequence[Change], places: Integers) -> float:
        """An hour is saved by fixes only if all the records that hold it are prevented."""
        cut_us, chance, has_unit = self._effects(changes, self._met[places])
        trial = {name: values[places] for name, values in self._timed.items()}
        trial["end_us"] -= np.rint(cut_us).astype(np.int64)
        # Where there was no unit to spare, each record is taken to be on another unit.
        was_single = np.flatnonzero(has_unit & (trial["spare_units"] == 0))
        trial["unit_key"][was_single] = trial["unit_key"].max() + 1 + np.arange(was_single.size)
        trial["is_down"][was_single] = False
        trial["spare_units"] += has_unit
        _lay_end_to_end(trial)
        line, test_us, holding = _holding(trial)
        all_prevented = np.ones(line.size)
        for each in np.unique(chance):
            all_prevented *= each ** line.depth(holding[chance[holding.owner] == each])
        return float(test_us @ (1 - all_prevented))


def _clustered(rows: Mapping[str, Any], met: Integers) -> tuple[Integers, Integers]:
    """These rows by asset and time, and for each the number of its cluster: rows that reach one another."""
    line = Timeline(
        rows["asset_key"][met], rows["logged_us"][met], np.minimum(rows["reach_us"], rows["to_us"])[met]
    )
    order = np.argsort(line.places[0], kind="stable")
    first, last = line.places[:, order]
    return met[order], np.cumsum(first >= np.maximum.accumulate(np.append(0, last))[:-1]) - 1


def _holding(records: Mapping[str, Any]) -> _Holding:
    """The timeline, each segment's test time, and the spans in which a record keeps its asset down."""
    line, test_us = timeline_of(records)
    holding = line.spans(0, 1)[records["is_down"]]
    if records["unit_key"].any():
        exhausting = exhausting_spans(line, records)
        holding += exhausting[~records["is_down"][exhausting.owner]]
    return line, test_us, holding


def _lay_end_to_end(trial: Mapping[str, Any]) -> None:
    """Place each day's records that have no time as the accounting does: those that are down go first."""
    at = np.flatnonzero(trial["is_untimed"])
    if not at.size:
        return
    at = at[
        np.lexsort((trial["start_us"][at], ~trial["is_down"][at], trial["logged_us"][at], trial["lane"][at]))
    ]
    logged_us, lengths_us = trial["logged_us"][at], trial["end_us"][at] - trial["start_us"][at]
    is_first = (np.diff(trial["lane"][at], prepend=-1) != 0) | (np.diff(logged_us, prepend=0) != 0)
    before_us = np.cumsum(lengths_us) - lengths_us
    trial["start_us"][at] = logged_us + before_us - before_us[is_first][np.cumsum(is_first) - 1]
    trial["end_us"][at] = trial["start_us"][at] + lengths_us
