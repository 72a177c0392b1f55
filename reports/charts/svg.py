"""SVG elements. All text and attributes are escaped here, so no chart handles markup itself."""

import unicodedata
from collections.abc import Iterable

from markupsafe import Markup, escape

FULL_WIDTH = 980
HALF_WIDTH = 474
_LETTER_WIDTH = 7.1
"""A generous mean for 13 px text: the reader's font is not known."""


def element(tag: str, style: str, content: str = "", **attributes: float | str) -> Markup:
    given = "".join(
        f' {name.replace("_", "-")}="{escape(value) if isinstance(value, str) else round(value, 2)}"'
        for name, value in attributes.items()
    )
    return Markup(f'<{tag} class="{escape(style)}"{given}>{escape(content)}</{tag}>')


def tip(words: str) -> Markup:
    """What the enclosing element shows on hover."""
    return Markup(f"<title>{escape(words)}</title>") if words else Markup()


def group(style: str, parts: Iterable[Markup], hover: str = "") -> Markup:
    return element("g", style, tip(hover) + Markup().join(parts))


def box(style: str, x: float, y: float, width: float, height: float, hover: str = "") -> Markup:
    return element("rect", style, tip(hover), x=x, y=y, width=width, height=height)


def line(style: str, x1: float, y1: float, x2: float, y2: float) -> Markup:
    return element("line", style, x1=x1, y1=y1, x2=x2, y2=y2)


def dot(style: str, x: float, y: float, radius: float, hover: str = "") -> Markup:
    return element("circle", style, tip(hover), cx=x, cy=y, r=radius)


def path(style: str, points: Iterable[tuple[float, float]]) -> Markup:
    return element("path", style, d="M" + " ".join(f"{x:.1f},{y:.1f}" for x, y in points))


def text(
    style: str, x: float, y: float, words: str, anchor: str = "start", room: float = FULL_WIDTH
) -> Markup:
    """Text that is wider than its room is cut, and shown whole on hover."""
    fitted = _fitted(words, room)
    content = escape(fitted) + (tip(words[:300]) if fitted != words else "")
    return element("text", style, content, x=x, y=y, text_anchor=anchor)


def canvas(width: float, height: float, description: str, parts: Iterable[Markup]) -> Markup:
    size = f"0 0 {width:.0f} {height:.0f}"
    return element("svg", "chart", Markup().join(parts), viewBox=size, role="img", aria_label=description)


def text_width(words: str) -> float:
    return sum(map(_letter_width, words[:200]))


def label_room(labels: Iterable[str], width: float) -> float:
    """The width of a column of labels: all that they need, up to nearly half the picture."""
    return min(max(map(text_width, labels), default=0) + 12, width * 0.44)


def _letter_width(letter: str) -> float:
    if unicodedata.east_asian_width(letter) in "WF":
        return 13.0
    return 9.2 if letter.isupper() or letter in "mw%@" else _LETTER_WIDTH


def _fitted(words: str, room: float) -> str:
    used = 0.0
    for at, letter in enumerate(words):
        used += _letter_width(letter)
        if used > room + 1:
            return words[: max(at - 1, 0)] + "…"
    return words
