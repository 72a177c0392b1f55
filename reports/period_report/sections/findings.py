"""What was refused, and what was found in the rest."""

from fleetram.reports.document import MOST_WORKBOOK_RECORDS, Column, Row, Section, Table
from fleetram.reports.language import Language
from fleetram.reports.period_report.evaluated import Evaluated, total_of
from fleetram.schemas.findings.messages import Message, stored_message
from fleetram.warehouse.store import sql_text

_MOST_PAGE_REJECTS = 50
_PLACE = (
    Column("source_file", "File", "code"),
    Column("source_sheet", "Sheet"),
    Column("source_row", "Row", "integer"),
)


def _worded(say: Language, row: Row, column: str) -> str:
    """What 0.1.0 read has only the English."""
    return stored_message(row["code"], row["parameters"], row[column]).text(say.code)


def findings_section(evaluated: Evaluated) -> Section:
    say, values = evaluated.say, [evaluated.fleet["period_key"], MOST_WORKBOOK_RECORDS]
    rejects = [
        {**row, "reason": _worded(say, row, "reason"), "is_mended": row["is_mended"] or None}
        for row in evaluated.store.rows(sql_text("reports/lookups.rejects"), values)
    ]
    findings = [
        {**row, "title": Message(row["code"]).title(say.code), "message": _worded(say, row, "message")}
        for row in evaluated.store.rows(sql_text("reports/lookups.findings"), values)
    ]
    kinds = [row for row in findings if row["place"] == 1]
    reject_columns = (
        *_PLACE,
        Column("record_id", "Record"),
        Column("field", "Field"),
        Column("value", "As written"),
        Column("reason", "Reason", "message"),
        Column("is_mended", "Corrected since", "flag"),
    )
    kind_columns = (
        Column("title", "Finding"),
        Column("count", "Count", "integer"),
        Column("where", "First case"),
        Column("message", "What it means", "message"),
    )
    finding_columns = (
        Column("title", "Finding"),
        Column("code", "Code", is_on_page=False),
        Column("asset", "Asset"),
        Column("record_id", "Record"),
        *_PLACE,
        Column("message", "What it means", "message"),
    )
    firsts = [{**row, "where": row["record_id"] or row["asset"] or row["source_file"]} for row in kinds]
    blocks = [
        Table(
            say("Rejects"),
            reject_columns,
            rejects,
            total_of(rejects),
            "select * from rejects",
            page_rows=_MOST_PAGE_REJECTS,
        ),
        Table(say("Findings by kind"), kind_columns, firsts),
        Table(
            say("Each finding"),
            finding_columns,
            findings,
            total_of(findings),
            "select * from findings",
            say("The kinds take turns."),
            is_folded=True,
        ),
    ]
    lead = say("Nothing was rejected, and nothing in the data raised a finding.")
    if rejects or findings:
        lead = say(
            "This period has {rejects} and {findings}. A reject is data that could not be read, and does not "
            "count. A finding is something to check in data that does count.",
            rejects=say.count(total_of(rejects), "reject"),
            findings=say.count(sum(row["count"] for row in kinds), "finding"),
        )
    return Section("findings", say("Rejects and findings"), blocks, lead, group=say("Data"))
