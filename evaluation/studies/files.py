"""Reading a study file, and finding the code for its kind."""

import hashlib
import importlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import Any

from fleetram.schemas.errors import ProgramError
from fleetram.schemas.names import nearest
from fleetram.schemas.studies.kinds import KINDS
from fleetram.schemas.studies.study import Study
from fleetram.schemas.toml_files import parse_toml, validate


@dataclass(frozen=True)
class StudyFile:
    """A study as parsed, before validation, so that a sweep or a search can change it."""

    path: Path
    data: Mapping[str, Any]
    sha256: str = ""

    @property
    def study(self) -> Study:
        """The validated study, of its kind's own class."""
        model: type[Study] = self.kind_module.STUDY
        return validate(model, self.data, self.path.name)

    @property
    def kind_module(self) -> ModuleType:
        """Imported only now, so that no study pays for another kind's libraries."""
        kind = self.data.get("kind")
        if not isinstance(kind, str) or kind not in KINDS:
            guess = nearest(str(kind), KINDS) if kind else None
            problem = "is missing" if kind is None else f"cannot be {kind!r}"
            hint = f"Did you mean {guess!r}? " if guess else ""
            raise ProgramError(f"{self.path.name}: `kind` {problem}. {hint}The kinds are {', '.join(KINDS)}.")
        return importlib.import_module(f"{__package__}.{kind}.study")


Reader = Callable[[Path], bytes]
"""Gives a study, or a file that one names. Raises a `ProgramError` if it cannot."""


def read_from_disk(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        if path.suffix not in ("", ".toml"):
            raise ProgramError(f"Cannot read {path}: {reason}. Check its path.") from None
        raise ProgramError(f"Cannot read the study {path}: {reason}. Give the path of a TOML file.") from None


def read_study(path: Path, reader: Reader = read_from_disk) -> StudyFile:
    """Read and parse a study file."""
    content = reader(path)
    return StudyFile(path, parse_toml(content, path.name), hashlib.sha256(content).hexdigest())
