"""The result of a study of any kind, in the one shape that the terminal, SQL and the report read."""

import dataclasses
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Final, Literal, Self

from fleetram.schemas.phrases import Phrase

Cell = float | int | str | bool | None

INFEASIBLE: Final = "infeasible"
SHARE: Final = "share"
"""The unit of a probability or a fraction, from 0 to 1."""
COST: Final = "cost"
"""The unit of money, in whatever currency the study uses."""
_TEMPLATE: Final = "$template"


@dataclass(frozen=True)
class Figure:
    """One headline value. A dotted name, such as `cost.total`, nests in JSON."""

    name: str
    label: str
    value: Cell
    unit: str = ""
    lower: Cell = None
    upper: Cell = None
    """With `lower`, the interval that the test's sampling error leaves."""

    def in_words(self, words: Mapping[Cell, Cell]) -> Self:
        """Return the figure with special values, such as infinity, replaced by what they mean."""
        value, lower, upper = (words.get(each, each) for each in (self.value, self.lower, self.upper))
        return dataclasses.replace(self, value=value, lower=lower, upper=upper)


@dataclass(frozen=True)
class Column:
    """A table's column. Those named `X_lower` and `X_upper` are the interval of `X`."""

    name: str
    label: str
    unit: str = ""

    @property
    def band(self) -> tuple["Column", "Column"]:
        """The columns of this one's interval."""
        label = Phrase(self.label)
        lower = Column(f"{self.name}_lower", Phrase("{label}, lower", label=label), self.unit)
        return lower, Column(f"{self.name}_upper", Phrase("{label}, upper", label=label), self.unit)


@dataclass(frozen=True)
class Chart:
    """The natural picture of a table, by its columns' names."""

    kind: Literal["line", "bar", "scatter"]
    x: str
    y: tuple[str, ...]
    """Columns of one unit."""
    series: str | None = None
    """A column whose values split the rows into lines or colours."""
    marked_x: Cell = None
    """The study's own or best value of `x`."""
    marked_y: float | None = None
    """A target or a limit."""
    marks: tuple[str, str] = ("As designed: {value}", "Target {value}")
    """What the two marks say."""


@dataclass(frozen=True)
class ResultTable:
    """A curve or a breakdown."""

    name: str
    title: str
    columns: tuple[Column, ...]
    rows: tuple[tuple[Cell, ...], ...]
    chart: Chart | None = None
    is_answer: bool = False
    """Whether a page shows it unfolded, however long it is."""

    @classmethod
    def of(
        cls, name: str, title: str, columns: Mapping[Column, Iterable[Any]], chart: Chart | None = None
    ) -> Self:
        """Build a table from each column's values, which may be NumPy arrays."""
        rows = zip(*([plain(cell) for cell in cells] for cells in columns.values()), strict=True)
        return cls(name, title, tuple(columns), tuple(rows), chart)

    def __getitem__(self, name: str) -> list[Any]:
        position = {column.name: position for position, column in enumerate(self.columns)}[name]
        return [row[position] for row in self.rows]

    def as_json(self) -> dict[str, Any]:
        """Return the title, the columns, and the rows as objects."""
        names = [column.name for column in self.columns]
        rows = [dict(zip(names, row, strict=True)) for row in self.rows]
        return dict(plain({"title": self.title, "columns": self.columns, "rows": rows}, is_finite=True))


@dataclass(frozen=True)
class MeasuredInput:
    """An estimate that stood in for "measured"."""

    key: str
    quantity: str
    value: float
    unit: str
    lower: float | None
    upper: float | None
    events: int | None
    """How many events it rests on."""
    source: str


@dataclass(frozen=True)
class StudyResult:
    """What a study found. A kind fills the first five fields, and `files`."""

    summary: str
    """The answer in a sentence or two."""
    figures: tuple[Figure, ...]
    tables: tuple[ResultTable, ...] = ()
    fields: Mapping[str, Any] = field(default_factory=dict)
    """Further top-level JSON fields: lists, and objects by name."""
    notes: tuple[str, ...] = ()
    files: Mapping[str, str] = field(default_factory=dict)
    """Text files by relative path, which `fleetram model --output` writes."""
    name: str = ""
    kind: str = ""
    title: str = ""
    inputs: Mapping[str, Any] = field(default_factory=dict)
    """The study file's keys, with defaults filled in."""
    measured: tuple[MeasuredInput, ...] = ()
    confidence: float | None = None
    """Of each end of an interval."""
    period: str | None = None
    evaluation_id: int | None = None
    """With `period`, where the measured inputs come from."""

    def __getitem__(self, name: str) -> Any:
        """Return a figure's value, or a field."""
        values = {figure.name: figure.value for figure in self.figures}
        return values[name] if name in values else self.as_json()[name]

    @property
    def figures_table(self) -> ResultTable:
        """The headline figures, a row each."""
        names = ("figure", "label", "value", "unit", "lower", "upper")
        columns = tuple(Column(name, name.capitalize()) for name in names)
        return ResultTable("figures", self.title, columns, tuple(map(dataclasses.astuple, self.figures)))

    def figure(self, name: str) -> Figure:
        return {figure.name: figure for figure in self.figures}[name]

    def table(self, name: str) -> ResultTable:
        return {table.name: table for table in self.tables}[name]

    def as_json(self) -> dict[str, Any]:
        """Return the public JSON object. What is infinite or undefined is null."""
        whole: dict[str, Any] = {
            "study": self.name,
            "kind": self.kind,
            "title": self.title,
            "summary": self.summary,
        }
        for figure in self.figures:
            *parents, leaf = figure.name.split(".")
            target = whole
            for parent in parents:
                target = target.setdefault(parent, {})
            target[leaf] = figure.value
        for key, value in self.fields.items():
            whole[key] = {**whole[key], **value} if isinstance(whole.get(key), dict) else value
        whole |= {"period": self.period, "evaluation_id": self.evaluation_id, "confidence": self.confidence}
        whole["intervals"] = {
            figure.name: {"lower": figure.lower, "upper": figure.upper}
            for figure in self.figures
            if figure.lower is not None or figure.upper is not None
        }
        whole["units"] = {figure.name: figure.unit for figure in self.figures if figure.unit}
        whole["tables"] = {table.name: table.as_json() for table in self.tables}
        whole |= {"inputs": self.inputs, "measured": self.measured, "notes": self.notes}
        return dict(plain(whole, is_finite=True))

    def stored(self) -> dict[str, Any]:
        """Return everything but the files as plain data, from which `restored` rebuilds the result."""
        return dict(plain(dataclasses.replace(self, files={}), has_templates=True))

    @classmethod
    def restored(cls, data: Mapping[str, Any]) -> Self:
        data = _with_phrases(data)
        rebuilt = {
            "figures": tuple(Figure(**figure) for figure in data["figures"]),
            "tables": tuple(_restored_table(table) for table in data["tables"]),
            "measured": tuple(MeasuredInput(**each) for each in data["measured"]),
            "notes": tuple(data["notes"]),
        }
        return cls(**{**data, **rebuilt})


def money(amount: float) -> str:
    """A sum as a sentence gives it: whole, unless it is small."""
    return f"{amount:,.0f}" if abs(amount) >= 1000 else f"{amount:.4g}"


def plain(value: Any, *, is_finite: bool = False, has_templates: bool = False) -> Any:
    """Return `value` as lists, dicts and Python scalars.

    With `is_finite`, infinity becomes None. With `has_templates`, a phrase keeps what it was made from.
    """
    if has_templates and isinstance(value, Phrase):
        # A number stays one, even NaN, since the template has a format for it.
        parts = {
            name: each if isinstance(each, float) else plain(each, has_templates=True)
            for name, each in value.values.items()
        }
        return {_TEMPLATE: value.template, **parts}
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, float):
        return None if math.isnan(value) or (is_finite and math.isinf(value)) else value
    if value is None or isinstance(value, str | int):
        return value
    if dataclasses.is_dataclass(value):
        value = {each.name: getattr(value, each.name) for each in dataclasses.fields(value)}
    if isinstance(value, Mapping):
        return {
            str(key): plain(each, is_finite=is_finite, has_templates=has_templates)
            for key, each in value.items()
        }
    if isinstance(value, Sequence):
        return [plain(each, is_finite=is_finite, has_templates=has_templates) for each in value]
    return str(value)


def _with_phrases(data: Any) -> Any:
    if isinstance(data, list):
        return [_with_phrases(each) for each in data]
    if not isinstance(data, Mapping):
        return data
    values = {key: _with_phrases(each) for key, each in data.items()}
    return Phrase(values.pop(_TEMPLATE), **values) if _TEMPLATE in values else values


def _restored_table(data: Mapping[str, Any]) -> ResultTable:
    chart = data["chart"] and Chart(
        **data["chart"] | {key: tuple(each) for key, each in data["chart"].items() if isinstance(each, list)}
    )
    columns = tuple(Column(**column) for column in data["columns"])
    return ResultTable(
        data["name"],
        data["title"],
        columns,
        tuple(map(tuple, data["rows"])),
        chart,
        data.get("is_answer", False),
    )
