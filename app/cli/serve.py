"""The commands for unattended running: serve and reevaluate."""

from typing import Annotated

import typer

from fleetram.cli.run import AsOf
from fleetram.cli.terminal import Directory, progress_display, remark, show


def serve(
    directory: Directory,
    port: Annotated[
        int, typer.Option(min=0, max=65535, help="For the local server; if it is taken, any free one.")
    ] = 4200,
) -> None:
    """Run on the program's schedule, at each period's end, and on request, until stopped.

    It uses the configured Prefect server. Without one it starts its own, on loopback, and stops it on exit.
    """
    from fleetram.evaluation.program.folder import Folder
    from fleetram.evaluation.program.program_file import load_program
    from fleetram.flows.cron import check_cron
    from fleetram.flows.settings import configured_url

    folder = Folder.at(directory)
    program = load_program(folder)
    url = configured_url()
    check_cron(program)
    from fleetram.flows.serving import serve_program

    serve_program(folder, program.schedule, url, port, remark)
    remark("Stopped.")


def reevaluate(
    directory: Directory,
    period: Annotated[str, typer.Argument(metavar="PERIOD", help="The period's id.", show_default=False)],
    as_of: AsOf = None,
    no_wait: Annotated[bool, typer.Option("--no-wait", help="Print the flow run's id, and return.")] = False,
) -> None:
    """Ask `fleetram serve` to take in new logs and rulings now, and print the period's verdict."""
    from fleetram.evaluation.program.folder import Folder
    from fleetram.evaluation.program.program_file import load_program
    from fleetram.evaluation.results.opening import open_results
    from fleetram.evaluation.run.summary import period_rows
    from fleetram.flows.servers import Server, not_served, served_server
    from fleetram.flows.settings import configured_url
    from fleetram.reports.verdicts import verdict_lines
    from fleetram.schemas.times import parse_as_of

    folder = Folder.at(directory)
    program = load_program(folder)
    period = program.period(period).id
    parse_as_of(as_of)
    configured = configured_url()
    server = served_server(folder) or (Server(configured) if configured else None)
    if server is None:
        raise not_served(folder)
    from fleetram.flows.triggering import trigger_reevaluation

    with progress_display() as progress:
        parameters = {"period": period, "as_of": as_of}
        run_id = trigger_reevaluation(folder, program, server, parameters, progress, is_awaited=not no_wait)
    if no_wait:
        show(str(run_id))
        return
    with open_results(folder.root) as store:
        for row in period_rows(store):
            if row["period"] == period:
                show("\n".join(verdict_lines(row)))
