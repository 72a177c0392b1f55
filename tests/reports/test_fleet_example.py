"""The synthetic squadron, and the parts of a report that only a fleet or a study has."""

import pytest

from fleetram.examples.fleet_logs import fleet_files
from tests.reports.reading import figure, page_of


@pytest.fixture(scope="module")
def before(squadron):
    return page_of(squadron, "OT-1")


@pytest.fixture(scope="module")
def after(squadron):
    return page_of(squadron, "OT-2")


def test_the_same_files_come_every_time(squadron):
    assert all(
        (squadron.root / name).read_text(encoding="utf-8") == text for name, text in fleet_files().items()
    )


def test_the_corrective_action_turns_the_verdict(squadron, before, after):
    assert not squadron.summary.has_failures
    assert "Requirement not met" in before.sections["verdict"]
    assert "Requirement demonstrated" in after.sections["verdict"]
    gains = after.tables["Ao gained or lost since OT-1, by equipment"]
    assert {row["Equipment"] for row in gains[:2]} == {"hydraulic pump", "search radar"}
    first, second = squadron.column("select ao from fleet_availability order by period")
    assert sum(figure(row["Ao gained"]) for row in gains) == pytest.approx(100 * (second - first), abs=0.05)


def test_it_says_that_it_is_synthetic(before, after):
    assert all(
        "SYNTHETIC EXAMPLE" in page.text and "(synthetic data)" in page.text for page in (before, after)
    )


def test_a_period_shows_only_its_own_doubts(before, after):
    assert [row["As written"] for row in before.tables["Rejects"]] == ["see notes", "H-5O3"]
    kinds = {row["Finding"] for row in before.tables["Findings by kind"]}
    assert kinds >= {"Hours mismatch", "Repeated in file", "Unscored record", "Trend"}
    assert "Rejects" not in after.tables
    assert {row["Finding"] for row in after.tables["Findings by kind"]} == {
        "Recurrence after a fix",
        "History available for the bound",
    }
    assert {row["Record"][:2] for row in after.tables["The board's rulings"]} == {"W2"}


def test_it_says_what_to_change_after_the_causes(squadron, before, after):
    names = list(before.sections)
    assert names[names.index("causes") + 1] == "improvements"
    assert "would be expected to raise Ao from 79.7" in before.sections["improvements"]
    *levers, together = before.tables["The cheapest plan"]
    assert sum(figure(row["Cost"]) for row in levers) == figure(together["Cost"])
    assert 85 - 79.7 <= figure(together["Ao gain, expected"]) < figure(together["Ao gain, replayed"])
    modes = {row["Failure mode"]: row for row in after.tables["Failure modes"]}
    again = "select count(*) from events where failure_mode = 'pump seizure' and started_at >= '2024-07-01'"
    assert [figure(modes["pump seizure"]["Recurrences"])] == squadron.column(again)


def test_each_study_has_its_picture_on_the_page_of_its_period(before, after):
    assert set(after.pictures) >= {
        *(
            "Effectiveness against allowed time",
            "The fleet day by day",
            "Throughput by population",
            "Stations",
        ),
        *("Availability over time", "Where the life-cycle cost goes", "The cost–availability frontier"),
        *("Availability against cost", "Cost by year", "Cost drivers"),
    }
    assert any(title.startswith("Rates that keep") for title in after.pictures)
    assert [name for name in before.sections if name.startswith("study")] == ["study-3"]


@pytest.mark.parametrize(
    ("title", "view", "columns"),
    [
        ("By equipment", "down_time_by_equipment", {"Down (h)": "down_hours", "Delay (h)": "delay_hours"}),
        ("By cause", "down_time_by_cause", {"Record count": "records", "Ao lost": "100 * ao_loss"}),
        (
            "By mission function",
            "fleet_function_availability",
            {"Availability": "100 * ao", "Not mission capable (h)": "nmc_hours"},
        ),
        (
            "Hours by capability",
            "fleet_mission_capability",
            {"Time (h)": "unnest([fmc_hours, pmc_hours, nmc_hours])"},
        ),
        ("By asset", "availability", {"Ao": "100 * ao", "Margin (h)": "margin_hours"}),
    ],
)
def test_its_tables_agree_with_the_public_views(squadron, after, title, view, columns):
    named = " and function is not null" if "function" in view else ""
    for heading, column in columns.items():
        expected = squadron.column(f"select {column} from {view} where period = 'OT-2'{named}")
        assert expected
        assert sorted(figure(row[heading]) for row in after.tables[title]) == pytest.approx(
            sorted(expected), abs=0.051
        )
