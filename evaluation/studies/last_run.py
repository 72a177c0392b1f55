"""Measured inputs from a program's last run, for a study that is run by itself."""

import os

from fleetram.evaluation.archive.journal import last_run, read_journal
from fleetram.evaluation.archive.objects import archived_program
from fleetram.evaluation.program.folder import Folder
from fleetram.evaluation.program.program_file import load_program
from fleetram.evaluation.results.opening import open_results
from fleetram.schemas.studies.observations import Observations, Selection
from fleetram.warehouse.observations import observe


def observe_program(directory: str | os.PathLike[str], selection: Selection) -> Observations:
    """Read a part of the test. The store is held only meanwhile, so a long study never delays a run."""
    folder = Folder.at(directory)
    with open_results(folder.root) as store:
        run = last_run(read_journal(folder))
        program = archived_program(folder, run.program_sha256) if run else load_program(folder)
        return observe(store, program, selection)
