"""Lines, bands and points on two axes."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from markupsafe import Markup

from fleetram.reports.charts import svg
from fleetram.reports.charts.axes import Axis
from fleetram.reports.document import Key, Picture

SERIES_STYLES = 6
"""How many of the classes `s0`, `s1` ... the style sheet has. Each has its own colour and dashes."""

_HEIGHT = 270
_MOST_POINTS = 400
_MOST_TIPS = 130
_Place = Callable[[float], float]


@dataclass(frozen=True)
class Point:
    x: float
    y: float
    hover: str = ""
    band: tuple[float, float] | None = None


@dataclass(frozen=True)
class Series:
    label: str
    points: Sequence[Point]
    style: str = "s0"
    has_line: bool = True
    has_dots: bool = False
    is_stepped: bool = False

    @property
    def heights(self) -> list[float]:
        return [y for point in self.points for y in (point.y, *(point.band or ()))]


@dataclass(frozen=True)
class Mark:
    """A line across the plot: a requirement, a limit or a best value."""

    value: float
    label: str


def plot(
    title: str,
    series: Sequence[Series],
    x_axis: Axis,
    y_axis: Axis,
    *,
    marked_x: Mark | None = None,
    marked_y: Mark | None = None,
    note: str = "",
    is_half: bool = True,
) -> Picture:
    width = svg.HALF_WIDTH if is_half else svg.FULL_WIDTH
    left = svg.label_room((label for _, label in y_axis.ticks), width)
    right, top, bottom = width - 24, 28, _HEIGHT - (44 if x_axis.title else 26)
    x_of, y_of = x_axis.placed(left, right), y_axis.placed(bottom, top)
    parts = [svg.text("axis-title", 0, 12, y_axis.title, room=width)]
    for value, label in y_axis.ticks:
        parts += [svg.line("grid", left, y_of(value), right, y_of(value))]
        parts += [svg.text("tick", left - 8, y_of(value) + 4, label, "end")]
    parts += [svg.line("axis", left, bottom, right, bottom), *x_ticks(x_axis, x_of, bottom)]
    parts += [svg.text("axis-title", (left + right) / 2, _HEIGHT - 5, x_axis.title, "middle", right - left)]
    parts += [band for each in series for band in _band(each, x_of, y_of)]
    legend = [Key(each.label, each.style, "line" if each.has_line else "dot") for each in series]
    if marked_y:
        parts += [svg.line("limit", left, y_of(marked_y.value), right, y_of(marked_y.value))]
        legend += [Key(marked_y.label, "limit", "line")]
    if marked_x:
        parts += [svg.line("marker", x_of(marked_x.value), top, x_of(marked_x.value), bottom)]
        legend += [Key(marked_x.label, "marker", "line")]
    parts += [part for each in series for part in _curve(each, x_of, y_of)]
    drawn = svg.canvas(width, _HEIGHT, title, parts)
    return Picture(title, drawn, legend if len(legend) > 1 else (), note, is_half)


def x_ticks(axis: Axis, x_of: _Place, y: float) -> Iterator[Markup]:
    """Ticks below a line at `y`. A label that would run into the one before is left off."""
    free_from = -100.0
    for value, label in axis.ticks:
        x, half = x_of(value), svg.text_width(label) / 2
        yield svg.line("axis", x, y, x, y + 4)
        if x - half > free_from:
            yield svg.text("tick", x, y + 18, label, "middle")
            free_from = x + half + 4


def _thinned(points: Sequence[Point], most: int) -> Sequence[Point]:
    """Keep the ends, and the lowest and highest point of each stretch, so that no dip is lost."""
    if len(points) <= most:
        return points
    size = 2 * len(points) // most + 1
    stretches = [range(at, min(at + size, len(points))) for at in range(0, len(points), size)]
    kept = {pick(each, key=lambda at: points[at].y) for each in stretches for pick in (min, max)}
    return [points[at] for at in sorted({0, len(points) - 1, *kept})]


def _band(series: Series, x_of: _Place, y_of: _Place) -> Iterator[Markup]:
    banded = [(point.x, point.band) for point in _thinned(series.points, _MOST_POINTS) if point.band]
    lower, upper = ([(x_of(x), y_of(band[end])) for x, band in banded] for end in (0, 1))
    if series.is_stepped:
        lower, upper = _steps(lower), _steps(upper)
    if len(banded) > 1:
        yield svg.path(f"band {series.style}", lower + upper[::-1])


def _curve(series: Series, x_of: _Place, y_of: _Place) -> Iterator[Markup]:
    points = _thinned(series.points, _MOST_POINTS)
    corners = [(x_of(point.x), y_of(point.y)) for point in points]
    if series.has_line and len(points) > 1:
        yield svg.path(f"curve {series.style}", _steps(corners) if series.is_stepped else corners)
    is_dotted = series.has_dots or len(points) == 1
    for point in points if is_dotted else _thinned([each for each in points if each.hover], _MOST_TIPS):
        style = f"{'point' if is_dotted else 'hidden-point'} {series.style}"
        yield svg.dot(style, x_of(point.x), y_of(point.y), 4, point.hover)


def _steps(corners: list[tuple[float, float]]) -> list[tuple[float, float]]:
    before = corners[:1] + corners
    return [each for (x, y), (_, last) in zip(corners, before, strict=False) for each in ((x, last), (x, y))]
