"""Names the rows that count though a person would not see them, and prices those that help the system."""

from collections.abc import Iterator

import numpy as np

from fleetram.schemas.findings.messages import Message
from fleetram.schemas.reading import NOTHING_AT_STAKE, Stake
from fleetram.transforms.notes import Notes
from fleetram.transforms.records.parsing import Records
from fleetram.transforms.records.unread import counted_hours
from fleetram.transforms.sheets import Block, Mask, Sheet
from fleetram.transforms.values.zones import NO_TIME


def note_unseen(block: Block, records: Records, sheet: Sheet, notes: Notes) -> None:
    def describe(at: int) -> Message:
        text = " ".join(filter(None, (column[at].as_py() for column in block.columns)))[:80]
        is_struck = sheet.unseen_rows[int(block.rows[at])] == "struck"
        return Message("unseen_row", wording="struck" if is_struck else None, text=text)

    if sheet.unseen_rows:
        is_unseen = np.isin(block.rows, list(sheet.unseen_rows))
        is_first = np.diff(block.rows, prepend=-1) > 0  # A wide row gives several records.
        stakes = [*_stakes(records, is_unseen & ~records.is_refused()), NOTHING_AT_STAKE]
        notes.add_rows(block.rows, is_unseen & is_first, describe, stakes)


def _stakes(records: Records, is_unseen: Mask) -> Iterator[Stake]:
    """A fault that counts cannot flatter. Hours run can, and so can neutral time, which may hide outages."""
    if "state" not in records.columns or "ended_at" not in records.instants:
        return
    hours, starts, ends = counted_hours(records), records.instants["started_at"], records.instants["ended_at"]
    for at in np.flatnonzero(is_unseen & (ends != NO_TIME)):
        is_neutral = records.columns["state"][at].as_py() == "neutral"
        yield Stake(
            hours_at_stake=float(hours[at]) if is_neutral else 0,
            usage_at_stake=0 if is_neutral else float(hours[at]),
            asset=records.columns["asset"][at].as_py(),
            from_us=int(starts[at]),
            to_us=int(ends[at]),
        )
