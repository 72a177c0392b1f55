"""A fleet of 2,000 assets gets a summary, and is told how to get the rest."""

from datetime import datetime, timedelta

import openpyxl
import pytest

from tests.programs import make_program
from tests.reports.reading import page_of

ASSETS = 2000
FAILURES_EACH = 5


@pytest.fixture(scope="module")
def fleet(tmp_path_factory):
    """Asset n has five failures of n / 100 hours, so the last ones are the worst."""
    start, words = datetime(2024, 1, 1), "A long account of what went wrong. " * 30
    rows = (
        f"A{asset:04},{start + timedelta(days=5 * at + 1)},pump {at},{words},{asset / 100},corrective"
        for asset in range(1, ASSETS + 1)
        for at in range(FAILURES_EACH)
    )
    others = (f"A{asset:04},2024-01-30 00:00:00,pump 0,,1,preventive" for asset in range(1, 701))
    log = "\n".join(("asset,started_at,equipment,description,repair_hours,kind", *rows, *others))
    root = tmp_path_factory.mktemp("large")
    return make_program(root, log, end="2024-01-31", assets=(), evaluation="required_ao = 0.9").run()


def test_it_shows_the_worst_assets_and_stays_small(fleet):
    page = page_of(fleet)
    assert [row["Asset"] for row in page.tables["By asset"][:2]] == ["A2000", "A1999"]
    # Of 744 h, more than 74.4 are down from asset 1,489 on.
    assert "Assets below the requirement: 512 of 2,000." in page.text
    assert "The other 1,970 assets are not drawn" in page.text
    assert "The first 300 of 10,000 rows are shown" in page.text
    assert {row["Asset"] for row in page.tables["Failures that count"]} == {
        f"A{n}" for n in range(1941, 2001)
    }
    assert max(path.stat().st_size for path in (fleet.root / "reports").iterdir()) < 2e6


def test_the_queries_that_it_offers_give_what_it_left_out(fleet):
    counts = [fleet.column(f"select count(*) from ({query})")[0] for query in page_of(fleet).queries]
    assert counts == [ASSETS, ASSETS, ASSETS * FAILURES_EACH, ASSETS * FAILURES_EACH, 700]


def test_the_failures_come_first_among_the_workbooks_records(fleet):
    book = openpyxl.load_workbook(fleet.root / "reports" / "P.xlsx", read_only=True)
    failures, others = book["Failures that count"].max_row, list(book["Other records"].values)
    book.close()
    assert (failures, len(others)) == (4 + ASSETS * FAILURES_EACH, 4 + 500)
    assert "The first 500 of 700 rows are shown" in others[2][0]
