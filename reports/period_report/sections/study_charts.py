"""The picture that a study's table asks for."""

import math
from collections.abc import Iterator, Sequence
from typing import TypeGuard

from fleetram.reports.charts.axes import Axis, number_axis, share_axis
from fleetram.reports.charts.bars import Bar, Part, bars
from fleetram.reports.charts.plot import SERIES_STYLES, Mark, Point, Series, plot
from fleetram.reports.document import Kind, Picture, Row
from fleetram.reports.language import Language
from fleetram.reports.wording import shortened, shown, with_unit
from fleetram.schemas.phrases import Phrase
from fleetram.schemas.studies.results import COST, SHARE, Cell, Chart, Column, ResultTable

_MOST_BARS = 10
_MOST_DOTS = 25
_MARKS = {
    "allowed_time": ("Best time {value}", "Target {value}"),
    "days_to_loss": ("Mean {value}", "Target {value}"),
    "population": ("As designed: {value}", "Demand {value}"),
    "frontier": ("Budget {value}", "Least allowed {value}"),
}
_LISTS = ("factor", "mission", "sortie")
_INPUTS = {
    "mtbf_hours": "MTBF",
    "mdt_hours": "MDT",
    "mission_mtbf_hours": "Mission MTBF",
    "standby_share": "Standby share",
    "standby_survival": "Survival in standby",
    "down_time_factor": "Down-time factor",
    "allowed_hours": "Allowed time",
    "transit_hours": "Transit time",
    "task_rates": "Rate of task",
    "performance": "Performance",
    "design_adequacy": "Design adequacy",
    "operator": "Operator",
    "availability": "Availability",
    "hours_between_errors": "Hours between errors",
    "skill_decay_hours": "Skill decay time",
    "skill_floor": "Least skill",
    "hours_since_retraining": "Hours since retraining",
    "hours": "Duration",
    "environment": "Environment",
    "destroy_rate": "Destroy rate",
    "ground_destroy_rate": "Ground destroy rate",
    "failure_rate": "Failure rate",
    "repair_rate": "Repair rate",
    "crews": "Crews",
}


def kind_of_unit(unit: str) -> Kind:
    return "share" if unit == SHARE else "hours" if unit == "hours" else "number"


def unit_text(unit: str) -> str:
    """The unit as a heading gives it. Shares show their own sign, and a cost has no stated currency."""
    return "" if unit in (SHARE, COST) else "h" if unit == "hours" else unit


def study_picture(say: Language, table: ResultTable, best: tuple[Cell, Cell]) -> Picture | None:
    if table.chart is None:
        return None
    columns = {column.name: column for column in table.columns}
    rows = [dict(zip(columns, row, strict=True)) for row in table.rows]
    if table.chart.kind == "bar":
        return _bars(say, table, columns[table.chart.x], columns[table.chart.y[0]], rows)
    return _plot(say, table, table.chart, columns, rows, best)


def _is_number(cell: Cell) -> TypeGuard[float]:
    return isinstance(cell, int | float) and math.isfinite(cell)


def _value(say: Language, cell: Cell, column: Column) -> str:
    text = shown(say, cell, "share" if column.unit == SHARE else "number")
    unit = unit_text(column.unit).replace("{", "{{").replace("}", "}}")
    return say(f"{{number}} {unit}", number=text) if unit else text


def _title(say: Language, column: Column) -> str:
    return with_unit(say, say(column.label), unit_text(column.unit))


def _input_label(say: Language, row: Row) -> str:
    """A dotted key in words, with the names of its mission, factor or sortie as given."""
    parts = [
        say(_INPUTS[part]) if part in _INPUTS else part
        for part in row["input"].split(".")
        if part not in _LISTS
    ]
    return " ".join([*parts, row.get("change", "")]).strip()


def _name(say: Language, cell: Cell) -> str:
    """A phrase is ours. Any other text is the user's."""
    return say(cell) if isinstance(cell, Phrase) else str(cell)


def _bars(say: Language, table: ResultTable, x: Column, y: Column, rows: Sequence[Row]) -> Picture | None:
    known = [row for row in rows if _is_number(row[y.name])]
    if not known:
        return None
    largest = sorted(known, key=lambda row: -abs(row[y.name]))[:_MOST_BARS]
    kind: Kind = "share" if y.unit == SHARE else "number"
    drawn = [
        Bar(
            _input_label(say, row) if x.name == "input" else _name(say, row[x.name]),
            [Part("s0" if row[y.name] >= 0 else "s1", row[y.name])],
            shown(say, row[y.name], kind),
        )
        for row in largest
    ]
    note = _title(say, y)
    if len(known) > len(largest):
        note += ". " + say(
            "The largest {listed} of {count} are drawn.", listed=len(largest), count=len(known)
        )
    return bars(say(table.title), drawn, note=note)


def _plot(
    say: Language,
    table: ResultTable,
    chart: Chart,
    columns: dict[str, Column],
    rows: Sequence[Row],
    best: tuple[Cell, Cell],
) -> Picture | None:
    every = [(label, points) for label, points in _curves(say, chart, columns, rows) if points]
    if not every:
        return None
    series = [
        Series(
            label,
            points,
            f"s{at}",
            has_dots=chart.kind == "scatter" or len(points) <= _MOST_DOTS,
            is_stepped=chart.kind == "scatter",
        )
        for at, (label, points) in enumerate(every[:SERIES_STYLES])
    ]
    left_out = ""
    if len(every) > len(series):
        left_out = say("The first {listed} of {count} lines are drawn.", listed=len(series), count=len(every))
    cost, availability = best
    if table.name == "frontier" and _is_number(cost) and _is_number(availability):
        series.append(Series(say("Best design"), [Point(cost, availability)], "chosen", has_line=False))
    x, y = columns[chart.x], columns[chart.y[0]]
    marked_x, marked_y = (
        Mark(value, say(phrase, value=_value(say, value, column))) if _is_number(value) else None
        for value, column, phrase in zip(
            (chart.marked_x, chart.marked_y), (x, y), _MARKS.get(table.name, chart.marks), strict=True
        )
    )
    return plot(
        say(table.title),
        series,
        _axis(say, x, [point.x for each in series for point in each.points], marked_x, _title(say, x)),
        _axis(
            say,
            y,
            [value for each in series for value in each.heights],
            marked_y,
            _title(say, y) if len(chart.y) == 1 else "",
        ),
        marked_x=marked_x,
        marked_y=marked_y,
        note=left_out,
    )


def _axis(say: Language, column: Column, values: list[float], mark: Mark | None, title: str) -> Axis:
    values = [*values, mark.value] if mark else values
    return share_axis(say, values, title) if column.unit == SHARE else number_axis(values, title, steps=6)


def _curves(
    say: Language, chart: Chart, columns: dict[str, Column], rows: Sequence[Row]
) -> Iterator[tuple[str, list[Point]]]:
    groups: dict[Cell, list[Row]] = {}
    for row in rows:
        groups.setdefault(row[chart.series] if chart.series else None, []).append(row)
    for name, members in groups.items():
        for y in (columns[each] for each in chart.y):
            label = say(y.label)
            if chart.series:
                group = name if isinstance(name, str) else f"{chart.series} = {shown(say, name, 'number')}"
                label = f"{group}: {label}" if len(chart.y) > 1 else group
            placed = [row for row in members if _is_number(row[chart.x]) and _is_number(row[y.name])]
            placed.sort(key=lambda row: row[chart.x])
            yield shortened(label, 80), list(_points(say, placed, columns[chart.x], y, label))


def _points(say: Language, rows: Sequence[Row], x: Column, y: Column, label: str) -> Iterator[Point]:
    x_label = say(x.label)
    for row in rows:
        lower, upper = (row.get(end.name) for end in y.band)
        hover = f"{label}: {_value(say, row[y.name], y)}\n{x_label}: {_value(say, row[x.name], x)}"
        if isinstance(design := row.get("design"), str):
            hover += f"\n{shortened(say(design), 300)}"
        band = (lower, upper) if _is_number(lower) and _is_number(upper) else None
        yield Point(row[x.name], row[y.name], hover, band)
