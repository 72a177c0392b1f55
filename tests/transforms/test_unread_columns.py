"""Columns that no field claims, judged by their cells and priced by reading them."""

import random
from datetime import UTC, datetime, timedelta

import pytest

from fleetram.transforms.records import unread

STARTS = [datetime(2025, month, 3, 8) for month in range(1, 7)]
LATER = [f"{start + timedelta(days=10):%Y-%m-%d %H:%M}" for start in STARTS]
WAITS = [236, 120, 48.5, 300, 72, 96]


def log(header, cells, own="repair_hours", own_cells=(4,) * 6):
    rows = (
        f"S1,{start:%Y-%m-%d %H:%M},{a},{b}" for start, a, b in zip(STARTS, own_cells, cells, strict=True)
    )
    return "\n".join([f"asset,started_at,{own},{header}", *rows])


def stakes(result):
    return [stake for finding in result.reading.findings for stake in finding.stakes]


def at_stake(result, name="hours_at_stake"):
    return sum(getattr(stake, name) for stake in stakes(result))


@pytest.mark.parametrize(
    ("header", "cells", "hours"),
    [
        *((header, LATER, 6 * 236) for header in ("Back in service", "RTS", "X7", "재가동", "")),
        ("RTS", [f"{start + timedelta(days=10):%d/%m/%Y}" for start in STARTS], 6 * (240 + 16 - 4)),
        ("RTS", [*LATER[:2], "", "-", "pending", ""], 2 * 236),
        ("Up at", ["18:00"] * 5 + ["02:00"], 5 * 6 + 14),
        *((header, WAITS, sum(WAITS)) for header in ("ALDT", "X7", "Awaiting parts")),
        ("ALDT", [236] * 6, 6 * 236),
        ("Wait (days)", [1, 2, 3, 1, 2, 3], 12 * 24),
        ("X7", ["2 d", "3 h", "", "", "90 min", ""], 52.5),
        ("Total down time", WAITS, sum(WAITS) - 6 * 4),
    ],
)
def test_a_column_is_priced_by_reading_it(read, header, cells, hours):
    assert at_stake(read(log(header, cells))) == pytest.approx(hours)


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        *(
            (header, LATER)
            for header in ("Estimated return", "ETR", "Next due", "완료 예정일", "LastModified")
        ),
        *(
            (header, WAITS)
            for header in ("Parts cost", "부품비", "Amount ($)", "Oil temp", "Man-hours", "WO No.")
        ),
        ("Engine hours", [1200, 1350, 1500, 1720, 1800, 1950]),
        ("Crew", [12, 14, 12, 11, 15, 12]),
        ("X7", [2, 3, 1, 2, 4, 2]),
        ("X7", [101, 102, 103, 105, 106, 107]),
        ("X7", [400112, 400987, 401533, 409921, 412001, 415876]),
        ("X7", [12.5, -3, 8, 21, 25.5, 30]),
        ("X7", ["$120", "$80", "$45", "$300", "$20", "$99"]),
        ("X7", ["2025-07-01 06:00"] * 6),
        ("X7", [f"{start - timedelta(days=90):%Y-%m-%d}" for start in STARTS]),
        ("X7", [f"{start:%Y-%m-%d}" for start in STARTS]),
        ("Down time", [4] * 6),
        ("Note", ["pump 2", "seal", "3 bolts", "", "", "hose"]),
    ],
)
def test_an_ordinary_column_has_nothing_at_stake(read, header, cells):
    assert at_stake(read(log(header, cells))) == 0


def test_only_records_with_no_clocked_end_are_in_doubt(read):
    ends = [f"{start + timedelta(hours=4):%Y-%m-%d %H:%M}" for start in STARTS]
    assert at_stake(read(log("RTS", LATER, "ended_at", ends))) == 0
    some = [f"{end},4" for end in ends[:5]] + [",4"]
    assert at_stake(read(log("RTS", LATER, "ended_at,repair_hours", some))) == 236


def test_the_advice_settles_it_and_so_does_not_needed(read):
    text = log("RTS", LATER)
    doubted, declined = read(text), read(text, columns={"not_needed": "rts"})
    assert 'add ended_at = "RTS"' in doubted.reading.findings[0].message
    assert read(text, columns={"ended_at": "RTS"}).codes == declined.codes == []
    assert declined.rows == doubted.rows


def test_hours_run_that_whole_days_would_overstate(read):
    text = "asset,started_at,ended_at,Flown\nA,2025-03-01,2025-03-01,3\nA,2025-03-02,2025-03-03,5\n"
    result = read(text, "operating")
    assert (at_stake(result, "usage_at_stake"), at_stake(result)) == (72 - 8, 0)
    assert read("asset,started_at,hours,Idle\nA,2025-03-01,3,12.5\n", "operating").codes == []


def test_a_long_log_is_priced_by_asset_and_month(read, monkeypatch):
    chance = random.Random(1)
    rows = [
        (chance.choice("AB"), chance.randint(1, 3), chance.randint(1, 9), chance.randint(10, 99))
        for _ in range(60)
    ]
    lines = (f"{asset},2025-{month:02}-0{day} 08:00,1,{wait}" for asset, month, day, wait in rows)
    monkeypatch.setattr(unread, "_MOST_STAKES", 10)
    found = stakes(read("\n".join(["asset,started_at,repair_hours,ALDT", *lines])))
    assert {
        (each.asset, datetime.fromtimestamp(each.from_us / 1e6, UTC).month): each.hours_at_stake
        for each in found
    } == {
        key: sum(wait for asset, month, _, wait in rows if (asset, month) == key)
        for key in {row[:2] for row in rows}
    }


def test_hidden_hours_run_are_at_stake_and_hidden_faults_are_not(read):
    page = "<table><tr><td>asset<td>started_at<td>{}<tr><td>A<td>2025-03-01<td>5"
    page += "<tr hidden><td>A<td>2025-03-02<td>7</table>"
    assert at_stake(read(page.format("hours"), "operating"), "usage_at_stake") == 7
    faults = read(page.format("repair_hours"))
    assert (faults.codes, at_stake(faults)) == (["unseen_row"], 0)


@pytest.mark.parametrize(
    "header",
    [
        *("Signed off serviceable", "Signed off", "Approved", "Reported serviceable", "Part changed"),
        *("Plane back", "Plant restored", "Actual end vs plan", "비계획 복구", "복귀 보고", "승인일시"),
    ],
)
def test_a_header_that_may_name_the_true_end_clears_nothing(read, header):
    assert at_stake(read(log(header, LATER))) == 6 * 236


def test_only_a_plain_estimate_or_clerical_date_is_cleared(read):
    for header in ("Date entered", "Invoiced", "결재일", "Planned end", "Scheduled finish", "Warranty end"):
        assert at_stake(read(log(header, LATER))) == 0, header
    assert at_stake(read(log("Delay due to parts", WAITS))) == sum(WAITS)


@pytest.mark.parametrize("header", ["Back in service", "X7"])
@pytest.mark.parametrize(
    ("form", "hours"),
    [
        *((form, 56) for form in ("{0.month}/{0.day} {0:%H:%M}", "{0:%d/%m %H:%M}", "{0:%d.%m. %H:%M}")),
        *((form, 56) for form in ("{0:%d %b %H:%M}", "{0:%b %d, %I:%M %p}", "{0.month}월 {0.day}일 20시")),
        *((form, 60) for form in ("{0.month}월 {0.day}일", "{0:%d-%b}", "{0.month}/{0.day}")),
    ],
)
def test_an_end_without_its_year_takes_that_of_its_start(read, header, form, hours):
    cells = [f'"{form.format(start + timedelta(hours=60))}"' for start in STARTS]
    assert at_stake(read(log(header, cells))) == 6 * hours


def test_an_end_without_its_year_may_lie_in_the_next(read):
    assert at_stake(read("asset,started_at,repair_hours,RTS\nS1,2024-12-30 08:00,2,1/2 08:00\n")) == 70


def test_other_cells_that_look_like_a_day_and_month_are_no_ends(read):
    for days in (0, 2, 90):
        assert at_stake(read(log("X7", [f"{start - timedelta(days):%d %b}" for start in STARTS]))) == 0
    assert at_stake(read(log("X7", [f"{start:%b-%y}" for start in STARTS]))) == 0
    assert at_stake(read(log("X7", ["1/2", "2/2", "1/3", "2/3", "3/3", "1/1"]))) == 0
    assert at_stake(read(log("Installed", ["5-Jun"] * 6))) == 0
    assert at_stake(read(log("Estimated return", [f"{start.month}/9 20:00" for start in STARTS]))) == 0


def test_a_position_is_no_duration(read):
    numbers = [10, 17, 24, 31, 38, 45]
    for header in ("Frame", "Deck", "Compartment", "Bay", "Zone", "Station", "Line", "늑골", "격실", "구역"):
        assert at_stake(read(log(header, numbers))) == 0, header
    for header in ("Line stoppage", "Off line", "In bay", "Bay wait"):
        assert at_stake(read(log(header, numbers))) == sum(numbers), header


def test_whole_numbers_that_repeat_with_the_equipment_describe_it(read):
    def priced(numbers):
        rows = (f"S1,2025-01-{at + 1:02} 08:00,2,E{at % 3},{number}" for at, number in enumerate(numbers))
        return at_stake(read("\n".join(["asset,started_at,repair_hours,equipment,X7", *rows])))

    assert priced([12, 30, 47] * 3) == 0
    assert priced([12] * 3 + [30] * 3 + [47] * 3) == 267


def test_small_whole_numbers_are_hours_unless_they_look_like_a_crew_or_a_priority(read):
    assert at_stake(read(log("Parts", [5, 6, 7, 8, 9, 5]))) == 40
    for header in ("Crew size", "Techs", "Priority", "Pri", "작업자", "긴급도"):
        assert at_stake(read(log(header, [5, 6, 7, 8, 9, 5]))) == 0, header
    for cells in ([2, 6, 3, 8, 4, 2], [4, 5, 5, 4, 5, 5]):
        assert at_stake(read(log("X7", cells))) == 0


@pytest.mark.parametrize(
    ("header", "over", "not_over"),
    [("WO Status", "Z9", "Open"), ("X7", "Closed", "2 - In progress"), ("구분", "완료", "정비 중")],
)
def test_an_unread_status_puts_the_rest_of_time_at_stake(read, header, over, not_over):
    text = log(header, [over, over, not_over, over, not_over, over])
    result = read(text)
    (stake,) = stakes(result)
    assert stake.from_us == STARTS[2].replace(tzinfo=UTC).timestamp() * 1e6
    assert stake.hours_at_stake == (stake.to_us - stake.from_us) / 3.6e9 > 10 * 8760
    assert f'add status = "{header}"' in result.reading.findings[0].message
    assert read(text, columns={"status": header}).codes == []


def test_a_status_that_leaves_no_outage_open_has_nothing_at_stake(read):
    some = ["Closed"] * 5 + ["Open"]
    ends = [f"{start + timedelta(days=1):%Y-%m-%d},4" for start in STARTS]
    assert at_stake(read(log("WO Status", ["Closed"] * 6))) == 0
    assert at_stake(read(log("WO Status", some, "ended_at,repair_hours", ends))) == 0
    assert at_stake(read(log("Invoice status", some))) == 0
    assert at_stake(read(log("X7", ["Short", "Open", "Leak", "Worn", "Open", "Leak"]))) == 0
