"""Working a kept evaluation out again from the archive, and comparing it with what was kept."""

import math
from collections.abc import Callable, Iterator
from functools import cache, partial
from pathlib import Path
from typing import Any

import pyarrow.parquet as pq

from fleetram.evaluation.archive.journal import read_journal, signers
from fleetram.evaluation.archive.objects import archived, archived_program, hash_file
from fleetram.evaluation.audit.kept import find_evaluation
from fleetram.evaluation.audit.packs import unpacked
from fleetram.evaluation.audit.replay import recomputed, run_of_evaluation
from fleetram.evaluation.inbox.intake import Plan
from fleetram.evaluation.inbox.loads import read_jobs
from fleetram.evaluation.program.folder import Folder
from fleetram.schemas.board import Board
from fleetram.schemas.corrections import CORRECTIONS, corrections_after
from fleetram.schemas.errors import FleetramError, UsageError
from fleetram.schemas.journal import KeptEvaluation, RunEntry
from fleetram.schemas.program import hash_of
from fleetram.schemas.version import VERSION
from fleetram.schemas.views.measures import MEASURES
from fleetram.schemas.views.requirements import KEPT
from fleetram.warehouse.store import Store, read_store, sql_text

# Another machine's mathematical library may differ in a bound's last digits.
_TOLERANCE = 1e-9

_Outcome = tuple[list[dict[str, Any]], dict[str, Any]]
"""Each figure as kept and as recomputed, and the fleet's recomputed result."""


def reproduce(folder: Folder, evaluation: int | str | None = None) -> dict[str, Any]:
    """Recompute an evaluation from its archived logs, program and rulings. Nothing is stored.

    It is worked out as its own release did. If later corrections would change it, the result names them.
    """
    kept = find_evaluation(folder, evaluation)
    run = run_of_evaluation(folder, kept.evaluation_id)
    files = _check_archive(folder, run)
    later = [name for name in CORRECTIONS if name in corrections_after(run.version)]
    outcome = cache(partial(_recompute, folder, run, kept, later))
    compared, figures = outcome(0)
    differences = _differences(compared)
    causes = [] if differences else [later[at] for at in _changing(outcome, 0, len(later))]
    return {
        **kept.model_dump(exclude={"result_hash"}),
        "is_reproduced": not differences,
        "recomputed": figures,
        "files_checked": files,
        "figures_compared": len(compared),
        "differences": differences,
        "corrections": [{"name": name, **vars(CORRECTIONS[name])} for name in causes],
        "today": outcome(len(later))[1] if causes else None,
        "differences_today": _differences(outcome(len(later))[0]) if causes else [],
        "signed_by": signers(Board(), read_journal(folder), kept.evaluation_id),
        "kept_version": run.version,
        "version": VERSION,
    }


def reproduce_pack(path: Path, evaluation: int | str | None = None) -> dict[str, Any]:
    with unpacked(path) as (folder, packed_id, seal):
        if evaluation is not None and find_evaluation(folder, evaluation).evaluation_id != packed_id:
            raise UsageError(f"{path.name} is the pack of evaluation {packed_id}. Leave out the evaluation.")
        return {**reproduce(folder, packed_id), "seal": seal}


def _recompute(
    folder: Folder, run: RunEntry, kept: KeptEvaluation, later: list[str], applied: int
) -> _Outcome:
    """With only so many of the corrections that came later."""
    with recomputed(folder, run, later[applied:]) as plan, read_store(plan.draft) as store:
        (figures,) = store.rows(sql_text("audit/kept.figures"), [kept.period])
        return [*_hashes(store, plan, kept), *_figures(store, folder, run, kept)], figures


def _changing(outcome: Callable[[int], _Outcome], first: int, last: int) -> list[int]:
    """Which corrections change the result when they are applied in turn, found by halving."""
    if first == last or _differences(outcome(first)[0]) == _differences(outcome(last)[0]):
        return []
    if last - first == 1:
        return [first]
    middle = (first + last) // 2
    return _changing(outcome, first, middle) + _changing(outcome, middle, last)


def _differences(compared: list[dict[str, Any]]) -> list[dict[str, Any]]:
    return [each for each in compared if not _is_same(each["kept"], each["recomputed"])]


def _check_archive(folder: Folder, run: RunEntry) -> int:
    """Refuse to go on from a file that is no longer what was archived. Return how many were checked."""

    def check(sha256: str, name: str) -> None:
        if hash_file(path := archived(folder, sha256)) != sha256:
            raise FleetramError(
                f"The archived copy of {name}, {path}, has been altered. Restore it from a backup."
            )

    check(run.program_sha256, "program.toml")
    program, entries = archived_program(folder, run.program_sha256), read_journal(folder)[: run.entry_id]
    program = program.without_corrections(corrections_after(run.version))
    jobs = read_jobs(program, entries, partial(archived, folder), folder.work)
    files = {each.load.sha256: each.load.source_file for job in jobs for each in (*job.earlier, job)}
    if run.history_sha256:
        files[run.history_sha256] = "the history file"
    if run.figures_sha256:
        files[run.figures_sha256] = "the evaluation's figures"
    for sha256, name in files.items():
        check(sha256, name)
    return len(files) + 1


def _hashes(store: Store, plan: Plan, kept: KeptEvaluation) -> Iterator[dict[str, Any]]:
    inputs = store.column(sql_text("run/lookups.input_hashes"))
    hashes = {
        "inputs_hash": hash_of(inputs),
        "criteria_hash": plan.program.criteria_hash(plan.program.period(kept.period)),
        "rulings_hash": plan.entry.rulings_sha256,
    }
    for name, value in hashes.items():
        yield {"subject": "fleet", "measure": name, "kept": getattr(kept, name), "recomputed": value}


def _figures(store: Store, folder: Folder, run: RunEntry, kept: KeptEvaluation) -> Iterator[dict[str, Any]]:
    old, new = (
        {row["subject"]: row for row in store.rows(sql_text(f"audit/kept.{query}"), [key])}
        for query, key in (("as_kept", kept.evaluation_id), ("as_recomputed", kept.period))
    )
    # A measure that came with a later release was never kept.
    known = pq.read_schema(archived(folder, str(run.figures_sha256))).names
    for name in sorted({*old, *new}):
        for measure in (field.name for field in MEASURES if field.name in known):
            values = {"kept": old.get(name, {}).get(measure), "recomputed": new.get(name, {}).get(measure)}
            yield {"subject": name, "measure": measure, **values}
        if "requirements" in known:
            was, now = (_of_requirements(side.get(name, {})) for side in (old, new))
            for measure in {**was, **now}:
                yield {
                    "subject": name,
                    "measure": measure,
                    "kept": was.get(measure),
                    "recomputed": now.get(measure),
                }


def _of_requirements(row: dict[str, Any]) -> dict[str, Any]:
    listed = row.get("requirements") or ()
    return {f"{each['requirement']}: {name}": each[name] for each in listed for name in KEPT[1:]}


def _is_same(kept: object, recomputed: object) -> bool:
    if isinstance(kept, float) and isinstance(recomputed, float):
        return math.isclose(kept, recomputed, rel_tol=_TOLERANCE)
    return kept == recomputed
