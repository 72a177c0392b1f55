"""The commands that load and evaluate: run, check, demo and withdraw."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fleetram.cli.terminal import Directory, progress_display, remark, show

if TYPE_CHECKING:
    from fleetram.evaluation.run.summary import Summary

Direct = Annotated[
    bool, typer.Option("--direct", help="Run the same steps without Prefect, which is quicker.")
]
Strict = Annotated[bool, typer.Option("--strict", help="Exit with 1 if any row is rejected.")]
FailOnDoubt = Annotated[
    bool, typer.Option("--fail-on-doubt", help="Exit with 1 if a doubt holds any result.")
]
AsOf = Annotated[
    str | None,
    typer.Option(
        metavar="TIME",
        help="Evaluate up to this time, or to the end of this date. By default, the last local midnight.",
    ),
]


def run(
    directory: Directory,
    direct: Direct = False,
    strict: Strict = False,
    as_of: AsOf = None,
    fail_on_doubt: FailOnDoubt = False,
) -> None:
    """Load new logs, score them, account for every hour, and print each period's verdict."""
    from fleetram.evaluation.program.folder import Folder
    from fleetram.flows.launch import launch
    from fleetram.schemas.times import parse_as_of

    with progress_display() as progress:
        summary = launch(Folder.at(directory), parse_as_of(as_of), progress, is_direct=direct)
    show_summary(summary, is_strict=strict, fails_on_doubt=fail_on_doubt)


def check(directory: Directory, strict: Strict = False, fail_on_doubt: FailOnDoubt = False) -> None:
    """Read and validate the program file and the logs. Nothing is stored."""
    from fleetram.evaluation.program.folder import Folder
    from fleetram.evaluation.program.program_file import load_program
    from fleetram.flows.cron import check_cron
    from fleetram.flows.steps import Runner, check_steps
    from fleetram.reports.verdicts import doubt_lines, remark_lines

    check_cron(load_program(Folder.at(directory)))
    with progress_display() as progress, check_steps(Folder.at(directory), Runner(progress)) as (summary, _):
        lines = [*remark_lines(summary), *doubt_lines(summary)]
    for line in lines:
        show(line)
    remark("Nothing was stored.")
    _exit_on_failure(summary, is_strict=strict, fails_on_doubt=fail_on_doubt)


def demo(
    directory: Annotated[Path, typer.Argument(metavar="[DIR]", help="A new or empty folder.")] = Path(
        "fleetram-demo"
    ),
    example: Annotated[
        str, typer.Option(help="ship, ship-ko (the same as a Korean workbook), fleet or vehicle.")
    ] = "ship",
    direct: Direct = False,
) -> None:
    """Write an example program to DIR, and run it."""
    from fleetram.evaluation.program.demos import EXAMPLES, write_example

    write_example(example, directory)
    remark(f"The example is in {directory}. {EXAMPLES[example]}")
    run(directory, direct=direct)


def withdraw(
    directory: Directory,
    file: Annotated[str, typer.Argument(metavar="FILE", help="The file, as the view `files` names it.")],
    reason: Annotated[str | None, typer.Option(help="Why, for the journal.")] = None,
    undo: Annotated[bool, typer.Option("--undo", help="Put a withdrawn file back.")] = False,
) -> None:
    """Take a file that was loaded by mistake out of the results. Its bytes stay in the archive."""
    from fleetram.evaluation.archive.actions import withdraw_file
    from fleetram.evaluation.audit.kept import last_as_of
    from fleetram.evaluation.program.folder import Folder

    folder = Folder.at(directory)
    withdraw_file(folder, file, reason, is_undo=undo)
    run(directory, direct=True, as_of=str(last_as_of(folder)))


def show_summary(summary: "Summary", *, is_strict: bool = False, fails_on_doubt: bool = False) -> None:
    """Print a run's outcome, with the verdicts last, and exit with 1 if part of it failed."""
    from fleetram.reports.verdicts import remark_lines, verdict_lines

    for line in remark_lines(summary):
        remark(line)
    for path in summary.reports:
        remark(f"Report: {path}")
    show(summary.program)
    for period in summary.periods:
        show("\n" + "\n".join(verdict_lines(period)))
    _exit_on_failure(summary, is_strict=is_strict, fails_on_doubt=fails_on_doubt)


def _exit_on_failure(summary: "Summary", *, is_strict: bool, fails_on_doubt: bool) -> None:
    is_rejected = is_strict and summary.row_counts["rows_rejected"]
    if summary.has_failures or is_rejected or (fails_on_doubt and summary.is_held):
        raise typer.Exit(1)
