"""Finds a sheet's header among its first rows, and which columns give which field."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import zip_longest

from fleetram.schemas.findings.messages import Message
from fleetram.schemas.format_1 import is_first_field
from fleetram.schemas.limits import MAX_HEADER_ROW
from fleetram.schemas.names import name_key, nearest
from fleetram.schemas.registry import Table
from fleetram.schemas.source import Source
from fleetram.transforms.sheets import Row, Sheet
from fleetram.transforms.values.number_spellings import UNIT_WORDS

TOTAL_WORDS = (
    "total",
    "totals",
    "subtotal",
    "grandtotal",
    "sum",
    "합계",
    "계",
    "소계",
    "총계",
    "총합계",
)
_MOST_HEADER_ROWS = 3
# Under a header that spans them, these say which column is the header's own, and which is its start or end.
_OWN_WORDS = (*TOTAL_WORDS, "금일", "당일", "금월", "당월", "금회", "today")
_SPAN_WORDS = {"시작": "started_at", "착수": "started_at", "종료": "ended_at", "완료": "ended_at"}
_NUMBERING = re.compile(r"^(?:\d{1,2}[.)]|[①-⑳]) ?(?=\D)")
_BRACKETS = re.compile(r"[(\[（]([^()\[\]（）]*)[)\]）]")
_LAST_WORD = re.compile(r"(.+?)(?:[\s_,/]+in)?[\s_,/]+(\w+)")
_FORMAT = re.compile(r"[ymdhs:/. -]+|[-–—#%$€₩원]|°?c|krw|usd|eur|utc|kst|text|date|time|datetime|id|no\.?")

Group = tuple[int, ...]
"""The positions of columns that share a header. Each row may fill one of them."""


@dataclass(frozen=True)
class Heading:
    """What stands above one column."""

    label: str
    names: tuple[str, ...]
    """The texts that it may be called by, the most exact first."""
    remark: str = ""
    """What follows in brackets or in a row of units."""
    group: str = ""
    """In a two-row header, the text that spans it and its neighbours."""


@dataclass(frozen=True)
class Header:
    rows: tuple[Row, ...]
    headings: tuple[Heading, ...]
    fields: Mapping[str, tuple[Group, ...]]
    """For each field found, the groups that are joined to give it."""
    pair_by: tuple[Group, ...]
    missing: tuple[Message, ...]
    """A sentence for each column that is needed and absent."""
    fill_down: tuple[Group, ...] = ()
    planned_start: tuple[Group, ...] = ()

    def label(self, name: str) -> str:
        return " + ".join(self.headings[group[0]].label for group in self.fields.get(name, ())) or name


@lru_cache(maxsize=4096)
def header_key(text: str) -> str:
    """What spellings of one header share: `Repair Hours`, `repair_hours`, `*REPAIR-HOURS:`."""
    return re.sub(r"[\s_./:*#·'\"()\[\]\x00-\x1f-]", "", name_key(text)) or name_key(text)


def find_header(sheet: Sheet, table: Table, source: Source) -> Header | None:
    """Return the first header that has what is needed, or else the nearest to one."""
    headers: list[Header] = []
    last_row = math.inf
    for at, (number, _) in enumerate(sheet.top if source.header_row else sheet.top[:MAX_HEADER_ROW]):
        if number <= last_row and (source.header_row in (None, number) or number == 0):
            headers += headers_from(sheet.top[at : at + _MOST_HEADER_ROWS], table, source)
            if not headers[-1].missing and len(headers[-1].fields) > 2:
                last_row = min(last_row, headers[-1].rows[-1][0])
    if not headers:
        return None
    most = max(len(header.fields) for header in headers)
    complete = [header for header in headers if not header.missing and 2 * len(header.fields) > most]
    if not complete:
        return max(headers, key=lambda header: (len(header.fields), _plain_width(header)))
    best = complete[0]
    for header in complete:  # Rows that pass for a header may be part of a fuller one.
        if header.rows[0][0] <= best.rows[-1][0]:
            best = max(best, header, key=lambda each: (len(each.fields), each.rows[-1][0]))
    return best


def headers_from(rows: Sequence[Row], table: Table, source: Source) -> list[Header]:
    """Read the first row as a header, then with each further row that could belong to it."""
    headers = [_match((rows[0],), table, source)]
    for row in rows[1:]:
        above = headers[-1]
        if (units := _labelled_units(_fold(above.rows), row[1])) and source.is_corrected(
            "labelled_units_row"
        ):
            headers[-1] = _match((*above.rows, (row[0], units)), table, source)
            break
        if not _is_second_row(_fold(above.rows), row[1]) or _has_record_below(above, row[1], table):
            break
        headers.append(_match((*above.rows, row), table, source))
    return headers


def _labelled_units(upper: list[str], cells: list[str]) -> list[str] | None:
    """Under a label of its own, such as Units, every cell of a row is a remark on its column."""
    rest = [cell.strip() for cell in cells if cell.strip()]
    label = next((text for text in rest if header_key(text) in ("units", "unit", "uom", "단위")), "")
    # Elsewhere than first, a singular "Unit" is more likely a header.
    is_label = label and (label == rest[0] or header_key(label) == "units")
    if not is_label or not any(map(_is_unit, rest)):
        return None
    gaps = sum(bool(cell.strip()) and not above for above, cell in zip_longest(upper, cells, fillvalue=""))
    if gaps > 1 or any(re.search(r"\d[-./:년]|^[\d.,]+$", text) for text in rest):
        return None
    remarks = (re.sub(r"[()\[\]（）]", " ", cell).strip() for cell in cells)
    return [f"({remark})" if remark and remark != label.strip("()[]") else "" for remark in remarks]


def _fold(rows: Sequence[Row]) -> list[str]:
    """Return the lowest text in each column."""
    columns = zip_longest(*(cells for _, cells in reversed(rows)), fillvalue="")
    return [next((cell.strip() for cell in cells if cell.strip()), "") for cells in columns]


def _has_record_below(header: Header, below: list[str], table: Table) -> bool:
    """Under a header that is whole by itself, a row that names an asset is a record, not more header."""
    if header.missing or "asset" not in header.fields:
        return False
    at = header.fields["asset"][0][0]
    cell = below[at].strip() if at < len(below) else ""
    harmless = ("", "-", "text", "id", "name", header.headings[at].label, "asset", *table["asset"].aliases)
    return not _BRACKETS.fullmatch(cell) and header_key(cell) not in map(header_key, harmless)


def _plain_width(header: Header) -> int:
    """Where nothing is recognised, the header is the first of the widest rows."""
    return sum(bool(cell.strip()) for cell in header.rows[0][1]) if len(header.rows) == 1 else 0


def _is_second_row(upper: list[str], lower: list[str]) -> bool:
    """A record has numbers or dates, and a header's second row has words, under gaps or as units."""
    texts = [cell.strip() for cell in lower if cell.strip()]
    if any(re.match(r"[\d.,:/ +-]*\d[\d.,:/ +-]*$|\d+[-./년]|.*\d{4}", text) for text in texts):
        return False
    if all(map(_is_unit, texts)):
        return True
    padded = upper + [""] * (len(lower) - len(upper))
    has_gap = any(below.strip() and not above.strip() for above, below in zip(padded, lower, strict=False))
    is_merged = any(
        above.strip() and above == below.strip() for above, below in zip(upper, lower, strict=False)
    )
    return (has_gap or is_merged) and sum(bool(cell.strip()) for cell in upper) > 1


def _is_unit(text: str) -> bool:
    key = name_key(text)
    return bool(_BRACKETS.fullmatch(text) or key in UNIT_WORDS or _FORMAT.fullmatch(key))


def _heading(text: str, remark: str = "") -> Heading:
    label = " ".join(text.replace("\ufeff", "").split())
    bare = _NUMBERING.sub("", _BRACKETS.sub("", label).strip())
    remarks = [*_BRACKETS.findall(label), remark.strip("()[] ")]
    names = [label, bare]
    if (last := _LAST_WORD.fullmatch(bare)) and name_key(last[2]) in UNIT_WORDS:
        remarks.insert(0, last[2] if name_key(last[2]) != "hours" else "")
        names += [last[1], f"{last[1]} hours"]
    remarks.append("")
    remark = next((each for each in reversed(remarks) if each), "")
    if name_key(remark) in UNIT_WORDS:
        names.append(f"{bare} hours")
    return Heading(label, tuple(dict.fromkeys(name for name in names if name)), remark)


def headings_of(rows: tuple[Row, ...]) -> list[Heading]:
    if len(rows) == 1:
        return [_heading(cell) for cell in rows[0][1]]
    headings, group = [], ""
    for upper, lower in zip_longest(_fold(rows[:-1]), _fold(rows[-1:]), fillvalue=""):
        group = upper or (group if lower else "")
        if lower in ("", upper) or (group and _is_unit(lower)):
            headings.append(_heading(group, lower if lower != upper else ""))
            group = group if lower not in ("", upper) else ""
            continue
        own, above = _heading(lower), _heading(group)
        names = (f"{group} {lower}", *own.names, *(above.names if header_key(lower) in _OWN_WORDS else ()))
        if header_key(lower) in _SPAN_WORDS and header_key(group).endswith(("일시", "일자", "기간")):
            names += (_SPAN_WORDS[header_key(lower)],)
        headings.append(Heading(own.label, names, own.remark or above.remark, group))
    return headings


def find_columns(headings: Sequence[Heading], text: str) -> Group:
    """Return the columns that a mapping's `text` names. An exact header beats a similar one."""
    tests = (
        lambda heading: heading.label == text,
        lambda heading: header_key(text) in map(header_key, heading.names[:1]),
        lambda heading: header_key(text) in map(header_key, heading.names),
        lambda heading: header_key(text) in map(header_key, _heading(heading.group).names),
    )
    found = (tuple(at for at, heading in enumerate(headings) if test(heading)) for test in tests)
    return next((group for group in found if group), ())


def _match(rows: tuple[Row, ...], table: Table, source: Source) -> Header:
    return match_headings(rows, headings_of(rows), table, source, {})


def match_headings(
    rows: tuple[Row, ...],
    headings: Sequence[Heading],
    table: Table,
    source: Source,
    given: Mapping[str, tuple[Group, ...]],
) -> Header:
    """Find the columns of the fields that are not `given`."""
    labels = [heading.label for heading in headings if heading.label]
    fields = dict(given)
    missing = []
    for name, mapped in source.columns.items():
        texts = [text for text in ((mapped,) if isinstance(mapped, str) else mapped) if text]
        groups = tuple(find_columns(headings, text) for text in texts)
        absent = [text for text, group in zip(texts, groups, strict=True) if not group]
        missing += [
            Message(
                "absent_column", wording="named", column=text, key=name if "." in name else f"columns.{name}"
            )
            for text in absent
        ]
        if texts and not absent:
            fields[name] = groups
    taken = {
        at
        for name, groups in fields.items()
        if is_first_field(table.name, name)
        for group in groups
        for at in group
    }
    fields |= _recognise(headings, table, source, taken)
    for name in _required(table, source):
        if name not in fields and name not in source.constants and not source.columns.get(name):
            missing.append(_describe_missing(name, table, labels))
    if (
        table.name == "operating"
        and source.layout == "records"
        and not fields.keys() & {"ended_at", "hours", "meter"}
        and not source.life_unit_columns
    ):
        missing.append(Message("absent_column", wording="extent"))
    pair_by: list[Group] = []
    for text in source.pair_by:
        pair_by += fields.get(text) or [find_columns(headings, text)]
        if not pair_by[-1]:
            missing.append(Message("absent_column", wording="named", column=text, key="pair_by"))
    fields = {
        name: _split_date_and_clock(groups, table[name].type, headings) for name, groups in fields.items()
    }
    listed = {}
    for key, mapped in (("fill_down", source.fill_down), ("planned_start", source.planned_start)):
        found = {
            text: find_columns(headings, text) for text in ((mapped,) if isinstance(mapped, str) else mapped)
        }
        missing += [
            Message("absent_column", wording="named", column=text, key=key)
            for text in found
            if not found[text]
        ]
        listed[key] = tuple(filter(None, found.values()))
    return Header(rows, tuple(headings), fields, tuple(pair_by), tuple(missing), **listed)


def _required(table: Table, source: Source) -> list[str]:
    names = [field.name for field in table.fields if field.is_required]
    return names if source.layout == "records" else [*names, "event"]


def _describe_missing(name: str, table: Table, labels: Sequence[str]) -> Message:
    if table.name == "rulings":
        return Message("absent_column", column=name)
    guess = (nearest(name, labels) if len(labels) < 100 else None) or Message("its_header")
    return Message("absent_column", wording="field", field=name, column=guess)


def _recognise(
    headings: Sequence[Heading], table: Table, source: Source, taken: set[int]
) -> dict[str, tuple[Group, ...]]:
    """Match the columns that the mapping leaves to the fields that it leaves, by name or alias."""
    unused = ("event",) if source.layout == "records" else ("ended_at", "hours", "meter")
    known = {
        header_key(text): field.name
        for field in table.fields
        if not source.states(field.name)
        and field.name not in unused
        and is_first_field(table.name, field.name)
        for text in (field.name, *field.aliases)
    }
    if source.layout == "states" and "event" not in source.columns:
        known["state"] = "event"

    def field_of(names: Sequence[str]) -> str | None:
        return next((known[header_key(name)] for name in names if header_key(name) in known), None)

    names = [None if at in taken else field_of(heading.names) for at, heading in enumerate(headings)]
    explained = {heading.group for heading, name in zip(headings, names, strict=True) if name}
    found: dict[str, list[int]] = {}
    for at, (heading, name) in enumerate(zip(headings, names, strict=True)):
        if not name and at not in taken and heading.group not in explained:
            name = field_of(_heading(heading.group).names)
        if name:
            found.setdefault(name, []).append(at)
    claimed = {*taken, *(at for positions in found.values() for at in positions)}
    found.update(_later_fields(headings, table, source, claimed))
    return {name: (tuple(positions),) for name, positions in found.items()}


def _later_fields(
    headings: Sequence[Heading], table: Table, source: Source, claimed: set[int]
) -> Iterator[tuple[str, list[int]]]:
    """A field that format 1 lacked takes the first column of its name that the older fields leave."""
    for field in table.fields:
        if not is_first_field(table.name, field.name) and not source.states(field.name):
            keys = {header_key(text) for text in (field.name, *field.aliases)}
            for at, heading in enumerate(headings):
                if at not in claimed and not keys.isdisjoint(map(header_key, heading.names)):
                    yield field.name, [at]
                    break


def _split_date_and_clock(
    groups: tuple[Group, ...], kind: str, headings: Sequence[Heading]
) -> tuple[Group, ...]:
    """Columns under one time's header, with different words below it, are its date and its clock."""
    if kind != "time" or len(groups) != 1:
        return groups
    parts = Counter((headings[at].label, headings[at].remark) for at in groups[0])
    is_spanned = len({headings[at].group or _BRACKETS.sub("", headings[at].label) for at in groups[0]}) == 1
    return tuple((at,) for at in groups[0]) if is_spanned and len(parts) == len(groups[0]) else groups
