"""A TOML text as its sections, which are edited one at a time.

Given a whole file, TOML Kit gathers the tables of one name in one place, and puts a new key below the comment
that belongs to the next table.
"""

import re
import tomllib
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import tomlkit

Key = tuple[str | int, ...]
"""The way to a value or a table, such as `("period", 0, "start")`."""


@dataclass
class Section:
    key: Key
    header: str = ""
    body: str = ""
    tail: list[str] = field(default_factory=list)
    """The blank lines and comments after its last value."""

    def __str__(self) -> str:
        return self.header + self.body + "".join(self.tail)


def split(text: str) -> list[Section]:
    sections, counts = [Section(())], dict[Key, int]()
    for line in (f"{each}\n" for each in text.removesuffix("\n").split("\n")):
        last = sections[-1]
        # A line within a long text or list may look like a header, or like a comment.
        if line.lstrip().startswith("[") and _is_whole(line) and _is_whole(last.body):
            sections.append(Section(_key_of(line, counts), line))
        elif re.match(r"\s*(#|$)", line) and _is_whole(last.body):
            last.tail.append(line)
        else:
            last.body, last.tail = last.body + "".join(last.tail) + line, []
    return sections


def put(sections: list[Section], key: Key, value: object) -> None:
    """Set a value, or with None remove it."""
    holders = (each for each in sections if key[: len(each.key)] == each.key)
    section = max(holders, key=lambda each: len(each.key))
    document = tomlkit.parse(section.body)
    if not section.key and key[0] not in document:
        header = f"\n[[{key[0]}]]\n" if isinstance(key[1], int) else f"\n[{key[0]}]\n"
        sections.append(section := Section(key[:-1], header))
        document = tomlkit.document()
    table: Any = document
    for part, inner in pairwise(key[len(section.key) :]):
        if isinstance(part, int) and part == len(table):
            table.append(tomlkit.inline_table())
        elif isinstance(part, str) and part not in table:
            table[part] = tomlkit.array() if isinstance(inner, int) else tomlkit.inline_table()
        table = table[part]
    if value is None:
        table.pop(key[-1], None)
    else:
        table[key[-1]] = value
    section.body = tomlkit.dumps(document)


def _is_whole(text: str) -> bool:
    try:
        tomllib.loads(text)
    except tomllib.TOMLDecodeError:
        return False
    return True


def _key_of(header: str, counts: dict[Key, int]) -> Key:
    """`counts` has the index of the last table so far of each `[[name]]`."""
    key: Key = ()
    table: Any = tomllib.loads(header)
    while table:
        ((name, table),) = table.items()
        key += (name,)
        if isinstance(table, list):
            counts[key], table = counts.get(key, -1) + 1, None
        key += (counts[key],) if key in counts else ()
    return key
