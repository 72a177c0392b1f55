"""Reliability and its trend in each life unit."""

from fleetram.reports.document import Block, Column, Section, Table
from fleetram.reports.period_report.evaluated import Evaluated, total_of
from fleetram.reports.period_report.sections.reliability import cumulative_picture
from fleetram.reports.wording import number
from fleetram.warehouse.store import literal

_MOST_ASSETS = 30
_UNIT = Column("unit", "Unit")
_MEANS = (
    _UNIT,
    Column("counted", "Events counted", "message"),
    Column("events", "Count", "integer"),
    Column("mean", "Mean between them", "number"),
    Column("mean_lower", "Lower bound", "number"),
    Column("reason", "Remark", "message"),
)
_TRENDS = (
    _UNIT,
    Column("trend", "Trend", "word"),
    Column("p_value", "p-value", "p_value"),
    Column("beta", "Crow-AMSAA shape β", "number"),
    Column("final_mean", "Mean between failures at the end, by that fit", "number"),
)
_ASSETS = (
    Column("asset", "Asset"),
    _UNIT,
    Column("amount", "Usage", "number"),
    Column("events", "Failures", "integer"),
    Column("mean", "Mean between failures", "number"),
    Column("mean_lower", "Lower bound", "number"),
)
_BASES = {"failures": "Failures", "maintenance": "All maintenance"}


def usage_section(evaluated: Evaluated) -> Section | None:
    say = evaluated.say
    totals = evaluated.view("usage", "level = 'fleet'", order="unit")
    if not totals:
        return None
    means = evaluated.view(
        "usage_reliability", "level = 'fleet' and basis <> 'charge'", order="unit, basis, category"
    )
    named = [{**row, "counted": _BASES.get(row["basis"], row["category"])} for row in means]
    trends = evaluated.view("usage_trends", "level = 'fleet' and trend is not null", order="unit")
    where = "level = 'asset' and basis = 'failures'"
    assets = evaluated.view("usage_reliability", where, order="unit, asset") if evaluated.is_fleet else []
    blocks: list[Block] = [
        Table(say("Reliability by life unit"), _MEANS, named),
        Table(say("Trend by life unit"), _TRENDS, trends),
    ]
    for unit in (row["unit"] for row in trends):
        in_unit = f"level = 'fleet' and unit = {literal(unit)}"
        curve = [
            {**row, "age_hours": row["age"]}
            for row in evaluated.view("usage_cumulative_failures", in_unit, order="age")
        ]
        blocks += [cumulative_picture(say, curve, unit)] if curve else []
    query = evaluated.query_for("usage_reliability", where)
    blocks.append(
        Table(
            say("Usage by asset"),
            _ASSETS,
            assets,
            total_of(assets),
            query,
            page_rows=_MOST_ASSETS,
            is_folded=True,
        )
    )
    amounts = ", ".join(f"{number(row['amount'])}\u00a0{row['unit']}" for row in totals)
    lead = say("The logs show this usage: {amounts}.", amounts=amounts)
    return Section("usage", say("Life units"), blocks, lead, group=say("Usage"))
