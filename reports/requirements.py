"""A requirement in words, alike for the terminal and the report. A row is one of the view `requirements`."""

from collections.abc import Sequence
from typing import Literal

from fleetram.reports.document import Row
from fleetram.reports.language import Language, language_of
from fleetram.reports.wording import number, percent_beside, round_percent, word
from fleetram.schemas.life_units import HOURS
from fleetram.schemas.requirements import EVALUATION_KEYS, SHARES

Outcome = Literal["demonstrated", "met", "not_met"]
_WORST_FIRST: tuple[Outcome | None, ...] = ("not_met", None, "met", "demonstrated")


def is_listed(row: Row) -> bool:
    """Whether a `[[requirement]]` states it, and not a key of `[evaluation]`."""
    return row["requirement"] not in EVALUATION_KEYS


def is_test_plan(rows: Sequence[Row]) -> bool:
    """Whether the program's verdict on Ao would tell only part of what its list asks."""
    return any(
        is_listed(row) and (len(rows) > 1 or row["measure"] != "ao" or row["narrowed_to"]) for row in rows
    )


def worst_verdict(rows: Sequence[Row]) -> Outcome | None:
    return next(each for each in _WORST_FIRST if any(row["verdict"] == each for row in rows))


def verdict_counts(say: Language, rows: Sequence[Row]) -> str:
    phrases = ("{number} not met", "{number} with no verdict", "{number} met but not demonstrated")
    counts = [sum(row["verdict"] == verdict for row in rows) for verdict in _WORST_FIRST]
    worded = zip((*phrases, "{number} demonstrated"), counts, strict=True)
    return ", ".join(say(phrase, number=count) for phrase, count in worded if count)


def measure_words(say: Language, row: Row) -> str:
    text = word(say, row["measure"])
    if row["mission_length"]:
        length = f"{row['mission_length']:,.10g}\u00a0{life_unit(say, row['unit'])}"
        text = say("Reliability over a mission of {length}", length=length)
    elif row["percentile"]:
        text = say(
            "Time within which {share} of repairs are done", share=round_percent(say, row["percentile"])
        )
    return f"{text} ({row['narrowed_to']})" if row["narrowed_to"] else text


def life_unit(say: Language, unit: str) -> str:
    return say("h") if unit == HOURS else unit


def unit_words(say: Language, row: Row) -> str | None:
    if row["measure"] in SHARES:
        return None
    unit = life_unit(say, row["unit"])
    return say("labour h per {unit}", unit=unit) if row["measure"] == "maintenance_ratio" else unit


def digits(say: Language, row: Row, value: float) -> str:
    """With enough digits that a value which misses the requirement does not read as reaching it."""
    required = row["required"]
    if row["measure"] in SHARES:
        return percent_beside(say, value, required)
    return f"{value:,.10g}" if value == required or number(value) == number(required) else number(value)


def value_words(say: Language, row: Row, value: float) -> str:
    return "\u00a0".join(filter(None, (digits(say, row, value), unit_words(say, row))))


def requirement_line(row: Row) -> str:
    """For the terminal, which is in English."""
    say = language_of("en")
    figures = [
        f"{label}{value_words(say, row, row[key])}"
        for label, key in (("", "estimate"), ("bound ", "bound"))
        if row[key] is not None
    ]
    limit = (
        f"{'at least' if row['is_at_least'] else 'at most'} {value_words(say, row, row['required'])} required"
    )
    verdict = (row["verdict"] or "no verdict").replace("_", " ") + " (provisional)" * row["is_provisional"]
    why = f". {row['reason']}" if row["verdict"] is None else ""
    return f"{', '.join([*figures, limit])}: {verdict}{why}".replace("\u00a0", " ")
