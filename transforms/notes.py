"""Collects a file's findings, listing the first few of each kind and counting the rest."""

from collections import Counter
from collections.abc import Callable

import numpy as np

from fleetram.schemas.reading import Finding
from fleetram.transforms.sheets import Integers, Mask

MOST_LISTED = 20


class Notes:
    def __init__(self) -> None:
        self.sheet: str | None = None
        """The sheet being read, which messages then name."""
        self._listed: list[Finding] = []
        self._counts: Counter[str] = Counter()

    def add(self, code: str, message: str, row: int | None = None) -> None:
        self._counts[code] += 1
        if self._counts[code] <= MOST_LISTED:
            where = f"Sheet {self.sheet!r}: " if self.sheet else ""
            self._listed.append(Finding(code, where + message, row))

    def add_rows(self, code: str, rows: Integers, is_noted: Mask, describe: Callable[[int], str]) -> None:
        """Note each marked row. `describe` takes a row's position in `rows`."""
        positions = np.flatnonzero(is_noted)
        listed = positions[: max(0, MOST_LISTED - self._counts[code])]
        for position in listed:
            self.add(code, describe(int(position)), int(rows[position]))
        self._counts[code] += len(positions) - len(listed)

    def findings(self) -> list[Finding]:
        rest = [
            Finding(code, f"{count - MOST_LISTED:,} more of this kind are not listed.")
            for code, count in self._counts.items()
            if count > MOST_LISTED
        ]
        return self._listed + rest
