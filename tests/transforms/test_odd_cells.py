"""One odd cell costs one row, and a spelling that has one meaning costs none."""

from datetime import datetime, timedelta
from random import Random

import pytest

from fleetram.schemas.source import Source
from fleetram.transforms.logs import read_log

NIGHT = {"started_at": ["day", "from"], "ended_at": ["day", "to"]}


def log(header, *rows):
    return f"asset,{header}\n" + "".join(f"A,{row}\n" for row in rows)


def test_other_spellings_of_one_time(read):
    spellings = [
        *("2025-08-02 noon", "2025-08-02 12:00 Noon", "2025-08-02 정오", "2 de agosto de 2025 12:00"),
        *("02/ago/2025 12:00 p. m.", "02-AUG-25 12.00.00.000000 PM", "02AUG2025:12:00:00"),
        *("Sat Aug 02 08:00:00 EDT 2025", "12:00 2025-08-02", "2025-08-02t12:00", "2025-08-02 1200 hrs"),
        *("2025-08-02 12h", "2025年8月2日 12:00", "2025-08-02 14:00:00 +0200 CEST"),
    ]
    assert read(log("started_at", *spellings)).utc("started_at") == ["2025-08-02 12:00"] * len(spellings)


def test_the_word_midnight_never_shortens_an_outage(read):
    result = read(log("started_at,ended_at", "2025-08-02 midnight,2025-08-02 midnight"))
    assert (result.utc("started_at"), result.utc("ended_at")) == (["2025-08-02 00:00"], ["2025-08-03 00:00"])


def test_an_end_before_its_start_on_one_date_is_the_next_day(read):
    result = read(
        log("day,from,to", "2025-03-29,23:00,04:00", "2025-03-05,10:00,09:30"), zone="CET", columns=NIGHT
    )
    assert result.utc("ended_at") == [
        "2025-03-30 02:00",
        "2025-03-06 08:30",
    ]  # Summer time begins that night.
    assert [(each.code, each.source_row) for each in result.reading.findings] == [("long_night", 3)]


def test_a_slip_adds_no_hours_run(read):
    result = read(
        log("day,from,to", "2025-03-01,22:00,06:00", "2025-03-05,10:00,09:30"), "operating", columns=NIGHT
    )
    assert (result.utc("ended_at"), result.refused) == (["2025-03-02 06:00"], [(3, "ended_at")])


def test_an_end_that_has_not_come_is_open(read):
    rows = (
        "2025-03-01 08:00,00.00.0000,00:00:00",
        "2025-03-01 08:00,Ongoing,Ongoing",
        "2025-03-01 08:00,,En curso",
    )
    assert read(log("started_at,d,t", *rows), columns={"ended_at": ["d", "t"]})["ended_at"] == [None] * 3


def test_one_time_of_day_leaves_the_other_dates_whole(read):
    rows = [f"2025-03-0{day},2025-03-0{day}" for day in (1, 2, 3)]
    result = read(log("started_at,ended_at", *rows, "2025-03-04 08:00,2025-03-04 10:00"))
    assert result.utc("ended_at")[2:] == ["2025-03-04 00:00", "2025-03-04 10:00"]
    assert result["is_start_date_only"] == result["is_end_date_only"] == [True, True, True, False]


def test_one_date_in_another_order_costs_its_row(read):
    result = read(log("started_at", "01/03/2025", "13/03/2025", "14/03/2025", "15/03/2025", "03/16/2025"))
    assert (result.utc("started_at")[0], result.refused) == ("2025-03-01 00:00", [(6, "started_at")])
    assert result.codes == ["odd_date_order"]


def test_units_in_a_column_of_their_own(read):
    rows = (
        "2025-03-01,90,MIN",
        '2025-03-01,"1,5",horas',
        "2025-03-01,,hours",
        "2025-03-01,5,",
        "2025-03-01,5,kg",
    )
    result = read(log("started_at,n,u", *rows), columns={"repair_hours": ["n", "u"]})
    assert (result["repair_hours"], [row for row, _ in result.refused]) == ([1.5, 1.5, None], [5, 6])


@pytest.mark.parametrize(
    ("cells", "keys", "hours"),
    [
        (["30M", "2"], {}, [2]),
        (["30m", "2"], {}, [0.5, 2]),
        (["30m", "3 months"], {}, []),
        (["30M", "1H 30M"], {}, [0.5, 1.5]),
        (["30M"], {"units": {"repair_hours": "minutes"}}, [0.5]),
    ],
)
def test_an_m_is_a_minute_only_if_something_says_so(read, cells, keys, hours):
    rows = (f"2025-03-01,{cell}" for cell in cells)
    assert read(log("started_at,repair_hours", *rows), **keys)["repair_hours"] == hours


@pytest.mark.parametrize("seed", range(5))
def test_dates_that_a_spreadsheet_swapped_are_noticed_and_changed_back(read, seed):
    random = Random(seed)
    times = [datetime(2024, 1, 1, 8) + timedelta(random.randrange(40 + 150 * seed)) for _ in range(40)]
    spoilt = log(
        "started_at",
        *(f"{each:%Y-%d-%m %H:%M}" if each.day <= 12 else f"{each:%d/%m/%Y %H:%M}" for each in times),
    )
    assert read(spoilt).codes == ["swapped_dates"]
    assert read(spoilt, swapped_dates=True).utc("started_at") == [f"{each:%Y-%m-%d %H:%M}" for each in times]
    assert read(spoilt, swapped_dates=False).codes == []


def test_dates_that_are_merely_typed_two_ways_are_left_alone(read):
    assert read(log("started_at", "2025-03-02", "2025-03-05", "14/03/2025")).codes == []


def test_a_common_cause_of_rejects_is_said_once_with_its_key(read):
    result = read(log("started_at,repair_hours", *["2025-03-01,all day"] * 30, "2025-03-01,2"))
    (finding,) = result.reading.findings
    assert finding.message.startswith("30 of 31 rows are rejected for one cause, as with 'all day'")
    assert "`values.repair_hours`" in finding.message


@pytest.mark.parametrize(
    ("correction", "text", "columns", "now", "then"),
    [
        ("more_spellings", log("started_at", "2025-03-01 noon"), {}, 0, 1),
        ("past_midnight", log("day,from,to", "2025-03-01,23:00,01:00"), NIGHT, 0, 1),
        ("month_or_minute", log("started_at,repair_hours", "2025-03-01,1M"), {}, 1, 0),
        (
            "stray_time_of_day",
            log(
                "started_at,ended_at",
                *["2025-03-01 08:00,2025-03-01"] * 3,
                "2025-03-01 08:00,2025-03-01 09:00",
            ),
            {},
            0,
            3,
        ),
    ],
)
def test_an_old_evaluation_can_be_read_the_old_way(tmp_path, correction, text, columns, now, then):
    (path := tmp_path / "log.csv").write_text(text)
    source = Source(table="maintenance", files="*", columns=columns)
    sources = (source, source.without_corrections([correction]))
    assert [read_log(path, "log", each, "UTC", tmp_path).rows_rejected for each in sources] == [now, then]
