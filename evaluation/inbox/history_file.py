"""Taking a copy of the program's `history_file`."""

from pathlib import Path

from fleetram.evaluation.archive.objects import stage_bytes
from fleetram.evaluation.program.folder import Folder
from fleetram.schemas.errors import ProgramError
from fleetram.schemas.file_names import PROGRAM_FILE
from fleetram.schemas.limits import MAX_FILE_BYTES, MIB
from fleetram.schemas.program import Program


def stage_history(folder: Folder, program: Program, staging: Path) -> Program:
    """Set the file aside for the archive, and return the program with its hash."""
    name = program.evaluation.history_file
    if name is None:
        return program
    path, where = folder.root / name, f"{PROGRAM_FILE}: `evaluation.history_file`: {name}"
    try:
        if not path.is_file():
            raise ProgramError(f"{where} is no file. Give its path from the program's folder.")
        if path.stat().st_size > MAX_FILE_BYTES:
            raise ProgramError(f"{where} is over {MAX_FILE_BYTES // MIB:,} MiB. Keep only the lengths.")
        content = path.read_bytes()
    except OSError as error:
        raise ProgramError(
            f"{where} cannot be opened ({error.strerror}). Close it in any other program, and check its "
            "permissions."
        ) from None
    return program.with_history_file(stage_bytes(staging, content))
