"""One record before the board: which it is, and what each score would do. It reads stored effects only."""

from typing import Any

from fleetram.evaluation.program.folder import Folder
from fleetram.evaluation.results.opening import open_results
from fleetram.schemas.errors import UsageError
from fleetram.warehouse.store import Store, sql_text

Row = dict[str, Any]


def ruled_record(
    folder: Folder, record_id: str, asset: str | None, source: str | None, seen_version: str | None
) -> Row:
    """The cells by which a ruling names a record."""
    with open_results(folder.root) as store:
        found = _find(store, record_id, asset, source)
    if seen_version not in (None, found["record_version"]):
        raise UsageError(f"{record_id} has changed since it was shown. Look at it again.")
    return {name: value for name, value in found.items() if name != "row_id"}


def record_before_board(store: Store, record_id: str, asset: str | None, source: str | None) -> Row:
    """Its version, the `trials` of each score, other requirements that it could turn, and its neighbours."""
    found = _find(store, record_id, asset, source)
    return found | {
        name: store.rows(sql_text(f"board/meeting.{name}"), {"row_id": found["row_id"]})
        for name in ("trials", "turned_requirements", "around")
    }


def _find(store: Store, record_id: str, asset: str | None, source: str | None) -> Row:
    names = {"record_id": record_id, "asset": asset, "source": source}
    found = store.rows(sql_text("board/meeting.record"), names)
    if not found:
        raise UsageError(
            f"The last run has no record {record_id!r}{f' of {asset}' if asset else ''}."
            " The view `events` lists the records."
        )
    if len(found) > 1:
        raise UsageError(f"Several records have the id {record_id}. Give its asset or its source too.")
    return found[0]
