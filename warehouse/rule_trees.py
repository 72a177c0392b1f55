"""A rule's `when` as DuckDB's parse tree, and back."""

import json
from collections.abc import Callable, Iterator
from typing import Any

from fleetram.warehouse.store import Store

EQUALITIES = {
    "COMPARE_EQUAL": "=",
    "COMPARE_NOTEQUAL": "<>",
    "COMPARE_IN": "in",
    "COMPARE_NOT_IN": "not in",
    "COMPARE_DISTINCT_FROM": "is distinct from",
    "COMPARE_NOT_DISTINCT_FROM": "is not distinct from",
}


def rewritten(store: Store, when: str, reword: Callable[[dict[str, Any]], str | None]) -> str:
    """Replace each outermost part for which `reword` gives SQL."""

    def visit(tree: Any) -> Any:
        if isinstance(tree, list):
            return [visit(each) for each in tree]
        if not isinstance(tree, dict):
            return tree
        if "class" in tree and (sql := reword(tree)):
            return _statement(store, sql)["statements"][0]["node"]["select_list"][0]
        return {key: visit(branch) for key, branch in tree.items()}

    return sql_of(store, visit(_statement(store, when)["statements"][0]["node"]["select_list"][0]))


def tree_nodes(tree: Any) -> Iterator[dict[str, Any]]:
    if isinstance(tree, dict) and "class" in tree:
        yield tree
    if isinstance(tree, dict | list):
        for branch in tree.values() if isinstance(tree, dict) else tree:
            yield from tree_nodes(branch)


def arguments_of(node: dict[str, Any]) -> list[Any]:
    return [each.get("expression", each) for each in node.get("arguments") or node.get("children") or ()]


def text_of(store: Store, node: dict[str, Any]) -> str | None:
    # Asked of DuckDB, because its releases write a constant into the tree in different ways.
    value = store.value(f"select {sql_of(store, node)}") if node["class"] == "CONSTANT" else None
    return value if isinstance(value, str) else None


def sql_of(store: Store, node: Any) -> str:
    statement = _statement(store, "1")
    statement["statements"][0]["node"]["select_list"] = [node]
    query: str = store.value("select json_deserialize_sql(?::json)", [json.dumps(statement)])
    return query.removeprefix("SELECT ")


def _statement(store: Store, expression: str) -> Any:
    return json.loads(store.value("select json_serialize_sql(?)", [f"select {expression}\n"]))
