"""The files under `studies/` that a run archives, and the table of fixes, which changes no verdict either."""

import contextlib
import os
from collections.abc import Iterator
from pathlib import Path

from fleetram.evaluation.program.folder import Folder
from fleetram.schemas.errors import ProgramError
from fleetram.schemas.fixes import FIXES_FILES
from fleetram.schemas.toml_files import parse_toml


def study_files(folder: Folder) -> dict[str, bytes]:
    """By path: each study, and then each file that one names in a key such as `parts_file`."""
    paths = (path for path in sorted(folder.root.glob("studies/**/[!.]*.toml")) if path.is_file())
    files = {path.relative_to(folder.root).as_posix(): path.read_bytes() for path in paths}
    for name in sorted({name for study, content in files.items() for name in _named(study, content)}):
        # A file that is missing fails its study, and never the run.
        with contextlib.suppress(OSError, ValueError):
            files[name] = (folder.root / name).read_bytes()
    tables = (folder.root / name for name in FIXES_FILES)
    return files | {path.name: path.read_bytes() for path in tables if path.is_file()}


def _named(study: str, content: bytes) -> Iterator[str]:
    with contextlib.suppress(ProgramError):
        for key, value in parse_toml(content, study).items():
            if key.endswith("_file") and isinstance(value, str):
                name = Path(os.path.normpath(Path(study).parent / value)).as_posix()
                if name.startswith("studies/"):
                    yield name
