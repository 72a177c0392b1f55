"""The simulation commands: from a program to a study, and from a study to a program."""

import dataclasses
import functools
from datetime import datetime
from pathlib import Path
from typing import Annotated

import typer

from fleetram.cli.model import enclosing_program, example_path, study_path
from fleetram.cli.terminal import Directory, progress_display, remark, show, show_table
from fleetram.schemas.errors import UsageError

app = typer.Typer(
    help="Draft a simulation study from a program, or write a simulation's events as a program's logs.",
    no_args_is_help=True,
    rich_markup_mode=None,
)


@app.command()
def draft(
    directory: Directory,
    period: Annotated[str | None, typer.Option(metavar="ID", help="Needed if there are several.")] = None,
    asset: Annotated[str | None, typer.Option(metavar="ID", help="Measure this asset alone.")] = None,
    asset_type: Annotated[
        str | None, typer.Option("--type", metavar="NAME", help="Measure the assets of this type.")
    ] = None,
    output: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write a new file in place of printing.")
    ] = None,
) -> None:
    """Draft a simulation study from the program's equipment list and measured rates."""
    from fleetram.evaluation.studies.simulation.draft import draft_simulation
    from fleetram.schemas.studies.observations import Selection

    if output and output.exists():
        raise UsageError(f"{output} exists. Give --output another name.")
    text = draft_simulation(directory, Selection(period, asset, asset_type))
    if output is None:
        show(text.rstrip())
        return
    output.parent.mkdir(parents=True, exist_ok=True)
    output.write_bytes(text.encode())
    remark(f"Wrote {output}. Read it, then run it with `fleetram model`.")


@app.command()
def log(
    study: Annotated[Path, typer.Argument(metavar="STUDY", help="A simulation study's TOML file.")],
    directory: Annotated[Path, typer.Argument(metavar="DIR", help="A new folder for the program.")],
    assets: Annotated[int, typer.Option(metavar="N", help="How many replications, each as an asset.")] = 1,
    start: Annotated[
        datetime | None, typer.Option(formats=["%Y-%m-%d"], metavar="DATE", help="The log's first day.")
    ] = None,
    program: Annotated[
        Path | None, typer.Option(metavar="DIR", help='The program for "measured" inputs.')
    ] = None,
    changes: Annotated[
        list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="Change an input. May be repeated.")
    ] = None,
    example: Annotated[bool, typer.Option("--example", help="STUDY names a shipped example.")] = False,
) -> None:
    """Write a replication's events as a maintenance log, in a program that `fleetram run` can evaluate."""
    from fleetram.evaluation.studies.context import Context
    from fleetram.evaluation.studies.files import read_study
    from fleetram.evaluation.studies.last_run import observe_program
    from fleetram.evaluation.studies.running import with_changes
    from fleetram.evaluation.studies.simulation.program import write_simulated_program
    from fleetram.schemas.studies.simulation import SimulationStudy
    from fleetram.schemas.studies.sweeps import parse_set_flag

    path = example_path(str(study)) if example else study_path(study, program)
    chosen = with_changes(read_study(path), dict(map(parse_set_flag, changes or ()))).study
    if not isinstance(chosen, SimulationStudy):
        raise UsageError(f'{path.name} has kind = "{chosen.kind}". Only a simulation has events to write.')
    root = program or enclosing_program(path)
    observer = functools.partial(observe_program, root) if root else None
    with progress_display() as progress:
        context = Context(path, chosen.measured, observer, progress)
        found = write_simulated_program(chosen, context, directory.expanduser(), assets, start)
    show_table(list(vars(found[0])), map(dataclasses.astuple, found))
    remark(f"Wrote {directory}. Evaluate it with `fleetram run`.")
