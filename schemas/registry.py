"""What a field and a table are. Schemas, store tables, comments and the dictionary derive from these."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

FieldType = Literal["text", "time", "date", "hours", "number", "integer", "boolean"]

SQL_TYPES: Mapping[FieldType, str] = {
    "text": "varchar",
    "time": "timestamptz",
    "date": "date",
    "hours": "double",
    "number": "double",
    "integer": "bigint",
    "boolean": "boolean",
}


@dataclass(frozen=True)
class Field:
    """One quantity, defined once."""

    name: str
    type: FieldType
    description: str
    aliases: tuple[str, ...] = ()
    """Headers that mean this field without any mapping."""
    is_required: bool = False
    minimum: float | None = None
    words: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """Each standard value, and the other words for it."""
    is_closed: bool = False
    """Whether a value outside `words` is rejected, rather than kept as typed."""
    default: str | None = None


@dataclass(frozen=True)
class Table:
    """A kind of log, or a public view."""

    name: str
    description: str
    fields: tuple[Field, ...]

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(each.name for each in self.fields)

    def __getitem__(self, name: str) -> Field:
        return {each.name: each for each in self.fields}[name]
