"""Reads a `history_file`: the lengths of a predecessor's outages."""

import re
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from fleetram.schemas.errors import FileRefusedError
from fleetram.schemas.fields import MAINTENANCE
from fleetram.schemas.limits import MAX_HOURS
from fleetram.schemas.source import Source
from fleetram.schemas.times import HOUR_US
from fleetram.transforms.formats.opening import open_sheets
from fleetram.transforms.layout.headers import find_header, header_key
from fleetram.transforms.logs import read_log
from fleetram.transforms.notes import Notes
from fleetram.transforms.sheets import Floats, Sheet, block_of
from fleetram.transforms.values.numbers import NumberReader
from fleetram.transforms.values.text import clean, is_filled

_LENGTH_HEADER = re.compile(
    r"(outage|down|downtime|length|duration)*(hours|hrs|h|minutes|min|days)?|(불가동|고장|정지)?시간"
)
_UNDATED = "1901-01-02 00:00"
_LAYOUT = (
    "Give one column of lengths, or name their column `hours`, or give `started_at` and `ended_at`, "
    "or `repair_hours` and `delay_hours`."
)


@dataclass(frozen=True)
class PastOutages:
    hours: Floats
    """All above 0."""
    start_us: Floats
    """Of each, where the file has dates."""


def read_past_outages(path: Path, name: str, timezone: str) -> PastOutages:
    """Raises `FileRefusedError`, also for a single bad row: it might be the longest outage."""
    source = Source(table="maintenance", files=name, constants={"asset": "any"})
    try:
        sheets = [each for each in open_sheets(path, source, Notes()) if each.top and not each.is_hidden]
        if len(sheets) > 1:
            raise FileRefusedError("it has several sheets. Keep only the one with the outages.")
        if not sheets:
            return PastOutages(np.empty(0), np.empty(0))
        if all(
            sum(bool(cell.strip()) for cell in cells) == 1 and cells[0].strip() for _, cells in sheets[0].top
        ):
            hours = _single_column(sheets[0])
            return PastOutages(hours[hours > 0], np.empty(0))
        source = _mapped(sheets[0], source)
    except FileRefusedError as error:
        raise error.in_file(name) from None
    return _table(path, name, source, timezone)


def _single_column(sheet: Sheet) -> Floats:
    row, (first, *_) = sheet.top[0]
    reader = NumberReader(None, sheet.separator)
    blocks = list(sheet.blocks(row, 1))
    if re.match(r"\s*[-+.]?\d", first):
        # The first row is no header.
        blocks.insert(0, block_of(sheet.top[:1], 1))
    blocks = [block.where(is_filled(clean(block.columns[0]))) for block in blocks]
    for block in blocks:
        # The decimal mark is settled by the whole file.
        reader.read(block.columns[0], first, "hours")
    parts = [np.empty(0)]
    for block in blocks:
        numbers = reader.read(block.columns[0], first, "hours")
        is_bad = numbers.is_unreadable | (numbers.values < 0) | (numbers.values > MAX_HOURS)
        for at in np.flatnonzero(is_bad | np.isin(block.rows, list(block.faults))):
            cell = block.columns[0][at].as_py()
            raise FileRefusedError(f"row {block.rows[at]}, {cell!r:.80} is not a length of time. Correct it.")
        parts.append(numbers.values)
    return np.concatenate(parts)


def _mapped(sheet: Sheet, source: Source) -> Source:
    """Read the table as a maintenance log, whose dates may be missing."""
    for _, cells in sheet.top:
        named = [cell for cell in cells if (key := header_key(cell)) and _LENGTH_HEADER.fullmatch(key)]
        if len(named) > 1:
            raise FileRefusedError(f"both {named[0]!r} and {named[1]!r} could be the lengths. Keep one.")
        if named:
            source = source.changed(columns={"repair_hours": named[0]})
            break
    header = find_header(sheet, MAINTENANCE, source)
    if header is None or not header.fields.keys() & {"ended_at", "repair_hours"}:
        raise FileRefusedError(f"no column holds the outages' lengths. {_LAYOUT}")
    if "started_at" in header.fields:
        return source
    if "repair_hours" not in header.fields:
        raise FileRefusedError(f"it has ends, but no starts. {_LAYOUT}")
    return source.changed(constants={**source.constants, "started_at": _UNDATED})


def _table(path: Path, name: str, source: Source, timezone: str) -> PastOutages:
    with tempfile.TemporaryDirectory(prefix="fleetram-", ignore_cleanup_errors=True) as work:
        reading = read_log(path, name, source, timezone, Path(work))
        for part in reading.rejects:
            bad = pq.ParquetFile(part).read().slice(0, 1).to_pylist()[0]
            where = f"row {bad['source_row']}, {bad['value'] or ''!r}"
            raise FileRefusedError(f"{where}: {bad['reason']}").in_file(name)
        parts = [pq.ParquetFile(part).read() for part in reading.rows]

    def column(field: str) -> Floats:
        pieces = [
            rows[field] if field.endswith("_hours") else rows[field].cast(pa.int64())
            for rows in parts
            if field in rows.column_names
        ]
        return np.concatenate([each.to_numpy() for each in pieces]) if pieces else np.full(size, np.nan)

    size = sum(map(len, parts))
    start_us, hours = column("started_at"), column("repair_hours")
    if not source.columns:
        by_clock = (column("ended_at") - start_us) / HOUR_US
        summed = np.nan_to_num(hours) + np.nan_to_num(column("delay_hours"))
        is_by_date = (column("is_start_date_only") == 1) | (column("is_end_date_only") == 1)
        hours = np.where(np.isnan(by_clock) | (is_by_date & (summed > 0)), summed, by_clock)
    return PastOutages(hours[hours > 0], start_us[hours > 0].astype(float))
