"""A rule as it would be if its text were matched in any letter case: Major is then also MAJOR."""

from functools import cache
from typing import Any

from fleetram.schemas.views.records import EVENTS
from fleetram.warehouse.rule_trees import EQUALITIES, arguments_of, rewritten, sql_of, text_of, tree_nodes
from fleetram.warehouse.rule_words import is_standard_word
from fleetram.warehouse.store import Store, sealed_store

_SEARCHES = {
    "~~": "{} like {}",
    "!~~": "{} not like {}",
    **{name: f"{name}({{}}, {{}})" for name in ("contains", "starts_with", "ends_with", "prefix", "suffix")},
}
_NOT_TEXT = {field.name for field in EVENTS.fields if field.type != "text"}


@cache
def in_any_case(when: str) -> str | None:
    """None if the rule looks for no text that a log could spell otherwise."""
    if "'" not in when:
        return None
    with sealed_store() as store:
        loosened = rewritten(store, when, lambda node: _loosened(store, node))
        return None if loosened == rewritten(store, when, lambda node: None) else loosened


def _loosened(store: Store, node: dict[str, Any]) -> str | None:
    is_equality, search = node["type"] in EQUALITIES, _SEARCHES.get(node.get("function_name", ""))
    if not (is_equality or search) or not _is_about_spelling(store, node):
        return None
    parts = arguments_of(node) or (node["left"], node["right"])
    operands = [sql_of(store, each) for each in parts]
    if search:
        # `contains` also looks in lists.
        is_for_text = text_of(store, parts[-1]) is not None
        return search.format(*(f"lower(({each})::varchar)" for each in operands)) if is_for_text else None
    # In a pattern a space may part words, but in a whole value it means nothing.
    first, *others = (f"lower(replace(({each})::varchar, ' ', ''))" for each in operands)
    return f"{first} {EQUALITIES[node['type']]} ({', '.join(others)})"


def _is_about_spelling(store: Store, node: dict[str, Any]) -> bool:
    names = {each["column_names"][-1].lower() for each in tree_nodes(node) if "column_names" in each}
    texts = [text for each in tree_nodes(node) if (text := text_of(store, each))]
    return not names & _NOT_TEXT and any(
        any(map(str.isalpha, text)) and not is_standard_word(name, text) for name in names for text in texts
    )
