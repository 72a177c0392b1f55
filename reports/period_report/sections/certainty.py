"""How sure the verdict is: every requirement, every bound, and the other ways to assess Ao."""

from collections.abc import Iterator, Sequence

from fleetram.reports.charts.estimates import Estimate, estimates
from fleetram.reports.document import Block, Column, Fact, Facts, Kind, Row, Section, Table, Text
from fleetram.reports.language import Language
from fleetram.reports.period_report.evaluated import Evaluated
from fleetram.reports.period_report.sections.requirements import certainty_table
from fleetram.reports.requirements import is_listed
from fleetram.reports.wording import hours, shown, word
from fleetram.schemas.findings.messages import stored_message
from fleetram.warehouse.store import sql_text

_MEASURES = (
    ("ai", "Inherent availability (Ai)"),
    ("aa", "Achieved availability (Aa)"),
    ("ao", "Operational availability (Ao)"),
    ("ao_summed", "Ao with the records' hours simply added"),
    ("mtbf_hours", "Mean time between failures (MTBF)"),
    ("mtbf_lower_hours", "MTBF, lower bound"),
    ("mttr_hours", "Mean time to repair (MTTR)"),
    ("mldt_hours", "Mean logistic delay (MLDT)"),
    ("mdt_hours", "Mean down time of a failure (MDT)"),
)
_WITH_STANDBY = {"ai": "Ai with standby counted as up", "aa": "Aa with standby counted as up"}
_STANDBY = (
    "Ai and Aa set down time against operating time alone, while Ao counts standby as up. "
    "So they can be lower than Ao, though they leave delay out."
)


def certainty_section(evaluated: Evaluated) -> Section | None:
    say, fleet = evaluated.say, evaluated.fleet
    if not fleet["total_hours"]:
        return None
    requirements = [
        row for row in evaluated.requirements if row["measure"] == "ao" and not row["narrowed_to"]
    ]
    bounds = evaluated.view(
        "ao_bounds", "level = 'fleet' and ao_lower is not null", order="not is_verdict_method, method"
    )
    doubts = [say(row["reason"]) for row in bounds if row["is_verdict_method"] and row["reason"]]
    blocks: list[Block] = [
        certainty_table(evaluated),
        Facts(say("All measures"), list(_measures(say, fleet)), is_half=True),
        _bound_table(say, bounds),
        *([Text(say(_STANDBY), "note")] if _has_standby(fleet) else []),
        *_assessments(evaluated),
    ]
    others = [
        _other_requirement(say, row)
        for row in evaluated.requirements
        if not is_listed(row) and row["measure"] != "ao" and row["verdict"]
    ]
    needed = [
        text for row in requirements if row["measure"] == "ao" for text in _still_needed(evaluated, row)
    ]
    lead = " ".join([*(text for row in requirements for text in _confidence(say, row)), *doubts, *needed])
    points = [
        *(doubts if fleet["verdict"] != "not_met" else ()),
        *needed,
        *([" ".join(others)] if others else []),
    ]
    return Section(
        "certainty", say("How sure is the result?"), blocks, lead, group=say("Certainty"), points=points
    )


def _has_standby(fleet: Row) -> bool:
    return fleet["aa"] is not None and fleet["standby_hours"] > 0


def _measures(say: Language, fleet: Row) -> Iterator[Fact]:
    up, corrective = fleet["up_hours"], fleet["corrective_hours"]
    for name, label in _MEASURES:
        if fleet[name] is None:
            continue
        is_explained = name in _WITH_STANDBY and _has_standby(fleet)
        kind: Kind = "hours" if name.endswith("_hours") else "share"
        yield Fact(say(label), fleet[name], kind, say("leaves standby out") if is_explained else "")
        if is_explained:
            down = corrective + (fleet["preventive_hours"] if name == "aa" else 0)
            yield Fact(say(_WITH_STANDBY[name]), up / (up + down), "share", say("compares with Ao"))


def _confidence(say: Language, row: Row) -> Iterator[str]:
    if row["measure"] == "ao" and row["confidence_met"] is not None:
        phrase = "The confidence that the true Ao meets the requirement is {confidence}."
        yield say(phrase, confidence=shown(say, row["confidence_met"], "confidence"))


def _still_needed(evaluated: Evaluated, row: Row) -> Iterator[str]:
    say = evaluated.say
    if row["verdict"] == "met" and row["more_clean_hours"]:
        phrase = (
            "Demonstrating the requirement would take about {hours} more under test with no further outage."
        )
        yield say(
            phrase,
            hours=say("{value}\u00a0h", value=shown(say, round(row["more_clean_hours"] + 0.5), "integer")),
        )


def _other_requirement(say: Language, row: Row) -> str:
    estimate = say("unknown") if row["estimate"] is None else hours(say, row["estimate"])
    if row["verdict"] == "not_met" and estimate == hours(say, row["required"]):
        estimate = say("{value}\u00a0h", value=f"{row['estimate']:,.8g}")
    return say(
        "{measure} is {estimate} against {required} required: {verdict}.",
        measure=word(say, row["measure"]),
        estimate=estimate,
        required=hours(say, row["required"]),
        verdict=word(say, row["verdict"]).lower(),
    )


def _bound_table(say: Language, rows: Sequence[Row]) -> Table:
    columns = (
        Column("method", "Method", "word"),
        Column("ao_lower", "Lower bound", "share"),
        Column("confidence_met", "Confidence that it is met", "confidence"),
    )
    note = say("The verdict rests on the first.") if rows and rows[0]["is_verdict_method"] else ""
    return Table(say("The bound by each method"), columns, rows, note=note, is_half=True)


def _assessments(evaluated: Evaluated) -> Iterator[Block]:
    say = evaluated.say
    rows = evaluated.store.rows(sql_text("reports/lookups.assessments"), [evaluated.period])
    for row in rows:
        row["basis"] = stored_message("assessment_basis", row.get("parameters"), row["basis"]).text(say.code)
    drawn = [
        Estimate(word(say, row["method"]), row["ao"], row["ao_lower"])
        for row in rows
        if row["ao"] is not None
    ]
    if drawn:
        title = say("The test beside what was expected") + (
            f" ({rows[0]['type']})" if rows[0]["type"] else ""
        )
        yield estimates(say, title, drawn, evaluated.fleet["required_ao"])
    columns = (
        Column("method", "Method", "word"),
        Column("ao", "Ao", "share"),
        Column("ao_lower", "Lower bound", "share"),
        Column("basis", "Basis", "message"),
    )
    yield Table(say("Assessments"), columns, rows, note=say("Only the test has a verdict."))
