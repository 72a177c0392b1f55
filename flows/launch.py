"""Starting a run, with or without Prefect."""

from datetime import date

from fleetram.evaluation.folder import Folder
from fleetram.evaluation.intake import load_program
from fleetram.evaluation.summary import Summary
from fleetram.flows.settings import configure_prefect
from fleetram.flows.steps import Progress, Runner, run_steps


def launch(folder: Folder, as_of: date | None, progress: Progress, *, is_direct: bool) -> Summary:
    if is_direct:
        return run_steps(folder, as_of, Runner(progress))
    # A mistake in the program file should not wait for a server to start.
    load_program(folder)
    progress("Starting Prefect (--direct runs without it)", 0, 1)
    configure_prefect()
    from fleetram.flows.run import run_as_flow

    return run_as_flow(folder, as_of, progress)
