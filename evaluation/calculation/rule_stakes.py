"""Nodes that try the rules on what does not count: a word that was meant, or an earlier version."""

import difflib
import unicodedata
from collections.abc import Iterator

from fleetram.schemas.findings.messages import Message
from fleetram.schemas.program import Program, Rule
from fleetram.schemas.reading import NOTHING_AT_STAKE, Finding, Stake
from fleetram.warehouse.findings import raise_findings
from fleetram.warehouse.nodes import Node
from fleetram.warehouse.rule_matches import first_differences, has_records, logged_words, missed_records
from fleetram.warehouse.rule_spellings import in_any_case
from fleetram.warehouse.rule_words import UnknownWord, respelt_rules, unknown_words
from fleetram.warehouse.rules import match_former_records
from fleetram.warehouse.store import Store

_MOST_OWN = 20


def _is_misspelt(word: UnknownWord, own: list[str]) -> bool:
    """Hangul is compared letter by letter, since 소움 and 소음 share only half their syllables."""
    known = [*own, *word.field.words, *(each for others in word.field.words.values() for each in others)]
    text, *others = (unicodedata.normalize("NFD", each.casefold()) for each in (word.text, *known))
    return bool(difflib.get_close_matches(text, others, n=1, cutoff=0.75))


def _unknown_words(store: Store, program: Program) -> Iterator[Finding]:
    for key, rule in enumerate(respelt_rules(program)):
        for word in unknown_words(program.rules[key]):
            field = word.field
            # A log may have defects of its own, and scores of its own if some record shows them.
            own = [] if field.is_closed else logged_words(store, field)
            if word.text.lower() in map(str.lower, own):
                continue
            # Where the log has defects of its own, a rule may wait for one that has not yet occurred.
            if field.name == "defect" and own and not _is_misspelt(word, own):
                continue
            valid = list(field.words)
            if field.name == "defect":
                valid = [f"{value} ({others[0]})" for value, others in field.words.items()] + own[:_MOST_OWN]
            said = Message("unknown_rule_word", rule=rule.id, field=field.name, text=word.text, valid=valid)
            yield Finding(said, stakes=(NOTHING_AT_STAKE,))
            if has_records(store):
                yield from _stakes(store, said, key, rule, word.if_matched)


def _other_spellings(store: Store, program: Program) -> Iterator[Finding]:
    rules = respelt_rules(program)
    meant = {key: when for key, rule in enumerate(rules) if (when := in_any_case(rule.when))}
    if not meant or not has_records(store):
        return
    examples = first_differences(store, [(rules[key], when) for key, when in meant.items()])
    for (key, when), record in zip(meant.items(), examples, strict=True):
        if record is not None:
            said = Message("rule_misses_spelling", rule=rules[key].id, record=record)
            yield Finding(said, stakes=(NOTHING_AT_STAKE,))
            yield from _stakes(store, said, key, rules[key], when)


def _stakes(store: Store, said: Message, key: int, rule: Rule, meant: str) -> Iterator[Finding]:
    for row in missed_records(store, key, rule, meant):
        stake = Stake(row["hours_at_stake"], row["failures_at_stake"], doubt_key=rule.id)
        yield Finding(
            said, period_key=row["period_key"], asset_key=row["asset_key"], stands_for=0, stakes=(stake,)
        )


def _add_missed_words(store: Store, program: Program) -> None:
    raise_findings(store, [*_unknown_words(store, program), *_other_spellings(store, program)])


RULE_STAKES = (
    Node(
        "words that rules miss",
        {"raised": None, "stakes": None},
        ("scored", "matched_records", "standing_rulings", "period_assets"),
        lambda store, inputs: _add_missed_words(store, inputs.program),
    ),
    Node(
        "rules on former versions",
        {"former_matches": "row_id"},
        ("former_records", "log_columns"),
        lambda store, inputs: match_former_records(store, inputs.program),
    ),
)
