"""The one sequence of steps that both the Prefect flow and a direct run follow."""

import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, field, replace
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any

from fleetram.evaluation.inbox.ingest import load_draft, start_draft
from fleetram.evaluation.inbox.intake import Plan, as_of_notice, plan_run, set_aside_refused
from fleetram.evaluation.inbox.loads import Readings, ReadJob, read_file
from fleetram.evaluation.program.faults import explaining_damage, explaining_faults
from fleetram.evaluation.program.folder import Folder
from fleetram.evaluation.results.run_log import LoggedRun, Origin
from fleetram.evaluation.run.publishing import commit, keep_runs, publish
from fleetram.evaluation.run.rebuilding import plan_rebuild
from fleetram.evaluation.run.studies import check_studies, run_studies
from fleetram.evaluation.run.summary import Summary, outcome_of, summarise
from fleetram.flows.cluster import Connection
from fleetram.flows.threads import side_by_side
from fleetram.reports.period_report.after_run import write_reports
from fleetram.schemas.findings.messages import Message
from fleetram.schemas.reading import Reading
from fleetram.warehouse.store import holding_open

Progress = Callable[[str, int, int], None]
"""Called with what is being done, how much is done, and the total; a total of 0 is a plain notice."""


def _call(step: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
    return step(*arguments, **options)


def read_files(jobs: Sequence[ReadJob], cluster: Connection | None) -> Iterator[Reading | Message]:
    return cluster.map(read_file, jobs) if cluster else map(read_file, jobs)


@dataclass(frozen=True)
class Runner:
    """How steps are carried out. The defaults are plain calls."""

    progress: Progress = lambda task, done, total: None
    call: Callable[..., Any] = _call
    read: Callable[[Sequence[ReadJob], Connection | None], Iterable[Reading | Message]] = read_files
    origin: Origin = field(default_factory=Origin)


def run_steps(folder: Folder, as_of: date | None, runner: Runner, *, is_rebuild: bool = False) -> Summary:
    """A rebuild repeats the last run from the archive, on this machine, and looks at no new file."""
    log = LoggedRun(folder, Origin("rebuild") if is_rebuild else runner.origin)
    with (
        log.noting_failure(),
        explaining_faults(folder),
        folder.locked(lambda: runner.progress("Waiting for another run of this program to end", 0, 0)),
    ):
        log.note()
        runner.progress("Looking for new files", 0, 1)
        plan = plan_rebuild(folder) if is_rebuild else runner.call(plan_run, folder, folder.work, as_of)
        if plan.is_idle:
            summary = summarise(plan)
        else:
            with nullcontext() if is_rebuild else _cluster(plan, runner) as cluster:
                plan, summary = _evaluate(plan, runner, cluster, log)
            runner.progress("Publishing", 0, 1)
            runner.call(commit, plan)
            log.note(run_id=plan.entry.entry_id)
        if notice := as_of_notice(plan, as_of):
            runner.progress(notice, 0, 0)
        runner.progress("Writing the reports", 0, 1)
        unpublished: list[str] = []
        unwritten: list[str] = []
        reports, _ = side_by_side(
            partial(runner.call, write_reports, folder, unwritten.append),
            partial(runner.call, publish, folder, unpublished.append, is_store_new=not plan.is_idle),
        )
        summary = replace(summary, reports=reports, failed_reports=(*unpublished, *unwritten))
        log.note(**outcome_of(plan, summary))
        return summary


@contextmanager
def check_steps(folder: Folder, runner: Runner) -> Iterator[tuple[Summary, Path]]:
    """Go as far as a run would before its studies, in a temporary folder. Yield the outcome and its store."""
    with (
        tempfile.TemporaryDirectory(prefix="fleetram-", ignore_cleanup_errors=True) as work,
        explaining_damage(folder),
    ):
        plan = plan_run(folder, Path(work), None)
        store_path = folder.store
        if not plan.is_idle:
            with _loaded(plan, runner, None) as plan:
                plan, store_path = _measure(plan, runner), plan.draft
        yield replace(summarise(plan), failed_studies=check_studies(plan)), store_path


def _cluster(plan: Plan, runner: Runner) -> Connection | nullcontext[None]:
    if plan.program.cluster is None:
        return nullcontext()
    return Connection(plan.program.cluster, runner.progress, is_flow=runner.origin.flow_run_id is not None)


def _evaluate(plan: Plan, runner: Runner, cluster: Connection | None, log: LoggedRun) -> tuple[Plan, Summary]:
    with _loaded(plan, runner, cluster) as plan:
        plan = _measure(plan, runner)
        runner.call(run_studies, plan, runner.progress, cluster.map if cluster else None)
        summary = summarise(plan)
        keep_runs(plan, log.history_ending(outcome_of(plan, summary)))
    return plan, summary


@contextmanager
def _loaded(plan: Plan, runner: Runner, cluster: Connection | None) -> Iterator[Plan]:
    """Within the block, the draft is open and has this run's records."""
    readings, _ = side_by_side(partial(_read, plan, runner, cluster), partial(start_draft, plan))
    plan = set_aside_refused(plan, readings)
    runner.progress("Storing records", 0, 1)
    with holding_open(plan.draft):
        runner.call(load_draft, plan, readings)
        yield plan


def _read(plan: Plan, runner: Runner, cluster: Connection | None) -> Readings:
    jobs = plan.new_jobs()
    if cluster and jobs:
        cluster.check_shared(plan.staging)
    results = iter(runner.read(jobs, cluster))
    readings = {}
    for done, job in enumerate(jobs):
        runner.progress("Reading files", done, len(jobs))
        readings[job.load] = next(results)
    return readings


def _measure(plan: Plan, runner: Runner) -> Plan:
    # Imported here, so that a run with nothing new need not load NumPy and SciPy.
    from fleetram.evaluation.run.evaluate import (
        account_hours,
        estimate_measures,
        record_evaluations,
        score_records,
    )

    for task, step in (
        ("Scoring records", score_records),
        ("Accounting for the hours", account_hours),
        ("Estimating", estimate_measures),
    ):
        runner.progress(task, 0, 1)
        runner.call(step, plan)
    evaluated: Plan = runner.call(record_evaluations, plan)
    return evaluated
