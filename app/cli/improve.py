"""The command that says what to change."""

from typing import Annotated

import typer

from fleetram.cli.results import Format, OutputFormat, Row, Top, show_json, show_rows
from fleetram.cli.terminal import Directory, progress_display, show

_GAINS = ("replayed_gain", "expected_gain", "cost", "life_cycle_cost_change")
_MODES = ("mode", "failures", "down_hours", "status", "effectiveness", "recurrences")
_GROWTH = (
    *("method", "demonstrated_mtbf_hours", "projected_mtbf_hours", "potential_mtbf_hours"),
    "projected_ao",
)


def improve(
    directory: Directory,
    budget: Annotated[
        float | None, typer.Option(help="Find the best set of priced levers that costs at most this.")
    ] = None,
    lever: Annotated[
        list[str] | None, typer.Option(metavar="KIND:NAME", help="Try this lever. Repeat it to try a set.")
    ] = None,
    period: Annotated[str | None, typer.Option(help="Show only this period.")] = None,
    top: Top = 10,
    output_format: OutputFormat = Format.table,
) -> None:
    """Rank the changes that would raise Ao, and find the cheapest way to the requirement."""
    from fleetram.evaluation.improvement import improve as improving
    from fleetram.evaluation.program.folder import Folder

    with progress_display() as progress:
        progress("Replaying the levers", 0, 1)
        result = improving.improve(Folder.at(directory), period=period, budget=budget, levers=lever or ())
    if output_format is Format.json:
        show_json(result)
        return
    if not result["periods"]:
        show("No period has begun, so there is nothing to improve yet.")
    for at, each in enumerate(result["periods"]):
        if at:
            show()
        _show_period(each, top)


def _show_period(result: Row, top: int) -> None:
    show(f"{result['period']}: {result['sentence']}")
    for note in result["notes"]:
        show(f"  {note}")
    for title, chosen in (("The plan", result["plan"]), ("The levers tried", result["tried"])):
        if chosen and chosen["levers"]:
            rows = [*chosen["levers"], {**chosen, "lever": "together"}]
            show_rows(title, rows, ("lever", "units", *_GAINS), len(rows))
    show_rows("Each lever alone", result["levers"], ("lever", "records", "units", *_GAINS[:3]), top)
    show_rows("Failure modes", result["failure_modes"], _MODES, top)
    fleet = [each for each in result["growth_projections"] if each["level"] == "fleet"]
    show_rows("Growth projection, which is no part of the verdict", fleet, _GROWTH, 1)
