"""Working a kept evaluation out again from the archive, and comparing it with what was kept."""

import math
from collections.abc import Iterator
from typing import Any

from fleetram.evaluation.archive.journal import read_journal, signers
from fleetram.evaluation.archive.objects import archived, archived_program, hash_file
from fleetram.evaluation.audit.kept import FIGURES, find_evaluation
from fleetram.evaluation.audit.replay import recomputed, run_of_evaluation
from fleetram.evaluation.inbox.intake import Plan
from fleetram.evaluation.inbox.loads import loads_in_force
from fleetram.evaluation.program.folder import Folder
from fleetram.schemas.board import Board
from fleetram.schemas.errors import FleetramError
from fleetram.schemas.journal import KeptEvaluation, RunEntry
from fleetram.schemas.program import hash_of
from fleetram.schemas.version import VERSION
from fleetram.schemas.views.measures import MEASURES
from fleetram.warehouse.store import Store, read_store

# Another machine's mathematical library may differ in a bound's last digits.
_TOLERANCE = 1e-9


def reproduce(folder: Folder, evaluation: int | str | None = None) -> dict[str, Any]:
    """Recompute an evaluation from its archived logs, program and rulings. Nothing is stored."""
    kept = find_evaluation(folder, evaluation)
    run = run_of_evaluation(folder, kept.evaluation_id)
    files = _check_archive(folder, run)
    with recomputed(folder, run) as plan, read_store(plan.draft) as store:
        compared = [*_hashes(store, plan, kept), *_figures(store, kept)]
        (figures,) = store.rows(
            f"select {FIGURES} from measures where level = 'fleet' and period = ?", [kept.period]
        )
    differences = [each for each in compared if not _is_same(each["kept"], each["recomputed"])]
    return {
        **kept.model_dump(exclude={"result_hash"}),
        "is_reproduced": not differences,
        "recomputed": figures,
        "files_checked": files,
        "figures_compared": len(compared),
        "differences": differences,
        "signed_by": signers(Board(), read_journal(folder), kept.evaluation_id),
        "kept_version": run.version,
        "version": VERSION,
    }


def _check_archive(folder: Folder, run: RunEntry) -> int:
    """Refuse to go on from a file that is no longer what was archived. Return how many were checked."""

    def check(sha256: str, name: str) -> None:
        if hash_file(path := archived(folder, sha256)) != sha256:
            raise FleetramError(
                f"The archived copy of {name}, {path}, has been altered. Restore it from a backup."
            )

    check(run.program_sha256, "program.toml")
    loads = loads_in_force(archived_program(folder, run.program_sha256), read_journal(folder)[: run.entry_id])
    files = {load.sha256: load.source_file for load in loads}
    if run.figures_sha256:
        files[run.figures_sha256] = "the evaluation's figures"
    for sha256, name in files.items():
        check(sha256, name)
    return len(files) + 1


def _hashes(store: Store, plan: Plan, kept: KeptEvaluation) -> Iterator[dict[str, Any]]:
    inputs = store.column("select distinct sha256 from loads where log_table <> 'rulings' order by all")
    hashes = {
        "inputs_hash": hash_of(inputs),
        "criteria_hash": plan.program.criteria_hash(plan.program.period(kept.period)),
        "rulings_hash": plan.entry.rulings_sha256,
    }
    for name, value in hashes.items():
        yield {"subject": "fleet", "measure": name, "kept": getattr(kept, name), "recomputed": value}


def _figures(store: Store, kept: KeptEvaluation) -> Iterator[dict[str, Any]]:
    subject = "concat_ws(' ', level, coalesce(asset, type)) as subject"
    old, new = (
        {row["subject"]: row for row in store.rows(f"select {subject}, * from {source}", [key])}
        for source, key in (
            ("kept_measures where evaluation_id = ?", kept.evaluation_id),
            ("measures where level <> 'equipment' and period = ?", kept.period),
        )
    )
    for name in sorted({*old, *new}):
        for measure in (field.name for field in MEASURES):
            values = {"kept": old.get(name, {}).get(measure), "recomputed": new.get(name, {}).get(measure)}
            yield {"subject": name, "measure": measure, **values}


def _is_same(kept: object, recomputed: object) -> bool:
    if isinstance(kept, float) and isinstance(recomputed, float):
        return math.isclose(kept, recomputed, rel_tol=_TOLERANCE)
    return kept == recomputed
