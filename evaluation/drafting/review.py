"""What a trial shows of a log: its first records as read, and what in them should be checked."""

import re

import pandas as pd

from fleetram.evaluation.drafting.guesses import SheetMapping
from fleetram.evaluation.drafting.guessing import vocabulary as words
from fleetram.evaluation.drafting.trials import HOUR, Trial, hours_text
from fleetram.evaluation.drafting.weighing import Outcome
from fleetram.schemas.findings.messages import Message, stored_message
from fleetram.schemas.toml_files import toml_value

_SHOWN = 3


def first_records(records: pd.DataFrame, timezone: str) -> list[Message]:
    lines = []
    for record in records.head(_SHOWN).to_dict("records"):
        start, end = record["start"], record["end"]
        began = f"{start.tz_convert(timezone):%Y-%m-%d %H:%M}"
        span: Message | str = began
        if pd.isna(end):
            span = Message("span_open", start=began)
        elif record["has_duration_columns"]:
            ended = f"{end.tz_convert(timezone):%Y-%m-%d %H:%M}"
            span = Message("span_ended", start=began, end=ended, hours=hours_text((end - start) / HOUR))
        row, asset = record["source_row"], record["asset"][:40]
        lines.append(
            Message("record_as_read", row=row, asset=asset, span=span, score=_meaning(record["score"]))
        )
    return lines


def _meaning(score: str) -> Message:
    if score in ("F1", "F2", "F3"):
        return Message("read_as_minor" if score == "F3" else "read_as_failure")
    return Message("read_as_left_out" if score == "no_test" else "read_as_no_failure")


def reader_checks(trial: Trial) -> list[Message]:
    """Return the first finding of each kind that the reader raised, and each cause of rejects once."""
    kinds: dict[object, list[Message]] = {}
    for finding in trial.findings:
        text, wording = finding.content, finding.content.values.get("wording")
        if wording == "more_in_file":
            continue
        if finding.source_row is None or finding.code == "rejected_alike":
            kinds.setdefault(finding.message, []).append(text)
        else:
            in_row = Message("check_in_row", row=finding.source_row, text=text)
            kinds.setdefault((finding.code, wording), []).append(in_row)
    checks = [Message("check_repeated", text=first) if others else first for first, *others in kinds.values()]
    if trial.rows_rejected:
        said = " ".join(map(str, checks))
        causes = [
            _cause(lines)
            for reason, lines in trial.rejects.groupby("reason", sort=False)
            if str(reason) not in said
        ]
        counts = Message("check_rejects", count=trial.rows_rejected, rows=trial.rows_read)
        checks.append(Message("draft_sentences", parts=[counts, *causes[:5]]))
    return checks


def _cause(rejects: pd.DataFrame) -> Message:
    first = rejects.iloc[0]
    return Message(
        "reject_cause" if len(rejects) == 1 else "rejects_cause",
        **{"more": len(rejects) - 1} if len(rejects) > 1 else {},
        row=first["source_row"],
        value=f" ({first['value'][:40]!r})" if isinstance(first["value"], str) else "",
        reason=stored_message(first["code"], first["parameters"], first["reason"]),
    )


def record_checks(outcome: Outcome) -> list[Message]:
    """Name what could make the totals wrong though every cell was read."""
    trial, records = outcome.trial, outcome.records
    if records.empty or not outcome.totals:
        return []
    checks = []
    if not trial.source.has_events and (repeats := len(trial.rows) - len(records)):
        checks.append(Message("check_repeats", count=repeats))
    checks += _similar_assets(records)
    down = records[records["is_down"]]
    if twins := int((down.duplicated(["key", "start"]) & ~down["is_start_date_only"]).sum()):
        checks.append(Message("check_twins", count=twins))
    if outcome.totals.down_hours is None:
        return checks
    hours = (down["end"] - down["start"]) / HOUR
    if hours.isna().any():
        first = down["source_row"][hours.isna()].iloc[0]
        checks.append(Message("check_open", count=hours.isna().sum(), row=first))
    if (hours == 0).mean() > 0.1:
        checks.append(Message("check_no_time", count=(hours == 0).sum()))
    if hours.count() >= 10 and hours.max() > hours.sum() / 2:
        row = down["source_row"][hours.idxmax()]
        checks.append(Message("check_longest", row=row, hours=hours_text(hours.max())))
    if hours.notna().all() and outcome.totals.down_hours < 0.95 * hours.sum():
        checks.append(Message("check_overlaps", hours=hours_text(hours.sum())))
    return checks


def _similar_assets(records: pd.DataFrame) -> list[Message]:
    """A run raises `similar_assets` for these. Here they already swell the count of assets."""
    spellings: dict[str, list[str]] = {}
    for key, name in records.drop_duplicates("key")[["key", "asset"]].itertuples(index=False):
        parts = re.findall(r"\d+|[^\W\d_]+", key.removesuffix("함"))
        spellings.setdefault(" ".join(part.lstrip("0") for part in parts), []).append(name)
    alike = [names for names in spellings.values() if len(names) > 1]
    if not alike:
        return []
    more = [Message("check_more_similar", count=len(alike) - 1)] if len(alike) > 1 else []
    return [Message("check_similar", names=alike[0]), *more]


def limits(mapping: SheetMapping) -> list[Message]:
    if mapping.survey.table != "maintenance":
        return [Message("check_no_maintenance")]
    if any(name in ("ended_at", "event") or name.endswith("_hours") for name in mapping.found):
        return mapping.limits
    for column in mapping.free:
        if column.hours is not None and words.says(column, "flight operating running 운용 비행"):
            return [Message("check_hours_run", header=toml_value(column.header))]
    return [Message("check_no_lengths"), *mapping.limits]
