"""Arithmetic on many intervals at once, in whole microseconds, however deeply they overlap."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Integers = NDArray[np.int64]
Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Spans:
    """Intervals on a timeline: each covers the segments from `first` up to `last`, for the record `owner`."""

    owner: Integers
    first: Integers
    last: Integers

    def __getitem__(self, chosen: Mask | Integers) -> "Spans":
        return Spans(self.owner[chosen], self.first[chosen], self.last[chosen])

    def __add__(self, other: "Spans") -> "Spans":
        return Spans(
            np.concatenate([self.owner, other.owner]),
            np.concatenate([self.first, other.first]),
            np.concatenate([self.last, other.last]),
        )


class Timeline:
    """Separate lanes of time, laid one after another and cut into segments at every given instant."""

    def __init__(self, lanes: Integers, *times_us: Integers) -> None:
        """Each array of `times_us` has an instant for each record, and `lanes` has the record's lane."""
        # In a log with times of day, most of these arrays are the same, and one of each needs sorting.
        firsts = [next(at for at, x in enumerate(times_us) if np.array_equal(x, each)) for each in times_us]
        distinct, columns = np.unique(firsts, return_inverse=True)
        times = np.stack([times_us[at] for at in distinct], axis=1)
        order = _order(lanes, times)
        ordered_us, ordered_lanes = times.ravel()[order], lanes[order // distinct.size]
        is_edge = (np.diff(ordered_us, prepend=0) != 0) | (np.diff(ordered_lanes, prepend=-1) != 0)
        places = np.empty_like(order)
        places[order] = np.cumsum(is_edge) - 1
        self.size = int(is_edge.sum())
        self.records = np.arange(lanes.size)
        self.places: Integers = places.reshape(times.shape).T[columns]
        self.lengths_us: Integers = np.zeros(self.size, np.int64)
        self.lengths_us[:-1] = np.diff(ordered_us[is_edge]) * (np.diff(ordered_lanes[is_edge]) == 0)

    def spans(self, start: int, end: int) -> Spans:
        """Each record's interval between two of its instants, which are numbered as they were given."""
        return Spans(self.records, self.places[start], self.places[end])

    def depth(self, spans: Spans) -> Integers:
        """How many spans cover each segment."""
        steps = np.bincount(spans.first, minlength=self.size) - np.bincount(spans.last, minlength=self.size)
        return np.cumsum(steps)

    def total(self, amounts: Integers, spans: Spans) -> Integers:
        """For each record, the sum of `amounts` over the segments of its spans."""
        # An overflow of the running sum cancels in the difference.
        before = np.cumsum(amounts) - amounts
        totals = np.zeros(self.records.size, np.int64)
        np.add.at(totals, spans.owner, before[spans.last] - before[spans.first])
        return totals

    def trimmed(self, spans: Spans, groups: Integers | None = None) -> Spans:
        """Cut from each span what earlier ones cover. `groups` has each record's group; these stay apart."""
        offset = np.zeros_like(spans.first) if groups is None else groups[spans.owner] * self.size
        order = np.argsort(offset + spans.first, kind="stable")
        spans, offset = spans[order], offset[order]
        covered = np.maximum.accumulate(np.concatenate([[0], offset + spans.last]))[:-1] - offset
        return Spans(spans.owner, np.clip(covered, spans.first, spans.last), spans.last)

    def shares(self, amounts: Integers, spans: Spans) -> Integers:
        """Share each segment's amount equally among the spans on it. The first takes the odd microseconds."""
        each, odd = np.divmod(amounts, np.maximum(self.depth(spans), 1))
        return self.total(each, spans) + self.total(odd, self.trimmed(spans))


def ranges(starts: Integers, ends: Integers) -> tuple[Integers, Integers]:
    """Every number in each range, after the position of its range."""
    counts = np.maximum(ends - starts, 0)
    which = np.repeat(np.arange(counts.size), counts)
    return which, np.arange(which.size) - (np.cumsum(counts) - counts - starts)[which]


def _order(lanes: Integers, times_us: Integers) -> Integers:
    """Sort rows of instants by lane and time. On one key, a stable sort is quick if they nearly are."""
    first_us = int(times_us.min()) if lanes.size else 0
    width_us = int(times_us.max(initial=first_us)) - first_us + 1
    if (int(lanes.max(initial=0)) + 1) * width_us >= 1 << 63:
        return np.lexsort((times_us.ravel(), np.repeat(lanes, times_us.shape[1])))
    return np.argsort(
        (times_us - first_us + lanes.astype(np.int64)[:, None] * width_us).ravel(), kind="stable"
    )
