"""What reading one file gives. It holds paths, not frames, so it can cross tasks and machines."""

from dataclasses import dataclass
from pathlib import Path

EXTRA_PREFIX = "extra:"
"""Marks a column of `Reading.rows` that no field claims; the log's header follows it."""


@dataclass(frozen=True)
class Finding:
    """A doubt about accepted data."""

    code: str
    message: str
    source_row: int | None = None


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
    """Parquet files with a line per refused cell: `source_row`, `source_sheet`, `field`, `value` and
    `reason`, and the row's `record_id`, `asset`, `started_at` and `ended_at` where they can be read.
    `ended_at` is the latest that the row can have ended, and null if that is unknown.
    """
    rows_read: int
    rows_rejected: int
    findings: tuple[Finding, ...] = ()
