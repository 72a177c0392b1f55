"""Which scoring rules decide records, and which never get the chance."""

from collections.abc import Sequence

from fleetram.schemas.findings.messages import Message
from fleetram.schemas.program import Rule
from fleetram.schemas.reading import Finding
from fleetram.warehouse.findings import raise_findings
from fleetram.warehouse.rules import predicate
from fleetram.warehouse.store import Store

_DECLARATION = (
    "position bigint, rule varchar, predicate varchar, score varchar, reason varchar, records bigint,"
    " standing varchar, shadowed_by varchar"
)


def add_rule_use(store: Store, rules: Sequence[Rule]) -> None:
    decided = {
        row["rule"]: row["records"]
        for row in store.rows("select rule, count(*) as records from scored group by rule")
    }
    takers = _takers(store, [rule for rule in rules if rule.id not in decided]) if decided else {}
    rows, findings = [], []
    for position, rule in enumerate(rules, start=1):
        taken_by = takers.get(rule.id) or []
        earlier = ", ".join(each.id for each in rules if each.id in taken_by) or None
        if rule.id in decided:
            standing = "used"
        elif "ruling" in taken_by:
            standing = "overruled" if _is_ever_first(store, rules[:position]) else "shadowed"
        else:
            standing = "shadowed" if taken_by else "unmatched"
        if standing == "unmatched":
            findings.append(Finding(Message("unused_rule", rule=rule.id)))
        elif standing == "shadowed":
            wording = None if earlier else "unnamed"
            findings.append(Finding(Message("shadowed_rule", wording=wording, rule=rule.id, others=earlier)))
        rows.append(
            (
                position,
                rule.id,
                rule.when,
                rule.score,
                rule.reason,
                decided.get(rule.id, 0),
                standing,
                earlier,
            )
        )
    store.put("rule_use", _DECLARATION, rows)
    if decided:
        raise_findings(store, findings)


def _matches(rule: Rule) -> str:
    # An earlier rule may be what keeps this one from a record on which it fails.
    return f"try({predicate(rule)}) is true"


def _takers(store: Store, idle: Sequence[Rule]) -> dict[str, list[str] | None]:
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


def _is_ever_first(store: Store, rules: Sequence[Rule]) -> bool:
    """Whether the last of these rules would decide some record, but for a ruling."""
    tests = [*(f"not ({_matches(rule)})" for rule in rules[:-1]), _matches(rules[-1])]
    ruled = "row_id in (select row_id from standing_rulings)"
    return bool(store.value(f"select count(*) from rule_fields where {ruled} and {' and '.join(tests)}"))
