"""The failures and the other records, with their scores, rules and rulings."""

from collections import Counter
from dataclasses import replace

from fleetram.reports.document import MOST_PAGE_ROWS, Column, Row, Section, Table
from fleetram.reports.period_report.evaluated import Evaluated, total_of
from fleetram.reports.wording import shown
from fleetram.warehouse.store import sql_text

RULING_COLUMNS = (
    Column("record_id", "Record"),
    Column("asset", "Asset"),
    Column("score", "Score", "word"),
    Column("is_standing", "Stands", "flag"),
    Column("decided_on", "Decided on", "date"),
    Column("decided_by", "Decided by"),
    Column("reason", "Reason", "prose"),
    Column("dissent", "Dissent", "prose"),
    Column("down", "Asset down", "flag"),
    Column("charge", "Cause", "word", is_on_page=False),
    Column("repair_hours", "Work", "hours"),
    Column("delay_hours", "Delay", "hours"),
)


def records_section(evaluated: Evaluated) -> Section:
    say, records = evaluated.say, evaluated.records
    listed = evaluated.store.rows(sql_text("reports/lookups.listed_records"))
    failures, others = (
        _record_table(
            evaluated, [row for row in listed if row["is_counted"] == is_counted], is_counted=is_counted
        )
        for is_counted in (True, False)
    )
    rulings = evaluated.rulings
    order = say("The latest comes first.")
    blocks = [
        failures,
        replace(others, is_folded=True),
        Table(
            say("The board's rulings"),
            RULING_COLUMNS,
            rulings,
            total_of(rulings),
            "select * from rulings",
            order,
        ),
    ]
    lead = say(
        "Of {records}, {failures} count as failures.",
        records=say.count(evaluated.fleet["records"], "maintenance record"),
        failures=f"{evaluated.fleet['failures']:,}",
    )
    scores = Counter(records[row["row_id"]]["score"] for row in listed if row["is_counted"])
    if scores and failures.count == len(failures.rows):
        by_score = ", ".join(
            f"{shown(say, score, 'word')}: {count:,}" for score, count in sorted(scores.items())
        )
        lead = f"{lead.removesuffix('.')} ({by_score})."
    return Section("failures", say("The failures"), blocks, lead, group=say("Records"))


def _record_table(evaluated: Evaluated, listed: list[Row], *, is_counted: bool) -> Table:
    say, total = evaluated.say, listed[0]["records"] if listed else 0
    ids = [row["row_id"] for row in listed]
    if total <= MOST_PAGE_ROWS:
        chosen = set(ids)
        ids = [row_id for row_id in evaluated.records if row_id in chosen]
    columns = (
        Column("record_id", "Record"),
        Column("asset", "Asset", is_on_page=evaluated.is_fleet),
        Column("started_at", "Start", "time"),
        Column("ended_at", "End", "time", is_on_page=False),
        Column("equipment", "Equipment"),
        Column("defect", "Defect", "word", is_on_page=False),
        Column("account", "Description", "prose"),
        Column("score", "Score", "word"),
        Column("decided", "Rule or ruling", "prose"),
        Column("charge", "Cause", "word", is_on_page=False),
        Column("is_down", "Asset down", "flag", is_on_page=not is_counted),
        Column("repair_hours", "Work", "hours"),
        Column("delay_hours", "Delay", "hours"),
        Column("source_file", "File", is_on_page=False),
        Column("source_sheet", "Sheet", is_on_page=False),
        Column("source_row", "Row", "integer", is_on_page=False),
    )
    return Table(
        say("Failures that count") if is_counted else say("Other records"),
        columns,
        [_row(evaluated, evaluated.records[row_id]) for row_id in ids],
        total,
        _query(evaluated, is_counted=is_counted),
        say("Unscored records come first, then those that kept an asset down longest."),
        "" if is_counted else say("These include outages that began before the period, and planned work."),
    )


def _row(evaluated: Evaluated, record: Row) -> Row:
    say, decided = evaluated.say, record["rule"]
    if record["decided_by"]:
        decided = say("Ruling by {who}: {reason}", who=record["decided_by"], reason=record["ruling_reason"])
    still_open = say("Still open") if record["is_open"] else None
    return {
        **record,
        "started_at": evaluated.time(record["start_us"]),
        "ended_at": None if record["end_us"] is None else evaluated.time(record["end_us"]),
        "account": record["description"] or shown(say, record["defect"] or "", "word") or None,
        "decided": decided,
        "repair_hours": still_open or record["repair_hours"],
    }


def _query(evaluated: Evaluated, *, is_counted: bool) -> str:
    start, end = (evaluated.time(evaluated.fleet[edge]).isoformat(" ") for edge in ("start_us", "end_us"))
    counted = f"is_failure and started_at >= '{start}'"
    if is_counted:
        return f"select * from events where {counted} and started_at < '{end}'"
    reaches = f"(started_at >= '{start}' or is_down and (is_open or counted_until > '{start}'))"
    return f"select * from events where not ({counted}) and started_at < '{end}' and {reaches}"
