"""The commands by which a review board acts: freeze, board, accept and sign-off."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fleetram.cli.results import Format, OutputFormat, Row, show_json, show_rows
from fleetram.cli.run import show_summary
from fleetram.cli.terminal import Directory, progress_display, remark, show

if TYPE_CHECKING:
    from fleetram.evaluation.program.folder import Folder
    from fleetram.evaluation.run.summary import Summary

_MOST_ROWS = 15
_DOUBT_COLUMNS = ("doubt_id", "code", "period", "asset", "hours_at_stake", "advice")
_AGENDA_COLUMNS = (
    "record_id",
    "asset",
    "why",
    "present_score",
    "equipment",
    "down_hours_effect",
    "ao_effect",
)


def freeze(
    directory: Directory,
    period: Annotated[
        str | None,
        typer.Argument(metavar="[PERIOD]", help="By default, every period that is not yet frozen."),
    ] = None,
    by: Annotated[str | None, typer.Option(metavar="NAME", help="Who freezes them.")] = None,
    reason: Annotated[str | None, typer.Option(help="Why; needed to replace an earlier freeze.")] = None,
    output_format: OutputFormat = Format.table,
) -> None:
    """Freeze a period's criteria. If they change later, results also show the Ao under the frozen ones."""
    from fleetram.evaluation.board import signatures
    from fleetram.evaluation.program.folder import Folder

    folder = Folder.at(directory)
    result = signatures.freeze(folder, period, frozen_by=by, reason=reason)
    if output_format is Format.json:
        show_json(result)
    else:
        for each in result["freezes"]:
            state = "are now frozen" if each["is_new"] else "were already frozen as they are"
            show(f"The criteria of {each['period']} {state} (hash {each['criteria_hash'][:12]}).")
    _report_run(_update_results(folder), has_verdicts=False)


def board(
    directory: Directory,
    read: Annotated[
        bool,
        typer.Option(
            "--read", help="Import the completed agenda's rulings into rulings.csv, and apply them."
        ),
    ] = False,
    file: Annotated[
        Path | None, typer.Option(help="The workbook; by default agenda.xlsx in the program's folder.")
    ] = None,
    period: Annotated[str | None, typer.Option(help="List only the records that affect this period.")] = None,
    output_format: OutputFormat = Format.table,
) -> None:
    """Write the review board's agenda as a workbook, or with --read import its rulings."""
    from fleetram.evaluation.board.agenda import take_rulings
    from fleetram.evaluation.program.folder import Folder
    from fleetram.reports.agenda import write_agenda
    from fleetram.schemas.errors import UsageError

    folder, is_json = Folder.at(directory), output_format is Format.json
    if not read:
        (show_json if is_json else _show_agenda)(write_agenda(folder, file, period=period))
        return
    if period is not None:
        raise UsageError("--read takes in every ruling of the agenda. Leave out --period.")
    (show_json if is_json else _show_rulings)(take_rulings(folder, file))
    _report_run(_update_results(folder), has_verdicts=not is_json)


def accept(
    directory: Directory,
    doubt_id: Annotated[
        str, typer.Argument(metavar="DOUBT_ID", help="As a run or the view `doubts` gives it.")
    ],
    by: Annotated[
        str | None, typer.Option(metavar="NAME", help="Who accepts it: a member, if the program lists them.")
    ] = None,
    reason: Annotated[str | None, typer.Option(help="Why it hides nothing. The report prints this.")] = None,
    undo: Annotated[bool, typer.Option("--undo", help="Take an acceptance back.")] = False,
    output_format: OutputFormat = Format.table,
) -> None:
    """Accept a doubt for the board, so that it holds no result while its facts stay the same."""
    from fleetram.evaluation.board import acceptance
    from fleetram.evaluation.program.folder import Folder
    from fleetram.schemas.acceptance import Decision

    folder, is_json = Folder.at(directory), output_format is Format.json
    (show_json if is_json else _show_acceptance)(
        acceptance.accept(folder, Decision(doubt_id, by, reason, undo))
    )
    _report_run(_update_results(folder), has_verdicts=not is_json)


def sign_off(
    directory: Directory,
    evaluation: Annotated[
        str, typer.Argument(metavar="EVALUATION", help="Its number, or a period for that period's latest.")
    ],
    by: Annotated[str, typer.Option(metavar="NAME", help="Who signs: a member, if the program lists them.")],
    note: Annotated[
        str | None, typer.Option(help="A remark or reservation, kept with the signature.")
    ] = None,
    output_format: OutputFormat = Format.table,
) -> None:
    """Record a board member's signature on an evaluation."""
    from fleetram.evaluation.audit.kept import find_evaluation
    from fleetram.evaluation.board import signatures
    from fleetram.evaluation.program.folder import Folder

    folder = Folder.at(directory)
    result = signatures.sign_off(folder, find_evaluation(folder, evaluation).evaluation_id, by, note=note)
    if output_format is Format.json:
        show_json(result)
    else:
        missing = result["signatures_needed"] - len(result["signed_by"])
        state = "It is signed off." if result["is_signed_off"] else f"It needs {missing} more signature(s)."
        show(
            f"Evaluation {result['evaluation_id']} of {result['period']}"
            f" is signed by {', '.join(result['signed_by'])}. {state}"
        )
    summary = _update_results(folder)
    latest = find_evaluation(folder, f"period:{result['period']}").evaluation_id
    if latest != result["evaluation_id"]:
        remark(f"The period's latest evaluation is {latest}, which this signature does not cover.")
    _report_run(summary, has_verdicts=False)


def _update_results(folder: "Folder") -> "Summary | None":
    from fleetram.flows.launch import update_results

    with progress_display() as progress:
        return update_results(folder, progress)


def _report_run(summary: "Summary | None", *, has_verdicts: bool) -> None:
    from fleetram.reports.verdicts import remark_lines

    if summary is None:
        return
    if has_verdicts:
        show()
        show_summary(summary)
    elif summary.new_evaluations or summary.has_failures:
        for line in remark_lines(summary):
            remark(line)
        if summary.new_evaluations:
            remark(
                f"The results were brought up to date:"
                f" evaluation {', '.join(map(str, summary.new_evaluations))}."
            )
        raise typer.Exit(int(summary.has_failures))


def _show_agenda(agenda: Row) -> None:
    show(f"Agenda: {agenda['file']}")
    holding = [each for each in agenda["doubts"] if each["is_holding"]]
    show_rows("Doubts that hold a result", holding, _DOUBT_COLUMNS, _MOST_ROWS)
    if not agenda["items"]:
        show("No record is unscored, open or disputed.")
    titles = {
        "items": "To decide",
        "close_calls": "Close calls: rescoring any one of these would reverse the verdict",
    }
    for name, title in titles.items():
        show_rows(title, agenda[name], _AGENDA_COLUMNS, _MOST_ROWS)
        if left_out := agenda[f"{name}_left_out"]:
            show(f"The workbook leaves out another {left_out:,}.")
    remark(
        "Fill in the yellow columns and save it. Then take the rulings in with `fleetram board DIR --read`."
    )


def _show_acceptance(result: Row) -> None:
    if result["is_undo"]:
        state = "is open again" if result["is_new"] else "was not accepted"
    else:
        state = f"{'is' if result['is_new'] else 'was already'} accepted by {result['accepted_by']}"
    show(f"Doubt {result['doubt_id']} {state}.")


def _show_rulings(result: Row) -> None:
    for each in result["acceptances"]:
        _show_acceptance(each)
    known = len(result["rulings"]) - result["rulings_added"]
    show(
        f"{result['rulings_added']} ruling(s) added to rulings.csv"
        + (f"; {known} already there." if known else ".")
    )
    show_rows(
        "",
        result["rulings"],
        ("record_id", "asset", "score", "decided_by", "decided_on", "reason"),
        _MOST_ROWS,
    )
    for each in (each for each in result["rulings"] if each["is_superseded"]):
        remark(
            f"The ruling on {each['record_id']} does not stand, as rulings.csv has a later one."
            " To make it stand, give it a later date."
        )
