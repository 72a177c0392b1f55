"""How the review board's commands show a result: as JSON, or as tables and sentences."""

import json
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from enum import StrEnum
from typing import Annotated, Any

import typer

from fleetram.cli.terminal import show, show_table

Row = Mapping[str, Any]


class Format(StrEnum):
    table = "table"
    json = "json"


OutputFormat = Annotated[Format, typer.Option("--format", help="JSON is one object, with nothing left out.")]
Top = Annotated[int, typer.Option(min=1, help="The most rows of a table to show.")]


def show_json(result: object) -> None:
    def spell(value: object) -> str:
        return value.isoformat() if isinstance(value, datetime) else str(value)

    text = json.dumps(result, ensure_ascii=False, indent=2, default=spell)
    # JSON leaves these control characters as they are, and `show` would spell them in a way that it lacks.
    show(text.translate({code: f"\\u{code:04x}" for code in range(0x7F, 0xA0)}))


def show_rows(title: str, rows: Sequence[Row], names: Iterable[str], most: int, count: int = 0) -> None:
    """A titled table of the columns that hold anything. `count` is how many rows there are, if more."""
    if not rows:
        return
    shown = rows[:most]
    filled = [name for name in names if any(row.get(name) is not None for row in shown)]
    show(f"\n{title}" if title else "")
    show_table(filled, ([readable(name, row.get(name)) for name in filled] for row in shown))
    if (more := max(count, len(rows)) - len(shown)) > 0:
        show(f"and {more:,} more")


def readable(name: str, value: object) -> object:
    """Hours to the hundredth, shares to a millionth or three digits, and times to the minute."""
    if isinstance(value, datetime):
        return f"{value:%Y-%m-%d %H:%M}".removesuffix(" 00:00")
    if isinstance(value, float):
        if "hours" in name:
            return round(value, 2) + 0.0
        # One record's part of a large fleet's Ao is tiny, but not nothing.
        return round(value, 6) if abs(value) >= 1e-4 else float(f"{round(value, 14):.3g}") + 0.0
    return value


def result_line(figures: Row) -> str:
    """Ao, down time, verdict and margin in one line."""
    hours = f"{figures['down_hours']:,.1f} h down of {figures['total_hours']:,.1f} h"
    facts = ["Ao cannot be measured" if figures["ao"] is None else f"Ao {100 * figures['ao']:.2f} %", hours]
    if figures["verdict"]:
        margin = figures["margin_hours"]
        facts += [figures["verdict"], f"{abs(margin):,.1f} h {'to spare' if margin >= 0 else 'too much'}"]
    return ", ".join(facts) + caveats(figures)


def caveats(figures: Row) -> str:
    text = " (provisional)" if figures["is_provisional"] else ""
    if figures["has_changed_criteria"]:
        frozen = "unknown" if figures["frozen_ao"] is None else f"{100 * figures['frozen_ao']:.2f} %"
        text += f" (the criteria CHANGED since they were frozen; under the frozen ones Ao is {frozen})"
    return text
