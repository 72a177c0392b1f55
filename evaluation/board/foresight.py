"""What a ruling would do. The run that would follow it is rehearsed, so it cannot look surer than that."""

import math
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from fleetram.evaluation.archive.journal import last_run, read_journal
from fleetram.evaluation.archive.objects import stage_bytes
from fleetram.evaluation.board.agenda import rulings_with
from fleetram.evaluation.calculation.rehearsal import rehearsed
from fleetram.evaluation.inbox.intake import plan_run
from fleetram.evaluation.program.faults import explaining_damage
from fleetram.evaluation.program.folder import Folder
from fleetram.evaluation.results.opening import open_results
from fleetram.schemas.file_names import RULINGS_FILE
from fleetram.schemas.times import local_time
from fleetram.warehouse.store import Store, sql_text

Row = dict[str, Any]

_SUBJECT = ("period", "level", "type", "asset", "requirement")


def foresee_ruling(folder: Folder, cells: Mapping[str, str]) -> Row:
    """Each period's `measures`, and the `verdicts` that move, as they would be. `was` has them as they are.

    `has_other_news` says that logs or edits await a run, and so count too.
    """
    with open_results(folder.root) as store:
        old_measures, old_verdicts = _figures(store)
    last = last_run(read_journal(folder))
    with (
        tempfile.TemporaryDirectory(prefix="fleetram-", ignore_cleanup_errors=True) as work,
        explaining_damage(folder),
    ):
        plan = plan_run(folder, Path(work), local_time(last.as_of_us, "UTC") if last else None)
        has_other_news, standing = not plan.is_idle, plan.entry.rulings_sha256
        # No figure depends on who rules, or why.
        unsigned = {"decided_by": next(iter(plan.program.board.members), "board"), "reason": "trial"}
        path = plan.locate(standing) if standing else plan.work / RULINGS_FILE
        if content := rulings_with(path, plan.program, {**unsigned, **cells}):
            plan = plan.with_entry(
                rulings_sha256=stage_bytes(plan.staging, content), is_rulings_file_lost=False
            )
        with rehearsed(plan, "verdicts") as store:
            measures, verdicts = _figures(store)
    return {
        "measures": _beside(measures, old_measures),
        "verdicts": [each for each in _beside(verdicts, old_verdicts) if _has_moved(each, each["was"])],
        "has_other_news": has_other_news,
    }


def _figures(store: Store) -> tuple[list[Row], list[Row]]:
    return store.rows(sql_text("board/meeting.measures")), store.rows(sql_text("board/meeting.verdicts"))


def _beside(new: list[Row], old: list[Row]) -> list[Row]:
    earlier = {tuple(map(row.get, _SUBJECT)): row for row in old}
    return [row | {"was": earlier.get(tuple(map(row.get, _SUBJECT)), dict.fromkeys(row))} for row in new]


def _has_moved(new: Row, old: Row) -> bool:
    """A type's or an asset's figure counts only if its verdict moves."""
    if (new["verdict"], new["is_provisional"]) != (old["verdict"], old["is_provisional"]):
        return True
    return new["level"] == "fleet" and not math.isclose(new["estimate"] or 0, old["estimate"] or 0)
