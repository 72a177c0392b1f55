"""The periods cut into steps of whole days, and the logs reduced to assets × steps."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from fleetram.models.arrays import Floats, group_sums
from fleetram.models.silence.exposure import Activity, expose
from fleetram.models.silence.noticing import Log
from fleetram.models.silence.price import Seen
from fleetram.models.silence.sources import FAILURES, Filed
from fleetram.schemas.times import HOUR_US
from fleetram.warehouse.store import Store, sql_text

_DAY_US = 24 * HOUR_US
_MOST_CELLS = 400_000
_FEWEST_STEPS = 60
_TESTED, _AWAY, _INTERVAL, _TOTAL = range(4)


@dataclass(frozen=True)
class Steps:
    first_us: int
    last_us: int
    step_us: int

    @classmethod
    def over(cls, first_us: int, last_us: int, assets: int) -> "Steps":
        """Days, or as few days each as keeps the table small."""
        days = math.ceil((last_us - first_us) / _DAY_US / max(_MOST_CELLS // assets, _FEWEST_STEPS))
        return cls(first_us, last_us, days * _DAY_US)

    @property
    def count(self) -> int:
        return -((self.first_us - self.last_us) // self.step_us)

    def shares(self, start_us: int, end_us: int) -> Floats:
        """How much of each step lies in a span."""
        edges = np.minimum(self.first_us + self.step_us * np.arange(self.count + 1), self.last_us)
        return np.diff(np.clip(edges, start_us, end_us)) / np.diff(edges)


@dataclass(frozen=True)
class Grid:
    """A row is an asset's key. Row 0 stands for the assets that only `fleet_size` adds."""

    steps: Steps
    sources: list[str]
    names: list[str]
    types: list[str]
    log: Log
    cells: dict[str, Any]
    """`source_key`, `asset_key`, `step`, `records` and `failures`, of each cell with a record."""

    def filed(self, source: int | None) -> Filed:
        """The records of one source, or of all, or the failures."""
        count = "failures" if source == FAILURES else "records"
        chosen = _of(source, self.cells)
        return Filed(*(self.cells[name][chosen] for name in ("asset_key", "step", count)))

    def seen(self, lengths: dict[str, Any], source: int | None, exposure: Floats) -> Seen:
        """What one source's records show, or those of all. `lengths` is from silence/lengths.sql."""
        rows = len(self.names)
        records = self.filed(source).cells(np.arange(rows), self.steps.count) * (self.log.exposure > 0)
        counts, steps = records.sum(axis=1), exposure.sum(axis=1)
        residuals = records - exposure * (counts / np.maximum(steps, 1e-9))[:, None]
        chosen = _of(source, lengths)
        row, longest = lengths["asset_key"][chosen], np.zeros(rows)
        np.maximum.at(longest, row, lengths["longest_down_hours"][chosen])
        failures, hours, squares = (
            group_sums(row, lengths[name][chosen], rows)
            for name in ("failures", "down_hours", "squared_down_hours")
        )
        return Seen(
            steps * self.log.use, counts, np.sum(residuals**2, axis=1), failures, hours, squares, longest
        )


def _of(source: int | None, table: dict[str, Any]) -> Any:
    return slice(None) if source in (None, FAILURES) else table["source_key"] == source


def load_grid(store: Store, sources: list[str], first_us: int, last_us: int) -> Grid:
    """Reduce the records of the maintenance `sources`, and the assets' time, between two instants."""
    assets = store.arrays(sql_text("silence/assets"))
    rows = len(assets["asset_key"])
    steps = Steps.over(first_us, last_us, rows)
    group = np.unique(assets["type"], return_inverse=True)[1]
    exposure, use = expose(_activity(store, steps, rows), group, 27 * _DAY_US // steps.step_us)
    shape = {"rows": rows, "steps": steps.count, "sources": sources}
    counted = store.arrays(sql_text("silence/records"), vars(steps) | shape)
    places = np.unravel_index(counted["cell"], (max(len(sources), 1), rows, steps.count))
    cells = dict(zip(("source_key", "asset_key", "step"), places, strict=True))
    cells |= {name: counted[name] for name in ("records", "failures")}
    records = Filed(cells["asset_key"], cells["step"], cells["records"]).cells(np.arange(rows), steps.count)
    log = Log(records, exposure, group, use, assets["copies"])
    return Grid(steps, sources, list(assets["asset"]), list(assets["type"]), log, cells)


def _activity(store: Store, steps: Steps, rows: int) -> Activity:
    spans = store.arrays(sql_text("silence/activity"), vars(steps))
    width = steps.count + 1

    def shares(kind: int, *, is_weighted: bool = True) -> Floats:
        own = {name: column[spans["kind"] == kind] for name, column in spans.items()}
        first, last = (own["asset_key"] * width + own[name] for name in ("first_step", "last_step"))
        weight = own["weight"] if is_weighted else np.ones(first.size)
        cells = np.cumsum(group_sums(first, weight, rows * width) - group_sums(last, weight, rows * width))
        if is_weighted:
            cells += group_sums(last, own["weight_in_last"], cells.size)
            cells -= group_sums(first, own["weight_before_first"], cells.size)
        else:
            cells[first] = 1
        # Sums in another order differ in their last digits, and must give the same result.
        return np.round(cells.reshape(rows, width)[:, :-1], 5)

    timed = shares(_INTERVAL)
    up = np.clip(shares(_TESTED) - shares(_AWAY), 0, 1)
    return Activity(up, timed + shares(_TOTAL), shares(_TOTAL, is_weighted=False), timed)
