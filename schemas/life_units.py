"""Life units, such as kilometres and rounds. A source reads each as one more field of its operating log."""

from collections.abc import Iterable

from fleetram.schemas.names import name_key
from fleetram.schemas.registry import Field

HOURS = "hours"
"""The name of operating hours among the life units."""

MAX_AMOUNT = 1e12

USAGE, METER = "usage.", "meters."
"""Such a field is named as the program file's key is: one of these, and then the unit."""


def is_life_unit(field_name: str) -> bool:
    return field_name.startswith((USAGE, METER))


def life_unit_field(name: str) -> Field:
    return Field(name, "number", "An amount used, or a meter's reading.", minimum=0)


def check_unit_names(names: Iterable[str]) -> None:
    spellings: dict[str, str] = {}
    for name in names:
        if not name or name != name.strip():
            raise ValueError(f"the life unit {name!r} needs a name with no space around it")
        if name_key(name) == HOURS:
            raise ValueError("`hours` are read by `columns.hours` or `columns.meter`; move the line there")
        if spellings.setdefault(name_key(name), name) != name:
            raise ValueError(f"one life unit is spelt {spellings[name_key(name)]!r} and {name!r}; choose one")


def unit_suffix(field_name: str) -> str:
    """A pattern for a number's last digit, as its group, and this field's unit after it."""
    unit = "".join(f"\\x{{{ord(character):x}}}" for character in field_name.partition(".")[2])
    return rf"(?i)(\d)\s*{unit}$"
