"""Putting an evaluation's pack in place."""

from pathlib import Path
from typing import Any

from fleetram.evaluation.audit.kept import find_evaluation
from fleetram.evaluation.audit.packs import write_pack
from fleetram.evaluation.program.folder import Folder
from fleetram.reports.files import file_stem, put_file


def put_pack(folder: Folder, evaluation: int | str | None, output: Path | None = None) -> dict[str, Any]:
    """`output` is a file or a folder, by default the program's `reports`."""
    kept = find_evaluation(folder, evaluation)
    output = output or folder.reports
    if output.is_dir() or not output.suffix:
        output = output / f"{file_stem(kept.period)}+evaluation-{kept.evaluation_id}.zip"
    folder.refuse_as_output(output)
    result: dict[str, Any] = {"file": output}
    put_file(output, lambda draft: result.update(write_pack(folder, kept, draft)))
    return result
