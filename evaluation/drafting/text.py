"""The text of a new program file, with a comment on every choice that it makes."""

import re
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from fleetram.evaluation.drafting.guesses import Guess
from fleetram.schemas.toml_files import toml_value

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

{sources}
# Starter rules, to be replaced by the board's. The first that matches a record decides.
# F1 and F2 take the asset down; F3, non_failure and no_test do not.
{rules}"""

_ROUTINE_RULE = """
[[rule]]
id = "routine"
when = "kind <> 'corrective'"
score = "non_failure"
"""
_JUDGED_RULE = """
[[rule]]
id = "form-{score}"
when = "{judged} = '{score}'"
score = "{score}"
reason = "As judged on the form."
"""
_PLANNED_RULE = """
# These look like planned work. If they are no failures, remove the # from this rule's lines.
# [[rule]]
# id = "planned-work"
# when = {when}
# score = "non_failure"
# down = true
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
    remarks: Sequence[str] = ()

    def keys(self) -> dict[str, Any]:
        """Return the guesses as the `[[source]]` table that they spell."""
        keys: dict[str, Any] = {}
        for guess in self.guesses:
            *tables, key = guess.key.split(".", 2)
            table = keys
            for name in tables:
                table = table.setdefault(name, {})
            table[key] = guess.value
        return keys


def program_text(
    about: Sequence[Guess],
    evaluation: Sequence[Guess],
    period: Sequence[Guess],
    sources: Sequence[SourceDraft],
    rules: str,
) -> str:
    return _PROGRAM.format(
        about=_lines(about),
        evaluation=_lines([Guess("confidence", 0.8, "of the lower bound, one-sided"), *evaluation]),
        period=_lines(period),
        sources="\n".join(map(_source_text, sources)),
        rules=rules,
    )


def rules_text(score_fields: Sequence[str], planned: tuple[str, Sequence[str]] | None) -> str:
    """`planned` is a field, and those of its values that look like planned work."""
    text = _ROUTINE_RULE
    if planned:
        values = ", ".join("'" + value.replace("'", "''") + "'" for value in planned[1])
        text += _PLANNED_RULE.format(when=toml_value(f"{planned[0]} in ({values})"))
    if score_fields:
        judged = f"coalesce({', '.join(score_fields)})" if len(score_fields) > 1 else score_fields[0]
        text += "".join(_JUDGED_RULE.format(judged=judged, score=score) for score in ("F1", "F2", "F3"))
    return text + _LAST_RULE


def _source_text(source: SourceDraft) -> str:
    tables: dict[str, list[Guess]] = {"": []}
    for guess in source.guesses:
        tables.setdefault(".".join(guess.key.split(".", 2)[:-1]), []).append(guess)
    blocks = [
        (f"[source.{name}]\n" if name else "[[source]]\n") + _lines(guesses) + "\n"
        for name, guesses in tables.items()
    ]
    return "".join(map(_comment, source.remarks)) + "\n".join(blocks)


def _lines(guesses: Sequence[Guess]) -> str:
    return "\n".join(map(_line, guesses))


def _line(guess: Guess) -> str:
    key = guess.key.split(".", 2)[-1]
    line = f"{key if re.fullmatch('[a-z_]+', key) else toml_value(key)} = {toml_value(guess.value)}"
    if guess.is_doubtful:
        return _comment(f"CHECK: {guess.reason}.") + line
    return f"{line}  # {_printable(guess.reason)}" if guess.reason else line


def _comment(text: str) -> str:
    return textwrap.fill(_printable(text), 108, initial_indent="# ", subsequent_indent="# ") + "\n"


def _printable(text: str) -> str:
    """A line break in a user's header or cell must not end the comment that quotes it."""
    return "".join(character if character.isprintable() else " " for character in text)
