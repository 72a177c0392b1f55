"""The one sequence of steps that both the Prefect flow and a direct run follow."""

import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import Any

from fleetram.evaluation.folder import Folder
from fleetram.evaluation.ingest import load_draft
from fleetram.evaluation.intake import Plan, plan_run, set_aside_refused
from fleetram.evaluation.loads import read_file
from fleetram.evaluation.publishing import commit, publish
from fleetram.evaluation.summary import Summary, summarise
from fleetram.reports.writing import write_reports

Progress = Callable[[str, int, int], None]
"""Called with what is being done, how much is done, and the total; a total of 0 is a plain notice."""


def _call(step: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
    return step(*arguments, **options)


@dataclass(frozen=True)
class Runner:
    """How steps are carried out. The defaults call them in this process."""

    progress: Progress = lambda task, done, total: None
    call: Callable[..., Any] = _call
    map: Callable[..., Iterable[Any]] = map
    executor: Callable[..., Iterable[Any]] | None = None
    """Where studies send their batches of work."""


def run_steps(folder: Folder, as_of: date | None, runner: Runner, *, is_rebuild: bool = False) -> Summary:
    with folder.locked(lambda: runner.progress("Waiting for another run of this program to end", 0, 0)):
        runner.progress("Looking for new files", 0, 1)
        plan: Plan = runner.call(plan_run, folder, folder.work, as_of, is_rebuild=is_rebuild)
        if not plan.is_idle:
            plan = _evaluate(plan, runner)
            runner.progress("Publishing", 0, 1)
            runner.call(commit, plan)
        runner.call(publish, folder)
        runner.progress("Writing the reports", 0, 1)
        reports = runner.call(write_reports, folder)
        return replace(summarise(plan, folder.store), reports=reports)


@contextmanager
def check_steps(folder: Folder, runner: Runner) -> Iterator[tuple[Summary, Path]]:
    """Go as far as a run would before its studies, in a temporary folder. Yield the outcome and its store."""
    with tempfile.TemporaryDirectory(prefix="fleetram-") as work:
        plan = plan_run(folder, Path(work), None)
        store_path = folder.store
        if not plan.is_idle:
            plan, store_path = _evaluate(plan, runner, is_check=True), plan.draft
        yield summarise(plan, store_path), store_path


def _evaluate(plan: Plan, runner: Runner, *, is_check: bool = False) -> Plan:
    # Imported here, so that a night with nothing new need not load NumPy and SciPy.
    from fleetram.evaluation.evaluate import (
        account_hours,
        estimate_measures,
        record_evaluations,
        score_records,
    )
    from fleetram.evaluation.studies.nightly import run_studies

    jobs = plan.new_jobs()
    results = iter(runner.map(read_file, jobs))
    readings = {}
    for done, job in enumerate(jobs):
        runner.progress("Reading files", done, len(jobs))
        readings[job.load] = next(results)
    plan = set_aside_refused(plan, readings)
    runner.progress("Storing records", 0, 1)
    runner.call(load_draft, plan, readings)
    for task, step in (
        ("Scoring records", score_records),
        ("Accounting for the hours", account_hours),
        ("Estimating", estimate_measures),
    ):
        runner.progress(task, 0, 1)
        runner.call(step, plan)
    plan = runner.call(record_evaluations, plan)
    if not is_check:
        runner.call(run_studies, plan, runner.progress, runner.executor)
    return plan
