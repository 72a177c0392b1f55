"""How far the last run was from demonstrating each requirement."""

import os
from typing import Any

from fleetram.evaluation.results.opening import open_results
from fleetram.schemas.errors import UsageError
from fleetram.schemas.names import name_key, nearest


def requirement_progress(
    directory: str | os.PathLike[str], *, period: str | None = None, asset: str | None = None
) -> list[dict[str, Any]]:
    """Rows of the view `requirements`, for one asset or else the fleet."""
    with open_results(directory) as store:
        if not store.value("select count(*) from requirement_limits"):
            raise UsageError(
                "The last run had no requirement. Add required_ao, required_mtbf_hours or "
                "required_mttr_hours to [evaluation], and run again."
            )
        chosen = {
            "period": _spelled("period", period, store.column("select period from periods")),
            "asset": _spelled("asset", asset, store.column("select asset from assets")),
        }
        rows = store.rows(
            "select requirements.* from stored.main.requirements join periods using (period)"
            " where if($asset is null, level = 'fleet', asset = $asset) and coalesce(period = $period, true)"
            " order by period_key, measure",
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
