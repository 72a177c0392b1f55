"""The parts of the doubts that SQL cannot give: the board's acceptances, and the catalogue's words."""

from collections.abc import Sequence

from fleetram.evaluation.archive.journal import standing_acceptances
from fleetram.schemas.findings.messages import stored_message
from fleetram.schemas.journal import Entry
from fleetram.warehouse.store import Store, sql_text


def add_acceptances(store: Store, entries: Sequence[Entry]) -> None:
    store.put(
        "acceptances",
        "doubt_id varchar, facts varchar, accepted_by varchar, accepted_reason varchar,"
        " accepted_at timestamptz",
        [
            (each.doubt_id, each.facts, each.accepted_by, each.reason, each.recorded_at)
            for each in standing_acceptances(entries).values()
        ],
    )


def add_doubt_words(store: Store) -> None:
    rows = store.rows(sql_text("board/doubts.unworded"))
    said = [(row, stored_message(**row)) for row in rows]
    store.put(
        "doubt_words",
        "code varchar, parameters varchar, message varchar, advice varchar",
        [
            (*row.values(), f"{message.sentence()} {message.advice()}", message.advice())
            for row, message in said
        ],
    )
