"""What reading one file gives. It holds paths, not frames, so it can cross tasks and machines."""

from dataclasses import dataclass
from pathlib import Path

from fleetram.schemas.findings.messages import Message

EXTRA_PREFIX = "extra:"
"""Marks a column of `Reading.rows` that no field claims; the log's header follows it."""


@dataclass(frozen=True)
class Stake:
    """The most that a finding could hide, and where. None is no price, which holds any result that is met."""

    hours_at_stake: float | None = None
    """Of down time."""
    failures_at_stake: float | None = None
    usage_at_stake: float | None = None
    """Operating hours that may not have been run. If one of these two is given, the other is 0."""
    repair_hours_at_stake: float | None = None
    """By default `hours_at_stake`."""
    asset: str | None = None
    from_us: int | None = None
    to_us: int | None = None
    doubt_key: str | None = None
    """The stakes of one code, period and key are one doubt. By default it is the file, or else the asset."""
    facts: str | None = None
    """An acceptance lapses when this changes. By default the row's content, or the message and the price."""
    life_unit: str | None = None
    amount_at_stake: float | None = None
    """Of `life_unit`, what may not have been used. It touches only the requirements in that unit."""
    only_requirement: str | None = None
    """The id of the one requirement that it touches, if it leaves all other results alone."""


NOTHING_AT_STAKE = Stake(0, 0, 0)


@dataclass(frozen=True)
class Finding:
    """Something to check in accepted data. It is a doubt if the catalogue says that its code can flatter."""

    content: Message
    source_row: int | None = None
    source_file: str | None = None
    """Left out by a reader, whose findings are all about its one file."""
    period_key: int | None = None
    asset_key: int | None = None
    row_id: int | None = None
    """These three are the store's keys, which a reader does not know."""
    stands_for: int = 1
    """How many findings it counts as, if it stands for those that are not listed. 0 is not listed."""
    stakes: tuple[Stake, ...] = ()
    """With none, a doubt has no price."""

    @property
    def code(self) -> str:
        return self.content.code

    @property
    def message(self) -> str:
        return self.content.text()


@dataclass(frozen=True)
class Reading:
    """One file, read through one source. `rows_read` = rows in `rows` + `rows_rejected`."""

    rows: tuple[Path, ...]
    """Parquet files of accepted rows, repeats included, with these columns:

    - `source_row`, as an editor numbers it, and `source_sheet` in a workbook;
    - each field that the file has, and each field with a default. Times are UTC microseconds, and
      an end is exclusive: a date alone has become the next local midnight. Empty cells are null;
    - maintenance only: `is_start_date_only`, `is_end_date_only` and `has_duration_columns`;
    - `pair_key`, the joined `pair_by` values, if the source names any;
    - each unmapped column as text, under `EXTRA_PREFIX`.
    """
    rejects: tuple[Path, ...]
    """Parquet files with a line per refused cell: `source_row`, `source_sheet`, `field`, `value`, the
    reason's `code` and `parameters`, the `reason` in English, and the row's `record_id`, `asset`,
    `started_at` and `ended_at` where they can be read.
    `ended_at` is the latest that the row can have ended, and null if that is unknown.
    """
    rows_read: int
    rows_rejected: int
    findings: tuple[Finding, ...] = ()
