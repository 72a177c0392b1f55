"""How far the last run was from demonstrating each requirement."""

import os
from typing import Any

from fleetram.evaluation.results.opening import open_results
from fleetram.schemas.errors import UsageError
from fleetram.schemas.names import name_key, nearest
from fleetram.warehouse.store import sql_text


def requirement_progress(
    directory: str | os.PathLike[str], *, period: str | None = None, asset: str | None = None
) -> list[dict[str, Any]]:
    """Rows of the view `requirements`, for one asset or else the fleet."""
    with open_results(directory) as store:
        if not store.value(sql_text("audit/progress.requirement_count")):
            raise UsageError(
                "The last run had no requirement. Add required_ao, required_mtbf_hours or "
                "required_mttr_hours to [evaluation], and run again."
            )
        chosen = {
            "period": _spelled("period", period, store.column(sql_text("audit/progress.periods"))),
            "asset": _spelled("asset", asset, store.column(sql_text("audit/progress.assets"))),
        }
        rows = store.rows(
            sql_text("audit/progress.requirements"),
            chosen,
        )
    if not rows:
        raise UsageError(
            f"Asset {asset!r} has no hours in {f'period {period!r}' if period else 'any period'}."
        )
    return rows


def _spelled(kind: str, wanted: str | None, names: list[str]) -> str | None:
    if wanted is None:
        return None
    for name in names:
        if name_key(name) == name_key(wanted):
            return name
    guess = nearest(wanted, names)
    hint = f"Did you mean {guess!r}?" if guess else f"The view `availability` lists each {kind}."
    raise UsageError(f"There is no {kind} {wanted!r}. {hint}")
