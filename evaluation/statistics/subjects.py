"""The subjects of statistics as arrays, and the way from arrays of results back to a table."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from fleetram.models.arrays import Flags, Floats, Integers
from fleetram.warehouse.store import Store, sql_text

Block = Mapping[str, Any]
"""Rows of a table, by column. A single value stands for all rows."""

_UNIT_OF = {
    "asset": "asset",
    "type": "asset",
    "fleet": "asset",
    "equipment": "equipment",
    "fleet_equipment": "equipment",
}
_SQL_TYPES = {"f": "double", "i": "bigint", "b": "boolean", "U": "varchar", "O": "varchar"}


@dataclass(frozen=True)
class Level:
    """The subjects of one level. Each is a group of units: assets, or equipment on assets."""

    name: str
    unit: str
    ids: Integers
    """The subject id of each group."""
    unit_ids: Integers
    group_of: Integers
    """By a unit's subject id: its group, or -1 if it is in none, as an asset with no type is not."""

    @property
    def size(self) -> int:
        return self.ids.size

    @property
    def is_pool_of_assets(self) -> bool:
        return self.name in ("fleet", "type")

    def members(self, group: int) -> Integers:
        return self.unit_ids[np.flatnonzero(self.group_of[self.unit_ids] == group)]

    def gather(self, unit_id: Integers, *columns: Any) -> tuple[Any, ...]:
        """The group of each row that has one, and those rows of `columns`."""
        group = self.group_of[unit_id]
        if group.min(initial=0) >= 0:
            return group, *columns
        is_member = group >= 0
        return group[is_member], *(column[is_member] for column in columns)


@dataclass(frozen=True)
class Subjects:
    """Arrays indexed by subject id."""

    levels: tuple[Level, ...]
    period_key: Integers
    up_hours: Floats
    down_hours: Floats
    operating_hours: Floats
    failures: Floats
    is_measurable: Flags

    def levels_of(self, unit: str) -> list[Level]:
        return [level for level in self.levels if level.unit == unit]


def load_subjects(store: Store) -> Subjects:
    columns = store.arrays(sql_text("statistics/lookups.subjects"))
    size = len(columns["period_key"])
    return Subjects(tuple(_level(store, name, size) for name in _UNIT_OF), **columns)


def put_blocks(store: Store, table: str, blocks: Iterable[Block], key: str = "subject_id") -> None:
    """Replace a table with one or more blocks, each with an array under `key`. NaN and ±∞ become NULL."""
    parts = list(blocks)
    columns = {
        name: np.concatenate([np.broadcast_to(part[name], len(part[key])) for part in parts])
        for name in parts[0]
    }
    for values in columns.values():
        if values.dtype.kind == "f":
            values[np.isinf(values)] = np.nan
    declaration = ", ".join(f"{name} {_SQL_TYPES[values.dtype.kind]}" for name, values in columns.items())
    store.put_columns(table, declaration, columns.values())


def _level(store: Store, name: str, subjects: int) -> Level:
    ids = store.arrays(sql_text("statistics/lookups.level_ids"), [name])["id"]
    members = store.arrays(sql_text("statistics/lookups.level_members"), [name])
    # One more place at the end, so that the unit id -1, for none, is in no group.
    group_of = np.full(subjects + 1, -1)
    group_of[members["unit_id"]] = np.searchsorted(ids, members["subject_id"])
    return Level(name, _UNIT_OF[name], ids, members["unit_id"], group_of)
