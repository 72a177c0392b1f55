"""Which scoring rules decide records, and which never get the chance."""

from collections.abc import Sequence

from fleetram.schemas.findings.messages import Message
from fleetram.schemas.program import Rule
from fleetram.schemas.reading import Finding
from fleetram.warehouse.findings import raise_findings
from fleetram.warehouse.rule_matches import (
    decided_counts,
    find_takers,
    is_ever_first,
)
from fleetram.warehouse.rule_words import respelt
from fleetram.warehouse.store import Store

_DECLARATION = (
    "position bigint, rule varchar, predicate varchar, score varchar, reason varchar, records bigint,"
    " standing varchar, shadowed_by varchar"
)


def add_rule_use(store: Store, written: Sequence[Rule]) -> None:
    rules = [respelt(rule) for rule in written]
    decided = decided_counts(store)
    takers = find_takers(store, [rule for rule in rules if rule.id not in decided]) if decided else {}
    rows, findings = [], []
    for position, rule in enumerate(rules, start=1):
        taken_by = takers.get(rule.id) or []
        earlier = ", ".join(each.id for each in rules if each.id in taken_by) or None
        if rule.id in decided:
            standing = "used"
        elif "ruling" in taken_by:
            standing = "overruled" if is_ever_first(store, rules[:position]) else "shadowed"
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
                written[position - 1].when,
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
