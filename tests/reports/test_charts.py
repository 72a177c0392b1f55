"""Axes, numbers and pictures on awkward values."""

import math
import re
from datetime import datetime, timedelta
from xml.etree import ElementTree
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fleetram.reports.charts.axes import number_axis, share_axis, time_axis
from fleetram.reports.charts.plot import Point, Series, plot
from fleetram.reports.charts.timeline import Lane, Stretch, timeline
from fleetram.reports.language import language_of
from fleetram.reports.study_page import write_study_page
from fleetram.reports.wording import shown
from fleetram.schemas.studies.results import Chart, Column, Figure, ResultTable, StudyResult
from tests.reports.reading import Page, spaced

SAY = language_of("en")


@given(st.lists(st.floats(-1e15, 1e15), max_size=4))
def test_an_axis_holds_its_values(values):
    axis = number_axis(values)
    place, slack = axis.placed(0, 100), 1e-8 * (axis.high - axis.low)
    assert 2 <= len(axis.ticks) <= 8
    assert len({label for _, label in axis.ticks}) == len(axis.ticks)
    assert all(axis.low - slack <= value <= axis.high + slack for value in values)
    assert (place(axis.low), place(axis.high)) == (0, pytest.approx(100))


@given(st.lists(st.floats(0, 1), max_size=4))
def test_an_axis_of_shares_stays_between_none_and_all(values):
    axis = share_axis(SAY, values)
    assert 0 <= axis.low < axis.high <= 1


@given(st.integers(2, 24 * 365 * 200))
def test_a_time_axis_has_a_few_ticks_at_any_length(hours):
    first = datetime(2024, 3, 9, 7, 30, tzinfo=ZoneInfo("America/New_York"))
    assert 1 <= len(time_axis(first, first + timedelta(hours=hours), 6).ticks) <= 7


def test_a_long_curve_is_thinned_but_keeps_its_dip():
    points = [Point(x, 0 if x == 54_321 else 1) for x in range(100_000)]
    picture = plot("Dip", [Series("", points)], number_axis([0, 100_000]), number_axis([0, 1]))
    corners = ElementTree.fromstring(picture.svg).find("path").get("d").split()
    assert len(corners) <= 402
    assert len({corner.partition(",")[2] for corner in corners}) == 2


@pytest.mark.parametrize(
    ("value", "kind", "text"),
    [
        (0.999999, "share", "> 99.99 %"),
        (1.0, "share", "100.00 %"),
        (1.0, "confidence", "> 99.9 %"),
        (-1234.56, "hours", "−1,234.6"),
        (0.004, "hours", "0.004"),
        (0.000014, "number", "0.000014"),
        (math.inf, "number", "∞"),
        (1e-9, "p_value", "< 0.001"),
        (None, "hours", "–"),
    ],
)
def test_a_value_is_shown_without_misleading(value, kind, text):
    assert spaced(shown(SAY, value, kind)) == text


def test_a_study_may_have_words_and_infinities_among_its_numbers(tmp_path):
    x, y = Column("x", "Size"), Column("y", "Days")
    columns = {x: [1, 2, 3, 4], y: [5.0, math.inf, "infeasible", 7.0], y.band[0]: [4, None, "any", 6]}
    tables = [
        ResultTable.of(kind, kind, columns, Chart(kind, "x", ("y",))) for kind in ("line", "bar", "scatter")
    ]
    tables.append(ResultTable.of("none", "none", {x: [1], y: ["infeasible"]}, Chart("line", "x", ("y",))))
    figures = (Figure("size", "Size", 3, "assets", 2, "infeasible"),)
    write_study_page(
        StudyResult("", figures, tuple(tables), kind="fleet"), tmp_path / "a.html", marking="SECRET"
    )
    page = Page(tmp_path / "a.html")
    assert sorted(page.pictures) == ["bar", "line", "scatter"]
    assert [row["Days"] for row in page.tables["line"]] == ["5", "∞", "infeasible", "7"]
    assert "2 to infeasible" in page.text
    assert "SECRET" in page.text
    assert not re.search(r'<svg class="chart".*(nan|inf)\b.*</svg>', page.source)


def test_a_crowded_lane_does_not_look_much_worse_than_it_was():
    """Down for a tenth of the time, in 2,000 stretches that are each too thin to see."""
    stretches = [
        Stretch("up", 0, 20_000),
        *(Stretch("corrective", at, at + 1) for at in range(0, 20_000, 10)),
    ]
    picture = timeline("", [Lane("A", stretches)], number_axis([0, 20_000], steps=2), (), "")
    up, *down = (float(box.get("width")) for box in ElementTree.fromstring(picture.svg).iter("rect"))
    assert sum(down) / up == pytest.approx(0.1, abs=0.02)
