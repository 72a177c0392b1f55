"""Where a figure comes from: a period's down time, or one record's way from its file to its hours."""

from typing import Any

from fleetram.evaluation.audit.kept import find_evaluation, open_evaluation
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
        periods = store.rows(sql_text("explain/lookups.periods"))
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
            **explain_record(store, wanted, asset, source, [each["period"] for each in periods]),
        }


def _asset(store: Store, name: str) -> str:
    spellings = store.rows(sql_text("explain/lookups.asset_spellings"))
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
        sql_text("explain/lookups.tally"),
        {"period": period, "asset": asset},
    )
    if not tally or not tally[0]["total_hours"]:
        raise UsageError(
            f"{asset or 'The fleet'} has no hours in period {period} yet, so there is nothing to explain."
        )
    result = tally[0]
    period_key, asset_key = (result.pop(name) for name in ("period_key", "asset_key"))
    subject = {"level": "asset" if asset else "fleet", "period_key": period_key, "asset_key": asset_key}
    for view in (board.BY_EQUIPMENT, board.BY_FUNCTION, board.BY_CAUSE):
        rows = store.rows(sql_text("explain/lookups.groups"), {**subject, "grouped_by": view.names[1]})
        result[view.name] = [{name: row[name] for name in view.names[1:]} for row in rows]
    result[board.BY_ACTIVITY.name] = store.rows(sql_text("explain/lookups.activities"), subject)
    (result["mission_capability"],) = store.rows(sql_text("explain/lookups.capability"), subject)
    rows = store.rows(sql_text("explain/lookups.reversals"), {**subject, "most": MOST_REVERSALS})
    reversals = [{name: row[name] for name in board.REVERSALS.names[1:]} for row in rows]
    count = max((row["all_reversals"] for row in rows), default=0)
    result["requirements"] = store.rows(
        sql_text("run/requirements.progress"), {"period": period, "asset": asset}
    )
    close = store.rows(sql_text("reports/requirements.close_calls"), [period])
    result["requirement_reversals"] = [] if asset else close
    return {**result, "verdict_reversals": reversals, "verdict_reversal_count": count}


def explain_record(store: Store, name: str, asset: str | None, source: str | None, periods: list[str]) -> Row:
    key = _identify(store, name, asset, source, periods)
    versions = store.rows(sql_text("explain/record.versions"), key)
    record = next(iter(store.rows(sql_text("explain/record.event"), key)), None)
    row_id = store.value(sql_text("explain/record.row_id"), key)
    rules = store.rows(
        sql_text("explain/lookups.rule"),
        [record and record["rule"]],
    )
    return {
        **key,
        "record": record,
        "versions": versions,
        "rule": next(iter(rules), None),
        "rulings": store.rows(sql_text("explain/record.rulings"), key),
        "periods": store.rows(sql_text("explain/record_charges"), {"row_id": row_id}),
        "overlaps": store.rows(sql_text("explain/record_overlaps"), {"row_id": row_id}),
        "rescorings": store.rows(
            sql_text("explain/record.rescorings"),
            [row_id],
        ),
        "findings": store.rows(
            sql_text("explain/lookups.findings"),
            {"row_id": row_id},
        ),
    }


def _identify(store: Store, name: str, asset: str | None, source: str | None, periods: list[str]) -> Row:
    """The one record, current or removed, that these mean."""
    record_id = name.removeprefix("record:").strip()
    found = store.rows(
        sql_text("explain/lookups.records_with_id"),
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
    for reject in store.rows(sql_text("explain/lookups.first_reject"), [record_id]):
        raise UsageError(
            f"{record_id} was rejected, so it counts nowhere: {reject['source_file']},"
            f" row {reject['source_row']}, {reject['field']}: {reject['reason']}"
        )
    raise UsageError(
        f"There is no period or record {name!r}{f' of {asset}' if asset else ''}. The periods are"
        f" {', '.join(periods)}, and the view `events` lists the records."
    )
