"""Where a figure comes from: a period's down time, or one record's way from its file to its hours."""

from typing import Any

from fleetram.evaluation.audit.kept import FIGURES, find_evaluation, open_evaluation
from fleetram.evaluation.program.folder import Folder
from fleetram.evaluation.results.opening import open_results
from fleetram.schemas.errors import UsageError
from fleetram.schemas.names import name_key, nearest
from fleetram.schemas.views import board
from fleetram.warehouse.store import Store, sql_text

Row = dict[str, Any]

MOST_REVERSALS = 1000


def explain(
    folder: Folder,
    subject: str | None = None,
    *,
    asset: str | None = None,
    source: str | None = None,
    evaluation: int | str | None = None,
) -> Row:
    """Explain a period, by default the one evaluated last, or else the record of that id.

    `record:` before an id picks a record that is named like a period. `evaluation` picks an earlier state.
    """
    kept = None if evaluation is None else find_evaluation(folder, evaluation)
    with open_evaluation(folder, kept) if kept else open_results(folder.root) as store:
        periods = store.rows(
            "select period, evaluation_id from stored.main.periods order by evaluation_id nulls first"
        )
        wanted = subject or (kept.period if kept else periods[-1]["period"])
        asset = None if asset is None else _asset(store, asset)
        for period in periods:
            if name_key(period["period"]) == name_key(wanted):
                return {
                    "subject": "period",
                    **period,
                    "asset": asset,
                    **_period(store, period["period"], asset),
                }
        return {
            "subject": "record",
            **_record(store, wanted, asset, source, [each["period"] for each in periods]),
        }


def _asset(store: Store, name: str) -> str:
    spellings = store.rows(
        "select name, asset from asset_names join assets using (asset_key)"
        " union select asset, asset from assets"
    )
    assets: dict[str, str] = {name_key(row["name"]): row["asset"] for row in spellings}
    if name_key(name) not in assets:
        guess = nearest(name, assets.values())
        raise UsageError(
            f"There is no asset {name!r}. "
            + (f"Did you mean {guess}?" if guess else "The view `availability` lists them.")
        )
    return assets[name_key(name)]


def _period(store: Store, period: str, asset: str | None) -> Row:
    tally = store.rows(
        f"select period_key, asset_key, {FIGURES}, provisional_reason"
        " from measures where period = $period"
        " and level in ('asset', 'fleet') and asset is not distinct from $asset",
        {"period": period, "asset": asset},
    )
    if not tally or not tally[0]["total_hours"]:
        raise UsageError(
            f"{asset or 'The fleet'} has no hours in period {period} yet, so there is nothing to explain."
        )
    result = tally[0]
    period_key, asset_key = (result.pop(name) for name in ("period_key", "asset_key"))
    records = f"period_key = {period_key}" + (f" and asset_key = {asset_key}" if asset else "")
    subject = {"level": "asset" if asset else "fleet", "period_key": period_key, "asset_key": asset_key}
    for view in (board.BY_EQUIPMENT, board.BY_FUNCTION, board.BY_CAUSE):
        rows = store.rows(sql_text("explain/lookups.groups"), {**subject, "grouped_by": view.names[1]})
        result[view.name] = [{name: row[name] for name in view.names[1:]} for row in rows]
    result[board.BY_ACTIVITY.name] = store.rows(sql_text("explain/lookups.activities"), subject)
    view_name, where = (
        ("mission_capability", "asset = $asset") if asset else ("fleet_mission_capability", "$asset is null")
    )
    (result["mission_capability"],) = store.rows(
        f"select columns('mc_') from stored.main.{view_name} where period = $period and {where}",
        {"period": period, "asset": asset},
    )
    reversals = store.rows(
        f"select {', '.join(board.REVERSALS.names[1:])}, count(*) over () as all_reversals"
        f" from (from score_trials where {records} and {'is_asset_reversal' if asset else 'is_reversal'})"
        " join records using (row_id)"
        f" order by score = 'non_failure', abs(change_us), asset, record_id, new_score limit {MOST_REVERSALS}"
    )
    count = max((row.pop("all_reversals") for row in reversals), default=0)
    return {**result, "verdict_reversals": reversals, "verdict_reversal_count": count}


def _record(store: Store, name: str, asset: str | None, source: str | None, periods: list[str]) -> Row:
    key = _identify(store, name, asset, source, periods)
    same = "record_id = $record_id and asset = $asset and source = $source"
    versions = store.rows(
        f"from stored.main.record_versions where {same} order by standing = 'current', run_id", key
    )
    record = next(iter(store.rows(f"from stored.main.events where {same}", key)), None)
    row_id = store.value(f"select row_id from records where {same}", key)
    rules = store.rows(
        "select position, rule, predicate, score, reason from rule_use where rule = ?",
        [record and record["rule"]],
    )
    return {
        **key,
        "record": record,
        "versions": versions,
        "rule": next(iter(rules), None),
        "rulings": store.rows(f"from stored.main.rulings where {same} order by decided_on, source_row", key),
        "periods": store.rows(sql_text("explain/record_charges"), {"row_id": row_id}),
        "overlaps": store.rows(sql_text("explain/record_overlaps"), {"row_id": row_id}),
        "rescorings": store.rows(
            f"select period, {', '.join(board.RESCORINGS.names[-7:])} from score_trials"
            " join periods using (period_key) where row_id = ? order by period_key, new_score",
            [row_id],
        ),
        "findings": store.rows(
            "select code, message from findings where row_id = $row_id"
            " or row_id in (select ruling_row_id from ruling_targets where row_id = $row_id) order by all",
            {"row_id": row_id},
        ),
    }


def _identify(store: Store, name: str, asset: str | None, source: str | None, periods: list[str]) -> Row:
    """The one record, current or removed, that these mean."""
    record_id = name.removeprefix("record:").strip()
    found = store.rows(
        "select distinct record_id, asset, source from stored.main.record_versions"
        " where lower(record_id) = lower($id) and ($asset is null or asset = $asset)"
        " and ($source is null or lower(source) = lower($source)) order by all",
        {"id": record_id, "asset": asset, "source": source},
    )
    found = [row for row in found if row["record_id"] == record_id] or found
    if len(found) > 1:
        some = "; ".join(f"{row['asset']} in {row['source']}" for row in found[:5])
        raise UsageError(
            f"{len(found)} records have the id {record_id} ({some}). Choose with --asset or --source."
        )
    if found:
        return found[0]
    for reject in store.rows(
        "from rejects where record_id = ? order by source_file, source_row limit 1", [record_id]
    ):
        raise UsageError(
            f"{record_id} was rejected, so it counts nowhere: {reject['source_file']},"
            f" row {reject['source_row']}, {reject['field']}: {reject['reason']}"
        )
    raise UsageError(
        f"There is no period or record {name!r}{f' of {asset}' if asset else ''}. The periods are"
        f" {', '.join(periods)}, and the view `events` lists the records."
    )
