"""The smallest fleet that keeps enough aircraft up."""

import bisect
import math
from collections.abc import Sequence

import numpy as np

from fleetram.models.fleet import closed_form
from fleetram.models.fleet.definition import Fleet, UpCount, parts_of
from fleetram.models.fleet.outlook import up_on_day
from fleetram.schemas.studies.fleet import MOST_IN_CHAIN, MOST_IN_MIX, MOST_INDEPENDENT


def required_size(fleet: Fleet | Sequence[Fleet], day: int, needed: int, assurance: float) -> int | None:
    """The smallest fleet for which P(at least `needed` are up on `day`) ≥ `assurance`.

    It is None if no size up to `largest_size` is enough. The search assumes that a larger fleet never does
    worse.

    Args:
        fleet: Gives the rates. A mixed fleet keeps its proportions, and the crews stay as they are.
        day: The day on which the aircraft are needed, counted from 0 [days].
        needed: The number of aircraft that must be up.
        assurance: The required probability, between 0 and 1.
    """
    parts = parts_of(fleet)
    largest = largest_size(parts)
    if largest == MOST_INDEPENDENT:
        p_up = closed_form.aircraft_states(parts[0], day)[-1, closed_form.UP]
        sizes = range(needed, largest + 1)
        found = bisect.bisect_left(
            sizes, assurance, key=lambda size: float(closed_form.at_least(needed, size, p_up))
        )
        return sizes[found] if found < len(sizes) else None
    return _search(parts, day, needed, assurance, largest)


def largest_size(fleet: Fleet | Sequence[Fleet]) -> int:
    """Return the largest size that the search tries."""
    parts = parts_of(fleet)
    if all(part.with_size(MOST_INDEPENDENT).has_closed_form for part in parts):
        return MOST_INDEPENDENT if len(parts) == 1 else MOST_IN_MIX

    def is_too_large(size: int) -> bool:
        return any(
            part.impossible_rate or (part.size > MOST_IN_CHAIN and not part.has_closed_form)
            for part in resized(parts, size)
        )

    return bisect.bisect_left(range(1, MOST_IN_MIX + 1), True, key=is_too_large)


def resized(parts: Sequence[Fleet], size: int) -> list[Fleet]:
    """Share `size` among the types in their present proportions, so that none shrinks as `size` grows."""
    total = sum(part.size for part in parts)
    # Sainte-Laguë's rule, started just short of the end.
    sizes = [max(0, part.size * (size - len(parts)) // total - 1) for part in parts]
    for _ in range(size - sum(sizes)):
        sizes[max(range(len(parts)), key=lambda index: parts[index].size / (2 * sizes[index] + 1))] += 1
    return [part.with_size(share) for part, share in zip(parts, sizes, strict=True)]


def _search(parts: Sequence[Fleet], day: int, needed: int, assurance: float, largest: int) -> int | None:
    """Close a bracket by the secant rule: the number up that can be assured is nearly linear in the size."""
    too_few, enough = needed - 1, largest + 1
    size, last = sum(part.size for part in parts), (0, 0.0)
    tries = 0
    while enough - too_few > 1:
        size = min(max(size, too_few + 1), enough - 1)
        up = up_on_day(resized(parts, size), day)
        if up.at_least(needed) >= assurance:
            enough = size
        else:
            too_few = size
        assured, tries = _assured(up, assurance), tries + 1
        slope = (assured - last[1]) / (size - last[0])
        last = size, assured
        if slope > 1e-9 and tries < 8:
            size = math.ceil(size + (needed - assured) / slope)
        else:
            size = min(2 * too_few + 1, (too_few + enough) // 2)
    return enough if enough <= largest else None


def _assured(up: UpCount, assurance: float) -> float:
    """Return the number up that is reached with probability `assurance`, interpolated."""
    at_least = up.probabilities[::-1].cumsum()
    return float(np.interp(assurance, at_least, up.fewest + np.arange(len(at_least))[::-1]))
