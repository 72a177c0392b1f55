"""Each record's effect on the down time, where it meets other records."""

import math
from functools import partial

import pyarrow as pa

from fleetram.evaluation.calculation.overlaps import EFFECTS, record_effects
from fleetram.warehouse.incremental import Scope
from fleetram.warehouse.sharing import share
from fleetram.warehouse.store import Store, sql_text

# The effects are worked out in memory, so a large fleet goes a batch of assets at a time.
_RECORDS_AT_ONCE = 700_000
# Each batch scans all the records, so two are worth it only from this many.
_FEWEST_SHARED = 50_000
_KEYS = ("period_key", "asset_key", "row_id", "logged_us", "reach_us")


def add_crowded_effects(store: Store) -> None:
    scope = Scope(store, dict.fromkeys(("scored", "crowded", "crowded_effects"), "logged_us"))
    counting, listing = (
        scope.cut(sql_text(name), ["scored", "crowded"], "crowded_effects")
        for name in ("run/lookups.crowded_count", "run/crowded_records")
    )
    columns = (f"0::{'integer' if name.endswith('_key') else 'bigint'} as {name}" for name in _KEYS + EFFECTS)
    store.run(scope.replacing("crowded_effects", f"select {', '.join(columns)} limit 0"))
    count = store.value(counting)
    batches = max(math.ceil(count / _RECORDS_AT_ONCE), 2 if count >= _FEWEST_SHARED else 0)
    share(store, [partial(_add_batch, listing, batch, batches) for batch in range(batches)])


def _add_batch(listing: str, batch: int, batches: int, store: Store) -> None:
    records = store.arrays(listing, {"batches": batches, "batch": batch})
    columns = {name: records[name] for name in _KEYS} | record_effects(records)
    store.append("crowded_effects", pa.table(columns).filter(~records["is_neutral"]))
