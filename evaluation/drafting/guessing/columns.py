"""Guesses which column of an unknown log gives which field, from its header and its cells."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date

import numpy as np

from fleetram.evaluation.drafting.guesses import RunnerUp, SheetMapping
from fleetram.evaluation.drafting.guessing import vocabulary as words
from fleetram.evaluation.drafting.guessing.assets import guess_asset
from fleetram.evaluation.drafting.guessing.durations import guess_durations
from fleetram.evaluation.drafting.guessing.events import guess_events
from fleetram.evaluation.drafting.guessing.grouped import guess_fill_down
from fleetram.evaluation.drafting.guessing.parts import guess_planned_length
from fleetram.evaluation.drafting.guessing.planned import guess_planned_start
from fleetram.evaluation.drafting.guessing.rules import guess_rules, ruled_columns
from fleetram.evaluation.drafting.guessing.shaped import guess_shaped
from fleetram.evaluation.drafting.guessing.times import guess_calendar, guess_times
from fleetram.evaluation.drafting.guessing.usage import guess_labour, guess_usage
from fleetram.evaluation.drafting.guessing.vocabulary import ranked
from fleetram.evaluation.drafting.guessing.work_types import guess_kind
from fleetram.evaluation.drafting.guessing.work_words import standard_words
from fleetram.schemas.findings.messages import Message
from fleetram.transforms.survey import Column, Survey
from fleetram.transforms.values.text import word_key


def guess_mapping(survey: Survey, file_stem: str, time_origin: date | None) -> SheetMapping:
    """Each step takes its columns from those that the steps before it have left."""
    mapping = SheetMapping(survey, found={column.field: column for column in survey.columns if column.field})
    if survey.shape:
        guess_shaped(mapping, file_stem)
    elif survey.table == "maintenance":
        guess_fill_down(mapping)
        guess_times(mapping, time_origin)
        guess_asset(mapping, file_stem)
        guess_events(mapping)
        guess_durations(mapping)
        guess_kind(mapping)
        guess_planned_length(mapping)
        guess_planned_start(mapping)
        _guess_score(mapping)
        _guess_record_id(mapping)
        _guess_texts(mapping)
        guess_labour(mapping)
        _doubt_tally(mapping)
        guess_rules(mapping)
        _decline(mapping, mapping.declined)
    elif survey.table == "operating":
        if not mapping.found.keys() >= {"asset", "started_at"}:
            guess_times(mapping, time_origin)
            guess_asset(mapping, file_stem)
        guess_usage(mapping)
        _decline_weighed(mapping)
    guess_calendar(mapping)
    return mapping


def _guess_score(mapping: SheetMapping) -> None:
    """A column of F1 and F3 is a score, whatever its header, unless that says that they are codes."""
    scores = standard_words("judged_score")
    for column in mapping.free:
        meanings = {scores.get(word_key(text)) for text in column.counts}
        is_code = words.says(column, "code id$ feeder line$ 코드")
        if "judged_score" not in mapping.found and None not in meanings and len(meanings) > 1 and not is_code:
            runner_up = RunnerUp(Message("if_no_scores"), {"columns.judged_score": None})
            reason = Message("holds_scores", values=list(column.counts))
            mapping.take("judged_score", [column], reason, is_doubtful=True, runner_up=runner_up)


def _guess_record_id(mapping: SheetMapping) -> None:
    if "event" in mapping.found:
        return
    if known := mapping.found.get("record_id"):
        if _names_several_records(known, mapping):
            reason = Message("id_reused", header=known.header)
            runner_up = RunnerUp(Message("if_versions"), {"columns.record_id": None})
            mapping.add("columns.record_id", "", reason, is_doubtful=True, runner_up=runner_up)
        return
    # Row numbers start again in the next export, and would make different records count as one.
    usable = [
        each
        for each in mapping.free
        if each.filled_share == 1
        and len(each.counts) > 1
        and not any("E+" in text for text in each.counts)  # A spreadsheet has rounded them.
        and (each.moments is None or each.hours is not None)
        and each.cells[:3] not in (["1", "2", "3"][: len(each.cells)], ["0", "1", "2"])
    ]
    unless = f"part serial type desc status code 부품 {words.ANY_TIME} {words.ASSET} {words.CREW} of$"
    for column in ranked(usable, words.RECORD_ID, unless=unless):
        if len(column.counts) == len(column.cells):
            reason = Message("id_unique")
            mapping.take("record_id", [column], reason)
            return
        if "started_at" in mapping.found and not _names_several_records(column, mapping):
            reason = Message("id_shared")
            runner_up = RunnerUp(Message("if_each_row"), {"columns.record_id": None})
            mapping.take("record_id", [column], reason, is_doubtful=True, runner_up=runner_up)
            return


def _names_several_records(ids: Column, mapping: SheetMapping) -> bool:
    start, asset = mapping.found.get("started_at"), mapping.found.get("asset")
    if not start:
        return False
    moments = mapping.moments.get("started_at")
    times = start.cells if moments is None else list(map(str, moments))
    starts = defaultdict(set)
    for at, (name, time) in enumerate(zip(ids.cells, times, strict=True)):
        if name:
            starts[name, asset.cells[at] if asset and ids.field else None].add(time)
    # A few of a field's own ids may be records that were corrected.
    return sum(len(each) > 1 for each in starts.values()) > (len(starts) / 4 if ids.field else 0)


def _guess_texts(mapping: SheetMapping) -> None:
    for name, keywords, unless in (
        ("description", words.DESCRIPTION, "object"),
        ("equipment", words.EQUIPMENT, ""),
        ("code", words.CODE, "machine model 기종"),
    ):
        texts = [
            each for each in mapping.free if each.hours is None and each.moments is None and not each.is_clock
        ]
        if name not in mapping.found and (named := ranked(texts, keywords, unless)):
            mapping.take(name, named[:1], Message("by_header"))


def _doubt_tally(mapping: SheetMapping) -> None:
    """A row that sums up a day's failures counts as one, which flatters MTBF."""
    faults = "breakdown failure fault stoppage stops$ trips$ outage falla falha averia parada 고장 정지"
    unless = f"{words.ANY_TIME} code id$ prev prior past last$ cumul histor ytd$ 누적 누계"
    for column in ranked(mapping.free, faults, unless):
        is_count = words.says(column, "count$ of$ qty frequency cantidad quantidade qtde?$ 횟수 건수")
        counts = np.nan_to_num(column.hours if is_count and column.hours is not None else 0)
        if np.any(counts > 1) and not np.any(counts % 1):
            reason = Message("rows_are_tallies", header=column.header, count=int(np.sum(counts)))
            headers = [column.header, *mapping.declined]
            mapping.add("columns.not_needed", headers, reason, is_doubtful=True, may_flatter=True)
            mapping.declined = []
            return


def _decline_weighed(mapping: SheetMapping) -> None:
    """A run doubts an unread column that looks like an end or a duration. These have had their hearing."""
    weighed = {each.header for each in ruled_columns(mapping)}
    for guess in mapping.guesses:
        for key in ("columns.ended_at", "columns.repair_hours", "columns.delay_hours"):
            headers = guess.runner_up.keys.get(key) if guess.runner_up else None
            weighed.update([headers] if isinstance(headers, str) else headers or ())
    _decline(mapping, weighed)


def _decline(mapping: SheetMapping, headers: Collection[str]) -> None:
    if declined := [each.header for each in mapping.free if each.header in headers and not each.field]:
        mapping.add("columns.not_needed", declined, Message("weighed_above"))
