"""What a report holds, apart from its looks. The page and the workbook are both made from this."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, get_args

from markupsafe import Markup

Row = Mapping[str, Any]
_Textual = Literal["text", "prose", "code", "word", "message", "flag"]
_Numeric = Literal["integer", "hours", "number", "share", "confidence", "p_value"]
Kind = Literal[_Textual, _Numeric, "time", "date", "month"]
"""`text`, `prose` and `code` are shown as given. A `word` or a `message` is ours, and is translated."""

NUMERIC: tuple[Kind, ...] = get_args(_Numeric)
MOST_PAGE_ROWS = 300
MOST_WORKBOOK_ROWS = 500
MOST_WORKBOOK_RECORDS = 10_000
"""Of the maintenance records, and of each list of rulings, rejects or findings."""


@dataclass(frozen=True)
class Column:
    key: str
    label: str
    """In English; it is translated when it is shown."""
    kind: Kind = "text"
    unit: str = ""
    is_on_page: bool = True
    """False for a detail that only the workbook has room for."""
    kind_key: str = ""
    """Where rows differ in kind, the key under which each row gives its own."""

    def kind_in(self, row: Row) -> Kind:
        return row[self.kind_key] if self.kind_key else self.kind


@dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[Column]
    rows: Sequence[Row]
    total: int = 0
    """How many rows there are in all, if `rows` holds only the first."""
    sql: str = ""
    """The query that gives them all."""
    order: str = ""
    """Which rows come first, said where some are left out."""
    note: str = ""
    page_rows: int = MOST_PAGE_ROWS
    is_folded: bool = False
    """Closed on the page until asked for, as are the figures behind a picture."""
    is_half: bool = False
    sheet: str = ""
    """The worksheet's name, if not the title."""

    @property
    def count(self) -> int:
        return max(self.total, len(self.rows))

    @property
    def filled_columns(self) -> list[Column]:
        return [each for each in self.columns if any(row[each.key] is not None for row in self.rows)]


@dataclass(frozen=True)
class Fact:
    label: str
    value: Any
    kind: Kind = "text"
    remark: str = ""
    required: float | None = None
    """A share that this one must not seem to reach by rounding."""


@dataclass(frozen=True)
class Facts:
    """Labelled values of differing kinds."""

    title: str
    facts: Sequence[Fact]
    is_half: bool = False
    is_in_columns: bool = False
    sheet: str = ""


@dataclass(frozen=True)
class Key:
    """One entry of a picture's legend."""

    label: str
    style: str
    shape: Literal["area", "line", "dot"] = "area"


@dataclass(frozen=True)
class Picture:
    title: str
    svg: Markup
    legend: Sequence[Key] = ()
    note: str = ""
    is_half: bool = False


@dataclass(frozen=True)
class Text:
    text: str
    style: Literal["plain", "warning", "note"] = "plain"
    sql: str = ""


@dataclass(frozen=True)
class Signatures:
    title: str
    lines: Sequence[tuple[str, str]]
    """Who is to sign, and any sign-off already recorded."""


Block = Table | Facts | Picture | Text | Signatures


@dataclass(frozen=True)
class Section:
    id: str
    title: str
    blocks: Sequence[Block]
    lead: str = ""
    """The section's finding, in a sentence or two."""
    kicker: str = ""
    group: str = ""
    """Its entry in the table of contents, which neighbouring sections may share."""
    points: Sequence[str] = ()
    """What it adds to the first screen."""


@dataclass(frozen=True)
class Verdict:
    """The first screen."""

    outcome: Literal["demonstrated", "met", "not_met", "none"]
    headline: str
    explanation: str
    is_provisional: bool
    gauge: Markup | None
    figures: Sequence[Fact]
    cautions: Sequence[str]


@dataclass(frozen=True)
class Document:
    kicker: str
    title: str
    details: Sequence[str]
    sections: Sequence[Section]
    verdict: Verdict | None = None
    marking: str | None = None
