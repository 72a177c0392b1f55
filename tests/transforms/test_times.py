import re
from datetime import date, datetime, timedelta

import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fleetram.schemas.errors import FileRefusedError
from fleetram.schemas.source import Source
from fleetram.transforms.formats import delimited
from fleetram.transforms.values.times import TimeReader

EPOCH = datetime(1970, 1, 1)


def log(*times):
    return "asset,started_at\n" + "".join(f'A,"{time}"\n' for time in times)


def korean_clock(t):
    return f"{'오후' if t.hour >= 12 else '오전'} {t.hour % 12 or 12}"


SPELLINGS = [
    (None, lambda t: t.isoformat()),
    (None, lambda t: f"{t:%Y-%m-%d %H:%M}"),
    (None, lambda t: f"{t:%Y-%m-%d %H:%M:%S}.000000000"),
    (None, lambda t: f"{t:%Y/%m/%d} {t.hour}:{t:%M}"),
    (None, lambda t: f"{t:%Y.%m.%d.  %H:%M}"),
    (None, lambda t: f"{t:%Y%m%d%H%M}"),
    (None, lambda t: f"{t:%Y%m%dT%H%M%SZ}"),
    (None, lambda t: f"{t:%Y%m%d %H:%M}"),
    (None, lambda t: f"{t + timedelta(hours=9):%Y-%m-%dT%H:%M}+09:00"),
    (None, lambda t: f"{t + timedelta(hours=9):%Y-%m-%d %H:%M} KST"),
    (None, lambda t: f"{t + timedelta(hours=9):%Y/%m/%d %H:%M} GMT+9"),
    (None, lambda t: f"{t + timedelta(hours=10):%Y/%m/%d %H:%M}+10"),
    (None, lambda t: f"{t - timedelta(hours=3.5):%a, %d %b %Y %H:%M:%S} -0330"),
    (None, lambda t: f"{t:%d-%b-%y %I:%M %p}"),
    (None, lambda t: f"{t:%A, %B %d, %Y at %I:%M%p}"),
    (None, lambda t: f"{t:%d%b%Y %Hh%M}".upper()),
    (None, lambda t: f"{t.year}년 {t.month}월 {t.day}일 {t.hour}시 {t.minute}분"),
    (None, lambda t: f"{t:%y}년{t.month}월{t.day}일{t.hour}시{t.minute}분"),
    (None, lambda t: f"{t.year}년 {t.month}월 {t.day}일 (수) {korean_clock(t)}시 {t.minute}분"),
    (None, lambda t: f"{t.year}. {t.month}. {t.day}. {korean_clock(t)}:{t:%M:%S}"),
    (None, lambda t: f"{t:%Y-%m-%d} {korean_clock(t)}:{t:%M}"),
    (None, lambda t: f"{t:%Y-%m-%d} {t.hour % 12 or 12}:{t:%M %p}"),
    (None, lambda t: f"{t:%Y-%m-%d %H:%M}".translate({code: code + 0xFEE0 for code in range(0x21, 0x7F)})),
    (None, lambda t: repr((t - datetime(1899, 12, 30)) / timedelta(days=1))),
    ("dmy", lambda t: f"{t:%d/%m/%Y %H:%M}"),
    ("dmy", lambda t: f"{t:%d.%m.%y %H:%M:%S}"),
    ("mdy", lambda t: f"{t.month}/{t.day}/{t.year} {t:%I:%M:%S %p}"),
    ("mdy", lambda t: f"{t:%m-%d-%y %H:%M}"),
    ("ymd", lambda t: f"'{t:%y.%m.%d %H:%M}"),
    ("ymd", lambda t: f"{t:%y%m%d %H:%M}"),
]
MINUTES = st.datetimes(datetime(1970, 1, 1), datetime(2068, 12, 30)).map(
    lambda t: t.replace(second=0, microsecond=0)
)


def parse(texts, order=None):
    reader = TimeReader(Source(table="maintenance", files="*", date_order=order), "UTC", None)
    return reader.read(pa.array(texts, pa.string()))


@pytest.mark.slow
@pytest.mark.parametrize(("order", "spell"), SPELLINGS)
@settings(max_examples=15)
@given(st.lists(MINUTES, min_size=1, max_size=8))
def test_every_spelling_reads_back(order, spell, moments):
    values = parse([spell(moment) for moment in moments], order).values
    assert [EPOCH + timedelta(microseconds=int(value)) for value in values] == moments


@given(MINUTES, st.permutations([spell for order, spell in SPELLINGS if order is None]))
@settings(max_examples=30)
def test_spellings_may_be_mixed_in_a_column(moment, spells):
    values = parse([spell(moment) for spell in spells]).values
    assert set(values) == {(moment - EPOCH) // timedelta(microseconds=1)}


@given(st.lists(st.text() | st.text("0123456789-/.: T+Z년월일시분오후apm²٣"), min_size=1))
def test_any_text_is_a_time_or_unreadable_or_blank(texts):
    times = parse(texts)
    assert not (times.is_known & times.is_unreadable).any()
    blank = [
        text for text, is_seen in zip(texts, times.is_known | times.is_unreadable, strict=True) if not is_seen
    ]
    assert [text for text in blank if re.search("[1-9]", text.replace("9999-12-31", ""))] == []


@pytest.mark.parametrize(
    "text",
    [
        *("2012-02-30", "2012-04-18 25:00", "2012-04-18 24:01", "2012-04-18 10:60", "4/18", "10:00", "2012"),
        *("0012-04-18", "May-12", "2012-05", "2012-04-18 오전 13:00", "2012-04-18 10:00 CST", "1334743200"),
        *("2012-04-18 10:00~12:00", "2012-04-18 10:00-12:00", "2012-04-18 09:00 - 11:00"),
    ],
)
def test_what_is_not_one_whole_time_is_rejected(read, text):
    result = read(log("2012-04-18 10:00", text))
    assert (result.refused, result.rejects[0]["value"]) == ([(3, "started_at")], text)


def test_hour_24_ends_its_day(read):
    assert read(log("2012-04-30 24:00", "2012년 4월 30일 24시")).utc("started_at") == ["2012-05-01 00:00"] * 2


def test_one_date_settles_the_order_for_all(read):
    assert read(log("01/02/2024", "13/02/2024")).utc("started_at")[0] == "2024-02-01 00:00"
    assert read(log("01/02/2024", "02/13/2024")).utc("started_at")[0] == "2024-01-02 00:00"


def test_evidence_in_a_later_block_holds_for_the_earlier_ones(read, monkeypatch):
    monkeypatch.setattr(delimited, "BLOCK_CHARACTERS", 40)
    rows = 'A,01/02/2024,01/03/2024,"1,250"\n' * 4 + 'A,02/13/2024,02/14/2024 10:00,"0,5"\n' * 2
    result = read("asset,started_at,ended_at,repair_hours\n" + rows)
    assert len(result.reading.rows) > 1
    assert result.utc("started_at")[0] == "2024-01-02 00:00"
    assert result.utc("ended_at")[0] == "2024-01-03 00:00"
    assert result["repair_hours"][0] == 1.25


@pytest.mark.parametrize("times", [("01/02/2024",), ("13/02/2024", "02/13/2024"), ("12.04.18",)])
def test_an_unsettled_order_refuses_the_file_and_names_the_key(read, times):
    with pytest.raises(FileRefusedError, match=f"inbox/log: .*{times[0]}.*date_order"):
        read(log(*times))


def test_a_stated_order_rejects_what_does_not_fit(read):
    result = read(log("01/02/2024", "02/13/2024", "2024-03-04"), date_order="dmy")
    assert result.utc("started_at") == ["2024-02-01 00:00", "2024-03-04 00:00"]
    assert result.refused == [(3, "started_at")]


@pytest.mark.parametrize("form", ["{:%y.%m.%d}", "{:%d.%m.%y}"])
def test_short_years_are_read_in_the_order_that_keeps_the_log_together(read, form):
    result = read(log(*(form.format(date(2012, 4, day)) for day in (2, 7, 14, 19, 23, 30))))
    assert (result.utc("started_at")[0], result.codes) == ("2012-04-02 00:00", ["date_order_assumed"])


def test_serials_in_both_date_systems(read):
    assumed = read(log("41017.5"))
    assert (assumed.utc("started_at"), assumed.codes) == (["2012-04-18 12:00"], ["date_system_assumed"])
    stated = read(log("39555,5"), date_system=1904)
    assert (stated.utc("started_at"), stated.codes) == (["2012-04-18 12:00"], [])


def test_numbers_from_an_origin(read):
    days = read(log("1.25"), zone="Asia/Seoul", time_origin=date(2024, 3, 30), time_unit="days")
    assert days.utc("started_at") == ["2024-03-30 21:00"]
    unix = read(
        log("1000000000", "1e99"), zone="Asia/Seoul", time_origin="1970-01-01T00:00:00Z", time_unit="seconds"
    )
    assert (unix.utc("started_at"), unix.refused) == (["2001-09-09 01:46:40"], [(3, "started_at")])


@pytest.mark.parametrize(
    "cells", ["2012-04-18,09:30", "2012-04-18 00:00:00,0930", "41017,0.395833333", "2012.4.18.,오전 9시 반"]
)
def test_date_and_time_in_two_columns(read, cells):
    result = read(f"asset,day,time\nA,{cells}\n", columns={"started_at": ["day", "time"]})
    assert result.utc("started_at") == ["2012-04-18 09:30"]


def test_a_shared_date_with_no_end_time_is_open(read):
    columns = {"started_at": ["day", "from"], "ended_at": ["day", "to"]}
    result = read("asset,day,from,to\nA,2012-04-18,9:00,11:00\nA,2012-04-19,9:00,\n", columns=columns)
    assert result.utc("ended_at") == ["2012-04-18 11:00", None]


def test_skipped_and_repeated_local_times_are_findings(read):
    rows = "A,2021-03-14 02:30,2021-03-14 04:00\nA,2021-11-07 01:50,2021-11-07 01:10\n"
    result = read("asset,started_at,ended_at\n" + rows, zone="America/New_York")
    assert result.utc("started_at") == ["2021-03-14 07:30", "2021-11-07 05:50"]
    assert result.utc("ended_at") == ["2021-03-14 08:00", "2021-11-07 06:10"]
    assert [(each.code, each.source_row) for each in result.reading.findings] == [
        ("clock_change", row) for row in (2, 3, 3)
    ]


def test_a_zone_in_the_header_beats_the_programs(read):
    result = read("asset,Started at (UTC)\nA,2012-04-18 10:00\n", zone="Asia/Seoul")
    assert result.utc("started_at") == ["2012-04-18 10:00"]


def test_dates_alone_is_decided_for_the_column(read):
    head = "asset,started_at,ended_at\nA,2012-04-18,2012-04-19\n"
    alone = read(head)
    assert (alone.utc("ended_at"), alone["is_end_date_only"]) == (["2012-04-20 00:00"], [True])
    mixed = read(head + "A,2012-04-20,2012-04-20 10:00\n")
    assert (mixed.utc("ended_at")[0], mixed.codes) == ("2012-04-19 00:00", ["end_without_time"])
    assert (mixed["is_start_date_only"], mixed["is_end_date_only"]) == ([True, True], [False, False])


@pytest.mark.parametrize(
    "text",
    ["2012-04-16 22:00-02:00", "16/04/2012 22:00 -02:00", "20120416 2200-0200", "2012년 4월 16일 22시-2"],
)
def test_a_range_over_midnight_is_not_an_offset(read, text):
    assert read(log(text), zone="Asia/Seoul").refused == [(2, "started_at")]


def test_an_offset_that_could_end_a_range_must_be_the_zones_own(read):
    times = ("2012-04-16 02:00-04:00", "2012-01-16 22:00-05:00", "2012-01-16 22:00-04:00")
    result = read(log(*times), zone="America/New_York")
    assert result.utc("started_at") == ["2012-04-16 06:00", "2012-01-17 03:00"]
    assert result.refused == [(4, "started_at")]


def test_what_no_range_looks_like_is_an_offset_in_any_zone(read):
    clocks = ("T22:00-02:00", " 22:00:00-02:00", " 22:00 -0200", " 22:00 GMT-2")
    times = [f"2012-04-16{clock}" for clock in clocks] + ["20120416T2200-0200"]
    # An impossible date sends the whole column down the careful route.
    result = read(log(*times, "2012-02-31T22:00-02:00"), zone="Asia/Seoul")
    assert result.utc("started_at") == ["2012-04-17 00:00"] * 5
