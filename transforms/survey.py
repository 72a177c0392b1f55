"""A first look at a log that has no mapping yet: what each of its columns holds."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fleetram.schemas.errors import FileRefusedError
from fleetram.schemas.fields import LOGS
from fleetram.schemas.findings.messages import Message
from fleetram.schemas.source import Source
from fleetram.transforms.export_headers import in_plain_words
from fleetram.transforms.formats.opening import open_sheets
from fleetram.transforms.layout.body import read_body
from fleetram.transforms.layout.forms.sheets import holds_forms, list_of_forms
from fleetram.transforms.layout.headers import Header, Heading, find_header
from fleetram.transforms.layout.shapes import Keys, wide_shape
from fleetram.transforms.layout.wide import unfold
from fleetram.transforms.notes import Notes
from fleetram.transforms.sheets import Floats, Mask, Sheet
from fleetram.transforms.values.numbers import NumberReader
from fleetram.transforms.values.respelling import length_of_range
from fleetram.transforms.values.swapped_dates import look_swapped
from fleetram.transforms.values.text import map_distinct, to_mask, without_placeholders
from fleetram.transforms.values.time_spellings import DAY, as_clock_text
from fleetram.transforms.values.times import TimeReader, are_dates_alone

SAMPLE_ROWS = 30_000
_MOST = 0.8
_GLANCE = 500
"""So many cells show whether a column holds times at all."""
_STOP = re.compile(r"(?i)down|outage|stop|repair|durat|durac|parad|정지|고장|정비|수리|작업|조치|[비불]가동")
"""Under such a header, 08:00~12:00 is a length. Under another, it may be a shift."""


@dataclass(frozen=True, eq=False)
class Column:
    header: str
    """As a mapping must write it."""
    label: str
    remark: str
    field: str | None
    """The field that it gives with no mapping."""
    cells: list[str | None]
    counts: Counter[str]
    hours: Floats | None
    """If most cells are numbers or durations: their values, with NaN elsewhere."""
    clocks: Floats | None
    """If most cells are a time of day alone: hours since midnight, with NaN elsewhere."""
    moments: Floats | None = None
    """If most cells are dates: hours since 1970, with NaN elsewhere."""
    has_clocks: bool = False
    """Whether its dates have times of day, other than 00:00 throughout."""
    has_only_midnights: bool = False
    depends_on_order: bool = False

    @property
    def is_clock(self) -> bool:
        return self.clocks is not None

    @property
    def filled_share(self) -> float:
        return self.counts.total() / max(len(self.cells), 1)


@dataclass(frozen=True)
class Dates:
    """How a sheet's dates are written."""

    orders: list[str]
    """Those that the fewest dates rule out. The columns' moments are in the first."""
    is_stated: bool
    is_closest: bool
    """Whether the first order keeps the dates far closer together than the next."""
    misfits: list[str]
    swapped: bool | Literal["all"]
    """As `swapped_dates` would say it."""
    is_by_custom: bool = False
    """Whether the first order is only that of the countries that write so."""


@dataclass(frozen=True)
class Survey:
    sheet: str | None
    table: str
    """The table whose fields its headers name the most, and `maintenance` if none does."""
    is_recognised: bool
    columns: list[Column]
    dates: Dates
    separator: str | None
    shape: Keys
    """For forms and wide logs, the keys that give these columns."""


def survey_log(path: Path, blank: Source) -> list[Survey]:
    """Describe each visible sheet that has a header. `blank` gives the encoding and the date order."""
    sheets = _visible_sheets(path, blank)
    if holds_forms(sheets, blank):
        return [_survey_forms(sheets, blank)]
    surveys = [survey for sheet in sheets if (survey := _survey_wide(sheet, blank) or _survey(sheet, blank))]
    if not surveys:
        raise FileRefusedError(Message("no_header", wording="drafting"))
    return surveys


def survey_forms(paths: Iterable[Path], blank: Source) -> Survey:
    """Describe the forms of several files as one log."""
    return _survey_forms([sheet for path in paths for sheet in _visible_sheets(path, blank)], blank)


def _visible_sheets(path: Path, blank: Source) -> list[Sheet]:
    return [sheet for sheet in open_sheets(path, blank, Notes()) if sheet.top and not sheet.is_hidden]


def _survey_forms(sheets: list[Sheet], blank: Source) -> Survey:
    return _describe(*list_of_forms(sheets, blank), "maintenance", blank, {"layout": "form"})


def _survey_wide(sheet: Sheet, blank: Source) -> Survey | None:
    shape = wide_shape(sheet, blank)
    if not shape:
        return None
    source = Source.model_validate({"files": "*", **shape})
    unfolded = unfold(sheet, LOGS[source.table], source, Notes())
    return _describe(*unfolded, source.table, blank, shape) if unfolded else None


def _survey(sheet: Sheet, blank: Source) -> Survey | None:
    headers = {name: find_header(sheet, table, blank.changed(table=name)) for name, table in LOGS.items()}
    found = {name: header for name, header in headers.items() if header and len(header.fields) > 1}
    table = max(found, key=lambda name: len(found[name].fields), default="maintenance")
    if table != "maintenance" and found[table].missing:
        table = "maintenance"
    header = found.get(table) or _first_row_of_words(sheet, blank)
    survey = _describe(sheet, header, table, blank, {}) if header else None
    if survey and table == "assets" and _lists_stays(survey):
        header = found.get("maintenance") or _first_row_of_words(sheet, blank)
        return _describe(sheet, header, "maintenance", blank, {}) if header else survey
    return survey


def _lists_stays(survey: Survey) -> bool:
    """A register has each asset once. "In service" beside names that recur is the end of an outage."""
    names = next(each.counts for each in survey.columns if each.field == "asset")
    return len(names) < _MOST * names.total() and any(each.moments is not None for each in survey.columns)


def _describe(sheet: Sheet, header: Header, table: str, blank: Source, shape: Keys) -> Survey:
    block = next(read_body(sheet, header, Notes()))
    fields = {at: name for name, groups in header.fields.items() for group in groups for at in group}
    labels = Counter(heading.label for heading in header.headings)
    cells = {
        at: without_placeholders(block.columns[at][:SAMPLE_ROWS])
        for at, heading in enumerate(header.headings)
        if heading.names
    }
    dated = [at for at in cells if _is_dated(cells[at], sheet, blank)]
    # Five-digit order numbers pass for serial dates, and say nothing of how dates are written.
    spelt = [at for at in dated if not pc.all(pc.utf8_is_digit(cells[at])).as_py()]
    dates, reading = _read_dates([cells[at] for at in spelt], sheet, blank)
    columns = []
    for at in cells:
        heading = header.headings[at]
        name = heading.names[0] if labels[heading.label] > 1 else heading.label
        columns.append(
            _column(heading, name, fields.get(at), cells[at], sheet, reading if at in dated else None, blank)
        )
    return Survey(sheet.name, table, not header.missing, columns, dates, sheet.separator, shape)


def _first_row_of_words(sheet: Sheet, blank: Source) -> Header | None:
    """Where no header is known, it is the first row of words that is about as wide as the table."""
    rows = [(number, [cell for cell in cells if cell.strip()]) for number, cells in sheet.top]
    widest = max(len(cells) for _, cells in rows)
    unnumbered = [number for number, cells in sheet.top[:1] if not cells[0].strip()]
    for number, cells in rows:
        # A data frame's export leaves the header of its row numbers empty.
        width = len(cells) + (len(cells) > 1 and number in unnumbered)
        if width >= _MOST * widest and not any(re.match(r"\s*\d+[-./:]\d", cell) for cell in cells):
            return find_header(sheet, LOGS["maintenance"], blank.changed(header_row=number or None))
    return None


def _read_dates(columns: list[pa.Array], sheet: Sheet, blank: Source) -> tuple[Dates, Source]:
    """Judge the sheet's dates together, and return the source that reads them as judged."""
    reader = TimeReader(blank, "UTC", sheet.date_system)
    for cells in columns:
        reader.read(cells)
    order = reader.order
    orders: list[str] = [blank.date_order] if blank.date_order else order.likeliest
    is_closest = len(orders) > 1 and 0 < 3 * order.span_years(orders[0]) <= order.span_years(orders[1])
    is_european = order.is_dotted or sheet.separator == ";"
    if is_by_custom := set(orders) == {"dmy", "mdy"} and is_european and not is_closest:
        orders = ["dmy", "mdy"]
    reading = blank.changed(date_order=orders[0] if order.matters else blank.date_order, swapped_dates=False)
    swapped: bool | Literal["all"] = reader.swaps.is_convincing
    if not swapped:
        swapped = "all" if _look_swapped(columns, TimeReader(reading, "UTC", sheet.date_system)) else False
    dates = Dates(orders, bool(blank.date_order), is_closest, order.misfits(orders[0]), swapped, is_by_custom)
    return dates, reading.changed(swapped_dates=swapped)


def _look_swapped(columns: list[pa.Array], reader: TimeReader) -> bool:
    """The fullest column speaks for all, since a spreadsheet treats them alike."""
    if not columns:
        return False
    times = reader.read(min(columns, key=lambda each: each.null_count))
    return look_swapped(times.values[times.is_known & ~times.is_month & ~times.has_offset])


def _is_most(is_read: Mask, cells: pa.Array) -> bool:
    """Words such as "unknown" do not count against a column of times or numbers, unless they fill it."""
    has_digit = to_mask(pc.match_substring_regex(cells, r"\d"))
    filled = len(cells) - cells.null_count
    return bool(is_read.sum() >= max(1, filled / 4, (has_digit | is_read).sum() / 2))


def _is_dated(cells: pa.Array, sheet: Sheet, blank: Source) -> bool:
    some = cells.drop_null()
    some = some.take(np.arange(0, len(some), len(some) // _GLANCE + 1))
    times = TimeReader(blank, "UTC", sheet.date_system).read(some)
    return _is_most(times.is_known & ~times.is_month, some)


def _clocks(label: str, cells: pa.Array, blank: Source) -> Floats | None:
    """0930 and 9.30 are times of day only under a header that says so."""
    texts = cells.drop_null().unique().to_pylist()[:_GLANCE]
    is_named = bool(re.search("(?i)time|hora|시각|시간", label))
    is_edge = bool(re.search("(?i)start|end|begin|finish|inicio|fin|fim|시각|시작|종료|발생", label))
    is_digits = all(re.fullmatch(r"0|([01]?\d|2[0-4])\.?[0-5]\d([0-5]\d)?", text) for text in texts)
    has_zero = any(re.fullmatch(r"0\d{3}(\d\d)?", text) for text in texts)
    if is_named and ("시각" in label or has_zero or (is_edge and is_digits)):
        cells = map_distinct(cells, as_clock_text)
    elif not any(re.search(r"(?i)\d[:시]|\dh\d|\d ?[ap]\.? ?m", text) for text in texts):
        return None
    else:
        cells = pc.replace_substring_regex(cells, r"^1899-12-3[01][ T]", "")
        cells = pc.replace_substring_regex(cells, r"^[\d.]+$", "?")
    times = TimeReader(blank, "UTC", None).read(pc.binary_join_element_wise("1970-01-01", cells, " "))
    is_read = times.is_known & times.has_clock
    return np.where(is_read, times.values / 3.6e9, np.nan) if _is_most(is_read, cells) else None


def _column(
    heading: Heading,
    header: str,
    field: str | None,
    cells: pa.Array,
    sheet: Sheet,
    dated: Source | None,
    blank: Source,
) -> Column:
    texts = cells.to_pylist()
    is_ranges = _STOP.search(heading.label) and any(
        length_of_range(text) != text for text in texts[:_GLANCE] if text
    )
    if is_ranges:
        cells = map_distinct(cells, length_of_range)
    is_numbers = to_mask(pc.match_substring_regex(cells, r"^\W?\d|(?i)^pt?\d")).any()
    hours = (
        NumberReader(None, sheet.separator).read(cells, heading.label, "hours").values if is_numbers else None
    )
    column = Column(
        header=header,
        label=heading.label,
        remark=heading.remark,
        field=field,
        cells=texts,
        counts=Counter(filter(None, texts)),
        hours=hours if hours is not None and _is_most(np.isfinite(hours), cells) else None,
        clocks=None if dated or is_ranges else _clocks(in_plain_words(heading.label), cells, blank),
    )
    if not dated:
        return column
    reader = TimeReader(dated, "UTC", sheet.date_system)
    times = reader.read(cells)
    is_dated = times.is_known & ~times.is_month
    is_timed = not are_dates_alone(
        int((is_dated & times.has_clock).sum()), int((is_dated & ~times.has_clock).sum())
    )
    has_only_midnights = is_timed and not (times.values[is_dated] % DAY).any()
    return replace(
        column,
        moments=np.where(is_dated, times.values / 3.6e9, np.nan),
        has_clocks=is_timed and not has_only_midnights,
        has_only_midnights=has_only_midnights,
        depends_on_order=reader.order.matters,
    )
