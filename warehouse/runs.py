"""The run log as the view `runs`."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from fleetram.schemas.registry import SQL_TYPES
from fleetram.schemas.views.runs import RUNS
from fleetram.warehouse.store import Store, literal
from fleetram.warehouse.views import publish_table

Runs = Sequence[Mapping[str, Any]]


def publish_runs(store: Store, runs: Runs) -> None:
    store.run(f"create or replace table {RUNS.name} as {_select(runs)}")
    publish_table(store, RUNS)


def overlay_runs(store: Store, runs: Runs) -> None:
    """Hide the stored view behind these rows, for this connection only."""
    store.run(f"create temporary table {RUNS.name} as {_select(runs)}")


def _select(runs: Runs) -> str:
    # JSON, because a query must not wait for PyArrow to be imported.
    structure = json.dumps([{field.name: SQL_TYPES[field.type] for field in RUNS.fields}])
    rows = f"from_json({literal(json.dumps(runs))}, {literal(structure)})"
    return f"from (select unnest({rows}, recursive := true)) order by started_at"
