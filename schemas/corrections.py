"""Where a release gives another result than the one before, from the same files, because that one was wrong.

The code of each correction is guarded by its name. A run applies them all. `reproduce` leaves out those that
came after the evaluation, to confirm it as it was made, and then names the ones that change it.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

from pydantic import PrivateAttr

from fleetram.schemas.toml_files import Section


@dataclass(frozen=True)
class Correction:
    release: str
    cause: str
    """What holds from that release on, in a sentence for the user."""


CORRECTIONS: dict[str, Correction] = {
    "unchanged_rows": Correction(
        "0.2.0", "A row that is saved again unchanged is no newer version, and undoes no correction."
    ),
    "dated_redundancy": Correction(
        "0.2.0", "Long records on redundant units that have dates alone overlap, as their dates say."
    ),
    "frozen_register": Correction("0.2.0", "A freeze covers the files of the asset register."),
    "renamed_period": Correction(
        "0.2.0", "A period that takes the place of a frozen one is held to that freeze."
    ),
    "open_status": Correction("0.2.0", "A record with no end whose status says that it is open is open."),
    "blank_repair_time": Correction("0.2.0", "A blank repair time is unknown, and is left out of MTTR."),
    "whole_totals": Correction("0.2.0", "The shares of an operating total add up to exactly that total."),
    "unlogged_operation": Correction(
        "0.2.0",
        "An empty operating log, or an asset that only `fleet_size` adds, gives no operating hours, "
        "and with none MTBF is unknown.",
    ),
    "supply_delay": Correction(
        "0.2.0", "A column of hours spent waiting for parts, such as 부품대기시간, is delay."
    ),
    "waiting_for_parts": Correction(
        "0.2.0", "A state such as NMCS, waiting for parts, is delay and not work."
    ),
    "misread_meter": Correction(
        "0.2.0", "A meter reading that is out of line with both neighbours is left out."
    ),
    "words_in_rules": Correction(
        "0.2.0", "A rule matches a standard value by any of its words, such as 소음."
    ),
    "doubts_hold": Correction(
        "0.2.0", "A result that open doubts could change is provisional, and at best met. A run lists them."
    ),
    "more_spellings": Correction(
        "0.2.0",
        "A time such as noon or 2 enero 2025 is read and not rejected. So is a duration with its unit in "
        "another language or in a column of its own, in minutes and seconds, or as a range of times.",
    ),
    "past_midnight": Correction(
        "0.2.0", "An end that shares its start's date, and is earlier than the start, is on the next day."
    ),
    "stray_time_of_day": Correction(
        "0.2.0", "A few times of day in a column of dates leave the other cells whole days."
    ),
    "month_or_minute": Correction("0.2.0", "A duration such as 1M, which could be a month, is rejected."),
    "operating_units": Correction(
        "0.2.0",
        "Operating rows of different units are kept apart, and units that run side by side count once.",
    ),
    "units_of_parts": Correction(
        "0.2.0", "Of several columns that add up to a duration, one headed Days or Minutes is in that unit."
    ),
    "labelled_units_row": Correction(
        "0.2.0",
        "A row of units that has a label of its own gives the units of the columns, and is no record.",
    ),
}


def corrections_after(release: str) -> frozenset[str]:
    return frozenset(name for name, each in CORRECTIONS.items() if _order(each.release) > _order(release))


def _order(release: str) -> list[int]:
    return [int(part) for part in release.split(".")]


class Correctable(Section):
    """A table of the program file that can be read as an earlier release read it."""

    _uncorrected: frozenset[str] = PrivateAttr(default=frozenset())

    @property
    def uncorrected(self) -> frozenset[str]:
        return self._uncorrected

    def is_corrected(self, name: str) -> bool:
        assert name in CORRECTIONS, name
        return name not in self._uncorrected

    def without_corrections(self, names: Iterable[str]) -> Self:
        copy = self.changed()
        copy._uncorrected = frozenset(names)
        return copy
