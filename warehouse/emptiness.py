"""Which queries can give no row, as their parse trees show. Those need not be planned, let alone run.

Most programs have no meters, no rulings or no replaced records, and planning is most of a small run's time.
"""

from collections.abc import Iterable, Mapping
from functools import reduce
from typing import Any

from fleetram.warehouse.store import Store

Needs = frozenset[frozenset[str]]
"""A query can give a row only if every table in one of these sets has one."""

NOTHING_NEEDED: Needs = frozenset([frozenset()])

_Tree = Mapping[str, Any]


def needs_of(query: _Tree, named: Mapping[str, Needs] = {}) -> Needs:
    """`named` has what each `with` in force needs. Whatever is not understood here needs nothing."""
    for each in query.get("cte_map", {}).get("map", ()):
        # A recursive one reads itself.
        named = {**named, each["key"]: NOTHING_NEEDED}
        named[each["key"]] = needs_of(each["value"]["query"]["node"], named)
    if query["type"] == "SET_OPERATION_NODE":
        parts = [needs_of(query[side], named) for side in ("left", "right")]
        return parts[0] if query["setop_type"] in ("EXCEPT", "INTERSECT") else _either(parts)
    if query["type"] != "SELECT_NODE" or _may_be_one_total(query):
        return NOTHING_NEEDED
    return _both([_from(query["from_table"], named), _where(query.get("where_clause", {}), named)])


def _from(source: _Tree, named: Mapping[str, Needs]) -> Needs:
    match source:
        case {"type": "BASE_TABLE", "table_name": name}:
            return named.get(name, frozenset([frozenset([name])]))
        case {"type": "SUBQUERY"}:
            return needs_of(source["subquery"]["node"], named)
        case {"type": "JOIN", "join_type": kind, "ref_type": how}:
            sides = [_from(source[side], named) for side in ("left", "right")]
            if how != "POSITIONAL" and kind in ("INNER", "SEMI", "LEFT", "ANTI"):
                return _both(sides) if kind in ("INNER", "SEMI") else sides[0]
            return _either(sides)
    return NOTHING_NEEDED


def _where(condition: _Tree, named: Mapping[str, Needs]) -> Needs:
    match condition:
        case {"type": "CONJUNCTION_AND"}:
            return _both(_where(each, named) for each in condition["children"])
        case {"class": "SUBQUERY", "subquery_type": "EXISTS" | "ANY"}:
            return needs_of(condition["subquery"]["node"], named)
    return NOTHING_NEEDED


def _may_be_one_total(query: _Tree) -> bool:
    """A total gives a row even of nothing. A plain column beside it would have to be grouped by."""
    if "group_expressions" in query:
        return not all(query["group_sets"])
    selected = query["select_list"]
    worked_out = {each.get("alias") for each in selected if each["class"] != "COLUMN_REF"}
    return not any(
        each["class"] == "STAR"
        or (each["class"] == "COLUMN_REF" and each["column_names"][0] not in worked_out)
        for each in selected
    )


def _either(parts: Iterable[Needs]) -> Needs:
    ways = frozenset().union(*parts)
    return frozenset(way for way in ways if not any(other < way for other in ways))


def _both(parts: Iterable[Needs]) -> Needs:
    return reduce(lambda left, right: _either([frozenset(a | b for a in left for b in right)]), parts)


class Contents:
    """Which tables have rows, while a graph is being built. `views` has what each of its views needs."""

    def __init__(self, store: Store, views: Mapping[str, Needs]) -> None:
        self._store, self._views = store, views
        self._has_rows: dict[str, bool] = {}

    def meet(self, needs: Needs) -> bool:
        # What is known already may settle it.
        ways = [way for way in needs if all(self._has_rows.get(table, True) for table in way)]
        return any(all(map(self.has_rows, sorted(way))) for way in sorted(ways, key=sorted))

    def has_rows(self, table: str) -> bool:
        """For a view, whether it may."""
        if table in self._views:
            return self.meet(self._views[table])
        if table not in self._has_rows:
            self._has_rows[table] = bool(self._store.column(f"select 1 from {table} limit 1"))
        return self._has_rows[table]

    def forget(self, tables: Iterable[str]) -> None:
        for table in tables:
            self._has_rows.pop(table, None)
