"""A distribution over (up, failed), and the moves that a day's events make on it.

Each event moves mass along one direction of the grid by a distribution that depends on one coordinate:
one small matrix product. Only the part of the grid that holds any mass is touched.
"""

import numpy as np
from numpy.lib.stride_tricks import as_strided

from fleetram.models.fleet.definition import Floats, UpCount
from fleetram.models.fleet.thinning import NEGLIGIBLE, Thinning

_STRIP = 64


class Grid:
    """The probabilities, with the ranges of up, failed and alive outside which they are negligible."""

    def __init__(self, size: int) -> None:
        states = size + 1
        # The zeros above and beside the grid are what the sheared views see at impossible states.
        padded = np.zeros((2 * states, 2 * states))
        row, cell = padded.strides
        self.cells = padded[states:, :states]
        """[up, failed]"""
        self._by_up_and_alive = as_strided(self.cells, strides=(row - cell, cell))
        self._by_failed_and_alive = as_strided(self.cells, strides=(cell - row, row))
        self.up = self.alive = slice(size, states)
        self.failed = slice(0, 1)
        self.work = 0
        """Cells updated so far, as a measure of effort."""

    def destroy(self, event: Thinning) -> None:
        """Move the aircraft that the event affects from up to destroyed."""
        self.up, most = _thin(self.cells, event, self.up, self.failed)
        self.alive = _lowered(self.alive, most)

    def destroy_on_ground(self, event: Thinning) -> None:
        """Move the aircraft that the event affects from failed to destroyed."""
        self.failed, most = _thin(self.cells.T, event, self.failed, self.up)
        self.alive = _lowered(self.alive, most)

    def fail(self, event: Thinning) -> None:
        """Move the aircraft that the event affects from up to failed."""
        self.up, most = _thin(self._by_up_and_alive, event, self.up, self.alive)
        self.failed = self._raised(self.failed, most)

    def repair(self, event: Thinning) -> None:
        """Move the aircraft that the event affects from failed to up."""
        self.failed, most = _thin(self._by_failed_and_alive, event, self.failed, self.alive)
        self.up = self._raised(self.up, most)

    def fail_and_repair(self, failing: Thinning, repaired: Thinning) -> None:
        """Apply both at once, under the batch law.

        An event's distribution is the same for any number exposed beyond its reach. There the other cannot
        change it, and may come first.
        """
        if self.up.start >= failing.reach[-1]:
            self.repair(repaired)
            self.fail(failing)
        elif self.failed.start >= repaired.reach[-1]:
            self.fail(failing)
            self.repair(repaired)
        else:
            self._fail_for_each_number_repaired(failing, repaired)

    def _fail_for_each_number_repaired(self, failing: Thinning, repaired: Thinning) -> None:
        up, alive = self.up, self.alive
        most_failing, most_repaired = failing.reach[up.stop - 1], repaired.reach[self.failed.stop - 1]
        spared = _lowered(up, most_failing)
        sparing = failing.left[up, spared].T
        before = self._by_up_and_alive[up, alive].copy()
        failed = (np.arange(alive.start, alive.stop) - np.arange(up.start, up.stop)[:, None]).clip(min=0)
        after = np.zeros((len(sparing) + most_repaired, before.shape[1]))
        for count in range(most_repaired + 1):
            after[count : count + len(sparing)] += sparing @ (before * repaired.affected[:, count][failed])
        self.work += most_repaired * before.size // 3
        self.up = self._raised(spared, most_repaired)
        self._by_up_and_alive[self.up, alive] = after[: self.up.stop - self.up.start]
        self.failed = self._raised(_lowered(self.failed, most_repaired), most_failing)

    def hand_over(self, other: "Grid", failed_below: int) -> None:
        """Move the states with fewer than `failed_below` failed to an empty grid."""
        edge = min(self.failed.stop, failed_below)
        other.up, other.failed, other.alive = self.up, slice(self.failed.start, edge), self.alive
        other.cells[self.up, other.failed] = self.cells[self.up, other.failed]
        self.cells[self.up, other.failed] = 0
        self.failed = slice(edge, self.failed.stop)

    def take_mirrored(self, other: "Grid") -> None:
        """Empty another grid into this one, with its up as failed and its failed as up."""
        self.cells[other.failed, other.up] += other.cells[other.up, other.failed].T
        other.cells[other.up, other.failed] = 0
        self.up, self.failed = _hull(self.up, other.failed), _hull(self.failed, other.up)

    def trim(self) -> UpCount:
        """Narrow the ranges to where the mass now lies. Return the distribution of the number up."""
        block = self.cells[self.up, self.failed]
        # Left to decay, far corners would reach subnormal numbers, which are slow.
        block[block < NEGLIGIBLE**2] = 0
        self.work += block.size
        up = UpCount(self.up.start, block.sum(axis=1))
        self.failed = occupied(block.sum(axis=0), self.failed.start)
        self.up = occupied(up.probabilities, up.fewest)
        self.alive = occupied(self._by_up_and_alive[self.up, self.alive].sum(axis=0), self.alive.start)
        return up

    def _raised(self, counts: slice, most: int) -> slice:
        return slice(counts.start, min(counts.stop + most, self.alive.stop))


def occupied(marginal: Floats, first: int) -> slice:
    """Return the range, counted from `first`, outside which a marginal distribution is negligible."""
    kept = (marginal > NEGLIGIBLE).nonzero()[0]
    return slice(first + int(kept[0]), first + int(kept[-1]) + 1)


def _thin(view: Floats, event: Thinning, rows: slice, columns: slice) -> tuple[slice, int]:
    """Apply an event along the rows, in place. Return the rows now in use, and the most affected."""
    most = int(event.reach[rows.stop - 1])
    after = _lowered(rows, most)
    before = view[rows, columns].copy()
    # The table is banded, so each strip of the result draws on only some of the rows.
    for first in range(after.start, after.stop, _STRIP):
        strip = slice(first, min(first + _STRIP, after.stop))
        low, high = max(first, rows.start), min(strip.stop + most, rows.stop)
        view[strip, columns] = event.left[low:high, strip].T @ before[low - rows.start : high - rows.start]
    return after, most


def _lowered(counts: slice, most: int) -> slice:
    return slice(max(counts.start - most, 0), counts.stop)


def _hull(one: slice, other: slice) -> slice:
    return slice(min(one.start, other.start), max(one.stop, other.stop))
