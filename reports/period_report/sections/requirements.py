"""The test plan's table, how sure each of its lines is, and the rescorings that would reverse one."""

from collections.abc import Iterator

from fleetram.reports.document import Column, Kind, Row, Section, Table
from fleetram.reports.language import Language
from fleetram.reports.period_report.evaluated import Evaluated, total_of
from fleetram.reports.requirements import (
    digits,
    is_listed,
    is_test_plan,
    life_unit,
    measure_words,
    unit_words,
    value_words,
)
from fleetram.reports.wording import number, round_percent, shown, word
from fleetram.schemas.requirements import SHARES
from fleetram.warehouse.store import sql_text

_MOST_REVERSALS = 12
_VERDICT = Column("verdict", "Verdict", "word")
_FIGURES = (
    Column("limit", "Limit", "message"),
    Column("required", "Required", "number", kind_key="kind"),
    Column("objective", "Objective", "number", kind_key="kind"),
    Column("estimate", "Measured", "number", kind_key="kind"),
    Column("bound", "Bound", "number", kind_key="kind"),
    Column("unit", "Unit"),
)
_CERTAINTY = (
    Column("method", "Method", "word"),
    Column("confidence", "Confidence of the bound", "confidence"),
    Column("confidence_met", "Confidence that it is met", "confidence"),
    Column("needed", "Still needed, with no failure"),
    Column("reason", "Remark", "message"),
)
_NAME = (Column("id", "Requirement"), Column("what", "Measure", "prose"))


def requirements_section(evaluated: Evaluated) -> Section | None:
    """The page sets its table under the headline."""
    say, rows = evaluated.say, evaluated.requirements
    if len(rows) < 2 and not is_test_plan(rows):
        return None
    columns = (*_NAME, *_FIGURES, _VERDICT, Column("is_provisional", "Provisional", "flag"))
    return Section(
        "requirements",
        say("Requirements"),
        [Table(say("Requirements"), columns, [_line(say, row) for row in rows])],
    )


def certainty_table(evaluated: Evaluated) -> Table:
    """With no opening table, it has the figures too."""
    say, lines = evaluated.say, [_line(evaluated.say, row) for row in evaluated.requirements]
    if requirements_section(evaluated):
        named = [{**line, "id": line["id"] or line["what"]} for line in lines]
        return Table(say("How sure each verdict is"), (_NAME[0], _VERDICT, *_CERTAINTY), named)
    return Table(say("Requirements"), (*_NAME, _VERDICT, *_FIGURES[1:], _CERTAINTY[2], _CERTAINTY[4]), lines)


def _line(say: Language, row: Row) -> Row:
    kind: Kind = "share" if row["measure"] in SHARES else "number"
    line = {
        **row,
        "id": row["requirement"] if is_listed(row) else None,
        "what": measure_words(say, row),
        "kind": kind,
        "limit": "At least" if row["is_at_least"] else "At most",
        "unit": unit_words(say, row),
        "verdict": row["verdict"] or "no_verdict",
        "is_provisional": row["is_provisional"] or None,
        "needed": _needed(say, row),
    }
    for name in ("estimate", "bound"):
        value = row[name]
        if value not in (None, row["required"]) and shown(say, value, kind) == shown(
            say, row["required"], kind
        ):
            line[name] = digits(say, row, value)
            line["required"] = round_percent(say, row["required"]) if kind == "share" else row["required"]
    return line


def _needed(say: Language, row: Row) -> str | None:
    more = row["more_clean_usage"] or row["more_clean_hours"]
    if not more or not row["verdict"]:
        return None
    return f"{number(round(more + 0.5))}\u00a0{life_unit(say, row['unit'] or 'hours')}"


def frozen_requirements(evaluated: Evaluated) -> Iterator[str]:
    """What the frozen criteria say of each requirement on which they differ, or that has gone since."""
    say = evaluated.say
    for row in evaluated.store.rows(sql_text("reports/requirements.frozen"), [evaluated.period]):
        yield say(
            "Under the frozen criteria, {requirement} requires {required}: {verdict}.",
            requirement=row["requirement"] if is_listed(row) else word(say, row["measure"]),
            required=value_words(say, row, row["required"]),
            verdict=word(say, row["verdict"] or "no_verdict").lower(),
        )


def close_calls_section(evaluated: Evaluated) -> Section | None:
    """The rescorings that would reverse a requirement other than Ao."""
    say, stated = evaluated.say, {row["requirement"]: row for row in evaluated.requirements}
    if all(row["measure"] == "ao" and not row["narrowed_to"] for row in stated.values()):
        return None
    rows = evaluated.store.rows(sql_text("reports/requirements.close_calls"), [evaluated.period])
    names = {key: key if is_listed(row) else word(say, row["measure"]) for key, row in stated.items()}
    lines = [
        {
            **row,
            "id": names[row["requirement"]],
            "change": "Left out" if row["is_counted"] else "Counted",
            "new": None
            if row["new_estimate"] is None
            else value_words(say, stated[row["requirement"]], row["new_estimate"]),
        }
        for row in rows
    ]
    columns = (
        _NAME[0],
        Column("record_id", "Record"),
        Column("asset", "Asset", is_on_page=evaluated.is_fleet),
        Column("description", "Description", "prose"),
        Column("score", "Score", "word"),
        Column("change", "If it were", "message"),
        Column("new", "Measure would be"),
        Column("new_verdict", "Verdict would be", "word"),
    )
    table = Table(
        say("Rescorings that would reverse another requirement"),
        columns,
        lines,
        total_of(rows),
        evaluated.query_for("requirement_reversals"),
        say("The requirements take turns."),
        page_rows=_MOST_REVERSALS,
        sheet=say("Close calls"),
    )
    close = ", ".join(dict.fromkeys(line["id"] for line in lines))
    lead = say("A single rescoring would reverse the verdict on: {names}.", names=close)
    return (
        Section("close-calls", say("Close calls"), [table], lead, group=say("Reversals"), points=[lead])
        if close
        else None
    )
