"""Writing an example program into a folder."""

import shutil
from importlib.resources import as_file, files
from pathlib import Path

from fleetram.examples.fleet_logs import fleet_files
from fleetram.examples.vehicle_logs import vehicle_files
from fleetram.schemas.errors import UsageError

_SHIP = (
    "The ship's hours and counts are those published by Paik (2014). Its dates, defect types, F1/F2 split "
    "and the 23 records that are not failures are made up."
)
_FLEET = "The squadron is synthetic: its logs, rulings and studies are all made up."
_VEHICLE = "The vehicle is synthetic: its requirements and logs are all made up."
_GENERATED = {"fleet": fleet_files, "vehicle": vehicle_files}
EXAMPLES = {"ship": _SHIP, "ship-ko": _SHIP, "fleet": _FLEET, "vehicle": _VEHICLE}
"""Each example, and what must be said wherever it is shown."""


def write_example(example: str, directory: Path) -> None:
    """Write an example, or leave alone a folder that already holds it, with any changes made there."""
    if example not in EXAMPLES:
        raise UsageError(f"There is no example {example!r}. Choose from {', '.join(EXAMPLES)}.")
    with as_file(files("fleetram.examples").joinpath(example.replace("-", "_"))) as source:
        program = directory / "program.toml"
        if program.is_file() and _first_line(program) == _first_line(source / program.name):
            return
        if directory.exists() and (directory.is_file() or any(directory.iterdir())):
            raise UsageError(f"{directory} holds other files. Give a new or empty folder.")
        # Plain copies: an installed package's files may be read-only.
        for file in sorted(source.rglob("*")):
            if file.is_file():
                target = directory / file.relative_to(source)
                target.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(file, target)
    for name, text in _GENERATED.get(example, dict)().items():
        (directory / name).parent.mkdir(exist_ok=True)
        (directory / name).write_bytes(text.encode())


def _first_line(path: Path) -> bytes:
    return path.read_bytes().partition(b"\n")[0].strip()
