"""Collects a file's findings, listing the first few of each kind and counting the rest."""

from collections import Counter
from collections.abc import Callable, Iterable

import numpy as np

from fleetram.schemas.findings.catalogue import catalogue
from fleetram.schemas.findings.messages import Message
from fleetram.schemas.reading import NOTHING_AT_STAKE, Finding, Stake
from fleetram.transforms.sheets import Integers, Mask

MOST_LISTED = 20


class Notes:
    def __init__(self) -> None:
        self.sheet: str | None = None
        """The sheet being read, which messages then name."""
        self._found: list[Finding] = []
        self._counts: Counter[str] = Counter()

    def add(self, message: Message, row: int | None = None, stakes: Iterable[Stake] = ()) -> None:
        """What a finding has at stake counts in full, whether or not it is listed."""
        self._counts[message.code] += 1
        is_listed = self._counts[message.code] <= MOST_LISTED
        entry = catalogue()[message.code]
        if is_listed or entry.flatters:
            said = message.changed(in_sheet=self.sheet) if self.sheet else message
            priced = tuple(stakes) or ((Stake(entry.hours_each),) if entry.hours_each else ())
            self._found.append(Finding(said, row, stands_for=int(is_listed), stakes=priced))

    def add_rows(
        self,
        rows: Integers,
        is_noted: Mask,
        describe: Callable[[int], Message],
        stakes: Iterable[Stake] = (),
    ) -> None:
        """Note each marked row under one code. `describe` takes a row's position; `stakes` cover all."""
        positions = np.flatnonzero(is_noted).tolist()
        if not positions:
            return
        code = describe(positions[0]).code
        each = catalogue()[code].hours_each
        priced = tuple(stakes) or ((Stake(each * len(positions)),) if each else ())
        for at in positions[:MOST_LISTED]:
            self.add(describe(at), int(rows[at]), priced)
            priced = priced and (NOTHING_AT_STAKE,)
        self._counts[code] += max(len(positions) - MOST_LISTED, 0)

    def findings(self) -> list[Finding]:
        rest = [
            Finding(
                Message(code, wording="more_in_file", count=count - MOST_LISTED), stakes=(NOTHING_AT_STAKE,)
            )
            for code, count in self._counts.items()
            if count > MOST_LISTED
        ]
        return self._found + rest
