"""A simulation study as the TOML that a user would write."""

from collections.abc import Iterator, Mapping
from typing import Any

from fleetram.schemas.studies.simulation import SimulationStudy
from fleetram.schemas.toml_files import toml_value


def study_text(study: SimulationStudy) -> str:
    """Return the file, without the keys that are at their defaults."""
    keys = study.model_dump(exclude_defaults=True, exclude={"measured", "sweep"}, warnings=False)
    tables = {name: keys.pop(name, None) for name in ("cost", "block", "group")}
    lines = [*key_lines({"kind": study.kind, **keys})]
    if tables["cost"]:
        lines += ["", "[cost]", *key_lines(tables["cost"])]
    for whole, block in zip(study.block, tables["block"], strict=True):
        spare = block.pop("spare", None)
        counts = {"installed": whole.installed, "needed": whole.needed} if whole.installed > 1 else {}
        lines += ["", "[[block]]", *key_lines({"name": whole.name, **counts, **block})]
        if spare:
            lines += ["", "[block.spare]", *key_lines(spare)]
    for group in tables["group"] or ():
        lines += ["", "[[group]]", *key_lines(group)]
    return "\n".join(lines) + "\n"


def key_lines(keys: Mapping[str, Any]) -> Iterator[str]:
    """Yield a line for each key that has a value."""
    return (f"{key} = {_value_text(value)}" for key, value in keys.items() if value is not None)


def _value_text(value: Any) -> str:
    if isinstance(value, Mapping):
        return f"{{ {', '.join(key_lines(value))} }}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_value_text, value))}]"
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return str(int(value))
    return toml_value(value)
