"""How a log's columns bear one another out."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from fleetram.transforms.sheets import Floats
from fleetram.transforms.survey import Column
from fleetram.transforms.values.number_spellings import UNIT_SECONDS

_MOST = 0.7


def unit_that_fits(length: Column, spans: Floats) -> str | None:
    """Return the unit in which most of a column's lengths are the time from start to end."""
    if length.hours is None:
        return None
    is_known = np.isfinite(length.hours) & np.isfinite(spans) & ((spans > 0) | (length.hours > 0))
    for unit in ("hours", "minutes", "days", "seconds") if is_known.any() else ():
        size = UNIT_SECONDS[unit] / 3600
        hours, known = length.hours[is_known] * size, spans[is_known]
        # A length may be rounded to its unit, which says little about a short one.
        slack = np.maximum(0.03 * known + 0.02, np.minimum(size, 0.25 * known))
        if (np.abs(hours - known) <= slack).mean() >= _MOST:
            return unit
    return None


def is_product(total: Column, each: Column, crew: Column) -> bool:
    """Whether one column is another times a head count, in the same unit or in hours for minutes."""
    if total.hours is None or each.hours is None or crew.hours is None or len({total, each, crew}) < 3:
        return False
    is_telling = (crew.hours > 1) & (total.hours > 0) & (each.hours > 0)
    if not is_telling.any() or np.nanmax(crew.hours) > 50 or (crew.hours % 1 > 0).any():
        return False
    ratios = total.hours[is_telling] / (each.hours * crew.hours)[is_telling]
    return any(np.isclose(ratios, factor, rtol=0.03).mean() >= _MOST for factor in (1, 60, 1 / 60))


def overlap_share(names: Sequence[Column], starts: Floats, ends: Floats) -> float:
    """Return the share of records that begin while another of the same name is running."""
    keys = [f"name {at}" for at in range(len(names))]
    cells = {key: column.cells for key, column in zip(keys, names, strict=True)}
    rows = pd.DataFrame({**cells, "all": 0, "start": starts, "end": ends}).dropna(subset=["start", "end"])
    rows = rows.fillna("").sort_values("start")
    groups = rows.groupby([*keys, "all"], sort=False)
    before = groups["end"].cummax().groupby(groups.ngroup()).shift()
    return float((rows["start"] < before).mean()) if len(rows) else 0.0


def is_timeline(names: Sequence[Column], starts: Floats, lengths: Floats) -> bool:
    """Whether most records last until the next of the same name begins."""
    keys = [np.array([cell or "" for cell in each.cells]) for each in names] or [np.zeros(len(starts))]
    order = np.lexsort([starts, *keys])
    is_same = np.all([key[order][1:] == key[order][:-1] for key in keys], axis=0)
    gaps = (np.diff(starts[order]) - lengths[order][:-1])[is_same]
    return len(gaps) > 1 and bool((np.abs(gaps) < 0.05).mean() >= _MOST)
