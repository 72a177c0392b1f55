"""Where the hours went, for the fleet and for each asset."""

from fleetram.reports.charts.bars import Part, strip
from fleetram.reports.charts.estimates import Estimate, estimates
from fleetram.reports.document import Block, Column, Key, Section, Table, Text
from fleetram.reports.period_report.evaluated import MOST_LANES, Evaluated, total_of
from fleetram.reports.wording import hours, percent, percent_beside

CLASSES = {
    "operating": "Operating",
    "standby": "Standby",
    "corrective": "Corrective work",
    "preventive": "Preventive work",
    "delay": "Administrative and logistic delay",
}
_SYMBOLS = {"operating": "OT", "standby": "ST", "corrective": "TCM", "preventive": "TPM", "delay": "TALDT"}
DOWN_CLASSES = ("corrective", "preventive", "delay")
_MOST_ASSETS = 2000
_MOST_PAGE_ASSETS = 100

_MEASURES = (
    Column("verdict", "Verdict", "word"),
    Column("ao", "Ao", "share"),
    Column("ao_lower", "Lower bound", "share"),
    Column("margin_hours", "Margin", "hours"),
    Column("total_hours", "Total", "hours"),
    Column("down_hours", "Down", "hours"),
    Column("failures", "Failures", "integer"),
    Column("mtbf_hours", "MTBF", "hours"),
    Column("mttr_hours", "MTTR", "hours"),
    Column("is_provisional", "Provisional", "flag"),
)


def hours_section(evaluated: Evaluated) -> Section | None:
    say, fleet = evaluated.say, evaluated.fleet
    if fleet["ao"] is None:
        return None
    total, down = fleet["total_hours"], fleet["down_hours"]
    rows = [
        {
            "class": say(label),
            "symbol": _SYMBOLS[name],
            "is_up": name not in DOWN_CLASSES,
            "hours": (spent := fleet[f"{name}_hours"]),
            "share": spent / total,
            "down_share": spent / down if down and name in DOWN_CLASSES else None,
        }
        for name, label in CLASSES.items()
    ]
    parts = [
        Part(name, row["hours"], f"{row['class']}\n{hours(say, row['hours'])}")
        for name, row in zip(CLASSES, rows, strict=True)
    ]
    legend = [
        Key(f"{row['class']} {percent(say, row['share'], 1)}", name)
        for name, row in zip(CLASSES, rows, strict=True)
        if row["hours"]
    ]
    columns = (
        Column("class", "Class", "prose"),
        Column("symbol", "Symbol"),
        Column("is_up", "Counts as up", "flag"),
        Column("hours", "Time", "hours"),
        Column("share", "Share of total", "share"),
        Column("down_share", "Share of down time", "share"),
    )
    neutral = say(
        "A further {hours} of neutral time is outside the test.", hours=hours(say, fleet["neutral_hours"])
    )
    blocks: list[Block] = [
        strip(say("All {hours} under test", hours=hours(say, total)), parts, legend),
        Table(say("Hours by class"), columns, rows, note=neutral if fleet["neutral_hours"] else ""),
    ]
    lead = _lead(evaluated)
    return Section("hours", say("Where the hours went"), blocks, lead, group=say("Hours"), points=[lead])


def _lead(evaluated: Evaluated) -> str:
    say, fleet = evaluated.say, evaluated.fleet
    if not fleet["down_hours"]:
        return say("No down time was recorded.")
    largest = max(DOWN_CLASSES, key=lambda name: fleet[f"{name}_hours"])
    return say(
        "{what} took {share} of the {hours} of down time.",
        what=say(CLASSES[largest]),
        share=percent(say, fleet[f"{largest}_hours"] / fleet["down_hours"], 0),
        hours=hours(say, fleet["down_hours"]),
    )


def assets_section(evaluated: Evaluated) -> Section | None:
    say, fleet = evaluated.say, evaluated.fleet
    if not evaluated.is_fleet:
        return None
    assets = evaluated.view("availability", order="ao nulls last, failures desc, asset", limit=_MOST_ASSETS)
    worst = [Estimate(row["asset"], row["ao"], row["ao_lower"]) for row in assets if row["ao"] is not None]
    types = evaluated.view("type_availability", order="ao nulls last, type")
    for row in (*assets, *types):
        # Records with no duration add no down time, which must not read as none.
        row["down_hours"] = None if row["ao"] is None else row["down_hours"]
    blocks: list[Block] = []
    if worst:
        is_whole = total_of(assets) <= MOST_LANES
        title = (
            say("Ao of each asset")
            if is_whole
            else say("The {count} assets with the lowest Ao", count=MOST_LANES)
        )
        blocks.append(estimates(say, title, worst[:MOST_LANES], fleet["required_ao"]))
    if total_of(assets) > MOST_LANES:
        phrase = "The other {assets} are not drawn. This query gives them all:"
        text = say(phrase, assets=say.count(total_of(assets) - min(len(worst), MOST_LANES), "asset"))
        blocks += [Text(text, "note", evaluated.query_for("availability"))] if worst else []
    if len(types) > 1:
        columns = (Column("type", "Type"), Column("assets", "Assets", "integer"), *_MEASURES)
        blocks.append(
            Table(say("By type"), columns, types, total_of(types), evaluated.query_for("type_availability"))
        )
    blocks.append(
        Table(
            say("By asset"),
            (Column("asset", "Asset"), Column("type", "Type", is_on_page=len(types) > 1), *_MEASURES),
            assets,
            total_of(assets),
            evaluated.query_for("availability"),
            say("The lowest Ao comes first.") if worst else "",
            page_rows=_MOST_PAGE_ASSETS,
            is_folded=len(assets) > MOST_LANES,
        )
    )
    if unseen := fleet["assets"] - total_of(assets):
        phrase = "The fleet size adds {assets} with no record, counted as always up."
        blocks.append(Text(say(phrase, assets=say.count(unseen, "asset")), "note"))
    lead = _assets_lead(evaluated, worst[0]) if worst else ""
    return Section(
        "assets", say("Asset by asset"), blocks, lead, group=say("By asset"), points=[lead] if lead else []
    )


def _assets_lead(evaluated: Evaluated, lowest: Estimate) -> str:
    say, fleet = evaluated.say, evaluated.fleet
    ao = percent_beside(say, lowest.ao, fleet["required_ao"])
    lead = say("The lowest Ao is that of {asset}, at {ao}.", asset=lowest.label, ao=ao)
    if fleet["required_ao"] is None:
        return lead
    short = total_of(evaluated.view("availability", "verdict = 'not_met'", limit=1))
    below = say(
        "Assets below the requirement: {short} of {count}.", short=f"{short:,}", count=f"{fleet['assets']:,}"
    )
    return f"{below} {lead}"
