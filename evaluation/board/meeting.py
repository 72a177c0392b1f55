"""One record before the board: which it is, and what each score would do. It reads stored effects only."""

from typing import Any

from fleetram.evaluation.program.folder import Folder
from fleetram.evaluation.results.opening import open_results
from fleetram.schemas.errors import UsageError
from fleetram.schemas.phrases import Phrase
from fleetram.warehouse.store import Store, sql_text

Row = dict[str, Any]


def ruled_record(
    folder: Folder, record_id: str, asset: str | None, source: str | None, seen_version: str | None
) -> Row:
    """The cells by which a ruling names a record."""
    with open_results(folder.root) as store:
        found = _find(store, record_id, asset, source)
    if seen_version not in (None, found["record_version"]):
        raise UsageError(
            Phrase("{record_id} has changed since it was shown. Look at it again.", record_id=record_id)
        )
    return {name: value for name, value in found.items() if name != "row_id"}


def record_before_board(store: Store, record_id: str, asset: str | None, source: str | None) -> Row:
    """The `record`, its `rule` and `rulings`, its neighbours, and a first estimate of each score's Ao."""
    found = _find(store, record_id, asset, source)
    names = {name: found[name] for name in ("record_id", "asset", "source")}
    (record,) = store.rows(sql_text("explain/record.event"), names)
    rules = store.rows(sql_text("explain/lookups.rule"), [record["rule"]])
    return found | {
        "record": record,
        "rule": next(iter(rules), None),
        "rulings": store.rows(sql_text("explain/record.rulings"), names),
        **{
            name: store.rows(sql_text(f"board/meeting.{name}"), {"row_id": found["row_id"]})
            for name in ("trials", "around")
        },
    }


def _find(store: Store, record_id: str, asset: str | None, source: str | None) -> Row:
    names = {"record_id": record_id, "asset": asset, "source": source}
    found = store.rows(sql_text("board/meeting.record"), names)
    if not found:
        named = (
            Phrase("{record_id!r} of {asset}", record_id=record_id, asset=asset) if asset else repr(record_id)
        )
        raise UsageError(
            Phrase("The last run has no record {named}. The view `events` lists the records.", named=named)
        )
    if len(found) > 1:
        raise UsageError(
            Phrase(
                "Several records have the id {record_id}. Give its asset or its source too.",
                record_id=record_id,
            )
        )
    return found[0]
