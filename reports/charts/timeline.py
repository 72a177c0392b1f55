"""Lanes of states along the calendar."""

from collections.abc import Sequence
from dataclasses import dataclass

from fleetram.reports.charts import svg
from fleetram.reports.charts.axes import Axis
from fleetram.reports.charts.plot import x_ticks
from fleetram.reports.document import Key, Picture

PAINTING_ORDER = ("up", "minor", "delay", "preventive", "corrective", "neutral")
"""Later states cover earlier ones, which is the priority by which the hours are classed."""

_THINNEST = 1.2
_MOST_WIDENING = 0.08
"""Of a lane. Were every stretch of a crowded lane made visible, its asset would seem always down."""


@dataclass(frozen=True)
class Stretch:
    state: str
    start: float
    end: float
    hover: str = ""


@dataclass(frozen=True)
class Lane:
    label: str
    stretches: Sequence[Stretch]
    value_text: str = ""
    is_detail: bool = False
    """A part of the asset in the lane above."""


def timeline(title: str, lanes: Sequence[Lane], axis: Axis, legend: Sequence[Key], note: str) -> Picture:
    left = svg.label_room((lane.label for lane in lanes), svg.FULL_WIDTH * 0.6)
    right = svg.FULL_WIDTH - svg.label_room((lane.value_text for lane in lanes), svg.FULL_WIDTH) - 8
    x_of, y, parts = axis.placed(left, right), 4.0, []
    is_roomy = sum(not lane.is_detail for lane in lanes) <= 4
    for lane in lanes:
        height = 12 if lane.is_detail else 28 if is_roomy else 17
        style, baseline = "tick" if lane.is_detail else "label", y + height / 2 + 4.5
        thinnest = min(_THINNEST, _MOST_WIDENING * (right - left) / len(lane.stretches))
        boxes = [
            svg.box(
                each.state,
                x_of(each.start),
                y,
                max(x_of(each.end) - x_of(each.start), thinnest),
                height,
                each.hover,
            )
            for each in sorted(lane.stretches, key=lambda each: PAINTING_ORDER.index(each.state))
        ]
        parts += [svg.text(style, left - 8, baseline, lane.label, "end", left - 12)]
        parts += [svg.group("lane detail" if lane.is_detail else "lane", boxes)]
        parts += [svg.text("value", svg.FULL_WIDTH, baseline, lane.value_text, "end")]
        y += height + 7
    parts += [svg.line("grid over", x_of(value), 0, x_of(value), y) for value, _ in axis.ticks]
    parts += [svg.line("axis", left, y, right, y), *x_ticks(axis, x_of, y)]
    return Picture(title, svg.canvas(svg.FULL_WIDTH, y + 24, title, parts), legend, note)
