"""Each failure's age in operating hours and its repair time, as arrays."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fleetram.evaluation.statistics.subjects import Subjects
from fleetram.models.arrays import Flags, Floats, Integers, ratio, rising_order
from fleetram.models.trend import operating_clock
from fleetram.warehouse.store import Store, sql_text

# With more outages than this, short ones are spread over their month rather than stopping the clock.
_MOST_PAUSES = 100_000
_WEEK_US = 7 * 86_400_000_000


@dataclass(frozen=True)
class Failures:
    """One value per failure, by asset and then in order of time. Ids are subject ids; -1 is no equipment."""

    asset_id: Integers
    equipment_id: Integers
    asset_age_hours: Floats
    equipment_age_hours: Floats

    def ages(self, unit: str) -> tuple[Integers, Floats]:
        if unit == "asset":
            return self.asset_id, self.asset_age_hours
        is_named = self.equipment_id >= 0
        return self.equipment_id[is_named], self.equipment_age_hours[is_named]


@dataclass(frozen=True)
class Repairs:
    """One value per failure with a repair time, shortest first. An open one has lasted `hours` so far."""

    asset_id: Integers
    equipment_id: Integers
    hours: Floats
    is_open: Flags

    def unit_id(self, unit: str) -> Integers:
        return self.asset_id if unit == "asset" else self.equipment_id


def load_failures(store: Store, subjects: Subjects, life_unit: str | None = None) -> tuple[Failures, Repairs]:
    """With a `life_unit`, ages are in it, and `subjects` has its amounts in the place of operating hours."""
    rows = store.arrays(sql_text("statistics/unit_failures"))
    # Laying the assets' periods end to end lets one clock serve them all.
    stride = 1 + store.value(sql_text("statistics/lookups.longest_period"))
    moment = rows["asset_id"] * stride + rows["elapsed_hours"]
    order = rising_order(moment)
    asset, equipment = (rows[name][order].astype(np.int64) for name in ("asset_id", "equipment_id"))
    clock = asset_clock(store, stride, life_unit)
    hours = subjects.operating_hours
    age = clock(moment[order]) - clock(np.arange(hours.size) * stride)[asset]
    # Rounding makes failures at one age equal again.
    age = np.clip(age.round(6), 0, hours[asset])
    equipment_age = np.nan_to_num(ratio(age, hours[asset])) * hours[equipment]
    return Failures(asset, equipment, age, equipment_age), _repairs(rows)


def asset_clock(
    store: Store, stride_hours: float, life_unit: str | None = None
) -> Callable[[Floats], Floats]:
    """Hours operated by each moment: an asset's subject id × `stride_hours`, plus its hours in the period."""
    outages = store.value(sql_text("statistics/lookups.outage_count"))
    shortest_us = _WEEK_US if outages > _MOST_PAUSES else 0
    pauses = store.arrays(sql_text("statistics/unit_pauses"), {"shortest_us": shortest_us})
    cells = store.arrays(sql_text("statistics/unit_cells"), {"life_unit": life_unit})
    starts = np.unique(cells["asset_id"]) * stride_hours
    return operating_clock(
        np.concatenate([starts, cells["asset_id"] * stride_hours + cells["to_hours"]]),
        np.concatenate([np.zeros(starts.size), cells["operating_hours"]]),
        pauses["asset_id"] * stride_hours + pauses["from_hours"],
        pauses["asset_id"] * stride_hours + pauses["to_hours"],
    )


def _repairs(rows: dict[str, np.ndarray]) -> Repairs:
    # Of equal times the open ones go last, or a thinned sample would depend on the order of the rows.
    order = np.argsort(rows["is_open"], kind="stable")
    order = order[rising_order(rows["repair_hours"][order])]
    hours = rows["repair_hours"][order]
    first = np.searchsorted(hours, 0.0)
    order = order[first:]
    return Repairs(
        rows["asset_id"][order], rows["equipment_id"][order], hours[first:], rows["is_open"][order]
    )
