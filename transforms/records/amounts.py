"""Life units in an operating log: the time that each amount belongs to, and how it is stored."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fleetram.schemas.life_units import METER, USAGE, is_life_unit
from fleetram.transforms.records.parsing import Records
from fleetram.transforms.sheets import Integers, Mask
from fleetram.transforms.values.zones import NO_TIME, start_of, to_local, to_utc


def has_amounts(records: Records) -> Mask:
    filled = np.zeros(len(records.rows), bool)
    for name in filter(is_life_unit, records.numbers):
        filled |= ~np.isnan(records.numbers[name])
    return filled


def stated_span(records: Records) -> tuple[Integers, Integers]:
    """Each row's start and end as written, before a total of hours is given its day."""
    starts = records.instants["started_at"]
    return starts.copy(), records.instants.get("ended_at", np.full(len(starts), NO_TIME)).copy()


def list_amounts(records: Records, span: tuple[Integers, Integers], timezone: str, is_monthly: bool) -> None:
    """Add the column `amounts`, a list for each row, so that no unit's name becomes a column's.

    An amount with no end is that of its start's day or month. A meter is read at the end of what the row
    covers. A row with no end is read at its start, unless it is a month, or a day with amounts.
    """
    starts, ends = span
    read_at = np.where(ends == NO_TIME, starts, ends)
    is_total = (starts != NO_TIME) & (ends == NO_TIME)
    local = to_local(starts[is_total], timezone)
    is_month = records.times["started_at"].is_month[is_total] | is_monthly
    for bounds, later in ((starts, 0), (ends, 1)):
        bounds[is_total] = to_utc(start_of(local, is_month, later), timezone).values
    is_span = np.zeros(len(starts), bool)
    for name in records.numbers:
        if name == "hours" or name.startswith(USAGE):
            is_span |= ~np.isnan(records.numbers[name])
    is_span[is_total] |= is_month
    read_at = np.where(is_span, ends, read_at)
    names = list(filter(is_life_unit, records.numbers))
    values = np.column_stack([records.numbers[name] for name in names])
    row, at = np.nonzero(~np.isnan(values))
    is_meter = np.array([name.startswith(METER) for name in names])[at]
    amounts = {
        "life_unit": pa.array([name.partition(".")[2] for name in names]).take(at),
        "amount": pa.array(values[row, at]),
        "from_us": pa.array(starts[row], mask=is_meter),
        "to_us": pa.array(np.where(is_meter, read_at[row], ends[row])),
    }
    records.columns["amounts"] = pa.ListArray.from_arrays(
        pa.array(np.searchsorted(row, np.arange(len(starts) + 1)), pa.int32()),
        pa.StructArray.from_arrays(list(amounts.values()), list(amounts)),
    )
    _keep_from_running(records)


def _keep_from_running(records: Records) -> None:
    """Kilometres for whole days do not say that the asset ran day and night, as a bare interval does."""
    if "ended_at" in records.is_whole_day:
        is_bare = records.is_whole_day["ended_at"] & has_amounts(records)
        is_bare &= records.instants["ended_at"] > records.instants["started_at"]
        is_bare &= pc.equal(records.columns["state"], "operating").to_numpy(zero_copy_only=False)
        for name in ("hours", "meter"):
            is_bare &= np.isnan(records.numbers.get(name, np.nan))
        records.instants["ended_at"][is_bare] = NO_TIME
        records.is_whole_day["ended_at"] &= ~is_bare
