"""A study of any kind: its answer, its figures, and each table with the picture that it asks for."""

import math
from collections.abc import Iterator

from fleetram.reports.charts.bars import Bar, Part, bars
from fleetram.reports.document import Block, Column, Fact, Facts, Picture, Section, Table, Text
from fleetram.reports.language import Language
from fleetram.reports.period_report.sections.study_charts import kind_of_unit, study_picture, unit_text
from fleetram.reports.wording import number, percent, round_percent, shown, with_unit
from fleetram.schemas.phrases import Phrase
from fleetram.schemas.studies.key_paths import flattened
from fleetram.schemas.studies.kinds import KINDS
from fleetram.schemas.studies.results import Cell, Figure, ResultTable, StudyResult

_MOST_ROWS = 130
_MOST_OPEN_ROWS = 12
_MOST_FACTS_BESIDE = 15
_OUR_TEXT = ("best.description", "design", "first", "best")
"""Figures and columns whose text is ours. That of the others is a name from the study's file."""


def study_section(say: Language, result: StudyResult, section_id: str) -> Section:
    drawn = {table.name: study_picture(say, table, _best_design(result)) for table in result.tables}
    # Curves first: they are a study's main picture, and are as tall as each other.
    in_order = sorted(result.tables, key=lambda table: bool(table.chart and table.chart.kind == "bar"))
    every = (*(drawn[table.name] for table in in_order), _cost_picture(say, result))
    pictures = [picture for picture in every if picture]
    facts = list(_facts(say, result))
    is_beside = len(pictures) % 2 == 1 and len(facts) <= _MOST_FACTS_BESIDE
    tables = [_table(say, result, table, is_drawn=bool(drawn[table.name])) for table in result.tables]
    blocks: list[Block] = [
        *(Text(say(note), "warning") for note in result.notes),
        *pictures[: 1 if is_beside else None],
        Facts(say("Results"), facts, is_beside, not is_beside, sheet=result.name),
        *(pictures[1:] if is_beside else ()),
        *_interval_note(say, result),
        *sorted([*tables, _measured(say, result), _inputs(say, result)], key=lambda table: table.is_folded),
    ]
    kicker = say(KINDS.get(result.kind, result.kind))
    return Section(section_id, result.title, blocks, say(result.summary), kicker, say("Studies"))


def failed_study_section(say: Language, name: str, error: str, section_id: str) -> Section:
    blocks = [
        Text(say("This study failed. The verdict does not depend on it."), "plain"),
        Text(error, "warning"),
    ]
    return Section(section_id, name, blocks, kicker=say("Study"), group=say("Studies"))


def _best_design(result: StudyResult) -> tuple[Cell, Cell]:
    """Its cost and availability, if the study is a search."""
    values = {figure.name: figure.value for figure in result.figures}
    return values.get("best.cost.total"), values.get("best.availability")


def _interval_note(say: Language, result: StudyResult) -> Iterator[Text]:
    if result.confidence and any(figure.lower is not None for figure in result.figures):
        phrase = (
            "Ranges and bands show the test's sampling error. Each end holds with {confidence} confidence."
        )
        yield Text(say(phrase, confidence=round_percent(say, result.confidence)), "note")


def _facts(say: Language, result: StudyResult) -> Iterator[Fact]:
    """A standard error is shown beside its figure, and a search's objective is its first figure."""
    by_name = {figure.name: figure for figure in result.figures}
    for figure in result.figures:
        is_error = figure.name.endswith("_se") and figure.name.removesuffix("_se") in by_name
        if is_error or figure.name == "objective":
            continue
        label, kind = say(figure.label), kind_of_unit(figure.unit)
        if kind == "number":
            label = with_unit(say, label, unit_text(figure.unit))
        if isinstance(figure.value, str) and not figure.unit and figure.value != "infeasible":
            kind = "message" if figure.name in _OUR_TEXT else "text"
        yield Fact(label, figure.value, kind, _spread(say, figure, by_name.get(f"{figure.name}_se")))


def _spread(say: Language, figure: Figure, error: Figure | None) -> str:
    kind, parts = kind_of_unit(figure.unit), []
    if figure.lower is not None or figure.upper is not None:
        lower, upper = shown(say, figure.lower, kind), shown(say, figure.upper, kind)
        parts += [say("{lower} to {upper}", lower=lower, upper=upper)] if lower != upper else []
    if error and isinstance(error.value, float) and error.value:
        is_share = kind == "share"
        size = number(float(f"{error.value * (100 if is_share else 1):.2g}"))
        parts.append(
            say("standard error {value}", value=say("{value}\u00a0%", value=size) if is_share else size)
        )
    return "; ".join(parts)


def _cost_picture(say: Language, result: StudyResult) -> Picture | None:
    costs = [
        (say(figure.label), figure.value)
        for figure in result.figures
        if figure.name.startswith("cost.") and not figure.name.startswith("cost.total")
        if isinstance(figure.value, int | float) and 0 < figure.value < math.inf
    ]
    if not (total := sum(cost for _, cost in costs)):
        return None
    rows = [
        Bar(label, [Part("s0", cost)], f"{number(cost)} ({percent(say, cost / total, 0)})")
        for label, cost in sorted(costs, key=lambda each: -each[1])
    ]
    return bars(say("Where the life-cycle cost goes"), rows)


def _table(say: Language, result: StudyResult, table: ResultTable, *, is_drawn: bool) -> Table:
    columns = []
    for column in table.columns:
        is_text = all(isinstance(cell, str) for cell in table[column.name]) and not column.unit
        kind = "message" if column.name in _OUR_TEXT else "text" if is_text else kind_of_unit(column.unit)
        kind = "word" if column.name == "part" else kind
        columns.append(Column(column.name, column.label, kind, unit_text(column.unit)))
    names = [column.name for column in table.columns]
    return Table(
        say(table.title),
        columns,
        [
            {
                name: say(cell) if isinstance(cell, Phrase) else cell
                for name, cell in zip(names, row, strict=True)
            }
            for row in table.rows
        ],
        order=say("The option --table {name} of fleetram model prints them all.", name=table.name),
        page_rows=_MOST_ROWS,
        is_folded=not table.is_answer and (is_drawn or len(table.rows) > _MOST_OPEN_ROWS),
        is_half=len(columns) <= 2 and not is_drawn and len(table.rows) <= _MOST_OPEN_ROWS,
        sheet=f"{result.name[:14]} {table.name}",
    )


def _measured(say: Language, result: StudyResult) -> Table:
    columns = (
        Column("key", "Input", "code"),
        Column("value", "Value", "number"),
        Column("lower", "Lower end", "number"),
        Column("upper", "Upper end", "number"),
        Column("unit", "Unit", "message"),
        Column("events", "Events behind it", "integer"),
        Column("source", "Measured on", "message"),
    )
    rows = [vars(each) for each in result.measured]
    title, is_long = say("Inputs measured in the test"), len(rows) > _MOST_OPEN_ROWS
    return Table(
        title, columns, rows, page_rows=_MOST_ROWS, is_folded=is_long, sheet=f"{result.name[:14]} measured"
    )


def _inputs(say: Language, result: StudyResult) -> Table:
    rows = [{"key": key, "value": value} for key, value in flattened(result.inputs)]
    columns = (Column("key", "Input", "code"), Column("value", "Value"))
    return Table(say("All inputs"), columns, rows, is_folded=True, sheet=f"{result.name[:14]} inputs")
