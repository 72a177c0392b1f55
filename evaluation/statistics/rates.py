"""Mean times between events, and repair times."""

import numpy as np

from fleetram.evaluation.statistics.failures import Repairs
from fleetram.evaluation.statistics.subjects import Block, Level, Subjects, put_blocks
from fleetram.models import rates
from fleetram.models.arrays import ratio
from fleetram.warehouse.store import Store, sql_text


def add_event_rates(store: Store, confidence: float) -> None:
    """Build `limits_per_hour`: the limits for each count, had it come in one hour."""
    events = store.arrays(sql_text("statistics/lookups.event_numbers"))["events"]
    store.put_columns(
        "limits_per_hour",
        "events bigint, mean_lower double, mean_interval_lower double, mean_interval_upper double,"
        " rate_interval_lower double, rate_interval_upper double",
        [
            events,
            rates.mtbf_lower_bound(1.0, events, confidence),
            *rates.mtbf_interval(1.0, events, confidence),
            *rates.rate_interval(1.0, events, confidence),
        ],
    )


def add_repair_times(store: Store, subjects: Subjects, repairs: Repairs, confidence: float) -> None:
    """Build `repair_limits`."""
    blocks: list[Block] = []
    for level in subjects.levels:
        group, hours, is_open = level.gather(repairs.unit_id(level.unit), repairs.hours, repairs.is_open)
        open_repairs = np.bincount(group[is_open], minlength=level.size)
        if open_repairs.any():
            group, hours = group[~is_open], hours[~is_open]
        times = rates.summarise_times(hours, group, level.size)
        blocks.append({**_repair_limits(level, times, confidence), "open_repairs": open_repairs})
    put_blocks(store, "repair_limits", blocks)


def _repair_limits(level: Level, times: rates.Times, confidence: float) -> Block:
    sums = times.count, times.total_hours, times.squared_hours
    return {
        "subject_id": level.ids,
        "repairs": times.count,
        "mean_hours": ratio(times.total_hours, times.count),
        "mttr_upper_hours": rates.mean_time_limit(*sums, confidence),
        "mttr_interval_lower_hours": rates.mean_time_limit(*sums, (1 - confidence) / 2),
        "mttr_interval_upper_hours": rates.mean_time_limit(*sums, (1 + confidence) / 2),
        "median_hours": times.median_hours,
        "p90_hours": times.p90_hours,
        "longest_hours": times.longest_hours,
    }
