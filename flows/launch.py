"""Starting a run, with or without Prefect."""

import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from contextvars import copy_context
from datetime import date

from fleetram.evaluation.program.faults import explaining_faults
from fleetram.evaluation.program.folder import Folder
from fleetram.evaluation.program.program_file import load_program
from fleetram.evaluation.results.run_log import LoggedRun, Origin
from fleetram.evaluation.run.summary import Summary
from fleetram.flows.settings import configured_url
from fleetram.flows.steps import Progress, Runner, run_steps

_SLOW_IMPORTS = ("fleetram.flows.run", "fleetram.evaluation.run.evaluate", "fleetram.transforms.logs")


def launch(folder: Folder, as_of: date | None, progress: Progress, *, is_direct: bool) -> Summary:
    if is_direct:
        return run_steps(folder, as_of, Runner(progress))
    if _is_in_event_loop():
        # In a notebook Prefect's calls would turn into coroutines.
        with ThreadPoolExecutor(1) as thread:
            return thread.submit(copy_context().run, _launch_flow, folder, as_of, progress).result()
    return _launch_flow(folder, as_of, progress)


def update_results(folder: Folder, progress: Progress) -> Summary | None:
    """After an act of the board, run the program as far as it was last run, if it ever was."""
    from fleetram.evaluation.audit.kept import last_as_of

    as_of = last_as_of(folder)
    return None if as_of is None else launch(folder, as_of, progress, is_direct=True)


def _launch_flow(folder: Folder, as_of: date | None, progress: Progress) -> Summary:
    from fleetram.flows.passwords import new_password
    from fleetram.flows.servers import configured_server, own_server, served_server, using_server

    with ExitStack() as stack:
        with LoggedRun(folder, Origin("flow")).noting_failure(), explaining_faults(folder):
            # A mistake in the program file should not wait for a server to start.
            load_program(folder)
            progress("Starting Prefect (--direct runs without it)", 0, 1)
            configured, is_temporary = configured_url(), False
            if not _is_in_flow():
                server = configured_server(folder, configured) if configured else served_server(folder)
                is_temporary = server is None
                # A temporary server shares its database with the lasting ones, so it must not be a way in.
                server = server or stack.enter_context(
                    own_server(new_password(), is_temporary=True, preload=_SLOW_IMPORTS)
                )
                stack.enter_context(using_server(server))
        from fleetram.flows.run import run_as_flow

        return run_as_flow(folder, as_of, progress, is_shared=bool(configured), is_temporary=is_temporary)


def _is_in_flow() -> bool:
    """Called from the user's own flow, a run is its subflow, on whatever server that has."""
    context = sys.modules.get("prefect.context")
    return bool(context and context.FlowRunContext.get())


def _is_in_event_loop() -> bool:
    try:
        return "asyncio" in sys.modules and bool(sys.modules["asyncio"].get_running_loop())
    except RuntimeError:
        return False
