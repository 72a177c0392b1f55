"""A first look at a log that has no mapping yet: what each of its columns holds."""

import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pyarrow as pa

from fleetram.schemas.errors import FileRefusedError
from fleetram.schemas.fields import LOGS
from fleetram.schemas.findings.messages import Message
from fleetram.schemas.source import Source
from fleetram.transforms.formats.opening import open_sheets
from fleetram.transforms.layout.body import read_body
from fleetram.transforms.layout.headers import Header, Heading, find_header
from fleetram.transforms.notes import Notes
from fleetram.transforms.sheets import Floats, Sheet
from fleetram.transforms.values.numbers import NumberReader
from fleetram.transforms.values.text import without_placeholders
from fleetram.transforms.values.time_spellings import as_clock_text, read_clock
from fleetram.transforms.values.times import TimeReader

SAMPLE_ROWS = 30_000
_MOST = 0.8


@dataclass(frozen=True, eq=False)
class Column:
    header: str
    """As a mapping must write it."""
    remark: str
    field: str | None
    """The field that it gives with no mapping."""
    cells: list[str | None]
    counts: Counter[str]
    hours: Floats | None
    """If most cells are numbers or durations: their values, with NaN elsewhere."""
    moments: Floats | None
    """If most cells are dates: hours since 1970, with NaN elsewhere."""
    has_clocks: bool
    """Whether any of its dates has a time of day."""
    date_order: str | None
    """The order that its dates show, if they depend on one and leave no doubt."""
    is_clock: bool
    """Whether most cells are a time of day alone."""

    @property
    def filled_share(self) -> float:
        return self.counts.total() / max(len(self.cells), 1)


@dataclass(frozen=True)
class Survey:
    sheet: str | None
    table: str
    """The table whose fields its headers name the most, and `maintenance` if none does."""
    is_recognised: bool
    columns: list[Column]


def survey_log(path: Path, blank: Source) -> list[Survey]:
    """Describe each visible sheet that has a header. `blank` gives the encoding and the date order."""
    sheets = [sheet for sheet in open_sheets(path, blank, Notes()) if sheet.top and not sheet.is_hidden]
    surveys = [survey for sheet in sheets if (survey := _survey(sheet, blank))]
    if not surveys:
        raise FileRefusedError(Message("no_header", wording="drafting"))
    return surveys


def _survey(sheet: Sheet, blank: Source) -> Survey | None:
    headers = {name: find_header(sheet, table, blank.changed(table=name)) for name, table in LOGS.items()}
    found = {name: header for name, header in headers.items() if header and len(header.fields) > 1}
    table = max(found, key=lambda name: len(found[name].fields), default="maintenance")
    if table != "maintenance" and found[table].missing:
        table = "maintenance"
    header = found.get(table) or _plain_header(sheet, blank)
    if not header:
        return None
    block = next(read_body(sheet, header, Notes()))
    fields = {at: name for name, groups in header.fields.items() for group in groups for at in group}
    labels = Counter(heading.label for heading in header.headings)
    columns = [
        _column(heading, labels[heading.label] > 1, fields.get(at), cells[:SAMPLE_ROWS], sheet, blank)
        for at, (heading, cells) in enumerate(zip(header.headings, block.columns, strict=True))
        if heading.label
    ]
    return Survey(sheet.name, table, not header.missing, columns)


def _plain_header(sheet: Sheet, blank: Source) -> Header | None:
    """Where no header is known, it is the first row of words that is about as wide as the table."""
    rows = [(number, [cell for cell in cells if cell.strip()]) for number, cells in sheet.top]
    widest = max(len(cells) for _, cells in rows)
    for number, cells in rows:
        if len(cells) >= _MOST * widest and not any(re.match(r"\s*\d+[-./:]\d", cell) for cell in cells):
            return find_header(sheet, LOGS["maintenance"], blank.changed(header_row=number or None))
    return None


def _column(
    heading: Heading, is_repeated: bool, field: str | None, cells: pa.Array, sheet: Sheet, blank: Source
) -> Column:
    cells = without_placeholders(cells)
    texts = cells.to_pylist()
    counts = Counter(filter(None, texts))
    enough = max(_MOST * counts.total(), 1)
    hours = NumberReader(None, sheet.separator).read(cells, heading.label, "hours").values
    reader = TimeReader(blank, "UTC", sheet.date_system)
    times = reader.read(cells)
    is_dated = times.is_known & ~times.is_month
    common = counts.most_common(50)
    is_military = "시각" in heading.label or any(re.fullmatch(r"0\d{3}", text) for text, _ in common)
    is_military &= bool(re.search("(?i)time|시각|시간", heading.label))
    clocks = sum(count for text, count in common if read_clock(as_clock_text(text) if is_military else text))
    return Column(
        header=heading.names[0] if is_repeated else heading.label,
        remark=heading.remark,
        field=field,
        cells=texts,
        counts=counts,
        hours=hours if np.isfinite(hours).sum() >= enough else None,
        moments=np.where(is_dated, times.values / 3.6e9, np.nan) if is_dated.sum() >= enough else None,
        has_clocks=bool(times.has_clock.any()),
        date_order=reader.order.proven if is_dated.sum() >= enough else None,
        is_clock=clocks >= max(_MOST * sum(count for _, count in common), 1),
    )
