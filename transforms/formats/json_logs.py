"""JSON and JSON Lines as sheets. A nested field's header is its path, such as `fault.level`."""

import json
import re
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any

from fleetram.schemas.errors import FileRefusedError
from fleetram.schemas.findings.messages import Message
from fleetram.schemas.limits import MAX_JSON_BYTES, MAX_JSON_DEPTH, MAX_LINE_CHARACTERS
from fleetram.transforms.formats.decoding import TextFile
from fleetram.transforms.sheets import (
    BLOCK_ROWS,
    Block,
    Sheet,
    block_of,
    check_size,
    check_width,
    long_line_error,
)

Item = tuple[int, Any]
"""A record's row, and the record; or in place of a damaged line, a `Message` that says why."""

_NOT_SPACE = re.compile(r"[^\s\x1a]")
_SURROGATE = re.compile("[\ud800-\udfff]")


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    record = dict(pairs)
    if len(record) < len(pairs):
        for key, value in pairs:
            if record[key] != value:
                raise FileRefusedError(Message("damaged_file", wording="repeated_key", key=key))
    return record


# Numbers stay as they were written, so that a long id loses no digit.
_DECODER = json.JSONDecoder(
    parse_float=str, parse_int=str, parse_constant=str, strict=False, object_pairs_hook=_unique
)


def json_sheets(file: TextFile) -> list[Sheet]:
    try:
        if _is_lines(file):
            return [_sheet(None, lambda: _read_lines(file))]
        check_size(file.size_bytes, MAX_JSON_BYTES, "json")
        with file.open() as stream:
            lists = _Document(stream.read()).lists()
    except json.JSONDecodeError as error:
        raise FileRefusedError(
            Message("damaged_file", wording="json", line=error.lineno, column=error.colno, cause=error.msg)
        ) from None
    except RecursionError:
        raise _depth_error() from None
    if not lists:
        raise FileRefusedError(Message("wrong_format", wording="no_objects"))
    return [_sheet(name if len(lists) > 1 else None, items.__iter__) for name, items in lists.items()]


def _is_lines(file: TextFile) -> bool:
    """In JSON Lines, the first line is a whole object and the next opens another."""
    with file.open() as stream:
        lines = (line.strip() for line in iter(lambda: stream.readline(MAX_LINE_CHARACTERS), ""))
        first, second = [*islice(filter(None, lines), 2), "", ""][:2]
    return first.startswith("{") and second.startswith("{") and not first.endswith(("[", ":", ","))


def _read_lines(file: TextFile) -> Iterator[Item]:
    with file.open() as stream:
        for number, line in enumerate(iter(lambda: stream.readline(MAX_LINE_CHARACTERS), ""), 1):
            if len(line) == MAX_LINE_CHARACTERS:
                raise long_line_error(number)
            if text := line.strip(" \t\n\x1a\ufeff"):
                try:
                    yield number, _DECODER.decode(text)
                except json.JSONDecodeError as error:
                    yield number, Message("broken_row", wording="not_json", cause=error.msg)


class _Document:
    """Finds a document's lists of objects, and the line on which each object starts."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._at = self._counted_to = 0
        self._line = 1
        self._lists: dict[str, list[Item]] = {}

    def lists(self) -> dict[str, list[Item]]:
        loose = []
        while self._peek():
            line, start = self._line_here(), self._at
            self._walk(())
            if self._text[start] == "{" and not self._lists:
                loose.append((line, _DECODER.raw_decode(self._text, start)[0]))
        lists = self._lists or ({"": loose} if loose else {})
        return {name: _numbered(items) for name, items in lists.items()}

    def _peek(self) -> str:
        found = _NOT_SPACE.search(self._text, self._at)
        self._at = found.start() if found else len(self._text)
        return found[0] if found else ""

    def _line_here(self) -> int:
        self._line += self._text.count("\n", self._counted_to, self._at)
        self._counted_to = self._at
        return self._line

    def _value(self) -> Any:
        self._peek()
        value, self._at = _DECODER.raw_decode(self._text, self._at)
        return value

    def _expect(self, mark: str) -> None:
        if self._peek() != mark:
            raise json.JSONDecodeError(f"Expecting {mark!r}", self._text, self._at)
        self._at += 1

    def _members(self, closer: str) -> Iterator[None]:
        self._at += 1
        while self._peek() != closer:
            yield
            if self._peek() != closer:
                self._expect(",")
        self._at += 1

    def _walk(self, path: tuple[str, ...]) -> None:
        if len(path) > MAX_JSON_DEPTH:
            raise _depth_error()
        if self._peek() == "{":
            for _ in self._members("}"):
                key = str(self._value())
                self._expect(":")
                self._walk((*path, key))
        elif self._peek() == "[":
            items = [(self._line_here(), self._value()) for _ in self._members("]")]
            if any(isinstance(item, dict) for _, item in items):
                self._lists.setdefault(_writable(".".join(path)), []).extend(items)
        else:
            self._value()


def _numbered(items: list[Item]) -> list[Item]:
    """Where records share lines, their positions tell them apart."""
    if len({line for line, _ in items}) == len(items):
        return items
    return [(position, item) for position, (_, item) in enumerate(items, 1)]


def _sheet(name: str | None, read_items: Callable[[], Iterator[Item]]) -> Sheet:
    paths: dict[str, object] = {}
    for _, item in read_items():
        paths |= flatten(item) if isinstance(item, dict) else {}
        check_width(len(paths))
    headers = list(paths)

    def blocks(header_row: int, width: int) -> Iterator[Block]:
        items = read_items()
        while some := list(islice(items, BLOCK_ROWS // 4)):
            records = ((row, flatten(item) if isinstance(item, dict) else {}) for row, item in some)
            faults = {
                row: item if isinstance(item, Message) else Message("broken_row", wording="not_an_object")
                for row, item in some
                if not isinstance(item, dict)
            }
            yield block_of(
                [(row, [cells.get(path, "") for path in headers]) for row, cells in records], width, faults
            )

    return Sheet(name, [(0, headers)], blocks)


def flatten(record: dict[str, Any], prefix: str = "", depth: int = 1) -> dict[str, str]:
    cells: dict[str, str] = {}
    for key, value in record.items():
        if isinstance(value, dict):
            if depth >= MAX_JSON_DEPTH:
                raise _depth_error()
            cells |= flatten(value, f"{prefix}{key}.", depth + 1)
        else:
            cells[_writable(prefix + key)] = value_text(value, depth)
    return cells


def value_text(value: Any, depth: int = 1) -> str:
    """Spell a value as a cell. A list's items are joined with commas."""
    if depth > MAX_JSON_DEPTH:
        raise _depth_error()
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE"
    if isinstance(value, dict):
        return " ".join(f"{_writable(key)}={value_text(each, depth + 1)}" for key, each in value.items())
    if isinstance(value, list):
        return ", ".join(value_text(each, depth + 1) for each in value)
    return "" if value is None else _writable(str(value))


def _writable(text: str) -> str:
    """JSON can escape half of a character, which UTF-8 cannot hold."""
    return text if text.isascii() else _SURROGATE.sub("\ufffd", text)


def _depth_error() -> FileRefusedError:
    return FileRefusedError(Message("over_limit", wording="depth", limit=MAX_JSON_DEPTH))
