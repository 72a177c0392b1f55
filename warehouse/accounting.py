"""The order in which the tables are built, from stored rows to tallies of hours."""

import duckdb

from fleetram.schemas.errors import FleetramError
from fleetram.schemas.program import Program
from fleetram.warehouse.criteria import put_criteria
from fleetram.warehouse.incremental import build_in_scope, put_scope, remember_last_accounting
from fleetram.warehouse.rules import blame_rule, prepare_rules
from fleetram.warehouse.store import Store, sql_text


def score(store: Store, program: Program, as_of_us: int) -> None:
    """Settle which rows count, and build `scored`: each record's score and times."""
    remember_last_accounting(store)
    put_criteria(store, program, as_of_us)
    store.define("records/log_rows")
    for name in ("repeats", "pairings", "assets"):
        store.build(f"records/{name}")
    store.define("records/named_rows")
    store.define("records/records")
    store.define("records/present_versions")
    for name in ("ruling_targets", "standing_rulings", "operating_spans", "rejects", "file_counts"):
        store.build(f"records/{name}")
    store.build("accounting/neutral_times")
    first_matching_rule = prepare_rules(store, program)
    put_scope(store, program)
    try:
        build_in_scope(store, "records/scored", "logged_us", first_matching_rule=first_matching_rule)
    except (duckdb.DataError, duckdb.InvalidInputException):
        blame_rule(store, program.rules)
        raise
    store.run(sql_text("records/lay_end_to_end"))


def account(store: Store) -> None:
    """Put every hour in its class, and build `tallies` from `scored`."""
    for name in ("service_times", "horizon", "period_assets"):
        store.build(f"accounting/{name}")
    build_in_scope(store, "accounting/exhaustions", "logged_us")
    store.define("accounting/down_intervals")
    build_in_scope(store, "accounting/spells", "outage_us")
    store.define("accounting/spell_pieces")
    store.define("accounting/record_pieces")
    build_in_scope(store, "accounting/outages", "outage_us")
    for name in ("running_spans", "span_cells", "span_totals", "running_cells", "logged_runners"):
        store.build(f"accounting/{name}")
    for name in ("accounting/down_blocks", "accounting/start_blocks", "measures/record_blocks"):
        build_in_scope(store, name, "block_us", scope="block_scope")
    store.build("accounting/asset_cells")
    for name in ("durations", "bearing_rejects", "asset_tallies", "unseen_assets", "tallies", "months"):
        store.build(f"measures/{name}")
    _reconcile(store)


def _reconcile(store: Store) -> None:
    unbalanced = store.value(
        "select count(*) from file_counts where rows_read <> rows_accepted + rows_repeated + rows_rejected"
    )
    if unbalanced or store.rows(sql_text("run/unreconciled")):
        subject = "rows read" if unbalanced else "hours"
        raise FleetramError(
            f"The {subject} do not add up, so nothing was published. This is a fault in fleetram. "
            "Try `fleetram rebuild`, and report it."
        )
