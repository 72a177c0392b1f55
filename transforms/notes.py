"""Collects a file's findings, listing the first few of each kind and counting the rest."""

from collections import Counter
from collections.abc import Callable

import numpy as np

from fleetram.schemas.findings.messages import Message
from fleetram.schemas.reading import Finding
from fleetram.transforms.sheets import Integers, Mask

MOST_LISTED = 20


class Notes:
    def __init__(self) -> None:
        self.sheet: str | None = None
        """The sheet being read, which messages then name."""
        self._listed: list[Finding] = []
        self._counts: Counter[str] = Counter()

    def add(self, message: Message, row: int | None = None) -> None:
        self._counts[message.code] += 1
        if self._counts[message.code] <= MOST_LISTED:
            self._listed.append(Finding(message.changed(in_sheet=self.sheet) if self.sheet else message, row))

    def add_rows(self, rows: Integers, is_noted: Mask, describe: Callable[[int], Message]) -> None:
        """Note each marked row under one code. `describe` takes a row's position in `rows`."""
        positions = np.flatnonzero(is_noted).tolist()
        for at in positions[:MOST_LISTED]:
            self.add(describe(at), int(rows[at]))
        if len(positions) > MOST_LISTED:
            self._counts[describe(positions[0]).code] += len(positions) - MOST_LISTED

    def findings(self) -> list[Finding]:
        rest = [
            Finding(Message(code, wording="more_in_file", count=count - MOST_LISTED))
            for code, count in self._counts.items()
            if count > MOST_LISTED
        ]
        return self._listed + rest
