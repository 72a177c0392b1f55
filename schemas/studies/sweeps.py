"""The values that a sweep gives to each input, from a `[sweep]` table or the command line."""

import math
import tomllib
from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any

from fleetram.schemas.errors import ProgramError, UsageError
from fleetram.schemas.studies.study import is_number

MOST_POINTS = 2_000

_FORMS = "a list of numbers, or { from = 1, to = 9, step = 2 }, or { from = 1, to = 9, points = 5 }"


def sweep_values(table: Mapping[str, Any], name: str) -> dict[str, list[float]]:
    """Return the values of each swept path. `name` is the file's, for messages."""
    values = {}
    for path, given in _entries(table, ""):
        try:
            values[path] = [int(each) if each == int(each) else each for each in range_values(given)]
        except ValueError as error:
            raise ProgramError(f"{name}: `sweep.{path}`: {error}.") from None
    points = math.prod(len(each) for each in values.values())
    if points > MOST_POINTS:
        raise ProgramError(f"{name}: `sweep` has {points:,} points; the limit is {MOST_POINTS:,}.")
    return values


def parse_sweep_flag(text: str) -> tuple[str, Any]:
    """Turn `KEY=1,2,3` or `KEY=FROM:TO:STEP` into an entry of a `[sweep]` table."""
    path, _, given = text.rpartition("=")
    try:
        if not path.strip():
            raise ValueError(text)
        if ":" not in given:
            return path.strip(), [float(each) for each in given.split(",")]
        return path.strip(), dict(zip(("from", "to", "step"), map(float, given.split(":")), strict=True))
    except ValueError:
        raise UsageError(f"--sweep {text}: write KEY=1,2,3 or KEY=FROM:TO:STEP.") from None


def parse_set_flag(text: str) -> tuple[str, Any]:
    """Turn `KEY=VALUE` into a path and a value as TOML reads it. Text needs no quotes."""
    path, _, given = text.partition("=")
    if not path.strip() or not given.strip():
        raise UsageError(f"--set {text}: write KEY=VALUE.")
    try:
        return path.strip(), tomllib.loads(f"value = {given}")["value"]
    except tomllib.TOMLDecodeError:
        return path.strip(), given.strip()


def _entries(table: Mapping[str, Any], prefix: str) -> Iterator[tuple[str, Any]]:
    """Undo the nesting that TOML makes of a dotted key."""
    for key, given in table.items():
        if (
            isinstance(given, Mapping)
            and given
            and all(isinstance(v, Mapping | list) for v in given.values())
        ):
            yield from _entries(given, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", given


def range_values(given: Any) -> list[float]:
    """Return the numbers of a list, or of a from-to table. Anything else is a `ValueError`."""
    if isinstance(given, list | tuple) and given and all(map(is_number, given)):
        return list(given)
    is_range = isinstance(given, Mapping) and set(given) in ({"from", "to", "step"}, {"from", "to", "points"})
    if not is_range or not all(map(is_number, given.values())):
        raise ValueError(f"write {_FORMS}, not {given!r}")
    # In decimals, 0.1 to 0.3 by 0.1 ends at 0.3.
    first, last = Decimal(str(given["from"])), Decimal(str(given["to"]))
    if "points" in given:
        count = int(given["points"])
        if count < 2 or count != given["points"]:
            raise ValueError("`points` must be a whole number of 2 or more")
        step = (last - first) / (count - 1)
    else:
        step = Decimal(str(given["step"]))
        if step == 0 or (last - first) / step < 0:
            raise ValueError(f"a step of {step} does not lead from {first} to {last}")
        count = int((last - first) / step) + 1
    if count > MOST_POINTS:
        raise ValueError(f"that is more than the limit of {MOST_POINTS:,} points")
    return [float(first + step * index) for index in range(count)]
