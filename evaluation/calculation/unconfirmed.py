"""The guesses of a draft that nobody has confirmed, as doubts."""

from fleetram.schemas.file_names import PROGRAM_FILE
from fleetram.schemas.findings.messages import Message
from fleetram.schemas.program import Program
from fleetram.schemas.reading import Finding, Stake
from fleetram.schemas.source import Unconfirmed
from fleetram.warehouse.findings import raise_findings
from fleetram.warehouse.store import Store, sql_text


def add_unconfirmed(store: Store, program: Program) -> None:
    findings = []
    for source in (each for each in program.sources if each.unconfirmed):
        rows = store.value(sql_text("run/lookups.rows_of_source"), [source.id])
        for key, guess in source.unconfirmed.items():
            message = Message("unconfirmed_guess", key=key, source=source.id, note=guess.note)
            stake = _stake(guess, rows, f"{source.id}: {key}")
            findings.append(Finding(message, source_file=PROGRAM_FILE, stakes=(stake,)))
    raise_findings(store, findings)


def _stake(guess: Unconfirmed, rows: int, doubt_key: str) -> Stake:
    """The price was worked out on the log as it was drafted, and grows with the source."""
    if guess.hours is None and guess.failures is None:
        return Stake(doubt_key=doubt_key)
    growth = max(1, rows / guess.rows) if guess.rows else 1
    return Stake((guess.hours or 0) * growth, (guess.failures or 0) * growth, doubt_key=doubt_key)
