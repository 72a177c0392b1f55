"""Changing a program file's keys, and keeping its comments and order."""

import json
from collections.abc import Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal
from itertools import pairwise
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError

from fleetram.evaluation.archive.objects import replace_durably
from fleetram.evaluation.program.folder import Folder
from fleetram.evaluation.program.program_file import checked_program
from fleetram.evaluation.results.staleness import file_version
from fleetram.schemas.errors import UsageError
from fleetram.schemas.file_names import PROGRAM_FILE
from fleetram.schemas.phrases import Phrase

Key = Sequence[str | int]
"""The way to a value, such as `("period", 0, "start")`."""

_NUMBERS = ("required_mtbf_hours", "required_mttr_hours", "at_least", "at_most")
_PERCENTAGES = ("required_ao", "confidence")


def parse(text: str) -> tomlkit.TOMLDocument:
    try:
        return tomlkit.parse(text.removeprefix("\ufeff"))
    except TOMLKitError as error:
        raise UsageError(f"{PROGRAM_FILE} is not valid TOML: {error}. Correct it in a text editor.") from None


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


def edited(text: str, typed: Mapping[tuple[str | int, ...], str]) -> str:
    """Set each key whose typed text differs from what the file has. Empty text removes the key."""
    document = parse(text)
    before = document.unwrap()
    for key, given in typed.items():
        if given == typed_text(before, key):
            continue
        table: Any = document
        for part, inner in pairwise(key):
            if isinstance(part, int):
                if part >= len(table):
                    table.append(tomlkit.table())
                table = table[min(part, len(table) - 1)]
                continue
            if part not in table:
                table[part] = tomlkit.aot() if isinstance(inner, int) else tomlkit.table()
            table = table[part]
        if given.strip():
            table[key[-1]] = _value(key, given)
        else:
            table.pop(key[-1], None)
    return tomlkit.dumps(document)


def with_sources(text: str, drafted: str) -> str:
    """Add a draft's sources to a program. Its rules are left out: they would change the criteria."""
    document = parse(text)
    sources = document.setdefault("source", tomlkit.aot())
    for source in parse(drafted).get("source", ()):
        if any(each.get("table") == source["table"] for each in sources):
            taken = {each.get("id") for each in sources}
            names = (f"{source['table']}-log-{number}" for number in range(2, len(sources) + 3))
            source["id"] = next(name for name in names if name not in taken)
        sources.append(source)
    return tomlkit.dumps(document)


def save_program(folder: Folder, text: str, seen_version: str) -> None:
    """Write a valid program, unless the file is no longer the one that the edit began from."""
    checked_program(content := text.encode())
    folder.root.mkdir(parents=True, exist_ok=True)
    with folder.locked():
        if file_version(folder.program) != seen_version:
            raise UsageError(
                "This was changed elsewhere since you opened the page, so nothing was saved."
                " Reload it, and look again."
            )
        (folder.work / PROGRAM_FILE).write_bytes(content)
        replace_durably(folder.work / PROGRAM_FILE, folder.program)


def _value(key: Key, text: str) -> object:
    name = key[-1]
    if "columns" in key:
        return json.loads(text) if text.startswith('["') and text.endswith('"]') else text
    text = text.strip()
    try:
        if name in _PERCENTAGES:
            # 0.9 is 90 % to some and 0.9 % to others, and the lower would be met by anything.
            if not 1 < (percent := Decimal(text.removesuffix("%").strip())) <= 100:
                raise ValueError
            return float(percent / 100)
        if name in _NUMBERS:
            return float(text)
        if name in ("start", "end"):
            return datetime.fromisoformat(text) if ":" in text else date.fromisoformat(text)
    except (ValueError, ArithmeticError):
        if name in _PERCENTAGES:
            raise UsageError(
                Phrase("{text!r} is not a percentage above 1. For 90 %, write 90.", text=text)
            ) from None
        if name in _NUMBERS:
            raise UsageError(Phrase("{text!r} is not a number. Write it as 1234.5.", text=text)) from None
        raise UsageError(Phrase("{text!r} is not a date. Write it as 2024-03-31.", text=text)) from None
    return text
