"""Columns of numbers and durations. The decimal mark is settled for the file, never by the cell."""

import math
import re
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fleetram.schemas.errors import FileRefusedError
from fleetram.schemas.findings.messages import Message
from fleetram.transforms.notes import Notes
from fleetram.transforms.sheets import Floats, Mask
from fleetram.transforms.values.number_spellings import UNIT_SECONDS, read_hours, read_number
from fleetram.transforms.values.respelling import respell_duration
from fleetram.transforms.values.text import is_placeholder, to_mask

_EITHER = r"[1-9]\d{0,2}[.,]\d{3}"
_WRITTEN_WITH = {
    ".": re.compile(r"(\d*|[1-9]\d{0,2}(,\d{3})+)(\.\d*)?"),
    ",": re.compile(r"(\d*|[1-9]\d{0,2}(\.\d{3})+)(,\d+)?"),
}


@dataclass(frozen=True)
class Numbers:
    values: Floats
    """NaN where the cell is empty or unreadable."""
    is_unreadable: Mask


class NumberReader:
    """Reads a file's numbers, gathering the evidence for what 1,234 and 1.234 mean in it."""

    def __init__(
        self, stated_mark: str | None, separator: str | None, *, has_more_spellings: bool = True
    ) -> None:
        self._has_more_spellings = has_more_spellings
        self._stated = stated_mark
        self._separator = separator
        self._marks_seen: set[str] = set()
        self._doubts: dict[tuple[str, bool], tuple[str, str]] = {}
        """A cell and its header for each mark that could be either, in a duration or in another number."""
        self._marks_used: set[str] = set()

    @property
    def has_changed_its_mind(self) -> bool:
        """Whether some value was read by a decision that no longer holds."""
        return bool(self._marks_used - {self.decision})

    @property
    def decision(self) -> str:
        """The decimal mark, on the evidence so far."""
        return self._stated or ("," if self._marks_seen == {","} else ".")

    def read(self, cells: pa.Array, header: str, unit: str | None) -> Numbers:
        """Read durations as hours, where bare numbers count in `unit`; with no unit, plain numbers."""
        coded = cells.dictionary_encode()
        distinct = coded.dictionary
        values = np.full(len(distinct) + 1, np.nan)
        is_unreadable = np.zeros(len(values), bool)
        is_plain = self._find_plain(distinct, header, is_duration=unit is not None)
        plain = distinct.filter(pa.array(is_plain)).cast(pa.float64()).to_numpy()
        values[:-1][is_plain] = plain if unit in (None, "hours") else plain * UNIT_SECONDS[str(unit)] / 3600
        others = np.flatnonzero(~is_plain)
        for at, text in zip(others, distinct.take(others).to_pylist(), strict=True):
            if not is_placeholder(text):
                values[at] = self._read_one(text, header, unit)
                if unit and self._has_more_spellings and math.isnan(values[at]):
                    values[at] = self._read_one(respell_duration(text), header, unit)
                is_unreadable[at] = math.isnan(values[at])
        indices = coded.indices.fill_null(len(distinct)).to_numpy()
        return Numbers(values[indices] + 0.0, is_unreadable[indices])

    def conclude(self, notes: Notes) -> None:
        """Refuse the file if a number could be read two ways, a thousand times apart."""
        if self._stated or (len(self._marks_seen) == 1 and not self._is_point_contradicted()):
            return
        for (mark, is_duration), (text, header) in self._doubts.items():
            is_usual = not self._marks_seen and self._separator != ";"
            if mark == "." and (is_usual or self._separator is None):
                continue
            if is_usual and not is_duration:
                notes.add(Message("decimal_assumed", text=text, column=header))
                continue
            raise FileRefusedError(Message("ambiguous_number", text=text, column=header))

    def _is_point_contradicted(self) -> bool:
        """A comma-separated file seldom groups thousands with points, whatever one cell suggests."""
        return (
            self._separator == "," and self.decision == "," and any(mark == "." for mark, _ in self._doubts)
        )

    def _find_plain(self, distinct: pa.Array, header: str, *, is_duration: bool) -> Mask:
        """Mark the values that Arrow can convert as they stand, and take in their evidence."""
        is_plain = to_mask(pc.match_substring_regex(distinct, r"^-?\d{1,15}(\.\d{1,20})?$"))
        has_point = is_plain & to_mask(pc.match_substring(distinct, "."))
        if self._separator is None or not has_point.any():
            if has_point.any():
                self._marks_seen.add(".")
            return is_plain
        is_either = has_point & to_mask(pc.match_substring_regex(distinct, f"^-?{_EITHER}$"))
        if (has_point & ~is_either).any():
            self._marks_seen.add(".")
        if is_either.any():
            example = distinct[int(is_either.argmax())].as_py()
            self._doubts.setdefault((".", is_duration), (example, header))
            self._marks_used.add(self.decision)
        return is_plain & ~has_point if self.decision == "," else is_plain

    def _read_one(self, text: str, header: str, unit: str | None) -> float:
        def read_digits(digits: str) -> float:
            mark = self._mark_of(digits, (text, header), is_duration=unit is not None)
            return float(digits.replace("," if mark == "." else ".", "").replace(",", "."))

        try:
            value = read_hours(text, unit, read_digits) if unit else read_number(text, read_digits)
        except (ValueError, OverflowError):
            return math.nan
        return value if math.isfinite(value) else math.nan

    def _mark_of(self, digits: str, example: tuple[str, str], *, is_duration: bool) -> str:
        marks = [mark for mark, pattern in _WRITTEN_WITH.items() if pattern.fullmatch(digits)]
        if not marks or (self._stated and self._stated not in marks):
            raise ValueError(digits)
        if len(marks) == 1:
            self._marks_seen.add(marks[0])
            return marks[0]
        if re.fullmatch(_EITHER, digits):
            self._doubts.setdefault((digits[-4], is_duration), example)
            self._marks_used.add(self.decision)
        return self.decision
