"""Questioning a result, and handing it on. Nothing here changes a result."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from fleetram.api.answers import (
    Difference,
    Improvement,
    PeriodExplanation,
    RecordExplanation,
    Reproduction,
    WhatIf,
    typed,
)
from fleetram.api.runs import PathLike
from fleetram.evaluation.program.folder import Folder
from fleetram.schemas.file_names import PROGRAM_FILE


def explain(
    directory: PathLike,
    subject: str | None = None,
    *,
    asset: str | None = None,
    source: str | None = None,
    evaluation: int | str | None = None,
) -> PeriodExplanation | RecordExplanation:
    """Explain a period, by default the one evaluated last, or else the record of that id."""
    from fleetram.evaluation.audit import explain as explaining

    row = explaining.explain(Folder.at(directory), subject, asset=asset, source=source, evaluation=evaluation)
    return typed(PeriodExplanation, row) if row["subject"] == "period" else typed(RecordExplanation, row)


def diff(
    directory: PathLike,
    before: int | str | None = None,
    after: int | str | None = None,
    *,
    by: str | None = None,
) -> Difference:
    """What moved Ao between two evaluations or two periods; by default, in the latest evaluation."""
    from fleetram.evaluation.audit import diff as comparing

    return typed(Difference, comparing.diff(Folder.at(directory), before, after, by=by))


def what_if(
    directory: PathLike,
    *,
    delay_scale: float | None = None,
    delay_cap: float | None = None,
    delay_at: str | None = None,
    down: Sequence[str] = (),
    without: Sequence[str] = (),
    fix: Mapping[str, float] | None = None,
    rescore: Mapping[str, str] | None = None,
    period: str | None = None,
) -> WhatIf:
    """Work out the result under other assumptions."""
    from fleetram.evaluation.audit import what_if as supposing

    assumptions = supposing.Assumptions(
        delay_scale=delay_scale,
        delay_cap_hours=delay_cap,
        delay_at=delay_at,
        down=_names(down),
        without=_names(without),
        fixes=fix or {},
        rescore=rescore or {},
    )
    return typed(WhatIf, supposing.what_if(Folder.at(directory), assumptions, period=period))


def improve(
    directory: PathLike, *, period: str | None = None, budget: float | None = None, levers: Sequence[str] = ()
) -> dict[str, Improvement]:
    """For each period, rank the changes that would raise Ao, and find the cheapest way to the requirement."""
    from fleetram.evaluation.improvement import improve as improving

    found = improving.improve(Folder.at(directory), period=period, budget=budget, levers=_names(levers))
    return {each["period"]: typed(Improvement, each) for each in found["periods"]}


def reproduce(directory: PathLike, evaluation: int | str | None = None) -> Reproduction:
    """Recompute an evaluation from a program's archive, or from a pack."""
    from fleetram.evaluation.audit import reproduce as reproducing

    path = Path(directory).expanduser()
    if path.is_file() and path.name != PROGRAM_FILE:
        return typed(Reproduction, reproducing.reproduce_pack(path, evaluation))
    return typed(Reproduction, reproducing.reproduce(Folder.at(path), evaluation))


def pack(directory: PathLike, evaluation: int | str | None = None, *, output: PathLike | None = None) -> Path:
    """Write one file with all that an evaluation rests on, and return its path."""
    from fleetram.reports.packs import put_pack

    return Path(put_pack(Folder.at(directory), evaluation, Path(output) if output else None)["file"])


def export(
    directory: PathLike, output: PathLike | None = None, *, format: str = "csv", views: Sequence[str] = ()
) -> dict[Path, int]:
    """Write each public view to a file of its own, and return each file's number of rows."""
    from fleetram.reports.exports import export_views

    return export_views(directory, Path(output or Path(directory, "export")), format, _names(views))


def _names(given: Sequence[str]) -> Sequence[str]:
    """One name is not a list of its letters."""
    return [given] if isinstance(given, str) else given
