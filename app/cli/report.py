"""`fleetram report`: write an evaluation's report again."""

from pathlib import Path
from typing import Annotated

import typer

from fleetram.cli.terminal import Directory, progress_display, show


def report(
    directory: Directory,
    evaluation: Annotated[
        int | None,
        typer.Option(metavar="N", help="A stored evaluation. By default, each period's current one."),
    ] = None,
    period: Annotated[str | None, typer.Option(metavar="ID", help="Only this period.")] = None,
    language: Annotated[str | None, typer.Option(metavar="en|ko", help="By default, the program's.")] = None,
    output: Annotated[
        Path | None,
        typer.Option(metavar="PATH", help="A folder, or one .html or .xlsx file. By default, DIR/reports."),
    ] = None,
) -> None:
    """Write the report of an evaluation, as a page and a workbook, in English or Korean."""
    from fleetram.reports.period_report.on_request import write_report

    with progress_display() as progress:
        progress("Writing the report", 0, 1)
        paths = write_report(
            directory, evaluation=evaluation, period=period, language=language, output=output
        )
    for path in paths:
        show(str(path))
