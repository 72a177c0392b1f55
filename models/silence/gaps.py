"""The gaps between the days on which a log has records, and how likely each is by chance.

A row is an asset or a pool of assets. A column is a step of time: one day, or a few in a very large program.
A step with any record is busy. Counting busy steps, not records, makes a burst within one step count once.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from fleetram.models.arrays import Flags, Floats, Integers, floats, group_sums, ratio

_MOST_GAPS_OF_A_ROW = 6
_BUSY_STEPS_FOR_EACH_FURTHER_GAP = 10
# Calibrated by simulation; benchmarks/silence.py measures the result.
_BURST_CAUTION, _BURST_CAUTION_FOR_FEW = 1.5, 4.0
_SHORT_SHARE_OF_MEAN = 0.3
# How a row's allowance of false alarms is shared. A log that stops is the commonest mishap.
_START_SHARE, _END_SHARE, _MIDDLE_SHARE = 0.2, 0.3, 0.5


@dataclass(frozen=True)
class Gaps:
    """Each row's longest few gaps, and those at its ends. Lengths are steps of exposure."""

    row: Integers
    first: Integers
    end: Integers
    """The step after its last."""
    length: Floats
    busy: Floats
    """The row's busy steps."""
    quiet: Floats
    """The row's empty steps, less this gap and the longer ones that are tested."""
    burstiness: Floats
    """Busy steps per independent burst, at least 1: the larger of the row's and that of all rows."""
    share: Floats
    """The gap's share of its row's allowance of false alarms."""
    middle_share: Floats
    """The share that it would have if it were at neither end."""

    def chance_by_own_rate(self) -> Floats:
        """The chance of each gap, given only the rest of its own row.

        With m busy steps placed at random among N, a given run of L is empty with probability
        C(N − L, m) / C(N, m). Here m is the number of bursts. A row with no record gives 1.
        """
        bursts = np.maximum(self.busy / self.burstiness, 1e-12)
        return floats(np.exp(log_chance_empty(bursts, self.quiet + 1, self.length)))


def log_chance_empty(busy: ArrayLike, quiet: ArrayLike, length: ArrayLike) -> Floats:
    """ln P(`length` steps are all empty), if a step is busy with a probability that is Beta(`busy`, `quiet`).

    P = B(busy, quiet + length) / B(busy, quiet), the beta-binomial probability of zero.
    """
    return floats(special.betaln(busy, floats(quiet) + floats(length)) - special.betaln(busy, quiet))


def find_gaps(is_busy: Flags, exposure: Floats) -> Gaps:
    """List the runs of empty steps.

    If busy steps come independently, the gaps g between them are geometric. Then Σg(g − 1) / (2 Σg), and
    the mean excess of the gaps over a short length, both equal the mean gap. Bursts raise either ratio, and
    the larger, φ, is taken as the busy steps per burst, after raising φ − 1 by a factor of 1.5 + 4 / √m for
    m busy steps. That rule is this project's own, and is calibrated by simulation.

    Args:
        is_busy: Rows × steps: whether the step has a record.
        exposure: Rows × steps, from 0 to 1: how much of a usual step's records were to be expected.
            A step counts by this weight, busy or not.
    """
    rows, steps = is_busy.shape
    # An extra busy step closes each row, so that no run crosses into the next.
    is_empty = np.zeros((rows, steps + 1), dtype=np.int8)
    is_empty[:, :-1] = ~is_busy
    edges = np.flatnonzero(np.diff(is_empty.ravel(), prepend=np.int8(0)))
    row, first, end = edges[::2] // (steps + 1), edges[::2] % (steps + 1), edges[1::2] % (steps + 1)
    clock = running_total(exposure)
    length = clock[row, end] - clock[row, first]
    order = np.argsort(row * (steps + 1.0) - np.round(length, 6), kind="stable")
    order = order[length[order] > 1e-6]
    row, first, end, length = row[order], first[order], end[order], length[order]

    busy = np.maximum(clock[:, -1] - group_sums(row, length, rows), 0)
    rank = np.arange(row.size) - np.searchsorted(row, np.arange(rows))[row]
    is_long = rank < np.minimum(1 + busy[row] // _BUSY_STEPS_FOR_EACH_FURTHER_GAP, _MOST_GAPS_OF_A_ROW)
    is_start, is_end = clock[row, first] < 1e-6, clock[row, -1] - clock[row, end] < 1e-6

    def of_the_rest(values: Floats) -> Floats:
        # Longer gaps are left out with the one under test, or two lost months would each excuse the other.
        total = group_sums(row, values, rows)
        rest = np.where(is_long, np.cumsum(total)[row] - np.cumsum(values), total[row] - values)
        return floats(np.round(rest, 6))

    quiet, pairs = of_the_rest(length), of_the_rest(length * np.maximum(length - 1, 0))
    mean = quiet / np.maximum(busy[row], 1)
    short = np.floor(_SHORT_SHARE_OF_MEAN * mean[np.arange(row.size) - rank] + 1)
    excess = ratio(of_the_rest(np.maximum(length - short, 0)), of_the_rest(floats(length >= short)))
    # Two signs of bursts, each 1 for geometric gaps: a wide spread, and long gaps that outlast short ones.
    signs = np.fmax(ratio(pairs, 2 * quiet * mean), (excess + 0.5) / (mean + 0.5))
    own = _cautious(signs, busy[row])
    common = _common_burstiness(*(each[rank == 0] for each in (busy[row], quiet, pairs)))
    middle = _MIDDLE_SHARE / np.maximum(busy[row] - 1, 1)
    share = np.select([is_start & is_end, is_start, is_end], [1.0, _START_SHARE, _END_SHARE], middle)
    columns = (row, first, end, length, busy[row], np.maximum(quiet, 0), np.maximum(own, common), share)
    is_tested = is_long | is_start | is_end
    return Gaps(*(each[is_tested] for each in (*columns, middle)))


def running_total(values: ArrayLike) -> Floats:
    """Sums along each row, with a column of zeros first: steps i to j hold `total[:, j] - total[:, i]`."""
    cells = floats(values)
    total = np.zeros((cells.shape[0], cells.shape[1] + 1))
    np.cumsum(cells, axis=1, out=total[:, 1:])
    return total


def _common_burstiness(busy: Floats, quiet: Floats, pairs: Floats) -> float:
    """Σg(g − 1) / (2 Σg) is the mean of geometric gaps g. Bursts raise it above their plain mean."""
    is_telling = (busy >= 2) & (quiet > 1e-6)
    if not is_telling.any():
        return 1.0
    busy, quiet, pairs = busy[is_telling], quiet[is_telling], pairs[is_telling]
    # For m random gaps the ratio averages m / (m + 1), and less without the longest.
    usual = busy / (busy + 3)
    weight = busy * quiet / (busy + quiet)
    pooled = np.sum(weight * pairs * busy / (2 * quiet**2)) / np.sum(weight * usual)
    return float(_cautious(pooled, weight.sum())) if busy.size > 1 else 1.0


def _cautious(burstiness: ArrayLike, busy: ArrayLike) -> Floats:
    """A few gaps understate bursts, so any sign of them is enlarged, and the more the fewer there are."""
    excess = np.fmax(floats(burstiness) - 1, 0)
    return floats(
        1 + excess * (_BURST_CAUTION + _BURST_CAUTION_FOR_FEW / np.sqrt(np.maximum(floats(busy), 1)))
    )
