"""Logs with one trap each give their right values with no edit, however they are saved."""

import csv
import io
import re
from contextlib import suppress
from datetime import date, datetime, time
from pathlib import Path

import openpyxl
import pytest

from fleetram.reports.starter import start_program
from fleetram.schemas.program import parse_program
from tests.programs import Program

LOGS = Path(__file__).parent / "logs"
RIGHT = {
    "status-code-named-like-an-asset.csv": "4 assets, 12 failures, 288 h down",
    "units-of-several-stations.csv": "5 assets, 6 failures, 150 h down",
    "duration-in-days.csv": "2 assets, 3 failures, 144 h down",
    "unit-in-its-own-column.csv": "1 asset, 3 failures, 3.25 h down",
    "year-month-day-columns.csv": "2 assets, 3 failures, 3.5 h down",
    "past-midnight.csv": "2 assets, 4 failures, 12.5 h down",
    "one-time-in-words.csv": "2 assets, 4 failures, 16 h down",
    "half-swapped-dates.xlsx": "1 asset, 6 failures, 59 h down",
    "month-or-minute.csv": "1 asset, 1 failure, 2.5 h down, 5 rows rejected",
    "cancelled-repair.csv": "2 assets, 3 failures, 6 h down",
    "work-type-column.csv": "1 asset, 2 failures, 10 h down",
    "last-outage-runs-on.csv": "1 asset, 3 failures, 104 h down",
    "reject-at-the-edge.csv": "1 asset, 5 failures, 10 h down, 1 row rejected",
}
# Between them, the ways of saving have each separator, encoding, letter case and spelling once.
SAVINGS = {
    "european": (";", "utf-16", str.upper, "%d.%m.%Y"),
    "american": ("\t", "utf-8-sig", str.lower, "%m/%d/%y"),
    "named months": ("|", "cp949", str.title, "%d %b %Y"),
}


def saved_again(text, separator, encoding, case, spelling):
    text = re.sub(r"\d{4}-\d\d-\d\d", lambda day: date.fromisoformat(day[0]).strftime(spelling), text)
    out = io.StringIO()
    csv.writer(out, delimiter=separator).writerows(csv.reader(io.StringIO(case(text))))
    return out.getvalue().encode(encoding)


@pytest.mark.parametrize("name", RIGHT)
def test_a_case_is_drafted_rightly(tmp_path, name):
    assert start_program(tmp_path, LOGS / name).totals == RIGHT[name]


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("name", [name for name in RIGHT if name.endswith(".csv")])
def test_so_it_is_when_saved_another_way(tmp_path, name, saving):
    log = tmp_path / name
    log.write_bytes(saved_again((LOGS / name).read_text("utf-8"), *SAVINGS[saving]))
    # Its one date, 1 March, is as good a 3 January, and nothing can tell.
    order = "mdy" if saving == "american" and name.startswith("month-or") else None
    assert start_program(tmp_path / "p", log, date_order=order).totals == RIGHT[name]


@pytest.mark.parametrize("spelling", ["%Y-%m-%d", "%d.%m.%Y", "%m/%d/%y", "%d %b %Y"])
def test_half_swapped_dates_that_were_all_retyped(tmp_path, spelling):
    header, *rows = openpyxl.load_workbook(LOGS / "half-swapped-dates.xlsx").active.values
    lines = [",".join(header)]
    for asset, *cells in rows:
        times = [
            datetime.strptime(each, "%d/%m/%Y %H:%M") if isinstance(each, str) else each for each in cells
        ]
        lines.append(",".join([asset, *(each.strftime(f"{spelling} %H:%M") for each in times)]))
    (tmp_path / "log.csv").write_text("\n".join(lines))
    draft = start_program(tmp_path / "p", tmp_path / "log.csv")
    assert (draft.totals, draft.unconfirmed) == (RIGHT["half-swapped-dates.xlsx"], ("swapped_dates",))


def as_a_spreadsheet_types_it(text):
    for convert in (float, datetime.fromisoformat, time.fromisoformat):
        with suppress(ValueError):
            return convert(text)
    return text


@pytest.mark.parametrize("name", [name for name in RIGHT if name.endswith(".csv")])
def test_so_it_is_in_a_workbook(tmp_path, name):
    book = openpyxl.Workbook()
    for row in csv.reader((LOGS / name).read_text("utf-8").splitlines()):
        book.active.append(list(map(as_a_spreadsheet_types_it, row)))
    book.save(tmp_path / "log.xlsx")
    assert start_program(tmp_path / "p", tmp_path / "log.xlsx").totals == RIGHT[name]


@pytest.mark.usefixtures("no_reports")
@pytest.mark.parametrize(
    ("name", "failures", "hours"),
    [
        ("units-of-several-stations.csv", 6, 150),
        ("cancelled-repair.csv", 3, 6),
        ("work-type-column.csv", 2, 10),
        ("last-outage-runs-on.csv", 3, 104),
    ],
)
def test_a_run_gives_what_the_draft_showed(tmp_path, name, failures, hours):
    start_program(tmp_path, LOGS / name)
    fleet = Program(tmp_path).run().one("from fleet_availability")
    assert (fleet["failures"], fleet["down_hours"]) == (failures, hours)


@pytest.mark.usefixtures("no_reports")
def test_the_period_covers_a_rejected_row(tmp_path):
    (period,) = parse_program(start_program(tmp_path, LOGS / "reject-at-the-edge.csv").text.encode()).periods
    assert period.start == date(2025, 3, 1)
    assert Program(tmp_path).run().one("from fleet_availability")["is_provisional"]


@pytest.mark.usefixtures("no_reports")
def test_an_underscore_is_punctuation(tmp_path):
    start_program(tmp_path, LOGS / "underscore-in-a-name.csv")
    assert "similar_assets" in Program(tmp_path).run().codes()
