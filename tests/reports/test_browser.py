"""The page in real headless Chromium, with the network blocked."""

import os
import re
import shutil
import subprocess
from itertools import combinations

import pytest

from fleetram.reports.period_report.on_request import write_report
from tests.reports.conftest import MARKUP
from tests.reports.reading import spaced

A4_TEXT_WIDTH = 688


def _installed(program):
    if path := shutil.which(program):
        return path
    if os.environ.get("FLEETRAM_REQUIRE_BROWSER") == "1" and program == "chromium":
        pytest.fail("FLEETRAM_REQUIRE_BROWSER is set, but chromium is not on PATH")
    pytest.skip(f"{program} is not on PATH")


# Not for the whole session: Playwright holds this thread's event loop, which the flows' tests need.
@pytest.fixture(scope="module")
def browser():
    path = _installed("chromium")
    from playwright.sync_api import sync_playwright

    quiet = [
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--disable-gpu",
    ]
    with sync_playwright() as playwright:
        yield (chromium := playwright.chromium.launch(executable_path=path, args=quiet))
        chromium.close()


@pytest.fixture
def visit(browser):
    """Open a page. The test fails if the page asks for anything else, or logs anything."""
    context = browser.new_context(offline=True, viewport={"width": 1280, "height": 720})
    troubles = []

    def open_page(path):
        page, address = context.new_page(), path.as_uri()
        page.route(lambda url: not url.startswith("file:"), lambda route: route.abort())
        page.on("request", lambda request: request.is_navigation_request() or troubles.append(request.url))
        page.on("console", lambda message: troubles.append(message.text))
        page.on("pageerror", lambda error: troubles.append(str(error)))
        page.goto(address)
        return page

    yield open_page
    context.close()
    assert troubles == []


def texts(locator):
    return [spaced(text) for text in locator.all_text_contents()]


def middle(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2


def test_the_first_screen_has_the_ships_verdict(visit, evaluated_ship):
    page = visit(evaluated_ship.summary.reports[0])
    assert texts(page.locator("#verdict h2")) == ["Requirement met, but not demonstrated"]
    assert texts(page.locator(".tiles dd:not(.remark)")) == ["90.03 %", "85.53 %", "1.0 h", "12"]
    box = page.locator("#verdict").bounding_box()
    assert box["y"] + box["height"] < 720


def test_the_gauge_draws_each_figure_where_its_axis_says(visit, evaluated_ship):
    gauge = visit(evaluated_ship.summary.reports[0]).locator(".gauge")
    at_85, at_90 = (middle(gauge.locator(".tick", has_text=str(tick))) for tick in (85, 90))
    marks = (".estimate", ".whisker:not(.wide)", ".limit")
    read_off = [85 + 5 * (middle(gauge.locator(mark)) - at_85) / (at_90 - at_85) for mark in marks]
    assert read_off == pytest.approx([90.0347, 85.5321, 90], abs=0.01)


def test_what_makes_a_result_provisional_is_on_the_first_screen(visit, squadron):
    warning = visit(squadron.summary.reports[0]).locator("#verdict .warning")
    assert texts(warning) == ["This result is provisional: 2 rejected rows, 1 unscored record."]
    assert warning.bounding_box()["y"] < 400


def test_failures_sort_as_numbers_and_as_text(visit, evaluated_ship):
    table = visit(evaluated_ship.summary.reports[0]).locator("#failures table").first
    work = table.locator("tbody td:nth-last-child(2)")
    hours = ["0.5", "1.5", "2.0", "3.0", "3.0", "3.0", "3.5", "4.0", "4.0", "4.0", "6.0", "27.5"]
    assert texts(work) != hours
    table.locator("th", has_text="Work").click()
    assert texts(work) == hours
    table.locator("th", has_text="Work").press("Enter")
    assert texts(work) == hours[::-1]
    table.locator("th", has_text="Equipment").click()
    assert texts(table.locator("tbody td:nth-child(3)"))[:2] == ["air compressor", "chart display"]


def test_failures_can_be_searched(visit, evaluated_ship):
    failures = visit(evaluated_ship.summary.reports[0]).locator("#failures .table").first
    failures.locator("input").fill("RADAR f2")
    assert texts(failures.locator("tbody tr:visible td:first-child")) == ["M-021", "M-034"]
    assert texts(failures.locator("output")) == ["2 of 12 rows"]
    failures.locator("input").fill("")
    assert failures.locator("tbody tr:visible").count() == 12


def test_the_timeline_shows_a_record_on_hover(visit, evaluated_ship):
    page = visit(evaluated_ship.summary.reports[0])
    page.locator("#timeline .lane").first.locator(".corrective", has_text="M-019").hover()
    assert spaced(page.locator("#tip:visible").inner_text()) == (
        "M-019 · gas turbine · F2 Tripped on high temperature 2012-06-11 07:30 to 2012-06-13 11:00 "
        "Work 27.5 h, delay 24.0 h"
    )


def test_hostile_text_stays_text(visit, hostile):
    page = visit(hostile.summary.reports[0])
    page.locator("#timeline .corrective").first.hover()
    assert "</script>" in page.locator("#tip").inner_text()
    for place in ("h1", ".marking.top", "#study-1 h2", "#signatures b"):
        assert texts(page.locator(place)) == [MARKUP]
    for place in ("#failures td", "#findings td", "#timeline title", "#causes title", "#study-1 title"):
        assert MARKUP in texts(page.locator(place))
    assert page.title().startswith(MARKUP)
    assert page.locator("img, [onload], [onerror]").count() == 0
    assert page.locator("script").count() == 1
    assert page.evaluate("window.hit") is None


@pytest.mark.parametrize("language", ["en", "ko"])
def test_nothing_runs_off_the_printed_page(visit, squadron, hostile, tmp_path, language):
    for number, program in enumerate((squadron, hostile)):
        period, output = program.summary.periods[-1]["period"], tmp_path / f"{number}.html"
        page = visit(*write_report(program.root, period=period, language=language, output=output))
        page.set_viewport_size({"width": A4_TEXT_WIDTH, "height": 1000})
        page.emulate_media(media="print")
        beyond = "all => all.filter(each => each.getBoundingClientRect().right > innerWidth + 1)"
        assert (
            page.locator("table, text, p, dd").evaluate_all(f"{beyond}.map(each => each.textContent)") == []
        )


def test_every_printed_page_is_a4_and_marked_at_head_and_foot(visit, squadron, tmp_path):
    pdf = visit(squadron.summary.reports[1]).pdf(path=tmp_path / "report.pdf", prefer_css_page_size=True)
    sizes = re.findall(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]", pdf)
    assert len(sizes) > 5
    assert {(round(float(width)), round(float(height))) for width, height in sizes} == {(595, 842)}
    command = [_installed("pdftotext"), "-layout", tmp_path / "report.pdf", "-"]
    pages = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split("\f")[:-1]
    assert len(pages) == len(sizes)
    for number, text in enumerate(pages, 1):
        lines = ["".join(line.split()) for line in text.splitlines() if line.strip()]
        assert [lines[0], *lines[-2:]] == ["SYNTHETICEXAMPLE", "SYNTHETICEXAMPLE", f"{number}/{len(sizes)}"]


def test_the_classes_of_time_differ_in_grey_and_lines_in_their_dashes(visit, squadron):
    page = visit(squadron.summary.reports[1])
    fills = page.locator("#hours .chart rect").evaluate_all("all => all.map(x => getComputedStyle(x).fill)")
    plain = [[int(part) for part in re.findall(r"\d+", fill)] for fill in fills if fill.startswith("rgb")]
    greys = [0.299 * red + 0.587 * green + 0.114 * blue for red, green, blue in plain]
    assert (len(fills), len(greys)) == (5, 4)
    assert min(abs(one - other) for one, other in combinations(greys, 2)) > 40
    lines = page.locator("#repairs .chart .curve, #months .chart .curve")
    assert len(set(lines.evaluate_all("all => all.map(x => getComputedStyle(x).strokeDasharray)"))) == 3
