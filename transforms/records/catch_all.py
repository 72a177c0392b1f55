"""Prices the records whose kind plainly says a failure, but which a "*" in `values.kind` makes other work."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fleetram.schemas.findings.messages import Message
from fleetram.schemas.limits import MAX_HOURS
from fleetram.schemas.reading import Stake
from fleetram.schemas.source import Source
from fleetram.transforms.notes import Notes
from fleetram.transforms.records.parsing import Records
from fleetram.transforms.records.unread import counted_hours
from fleetram.transforms.records.unread_cells import HOUR
from fleetram.transforms.values.text import to_mask, word_key
from fleetram.transforms.values.time_spellings import DAY

_FAILURE = re.compile(
    r"(?i)\b(break[ -]?downs?|broken?|fail(ures?|ed)|faults?|faulty|defects?|malfunctions?|corrective|cm"
    r"|un(planned|scheduled)|emergency|forced outage|^repairs?$)\b"
    r"|고장|결함|돌발|긴급|사후\s*(정비|보전)|^수리$"
)
# "No fault found", a "failure-finding task" and an "emergency drill" are none.
_NO_FAILURE = re.compile(
    r"(?i)\b(no|non|not)\b|finding|inspect|test|check|drill|train|prevent|analys|\b(planned|scheduled)"
    r"|없|아님|[무비]고장|예방|점검|검사|시험|훈련"
)


def note_caught_failures(records: Records, source: Source, notes: Notes) -> None:
    values = source.values.get("kind", {})
    if values.get("*", "corrective") == "corrective" or "kind" not in records.cells:
        return
    cells, listed = records.cells["kind"], set(map(word_key, values))
    is_other = to_mask(pc.not_equal(records.columns["kind"], "corrective")) & ~records.is_refused()
    if "event" in records.columns:
        is_other &= ~to_mask(pc.equal(records.columns["event"], "end"))
    for word in cells.filter(pa.array(is_other)).drop_null().unique().to_pylist():
        spaced = word.replace("_", " ")
        if word_key(word) not in listed and _FAILURE.search(spaced) and not _NO_FAILURE.search(spaced):
            caught = np.flatnonzero(is_other & to_mask(pc.equal(cells, word)))
            message = Message("failure_in_catch_all", text=word[:80], count=len(caught))
            notes.add(message, int(records.rows[caught[0]]), _stakes(records, caught.tolist()))


def _stakes(records: Records, caught: list[int]) -> list[Stake]:
    """A record with no known end may last for ever. One with a date alone may lie later in its day."""
    hours = np.nan_to_num(counted_hours(records), nan=MAX_HOURS)
    starts, slack = records.instants["started_at"], DAY * ~records.times["started_at"].has_clock
    return [
        Stake(
            hours_at_stake=float(hours[at]),
            failures_at_stake=1,
            asset=records.columns["asset"][at].as_py(),
            from_us=int(starts[at]),
            to_us=int(starts[at] + slack[at]) + int(hours[at] * HOUR),
        )
        for at in caught
    ]
