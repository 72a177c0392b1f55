"""Prints the data dictionary from the field registry. `make docs` writes it to data-dictionary.md."""

import sys
from collections.abc import Iterator

from fleetram.schemas.fields import LOGS, RULINGS
from fleetram.schemas.registry import SQL_TYPES, Field, Table
from fleetram.schemas.views.catalog import VIEWS
from fleetram.schemas.views.measures import HOURS, MEASURES

# Many views share these columns, so each set is listed once. The longer set contains the shorter.
SHARED = {"Measures": MEASURES, "Hours": HOURS}


def dictionary() -> Iterator[str]:
    yield "# Data dictionary\n"
    yield "`make docs` generates this page from the field registry. The same descriptions are the"
    yield "column comments in `warehouse.duckdb`. Durations are in hours, and shares run from 0 to 1.\n"
    yield "## What you hand in\n"
    yield "Headers and values match whatever their case or spacing. Required fields are in bold.\n"
    for table in (*LOGS.values(), RULINGS):
        yield from _log(table)
    yield "## Views\n"
    yield "| View | Holds |\n|---|---|"
    yield from (f"| [`{view.name}`](#view-{view.name}) | {_cell(view.description)} |" for view in VIEWS)
    yield "\n### Hours\n"
    yield from _columns(HOURS)
    yield "### Measures\n\nThe [hours](#hours), and:\n"
    yield from _columns(MEASURES[len(HOURS) :])
    for view in VIEWS:
        yield from _view(view)


def _log(table: Table) -> Iterator[str]:
    yield f"### Table `{table.name}`\n\n{table.description}\n"
    yield "| Field | Type | Meaning | Other headers |\n|---|---|---|---|"
    for field in table.fields:
        name = f"**`{field.name}`**" if field.is_required else f"`{field.name}`"
        words = "; ".join(
            f"`{word}`" + (f" ({', '.join(others)})" if others else "")
            for word, others in field.words.items()
        )
        meaning = field.description + (f" Values: {words}." if words else "")
        meaning += f" By default `{field.default}`." if field.default else ""
        yield f"| {name} | {field.type} | {_cell(meaning)} | {_cell(', '.join(field.aliases))} |"
    yield ""


def _view(view: Table) -> Iterator[str]:
    title, shared = next(((title, each) for title, each in SHARED.items() if _has(view, each)), ("", ()))
    also = f" It has the [{title.lower()}](#{title.lower()}), and:" if shared else ""
    yield f"### View `{view.name}`\n\n{view.description}{also}\n"
    yield from _columns(tuple(field for field in view.fields if field not in shared))


def _has(view: Table, fields: tuple[Field, ...]) -> bool:
    return all(field in view.fields for field in fields)


def _columns(fields: tuple[Field, ...]) -> Iterator[str]:
    yield "| Column | Type | Meaning |\n|---|---|---|"
    yield from (
        f"| `{field.name}` | {SQL_TYPES[field.type]} | {_cell(field.description)} |" for field in fields
    )
    yield ""


def _cell(text: str) -> str:
    return text.replace("|", "\\|")


if __name__ == "__main__":
    sys.stdout.buffer.write(("\n".join(dictionary()).rstrip() + "\n").encode())
