"""Time not mission capable, split into waiting for parts and maintenance."""

from fleetram.reports.document import Column, Section, Table
from fleetram.reports.period_report.evaluated import Evaluated


def supply_section(evaluated: Evaluated) -> Section | None:
    say = evaluated.say
    if evaluated.fleet["ao"] is None or not evaluated.capability["nmc_hours"]:
        return None
    return Section(
        "supply",
        say("Supply and maintenance"),
        [_supply_table(evaluated)],
        group=say("Capable time"),
    )


def _supply_table(evaluated: Evaluated) -> Table:
    say, hours = evaluated.say, evaluated.capability
    nmc_hours = hours["nmc_hours"]
    parts = {
        "Waiting for parts (NMCS)": hours["nmcs_hours"],
        "Maintenance (NMCM)": hours["nmcm_hours"],
        "The records do not say": hours["nmc_unexplained_hours"],
    }
    rows = [{"cause": say(label), "hours": part, "share": part / nmc_hours} for label, part in parts.items()]
    columns = (
        Column("cause", "Cause"),
        Column("hours", "Time", "hours"),
        Column("share", "Share of that time", "share"),
    )
    return Table(say("Why it was not mission capable"), columns, rows, is_half=True)
