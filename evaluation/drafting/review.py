"""What a trial shows of a log: its first records as read, and what in them should be checked."""

import re

import pandas as pd

from fleetram.evaluation.drafting.guesses import SheetMapping
from fleetram.evaluation.drafting.guessing import vocabulary as words
from fleetram.evaluation.drafting.trials import HOUR, Trial, hours_text
from fleetram.evaluation.drafting.weighing import Outcome
from fleetram.schemas.toml_files import toml_value

_SHOWN = 3
_VERDICTS = {
    "F1": "failure",
    "F2": "failure",
    "F3": "minor fault",
    "non_failure": "no failure",
    "no_test": "left out",
}


def first_records(records: pd.DataFrame, timezone: str) -> tuple[str, ...]:
    lines = []
    for record in records.head(_SHOWN).to_dict("records"):
        start, end = record["start"], record["end"]
        span = f"{start.tz_convert(timezone):%Y-%m-%d %H:%M}"
        if pd.isna(end):
            span += ", still open"
        elif record["has_duration_columns"]:
            span += f" to {end.tz_convert(timezone):%Y-%m-%d %H:%M}, {hours_text((end - start) / HOUR)}"
        lines.append(
            f"row {record['source_row']}: {record['asset'][:40]}, {span}, {_VERDICTS[record['score']]}"
        )
    return tuple(lines)


def reader_checks(trial: Trial) -> list[str]:
    """Return the first finding of each kind that the reader raised, and each cause of rejects once."""
    kinds: dict[object, list[str]] = {}
    for finding in trial.findings:
        if finding.content.values.get("wording") != "more_in_file":
            is_by_row = finding.source_row is not None and finding.code != "rejected_alike"
            where = f"Row {finding.source_row}: " if is_by_row else ""
            kind = (finding.code, finding.content.values.get("wording")) if is_by_row else finding.message
            kinds.setdefault(kind, []).append(where + finding.message)
    checks = [first + (" Other rows have the same." if others else "") for first, *others in kinds.values()]
    if trial.rows_rejected:
        said = " ".join(checks)
        causes = [
            f"Row {lines['source_row'].iloc[0]}{f' and {len(lines) - 1:,} more' if len(lines) > 1 else ''}"
            f"{_quoted(lines['value'].iloc[0])}: {reason}."
            for reason, lines in trial.rejects.groupby("reason", sort=False)
            if str(reason) not in said
        ]
        counts = (
            f"{trial.rows_rejected:,} of {trial.rows_read:,} rows are rejected, and are not in the totals."
        )
        checks.append(" ".join([counts, *causes[:5]]))
    return checks


def _quoted(value: object) -> str:
    return f" ({value[:40]!r})" if isinstance(value, str) else ""


def record_checks(outcome: Outcome) -> list[str]:
    """Name what could make the totals wrong though every cell was read."""
    trial, records = outcome.trial, outcome.records
    if records.empty or not outcome.totals:
        return []
    checks = []
    if not trial.source.has_events and (repeats := len(trial.rows) - len(records)):
        checks.append(
            f"{repeats:,} row(s) repeat another, and count once. If identical rows are separate events, "
            "set keep_repeats = true."
        )
    checks += _similar_assets(records)
    down = records[records["is_down"]]
    if twins := int((down.duplicated(["key", "start"]) & ~down["is_start_date_only"]).sum()):
        checks.append(f"{twins:,} record(s) have the asset and the start of another, and each counts.")
    if outcome.totals.down_hours is None:
        return checks
    hours = (down["end"] - down["start"]) / HOUR
    if hours.isna().any():
        first = down["source_row"][hours.isna()].iloc[0]
        checks.append(
            f"{hours.isna().sum():,} record(s) have neither an end nor a duration, the first in row {first}. "
            "They are open, and count as down until the period ends."
        )
    if (hours == 0).mean() > 0.1:
        checks.append(f"{(hours == 0).sum():,} record(s) have no down time, and still count as failures.")
    if hours.count() >= 10 and hours.max() > hours.sum() / 2:
        row = down["source_row"][hours.idxmax()]
        checks.append(
            f"Row {row} lasts {hours_text(hours.max())}, which is more than all the others together."
        )
    if hours.notna().all() and outcome.totals.down_hours < 0.95 * hours.sum():
        checks.append(
            f"The records add up to {hours_text(hours.sum())}. Those of one asset that overlap count once, "
            "and time outside the period does not count."
        )
    return checks


def _similar_assets(records: pd.DataFrame) -> list[str]:
    """A run raises `similar_assets` for these. Here they already swell the count of assets."""
    spellings: dict[str, list[str]] = {}
    for key, name in records.drop_duplicates("key")[["key", "asset"]].itertuples(index=False):
        parts = re.findall(r"\d+|[^\W\d_]+", key.removesuffix("함"))
        spellings.setdefault(" ".join(part.lstrip("0") for part in parts), []).append(name)
    alike = [names for names in spellings.values() if len(names) > 1]
    if not alike:
        return []
    more = f" So do {len(alike) - 1:,} more such set(s) of names." if len(alike) > 1 else ""
    return [
        f"{' and '.join(map(repr, alike[0]))} count as different assets.{more} If they are one, "
        "list it as [[asset]] with `aliases`."
    ]


def limits(mapping: SheetMapping) -> list[str]:
    if mapping.survey.table != "maintenance":
        return [
            "The file holds no maintenance log. Add a [[source]] for one, or every asset counts as always up."
        ]
    if any(name in ("ended_at", "event") or name.endswith("_hours") for name in mapping.found):
        return mapping.limits
    for column in mapping.free:
        if column.hours is not None and words.says(column, "flight operating running 운용 비행"):
            return [
                f"Each row is taken as a failure, with no down time. If this is a log of hours run, set "
                f'table = "operating", add hours = {toml_value(column.header)} to [source.columns], '
                "and add a [[source]] for the maintenance log."
            ]
    limit = "No column gives an end or a duration, so failures and MTBF can be measured, and Ao cannot."
    return [limit, *mapping.limits]
