"""Following rows from one version of a file to the next: which are unchanged, and which have left it."""

from collections.abc import Iterator
from contextlib import contextmanager

from fleetram.schemas.fields import MAINTENANCE
from fleetram.warehouse.loading import next_row_id
from fleetram.warehouse.migrations import ROW_TABLES
from fleetram.warehouse.store import Store, identifier, sql_text


def trace_rows(store: Store, table: str, old_load_id: int, new_load_id: int) -> None:
    """Let a new version of a file inherit from the one before it."""
    names = {"rows": ROW_TABLES[table], "old": old_load_id, "new": new_load_id}
    store.run(sql_text("run/tracing.unchanged").format(**names, first_row=new_load_id << 32))
    if table != "assets" and store.value(sql_text("run/tracing.leaving").format(**names)):
        store.run(sql_text("run/tracing.keep_leaving").format(**names))
    store.run(sql_text("run/tracing.hand_on").format(**names))


@contextmanager
def tracing_growth(store: Store, load_id: int) -> Iterator[None]:
    """As `trace_rows`, for a load that gains rows within the block, and so loses none."""
    table = ROW_TABLES[MAINTENANCE.name]
    names = {"rows": table, "old": load_id, "new": load_id, "first_row": next_row_id(store, table, load_id)}
    store.run(sql_text("run/tracing.staying").format(**names))
    yield
    for step in ("unchanged", "hand_on"):
        store.run(sql_text(f"run/tracing.{step}").format(**names))


def note_traced(store: Store, load_id: int, first_run_id: int) -> None:
    store.run("delete from traced_loads where load_id = ?", [load_id])
    store.run(sql_text("run/tracing.traced"), [load_id, first_run_id])


def first_runs(store: Store) -> dict[int, int]:
    """For each load that could be read, the run of the first version that it is traced back to."""
    rows = store.rows(sql_text("run/tracing.first_runs"))
    return {row["load_id"]: row["first_run_id"] for row in rows if row["is_read"]}


def retire_rows(store: Store, old_load_id: int, new_load_id: int) -> None:
    """Keep for `record_versions` each record that a new version of its file changed or left out."""
    changes = sql_text("run/replaced_rows").format(rows=ROW_TABLES[MAINTENANCE.name])
    fields = ", ".join(map(identifier, MAINTENANCE.names))
    query = sql_text("run/tracing.retire").format(changes=changes, fields=fields)
    store.run(query, {"old": old_load_id, "new": new_load_id})


def keep_withdrawn_rows(store: Store, load_id: int) -> None:
    store.run(sql_text("run/tracing.withdraw"), [load_id])


def forget_dropped_loads(store: Store) -> None:
    store.run(sql_text("run/tracing.forget"))
