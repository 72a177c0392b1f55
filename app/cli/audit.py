"""The commands that question a result and change nothing: explain, diff, what-if and reproduce."""

import math
from typing import Annotated

import typer

from fleetram.cli.results import (
    Format,
    OutputFormat,
    Row,
    Top,
    caveats,
    readable,
    result_line,
    show_json,
    show_rows,
)
from fleetram.cli.terminal import Directory, progress_display, show
from fleetram.schemas.errors import UsageError

_EVALUATION = "An evaluation's number, or a period for that period's latest."
_SHARES = ("records", "down_hours", "down_share", "ao_loss")
_RESCORING = ("new_score", "down_hours_change", "new_ao", "new_margin_hours")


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
    from fleetram.evaluation.board import explain as explaining
    from fleetram.evaluation.folder import Folder

    with progress_display() as progress:
        progress("Tracing the hours", 0, 1)
        result = explaining.explain(
            Folder.at(directory), subject, asset=asset, source=source, evaluation=evaluation
        )
    if output_format is Format.json:
        show_json(result)
    else:
        (_show_period if result["subject"] == "period" else _show_record)(result, top)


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
    from fleetram.evaluation.board import diff as comparing
    from fleetram.evaluation.folder import Folder

    with progress_display() as progress:
        progress("Comparing; an earlier evaluation is recomputed from the archive", 0, 1)
        result = comparing.diff(Folder.at(directory), before, after, by=by)
    if output_format is Format.json:
        show_json(result)
    else:
        _show_diff(result, top)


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
        typer.Option(metavar="NAME=FRACTION", help="Prevent this fraction of the failures of such a name."),
    ] = None,
    rescore: Annotated[
        list[str] | None, typer.Option(metavar="RECORD=SCORE", help="Score a record otherwise.")
    ] = None,
    period: Annotated[str | None, typer.Option(help="Show only this period.")] = None,
    output_format: OutputFormat = Format.table,
) -> None:
    """Work out the result under other assumptions, which may be repeated and combined. Nothing is stored."""
    from fleetram.evaluation.board import what_if as supposing
    from fleetram.evaluation.folder import Folder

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
        return
    show("\n".join(result["assumptions"]))
    for row in result["periods"]:
        names = [name.removeprefix("new_") for name in row if name.startswith("new_")]
        lines = [
            {"measure": name, "now": readable(name, row[name]), "what_if": readable(name, row[f"new_{name}"])}
            for name in names
        ]
        title = row["period"] + caveats(row)
        show_rows(title, lines, ("measure", "now", "what_if"), len(lines))


def reproduce(
    directory: Directory,
    evaluation: Annotated[
        str | None,
        typer.Argument(metavar="[EVALUATION]", help=f"{_EVALUATION} By default, the latest of all."),
    ] = None,
    output_format: OutputFormat = Format.table,
) -> None:
    """Recompute a kept evaluation from the archive alone. Exit with 1 if any figure differs."""
    from fleetram.evaluation.board import reproduce as reproducing
    from fleetram.evaluation.folder import Folder

    with progress_display() as progress:
        progress("Recomputing from the archive", 0, 1)
        result = reproducing.reproduce(Folder.at(directory), evaluation)
    if output_format is Format.json:
        show_json(result)
    else:
        signed = f", signed by {', '.join(result['signed_by'])}" if result["signed_by"] else ""
        show(f"Evaluation {result['evaluation_id']} of {result['period']}{signed}")
        show(result_line(result["recomputed"]))
        if result["is_reproduced"]:
            show(
                f"REPRODUCED from {result['files_checked']:,} archived files:"
                f" all {result['figures_compared']:,} figures are the same."
            )
        else:
            show_rows("Differences", result["differences"], ("subject", "measure", "kept", "recomputed"), 30)
            show(
                f"NOT REPRODUCED. It was kept by fleetram {result['kept_version']},"
                f" and this is {result['version']}."
            )
    raise typer.Exit(0 if result["is_reproduced"] else 1)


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


def _show_period(result: Row, top: int) -> None:
    show(
        ", ".join(filter(None, (result["period"], result["asset"], f"evaluation {result['evaluation_id']}")))
    )
    show(result_line(result))
    if result["provisional_reason"]:
        show(f"Provisional: {result['provisional_reason']}")
    if result["ao"] is not None:
        fully, partly, lost = (
            result["mission_capability"][f"{state}_hours"] for state in ("fmc", "pmc", "nmc")
        )
        show(f"Mission capable: fully {fully:,.1f} h, partly {partly:,.1f} h, not {lost:,.1f} h")
    for name in ("equipment", "function", "cause", "activity"):
        rows = [{**row, name: row[name] or "(none)"} for row in result[f"down_time_by_{name}"]]
        show_rows(f"Down time by {name}", rows, (name, *_SHARES), top)
    if result["verdict_reversals"]:
        effects = (*_RESCORING[:2], "new_asset_ao") if result["asset"] else _RESCORING
        names = ("record_id", "asset", "equipment", "score", *effects)
        title = "Any one of these rescorings would reverse the verdict"
        show_rows(title, result["verdict_reversals"], names, top, result["verdict_reversal_count"])
    elif result["verdict"]:
        show("\nNo single rescoring would reverse the verdict.")


def _show_record(result: Row, top: int) -> None:
    show(f"{result['record_id']} of {result['asset']}")
    if result["record"] is None:
        show("It is gone from its file, and no longer counts.")
    else:
        for label, text in _record_facts(result["record"], result["rule"]).items():
            show(f"  {label:<8} {text}")
    versions = result["versions"]
    if len(versions) > 1 or result["record"] is None:
        always = ["standing", "run_id", "source_file", "source_row"]
        changing = [
            name
            for name in versions[0]
            if len({each[name] for each in versions}) > 1 and name not in (*always, "version")
        ]
        show_rows("Versions", versions, always + changing, top)
    decision = (
        "score",
        "down",
        "charge",
        "repair_hours",
        "delay_hours",
        "decided_by",
        "decided_on",
        "reason",
        "dissent",
    )
    show_rows("Rulings", result["rulings"], ("standing", *decision), top)
    charged = (
        "period",
        "record_hours",
        "down_hours",
        "corrective_hours",
        "preventive_hours",
        "delay_hours",
        "ao_loss",
    )
    show_rows("Down time charged to it", result["periods"], charged, top)
    if result["record"] and not result["periods"]:
        show("\nIt lies outside the evaluated time, so no hours are charged to it.")
    show_rows(
        "At the same time",
        result["overlaps"],
        ("record_id", "started_at", "equipment", "unit", "score", "is_down"),
        top,
    )
    show_rows(
        "If it were scored otherwise", result["rescorings"], ("period", *_RESCORING, "is_reversal"), top
    )
    for finding in result["findings"]:
        show(f"\nFinding {finding['code']}: {finding['message']}")


def _record_facts(record: Row, rule: Row | None) -> dict[str, str]:
    sheet = f", sheet {record['source_sheet']}" if record["source_sheet"] else ""
    unit = record["unit"] and f"unit {record['unit']}"
    start = readable("", record["counted_from"])
    if record["counted_repair_hours"] is None:
        time = f"from {start}, {'still open' if record['is_open'] else 'of unknown length'}"
    else:
        hours = (
            f"{record['counted_delay_hours']:g} h of delay, then {record['counted_repair_hours']:g} h of work"
        )
        time = f"{start} to {readable('', record['counted_until'])}: {hours}"
    if rule:
        decider = f"rule {rule['rule']}: {rule['predicate']}" + (
            f" ({rule['reason']})" if rule["reason"] else ""
        )
    else:
        decider = "the board's ruling" if record["rule"] else "default: no rule matches it"
    charge = record["charge"] and f"charged to {record['charge']}"
    opinion = record["judged_score"] and f"the maintainer judged it {record['judged_score']}"
    return {
        "From": f"{record['source_file']}{sheet}, row {record['source_row']} (run {record['run_id']})",
        "What": ", ".join(
            filter(None, (record["kind"], record["equipment"], unit, record["defect"], record["description"]))
        ),
        "When": time,
        "Score": ", ".join(
            filter(None, (record["score"], "down" if record["is_down"] else "not down", charge, opinion))
        ),
        "By": decider,
    }


def _show_diff(result: Row, top: int) -> None:
    for side in (result["before"], result["after"]):
        show(f"Evaluation {side['evaluation_id']} of {side['period']}: {result_line(side)}")
    parts = result["parts"]
    if not parts:
        show("\nNothing moved the down time.")
        return
    sums = ("down_hours_change", "ao_change")
    names = [name for name in parts[0] if name not in (*sums, "source", "detail")]
    rows, rest = parts[:top], parts[top:]
    if rest:
        others = {name: math.fsum(row[name] for row in rest) for name in sums if result[name] is not None}
        rows.append({names[0]: f"{len(rest):,} others", **others})
    rows.append({names[0]: "Total", **{name: result[name] for name in sums}})
    rows = [{**row, names[0]: row[names[0]] or "(none)"} for row in rows]
    show_rows("", rows, (*names, *sums, "detail"), len(rows))
