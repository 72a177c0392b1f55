"""Estimates of Ao with their lower bounds, against the requirement."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from markupsafe import Markup

from fleetram.reports.charts import svg
from fleetram.reports.charts.axes import Axis, share_axis
from fleetram.reports.charts.plot import x_ticks
from fleetram.reports.document import Key, Picture
from fleetram.reports.language import Language
from fleetram.reports.wording import percent_beside, round_percent

_ROW_HEIGHT = 23
_GAUGE_WIDTH = 920


@dataclass(frozen=True)
class Estimate:
    label: str
    ao: float
    lower: float | None


def gauge(say: Language, estimate: Estimate, required: float | None) -> Markup:
    """The first screen's picture. Each label has a row of its own, so that none can collide."""
    axis = _axis(say, [estimate], required, steps=8, padding=0.3)
    x_of, top, middle, bottom = axis.placed(24, _GAUGE_WIDTH - 24), 22, 66, 112
    parts = [*_zones(x_of, axis, required, top, bottom), *x_ticks(axis, x_of, bottom)]

    def label(style: str, value: float, y: float, words: str) -> Markup:
        reach, x = svg.text_width(words) * 0.56 + 6, x_of(value)
        if required and y > top:
            # Keep to its own side of the requirement's line.
            x = max(x, x_of(required) + reach) if value >= required else min(x, x_of(required) - reach)
        return svg.text(style, min(max(x, reach), _GAUGE_WIDTH - reach), y, words, "middle")

    if required:
        parts += [label("strong", required, 14, _required_text(say, required))]
    if estimate.lower is not None:
        start = x_of(estimate.lower)
        words = say("Lower bound {ao}", ao=percent_beside(say, estimate.lower, required))
        parts += [svg.line("whisker wide", start, middle, x_of(estimate.ao), middle)]
        parts += [svg.line("whisker", start, middle - 11, start, middle + 11)]
        parts += [label("large", estimate.lower, middle + 31, words)]
    words = say("Measured {ao}", ao=percent_beside(say, estimate.ao, required))
    parts += [svg.dot("estimate", x_of(estimate.ao), middle, 9)]
    parts += [label("large strong", estimate.ao, middle - 18, words)]
    return svg.canvas(_GAUGE_WIDTH, bottom + 24, words, parts)


def estimates(
    say: Language, title: str, rows: Sequence[Estimate], required: float | None, *, is_half: bool = False
) -> Picture:
    width = svg.HALF_WIDTH if is_half else svg.FULL_WIDTH
    axis = _axis(say, rows, required, steps=4 if is_half else 8, padding=0.04)
    left, right = svg.label_room((row.label for row in rows), width), width - 76
    x_of, bottom = axis.placed(left, right), len(rows) * _ROW_HEIGHT + 8
    parts = [*_zones(x_of, axis, required, 0, bottom), *x_ticks(axis, x_of, bottom)]
    for at, row in enumerate(rows):
        y = at * _ROW_HEIGHT + 16
        parts += [svg.text("label", left - 8, y + 4, row.label, "end", left - 12)]
        parts += [svg.line("grid", left, y, right, y)]
        parts += [svg.text("value", width, y + 4, percent_beside(say, row.ao, required), "end")]
        hover = row.label
        if row.lower is not None:
            parts += [svg.line("whisker", x_of(row.lower), y, x_of(row.ao), y)]
            hover += "\n" + say("Lower bound {ao}", ao=percent_beside(say, row.lower, required))
        parts += [svg.dot("estimate", x_of(row.ao), y, 5.5, hover)]
    legend = [Key(say("Ao"), "s0", "dot"), Key(say("Reach of the lower bound"), "whisker", "line")]
    legend += [Key(_required_text(say, required), "limit", "line")] if required else []
    return Picture(title, svg.canvas(width, bottom + 24, title, parts), legend, is_half=is_half)


def _required_text(say: Language, required: float) -> str:
    return say("Required {ao}", ao=round_percent(say, required))


def _axis(
    say: Language, rows: Sequence[Estimate], required: float | None, steps: int, padding: float
) -> Axis:
    values = [each for row in rows for each in (row.ao, row.lower, required) if each is not None]
    room = (max(values) - min(values) or 0.1) * padding
    return share_axis(say, [max(min(values) - room, 0), min(max(values) + room, 1)], steps=steps)


def _zones(
    x_of: Callable[[float], float], axis: Axis, required: float | None, top: float, bottom: float
) -> Iterator[Markup]:
    left, right = x_of(axis.low), x_of(axis.high)
    if required:
        yield svg.box("short", left, top, x_of(required) - left, bottom - top)
        yield svg.box("enough", x_of(required), top, right - x_of(required), bottom - top)
        yield svg.line("limit", x_of(required), top, x_of(required), bottom)
    yield svg.line("axis", left, bottom, right, bottom)
