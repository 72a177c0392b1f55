"""`fleetram improve`: what to change, from a program's present results. Nothing is stored."""

import math
from collections.abc import Sequence
from typing import Any

from fleetram.evaluation.improvement.recovery import recovery_plans
from fleetram.evaluation.inbox.intake import plan_of
from fleetram.evaluation.program.folder import Folder
from fleetram.evaluation.results.opening import open_results
from fleetram.schemas.errors import UsageError
from fleetram.warehouse.store import sql_text


def improve(
    folder: Folder, *, period: str | None = None, budget: float | None = None, levers: Sequence[str] = ()
) -> dict[str, Any]:
    """Each period's ranked levers, plan, failure modes and growth projections, as of the last run.

    With a `budget`, the plan is the best within it. `levers` has the ids of a set to try, under `tried`.
    """
    if budget is not None and not (math.isfinite(budget) and budget >= 0):
        raise UsageError(f"The budget is {budget:g}. Give a number that is 0 or more.")
    with open_results(folder.root) as store:
        program = plan_of(folder, store.value(sql_text("run/lookups.last_run")), folder.work).program
        chosen = None if period is None else program.period(period).id
        periods = recovery_plans(store, program, period=chosen, budget=budget, tried=levers)
        for view in ("failure_modes", "growth_projections"):
            rows = store.rows(sql_text(f"improvement/shown.{view}"))
            for each in periods:
                each[view] = [row for row in rows if row["period"] == each["period"]]
    return {"periods": periods}
