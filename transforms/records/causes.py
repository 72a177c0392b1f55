"""Says once why a share of a file's rows is rejected."""

from collections import Counter

from fleetram.schemas.findings.messages import Message
from fleetram.transforms.notes import Notes
from fleetram.transforms.records.parsing import Records

_FEWEST_ROWS = 5
_LEAST_SHARE = 0.05


class RejectCauses:
    def __init__(self) -> None:
        self._counts: Counter[tuple[str | None, Message]] = Counter()
        self._first: dict[tuple[str | None, Message], tuple[int, str]] = {}

    def observe(self, records: Records) -> None:
        for name, reason, is_refused in records.problems:
            at = int(is_refused.argmax())
            cell = records.cells[name][at].as_py() if name in records.cells else None
            self._counts[name, reason] += int(is_refused.sum())
            self._first.setdefault((name, reason), (int(records.rows[at]), (cell or "")[:80]))

    def conclude(self, rows_read: int, notes: Notes) -> None:
        for (name, reason), count in self._counts.most_common():
            if count >= max(_FEWEST_ROWS, _LEAST_SHARE * rows_read):
                row, text = self._first[name, reason]
                values = {"count": count, "rows": rows_read, "reason": reason, "text": text, "field": name}
                if name is None:
                    notes.add(Message("rejected_alike", wording="whole_rows", **values), row)
                elif not text:
                    notes.add(Message("rejected_alike", wording="empty", **values), row)
                else:
                    notes.add(Message("rejected_alike", **values), row)
