"""Which records a rule matches, whether or not it decides them."""

from collections.abc import Sequence
from typing import Any

from fleetram.schemas.program import Rule
from fleetram.schemas.registry import Field
from fleetram.warehouse.rules import predicate
from fleetram.warehouse.store import Store, identifier, sql_text


def decided_counts(store: Store) -> dict[str | None, int]:
    return {
        row["rule"]: row["records"]
        for row in store.rows("select rule, count(*) as records from scored group by rule")
    }


def has_records(store: Store) -> bool:
    return bool(store.column("select 1 from scored limit 1"))


def _matches(rule: Rule) -> str:
    # An earlier rule may be what keeps this one from a record on which it fails.
    return f"try({predicate(rule)}) is true"


def find_takers(store: Store, idle: Sequence[Rule]) -> dict[str, list[str] | None]:
    """For each rule, what decided the records that it matches."""
    if not idle:
        return {}
    tests = ", ".join(f"{_matches(rule)} as is_match_{at}" for at, rule in enumerate(idle))
    lists = ", ".join(f"list(distinct rule) filter (is_match_{at}) as rule_{at}" for at in range(len(idle)))
    (row,) = store.rows(
        f"select {lists} from (select row_id, {tests} from rule_fields"
        f" where {' or '.join(map(_matches, idle))}) join scored using (row_id)"
    )
    return dict(zip((rule.id for rule in idle), row.values(), strict=True))


def is_ever_first(store: Store, rules: Sequence[Rule]) -> bool:
    """Whether the last of these rules would decide some record, but for a ruling."""
    tests = [*(f"not ({_matches(rule)})" for rule in rules[:-1]), _matches(rules[-1])]
    ruled = "row_id in (select row_id from standing_rulings)"
    return bool(store.value(f"select count(*) from rule_fields where {ruled} and {' and '.join(tests)}"))


def logged_words(store: Store, field: Field) -> list[str]:
    """The values of a field that some record has, and that are not standard ones."""
    logged = store.column(f"select distinct {identifier(field.name)} from rule_fields order by 1")
    return [each for each in logged if each is not None and each not in field.words]


def first_differences(store: Store, meant: Sequence[tuple[Rule, str]]) -> list[str | None]:
    """For each rule, the id of a record that it would judge otherwise with this `when`, if there is one."""
    tests = (f"({_matches(rule)}) <> ({_matches(rule.changed(when=when))})" for rule, when in meant)
    firsts = ", ".join(f"arg_min(record_id, row_id) filter ({test})" for test in tests)
    found: list[str | None] = store.value(f"select [{firsts}] from rule_fields")
    return found


def missed_records(store: Store, rule_key: int, rule: Rule, meant: str) -> list[dict[str, Any]]:
    """For each period and asset, what could count against it if the rule's `when` were as `meant`."""
    tests = {"matches": _matches(rule), "would_match": _matches(rule.changed(when=meant))}
    return store.rows(sql_text("run/missed_records").format(**tests), {"rule_key": rule_key})
