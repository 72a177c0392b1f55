"""Writing the report of any kept evaluation."""

import os
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from fleetram.evaluation.archive.journal import read_journal
from fleetram.evaluation.archive.objects import archived_program
from fleetram.evaluation.program.folder import Folder
from fleetram.evaluation.program.program_file import load_program
from fleetram.evaluation.results.opening import open_results
from fleetram.reports.files import put_file, report_paths
from fleetram.reports.language import language_of
from fleetram.reports.page import page_bytes
from fleetram.reports.period_report.contents import compose
from fleetram.reports.period_report.evaluated import Evaluated, gather_findings
from fleetram.reports.workbook import workbook_bytes
from fleetram.schemas.errors import FleetramError, UsageError
from fleetram.schemas.journal import Entry, Freeze, RunEntry, SignOff
from fleetram.schemas.program import Program, hash_of
from fleetram.schemas.version import VERSION
from fleetram.warehouse.store import Store, read_store, sql_text
from fleetram.warehouse.studies import kept_studies

_SUFFIXES = (".html", ".xlsx")


@dataclass(frozen=True)
class Results:
    """An open store, and the run that left it so."""

    store: Store
    run: RunEntry
    program: Program
    journal: Sequence[Entry]


def write_report(
    directory: str | os.PathLike[str],
    *,
    evaluation: int | None = None,
    period: str | None = None,
    language: str | None = None,
    output: str | os.PathLike[str] | None = None,
) -> tuple[Path, ...]:
    """Write a page and a workbook for each period's current evaluation, and return their paths.

    `period` picks one period, and `evaluation` one kept evaluation, which is worked out again from the
    archive if a later one has replaced it. `language` is "en" or "ko", by default the program's.
    `output` is a folder, by default the program's `reports`, or one `.html` or `.xlsx` file.
    """
    folder = Folder.at(directory)
    about = load_program(folder).about
    say = language_of(language or about.language)
    tags = [f"evaluation-{evaluation}"] if evaluation is not None else []
    tags += [say.code] if say.code != about.language else []
    with ExitStack() as stack:
        results = stack.enter_context(current_results(folder))
        periods = _chosen_periods(results, period, evaluation)
        targets = _targets(Path(output).expanduser() if output else folder.reports, periods, tags)
        if evaluation is not None and not _is_current(results, evaluation):
            results = stack.enter_context(_earlier_results(folder, evaluation))
        # A marking is a rule for handling the paper, so today's holds for earlier results too.
        marking = about.marking or results.program.about.marking
        shown = results.program.about.changed(language=say.code, marking=marking)
        results = replace(results, program=results.program.changed(about=shown))
        for each, paths in targets.items():
            write_files(results, each, paths)
    return tuple(path for paths in targets.values() for path in paths)


def write_files(results: Results, period: str, paths: Sequence[Path]) -> None:
    say = language_of(results.program.about.language)
    document = compose(
        Evaluated(results.store, results.program, period, results.journal, results.run.entry_id, say)
    )
    failures = []
    for path in paths:
        content = (page_bytes if path.suffix.lower() == ".html" else workbook_bytes)(document, say)
        # One file that is held open must not leave the others out of date too.
        try:
            put_file(path, content)
        except FleetramError as error:
            failures.append(str(error))
    if failures:
        raise FleetramError(" ".join(failures))


@contextmanager
def current_results(folder: Folder) -> Iterator[Results]:
    with open_results(folder.root) as store:
        journal = read_journal(folder)
        run_id = store.value(sql_text("run/lookups.last_run"))
        run = next((each for each in journal if isinstance(each, RunEntry) and each.entry_id == run_id), None)
        if run is None:
            raise UsageError(
                f"{folder.root} has lost its archive, .fleetram/archive. Restore it from a backup."
            )
        gather_findings(store)
        yield Results(store, run, archived_program(folder, run.program_sha256), journal)


def report_digests(results: Results) -> dict[str, str]:
    """For each evaluated period, a digest that changes when its report would."""
    acts = [each.entry_id for each in results.journal if isinstance(each, Freeze | SignOff)]
    studies = kept_studies(results.store)
    digests = {}
    for row in results.store.rows(sql_text("reports/report_digests")):
        shown = [each for each in studies if not each.result or each.result.period in (None, row["period"])]
        answers = [(each.name, each.error, each.result and each.result.stored()) for each in shown]
        digests[row["period"]] = hash_of([VERSION, results.run.program_sha256, acts, answers, row["digest"]])
    return digests


@contextmanager
def _earlier_results(folder: Folder, evaluation: int) -> Iterator[Results]:
    from fleetram.evaluation.audit.replay import recomputed, run_of_evaluation
    from fleetram.evaluation.run.studies import run_studies

    run = run_of_evaluation(folder, evaluation)
    with recomputed(folder, run) as plan:
        run_studies(plan, lambda *_: None, None)
        with read_store(plan.draft) as store:
            gather_findings(store)
            yield Results(store, run, plan.program, read_journal(folder))


def _is_current(results: Results, evaluation: int) -> bool:
    return bool(results.store.value(sql_text("reports/lookups.is_current"), [evaluation]))


def _chosen_periods(results: Results, period: str | None, evaluation: int | None) -> list[str]:
    if evaluation is not None:
        kept = {
            row["evaluation_id"]: row["period"]
            for row in results.store.rows(sql_text("reports/lookups.kept_evaluations"))
        }
        if evaluation not in kept:
            known = f"The program has 1 to {len(kept)}; the view `evaluations` lists them."
            raise UsageError(
                f"There is no evaluation {evaluation}. {known if kept else 'No period has begun.'}"
            )
        if period is not None and results.program.period(period).id != kept[evaluation]:
            raise UsageError(
                f"Evaluation {evaluation} is of period {kept[evaluation]}. Leave out the period."
            )
        return [kept[evaluation]]
    wanted = (
        [results.program.period(period).id]
        if period is not None
        else [each.id for each in results.program.periods]
    )
    begun = results.store.column(sql_text("reports/lookups.begun_periods"))
    if not (periods := [each for each in wanted if each in begun]):
        raise UsageError(f"There is nothing to report: {', '.join(wanted)} had not begun at the last run.")
    return periods


def _targets(output: Path, periods: Sequence[str], tags: Sequence[str]) -> dict[str, Sequence[Path]]:
    if output.is_dir() or not output.suffix:
        return {period: report_paths(output, period, tags) for period in periods}
    if output.suffix.lower() not in _SUFFIXES:
        raise UsageError(
            f"{output} must be a folder, or end in .html or .xlsx. For a PDF, print the page from a browser."
        )
    if len(periods) > 1:
        raise UsageError(
            f"One file holds one period, and there are {', '.join(periods)}. Choose one, or give a folder."
        )
    return {periods[0]: [output]}
