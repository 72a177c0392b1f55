"""Groups of like failures that have no mode, for the board to name. A suggestion changes nothing."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from fleetram.schemas.names import name_key
from fleetram.warehouse.store import Store, sql_text

Row = dict[str, Any]

_MOST_RECORDS = 2000
_MOST_GROUPS_COMPARED = 150
_LEAST_LIKENESS = 0.5
_LONGEST_NAME = 60


@dataclass
class _Group:
    pairs: frozenset[str]
    mode: str
    is_known: bool
    rows: list[Row] = field(default_factory=list)


def suggest_modes(store: Store, period: str | None) -> list[Row]:
    """The failures with no mode, by group, the most down time first. None if nothing could be suggested."""
    values = {"period": period, "most": _MOST_RECORDS}
    rows = store.rows(sql_text("improvement/suggestions.unnamed"), values)
    known = store.rows(sql_text("improvement/suggestions.named"), {"most": _MOST_RECORDS}) if rows else []
    groups = group_alike(rows, known)
    return groups if known or any(row["suggested_mode"] for row in groups) else []


def group_alike(rows: Sequence[Row], known: Sequence[Row]) -> list[Row]:
    """Each record joins the group, on its equipment, whose first record's words are most like its own.

    `known` records have a `mode` already, and each starts a group.
    """
    by_equipment: dict[str | None, list[_Group]] = defaultdict(list)
    for row in known:
        by_equipment[row["equipment"]].append(_Group(_letter_pairs(row), row["mode"], True))
    for row in rows:
        groups, pairs = by_equipment[row["equipment"]], _letter_pairs(row)
        best = max(groups[:_MOST_GROUPS_COMPARED], key=lambda x: _likeness(x.pairs, pairs), default=None)
        if best is None or _likeness(best.pairs, pairs) < _LEAST_LIKENESS:
            groups.append(best := _Group(pairs, _name(row), False))
        best.rows.append(row)
    filled = [group for groups in by_equipment.values() for group in groups if group.rows]
    filled.sort(key=lambda group: -sum(row["down_hours"] for row in group.rows))
    return [
        {**row, "group": number, "suggested_mode": group.mode if group.is_known or group.rows[1:] else None}
        for number, group in enumerate(filled, start=1)
        for row in group.rows
    ]


def _words(row: Row) -> str:
    return str(row["description"] or row["defect"] or row["part"] or row["code"] or "")


def _letter_pairs(row: Row) -> frozenset[str]:
    """Pairs of letters bear with misspelling, and with Korean's endings and spacing. A code must be equal."""
    text = re.sub(r"[\W\d_]", "", name_key(row["description"] or ""))
    pairs = {text[at : at + 2] for at in range(len(text) - 1)}
    return frozenset(pairs or ([name_key(_words(row))] if _words(row) else []))


def _likeness(one: frozenset[str], other: frozenset[str]) -> float:
    return len(one & other) / len(one | other) if one and other else 0.0


def _name(row: Row) -> str:
    return ": ".join(filter(None, (row["equipment"], " ".join(_words(row).split())[:_LONGEST_NAME])))
