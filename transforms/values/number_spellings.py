"""One number or duration, as people write it."""

import re
import unicodedata
from collections.abc import Callable
from datetime import datetime, timedelta

from fleetram.schemas.names import name_key

UNIT_SECONDS = {
    "milliseconds": 0.001,
    "seconds": 1.0,
    "minutes": 60.0,
    "hours": 3600.0,
    "days": 86400.0,
    "weeks": 604800.0,
}
UNIT_WORDS = {
    **dict.fromkeys(("ms", "milliseconds"), "milliseconds"),
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds", "초"), "seconds"),
    **dict.fromkeys(("m", "min", "mins", "minute", "minutes", "분"), "minutes"),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours", "시간"), "hours"),
    **dict.fromkeys(("d", "day", "days", "일"), "days"),
    **dict.fromkeys(("w", "wk", "wks", "week", "weeks", "주", "주일"), "weeks"),
}

_NUMBER = r"(?:\d[\d.,]*|[.,]\d+)"
_TERM = re.compile(rf"({_NUMBER}) ?([a-z]+|시간|주일|[초분일주])\.?,? ?(?:and )?")
_CLOCK = re.compile(r"(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?(?: ?(?:h|hrs?|hours|시간))?")
_ISO = re.compile(r"p(?:([\d.]+)d)?(?:t(?:([\d.]+)h)?(?:([\d.]+)m)?(?:([\d.]+)s)?)?")
_SYMBOLS = re.compile(r"^(?:[$€£¥₩]|krw|usd|eur) ?| ?(?:[$€£¥₩원도]|krw|usd|eur|°c?)$")
_SPACED_THOUSANDS = re.compile(r"(?<=\d)[ '’](?=\d{3}(?!\d))")
# Under a clock format, a spreadsheet shows a duration past a day as a date near its day zero.
_DAY_ZERO = {"1899": datetime(1899, 12, 31), "1900": datetime(1899, 12, 31), "1904": datetime(1904, 1, 1)}

ReadDigits = Callable[[str], float]
"""Reads digits with points and commas by the file's convention, or raises ValueError."""


def read_number(text: str, read_digits: ReadDigits) -> float:
    """Read a number, with or without a currency or degree sign. Raises ValueError."""
    sign, body = _signed(text)
    return sign * _plain(_SYMBOLS.sub("", body), read_digits)


def read_hours(text: str, unit: str, read_digits: ReadDigits) -> float:
    """Read a duration, in which a bare number counts in `unit`. Raises ValueError."""
    sign, body = _signed(text)
    if re.fullmatch(rf"{_NUMBER}(e[+-]?\d+)?", _SPACED_THOUSANDS.sub("", body)):
        return sign * _plain(body, read_digits) * UNIT_SECONDS[unit] / 3600
    if unit in ("minutes", "seconds") and body.count(":") == 1:
        raise ValueError("hours and minutes, or minutes and seconds")
    return sign * _spelt_seconds(body, read_digits) / 3600


def _signed(text: str) -> tuple[int, str]:
    # Folding a fraction or a power would turn 1½ into 11⁄2 and 10² into 102.
    if any(unicodedata.category(character) == "No" for character in text):
        raise ValueError(text)
    body = " ".join(unicodedata.normalize("NFKC", text).casefold().split()).removeprefix("'")
    return (-1, body[1:]) if body.startswith(("-", "−")) else (1, body.removeprefix("+"))


def _plain(text: str, read_digits: ReadDigits) -> float:
    found = re.fullmatch(rf"({_NUMBER})(e[+-]?\d{{1,2}})?", _SPACED_THOUSANDS.sub("", text))
    if not found:
        raise ValueError(text)
    return float(found[1].replace(",", ".") + found[2]) if found[2] else read_digits(found[1])


def _spelt_seconds(text: str, read_digits: ReadDigits) -> float:
    if re.match(r"(1899-12-31|190[04]-0[12]-\d\d)", text):
        return (datetime.fromisoformat(text[:19]) - _DAY_ZERO[text[:4]]) / timedelta(seconds=1)
    if (iso := _ISO.fullmatch(text)) and any(iso.groups()):
        return sum(
            float(part or 0) * size for part, size in zip(iso.groups(), (86400, 3600, 60, 1), strict=True)
        )
    text = re.sub(r"시간 ?반$", "시간 30분", re.sub(r"^(\d+ ?(?:h|hrs?|시간)) ?([0-5]\d)$", r"\1\2m", text))
    seconds, position, last_size = 0.0, 0, float("inf")
    while position < len(text):
        if last_size > 3600 and (clock := _CLOCK.fullmatch(text, position)):
            return seconds + int(clock[1]) * 3600 + int(clock[2]) * 60 + float(clock[3] or 0)
        term = _TERM.match(text, position)
        if not term or term[2] not in UNIT_WORDS or UNIT_SECONDS[UNIT_WORDS[term[2]]] >= last_size:
            raise ValueError(text)
        last_size = UNIT_SECONDS[UNIT_WORDS[term[2]]]
        seconds, position = seconds + read_digits(term[1]) * last_size, term.end()
    if not position:
        raise ValueError(text)
    return seconds


def unit_in(remark: str) -> str | None:
    """Return the unit that a header's remark names, as in "min" or "단위: 분"."""
    words = remark.replace(":", " ").replace(".", " ").split()
    units = {UNIT_WORDS.get(name_key(word)) for word in words if name_key(word) not in ("in", "unit", "단위")}
    return units.pop() if len(units) == 1 else None
