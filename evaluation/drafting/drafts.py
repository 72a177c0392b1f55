"""Drafts a program file: a template, or one fitted to a real log and then tried on it."""

import glob
import re
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path

import pandas as pd
import pyarrow.parquet as pq

from fleetram.evaluation.drafting.columns import PLANNED_WORK, guess_mapping
from fleetram.evaluation.drafting.guesses import Guess, SheetMapping, keyword_rank
from fleetram.evaluation.drafting.text import SourceDraft, program_text, rules_text
from fleetram.schemas.errors import FileRefusedError
from fleetram.schemas.reading import Reading
from fleetram.schemas.source import Source
from fleetram.schemas.toml_files import toml_value, validate
from fleetram.transforms.logs import read_log
from fleetram.transforms.survey import Survey, survey_log

_SCORE_FIELDS = ("final_score", "judged_score")
_WHOLE_FILE_CODES = ("_assumed", "_guessed", "_skipped", "_not_read")
_DURATIONS = re.compile(r"ended_at|event|.*_hours")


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


@dataclass(frozen=True)
class Draft:
    text: str
    """The program file."""
    guesses: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()
    """Guesses that could change the result, and limits of the log."""
    missing: tuple[str, ...] = ()
    """What must be settled before the program can run."""
    rows_read: int = 0
    rows_rejected: int = 0


@dataclass(frozen=True)
class _Trial:
    starts: pd.Series
    ends: pd.Series
    rows_read: int = 0
    rows_rejected: int = 0
    doubts: tuple[str, ...] = ()
    refusal: str | None = None


def draft_template(name: str, hints: Hints) -> Draft:
    """Draft a program that reads the blank forms, or any logs with their headers."""
    sources = [
        SourceDraft([Guess("table", table, ""), Guess("files", f"inbox/{table}*", ""), *_stated(hints)])
        for table in ("maintenance", "operating")
    ]
    about, period = _about(name, hints, is_korean=False), _this_year()
    text = program_text(about, [], period, sources, rules_text(_SCORE_FIELDS, None))
    return Draft(text, doubts=_sentences([*about, *period], is_doubtful=True))


def draft_from_log(name: str, log: Path, log_name: str, hints: Hints) -> Draft:
    """Draft a program for the file `log`, which will be `inbox/<log_name>`."""
    blank = Source.model_validate(
        SourceDraft([Guess("table", "maintenance", ""), Guess("files", "*", ""), *_stated(hints)]).keys()
    )
    try:
        surveys = survey_log(log, blank)
    except FileRefusedError as error:
        raise FileRefusedError(f"{log_name}: {error}".replace("`encoding`", "--encoding")) from None
    mappings = [
        guess_mapping(each, log_name.split(".")[0] or name, hints.time_origin)
        for each in _best_sheets(surveys)
    ]
    is_korean = any(re.search("[가-힣]", each.header) for survey in surveys for each in survey.columns)
    about = _about(name, hints, is_korean=is_korean)
    timezone = next(guess.value for guess in about if guess.key == "timezone")
    sources = [_source(mapping, log_name, hints, surveys) for mapping in mappings]
    trials = [_try(log, log_name, source, timezone) for source in sources]
    missing = [text for mapping in mappings for text in mapping.missing] or [
        each.refusal for each in trials if each.refusal
    ]
    if missing:
        sources[0] = SourceDraft(
            sources[0].guesses, [*(f"MISSING: {text}" for text in missing), *sources[0].remarks]
        )
    period = _period(trials, mappings[0], timezone)
    reference = _reference_equipment(mappings)
    guesses = [*about, *reference, *period, *(guess for source in sources for guess in source.guesses)]
    rules = rules_text(
        [each for each in _SCORE_FIELDS if each in mappings[0].found], _planned_work(mappings[0])
    )
    return Draft(
        program_text(about, reference, period, sources, rules),
        guesses=(*_recognised(mappings), *_sentences(guesses, is_doubtful=False)),
        doubts=(
            *_sentences(guesses, is_doubtful=True),
            *_limits(mappings[0]),
            *(text for each in trials for text in each.doubts),
        ),
        missing=tuple(missing),
        rows_read=sum(trial.rows_read for trial in trials),
        rows_rejected=sum(trial.rows_rejected for trial in trials),
    )


def _about(name: str, hints: Hints, *, is_korean: bool) -> list[Guess]:
    is_korean = is_korean or hints.language == "ko"
    reason = "the zone of times written without an offset, and of days and months"
    return [
        Guess("name", name, ""),
        Guess("language", hints.language or ("ko" if is_korean else "en"), ""),
        Guess(
            "timezone", hints.timezone or ("Asia/Seoul" if is_korean else "UTC"), reason, not hints.timezone
        ),
    ]


def _stated(hints: Hints) -> list[Guess]:
    keys = {"date_order": hints.date_order, "encoding": hints.encoding}
    return [Guess(key, value, "as given") for key, value in keys.items() if value]


def _this_year() -> list[Guess]:
    year = date.today().year
    return [
        Guess("id", "test-1", ""),
        Guess("start", date(year, 1, 1), "a placeholder; give the first and the last day of the test", True),
        Guess("end", date(year, 12, 31), ""),
    ]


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


def _source(mapping: SheetMapping, log_name: str, hints: Hints, surveys: Sequence[Survey]) -> SourceDraft:
    survey = mapping.survey
    guesses = [
        Guess("table", survey.table, ""),
        Guess("files", f"inbox/{glob.escape(log_name)}", ""),
        *_stated(hints),
    ]
    headers = {column.header for column in survey.columns}
    is_alike = [
        {column.header for column in each.columns} == headers
        for each in surveys
        if each.table == survey.table
    ]
    if survey.sheet and not all(is_alike) and sum(is_alike) == 1:
        guesses.append(Guess("sheet", survey.sheet, "the sheet that looks most like the log"))
    order = next((each.date_order for each in mapping.found.values() if each.date_order), None)
    if order and not hints.date_order:
        guesses.append(Guess("date_order", order, "the only order that fits all the dates"))
    elif not hints.date_order and _is_korean_short_date(mapping):
        guesses.append(Guess("date_order", "ymd", "dates such as 24.03.02 are year first in Korea", True))
    remarks = ["For later exports, widen `files` with a *."]
    if mapping.free:
        remarks.append(
            "Unmapped, and kept for rules to read: " + ", ".join(each.header for each in mapping.free) + "."
        )
    return SourceDraft([*guesses, *mapping.guesses], remarks)


def _is_korean_short_date(mapping: SheetMapping) -> bool:
    start = mapping.found.get("started_at")
    if not start or not re.search("[가-힣]", start.header):
        return False
    return all(re.match(r"\d\d[./-] ?\d\d?[./-] ?\d\d?(?!\d)", text) for text in start.counts)


def _try(log: Path, log_name: str, draft: SourceDraft, timezone: str) -> _Trial:
    """Read the whole log as a run would."""
    source = Source.model_validate(draft.keys())
    with tempfile.TemporaryDirectory() as scratch:
        try:
            reading = read_log(log, log_name, source, timezone, Path(scratch))
        except FileRefusedError as error:
            refusal = str(error)
            if "date_order" in refusal:
                refusal += " Then check the period. Or draft again with --date-order."
            return _Trial(pd.Series(), pd.Series(), refusal=refusal)
        starts, ends = (_times(reading, name) for name in ("started_at", "ended_at"))
        return _Trial(starts, ends, reading.rows_read, reading.rows_rejected, _doubts(reading))


def _doubts(reading: Reading) -> tuple[str, ...]:
    """Return what the reader assumed or passed over in the file as a whole, and its first reject."""
    assumed = (each for each in reading.findings if each.code.endswith(_WHOLE_FILE_CODES))
    doubts = [finding.message for finding in assumed]
    if reading.rejects:
        first = pq.read_table(reading.rejects[0]).slice(0, 1).to_pylist()[0]
        counts = f"{reading.rows_rejected:,} of {reading.rows_read:,} rows are rejected"
        doubts.append(f"{counts}. The first is row {first['source_row']}: {first['reason']}.")
    return tuple(doubts)


def _times(reading: Reading, name: str) -> pd.Series:
    files = [path for path in reading.rows if name in pq.read_schema(path).names]
    return pq.read_table(files, columns=[name]).to_pandas()[name].dropna() if files else pd.Series()


def _period(trials: Sequence[_Trial], mapping: SheetMapping, timezone: str) -> list[Guess]:
    """Span the days of the records, but for any so far from the rest that they are likely slips."""
    parts = [each.starts for each in trials if len(each.starts)]
    parts += [each.ends - pd.Timedelta(1, "us") for each in trials if len(each.ends)]
    start = mapping.found.get("started_at")
    if not parts and start and start.moments is not None:
        parts = [pd.to_datetime(pd.Series(start.moments).dropna(), unit="h", utc=True)]
    if not parts:
        return _this_year()
    times = pd.concat(parts).dt.tz_convert(timezone)
    days = times.dt.year * 365 + times.dt.day_of_year
    low, high = days.quantile([0.1, 0.9], interpolation="nearest")
    reach = max(high - low, 300)
    usual = times[days.between(low - reach, high + reach)]
    origin = next((guess for guess in mapping.guesses if guess.key == "time_origin"), None)
    first = usual.min().date()
    # A log that counts from a date just before its first record has been kept since that date.
    if origin and 0 < first.toordinal() - origin.value.toordinal() <= 31:
        first = date.fromordinal(origin.value.toordinal())
    reason = f"the period runs to {usual.max().date()}, as the log does; give the test's own days"
    if len(usual) < len(times):
        reason += f". It leaves out {len(times) - len(usual):,} dates that lie far from the rest"
    return [
        Guess("id", "placeholder-dates" if origin and origin.is_doubtful else "whole-log", ""),
        Guess("start", first, reason, is_doubtful=True),
        Guess("end", usual.max().date(), ""),
    ]


def _reference_equipment(mappings: Sequence[SheetMapping]) -> list[Guess]:
    """If every operating row names an equipment, one of them must stand for the asset."""
    for mapping in mappings:
        column = mapping.found.get("equipment")
        if mapping.survey.table == "operating" and column and column.filled_share == 1:
            reason = "its hours count as the asset's, since it has the most operating rows"
            return [Guess("reference_equipment", column.counts.most_common(1)[0][0], reason, True)]
    return []


def _planned_work(mapping: SheetMapping) -> tuple[str, list[str]] | None:
    for name in ("code", "description", "status"):
        column = mapping.found.get(name)
        if (
            column
            and len(column.counts) <= 50
            and (values := sorted(filter(PLANNED_WORK.search, column.counts)))
        ):
            return name, values
    return None


def _limits(mapping: SheetMapping) -> list[str]:
    if mapping.survey.table != "maintenance":
        return [
            "The file holds no maintenance log. Add a [[source]] for one, or every asset counts as always up."
        ]
    if not any(map(_DURATIONS.fullmatch, mapping.found)):
        for column in mapping.free:
            if (
                column.hours is not None
                and keyword_rank(column, "flight operating running 운용 비행") is not None
            ):
                return [
                    f"Each row is taken as a failure, with no down time. If this is a log of hours run, set "
                    f'table = "operating", add hours = {toml_value(column.header)} to [source.columns], '
                    "and add a [[source]] for the maintenance log."
                ]
        return ["No column gives an end or a duration, so failures and MTBF can be measured, and Ao cannot."]
    return []


def _recognised(mappings: Sequence[SheetMapping]) -> list[str]:
    fields = (
        (each.survey, dict.fromkeys(column.field for column in each.survey.columns if column.field))
        for each in mappings
    )
    return [
        f"{survey.table}, known by their headers: {', '.join(names)}" for survey, names in fields if names
    ]


def _sentences(guesses: Sequence[Guess], *, is_doubtful: bool) -> tuple[str, ...]:
    return tuple(
        f"{guess.key.removeprefix('columns.')} = {toml_value(guess.value)}: {guess.reason}"
        for guess in guesses
        if guess.reason and guess.is_doubtful == is_doubtful
    )
