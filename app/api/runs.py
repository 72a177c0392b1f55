"""Starting and running a program, and reading its results."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import Any

import pandas as pd

from fleetram.evaluation.program.demos import write_example
from fleetram.evaluation.program.folder import Folder
from fleetram.evaluation.results.opening import query_results
from fleetram.evaluation.run.summary import Summary
from fleetram.flows.launch import launch
from fleetram.flows.steps import Progress, Runner, check_steps
from fleetram.schemas.times import parse_as_of
from fleetram.warehouse.queries import user_query, whole_view
from fleetram.warehouse.store import Store, read_store

PathLike = str | os.PathLike[str]


@dataclass(frozen=True, eq=False)
class Result:
    """What a run or a check came to. Each frame holds the view of the same name."""

    fleet_availability: pd.DataFrame
    availability: pd.DataFrame
    files: pd.DataFrame
    rejects: pd.DataFrame
    findings: pd.DataFrame
    is_changed: bool
    """False if nothing was new since the last run."""
    errors: tuple[str, ...]
    """Why each file, study or report that failed did so. The rest of the run stands."""
    doubts: pd.DataFrame = field(default_factory=pd.DataFrame)


def run(
    directory: PathLike,
    *,
    direct: bool = False,
    as_of: date | str | None = None,
    progress: Progress | None = None,
) -> Result:
    """Load a program's new logs, evaluate every period, and publish the warehouse and the reports."""
    folder = Folder.at(directory)
    summary = launch(folder, parse_as_of(as_of), progress or Runner().progress, is_direct=direct)
    return result_of(summary, folder.store)


def check(directory: PathLike) -> Result:
    """Return what a run would find, and store nothing."""
    with check_steps(Folder.at(directory), Runner()) as (summary, store_path):
        return result_of(summary, store_path)


def demo(directory: PathLike, *, example: str = "ship", direct: bool = False) -> Result:
    """Write an example program and run it."""
    write_example(example, Path(directory))
    return run(directory, direct=direct)


def sql(directory: PathLike, query: str) -> pd.DataFrame:
    """Run one read-only query on a program's public views."""
    with query_results(directory, query) as result:
        frame: pd.DataFrame = result.df()
    return frame


def init(
    directory: PathLike,
    log: PathLike | None = None,
    *,
    language: str | None = None,
    timezone: str | None = None,
) -> Path:
    """Start a program, drafted from `log` if one is given, and return the path of its program file."""
    from fleetram.reports.starter import start_program

    start_program(directory, log, language=language, timezone=timezone)
    return Folder.at(directory).program


def report(
    directory: PathLike,
    *,
    evaluation: int | None = None,
    period: str | None = None,
    language: str | None = None,
    output: PathLike | None = None,
) -> tuple[Path, ...]:
    """Write the pages and workbooks of the current evaluations, or of a kept one, and return their paths."""
    from fleetram.reports.period_report.on_request import write_report

    return write_report(directory, evaluation=evaluation, period=period, language=language, output=output)


def model(
    study: PathLike | Mapping[str, Any],
    *,
    program: PathLike | None = None,
    changes: Mapping[str, Any] | None = None,
    sweep: Mapping[str, Any] | None = None,
) -> dict[str, Any]:
    """Run a study, given as a path or as its keys, and return the object that `--format json` prints."""
    from fleetram.evaluation.studies.running import run_study

    source = study if isinstance(study, Mapping) else Path(study)
    root = None if program is None else Folder.at(program).root
    return run_study(source, program=root, changes=changes, sweep=sweep).as_json()


def _frame(store: Store, query: str) -> pd.DataFrame:
    with user_query(store, query) as result:
        return result.df()


def result_of(summary: Summary, store_path: Path) -> Result:
    with read_store(store_path) as store:
        views = ("fleet_availability", "availability", "files", "rejects", "findings", "doubts")
        frames = {view: _frame(store, whole_view(view)) for view in views}
    return Result(**frames, is_changed=summary.is_changed, errors=summary.failures)
