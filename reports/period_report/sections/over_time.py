"""Ao month by month, and day by day."""

from collections.abc import Sequence
from datetime import datetime, time
from zoneinfo import ZoneInfo

from fleetram.reports.charts.axes import Axis, number_axis, share_axis, time_axis
from fleetram.reports.charts.plot import Mark, Point, Series, plot
from fleetram.reports.document import MOST_WORKBOOK_ROWS, Block, Column, Picture, Row, Section, Table
from fleetram.reports.period_report.evaluated import Evaluated, total_of
from fleetram.reports.wording import percent, percent_beside, round_percent, shown

_MOST_DOTS = 30
_MOST_DAYS = 20_000

_MONTH_COLUMNS = (
    Column("month", "Month", "month"),
    Column("ao", "Ao", "share"),
    Column("total_hours", "Total", "hours"),
    Column("operating_hours", "Operating", "hours"),
    Column("standby_hours", "Standby", "hours"),
    Column("corrective_hours", "Corrective work", "hours"),
    Column("preventive_hours", "Preventive work", "hours"),
    Column("delay_hours", "Delay", "hours"),
    Column("failures", "Failures", "integer"),
)
_DAY_COLUMNS = (
    Column("day", "Day", "date"),
    Column("window_days", "Days in the window", "integer"),
    Column("down_hours", "Down", "hours"),
    Column("ao", "Rolling Ao", "share"),
    Column("cumulative_ao", "Ao since the start", "share"),
)


def over_time_section(evaluated: Evaluated) -> Section | None:
    say = evaluated.say
    months = evaluated.view("fleet_monthly_availability", "total_hours > 0", order="month")
    if not months:
        return None
    # If failures have no durations, only months with no failure have an Ao, which would flatter.
    known = months if evaluated.fleet["ao"] is not None else []
    days = (
        evaluated.view(
            "rolling_availability", "level = 'fleet' and ao is not null", order="day", limit=_MOST_DAYS
        )
        if known
        else []
    )
    heights = [row[name] for row in days for name in ("ao", "cumulative_ao") if row[name] is not None]
    heights += [row["ao"] for row in known] + list(filter(None, [evaluated.fleet["required_ao"]]))
    # One scale for both pictures, so that they can be compared.
    y_axis = share_axis(say, heights)
    blocks: list[Block] = [_monthly(evaluated, known, y_axis) if known else _failures(evaluated, months)]
    blocks += [_rolling(evaluated, days, y_axis)] if days else []
    blocks += [
        Table(
            say("By month"),
            _MONTH_COLUMNS if known else (_MONTH_COLUMNS[0], _MONTH_COLUMNS[3], _MONTH_COLUMNS[-1]),
            months,
            total_of(months),
            evaluated.query_for("fleet_monthly_availability"),
            is_folded=len(months) > 24,
        ),
        Table(
            say("By day"),
            _DAY_COLUMNS,
            days[::-1][:MOST_WORKBOOK_ROWS],
            total_of(days),
            evaluated.query_for("rolling_availability", "level = 'fleet'"),
            say("The latest comes first."),
            is_folded=True,
        ),
    ]
    return Section("months", say("Month by month"), blocks, _lead(evaluated, known), group=say("Months"))


def _lead(evaluated: Evaluated, months: Sequence[Row]) -> str:
    if len(months) < 2:
        return ""
    say, lowest = evaluated.say, min(months, key=lambda row: row["ao"])
    ao = percent_beside(say, lowest["ao"], evaluated.fleet["required_ao"])
    return say("The lowest month was {month}, at {ao}.", month=shown(say, lowest["month"], "month"), ao=ao)


def _required(evaluated: Evaluated) -> Mark | None:
    say, required = evaluated.say, evaluated.fleet["required_ao"]
    return Mark(required, say("Required {ao}", ao=round_percent(say, required))) if required else None


def _month_axis(evaluated: Evaluated, months: Sequence[Row]) -> tuple[Axis, list[tuple[int, str]]]:
    """The axis, and each month's place and name."""
    ticks = [
        (row["month"].year * 12 + row["month"].month, shown(evaluated.say, row["month"], "month"))
        for row in months
    ]
    return Axis(ticks[0][0] - 0.5, ticks[-1][0] + 0.5, ticks[:: len(ticks) // 24 + 1]), ticks


def _monthly(evaluated: Evaluated, months: Sequence[Row], y_axis: Axis) -> Picture:
    say, (x_axis, places) = evaluated.say, _month_axis(evaluated, months)
    points = [
        Point(at, row["ao"], f"{name}\n{percent(say, row['ao'])}")
        for (at, name), row in zip(places, months, strict=True)
    ]
    series = Series(say("Ao in the month"), points, has_dots=len(points) <= _MOST_DOTS)
    return plot(say("Monthly Ao"), [series], x_axis, y_axis, marked_y=_required(evaluated))


def _failures(evaluated: Evaluated, months: Sequence[Row]) -> Picture:
    say, (x_axis, places) = evaluated.say, _month_axis(evaluated, months)
    points = [
        Point(at, row["failures"], f"{name}\n{row['failures']:,}")
        for (at, name), row in zip(places, months, strict=True)
    ]
    series = Series(say("Failures"), points, has_dots=len(points) <= _MOST_DOTS)
    y_axis = number_axis([0, *series.heights])
    return plot(say("Failures in each month"), [series], x_axis, y_axis, is_half=False)


def _rolling(evaluated: Evaluated, days: Sequence[Row], y_axis: Axis) -> Picture:
    say, fleet, zone = evaluated.say, evaluated.fleet, ZoneInfo(evaluated.program.timezone)

    def series(label: str, name: str, style: str) -> Series:
        points = [
            Point(
                datetime.combine(row["day"], time.max, zone).timestamp(),
                row[name],
                f"{row['day']}\n{label}: {percent(say, row[name])}",
            )
            for row in days
            if row[name] is not None
        ]
        return Series(label, points, style)

    return plot(
        say("Rolling Ao"),
        [series(say("Last 30 days"), "ao", "s0"), series(say("Since the start"), "cumulative_ao", "s1")],
        time_axis(evaluated.time(fleet["start_us"]), evaluated.time(fleet["end_us"]), 6),
        y_axis,
        marked_y=_required(evaluated),
    )
