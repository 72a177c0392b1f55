"""Failure modes: which record has which, and the fix of each. They take no part in scoring."""

from collections.abc import Sequence

from fleetram.schemas.fixes import Fix
from fleetram.schemas.names import name_key
from fleetram.schemas.program import Program
from fleetram.schemas.times import end_us
from fleetram.warehouse.rules import blaming_rules, check_rules, predicate
from fleetram.warehouse.store import Store, literal, sql_text


def put_modes(store: Store, program: Program, fixes: Sequence[Fix]) -> None:
    """Build `assigned_modes`, `modes` and `record_modes`."""
    _assign(store, program)
    spellings = store.column(sql_text("improvement/modes.spellings"))
    by_key = {name_key(fix.mode): fix for fix in fixes}
    names = {key: fix.mode for key, fix in by_key.items()}
    for spelling in spellings:
        names.setdefault(name_key(spelling), spelling)
    numbers = {key: number for number, key in enumerate(sorted(names), start=1)}

    def describe(fix: Fix | None) -> tuple[object, ...]:
        if fix is None:
            return (None,) * 7
        day, is_dated = fix.installed_on, fix.is_installed and fix.installed_on
        installed_us = end_us(day, program.timezone) if day and is_dated else None
        stated = day and f"{day:%Y-%m-%d}"
        return fix.status, fix.is_installed, fix.effectiveness, stated, installed_us, fix.cost, fix.owner

    store.put(
        "modes",
        "mode_key integer, mode varchar, status varchar, is_installed boolean, effectiveness double,"
        " installed_on date, installed_us bigint, cost double, owner varchar",
        [(number, names[key], *describe(by_key.get(key))) for key, number in numbers.items()],
    )
    if not spellings:
        store.run("create or replace table record_modes (row_id bigint, mode_key integer)")
        return
    keyed = [(each, numbers[name_key(each)]) for each in spellings]
    store.put("mode_names", "failure_mode varchar, mode_key integer", keyed)
    store.build("improvement/modes.record_modes")
    store.run("drop table mode_names")


def _assign(store: Store, program: Program) -> None:
    """A ruling's mode stands before that of a rule with no score, and that before the scoring rule's."""
    store.build("improvement/modes.assigned_modes")
    naming = [rule for rule in program.listed_rules if rule.failure_mode]
    if not naming or not store.value(sql_text("run/lookups.record_count")):
        return
    check_rules(naming)
    cases = [f"when {predicate(rule)} then {literal(rule.failure_mode)}" for rule in naming if not rule.score]
    cases += [
        f"when rule_key = {key} then {literal(rule.failure_mode)}"
        for key, rule in enumerate(program.rules)
        if rule.failure_mode
    ]
    with blaming_rules(store, [rule for rule in naming if not rule.score]):
        store.run(
            f"insert into assigned_modes from (select row_id, case {' '.join(cases)} end as failure_mode"
            " from matched_records) anti join assigned_modes using (row_id) where failure_mode is not null"
        )
