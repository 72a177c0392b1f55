"""Reads the catalogue. Each TOML file beside this one has a `kind`, a `subject` and a table for each code."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from importlib.resources import files
from typing import Any

Text = Mapping[str, str]
"""The same words in each language, by the language's code."""


@dataclass(frozen=True)
class Wording:
    sentence: Text = field(default_factory=dict)
    advice: Text = field(default_factory=dict)
    """What to do."""
    is_brief: bool = False
    """Whether the message is the sentence alone, and the advice is shown only where it is asked for."""


@dataclass(frozen=True)
class Entry:
    code: str
    kind: str
    """`finding`, `reject`, `provisional`, or `phrase` for words that are part of something else."""
    subject: str
    wordings: Mapping[str | None, Wording]
    """The usual wording is under None."""
    title: Text = field(default_factory=dict)
    when: str = ""
    parameters: tuple[str, ...] = ()
    flatters: tuple[str, ...] = ()
    """Which of `ao`, `mtbf` and `mttr` it can make look better than they are. If any, it is a doubt."""
    cuts_both_ways: bool = False
    """Whether the truth could as well be better, so that it can hold a result that is not met."""
    is_about_hours: bool = False
    """Whether the operating hours that it has at stake cast no doubt on other life units."""
    hours_each: float = 0
    """The price of each one that a reader finds, where that is fixed."""


@cache
def catalogue() -> dict[str, Entry]:
    entries: dict[str, Entry] = {}
    for file in sorted(files("fleetram.schemas.findings").iterdir(), key=lambda each: each.name):
        if file.name.endswith(".toml"):
            tables = tomllib.loads(file.read_text("utf-8"))
            kind, subject = tables.pop("kind"), tables.pop("subject")
            for code, keys in tables.items():
                if code in entries:
                    raise ValueError(f"{file.name} repeats the code {code}.")
                entries[code] = _entry(code, kind, subject, keys)
    return entries


def _entry(code: str, kind: str, subject: str, keys: dict[str, Any]) -> Entry:
    """A wording takes from the usual one whatever it leaves out."""
    usual = Wording(**{key: keys.pop(key) for key in ("sentence", "advice", "is_brief") if key in keys})
    wordings: dict[str | None, Wording] = {None: usual} if usual.sentence else {}
    for name, own in keys.pop("wordings", {}).items():
        wordings[name] = replace(usual, **{"is_brief": usual.is_brief and "advice" not in own} | own)
    lists: dict[str, Any] = {key: tuple(value) for key, value in keys.items() if isinstance(value, list)}
    return Entry(code, kind, subject, wordings, **keys | lists)
