"""`fleetram init`: start a program."""

import shlex
import textwrap
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path
from typing import Annotated, Literal

import typer

from fleetram.cli.terminal import Directory, show


def init(
    directory: Directory,
    log: Annotated[
        Path | None,
        typer.Option("--from", metavar="LOG", help="A real log or a folder of them, to draft from."),
    ] = None,
    language: Annotated[
        Literal["en", "ko"] | None, typer.Option(help="The language of the forms and the report.")
    ] = None,
    timezone: Annotated[
        str | None, typer.Option(metavar="ZONE", help="The logs' time zone, such as Asia/Seoul.")
    ] = None,
    date_order: Annotated[
        Literal["ymd", "dmy", "mdy"] | None, typer.Option(help="For dates that can be read either way.")
    ] = None,
    encoding: Annotated[
        str | None, typer.Option(metavar="NAME", help="For a log in a code page that is not detected.")
    ] = None,
    time_origin: Annotated[
        datetime | None, typer.Option(metavar="DATE", help="For times that are numbers counted from a date.")
    ] = None,
) -> None:
    """Start a program: a commented program file, with blank forms or drafted from a log of yours."""
    from fleetram.reports.starter import start_program

    draft = start_program(
        directory,
        log,
        language=language,
        timezone=timezone,
        date_order=date_order,
        encoding=encoding,
        time_origin=time_origin,
    )
    program, inbox = directory / "program.toml", directory / "inbox"
    if log:
        show(f"Wrote {program}, and copied the log to {inbox}.")
    else:
        show(f"Wrote {program}, and blank maintenance and operating forms in {inbox}.")
    if draft.rows_read:
        show(f"A trial read accepts {draft.rows_read - draft.rows_rejected:,} of {draft.rows_read:,} rows.")
    _show("The first records, as read", draft.records)
    if draft.totals:
        show(f"\nIn all: {draft.totals}.")
    _show("Guessed", draft.guesses)
    _show("Check", draft.doubts)
    _show("Missing", draft.missing)
    if draft.unconfirmed:
        names = ", ".join(draft.unconfirmed)
        advice = "Each is a doubt until you delete its line from [source.unconfirmed] in the program file."
        _show("Confirm", [f"These guesses could flatter the result: {names}. {advice}"])
    first = "" if log else "fill in the forms, then "
    if draft.missing:
        first = "settle what is missing in the program file, then "
    show(f"\nNext: {first}fleetram run {shlex.quote(str(directory))}")


def _show(title: str, lines: Sequence[str]) -> None:
    if lines:
        show(f"\n{title}:")
    for line in lines:
        show(
            textwrap.fill(line, 100, initial_indent="  ", subsequent_indent="      ", break_on_hyphens=False)
        )
