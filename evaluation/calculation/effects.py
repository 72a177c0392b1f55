"""Keeping each record's effect on the down time up to date, and the views that add those up."""

from collections.abc import Iterator

from fleetram.evaluation.calculation.overlaps import record_effects
from fleetram.schemas.registry import Table
from fleetram.schemas.views import board
from fleetram.warehouse.criteria import FOREVER_US
from fleetram.warehouse.store import Store, sql_text
from fleetram.warehouse.views import publish_view

_CAPABILITY = {
    "is_incapable": "score in ('F1', 'unscored') or (is_down and score = 'non_failure')",
    "is_impaired": "score in ('F1', 'F2', 'unscored') or is_down",
}
_GROUPS = (
    (board.BY_EQUIPMENT, "equipment, function"),
    (board.BY_FUNCTION, "function"),
    (board.BY_CAUSE, "cause"),
)
# The effects are worked out in memory, so a large fleet goes a batch of assets at a time.
_RECORDS_AT_ONCE = 2_500_000
_LEVELS = {"asset": "period_key, asset_key", "fleet": "period_key"}


def update_effects(store: Store) -> None:
    """Work out `crowded_effects` for what the run accounted afresh, and define `record_effects` over it."""
    is_partial = store.has_table("crowded_effects") and store.value("select is_partial from accounted")
    if is_partial:
        store.run(f"create temporary table whole_scope as {sql_text('board/effect_scope')}")
        store.run(
            "delete from crowded_effects using whole_scope as scope"
            " where crowded_effects.asset_key = scope.asset_key and logged_us >= since_us"
        )
    else:
        store.run(
            f"create temporary table whole_scope as select asset_key, -{FOREVER_US} as since_us from assets"
        )
        store.run("drop table if exists crowded_effects")
    records = store.value(
        "select count(*) from scored join whole_scope using (asset_key) where logged_us >= since_us"
    )
    batches = records // _RECORDS_AT_ONCE + 1
    for batch in range(batches):
        chosen = f"from whole_scope where asset_key % {batches} = {batch}"
        store.run(f"create or replace temporary table effect_scope as {chosen}")
        _add_effects(store)
    store.run(
        f"create or replace view record_effects as {sql_text('board/record_effects').format(**_CAPABILITY)}"
    )
    for name in ("delay_places", "margins", "score_trials"):
        store.define(f"board/{name}")


def _add_effects(store: Store) -> None:
    records = store.arrays(sql_text("run/crowded_records").format(**_CAPABILITY))
    columns = {name: records[name] for name in ("period_key", "asset_key", "row_id", "logged_us", "reach_us")}
    columns |= record_effects(records)
    is_first = not store.has_table("crowded_effects")
    store.put_columns(
        "crowded_effects" if is_first else "new_effects",
        ", ".join(f"{name} {'integer' if name.endswith('_key') else 'bigint'}" for name in columns),
        [values[~records["is_neutral"]] for values in columns.values()],
    )
    if not is_first:
        store.run("insert into crowded_effects from new_effects; drop table new_effects")


def publish_effects(store: Store) -> None:
    for view in (board.BY_RECORD, board.RESCORINGS):
        publish_view(store, view, sql_text(f"board/{view.name}"))
    publish_view(store, board.REVERSALS, f"{sql_text('board/rescorings')} where is_reversal")
    for view, query in down_time_queries("true", "level = 'fleet'"):
        publish_view(store, view, query)
    for views in ((board.CAPABILITY, board.FLEET_CAPABILITY), (board.FUNCTIONS, board.FLEET_FUNCTIONS)):
        query = sql_text(f"board/{views[0].name}")
        for view, (level, keys) in zip(views, _LEVELS.items(), strict=True):
            publish_view(store, view, query.format(level=level, keys=keys))


def down_time_queries(records: str, tallies: str) -> Iterator[tuple[Table, str]]:
    """Each breakdown of the down time, given conditions on `record_effects` and on `tallies`."""
    for view, columns in _GROUPS:
        yield (
            view,
            sql_text("board/down_time_by_group").format(columns=columns, records=records, tallies=tallies),
        )
    yield board.BY_ACTIVITY, sql_text("board/down_time_by_activity").format(records=records, tallies=tallies)
