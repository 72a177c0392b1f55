"""Which part of each asset's history a run must work out again.

The table `scope` gives a time for each asset. Nothing before it has changed, and no record spans it, so the
same SQL that builds a whole table can build just the part from there on.
"""

from fleetram.schemas.program import Program, hash_of
from fleetram.schemas.version import VERSION
from fleetram.warehouse.criteria import FOREVER_US
from fleetram.warehouse.store import Store, sql_text

# Small tables that are rebuilt whole, and the columns in which a change matters.
_WATCHED = {
    "repeats": "row_id, copy, is_repeated",
    "pairings": "*",
    "standing_rulings": "* exclude (ruling_row_id)",
    "neutral_times": "*",
    "periods": "*",
}
_MOST_STEPS_BACK = 30


def remember_last_accounting(store: Store) -> None:
    """Call this before the watched tables are rebuilt."""
    if store.has_table("accounted"):
        for table in _WATCHED:
            store.run(f"create or replace temporary table earlier_{table} as from {table}")


def put_scope(store: Store, program: Program) -> None:
    subjects = store.value(
        "select md5(concat((select list(assets order by asset_key)::varchar from assets),"
        " (select list(e order by equipment_key)::varchar from equipment as e)))"
    )
    basis = hash_of(
        [
            VERSION,
            subjects,
            [[each.id, program.criteria_hash(each)] for each in program.periods],
            [rule.id for rule in program.rules],
        ]
    )
    last = store.rows("from accounted")[0] if store.has_table("accounted") else None
    if last and last["basis"] == basis:
        _put_changes(store, last["last_load_id"])
    else:
        store.run(f"create or replace table scope as select asset_key, -{FOREVER_US} as since_us from assets")
    store.build("records/block_scope")
    store.run(
        "create or replace table accounted as select ? as basis, ? as is_partial,"
        " (select coalesce(max(load_id), 0) from loads) as last_load_id",
        [basis, bool(last and last["basis"] == basis)],
    )


def build_in_scope(store: Store, name: str, time_column: str, *, scope: str = "scope", **parts: str) -> None:
    """Build the table of `sql/<name>.sql`, or only the part of it that is in scope."""
    table = name.rpartition("/")[2]
    query = sql_text(name).format(**parts)
    if store.value("select is_partial from accounted"):
        store.run(
            f"delete from {table} using {scope} as scope where {table}.asset_key = scope.asset_key"
            f" and {time_column} >= since_us and {time_column} >= (select min(since_us) from {scope})"
        )
        store.run(f"insert into {table} {query}")
    else:
        store.run(f"create or replace table {table} as {query}")


def _put_changes(store: Store, last_load_id: int) -> None:
    differences = {}
    for table, columns in _WATCHED.items():
        new, old = f"select {columns} from {table}", f"select {columns} from earlier_{table}"
        differences[table] = f"({new} except {old}) union all ({old} except {new})"
    changes = sql_text("run/changes").format(last_load_id=last_load_id, **differences)
    store.run(f"create or replace table scope as {changes}")
    for _ in range(_MOST_STEPS_BACK):
        if not _step_back(store, "min(logged_us)"):
            return
    _step_back(store, f"-{FOREVER_US}")


def _step_back(store: Store, earlier_us: str) -> int:
    """Move back each asset's time that a record spans, and return how many moved."""
    moved = store.value(
        f"update scope set since_us = earlier_us from (select asset_key, {earlier_us} as earlier_us"
        " from scored join scope using (asset_key) where logged_us < since_us and end_us >= since_us"
        " and end_us >= (select min(since_us) from scope) group by asset_key) as spanning"
        " where scope.asset_key = spanning.asset_key"
    )
    return int(moved)
