"""Keeping each period's recovery plan in the store, and reading it back."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from fleetram.schemas.registry import SQL_TYPES
from fleetram.schemas.views.improvements import IMPROVEMENTS
from fleetram.warehouse.store import Store, sql_text
from fleetram.warehouse.views import publish_table


def put_plans(store: Store, plans: Sequence[Mapping[str, Any]]) -> None:
    """Replace the plans, and the public view of their levers."""
    store.put(
        "recovery_plans", "period varchar, result varchar", [(x["period"], json.dumps(x)) for x in plans]
    )
    store.put(
        IMPROVEMENTS.name,
        ", ".join(f"{each.name} {SQL_TYPES[each.type]}" for each in IMPROVEMENTS.fields),
        [
            [{**plan, **lever}[name] for name in IMPROVEMENTS.names]
            for plan in plans
            for lever in plan["levers"]
        ],
    )
    publish_table(store, IMPROVEMENTS)


def kept_plan(store: Store, period: str) -> dict[str, Any] | None:
    """None if the last run was by a release that made no plans."""
    has_plans = store.value(sql_text("improvement/shown.has_plans"))
    text = has_plans and store.value(sql_text("improvement/shown.plan"), [period])
    return json.loads(text) if text else None
