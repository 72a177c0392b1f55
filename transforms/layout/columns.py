"""Corrects a header by the rows under it and the title above it, and notes the columns left in doubt."""

import difflib
import re
from dataclasses import replace

from fleetram.schemas.fields import HOUR_PARTS
from fleetram.schemas.findings.messages import Message
from fleetram.schemas.reading import NOTHING_AT_STAKE
from fleetram.schemas.registry import Table
from fleetram.schemas.source import Source
from fleetram.schemas.toml_files import toml_value
from fleetram.transforms.layout.headers import Header, header_key
from fleetram.transforms.notes import Notes
from fleetram.transforms.sheets import Sheet
from fleetram.transforms.values.number_spellings import unit_in
from fleetram.transforms.values.text import is_placeholder
from fleetram.transforms.values.time_spellings import as_clock_text, read_clock

_CLOCK_HEADERS = {
    "started_at": re.compile(r"starttime|(시작|발생|정비)?시각|(시작|발생)시간"),
    "ended_at": re.compile(r"(end|finish)time|(종료|완료)(시각|시간)"),
}
_TITLE_UNIT = re.compile(r"(?:단위|\bunits?)\s*[:：]\s*([^()\[\]]+)", re.IGNORECASE)
_NO_DURATION = re.compile(
    r"인원|횟수|수량|비용|비고|사유|번호|명$|person|men$|crew|count|qty|cost|remark|note"
)


def fit_header(sheet: Sheet, header: Header, table: Table, source: Source, notes: Notes) -> Header:
    header = _without_words_as_hours(sheet, header, source, notes)
    header = _with_other_parts(sheet, header, table, source)
    header = _with_clocks(sheet, header, source)
    return _with_title_unit(sheet, header, table, source, notes)


def _sample(sheet: Sheet, header: Header, at: int) -> list[str]:
    """Return what the first rows have in a column."""
    rows = (cells for number, cells in sheet.top if number > header.rows[-1][0] and at < len(cells))
    return [text for cells in rows if (text := cells[at].strip()) and not is_placeholder(text)]


def _is_words(texts: list[str]) -> bool:
    return bool(texts) and not any(re.search(r"[\d#]", text) for text in texts)


def _claims(header: Header) -> dict[int, str]:
    return {at: name for name, groups in header.fields.items() for group in groups for at in group}


def _without_words_as_hours(sheet: Sheet, header: Header, source: Source, notes: Notes) -> Header:
    """업체 heads the delay at the vendor on the form, and the vendor's name in many other logs."""
    fields = dict(header.fields)
    for name in (part for parts in HOUR_PARTS.values() for part in parts):
        if name in fields and name not in (*source.columns, *source.values):
            words = [text for at in fields[name][0] for text in _sample(sheet, header, at)]
            if _is_words(words):
                column, text = header.label(name), words[0][:40]
                message = Message("column_not_read", wording="words", column=column, text=text, field=name)
                notes.add(message, stakes=[NOTHING_AT_STAKE])
                del fields[name]
    return replace(header, fields=fields)


def _with_other_parts(sheet: Sheet, header: Header, table: Table, source: Source) -> Header:
    """Under 군수지연시간, a column 기타 beside 조선소 and 업체 is delay too."""
    fields, claims = dict(header.fields), _claims(header)
    for name, parts in HOUR_PARTS.items():
        known = [at for at, claimant in claims.items() if claimant in parts]
        if not known or name in (*fields, *source.columns):
            continue
        titles = tuple(map(header_key, (name, *table[name].aliases)))
        others = [
            at
            for at, heading in enumerate(header.headings)
            if at not in claims
            and header_key(heading.group).startswith(titles)
            and not _NO_DURATION.search(header_key(heading.label))
            and not _is_words(_sample(sheet, header, at))
        ]
        if others:
            fields[name] = tuple((at,) for at in sorted(known + others))
    return replace(header, fields=fields)


def _with_clocks(sheet: Sheet, header: Header, source: Source) -> Header:
    """Join a column such as 시작시각 to its dates, which would otherwise stand for whole days."""
    fields, claims = dict(header.fields), _claims(header)
    for name, pattern in _CLOCK_HEADERS.items():
        if name in source.columns or len(fields.get(name, ())) != 1:
            continue
        clocks = [
            at
            for at, heading in enumerate(header.headings)
            if at not in claims and pattern.fullmatch(header_key(heading.label))
        ]
        days = " ".join(_sample(sheet, header, fields[name][0][0]))
        if len(clocks) == 1 and not re.search(r"\d[:시]", re.sub(r"0?0:00(:00)?\b", "", days)):
            fields[name] = (*fields[name], (clocks[0],))
    return replace(header, fields=fields)


def _with_title_unit(sheet: Sheet, header: Header, table: Table, source: Source, notes: Notes) -> Header:
    """A form may state its unit once, above the table: (단위: 분)."""
    title = "\n".join(cell for number, cells in sheet.top if number < header.rows[0][0] for cell in cells)
    headings, unit = list(header.headings), title_unit(title)
    if not unit:
        return header
    for at, name in _claims(header).items():
        heading = headings[at]
        is_stated = heading.remark or name in source.units or re.search("(?i)hours|hrs", heading.label)
        if table[name].type == "hours" and not is_stated:
            headings[at] = replace(heading, remark=unit)
            notes.add(
                Message("unit_assumed", wording="from_title", column=heading.label, unit=unit, field=name)
            )
    return replace(header, headings=tuple(headings))


def title_unit(title: str) -> str | None:
    """Return the one unit other than hours that a title states."""
    stated = (word for text in _TITLE_UNIT.findall(title) for word in re.split(r"[,/\n]", text))
    units = set(filter(None, map(unit_in, stated)))
    return units.pop() if len(units) == 1 and units != {"hours"} else None


def note_columns(sheet: Sheet, header: Header, table: Table, source: Source, notes: Notes) -> None:
    """Note a column that would lose or double hours in silence."""
    claims = _claims(header)
    for at, heading in enumerate(header.headings):
        name = claims.get(at)
        is_applied = name is not None and table[name].type == "hours"
        if _holds_other_units(heading.label, _sample(sheet, header, at)) and not (source.units or is_applied):
            notes.add(Message("unit_assumed", wording="column_of_units", column=heading.label))
        if name and is_applied:
            if name not in source.units and _is_unknown_unit(heading.remark):
                notes.add(Message("unit_assumed", column=heading.label, field=name))
            for row in sheet.merged_rows.get(at, ()):
                if row > header.rows[-1][0] and name != "meter":
                    notes.add(Message("merged_hours", column=heading.label), row)
    if table.name == "maintenance":
        _note_further_groups(sheet, header, table, source, notes)


def _note_further_groups(sheet: Sheet, header: Header, table: Table, source: Source, notes: Notes) -> None:
    """Beside a start that is read from "Out 1", a column "Out 3" holds whole records that are not."""
    read = [header.headings[at].label for group in header.fields.get("started_at", ()) for at in group]
    for group in source.groups:
        mapped = group.columns.get("started_at") or next(iter(group.columns.values()))
        read += [mapped] if isinstance(mapped, str) else mapped
    stems = {re.sub(r"\d", "", header_key(label)) for label in read if re.search(r"\d", label)} - {""}
    for at in unread_columns(header, table, source) if stems else ():
        label = header.headings[at].label
        is_further = re.search(r"\d", label) and re.sub(r"\d", "", header_key(label)) in stems
        # A row that fills only this group gives no record, so its cells are not seen here.
        if is_further and (source.groups or _sample(sheet, header, at)):
            notes.add(Message("column_not_read", wording="group", column=label))


def unread_columns(header: Header, table: Table, source: Source) -> dict[int, str | None]:
    """Return each column that is neither claimed nor declined, with the field that its header resembles."""
    claims, not_needed = _claims(header), set(map(header_key, source.not_needed))
    declined = [name for name, mapped in source.columns.items() if not mapped]
    titles = {header_key(text) for name in declined for text in (name, *table[name].aliases)}
    keys = (header_key(heading.label) for heading in header.headings)
    not_needed |= {key for key in keys if difflib.get_close_matches(key, titles, cutoff=0.8)}
    totals = [name for name in HOUR_PARTS if name in header.fields]
    spanning = tuple(header_key(text) for name in totals for text in (name, *table[name].aliases))
    return {
        at: _near_miss(at, header, table, source)
        for at, heading in enumerate(header.headings)
        if at not in claims
        and not_needed.isdisjoint(map(header_key, heading.names or [f"column {at + 1}"]))
        and not header_key(heading.group).startswith(spanning)  # A part of a total that is read.
    }


def mapping_for(name: str, at: int, sheet: Sheet, header: Header) -> str:
    """Spell the mapping that gives a field one more column. An end's time of day needs a date."""
    groups = header.fields.get(name, ())
    if name == "ended_at":
        is_clock = any(read_clock(as_clock_text(text)) for text in _sample(sheet, header, at))
        groups = (groups or header.fields.get("started_at", ()))[: int(is_clock)]
    labels = [header.headings[group[0]].label for group in (*groups, (at,))]
    return toml_value(labels if groups else labels[0])


def _near_miss(at: int, header: Header, table: Table, source: Source) -> str | None:
    """Return the absent time or duration whose header this column's resembles."""
    absent = {
        header_key(text): field.name
        for field in table.fields
        if field.name in ("ended_at", "repair_hours", "delay_hours", "hours", "retired", "in_service")
        and field.name not in (*header.fields, *source.columns)
        for text in (field.name, *field.aliases)
    }
    keys = difflib.get_close_matches(header_key(header.headings[at].label), absent, n=1, cutoff=0.65)
    return absent[keys[0]] if keys else None


def _holds_other_units(label: str, texts: list[str]) -> bool:
    units = set(map(unit_in, texts))
    return bool(re.search("(?i)단위|unit|uom", label) and None not in units and units - {"hours"})


def _is_unknown_unit(remark: str) -> bool:
    return bool(remark.strip("hHmMsS:-")) and unit_in(remark) is None
