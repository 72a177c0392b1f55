"""Changing a program file's keys as they are typed into a form, and keeping its comments and order."""

import json
import math
import tomllib
from collections.abc import Iterator, Mapping
from datetime import date, datetime
from decimal import Decimal
from itertools import pairwise, takewhile
from typing import Any

from fleetram.api.interactive.sections import Key, put, split
from fleetram.schemas.errors import UsageError
from fleetram.schemas.phrases import Phrase
from fleetram.schemas.requirements import MEASURES

_NUMBERS = ("required_mtbf_hours", "required_mttr_hours", "at_least", "at_most")
_PERCENTAGES = ("required_ao", "confidence")


def typed_text(document: Mapping[str, Any], key: Key) -> str:
    """A value as someone would type it into a form: a share in per cent, and nothing if it is absent."""
    value: Any = document
    for part in key:
        try:
            value = value[part]
        except (LookupError, TypeError):
            return ""
    if key[-1] in _PERCENTAGES and isinstance(value, int | float):
        return f"{100 * value:.10g}"
    if isinstance(value, list):
        return json.dumps(value, ensure_ascii=False)
    return value.isoformat() if isinstance(value, date) else str(value)


def edited(text: str, typed: Mapping[Key, str]) -> str:
    """Set each key whose typed text differs from what the file has. Empty text removes the key."""
    before, sections = tomllib.loads(text), split(text)
    changed = {key: given for key, given in typed.items() if given != typed_text(before, key)}
    changed |= {outdated: "" for key in changed for outdated in _outdated_by(before, key)}
    # A line's own keys go before the line does.
    for key, given in sorted(changed.items(), key=lambda each: "unconfirmed" in each[0][-2:-1]):
        put(sections, key, _value(key, given) if given.strip() else None)
    # A requirement goes with its limit.
    for section in sections:
        if any(not changed.get((*section.key, limit), "kept").strip() for limit in ("at_least", "at_most")):
            section.header = section.body = ""
    return "".join(map(str, sections))


def _outdated_by(document: Mapping[str, Any], key: Key) -> Iterator[Key]:
    """A choice replaces the guess at it. The other guesses were priced on the old reading, and lose that."""
    if key[0] != "source" or key[2] in ("unconfirmed", "files"):
        return
    for name in document["source"][key[1]].get("unconfirmed", ()):
        line = (*key[:2], "unconfirmed", name)
        if name == ".".join(map(str, key[2:])).removeprefix("columns."):
            yield line
        else:
            yield from ((*line, price) for price in ("hours", "failures", "rows"))


def with_requirement(text: str, name: str, measure: str, limit: str) -> str:
    at = len(tomllib.loads(text).get("requirement", ()))
    added = {
        "id": name,
        "measure": measure,
        "at_least" if MEASURES[measure].is_at_least else "at_most": limit,
    }
    return edited(text, {("requirement", at, key): value for key, value in added.items()})


def with_sources(text: str, drafted: str) -> str:
    """Add a draft's sources to a program. Its rules are left out: they would change the criteria.

    A first operating log brings its reference equipment, without which none of its hours would count.
    """
    own, new, sections = tomllib.loads(text), tomllib.loads(drafted), split(drafted)
    sources, reference = own.get("source", []), ("evaluation", "reference_equipment")
    if not typed_text(own, reference) and all(each.get("table") != "operating" for each in sources):
        text = edited(text, {reference: typed_text(new, reference)})
    rules = {f"rule.{each.get('id')}" for each in own.get("rule", ())}
    for at, source in enumerate(new.get("source", ())):
        for guess in source.get("unconfirmed", ()):
            if guess.startswith("rule.") and guess not in rules:
                put(sections, ("source", at, "unconfirmed", guess), None)
        if any(each.get("table") == source["table"] for each in sources):
            taken = {each.get("id") for each in sources}
            names = (f"{source['table']}-log-{number}" for number in range(2, len(sources) + 3))
            source["id"] = next(name for name in names if name not in taken)
            put(sections, ("source", at, "id"), source["id"])
        sources.append(source)
    for above, section in pairwise(sections):
        if section.key[0] == "source":
            remarks = reversed(list(takewhile(str.strip, reversed(above.tail))))
            text = f"{text.rstrip()}\n\n{''.join(remarks)}{section.header}{section.body}"
    return text


def _value(key: Key, text: str) -> object:
    name = key[-1]
    if "columns" in key:
        return json.loads(text) if text.startswith('["') and text.endswith('"]') else text
    text = text.strip()
    if name == "down":
        return text == "True"
    try:
        if name in _PERCENTAGES:
            percent = Decimal(text.removesuffix("%").strip())
            # 0.9 is 90 % to some and 0.9 % to others, and the lower would be met by anything.
            if not (50 <= percent < 100 if name == "confidence" else 1 < percent <= 100):
                raise ValueError
            return float(percent / 100)
        if name in _NUMBERS:
            if not 0 < float(text) < math.inf:
                raise ValueError
            return float(text)
        if name in ("start", "end"):
            return datetime.fromisoformat(text) if ":" in text else date.fromisoformat(text)
    except (ValueError, ArithmeticError):
        if name == "confidence":
            said = Phrase(
                "{text!r} is not a confidence of 50 or more, and below 100. For 80 %, write 80.", text=text
            )
        elif name in _PERCENTAGES:
            said = Phrase("{text!r} is not a percentage above 1. For 90 %, write 90.", text=text)
        elif name in _NUMBERS:
            said = Phrase("{text!r} is not a number above 0. Write it as 1234.5.", text=text)
        else:
            said = Phrase("{text!r} is not a date. Write it as 2024-03-31.", text=text)
        raise UsageError(said) from None
    return text
