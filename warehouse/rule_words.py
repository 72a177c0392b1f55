"""Rules that test a field whose words are stored as standard values: 소음 is kept as `noise`."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

import duckdb

from fleetram.schemas.fields import MAINTENANCE
from fleetram.schemas.names import word_key
from fleetram.schemas.program import Program, Rule
from fleetram.schemas.registry import Field
from fleetram.warehouse.rule_trees import EQUALITIES, arguments_of, rewritten, sql_of, text_of, tree_nodes
from fleetram.warehouse.store import Store, identifier, literal, sealed_store

_WORDED = {field.name: field for field in MAINTENANCE.fields if field.words}
_NO_WORD = "\x01"


@dataclass(frozen=True)
class UnknownWord:
    """A rule compares a field with text that is none of its values."""

    field: Field
    text: str
    if_matched: str
    """The rule's predicate on a record that the text was meant for."""


@dataclass(frozen=True)
class _Test:
    """A part of a rule that sets one such field against fixed text."""

    sql: str
    field: Field
    texts: tuple[str, ...]
    is_equality: bool
    is_negative: bool
    """Whether it holds of a value that it does not name."""
    missed: tuple[str, ...]
    """The standard values that it names only by another of their words."""

    @property
    def respelt(self) -> str:
        named = f"({identifier(self.field.name)} in ({', '.join(map(literal, self.missed))})) is true"
        return f"{self.sql} {'and not' if self.is_negative else 'or'} ({named})" if self.missed else self.sql


def respelt_rules(program: Program) -> tuple[Rule, ...]:
    """The rules, each matching a standard value by any of its words."""
    if not program.is_corrected("words_in_rules"):
        return program.rules
    return tuple(map(respelt, program.rules))


def respelt(rule: Rule) -> Rule:
    return rule.changed(when=_read(rule.when)[0])


def unknown_words(rule: Rule) -> tuple[UnknownWord, ...]:
    return _read(rule.when)[1]


def is_standard_word(name: str, text: str) -> bool:
    """Whether the field of this name stores this text as one value, however a log spells it."""
    return name in _WORDED and word_key(text) in _standards(_WORDED[name])


@cache
def _read(when: str) -> tuple[str, tuple[UnknownWord, ...]]:
    if not any(name in when.lower() for name in _WORDED):
        return when, ()
    with sealed_store() as store:
        tests: list[_Test] = []

        def respell(test: _Test) -> str:
            tests.append(test)
            return test.respelt

        reworded = _rewritten(store, when, respell)
        unknown = tuple(
            UnknownWord(test.field, text, _if_matched(store, when, test))
            for test in {each.sql: each for each in tests}.values()
            for text in test.texts
            if test.is_equality and word_key(text) not in _standards(test.field)
        )
    return reworded if any(test.missed for test in tests) else when, unknown


def _if_matched(store: Store, when: str, meant: _Test) -> str:
    return _rewritten(store, when, lambda test: str(not test.is_negative) if test == meant else test.respelt)


def _rewritten(store: Store, when: str, reword: Callable[[_Test], str]) -> str:
    return rewritten(store, when, lambda node: reword(test) if (test := _test_of(store, node)) else None)


def _test_of(store: Store, node: dict[str, Any]) -> _Test | None:
    is_equality = node["type"] in EQUALITIES
    if not (is_equality or node["class"] == "FUNCTION"):
        return None
    names = {each["column_names"][-1].lower() for each in tree_nodes(node) if "column_names" in each}
    if len(names) != 1 or (field := _WORDED.get(names.pop())) is None:
        return None
    texts = tuple(text for each in tree_nodes(node) if (text := text_of(store, each)))
    # A pattern in English is meant for the standard values: `like '%M%'` must not reach PMS.
    if not texts or (not is_equality and all(text.isascii() for text in texts)):
        return None
    sql, standards = sql_of(store, node), _standards(field)
    spellings = {word: value for value, words in field.words.items() for word in (value, *words)}
    spellings |= {text: standards[word_key(text)] for text in texts if word_key(text) in standards}
    words = [_NO_WORD, *spellings]
    try:
        outcomes = store.column(
            f"select {sql} from (select unnest(?::varchar[]) as {identifier(field.name)})", [words]
        )
    except duckdb.Error:
        return None
    if not all(isinstance(each, bool) for each in outcomes):
        return None
    named = {word for word, outcome in zip(words, outcomes, strict=True) if outcome != outcomes[0]}
    missed = {spellings[word] for word in named} - named
    # Text that the test only works with, such as the arguments of `replace`, is not what it looks for.
    is_plain = not any(
        each["class"] == "FUNCTION" and len(arguments_of(each)) > 1 for each in tree_nodes(node)
    )
    return _Test(sql, field, texts, is_equality and is_plain, outcomes[0], tuple(sorted(missed)))


def _standards(field: Field) -> dict[str, str]:
    return {word_key(word): value for value, words in field.words.items() for word in (value, *words)}
