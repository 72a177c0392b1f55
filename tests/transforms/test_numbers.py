import numpy as np
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fleetram.schemas.errors import FileRefusedError
from fleetram.transforms.values.numbers import NumberReader

SPELLINGS = [
    lambda m: f"{m / 60:.10f}",
    lambda m: f"{m / 60:.10f}".replace(".", ","),
    lambda m: f"{m / 60:,.10f}",
    lambda m: f"{m / 60:,.10f}".replace(",", " "),
    lambda m: f"{m / 60:.12E}",
    lambda m: f"{m / 60:.10f} hrs",
    lambda m: f"{m // 60}:{m % 60:02}",
    lambda m: f"{m // 60:02}:{m % 60:02}:00",
    lambda m: f"{m // 60}h {m % 60}m",
    lambda m: f"{m // 60}h{m % 60:02}",
    lambda m: f"{m // 60} Hours and {m % 60} minutes",
    lambda m: f"{m} min.",
    lambda m: f"{m}분",
    lambda m: f"{m * 60}초",
    lambda m: f"{m // 1440}일 {m % 1440 // 60}시간{m % 60}분",
    lambda m: f"{m // 1440} days, {m % 1440 // 60}:{m % 60:02}:00",
    lambda m: f"P{m // 1440}DT{m % 1440 // 60}H{m % 60}M",
]


def log(*hours, header="repair_hours", mark=";"):
    return f"asset{mark}started_at{mark}{header}\n" + "".join(
        f'A{mark}2012-04-18{mark}"{each}"\n' for each in hours
    )


@pytest.mark.parametrize("spell", SPELLINGS)
@settings(max_examples=15)
@given(st.lists(st.integers(0, 200_000), min_size=1, max_size=8))
def test_every_spelling_reads_back(spell, minutes):
    numbers = NumberReader(None, ",").read(pa.array([spell(each) for each in minutes]), "h", "hours")
    assert list(numbers.values * 60) == pytest.approx(minutes, abs=1e-6)


@given(
    st.lists(st.text() | st.text("0123456789.,:-+ehmdpt 시간분반²½٣"), min_size=1),
    st.sampled_from(["hours", None]),
)
def test_any_text_is_a_finite_number_or_none(texts, unit):
    numbers = NumberReader(None, ",").read(pa.array(texts), "h", unit)
    assert not np.isinf(numbers.values).any()
    assert np.isnan(numbers.values[numbers.is_unreadable]).all()
    blank = np.flatnonzero(np.isnan(numbers.values) & ~numbers.is_unreadable)
    assert [texts[at] for at in blank if any(map(str.isdigit, texts[at]))] == []


def test_an_unreadable_and_a_negative_cell_are_one_reject_each(read):
    result = read(log("1", "abc", "-2"))
    assert result["repair_hours"] == [1]
    assert [(line["source_row"], line["value"]) for line in result.rejects] == [(3, "abc"), (4, "-2")]
    assert "negative" in result.rejects[1]["reason"]


@pytest.mark.parametrize(
    "text",
    [
        "inf",
        "1e9",
        "#REF!",
        "#N/A",
        "1:75",
        "1½",
        "2-3",
        "about 2",
        "1.2.3",
        "2 3",
        "2h 3h",
        "2012-04-18",
        "?",
    ],
)
def test_what_is_not_one_duration_is_rejected(read, text):
    assert read(log(text)).refused == [(2, "repair_hours")]


def test_placeholders_are_empty(read):
    assert read(log("-", "N/A", "NaN", "해당 없음", "—", " "))["repair_hours"] == [None] * 6


def test_other_spellings(read):
    assert read(log("１.５", "1시간 반", ".5", "2주", "1900-01-01 02:30"))["repair_hours"] == [
        1.5,
        1.5,
        0.5,
        336,
        26.5,
    ]


@pytest.mark.parametrize(
    ("cells", "hours"),
    [(("1,250", "0,5"), 1.25), (("1,250", "0.5"), 1250), (("1.250", "0,5"), 1250), (("1.250", "0.5"), 1.25)],
)
def test_the_files_other_numbers_settle_the_decimal_mark(read, cells, hours):
    assert read(log(*cells))["repair_hours"][0] == hours


@pytest.mark.parametrize(
    "content",
    [
        log("1,250"),
        log("1.250"),
        log("1,250", mark=","),
        log("1,250", "0,5", "0.5"),
        log("1.250", "0,5", mark=","),
    ],
)
def test_an_unsettled_decimal_mark_refuses_the_file_and_names_the_key(read, content):
    with pytest.raises(FileRefusedError, match=r"'1[.,]250' in column 'repair_hours'.*decimal ="):
        read(content)


def test_a_stated_decimal_mark(read):
    result = read(log("1,250", "1.250", "0.5"), decimal=",")
    assert (result["repair_hours"], result.refused) == ([1.25, 1250], [(4, "repair_hours")])
    assert read(log("1.250", mark=","))["repair_hours"] == [1.25]


@pytest.mark.parametrize(
    "header", ["Repair hours (min)", "정비시간(분)", "정비시간 [단위: 분]", "repair_minutes", "Repair (min)"]
)
def test_a_unit_in_the_header(read, header):
    assert read(log("90", "2 h", header=header))["repair_hours"] == [1.5, 2]


def test_a_stated_unit_and_an_unknown_one(read):
    assert read(log("2"), units={"repair_hours": "days"})["repair_hours"] == [48]
    assert read(log("2", header="정비시간(M/H)")).codes == ["unit_assumed"]


def test_joined_durations_add_up(read):
    content = "asset,started_at,a (h),b (min)\nA,2012-04-18,1,30\nA,2012-04-19,,15\nA,2012-04-20,5,-60\n"
    result = read(content, columns={"repair_hours": ["a", "b"]})
    assert (result["repair_hours"], result.refused) == ([1.5, 0.25], [(4, "repair_hours")])


def test_a_bad_cost_does_not_lose_the_failure(read):
    result = read(log("₩150,000", "free", "-3", header="cost", mark=","))
    assert (result["cost"], result.codes) == ([150000, None, -3], ["value_dropped", "decimal_assumed"])


@pytest.mark.parametrize(
    ("headers", "hours"),
    [
        (("Days", "Minutes"), 48.5),
        (("Days down", "down_min"), 48.5),
        (("정지일수", "정지시간"), 78),
        (("Day shift", "Night shift"), 32),
        (("First repair", "Second repair"), 32),
    ],
)
def test_each_part_of_a_duration_is_in_the_unit_that_its_header_names(read, headers, hours):
    log = f"asset,started_at,{','.join(headers)}\nA,2025-03-01,2,30"
    assert read(log, columns={"repair_hours": headers})["repair_hours"] == [hours]
