"""The text of a new program file, with a comment on every choice that it makes."""

import re
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from fleetram.evaluation.drafting.guesses import Guess, RuleDraft
from fleetram.schemas.fields import MAINTENANCE
from fleetram.schemas.findings.messages import Message
from fleetram.schemas.names import name_key
from fleetram.schemas.reading import EXTRA_PREFIX
from fleetram.schemas.toml_files import toml_value
from fleetram.schemas.views.records import EVENTS

_PROGRAM = """\
# What is tested, when, against which requirement, and by which criteria.
# Lines marked CHECK are guesses that could change the result.

[program]
{about}
# Assets that have no record are unknown to fleetram. List them as [[asset]], or count them all here.
# fleet_size = 10

[evaluation]
# With a requirement, each result comes with a verdict.
# required_ao = 0.90
{evaluation}

# A date as `end` includes that whole day.
[[period]]
{period}

# Once any asset is listed, a record of an unlisted one is rejected.
# [[asset]]
# id = "SHIP-1"
# type = "frigate"

# Rules can ask for an equipment's `function`, and whether it `is_redundant`.
# [[equipment]]
# id = "diesel engine"
# function = "mobility"
# installed = 2
# needed = 1

# For `fleetram serve`. The password keeps other users of this machine away from its server.
# [schedule]
# password = true

{sources}
# Starter rules, to be replaced by the board's. The first that matches a record decides.
# F1 and F2 take the asset down; F3, non_failure and no_test do not.
{rules}"""

_UNCONFIRMED = """\
# These guesses could flatter the result, so each is a doubt. `hours` and `failures` are what the next best
# reading would add. Correct a guess above if it is wrong, and then delete its line here.
"""
_LAST_RULE = """
[[rule]]
id = "any-other-fault"
when = "kind = 'corrective'"
score = "F2"
reason = "Until the board says otherwise, every fault takes the asset down."
"""


@dataclass(frozen=True)
class SourceDraft:
    guesses: Sequence[Guess]
    remarks: Sequence[Message] = ()


def source_keys(guesses: Sequence[Guess]) -> dict[str, Any]:
    """Return the guesses as the `[[source]]` table that they spell."""
    keys: dict[str, Any] = {}
    for guess in guesses:
        if not isinstance(guess.value, RuleDraft):
            *tables, key = _path(guess)
            table = keys
            for name in tables:
                table = table.setdefault(name, {})
            table[key] = guess.value
    return keys


def rules_of(guesses: Sequence[Guess]) -> list[RuleDraft]:
    return [guess.value for guess in guesses if isinstance(guess.value, RuleDraft)]


def _path(guess: Guess) -> list[str]:
    """The last part may be a cell's text, or another key, with points of its own."""
    return guess.key.split(".", 1 if guess.key.startswith("unconfirmed.") else 2)


def program_text(
    about: Sequence[Guess],
    evaluation: Sequence[Guess],
    period: Sequence[Guess],
    sources: Sequence[SourceDraft],
    language: str,
) -> str:
    rules = [guess for guess in sources[0].guesses if isinstance(guess.value, RuleDraft)]
    return _PROGRAM.format(
        about=_lines(about, language),
        evaluation=_lines([Guess("confidence", 0.8, Message("confidence_meaning")), *evaluation], language),
        period=_lines(period, language),
        sources="\n".join(_source_text(each, language) for each in sources),
        rules="".join(_rule_text(each, language) for each in rules) + _LAST_RULE,
    )


def _rule_text(guess: Guess, language: str) -> str:
    rule: RuleDraft = guess.value
    lines = [
        "[[rule]]",
        f"id = {toml_value(guess.key.removeprefix('rule.'))}",
        f"when = {toml_value(condition(rule))}",
        f"score = {toml_value(rule.score)}",
        *(["down = true"] if rule.down else []),
    ]
    check = _check(guess, language)
    return "\n" + check + "".join(f"{'' if rule.is_on else '# '}{line}\n" for line in lines)


def condition(rule: RuleDraft) -> str:
    tests = [_has_values(each) for each in (rule, rule.also) if each]
    return " and ".join([*tests, *(f"{_column_name(name)} is null" for name in rule.empty)])


def _has_values(rule: RuleDraft) -> str:
    """A log's own words match in any case. A field with standard words has them already."""
    names = [_column_name(name) for name in rule.columns]
    if rule.is_for_zero:
        return f"coalesce({names[0]}, 0) = 0"
    subject, values = names[0] if len(names) == 1 else f"coalesce({', '.join(names)})", list(rule.values)
    if rule.columns[0].startswith(EXTRA_PREFIX) or not MAINTENANCE[rule.columns[0]].words:
        subject, values = f"lower({subject})", sorted({value.lower() for value in values})
    texts = ["'" + value.replace("'", "''") + "'" for value in values]
    return f"{subject} = {texts[0]}" if len(texts) == 1 else f"{subject} in ({', '.join(texts)})"


def _column_name(name: str) -> str:
    if not name.startswith(EXTRA_PREFIX):
        return name
    header = name.removeprefix(EXTRA_PREFIX)
    is_taken = name_key(header) in map(name_key, EVENTS.names)
    return '"' + ("log_" * is_taken + header).replace('"', '""') + '"'


def _source_text(source: SourceDraft, language: str) -> str:
    tables: dict[str, list[Guess]] = {"": []}
    for guess in source.guesses:
        if not isinstance(guess.value, RuleDraft):
            tables.setdefault(".".join(_path(guess)[:-1]), []).append(guess)
    blocks = [
        _UNCONFIRMED * (name == "unconfirmed")
        + (f"[source.{name}]\n" if name else "[[source]]\n")
        + f"{_lines(guesses, language)}\n"
        for name, guesses in tables.items()
    ]
    return "".join(_comment(each.text(language)) for each in source.remarks) + "\n".join(blocks)


def _lines(guesses: Sequence[Guess], language: str) -> str:
    return "\n".join(_line(guess, language) for guess in guesses)


def _line(guess: Guess, language: str) -> str:
    key = _path(guess)[-1]
    line = f"{key if re.fullmatch('[a-z_]+', key) else toml_value(key)} = {toml_value(guess.value)}"
    if guess.is_doubtful or not guess.reason:
        return _check(guess, language) + line
    return f"{line}  # {_printable(guess.reason.text(language))}"


def _check(guess: Guess, language: str) -> str:
    return _comment(f"CHECK: {guess.reason.text(language)}.") if guess.is_doubtful and guess.reason else ""


def _comment(text: str) -> str:
    return textwrap.fill(_printable(text), 108, initial_indent="# ", subsequent_indent="# ") + "\n"


def _printable(text: str) -> str:
    """A line break in a user's header or cell must not end the comment that quotes it."""
    return "".join(character if character.isprintable() else " " for character in text)
