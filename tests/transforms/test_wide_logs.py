"""Wide logs give the records of the long logs that say the same."""

import random
from datetime import date

import pytest
from pydantic import ValidationError

from fleetram.schemas.errors import FileRefusedError
from fleetram.schemas.source import Source
from fleetram.transforms.formats.opening import open_sheets
from fleetram.transforms.layout.shapes import wide_shape
from fleetram.transforms.notes import Notes
from tests.transforms.test_typed_files import xlsx

BY_UNIT, BY_DATE = {"headers": "unit"}, {"headers": "started_at"}


def listed(result, *names):
    columns = [result.utc(name) if name.endswith("_at") else result[name] for name in names]
    return list(zip(*columns, strict=True))


@pytest.mark.parametrize(
    ("header", "equipment"),
    [
        ("asset,started_at,No. 1 engine,No. 2 engine,Total", "engine"),
        ("asset,started_at,Engine #1 hours,Engine #2 hours,Total hours", "Engine"),
        ("asset,started_at,engine_1 (h),engine_2 (h),Sum", "engine"),
        ("함명,운용일자,발전기 1호기 운용시간,발전기 2호기 운용시간,합계", "발전기"),
        ("함명,운용일자,발전기,,\n,,1호기,2호기,계", "발전기"),
        ("함명,운용일자,운용시간,,\n,,1호기,2호기,계", None),
    ],
)
def test_a_column_for_each_unit(read, header, equipment):
    result = read(
        f"{header}\nA,2025-03-01,10,10,20\nA,2025-03-02,,0,0\n합계,,10,10,20\n", "operating", wide=BY_UNIT
    )
    assert listed(result, "started_at", "equipment", "unit", "hours") == [
        ("2025-03-01 00:00", equipment, "1", 10),
        ("2025-03-01 00:00", equipment, "2", 10),
        ("2025-03-02 00:00", equipment, "2", 0),
    ]
    assert (result.rejects, result.codes) == ([], ["totals_row"])


def test_listed_columns_and_their_own_units(read):
    log = "asset,started_at,Radar (min),Sonar,Fuel\nA,2025-03-01,90,2,700\nA,2025-03-02,soon,3,650\n"
    result = read(log, "operating", wide={"headers": "equipment", "columns": ["Radar", "Sonar"]})
    assert listed(result, "equipment", "hours") == [("Radar", 1.5), ("Sonar", 2), ("Sonar", 3)]
    assert result.refused == [(3, "hours")]
    ships = read(
        "일자,가함,나함\n2025-03-01,5,6\n",
        "operating",
        wide={"headers": "asset", "columns": ["가함", "나함"]},
    )
    assert listed(ships, "asset", "hours") == [("가함", 5), ("나함", 6)]


@pytest.mark.parametrize(
    ("top", "before", "keys"),
    [
        ("asset,2025-02-27,2025-02-28", "A", {}),
        ("asset,27/02/2025,28/02/2025", "A", {}),
        ("asset,Month,27,28", "A,2025-02", {}),
        ("asset,Year,Month,27,28", "A,2025,Feb", {}),
        ("asset,When,27,28", "A,2025-02-01", {"columns": {"started_at": "When"}}),
        ("2025년 2월 운용 일지\n함명,27일,28일", "A", {}),
        ("함명,2025년 2월,\n,27,28", "A", {}),
        ("Flying hours 2025\nasset,27-Feb,28-Feb", "A", {}),
        ("asset,Day 27,Day 28", "A", {"wide": BY_DATE | {"within": "2025-02"}}),
    ],
)
def test_a_column_for_each_day(read, top, before, keys):
    result = read(f"{top}\n{before},5,6\n", "operating", **{"wide": BY_DATE} | keys)
    assert listed(result, "asset", "started_at", "ended_at", "hours") == [
        ("A", "2025-02-27 00:00", "2025-02-28 00:00", 5),
        ("A", "2025-02-28 00:00", "2025-03-01 00:00", 6),
    ]


@pytest.mark.parametrize(
    "content",
    [
        "asset,2025-01,2025-02,Total\nA,5,6,11\n",
        "asset,Jan-25,Feb-25\nA,5,6\n",
        "함명,연도,1월,2월\nA,2025,5,6\n",
        xlsx(log=[["asset", date(2025, 1, 1), date(2025, 2, 1)], ["A", 5, 6]]),
        xlsx(**{"2025": [["asset", "January", "February"], ["A", 5, 6]]}),
    ],
    ids=range(5),
)
def test_a_column_for_each_month(read, content):
    assert listed(read(content, "operating", wide=BY_DATE), "started_at", "ended_at", "hours") == [
        ("2025-01-01 00:00", "2025-02-01 00:00", 5),
        ("2025-02-01 00:00", "2025-03-01 00:00", 6),
    ]


def test_a_sheet_for_each_month_keeps_every_hour(read):
    chance = random.Random(1)
    hours = {month: [chance.randint(0, 24) for _ in range(days)] for month, days in ((1, 31), (2, 28))}
    top = [["함명", *range(1, 32), "합계"], [None, *("수목금토일월화" * 5)[:31]]]
    sheets = {
        f"2025.{month}": [*top, ["가", *(its + [0] * 3)[:31], sum(its)]] for month, its in hours.items()
    }
    result = read(xlsx(**sheets), "operating", wide=BY_DATE)
    assert (result["hours"], result.rejects) == (hours[1] + hours[2], [])


def test_neither_a_title_nor_a_record_passes_for_the_header(read):
    log = "2025년 3월\nTail,1,2,3\nA,1,2,3\nB,4,5,6\n"
    for keys in ({"constants": {"asset": "A"}}, {"columns": {"asset": "Tail"}}):
        assert read(log, "operating", wide=BY_DATE, **keys)["hours"] == [1, 2, 3, 4, 5, 6]


def test_a_day_that_its_month_lacks_is_rejected(read):
    result = read("asset,Month,28,29,30\nA,2025-02,1,,3\n", "operating", wide=BY_DATE)
    assert (result["hours"], result.refused) == ([1], [(2, "started_at")])


@pytest.mark.parametrize("top", ["asset,1,2,3", "FY 2025\nasset,Nov,Dec,Jan"])
def test_dates_that_the_file_leaves_open_are_not_guessed(read, top):
    with pytest.raises(FileRefusedError, match="in which year or month"):
        read(f"{top}\nA,1,2,3\n", "operating", wide=BY_DATE)


@pytest.mark.parametrize(
    ("header", "second"),
    [("Out 1,Back 1,Out 2,Back 2", ("Out 2", "Back 2")), ("Out 1,Back 1,Out 1,Back 1", ("Out 1", "Back 1"))],
)
def test_repeated_groups_of_outages(read, header, second):
    rows = "7,A,2025-03-01,08:00,09:00,13:00,15:30,3.5\n8,A,2025-03-02,,,,,0\n9,A,2025-03-03,-,-,10:00,,\n"
    groups = [
        {"columns": {"started_at": ["Date", out], "ended_at": ["Date", back]}}
        for out, back in (("Out 1", "Back 1"), second)
    ]
    result = read(f"record_id,asset,Date,{header},repair_hours\n{rows}", groups=groups)
    assert listed(result, "record_id", "source_row", "started_at", "ended_at", "repair_hours") == [
        ("7/1", 2, "2025-03-01 08:00", "2025-03-01 09:00", None),
        ("7/2", 2, "2025-03-01 13:00", "2025-03-01 15:30", None),
        ("9/2", 4, "2025-03-03 10:00", None, None),
    ]


def test_a_further_group_that_is_not_mapped_is_a_doubt_with_no_price(read):
    log = "asset,Out 1,Back 1,Out 2,Back 2\nA,2025-03-01 08:00,2025-03-01 09:00,2025-03-02 08:00,\n"
    first = {"started_at": "Out 1", "ended_at": "Back 1"}
    for keys in ({"columns": first}, {"groups": [{"columns": first}]}):
        (finding,) = read(log, **keys).reading.findings
        assert ("'Out 2'" in finding.message, finding.stakes) == (True, ())


def test_equal_outages_of_one_row_stay_two(read):
    groups = [{"columns": {"repair_hours": name}} for name in ("First", "Second", "Third")]
    first, second = read("asset,started_at,First,Second,Third\nA,2025-03-01,2,2,0\n", groups=groups).records
    assert first["repair_hours"] == second["repair_hours"] == 2
    assert first != second


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"wide": {"headers": "equipment"}}, "wide.columns"),
        ({"wide": BY_UNIT, "columns": {"hours": "Run"}}, "`hours` comes from `wide`"),
        ({"wide": BY_UNIT, "layout": "paired"}, "no `layout`"),
        ({"groups": [{"columns": {"hour": "Run"}}]}, "did you mean `hours`"),
    ],
)
def test_keys_that_disagree(keys, message):
    with pytest.raises(ValidationError, match=message):
        Source(table="operating", files="*", **keys)


@pytest.fixture
def shape(tmp_path):
    def shape(text):
        (path := tmp_path / "log").write_text(text, encoding="utf-8")
        blank = Source(table="maintenance", files="*")
        return wide_shape(open_sheets(path, blank, Notes())[0], blank)

    return shape


WEEK = ",".join(map(str, range(1, 8)))


@pytest.mark.parametrize(
    ("log", "table", "hours"),
    [
        ("asset,started_at,No. 1 engine,No. 2 engine,Fuel\nA,2025-03-01,5,6,700\n", "operating", [5, 6]),
        ("함명,일자,주기관 운용시간,통신기 운용시간,비고\nA,2025-03-01,5,6,\n", "operating", [5, 6]),
        ("함명,일자,발전기,\n,,1호기,2호기\nA,2025-03-01,5,6\n", "operating", [5, 6]),
        ("asset,2025-01,2025-02\nA,5,6\n", "operating", [5, 6]),
        ("asset,45730,45731\nA,5,6\n", "operating", [5, 6]),
        ("started_at,Ship A,Ship B\n2025-03-01,5,6\n", "operating", [5, 6]),
        (f"2025년 3월\n함명,{WEEK}\nA,5,6,,,,,\n", "operating", [5, 6]),
        (f"Down time in March 2025\nasset,{WEEK}\nA,5,0,0,6,0,0,0\n", "maintenance", [5, 6]),
        ("asset,started_at,Outage 1 (h),Outage 2 (h)\nA,2025-03-01,5,6\n", "maintenance", [5, 6]),
        ("함명,정비일자,1차 정비시간,2차 정비시간\nA,2025-03-01,5,6\n", "maintenance", [5, 6]),
        (
            "asset,Day,Out 1,Back 1,Out 2,Back 2\nA,2025-03-01,01:00,06:00,10:00,16:00\n",
            "maintenance",
            [5, 6],
        ),
        ("asset,Day,Start,End,Start,End\nA,2025-03-01,01:00,06:00,10:00,16:00\n", "maintenance", [5, 6]),
        (
            "asset,First outage,,Second outage,\n,From,To,From,To\n"
            "A,2025-03-01 01:00,2025-03-01 06:00,2025-03-02 10:00,2025-03-02 16:00\n",
            "maintenance",
            [5, 6],
        ),
        (
            "asset,Day,Engine 1 start,Engine 1 stop,Engine 2 start,Engine 2 stop\n"
            "A,2025-03-01,01:00,06:00,02:00,08:00\n",
            "operating",
            [5, 6],
        ),
    ],
    ids=range(14),
)
def test_plain_cases_are_detected(read, shape, log, table, hours):
    keys = shape(log)
    rows = read(log, **keys).rows
    lengths = [
        row.get("hours") or row.get("repair_hours") or (row["ended_at"] - row["started_at"]).seconds / 3600
        for row in rows
    ]
    assert (keys["table"], lengths) == (table, hours)


@pytest.mark.parametrize(
    "log",
    [
        "asset,start,end,due\nA,2025-03-01,2025-03-02,2025-03-03\nA,2025-04-01,,\n",
        "asset,date,hours,Delay 1,Delay 2\nA,2025-03-01,1,2,3\n",
        "asset,date,repair_hours,Engine 1 hours,Engine 2 hours\nA,2025-03-01,1,200,300\n",
        "asset,date,Sensor 1,Sensor 2,Part 1,Part 2\nA,2025-03-01,1,2,3,4\n",
        "asset,Failed,Restored,Pump 1,Pump 2\nA,2025-03-01 08:00,2025-03-01 10:00,1,0\n",
        "asset,date,Engine 1 temp,Engine 2 temp\nA,2025-03-01,80,82\n",
        "함명,정비일시,정비시간,군수지연시간,정비시간,군수지연시간\nA,2025-03-01,1,2,,\n",
        "함명,일자,호기,운용시간,적산시간\nA,2025-03-01,1,5,900\n",
    ],
    ids=range(8),
)
def test_long_logs_are_left_alone(shape, log):
    assert shape(log) is None


def test_a_day_of_no_running_counts_under_a_serial_date(read):
    assert read("asset,45730,45731\nA,0,6\n", "operating", wide=BY_DATE)["hours"] == [0, 6]
