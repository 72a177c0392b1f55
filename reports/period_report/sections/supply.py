"""Time not mission capable, split into waiting for parts and maintenance."""

from fleetram.reports.document import Column, Section, Table
from fleetram.reports.period_report.evaluated import Evaluated
from fleetram.warehouse.store import sql_text


def supply_section(evaluated: Evaluated) -> Section | None:
    say, fleet = evaluated.say, evaluated.fleet
    if fleet["ao"] is None:
        return None
    nmc_hours = evaluated.capability["nmc_hours"]
    if not nmc_hours:
        return None
    return Section(
        "supply",
        say("Supply and maintenance"),
        [_supply_table(evaluated, nmc_hours)],
        group=say("Capable time"),
    )


def _supply_table(evaluated: Evaluated, nmc_hours: float) -> Table:
    say = evaluated.say
    (told,) = evaluated.store.rows(
        sql_text("reports/requirements.incapable_causes"), [evaluated.fleet["period_key"]]
    )
    supply = min(told["nmcs_hours"], nmc_hours)
    maintenance = min(told["nmcm_hours"], nmc_hours - supply)
    parts = {
        "Waiting for parts (NMCS)": supply,
        "Maintenance (NMCM)": maintenance,
        "The records do not say": round(nmc_hours - supply - maintenance, 6),
    }
    rows = [{"cause": say(label), "hours": part, "share": part / nmc_hours} for label, part in parts.items()]
    columns = (
        Column("cause", "Cause"),
        Column("hours", "Time", "hours"),
        Column("share", "Share of that time", "share"),
    )
    return Table(say("Why it was not mission capable"), columns, rows, is_half=True)
