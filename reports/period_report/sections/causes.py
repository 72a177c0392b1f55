"""What kept the assets down, and how capable they were meanwhile."""

from collections.abc import Sequence

from fleetram.reports.charts.bars import Bar, Part, bars, strip
from fleetram.reports.document import MOST_WORKBOOK_ROWS, Block, Column, Key, Picture, Row, Section, Table
from fleetram.reports.language import Language
from fleetram.reports.period_report.evaluated import Evaluated, total_of
from fleetram.reports.period_report.sections.hours import CLASSES, DOWN_CLASSES
from fleetram.reports.wording import hours, percent, word
from fleetram.warehouse.store import sql_text

_MOST_BARS = 10
_MOST_RECORDS_BY_DEFECT = 200_000
"""Grouping by defect reads the logs' wide rows, which a run cannot afford on more."""
_ACTIVITIES = {
    "corrective": "Corrective work",
    "preventive": "Preventive work",
    "onboard_delay": "Delay on board",
    "shipyard_delay": "Delay at the shipyard",
    "vendor_delay": "Delay at the vendor",
    "other_delay": "Other delay",
}
_CAPABILITIES = {
    "fmc": ("Fully mission capable", "standby"),
    "pmc": ("Partly mission capable", "delay"),
    "nmc": ("Not mission capable", "corrective"),
}
_SHARED_COLUMNS = (
    Column("records", "Record count", "integer"),
    Column("down_hours", "Down", "hours"),
    Column("corrective_hours", "Corrective work", "hours"),
    Column("preventive_hours", "Preventive work", "hours"),
    Column("delay_hours", "Delay", "hours"),
    Column("down_share", "Share of down time", "share"),
    Column("ao_loss", "Ao lost", "share"),
)


def causes_section(evaluated: Evaluated) -> Section | None:
    say = evaluated.say
    if not (evaluated.fleet["ao"] is not None and evaluated.fleet["down_hours"]):
        return None
    key = evaluated.fleet["period_key"]
    equipment, causes = (
        evaluated.effects("down_time_by", column=column, period_key=key, most=MOST_WORKBOOK_ROWS)
        for column in ("equipment", "cause")
    )
    has_causes = any(row["cause"] for row in causes)
    groupings = [
        (
            say("By equipment"),
            Column("equipment", "Equipment"),
            equipment,
            evaluated.query_for("down_time_by_equipment"),
        ),
        (
            say("By cause"),
            Column("cause", "Cause", "word"),
            causes,
            evaluated.query_for("down_time_by_cause"),
        ),
        (
            say("By type of defect"),
            Column("defect", "Defect", "word"),
            [] if has_causes else _by_defect(evaluated),
            evaluated.query_for("down_time_by_record"),
        ),
    ]
    named = [each for each in groupings if any(row[each[1].key] for row in each[2])]
    if not named:
        return None
    delays = _delay_bars(evaluated)
    is_half = len(named) + bool(delays) > 1
    blocks: list[Block] = [_picture(say, *each[:3], is_half=is_half) for each in named]
    if delays:
        blocks.append(bars(say("By kind of work or delay"), delays, is_half=len(named) % 2 == 1))
    blocks += [
        Table(title, (column, *_SHARED_COLUMNS), rows, total_of(rows), query, is_folded=True)
        for title, column, rows, query in named
    ]
    _, column, rows, _ = named[0]
    lead = say(
        "The largest part of the down time, {share}, fell to {name}.",
        share=percent(say, rows[0]["down_share"], 0),
        name=_name(say, column, rows[0]),
    )
    points = [lead] if rows[0][column.key] else []
    return Section(
        "causes", say("What caused the down time"), blocks, lead, group=say("Causes"), points=points
    )


def _by_defect(evaluated: Evaluated) -> Sequence[Row]:
    if evaluated.store.value(sql_text("run/lookups.record_count")) > _MOST_RECORDS_BY_DEFECT:
        return []
    return evaluated.store.rows(
        sql_text("reports/down_time_by_defect"), {"period": evaluated.period, "most": MOST_WORKBOOK_ROWS}
    )


def _name(say: Language, column: Column, row: Row) -> str:
    name: str | None = row[column.key]
    return say("(not stated)") if name is None else word(say, name) if column.kind == "word" else name


def _picture(say: Language, title: str, column: Column, rows: Sequence[Row], *, is_half: bool) -> Picture:
    def bar(row: Row) -> Bar:
        name = _name(say, column, row)
        parts = [
            Part(
                each,
                row[f"{each}_hours"],
                f"{name}\n{say(CLASSES[each])}: {hours(say, row[f'{each}_hours'])}",
            )
            for each in DOWN_CLASSES
        ]
        return Bar(name, parts, f"{hours(say, row['down_hours'])} ({percent(say, row['down_share'], 0)})")

    drawn = rows[:_MOST_BARS]
    legend = [
        Key(say(CLASSES[each]), each) for each in DOWN_CLASSES if any(row[f"{each}_hours"] for row in drawn)
    ]
    left_out = say(
        "The largest {listed} of {count} are drawn.", listed=len(drawn), count=f"{total_of(rows):,}"
    )
    return bars(
        title,
        list(map(bar, drawn)),
        legend,
        note=left_out if total_of(rows) > len(drawn) else "",
        is_half=is_half,
    )


def _delay_bars(evaluated: Evaluated) -> list[Bar]:
    """Only where the log says where its delays were spent."""
    say = evaluated.say
    if not evaluated.store.value(sql_text("reports/lookups.any_delay_place")):
        return []
    return [
        Bar(
            say(_ACTIVITIES[row["activity"]]),
            [Part(row["activity"].rpartition("_")[2], row["down_hours"])],
            f"{hours(say, row['down_hours'])} ({percent(say, row['down_share'], 0)})",
        )
        for row in evaluated.view("down_time_by_activity", order="down_hours desc, activity")
    ]


def capability_section(evaluated: Evaluated) -> Section | None:
    say = evaluated.say
    if evaluated.fleet["ao"] is None:
        return None
    key, total = evaluated.fleet["period_key"], evaluated.fleet["total_hours"]
    fleet = evaluated.capability
    rows = [
        {
            "state": say(label),
            "hours": fleet[f"{name}_hours"],
            "share": fleet[f"{name}_hours"] / total,
            "style": style,
        }
        for name, (label, style) in _CAPABILITIES.items()
    ]
    picture = strip(
        say("Time by mission capability"),
        [Part(row["style"], row["hours"], f"{row['state']}\n{hours(say, row['hours'])}") for row in rows],
        [Key(f"{row['state']} {percent(say, row['share'])}", row["style"]) for row in rows],
        say(
            "Partly: an F2 and nothing worse. Not: an F1, an unscored failure, or work that stops the asset."
        ),
    )
    functions = evaluated.effects("functions", period_key=key)
    function_columns = (
        Column("function", "Function", "word"),
        Column("ao", "Availability", "share"),
        Column("down_hours", "Down", "hours"),
        Column("nmc_hours", "Not mission capable", "hours"),
    )
    columns = (
        Column("state", "Class"),
        Column("hours", "Time", "hours"),
        Column("share", "Share of total", "share"),
    )
    blocks: list[Block] = [
        picture,
        Table(say("Hours by capability"), columns, rows, is_half=True),
        Table(say("By mission function"), function_columns, functions, is_half=True),
    ]
    lead = say(
        "Fully mission capable for {fully} of the time, and at least partly so for {partly}.",
        fully=percent(say, fleet["fmc_hours"] / total),
        partly=percent(say, 1 - fleet["nmc_hours"] / total),
    )
    return Section("capability", say("Mission capability"), blocks, lead, group=say("Capable time"))
