"""What a header of a wide log says: which unit of which equipment, or which day or month."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, zip_longest

from fleetram.transforms.layout.headers import TOTAL_WORDS, Heading, header_key
from fleetram.transforms.values.time_spellings import read_day

_MEASURE = re.compile(
    r"(?i)[(\[](h|hrs?|hours|min|mins|minutes|시간|분)[)\]]|(운용|운전|가동|작동|적산|비행)\s*시간|시간$"
    r"|\b((run|running|operating|flight|flying|hour)\s*)?(hours|hrs|time|meter)\b"
)
_UNIT = re.compile(
    r"(?i)(?:\b(?:no|nr|unit)\.?\s*|[#№]\s*|제\s*(?=\d))(\d\d?)(?!\d)\s*(?:호기|호|번)?|(?<!\d)(\d\d?)\s*(?:호기|호|번)"
    r"|(?<=[^\W\d])[ -]?(\d\d?)$|\b(port|stbd|starboard|left|right)\b|(좌현|우현)"
)
_MONTH_NAMES = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
_WEEKDAY = re.compile(
    r"(?i)\(?([월화수목금토일](요일)?|(mon|tue|wed|thu|fri|sat|sun)[a-z]*|mo|tu|we|th|fr|sa|su|[mtwfs])\)?"
)
_MONTH_HEADERS = (
    ("year", "연도", "년도", "년", "연"),
    ("month", "period", "yearmonth", "월", "월별", "연월", "년월", "해당월"),
)


@dataclass(frozen=True)
class UnitName:
    whole: str
    equipment: str
    unit: str


def unit_of(heading: Heading) -> UnitName:
    """Read "No. 1 engine (h)" as unit 1 of the engine, and so too 1호기 under a spanning 발전기."""
    parts = (_MEASURE.sub(" ", each.replace("_", " ")) for each in (heading.group, heading.label))
    whole = _trimmed(" ".join(parts)) or heading.label
    found = _UNIT.search(whole)
    if not found:
        return UnitName(whole, whole, "")
    unit = next(filter(None, found.groups())).lstrip("0") or "0"
    return UnitName(whole, _trimmed(f"{whole[: found.start()]} {whole[found.end() :]}"), unit)


def _trimmed(words: str) -> str:
    return " ".join(re.sub(r"\(\s*\)", " ", words).split()).strip(" -:,")


def is_total(heading: Heading) -> bool:
    words = re.findall(r"[^\W\d_]+", heading.label.casefold())
    return header_key(heading.label) in TOTAL_WORDS or any(
        word in (*TOTAL_WORDS, "월계", "누계", "총") for word in words
    )


@dataclass(frozen=True)
class PartialDate:
    """As much of a day or a month as a header gives. `day` is None for a month."""

    year: int | None = None
    month: int | None = None
    day: int | None = None
    written: str = ""
    """The header itself, if it is a whole date."""

    @property
    def is_whole(self) -> bool:
        return bool(self.written or (self.year and self.month))

    def within(self, period: str) -> str:
        """Spell the date, completed by a row's own month or year. One that stays partial is rejected."""
        if self.written:
            return self.written
        year, month = _year_and_month(period)
        year, month = year or self.year, (month if self.day and month else self.month)
        if not year or not month:
            return f"{period or '?'} / {self.day or self.month}?"
        return f"{year}-{month:02}" + (f"-{self.day:02}" if self.day else "")


def is_date(text: str) -> bool:
    return read_day(text) is not None or is_serial_day(text)


def is_serial_day(text: str) -> bool:
    """Whether it is a spreadsheet's number for a day from 1982 to 2064."""
    return bool(re.fullmatch(r"[345]\d{4}", text))


def dates_of(headings: Sequence[Heading], titles: Sequence[str]) -> dict[int, PartialDate]:
    """Return the columns that are headed by a day or a month. `titles` may give their year and month."""
    found = {at: day for at, heading in enumerate(headings) if (day := _date_in(heading.label))}
    days = list(found.values())
    # A spreadsheet keeps the month 2025-03 as 1 March, and Jan-25 beside Feb-25 is no 25th.
    firsts = {at: re.fullmatch(r"(\d{4}-\d\d)-01", day.written) for at, day in found.items()}
    if len(days) > 1 and all(firsts.values()):
        return {at: PartialDate(written=first[1]) for at, first in firsts.items() if first}
    if all(day.month and day.day for day in days) and len({day.month for day in days}) > len(
        {day.day for day in days}
    ):
        return {
            at: PartialDate(written=f"{2000 + (day.day or 0)}-{day.month:02}") for at, day in found.items()
        }
    for at, day in found.items():
        known = [_year_and_month(each, is_title=True) for each in (headings[at].group, *titles)]
        year, month = (next(filter(None, each), None) for each in zip(*known, strict=True))
        found[at] = replace(day, year=year, month=day.month or month)
    return found


def is_wrapped(days: Sequence[PartialDate]) -> bool:
    """From October to March, the headers alone do not say which months are in the stated year."""
    order = [(day.year or 0, day.month or 0, day.day or 0) for day in days if not day.written]
    steps = {(later > earlier) - (later < earlier) for earlier, later in pairwise(order)}
    return len(steps) > 1 or 0 in steps


def _date_in(label: str) -> PartialDate | None:
    text = re.sub(r"\s*[(\[][^()\[\]\d]*[)\]]$", "", label).strip().casefold()
    if read_day(text) or is_serial_day(text):
        return PartialDate(written=text)
    number = re.fullmatch(r"(?:day ?|d)?(\d\d?) ?(?:일|st|nd|rd|th)?(?: (\w+))?", text)
    if number and _WEEKDAY.fullmatch(number[2] or "mon"):
        return PartialDate(day=int(number[1])) if 1 <= int(number[1]) <= 31 else None
    if korean := re.fullmatch(r"(\d\d?) ?월(?: ?(\d\d?) ?일)?", text):
        return PartialDate(month=int(korean[1]), day=int(korean[2]) if korean[2] else None)
    named = re.fullmatch(r"(\d\d?)?[ -]?([a-z]+)\.?[ '-]*(\d\d?)?", text)
    if named and (month := _month_named(named[2])):
        return PartialDate(month=month, day=int(named[1] or named[3] or 0) or None)
    return None


def _month_named(word: str) -> int | None:
    return next(
        (at for at, name in enumerate(_MONTH_NAMES, 1) if len(word) > 2 and name.startswith(word)), None
    )


def _year_and_month(text: str, *, is_title: bool = False) -> tuple[int | None, int | None]:
    """In a title, a whole date is the day of printing, and says nothing of the log."""
    text = text.casefold()
    if is_title and re.search(r"\d+ ?[-./년] ?\d+ ?[-./월] ?\d+", text):
        return None, None
    if both := re.search(r"(?<!\d)((?:19|20)\d\d)\s?[-./년 _]?\s?(0?[1-9]|1[0-2])(?![\d호번분])", text):
        return int(both[1]), int(both[2])
    year = re.search(r"(?<!\d)((?:19|20)\d\d)(?!\d)|(?<!\d)(\d\d) ?년", text)
    number = re.search(r"(?<!\d)(\d\d?) ?월|^(\d\d?)(?:$|[-./](?:19|20)\d\d$)", text)
    names = [each for word in re.findall("[a-z]+", text) if (each := _month_named(word))]
    month = int(number[1] or number[2]) if number else names[0] if len(names) == 1 else None
    if is_title and number and number[2] and not year:
        month = None
    return (int(year[1] or f"20{year[2]}") if year else None), month


def month_columns(headings: Sequence[Heading]) -> tuple[int, ...]:
    keys = [header_key(heading.label) for heading in headings]
    return tuple(at for words in _MONTH_HEADERS for at, key in enumerate(keys) if key in words)


def is_weekdays(cells: Sequence[str]) -> bool:
    return sum(bool(_WEEKDAY.fullmatch(cell.strip())) for cell in cells) >= 7


def has_dates_under_gaps(upper: Sequence[str], lower: Sequence[str]) -> bool:
    """Whether a row of days or months lies under a cell that spans them."""
    pairs = [(above.strip(), below.strip()) for above, below in zip_longest(upper, lower, fillvalue="")]
    dates = [(above, day) for above, below in pairs if (day := _date_in(below))]
    is_distinct = len({day for _, day in dates}) > max(1, len(dates) / 4)
    is_record = pairs[0][1] not in ("", pairs[0][0]) and not _date_in(pairs[0][1])
    return is_distinct and not is_record and any(not above for above, _ in dates)
