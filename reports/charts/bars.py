"""Horizontal bars, stacked or plain, with their values written beside them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from markupsafe import Markup

from fleetram.reports.charts import svg
from fleetram.reports.document import Key, Picture

_ROW_HEIGHT = 26
_BAR_HEIGHT = 17


@dataclass(frozen=True)
class Part:
    style: str
    value: float
    hover: str = ""


@dataclass(frozen=True)
class Bar:
    label: str
    parts: Sequence[Part]
    """All of one sign."""
    value_text: str

    @property
    def length(self) -> float:
        return sum(part.value for part in self.parts)


def bars(
    title: str, rows: Sequence[Bar], legend: Sequence[Key] = (), *, note: str = "", is_half: bool = True
) -> Picture:
    width = svg.HALF_WIDTH if is_half else svg.FULL_WIDTH
    left = svg.label_room((row.label for row in rows), width)
    right = width - svg.label_room((row.value_text for row in rows), width * 0.8)
    low, high = min(0, *(row.length for row in rows)), max(0, *(row.length for row in rows))
    scale = (right - left) / (high - low or 1)
    zero, height = left - low * scale, len(rows) * _ROW_HEIGHT + 4
    parts = []
    for at, row in enumerate(rows):
        y = at * _ROW_HEIGHT + 6
        parts += [
            svg.text("label", left - 8, y + 13, row.label, "end", left - 12),
            *_stack(row, zero, y, scale),
        ]
        parts += [svg.text("value", zero + max(row.length, 0) * scale + 6, y + 13, row.value_text)]
    parts += [svg.line("axis", zero, 1, zero, height)]
    return Picture(title, svg.canvas(width, height, title, parts), legend, note, is_half)


def strip(title: str, parts: Sequence[Part], legend: Sequence[Key], note: str = "") -> Picture:
    """One wide bar: a whole, and its parts. The legend carries their values."""
    whole = Bar("", parts, "")
    boxes = _stack(whole, 0, 2, svg.FULL_WIDTH / (whole.length or 1), height=38)
    return Picture(title, svg.canvas(svg.FULL_WIDTH, 42, title, boxes), legend, note)


def _stack(bar: Bar, x: float, y: float, scale: float, height: float = _BAR_HEIGHT) -> Iterator[Markup]:
    for part in bar.parts:
        if length := part.value * scale:
            yield svg.box(
                f"area {part.style}", min(x, x + length), y, max(abs(length), 0.6), height, part.hover
            )
        x += length
