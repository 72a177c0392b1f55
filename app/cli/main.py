"""The `fleetram` command. Commands import what they need when called, so that --help is instant."""

import io
import os
import sys
from typing import Annotated

import typer

from fleetram.cli import (
    audit,
    board,
    improve,
    init,
    model,
    plan,
    rebuild,
    report,
    run,
    serve,
    simulation,
    sql,
)
from fleetram.cli.terminal import remark, show
from fleetram.cli.workbench import open_workbench
from fleetram.flows.startup import collect_less_often
from fleetram.schemas.errors import FleetramError
from fleetram.schemas.version import VERSION

app = typer.Typer(
    add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None
)


def _show_version(is_asked: bool) -> None:
    if is_asked:
        show(f"fleetram {VERSION}")
        raise typer.Exit


@app.callback()
def _fleetram(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Tell whether a ship or fleet met its operational availability (Ao) requirement, from its logs.

    Start with `fleetram demo`, or with `fleetram init DIR --from LOG` on a log of your own.

    Exit 0: done, even with rejected rows. 1: a file or the run failed. 2: the call or the program is wrong.
    """


_COMMANDS = (
    *(run.demo, init.init, run.check, run.run, sql.sql, sql.export, report.report),
    *(board.freeze, board.board, board.accept, board.sign_off),
    *(audit.explain, audit.diff, audit.what_if, improve.improve, audit.reproduce, audit.pack),
    *(model.model, serve.serve, serve.reevaluate, run.withdraw, rebuild.rebuild),
)
for _command in _COMMANDS:
    # Left to itself, the list of commands cuts each description short.
    app.command(short_help=str(_command.__doc__).partition("\n")[0])(_command)
app.command("open", short_help=open_workbench.__doc__)(open_workbench)
app.add_typer(plan.app, name="plan", short_help=plan.app.info.help)
app.add_typer(simulation.app, name="simulation", short_help=simulation.app.info.help)


def main(arguments: list[str] | None = None) -> None:
    collect_less_often()
    for stream in (sys.stdout, sys.stderr):
        # Korean must survive a pipe whatever the system's code page.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")
    try:
        app(arguments, prog_name="fleetram")
    except FleetramError as error:
        remark(f"Error: {error}")
        sys.exit(error.exit_code)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        from fleetram.evaluation.program.faults import advice_on

        where = f" ({error.filename})" if error.filename else ""
        remark(f"Error: {error.strerror or error}{where}. {advice_on(error)}.")
        sys.exit(1)
