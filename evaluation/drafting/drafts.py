"""Drafts a program file: a template, or one fitted to a real log and then tried on it."""

import glob
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from fleetram.evaluation.drafting.folders import Batch
from fleetram.evaluation.drafting.guesses import Guess, RuleDraft, RunnerUp, SheetMapping
from fleetram.evaluation.drafting.guessing.columns import guess_mapping
from fleetram.evaluation.drafting.guessing.rules import ROUTINE, SCORE_FIELDS, score_rules
from fleetram.evaluation.drafting.guessing.usage import with_usage_table
from fleetram.evaluation.drafting.period import days_covered, period_guesses
from fleetram.evaluation.drafting.review import first_records, limits, reader_checks, record_checks
from fleetram.evaluation.drafting.text import SourceDraft, program_text, source_keys
from fleetram.evaluation.drafting.weighing import Outcome, Scales
from fleetram.schemas.errors import FileRefusedError
from fleetram.schemas.findings.messages import Message
from fleetram.schemas.source import Source
from fleetram.schemas.toml_files import toml_value, validate
from fleetram.transforms.survey import Survey, survey_log


@dataclass(frozen=True)
class Hints:
    """What the user says that a log cannot."""

    language: str | None = None
    timezone: str | None = None
    date_order: str | None = None
    encoding: str | None = None
    time_origin: date | None = None

    def __post_init__(self) -> None:
        keys = {"timezone": self.timezone, "date_order": self.date_order, "encoding": self.encoding}
        validate(Source, {"table": "maintenance", "files": "*", **keys}, "init")

    @property
    def spoken(self) -> str:
        """The language of what the draft says. A Korean log alone does not show that its reader is Korean."""
        return self.language or "en"

    @property
    def source(self) -> Source:
        """A source that states these and maps nothing."""
        return Source.model_validate({"table": "maintenance", "files": "*", **source_keys(_stated(self))})


class Check(NamedTuple):
    about: str
    """The key of a guess, or the code of a limit of the log."""
    text: str


@dataclass(frozen=True)
class Draft:
    text: str
    """The program file."""
    guesses: tuple[str, ...] = ()
    checks: tuple[Check, ...] = ()
    """Guesses that could change the result, and limits of the log."""
    missing: tuple[str, ...] = ()
    """What must be settled before the program can run."""
    rows_read: int = 0
    rows_rejected: int = 0
    records: tuple[str, ...] = ()
    """The first few, as they were read."""
    totals: str = ""
    """The assets, the failures and the down time that the draft gives."""
    unconfirmed: tuple[str, ...] = ()
    """The guesses that are doubts until their lines are deleted from `[source.unconfirmed]`."""

    @property
    def doubts(self) -> tuple[str, ...]:
        return tuple(each.text for each in self.checks)


def draft_template(name: str, hints: Hints) -> Draft:
    """Draft a program that reads the blank forms, or any logs with their headers."""
    rules = [Guess("rule.routine", ROUTINE), *score_rules(SCORE_FIELDS)]
    sources = [
        SourceDraft([Guess("table", table), Guess("files", f"inbox/{table}*"), *_stated(hints), *rules])
        for table in ("maintenance", "operating")
    ]
    about, period = _about(name, hints, is_korean=False), period_guesses(None)
    checks = _checks([*about, *period], [], hints.spoken)
    return Draft(program_text(about, [], period, sources, hints.spoken), checks=checks)


def draft_from_log(name: str, log: Path, log_name: str, hints: Hints) -> Draft:
    """Draft a program for the file `log`, which will be `inbox/<log_name>`."""
    try:
        surveys = survey_log(log, hints.source)
    except FileRefusedError as error:
        raise FileRefusedError(f"{log_name}: {error}".replace("`encoding`", "--encoding")) from None
    batch = Batch("", {log_name: log}, surveys)
    return draft_from_batches(name, {f"inbox/{glob.escape(log_name)}": batch}, log_name.split(".")[0], hints)


def draft_from_batches(
    name: str, batches: Mapping[str, Batch], stem: str, hints: Hints, strays: Sequence[Message] = ()
) -> Draft:
    """Draft a program with sources for each batch, by its pattern of files. `stem` may name a lone asset."""
    headers = (
        each.header for batch in batches.values() for survey in batch.surveys for each in survey.columns
    )
    texts = (
        text
        for batch in batches.values()
        for survey in batch.surveys
        if survey.shape
        for each in survey.columns
        for text in each.counts
    )
    about = _about(name, hints, is_korean=any(re.search("[가-힣]", text) for text in chain(headers, texts)))
    timezone, language = (source_keys(about)[key] for key in ("timezone", "language"))
    sheets = []
    for pattern, batch in batches.items():
        surveys = list(map(with_usage_table, batch.surveys))
        for survey in _best_sheets(surveys):
            mapping = guess_mapping(survey, stem or name, hints.time_origin)
            guesses = _source(mapping, pattern, hints, surveys)
            sheets.append(_try_sheet(Scales(batch.files, mapping, timezone, language), guesses))
    sheets.sort(key=lambda each: each.mapping.survey.table != "maintenance")
    sheets[0].checks.extend(strays)
    return _assemble(about, sheets, timezone, hints.spoken)


@dataclass(frozen=True)
class _Sheet:
    mapping: SheetMapping
    guesses: list[Guess]
    outcome: Outcome
    checks: list[Message]
    missing: list[Message]

    @property
    def source(self) -> SourceDraft:
        remarks = [
            *(Message("draft_mark", mark="MISSING", text=text) for text in self.missing),
            *(Message("draft_mark", mark="CHECK", text=text) for text in self.checks),
            Message("widen_files"),
        ]
        if free := self.mapping.free:
            remarks.append(Message("kept_unmapped", headers=[each.header for each in free]))
        return SourceDraft(self.guesses, remarks)


def _try_sheet(scales: Scales, guesses: list[Guess]) -> _Sheet:
    mapping, outcome = scales.mapping, scales.outcome(guesses)
    if outcome.trial.refusal and outcome.trial.refusal.code == "ambiguous_number":
        guesses = [*guesses, _decimal_guess(outcome.trial.refusal.values["text"], mapping)]
        scales = replace(scales)
        outcome = scales.outcome(guesses)
    missing = mapping.missing
    if outcome.trial.refusal and not missing:
        missing = [outcome.trial.refusal]
        if "date_order" in missing[0].text():
            missing = [Message("draft_again_in_order", refusal=missing[0])]
    checks = [*reader_checks(outcome.trial), *record_checks(outcome)]
    return _Sheet(mapping, scales.weigh(guesses, outcome.totals), outcome, checks, missing)


def _decimal_guess(text: str, mapping: SheetMapping) -> Guess:
    """A file whose cells are separated by semicolons comes from where a comma is the decimal mark."""
    mark, other = (",", ".") if mapping.survey.separator == ";" else (".", ",")
    runner_up = RunnerUp(Message("with_value", value=other), {"decimal": other})
    return Guess("decimal", mark, Message("either_mark", text=text), True, runner_up)


def _assemble(about: Sequence[Guess], sheets: Sequence[_Sheet], timezone: str, language: str) -> Draft:
    def said(*messages: Message) -> tuple[str, ...]:
        return tuple(each.text(language) for each in messages)

    first, mappings = sheets[0], [each.mapping for each in sheets]
    first.checks[:0] = limits(first.mapping)
    trials = [each.outcome.trial for each in sheets]
    days = days_covered(trials, first.outcome.records, first.mapping, timezone)
    reference, period = _reference_equipment(mappings), period_guesses(days, first.mapping)
    guesses = [*about, *reference, *period, *(guess for each in sheets for guess in each.guesses)]
    return Draft(
        program_text(about, reference, period, [each.source for each in sheets], language),
        guesses=said(
            *_recognised(mappings), *(_sentence(x) for x in guesses if x.reason and not x.is_doubtful)
        ),
        checks=_checks(guesses, [text for each in sheets for text in each.checks], language),
        missing=said(*(text for each in sheets for text in each.missing)),
        rows_read=sum(trial.rows_read for trial in trials),
        rows_rejected=sum(trial.rows_rejected for trial in trials),
        records=said(*first_records(first.outcome.records, timezone)),
        totals=first.outcome.totals.message.text(language) if first.outcome.totals else "",
        unconfirmed=tuple(
            name for each in sheets for name in source_keys(each.guesses).get("unconfirmed", ())
        ),
    )


def _about(name: str, hints: Hints, *, is_korean: bool) -> list[Guess]:
    is_korean = is_korean or hints.language == "ko"
    reason = Message("timezone_meaning")
    return [
        Guess("name", name),
        Guess("language", hints.language or ("ko" if is_korean else "en")),
        Guess(
            "timezone", hints.timezone or ("Asia/Seoul" if is_korean else "UTC"), reason, not hints.timezone
        ),
    ]


def _stated(hints: Hints) -> list[Guess]:
    keys = {"date_order": hints.date_order, "encoding": hints.encoding}
    return [Guess(key, value, Message("as_given")) for key, value in keys.items() if value]


def _best_sheets(surveys: Sequence[Survey]) -> list[Survey]:
    """Return a sheet for each table that the file holds, the maintenance log first."""

    def merit(survey: Survey) -> tuple[bool, bool, int]:
        is_dated = any(column.moments is not None for column in survey.columns)
        return survey.is_recognised, is_dated, sum(column.counts.total() for column in survey.columns)

    by_table = (
        [each for each in surveys if each.table == table] for table in ("maintenance", "operating", "assets")
    )
    best = [max(sheets, key=merit) for sheets in by_table if sheets]
    return [each for each in best if any(merit(each)[:2])] or best


def _source(mapping: SheetMapping, pattern: str, hints: Hints, surveys: Sequence[Survey]) -> list[Guess]:
    survey = mapping.survey
    guesses = [
        Guess("table", survey.table),
        Guess("files", pattern),
        *_stated(hints),
    ]
    headers = {column.header for column in survey.columns}
    is_alike = [
        {column.header for column in each.columns} == headers
        for each in surveys
        if each.table == survey.table
    ]
    if survey.sheet and not all(is_alike) and sum(is_alike) == 1:
        guesses.append(Guess("sheet", survey.sheet, Message("likeliest_sheet")))
    return [*guesses, *mapping.guesses]


def _reference_equipment(mappings: Sequence[SheetMapping]) -> list[Guess]:
    """If every operating row names an equipment, one of them must stand for the asset."""
    for mapping in mappings:
        column = mapping.found.get("equipment")
        if mapping.survey.table == "operating" and column and column.filled_share == 1:
            reason = Message("reference_by_rows")
            return [Guess("reference_equipment", column.counts.most_common(1)[0][0], reason, True)]
    return []


def _recognised(mappings: Sequence[SheetMapping]) -> list[Message]:
    fields = (
        (each.survey, dict.fromkeys(column.field for column in each.survey.columns if column.field))
        for each in mappings
    )
    return [
        Message("known_by_headers", table=survey.table, names=list(names))
        for survey, names in fields
        if names
    ]


def _checks(guesses: Sequence[Guess], of_log: Sequence[Message], language: str) -> tuple[Check, ...]:
    doubtful = (each for each in guesses if each.reason and each.is_doubtful)
    return (
        *(Check(each.key, _sentence(each).text(language)) for each in doubtful),
        *(Check(each.code, each.text(language)) for each in of_log),
    )


def _sentence(guess: Guess) -> Message:
    return Message("draft_mark", mark=_subject(guess), text=guess.reason)


def _subject(guess: Guess) -> str:
    if isinstance(guess.value, RuleDraft):
        return f"rule {guess.key.removeprefix('rule.')}"
    return f"{guess.key.removeprefix('columns.')} = {toml_value(guess.value)}"
