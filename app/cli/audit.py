"""The commands that question a result and change nothing: explain, diff, what-if and reproduce."""

from pathlib import Path
from typing import Annotated

import typer

from fleetram.cli.audit_text import (
    show_diff,
    show_pack,
    show_period,
    show_record,
    show_reproduction,
    show_what_if,
)
from fleetram.cli.results import Format, OutputFormat, Top, show_json
from fleetram.cli.terminal import Directory, progress_display
from fleetram.schemas.errors import UsageError
from fleetram.schemas.file_names import PROGRAM_FILE

_EVALUATION = "An evaluation's number, or a period for that period's latest."


def explain(
    directory: Directory,
    subject: Annotated[
        str | None,
        typer.Argument(
            metavar="[PERIOD|RECORD]", help="An id; by default, the period that was evaluated last."
        ),
    ] = None,
    asset: Annotated[
        str | None, typer.Option(help="One asset's part of the period, or the record's asset.")
    ] = None,
    source: Annotated[
        str | None, typer.Option(help="The record's source, where its id is not enough.")
    ] = None,
    evaluation: Annotated[
        str | None, typer.Option(help="As things stood in this earlier evaluation.")
    ] = None,
    top: Top = 15,
    output_format: OutputFormat = Format.table,
) -> None:
    """Show where a period's down time went and what would reverse its verdict, or trace one record."""
    from fleetram.evaluation.audit import explain as explaining
    from fleetram.evaluation.program.folder import Folder

    with progress_display() as progress:
        progress("Tracing the hours", 0, 1)
        result = explaining.explain(
            Folder.at(directory), subject, asset=asset, source=source, evaluation=evaluation
        )
    if output_format is Format.json:
        show_json(result)
    else:
        (show_period if result["subject"] == "period" else show_record)(result, top)


def diff(
    directory: Directory,
    before: Annotated[
        str | None,
        typer.Argument(
            metavar="[BEFORE]", help=f"{_EVALUATION} Alone, it is compared with the one before it."
        ),
    ] = None,
    after: Annotated[str | None, typer.Argument(metavar="[AFTER]", help=_EVALUATION)] = None,
    by: Annotated[
        str | None, typer.Option(help="Group the parts by record, equipment, function, cause, asset or rule.")
    ] = None,
    top: Top = 20,
    output_format: OutputFormat = Format.table,
) -> None:
    """Show what moved Ao between two evaluations or two periods; by default, in the latest evaluation."""
    from fleetram.evaluation.audit import diff as comparing
    from fleetram.evaluation.program.folder import Folder

    with progress_display() as progress:
        progress("Comparing; an earlier evaluation is recomputed from the archive", 0, 1)
        result = comparing.diff(Folder.at(directory), before, after, by=by)
    if output_format is Format.json:
        show_json(result)
    else:
        show_diff(result, top)


def what_if(
    directory: Directory,
    delay_scale: Annotated[
        float | None, typer.Option(help="Multiply each record's logistic delay by this.")
    ] = None,
    delay_cap: Annotated[
        float | None, typer.Option(metavar="HOURS", help="Cut each delay to at most this.")
    ] = None,
    delay_at: Annotated[
        str | None,
        typer.Option(metavar="PLACE", help="Change only the delay at onboard, shipyard or vendor."),
    ] = None,
    down: Annotated[
        list[str] | None, typer.Option(metavar="SCORE", help="Count only these as down: F1, or F1,F2,F3.")
    ] = None,
    without: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Leave out a cause, an equipment or a type of defect."),
    ] = None,
    fix: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=FRACTION", help="Prevent this share of a cause, equipment or defect."),
    ] = None,
    rescore: Annotated[
        list[str] | None, typer.Option(metavar="RECORD=SCORE", help="Give a record another score.")
    ] = None,
    period: Annotated[str | None, typer.Option(help="Show only this period.")] = None,
    output_format: OutputFormat = Format.table,
) -> None:
    """Work out the result under other assumptions, which may be repeated and combined. Nothing is stored."""
    from fleetram.evaluation.audit import what_if as supposing
    from fleetram.evaluation.program.folder import Folder

    assumptions = supposing.Assumptions(
        delay_scale=delay_scale,
        delay_cap_hours=delay_cap,
        delay_at=delay_at,
        down=[score for each in down or () for score in each.split(",")],
        without=without or (),
        fixes={name: _fraction(text) for name, text in _pairs(fix, '--fix "gas turbine=0.7"').items()},
        rescore=_pairs(rescore, "--rescore M-008=F2"),
    )
    with progress_display() as progress:
        progress("Accounting for the hours again", 0, 1)
        result = supposing.what_if(Folder.at(directory), assumptions, period=period)
    if output_format is Format.json:
        show_json(result)
    else:
        show_what_if(result)


def reproduce(
    directory: Annotated[Path, typer.Argument(metavar="DIR", help="The program's folder, or a pack.")],
    evaluation: Annotated[
        str | None,
        typer.Argument(metavar="[EVALUATION]", help=f"{_EVALUATION} By default, the latest of all."),
    ] = None,
    output_format: OutputFormat = Format.table,
) -> None:
    """Recompute a stored evaluation from the archive alone. Exit with 1 if any figure differs."""
    from fleetram.evaluation.audit import reproduce as reproducing
    from fleetram.evaluation.program.folder import Folder

    with progress_display() as progress:
        progress("Recomputing from the archive", 0, 1)
        if directory.is_file() and directory.name != PROGRAM_FILE:
            result = reproducing.reproduce_pack(directory, evaluation)
        else:
            result = reproducing.reproduce(Folder.at(directory), evaluation)
    if output_format is Format.json:
        show_json(result)
    else:
        show_reproduction(result)
    raise typer.Exit(0 if result["is_reproduced"] else 1)


def pack(
    directory: Directory,
    evaluation: Annotated[
        str | None,
        typer.Argument(metavar="[EVALUATION]", help=f"{_EVALUATION} By default, the latest of all."),
    ] = None,
    output: Annotated[
        Path | None, typer.Option(help="A file or a folder; by default the program's `reports`.")
    ] = None,
    output_format: OutputFormat = Format.table,
) -> None:
    """Write one file with all that an evaluation rests on, which `reproduce` checks on any machine."""
    from fleetram.evaluation.program.folder import Folder
    from fleetram.reports.packs import put_pack

    (show_json if output_format is Format.json else show_pack)(
        put_pack(Folder.at(directory), evaluation, output)
    )


def _pairs(options: list[str] | None, example: str) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for option in options or ():
        name, _, value = (part.strip() for part in option.rpartition("="))
        if not name or name in pairs:
            raise UsageError(f"{option!r} needs a name, given once, and a value, as in {example}.")
        pairs[name] = value
    return pairs


def _fraction(text: str) -> float:
    try:
        return float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
    except ValueError:
        raise UsageError(f"{text!r} is not a fraction. Write 0.7 or 70%.") from None
