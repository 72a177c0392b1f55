"""What reading one file gives. It holds paths, not frames, so it can cross tasks and machines."""

from dataclasses import dataclass
from pathlib import Path

from fleetram.schemas.findings.messages import Message

EXTRA_PREFIX = "extra:"
"""Marks a column of `Reading.rows` that no field claims; the log's header follows it."""


@dataclass(frozen=True)
class Finding:
    """A doubt about accepted data."""

    content: Message
    source_row: int | None = None
    source_file: str | None = None
    """Left out by a reader, whose findings are all about its one file."""
    period_key: int | None = None
    asset_key: int | None = None
    row_id: int | None = None
    """These three are the store's keys, which a reader does not know."""
    stands_for: int = 1
    """How many findings it counts as, if it stands for those that are not listed."""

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
