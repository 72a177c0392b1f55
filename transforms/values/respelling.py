"""A second try at a time or a duration that is in another language, or in some system's own style."""

import re
import unicodedata

from fleetram.transforms.values.number_spellings import UNIT_WORDS

ALL_UNIT_WORDS = {
    **UNIT_WORDS,
    **dict.fromkeys(("seg", "segundo", "segundos", "sekunden", "secondes"), "seconds"),
    **dict.fromkeys(("minuto", "minutos", "minuten", "minuti"), "minutes"),
    **dict.fromkeys(("hora", "horas", "hs", "std", "stunde", "stunden", "heure", "heures"), "hours"),
    **dict.fromkeys(("dia", "dias", "tage", "jour", "jours", "일수", "일간"), "days"),
    **dict.fromkeys(("semana", "semanas", "wochen", "semaines"), "weeks"),
}

# Spanish, Portuguese, French and German. A month may be cut to its first three letters or more.
_MONTHS = {
    "jan": "enero janeiro janvier januar",
    "feb": "febrero fevereiro fevrier februar",
    "mar": "marzo marco mars marz mrz",
    "apr": "abril avril",
    "may": "mayo maio",
    "jun": "junio junho juin",
    "jul": "julio julho juillet",
    "aug": "agosto aout",
    "sep": "septiembre setiembre setembro septembre",
    "oct": "octubre outubro octobre oktober",
    "nov": "noviembre novembro novembre",
    "dec": "diciembre dezembro decembre dezember",
}
_ZONES = {
    "est": -5,
    "edt": -4,
    "cdt": -5,
    "mst": -7,
    "mdt": -6,
    "pst": -8,
    "pdt": -7,
    "brt": -3,
    "cet": 1,
    "cest": 2,
    "aest": 10,
    "aedt": 11,
}
_CLOCK = r"\d{1,2}:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[ap]m)?(?: (?:utc|gmt|kst|[+-]\d{4}))?"
_MIDNIGHT = re.compile(r"(12(:00)? ?([ap]m )?)?(midnight|자정|medianoche|meia.?noite)")
_TIME_STEPS = (
    (r"(12(:00)? ?([ap]m )?)?(\bnoon|midday|정오|mediodia|meio.?dia)", "12:00"),
    (r"\b(lunes|martes|miercoles|jueves|viernes|sabado|domingo|\w+-feira)\b,?", ""),
    (r" (de|del|a las|as|at|um|-|@) ", " "),
    (r"(?<=\d) ?(hrs?|hours|horas|hs|uhr|local|lt|[ecmp]t)\.?$|(?<=[ap]m) [ecmp]t$|(?<=:\d\d) ?h$", ""),
    (r"(?<=[+-]\d{4}) ([a-z]{3,4}|[+-]\d{4})$", ""),
    (r"(\d{4}) ?年 ?(\d+) ?月 ?(\d+) ?日", r"\1-\2-\3 "),
    (r"(?<=\d)t(?=\d)|(?<=\d{4}):(?=\d\d:\d\d)", " "),
    # A year, a month and a day from columns that were formatted as numbers.
    (r"^([12])[,. ]?(\d{3})(?:\.0)? (\d\d?)(?:\.0)? (\d\d?)(?:\.0)?(?= |$)", r"\1\2-\3-\4"),
    (r"(?<=:\d\d:\d\d):(?=\d{3}$)", "."),
    (r"^(\S+[./-]\S+) (\d\d?)[.;-](\d\d)(?:[.;-](\d\d)(\.\d+)?)?(?= ?[ap]m$|$)", r"\1 \2:\3:\4"),
    (r"^(\S+[./-]\S+|\d{8}) (\d\d?)(\d\d)(\d\d)$", r"\1 \2:\3:\4"),
    (r"(?<=:\d\d):(?!\d)", ""),
    (r" (\d\d?)h$", r" \1:00"),
    (rf"^({_CLOCK}),? (.*\d.*)$", r"\2 \1"),
    (rf"^(.*[a-z].* \d\d?) ({_CLOCK}) (\d{{4}})$", r"\1 \3 \2"),
)
_NO_UNITS = ("w", "s", "ms", "second", "segundo", "시간")
"""As a header, each may well mean something else."""
_RANGE = re.compile(r"([01]?\d|2[0-3]):([0-5]\d) ?(?:[-–~～∼]|to|a) ?([01]?\d|2[0-4]):([0-5]\d)")
_MONTHS_NAMED = re.compile(r"\d ?(mo|mes|개월|달)|\dm\b.*\d ?[hdw]")


def fold(text: str) -> str:
    """Drop case, accents and extra spaces, and leave Hangul whole."""
    plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text))
    return " ".join(unicodedata.normalize("NFC", plain).casefold().split())


def respell_time(text: str, *, is_end: bool = False) -> str:
    """The word midnight begins a start's day and closes an end's, so that it never shortens an outage."""
    text = re.sub(r"[a-z]{3,}", _in_english, fold(text))
    text = re.sub(r"(?<![a-z])([ap])\.? ?m\b\.?", r"\1m", text)
    text = _MIDNIGHT.sub("24:00" if is_end else "00:00", text)
    for pattern, replacement in _TIME_STEPS:
        text = re.sub(pattern, replacement, text)
    return text.strip()


def _in_english(found: re.Match[str]) -> str:
    word = found[0]
    if word in _ZONES:
        return f"{_ZONES[word]:+03}00"
    months = [month for month, names in _MONTHS.items() if f" {word}" in f" {names}"]
    return months[0] if len(months) == 1 else word


def respell_duration(text: str) -> str:
    if any(unicodedata.category(character) == "No" for character in text):
        return text
    text = re.sub(r"\(s\)| [ye](?= )", "", fold(text))
    text = re.sub(r"^(\d+)[.:](?=\d\d:\d\d:\d\d)", r"\1d ", text)
    return re.sub(r"[^\W\d]+", lambda word: ALL_UNIT_WORDS.get(word[0], word[0]), text)


def length_of_range(text: str) -> str:
    """Return 22:00~02:00 as 4:00:00, and any other text as it is. Equal times could be a whole day."""
    if not (found := _RANGE.fullmatch(text)):
        return text
    since, until = (60 * int(found[at]) + int(found[at + 1]) for at in (1, 3))
    minutes = until - since + 1440 * (until < since)
    return f"{minutes // 60}:{minutes % 60:02}:00" if minutes > 0 else text


def is_minutes_and_seconds(remark: str) -> bool:
    return fold(remark) in ("mm:ss", "m:ss", "min:sec", "분:초")


def is_unit_word(text: str) -> bool:
    return fold(text).replace("(s)", "").rstrip(".") in ALL_UNIT_WORDS


def unit_named(header: str) -> str | None:
    """Return the one unit that a header names, as in "Down days". 시간 may only mean "time"."""
    words = re.findall(r"[^\W\d_]+", fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header)))
    if len(words) > 1:  # "Day shift" and "Second repair" name none.
        words = [word for word in words if word in ("min", "분", "일수") or re.fullmatch("[a-z]{2,}s", word)]
    units = {ALL_UNIT_WORDS[word] for word in words if word in ALL_UNIT_WORDS and word not in _NO_UNITS}
    return units.pop() if len(units) == 1 else "days" if not units and header.endswith("일수") else None


def months_or_minutes(texts: list[str]) -> list[str]:
    """Of a column's durations that have an m, return those such as 1M that could be months.

    A small m is minutes unless the column has months too, and a capital only if it has the like of 2H 30M.
    """
    has_months = any(_MONTHS_NAMED.search(fold(text)) for text in texts)
    has_capitals = any(re.search(r"\d ?H[A-Z]* ?\d+ ?M\b", text) for text in texts)
    letters = "mM" if has_months else "" if has_capitals else "M"
    return [text for text in texts if letters and re.fullmatch(rf"[\d.,]*[1-9][\d.,]* ?[{letters}]\.?", text)]
