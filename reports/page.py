"""A document as one HTML file that loads nothing."""

import base64
import hashlib
import re
from collections.abc import Iterator, Sequence
from datetime import date, datetime
from functools import cache
from importlib.resources import files
from itertools import groupby

import jinja2
from markupsafe import Markup, escape

from fleetram.reports.document import NUMERIC, Block, Column, Document, Fact, Row, Table
from fleetram.reports.language import Language
from fleetram.reports.wording import heading, hours, left_out, percent_beside, shortened, showable, shown
from fleetram.schemas.version import VERSION

_KEY_NAME = re.compile(r"`([\w. =-]+)`")
_LONGEST_CELL = 600
_LONGEST_UNBROKEN_BYTES = 24
_CLASSED_WORDS = frozenset(("demonstrated", "met", "not_met", "unscored"))


def page_bytes(document: Document, say: Language) -> bytes:
    script = _source("page.js")
    text = _template().render(
        document=document,
        say=say,
        version=VERSION,
        style=Markup(_source("page.css")),
        script=Markup(script),
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        contents=_contents(document),
    )
    return showable(text).encode()


@cache
def _source(name: str) -> str:
    return files("fleetram.reports").joinpath(f"templates/{name}").read_text(encoding="utf-8")


@cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    functions = (heading, left_out, _body_rows, _fact_text, _kind_of, _page_columns, _pairs)
    environment.globals |= {function.__name__.lstrip("_"): function for function in functions}
    environment.globals["numeric"] = NUMERIC
    return environment.from_string(_source("page.html.j2"))


def _contents(document: Document) -> list[tuple[str, str]]:
    groups = groupby(document.sections, lambda section: section.group or section.title)
    return [(next(sections).id, label) for label, sections in groups]


def _kind_of(block: Block) -> str:
    return type(block).__name__


def _pairs(blocks: Sequence[Block]) -> Iterator[Sequence[Block]]:
    """Rows of the layout: two neighbouring half-width blocks, or one block."""
    for is_half, run in groupby(blocks, lambda block: getattr(block, "is_half", False)):
        neighbours, size = list(run), 2 if is_half else 1
        yield from (neighbours[at : at + size] for at in range(0, len(neighbours), size))


def _page_columns(table: Table) -> list[Column]:
    return [column for column in table.filled_columns if column.is_on_page]


def _fact_text(say: Language, fact: Fact) -> str:
    if fact.required and fact.value is not None:
        return percent_beside(say, fact.value, fact.required)
    if fact.kind == "hours" and isinstance(fact.value, int | float):
        return hours(say, fact.value)
    return shortened(shown(say, fact.value, fact.kind), _LONGEST_CELL)


def _body_rows(say: Language, rows: Sequence[Row], columns: Sequence[Column]) -> Markup:
    """Built here, as a template's loop over thousands of cells is several times slower."""
    lines = ("".join(_cell(say, row, column) for column in columns) for row in rows)
    return Markup("".join(f"<tr>{line}</tr>\n" for line in lines))


def _cell(say: Language, row: Row, column: Column) -> str:
    value = row[column.key]
    text = shortened(shown(say, value, column.kind), _LONGEST_CELL)
    if column.kind_key:
        text = _fact_text(say, Fact("", value, column.kind_in(row)))
    style: str = "n" if column.kind in NUMERIC else column.kind
    if column.kind == "word" and value in _CLASSED_WORDS:
        style = f"word is-{value}"
    elif style in ("text", "word", "n") and len(text.encode(errors="replace")) > _LONGEST_UNBROKEN_BYTES:
        style = "long"
    order = ""
    if isinstance(value, int | float):
        order = f' data-order="{float(value):.12g}"'
    elif isinstance(value, datetime):
        order = f' data-order="{value.timestamp():.0f}"'
    elif value is None:
        order = ' data-order=""'
    elif isinstance(value, date):
        order = f' data-order="{value.toordinal()}"'
    safe = _KEY_NAME.sub(r"<code>\1</code>", str(escape(text))) if column.kind == "message" else escape(text)
    return f'<td class="{style}"{order}>{safe}</td>'
