"""The public views: the registry's columns, with their comments, over the private tables."""

import hashlib
from collections.abc import Mapping

from fleetram.schemas.registry import SQL_TYPES, Table
from fleetram.schemas.views import measures, records
from fleetram.warehouse.rules import unmapped_columns
from fleetram.warehouse.store import Store, identifier, literal, sql_text


def publish_view(store: Store, view: Table, query: str | None = None, extras: Mapping[str, str] = {}) -> None:
    """Define a public view over `query`, by default the private table of the same name.

    Users' clients have no search path, so `query` must write `internal.` before each table.
    """
    columns = [
        f"{identifier(each.name)}::{SQL_TYPES[each.type]} as {identifier(each.name)}" for each in view.fields
    ]
    columns += [f"{column} as {identifier(name)}" for name, column in extras.items()]
    comments = {each.name: each.description for each in view.fields}
    comments |= dict.fromkeys(extras, "An unmapped column of a log.")
    name, query = f"main.{view.name}", query or f"from internal.{view.name}"
    statements = [
        f"create or replace view {name} as select {', '.join(columns)} from ({query})",
        f"comment on view {name} is {literal(view.description)}",
        *(
            f"comment on column {name}.{identifier(each)} is {literal(text)}"
            for each, text in comments.items()
        ),
    ]
    script = ";\n".join(statements)
    digest = hashlib.sha256(script.encode()).hexdigest()
    # Comments are slow to set, and seldom change.
    known = store.value("select digest from view_definitions where name = ?", [view.name])
    if known != digest:
        with store.transaction():
            store.run(script)
            if known:
                store.run("delete from view_definitions where name = ?", [view.name])
            store.run("insert into view_definitions values (?, ?)", [view.name, digest])


def publish_results(store: Store) -> None:
    levels = {
        "asset": measures.AVAILABILITY,
        "fleet": measures.FLEET,
        "type": measures.BY_TYPE,
        "equipment": measures.BY_EQUIPMENT,
    }
    for level, view in levels.items():
        publish_view(store, view, f"from internal.measures where level = '{level}'")
    publish_view(store, measures.MONTHLY, "from internal.months where asset is not null")
    publish_view(store, measures.FLEET_MONTHLY, "from internal.months where asset is null")
    for view in (measures.PERIODS, measures.STATES, records.VERSIONS, records.EVALUATIONS):
        publish_view(store, view, sql_text(f"views/{view.name}"))
    publish_view(store, records.EVENTS, sql_text("views/events"), unmapped_columns(store))
    publish_view(
        store, records.REJECTS, "from internal.rejects order by source_file, source_sheet, source_row, field"
    )
    publish_view(store, records.FILES, "from internal.file_counts")
    publish_view(store, records.JOURNAL)
    publish_view(
        store,
        records.HISTORY,
        "from internal.kept_measures join internal.kept_evaluations using (evaluation_id)"
        " where level = 'asset'",
    )
    store.build("records/findings")
    publish_view(store, records.FINDINGS)
