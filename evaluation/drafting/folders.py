"""Sorts the files of a folder into kinds, each of which one source can read."""

from collections import Counter
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from fleetram.schemas.errors import FileRefusedError
from fleetram.schemas.findings.messages import Message
from fleetram.schemas.source import Source
from fleetram.transforms.survey import Survey, survey_forms, survey_log


@dataclass(frozen=True)
class Batch:
    """Files with the same columns, or all the forms."""

    name: str
    files: dict[str, Path]
    """By their paths within the folder."""
    surveys: list[Survey]
    damaged: dict[str, Path] = field(default_factory=dict)
    """Files of the same type that cannot be read."""


def sort_files(files: Mapping[str, Path], blank: Source) -> tuple[list[Batch], list[Message]]:
    """Return the batches, and a sentence for each file that cannot be read as a log."""
    kinds: dict[Hashable, dict[str, list[Survey]]] = {}
    strays: dict[str, Message] = {}
    for name, path in files.items():
        try:
            surveys = survey_log(path, blank)
        except FileRefusedError as error:
            strays[name] = error.message
            continue
        if any(each.shape or each.is_recognised or _is_dated(each) for each in surveys):
            kinds.setdefault(_kind(surveys), {})[name] = surveys
        else:
            strays[name] = Message("stray_undated")
    batches, seen, left = [], Counter[str](), set(strays)
    for kind, surveyed in sorted(kinds.items(), key=lambda pair: -len(pair[1])):
        own = {name: files[name] for name in surveyed}
        largest = surveyed[max(own, key=lambda name: own[name].stat().st_size)]
        surveys = [survey_forms(own.values(), blank)] if kind == "forms" else largest
        # A damaged log goes with its like, where a run refuses it and says so each time.
        suffixes = {path.suffix.lower() for path in own.values()}
        damaged = {name: files[name] for name in left if files[name].suffix.lower() in suffixes}
        left -= damaged.keys()
        title = "forms" if kind == "forms" else surveys[0].table
        seen[title] += 1
        batches.append(Batch(title + f"-{seen[title]}" * (seen[title] > 1), own, surveys, damaged))
    return batches, [
        Message("stray_left_out" if name in left else "stray_copied", name=name, why=why)
        for name, why in strays.items()
    ]


def _is_dated(survey: Survey) -> bool:
    return any(column.moments is not None for column in survey.columns)


def _kind(surveys: list[Survey]) -> Hashable:
    if "layout" in surveys[0].shape:
        return "forms"
    return frozenset(
        (each.table, repr(each.shape), frozenset(column.header for column in each.columns))
        for each in surveys
    )
