"""`fleetram open`: the workbench."""

from pathlib import Path
from typing import Annotated

import typer

from fleetram.cli.terminal import remark


def open_workbench(
    directory: Annotated[
        Path, typer.Argument(metavar="[DIR]", help="A program's folder, or an empty one to start in.")
    ] = Path(),
    port: Annotated[int, typer.Option(min=0, max=65535, help="By default, any free port.")] = 0,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the address.")] = False,
) -> None:
    """Work on a program in the browser: add logs, see the status, hold the board, and get the results."""
    import webbrowser

    from fleetram.workbench.server import serve

    def announce(address: str) -> None:
        typer.echo(f"The workbench is at {address}")
        remark("Keep this window open while you work. Ctrl+C stops it.")
        if not no_browser:
            webbrowser.open(address)

    serve(directory, port, announce)
