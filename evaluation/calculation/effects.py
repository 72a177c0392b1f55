"""Each record's effect on the down time, where it meets other records."""

from fleetram.evaluation.calculation.overlaps import record_effects
from fleetram.warehouse.incremental import Scope
from fleetram.warehouse.store import Store, sql_text

# The effects are worked out in memory, so a large fleet goes a batch of assets at a time.
_RECORDS_AT_ONCE = 1_000_000


def add_crowded_effects(store: Store) -> None:
    scope = Scope(store, dict.fromkeys(("scored", "crowded", "crowded_effects"), "logged_us"))
    counting, listing = (
        scope.cut(sql_text(name), ["scored", "crowded"], "crowded_effects")
        for name in ("run/lookups.crowded_count", "run/crowded_records")
    )
    batches = store.value(counting) // _RECORDS_AT_ONCE + 1
    for batch in range(batches):
        records = store.arrays(listing, {"batches": batches, "batch": batch})
        columns = {
            name: records[name] for name in ("period_key", "asset_key", "row_id", "logged_us", "reach_us")
        }
        columns |= record_effects(records)
        store.put_columns(
            "new_effects",
            ", ".join(f"{name} {'integer' if name.endswith('_key') else 'bigint'}" for name in columns),
            [values[~records["is_neutral"]] for values in columns.values()],
        )
        scope.take("crowded_effects", "new_effects", is_first=batch == 0)
