"""Guesses which column tells faults from other work, and what each of its values is."""

import re

from fleetram.evaluation.drafting.guesses import RunnerUp, SheetMapping
from fleetram.evaluation.drafting.guessing import vocabulary as words
from fleetram.evaluation.drafting.guessing.vocabulary import ranked, says
from fleetram.evaluation.drafting.guessing.work_words import (
    is_plainly_planned,
    kind_of,
    listed,
    means,
    standard_words,
)
from fleetram.schemas.findings.messages import Message
from fleetram.transforms.survey import Column
from fleetram.transforms.values.text import word_key

MOST_VALUES = 60
"""A column with more different values holds free text or names."""
GADS_AVAILABLE = ("D1", "D2", "D3", "D4", "DM", "DP", "DE", "PD", "RS", "NC")
"""Deratings, reserve shutdowns and events that curtail nothing."""
_MOST_TEXTS = 300
_GRID = "customer feeder circuit utility substation nerc voltage kv$ alimentador 정전"
_SAP_PLANNED = ("PM02", "PM05", "ZM02", "YA02", "YBA2")
_GADS = {
    **dict.fromkeys(("U1", "U2", "U3", "SF"), "corrective"),
    **dict.fromkeys(("PO", "PE", "MO", "ME"), "preventive"),
    **dict.fromkeys((*GADS_AVAILABLE, "IR", "MB", "RU"), "other"),
}
_FAILED = "breakdown failure failed fault averia falla falha 고장"


def guess_kind(mapping: SheetMapping) -> None:
    known = standard_words("kind")
    if column := mapping.found.get("kind"):
        if not all(word_key(text) in known for text in column.counts):
            named = {text: kind_of(text) for text in column.counts}
            _map_kinds(mapping, column, _coded_kinds(column, mapping) or named)
        return
    for column in mapping.free:  # The navy's own words mean what they mean on its form.
        meanings = {known.get(word_key(text)) for text in column.counts}
        if None not in meanings and len(meanings) > 1 and not "".join(column.counts).isascii():
            mapping.take("kind", [column], Message("holds_only", values=list(column.counts)))
            return
    free = mapping.free
    columns = [each for each in mapping.unused if each in free or each.field in ("code", "status")]
    readings = [
        (each, kinds)
        for each in columns
        if (kinds := _flagged_kinds(each) or _coded_kinds(each, mapping) or _named_kinds(each, mapping))
    ]
    if readings:
        column, kinds = max(readings, key=lambda each: _telling_share(each[0]))
        mapping.take("kind", [column], Message("tells_kinds"))
        _map_kinds(mapping, column, kinds)


def _telling_share(column: Column) -> float:
    """The share of rows that say in so many words whether the work was planned."""
    telling = (count for text, count in column.counts.items() if means(text, "fault", "repair", "planned"))
    return sum(telling) / column.counts.total()


def _flagged_kinds(column: Column) -> dict[str, str] | None:
    """Read a column of yes and no under a header such as Planned or Breakdown."""
    if len(column.counts) > 4 or not all(means(text, "yes", "no") for text in column.counts):
        return None
    flags = {text: means(text, "yes") for text in column.counts}
    if not any(flags.values()) or says(column, f"{words.ANY_TIME} count repeat code"):
        return None
    if means(column.header, "planned") and not means(column.header, "fault"):
        return {text: "preventive" if flag else "corrective" for text, flag in flags.items()}
    is_named = says(column, _FAILED) or means(column.header, "repair", "breakdown")
    rest = set(words.words_of(column.header)) - {
        "is",
        "was",
        "flag",
        "ind",
        "indicator",
        "machine",
        "occurred",
    }
    if is_named and len(rest) <= 1 and (not all(flags.values()) or column.filled_share < 1):
        blank = {"": "other"} if all(flags.values()) else {}
        return {text: "corrective" if flag else "other" for text, flag in flags.items()} | blank
    return None


def is_gads(column: Column) -> bool:
    """Whether it holds the event types of NERC's Generating Availability Data System."""
    codes = {text.upper() for text in column.counts}
    return len(codes) > 1 and codes <= _GADS.keys() and bool(codes & {"U1", "U2", "U3", "PO", "MO"})


def _coded_kinds(column: Column, mapping: SheetMapping) -> dict[str, str] | None:
    """A site gives SAP's order types its own meanings, so what its orders say outweighs the usual ones."""
    kinds = {text: _GADS.get(text.upper(), "") for text in column.counts}
    if not is_gads(column):
        is_coded = all(re.fullmatch(r"(?i)[a-z]{1,3}\d{1,2}", text) for text in column.counts)
        if (
            not is_coded
            or len(column.counts) > 12
            or not says(column, "type tipo")
            or says(column, words.ASSET)
        ):
            return None
        texts = ranked(mapping.survey.columns, words.DESCRIPTION, unless="object")
        kinds = {code: _kind_of_code(code, column, texts[:1]) for code in column.counts}
    return kinds if set(kinds.values()) != {"corrective"} else None


def _kind_of_code(code: str, column: Column, texts: list[Column]) -> str:
    said = [
        text
        for each in texts
        for cell, text in zip(column.cells, each.cells, strict=True)
        if cell == code and text
    ]
    said = said[:_MOST_TEXTS]
    planned = sum(kind_of(text) != "corrective" for text in said)
    faults = sum(kind_of(text) == "corrective" and means(text, "fault", "repair") for text in said)
    is_usual = code.upper() in _SAP_PLANNED and faults <= planned
    return "preventive" if is_usual or (said and planned > 0.7 * len(said)) else "corrective"


def _named_kinds(column: Column, mapping: SheetMapping) -> dict[str, str] | None:
    """Under Reason or Status, the values are kinds of work only if one of them is just "breakdown"."""
    if len(column.counts) > MOST_VALUES or column.hours is not None:
        return None
    has_breakdown = any(means(text, "breakdown") for text in column.counts)
    # Weather fails a power line. Beside "mechanical failure" in a log of machines, it is something else.
    if any(means(text, "broken part") for text in column.counts) and not says(column, words.STATUS):
        is_grid = any(says(each, _GRID) for each in mapping.survey.columns)
        has_breakdown |= not is_grid and any(means(text, "outside") for text in column.counts)
    kinds = {text: kind_of(text, is_beside_breakdown=has_breakdown) for text in column.counts}
    is_cause = says(column, f"{words.DESCRIPTION} {words.STATUS}") and not says(column, "type tipo")
    is_named = says(column, words.WORK_TYPE) and not is_cause
    # A class of faults may mention an upgrade or a set-up, and still be a fault.
    is_named &= not says(column, "fault fail defect error falla falha") or any(
        means(text, "planned") for text in column.counts
    )
    is_plain = _telling_share(column) >= 0.9 and len(column.counts) <= 6 and not says(column, words.STATUS)
    return (
        kinds if set(kinds.values()) != {"corrective"} and (is_named or is_plain or has_breakdown) else None
    )


def _map_kinds(mapping: SheetMapping, column: Column, kinds: dict[str, str]) -> None:
    """An unknown kind would be rejected, so any other word is corrective."""
    mapping.kinds = kinds
    others = {text: kind for text, kind in kinds.items() if kind != "corrective"}
    known = standard_words("kind")
    unsure = [
        text
        for text in others
        if not (is_plainly_planned(text) or means(text, "no") or word_key(text) in known)
        and not means(column.header, "planned")
        and not is_gads(column)
    ]
    for text, kind in others.items():
        if [text] == unsure[:1]:
            runner_up = RunnerUp(
                Message("as_failures"), {f"values.kind.{each}": "corrective" for each in unsure}
            )
            reason = Message("kinds_no_failures", values=listed(unsure))
            mapping.add(f"values.kind.{text}", kind, reason, is_doubtful=True, runner_up=runner_up)
        else:
            mapping.add(f"values.kind.{text}", kind, None)
    faults = (
        []
        if is_gads(column)
        else [
            text
            for text in kinds
            if text not in others and not means(text, "fault", "repair", "yes", "no", "up")
        ]
    )
    reason = Message("kinds_failures", values=listed(faults)) if faults else Message("any_other_word")
    mapping.add("values.kind.*", "corrective", reason, is_doubtful=bool(faults))
