"""Each failure's age in operating hours and its repair time, as arrays."""

from dataclasses import dataclass

import numpy as np

from fleetram.evaluation.statistics_subjects import Subjects
from fleetram.models.arrays import Flags, Floats, Integers, ratio
from fleetram.warehouse.store import Store, sql_text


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


def load_failures(store: Store, subjects: Subjects) -> tuple[Failures, Repairs]:
    rows = store.arrays(sql_text("statistics/unit_failures"))
    clock = store.arrays(sql_text("statistics/operating_clock"))
    return _failures(rows, clock, subjects), _repairs(rows)


def _failures(rows: dict[str, np.ndarray], clock: dict[str, np.ndarray], subjects: Subjects) -> Failures:
    # Laying the assets' periods end to end lets one interpolation read every asset's clock.
    stride = 1 + max(rows["elapsed_hours"].max(initial=0), clock["elapsed_hours"].max(initial=0))
    moment = rows["asset_id"] * stride + rows["elapsed_hours"]
    order = np.argsort(moment)
    asset, equipment = (rows[name][order].astype(np.int64) for name in ("asset_id", "equipment_id"))
    hours = subjects.operating_hours
    before = np.cumsum(hours) - hours
    age = np.zeros(asset.size)
    if len(clock["asset_id"]):
        knots = clock["asset_id"] * stride + clock["elapsed_hours"]
        age = np.interp(moment[order], knots, before[clock["asset_id"]] + clock["age_hours"]) - before[asset]
    # Rounding makes failures at one age equal again.
    own_hours = hours[asset]
    age = np.clip(age.round(6), 0, own_hours)
    return Failures(asset, equipment, age, np.nan_to_num(ratio(age, own_hours)) * hours[equipment])


def _repairs(rows: dict[str, np.ndarray]) -> Repairs:
    order = np.argsort(rows["repair_hours"])
    hours = rows["repair_hours"][order]
    first = np.searchsorted(hours, 0.0)
    order = order[first:]
    return Repairs(
        rows["asset_id"][order], rows["equipment_id"][order], hours[first:], rows["is_open"][order]
    )
