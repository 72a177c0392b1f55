"""One date or one time of day, as people write it."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from functools import lru_cache

from fleetram.schemas.limits import FIRST_YEAR, LAST_YEAR

ORDERS = ("ymd", "dmy", "mdy")
SECOND = 1_000_000
DAY = 86_400 * SECOND
ZONE_HOURS = {"z": 0, "utc": 0, "gmt": 0, "kst": 9, "jst": 9}
"""Only abbreviations with one meaning: CST, IST and BST each have several."""

_MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
_WEEKDAY = re.compile(
    r"\(\s*(?:[월화수목금토일](?:요일)?|[a-z]{3})\s*\)|[월화수목금토일]요일"
    r"|\b(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?\b\.?,?"
)
_KOREAN_DAY = re.compile(r"(\d{2}|\d{4}) ?년 ?(\d{1,2}) ?월(?: ?(\d{1,2}) ?일?)?")
_CLOCK = re.compile(
    r"(?P<before>오전|오후|am|pm)? ?(?P<hour>\d{1,2})"
    r"(?:[:h](?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,](?P<fraction>\d{1,9}))?)?"
    r"| ?(?P<korean>시)(?: ?(?P<k_minute>\d{1,2}) ?분?(?: ?(?P<k_second>\d{1,2}) ?초)?| ?(?P<half>반))?)?"
    r" ?(?P<after>[ap]\.?m\.?|오전|오후)?"
    r" ?(?P<zone>z|utc|gmt|kst|jst)? ?(?:(?P<sign>[+−-])(?P<zone_hour>\d{1,2}?):?(?P<zone_minute>\d\d)??)?"
)


@dataclass(frozen=True)
class Day:
    by_order: Mapping[str, date]
    """What it means in each order that gives a real date."""
    is_month: bool = False


@dataclass(frozen=True)
class Clock:
    microseconds: int
    offset_microseconds: int | None = None
    may_be_range: bool = False
    """Whether the offset could instead be the end of a range, as in 22:00-02:00."""


@lru_cache(maxsize=2**15)
def read_day(text: str) -> Day | None:
    """Read a date, or a month alone as its first day."""
    text = _WEEKDAY.sub(" ", _fold(text)).strip(" .,'‘’`").removesuffix(" at").strip(" ,")
    if korean := _KOREAN_DAY.fullmatch(text):
        return _certain(korean[1], korean[2], korean[3])
    if compact := re.fullmatch(r"(\d{4})(\d\d)(\d\d)", text):
        return _certain(compact[1], compact[2], compact[3])
    if re.fullmatch(r"\d{1,4}(?:(?: ?[./-] ?| )\d{1,4}){1,2}", text):
        return _numbered(re.findall(r"\d+", text))
    return _named(text)


@lru_cache(maxsize=2**17)
def read_clock(text: str) -> Clock | None:
    """Read a time of day. 24:00 is the end of its day."""
    found = _CLOCK.fullmatch(_fold(text))
    if not found:
        return None
    hour, half_day = int(found["hour"]), found["before"] or found["after"]
    minute = 30 if found["half"] else int(found["minute"] or found["k_minute"] or 0)
    second = int(found["second"] or found["k_second"] or 0)
    if not (half_day or found["minute"] or found["korean"]) or minute > 59 or second > 59:
        return None
    if half_day:
        is_afternoon = half_day.startswith(("p", "오후"))
        if hour > (23 if is_afternoon else 12):
            return None
        hour = hour % 12 + 12 * is_afternoon
    microseconds = ((hour * 60 + minute) * 60 + second) * SECOND + int(
        (found["fraction"] or "").ljust(6, "0")[:6]
    )
    offset = _offset(found)
    if microseconds > DAY or abs(offset or 0) > 14 * 3600 * SECOND:
        return None
    # Software writes an offset after seconds or a zone's name, or as " -0500".
    is_plainly_offset = found["second"] or found["zone"] or re.search(r" -\d{4}$", found[0])
    return Clock(microseconds, offset, may_be_range=found["sign"] == "-" and not is_plainly_offset)


def as_clock_text(text: str) -> str:
    """Respell what only a column of clock times can mean: 0930, or a fraction of a day."""
    if re.fullmatch(r"\d{3,4}", text):
        return f"{text[:-2]}:{text[-2:]}"
    if re.fullmatch(r"0(\.\d+)?", text):
        minutes, seconds = divmod(round(float(text) * 86400), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    if text == "1900-01-01":  # How a workbook gives 24:00 under a clock format.
        return "24:00"
    return re.sub(r"^1899-12-3[01][ T]", "", text)


def _fold(text: str) -> str:
    folded = " ".join(unicodedata.normalize("NFKC", text).casefold().split())
    return re.sub("[‐‑–—]", "-", folded)


def _offset(found: re.Match[str]) -> int | None:
    if found["sign"]:
        minutes = int(found["zone_hour"]) * 60 + int(found["zone_minute"] or 0)
        return minutes * 60 * SECOND * (1 if found["sign"] == "+" else -1)
    return ZONE_HOURS[found["zone"]] * 3600 * SECOND if found["zone"] else None


def _date(year: str, month: str, day: str) -> date | None:
    if len(year) not in (2, 4) or len(month) > 2 or len(day) > 2:
        return None
    number = int(year) if len(year) == 4 else int(year) + (1900 if int(year) >= 69 else 2000)
    try:
        return date(number, int(month), int(day)) if FIRST_YEAR <= number <= LAST_YEAR else None
    except ValueError:
        return None


def _certain(year: str, month: str, day: str | None) -> Day | None:
    meaning = _date(year, month, day or "1")
    return Day(dict.fromkeys(ORDERS, meaning), is_month=day is None) if meaning else None


def _numbered(parts: list[str]) -> Day | None:
    if len(parts) == 2:
        month, year = sorted(parts, key=len)
        return _certain(year, month, None) if len(year) == 4 else None
    if len(parts[0]) == 4:
        return _certain(*parts)
    meanings = {order: _date(*(parts[order.index(letter)] for letter in "ymd")) for order in ORDERS}
    real = {order: meaning for order, meaning in meanings.items() if meaning}
    return Day(real) if real else None


def _named(text: str) -> Day | None:
    text = re.sub(r"(?<=\d)(st|nd|rd|th)\b( of)?", "", text)
    words, numbers = re.findall(r"[^\d\s.,/'’-]+", text), re.findall(r"\d+", text)
    if len(words) != 1 or len(words[0]) < 3 or len(numbers) not in (1, 2):
        return None
    month = next((str(at) for at, name in enumerate(_MONTHS, 1) if name.startswith(words[0])), None)
    if not month:
        return None
    if len(numbers) == 1:
        return _certain(numbers[0], month, None) if len(numbers[0]) == 4 else None
    day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
    return _certain(year, month, day)
