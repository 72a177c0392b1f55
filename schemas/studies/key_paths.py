"""Naming one input of a study by a dotted path, such as `block.radar.life.mean` or `task_rates.2`."""

import copy
from collections.abc import Iterator, Mapping
from typing import Any

from fleetram.schemas.names import nearest


def flattened(data: Any, prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Yield each single value under its path."""
    if not isinstance(data, Mapping | list | tuple):
        yield prefix.removesuffix("."), data
        return
    for step, position in _steps(data).items():
        yield from flattened(data[position], f"{prefix}{step}.")


def with_value(data: Mapping[str, Any], path: str, value: Any) -> dict[str, Any]:
    """Return a copy of a parsed file with `value` at `path`. A wrong path is a `ValueError`."""
    whole = copy.deepcopy(dict(data))
    _put(whole, path, value)
    return whole


def _steps(data: Any) -> dict[str, Any]:
    """Map what a user calls each part to its key or index. A list's tables go by name, else from 1."""
    if isinstance(data, Mapping):
        return {str(key): key for key in data}
    names = [part.get("name") if isinstance(part, Mapping) else None for part in data]
    return {str(name or index + 1): index for index, name in enumerate(names)}


def _put(data: Any, path: str, value: Any) -> None:
    steps = _steps(data)
    if isinstance(data, list):
        steps = {str(index + 1): index for index in range(len(data))} | steps
    if path in steps:
        data[steps[path]] = value
        return
    # A name may hold dots itself, so the longest that fits is taken.
    step = max((step for step in steps if path.startswith(f"{step}.")), key=len, default=None)
    head, _, rest = path.partition(".")
    if step is not None:
        if not isinstance(data[steps[step]], dict | list):
            raise ValueError(f"`{step}` is a single value, with no parts")
        _put(data[steps[step]], path[len(step) + 1 :], value)
    elif isinstance(data, list):
        guess = nearest(head, steps)
        hint = f"did you mean `{guess}`? " if guess else ""
        raise ValueError(f"there is no `{head}`; {hint}The choices are {', '.join(_steps(data))}")
    elif rest:
        _put(data.setdefault(head, {}), rest, value)
    else:
        # A key that the file leaves at its default. Validation refuses one that does not exist.
        data[head] = value
