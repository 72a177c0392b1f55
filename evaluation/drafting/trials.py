"""Tries a drafted source on its log, and works out roughly what a run would make of the records."""

import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow.parquet as pq

from fleetram.evaluation.drafting.guesses import RuleDraft
from fleetram.schemas.errors import FileRefusedError
from fleetram.schemas.findings.messages import Message
from fleetram.schemas.names import name_key
from fleetram.schemas.reading import Finding
from fleetram.schemas.source import Source
from fleetram.transforms.logs import read_log

HOUR = pd.Timedelta(hours=1)
_PLACES = ["source_row", "source_sheet"]


@dataclass(frozen=True)
class Trial:
    """What reading gave, before any rule."""

    source: Source
    rows: pd.DataFrame = field(default_factory=pd.DataFrame)
    rejects: pd.DataFrame = field(default_factory=pd.DataFrame)
    rows_read: int = 0
    rows_rejected: int = 0
    findings: tuple[Finding, ...] = ()
    refusal: Message | None = None


@dataclass(frozen=True)
class Totals:
    assets: int
    failures: int
    down_hours: float | None
    """None if the log has neither ends nor durations."""
    period_hours: float
    rows_rejected: int

    @property
    def message(self) -> Message:
        def number(count: int) -> str | None:
            return "one" if count == 1 else None

        parts = [
            Message("total_assets", wording=number(self.assets), count=self.assets),
            Message("total_failures", wording=number(self.failures), count=self.failures),
        ]
        if self.down_hours is not None:
            parts.append(Message("total_down", hours=hours_text(self.down_hours)))
        if rejected := self.rows_rejected:
            parts.append(Message("total_rejected", wording=number(rejected), count=rejected))
        return Message("draft_totals", parts=parts)


def hours_text(hours: float) -> str:
    return f"{hours:,.2f}".rstrip("0").rstrip(".") + " h"


def try_source(logs: Mapping[str, Path], source: Source, timezone: str) -> Trial:
    """Read each whole log as a run would. `logs` gives each file by the name that the user knows."""
    rows, rejects, readings = [], [], []
    for name, path in logs.items():
        with tempfile.TemporaryDirectory(prefix="fleetram-", ignore_cleanup_errors=True) as scratch:
            try:
                readings.append(reading := read_log(path, name, source, timezone, Path(scratch)))
            except FileRefusedError as error:
                return Trial(source, refusal=error.message)
            rows += [pq.read_table(each).to_pandas() for each in reading.rows]
            rejects += [pq.read_table(each).to_pandas() for each in reading.rejects]
    return Trial(
        source,
        pd.concat(rows, ignore_index=True),
        pd.concat(rejects, ignore_index=True) if rejects else pd.DataFrame(),
        sum(each.rows_read for each in readings),
        sum(each.rows_rejected for each in readings),
        tuple(finding for each in readings for finding in each.findings),
    )


def scored_records(trial: Trial, rules: Sequence[RuleDraft]) -> pd.DataFrame:
    """Return the rows that count, with `key`, `start`, `end` (empty while open), `score` and `is_down`."""
    if trial.rows.empty or trial.source.table != "maintenance":
        return pd.DataFrame()
    rows = trial.rows.assign(
        key=trial.rows["asset"].map({each: name_key(each) for each in trial.rows["asset"].unique()})
    )
    rows = rows.drop_duplicates([name for name in rows if name not in (*_PLACES, "asset")])
    rows = _paired(rows, trial.source.layout) if trial.source.has_events else _with_spans(rows)
    if "record_id" in rows:
        by_length = (rows["end"] - rows["start"]).sort_values(ascending=False, kind="stable").index
        is_version = rows.loc[by_length].duplicated(["key", "record_id"]) & rows["record_id"].notna()
        rows = rows[~is_version.reindex(rows.index)]
    score, is_down = pd.Series("F2", rows.index), pd.Series(True, rows.index)
    for rule in reversed([each for each in rules if each.is_on]):
        matches = _matches(rows, rule)
        score[matches] = rule.score
        is_down[matches] = rule.score in ("F1", "F2") if rule.down is None else rule.down
    return rows.assign(score=score, is_down=is_down)


def _matches(rows: pd.DataFrame, rule: RuleDraft) -> pd.Series:
    cells = rows.reindex(columns=list(rule.columns)).astype(object).bfill(axis="columns").iloc[:, 0]
    if rule.is_for_zero:
        matches = cells.isna() | (cells == 0)
    else:
        matches = cells.astype(str).str.lower().isin([value.lower() for value in rule.values])
    matches &= rows.reindex(columns=list(rule.empty)).isna().all(axis="columns")
    return matches & _matches(rows, rule.also) if rule.also else matches


def _with_spans(rows: pd.DataFrame) -> pd.DataFrame:
    start = rows["started_at"]
    end = rows.get("ended_at", start.where(start.isna()))
    hours = rows.reindex(columns=["repair_hours", "delay_hours"]).sum(axis="columns", min_count=1)
    is_by_hours = hours.notna() & (end.isna() | rows["is_start_date_only"] | rows["is_end_date_only"])
    # The records of one day are laid end to end.
    laid = hours.where(is_by_hours & rows["is_start_date_only"], 0)
    start = start + _lengths(laid.groupby([rows["key"], start]).cumsum() - laid)
    end = end.mask(is_by_hours, start + _lengths(hours.fillna(0)))
    return rows.assign(start=start, end=end.where(rows["has_duration_columns"], start))


def _lengths(hours: pd.Series) -> pd.Series:
    return (hours * 3.6e9).round().astype("int64").astype("timedelta64[us]")


def _paired(rows: pd.DataFrame, layout: str) -> pd.DataFrame:
    """Each end closes the oldest open start. A state that is repeated starts nothing."""
    ends: dict[object, pd.Timestamp | None] = {}
    running: dict[object, list[object]] = {}
    ordered = rows.assign(pair_key=rows.get("pair_key", "")).sort_values("started_at", kind="stable")
    for at, *key, event, time in ordered[["key", "pair_key", "event", "started_at"]].itertuples():
        waiting = running.setdefault(tuple(key), [])
        if event == "start" and (layout == "paired" or not waiting):
            waiting.append(at)
            ends[at] = None
        elif event == "end" and waiting:
            ends[waiting.pop(0)] = time
    starts = rows.loc[list(ends)].sort_index()
    return starts.assign(start=starts["started_at"], end=pd.Series(ends, dtype=rows["started_at"].dtype))


def totals(trial: Trial, records: pd.DataFrame, first: pd.Timestamp, last: pd.Timestamp) -> Totals:
    """Count from `first` up to `last`. An asset's overlapping records count once."""
    period_hours = (last - first) / HOUR
    if records.empty:
        return Totals(0, 0, None, period_hours, trial.rows_rejected)
    is_failure = records["score"].isin(["F1", "F2"]) & records["start"].between(first, last, inclusive="left")
    down = records[records["is_down"]].sort_values("start")
    start, end = ((down[name].fillna(last).clip(first, last) - first) / HOUR for name in ("start", "end"))
    covered = end.groupby(down["key"]).cummax().groupby(down["key"]).shift()
    hours = float((end - np.fmax(start, covered)).clip(lower=0).sum())
    return Totals(
        trial.rows["asset"].drop_duplicates().map(name_key).nunique(),
        int(is_failure.sum()),
        hours if records["has_duration_columns"].any() else None,
        period_hours,
        trial.rows_rejected,
    )
