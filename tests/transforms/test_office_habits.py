"""What offices do to a form, each of which once lost hours, invented an asset or rejected a sound row."""

import io
import zipfile
from datetime import date, datetime

import openpyxl
import pytest

from fleetram.transforms.formats import delimited


@pytest.fixture
def workbook(tmp_path):
    def workbook(rows, merges=(), formats=None):
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        for cells in merges:
            book.active.merge_cells(cells)
        for cell, number_format in (formats or {}).items():
            book.active[cell].number_format = number_format
        book.save(tmp_path / "log.xlsx")
        return tmp_path / "log.xlsx"

    return workbook


@pytest.mark.parametrize("block_size", [1, 10_000])
def test_a_ditto_mark_is_the_cell_above(read, monkeypatch, block_size):
    monkeypatch.setattr(delimited, "BLOCK_CHARACTERS", block_size)
    result = read(
        "함정,정비일시,장비명,정비시간\n〃,2024-01-01,포,1\n가함,2024-01-01,레이더,2\n〃,2024-01-02,상동,3\n"
        '소계,,,6\n"""",〃,발전기,〃\n'
    )
    assert (result["asset"], result["repair_hours"]) == (["가함"] * 3, [2, 3, 3])
    assert result["equipment"] == ["레이더", "레이더", "발전기"]
    assert result.utc("started_at")[2] == "2024-01-02 00:00"
    assert result.refused == [(2, "asset")]


def test_the_foot_of_a_form_is_no_record(read):
    foot = (
        ",4월 소계,,2\n,월계,,2\n,누계,,2\n2,,,\n3,,,0\n,- 이하 여백 -,,\n작성자: 정비관,,확인자: 기관장,\n"
        "출력일: 2024-02-01,,,\nPage 1 of 1,,,\n* 실작업 기준,,,\nTotal hours,,,2\n"
    )
    result = read(f"순번,함정,정비일시,정비시간\n1,A,2024-01-01,2\n4,,,7\n5,A,,\n{foot}")
    assert result["repair_hours"] == [2]
    assert {row for row, _ in result.refused} == {3, 4}


def test_every_part_under_a_duration_counts(read):
    result = read(
        "함정,정비일시,정비시간,,,,군수지연시간,,,\n,,취외,수리,조정,인원,On Board,조선소,업체,기타\n"
        "A,2024-01-01,1,2,3,9,4,5,가나기계,7\n"
    )
    assert (result["repair_hours"], result["delay_hours"]) == ([6], [16])
    assert "parts_mismatch" not in result.codes


def test_a_running_total_is_a_meter_and_not_the_day_s_hours(read):
    result = read("함정,일자,운용시간,\n,,금일,누계\nA,2024-01-01,3,104\n", "operating")
    assert (result["hours"], result["meter"]) == ([3], [104])
    assert read("함정,일자,운용시간(누계)\nA,2024-01-01,104\n", "operating")["meter"] == [104]


@pytest.mark.parametrize(
    "content",
    [
        "함정,정비일시,\n,시작,종료\nA,2024-01-01 09:00,2024-01-02 11:00\n",
        "함정,정비기간,\n,착수,완료\nA,2024-01-01 0900,2024. 1. 2. 1100\n",
        "함정,정비일자,시작시간,완료일자,완료시각\nA,2024-01-01,09:00,2024-01-02,1100\n",
        "1. 함정,2) 정비일시,③ 완료일시\nA,2024-01-01 09:00,2024-01-02 11:00\n",
    ],
)
def test_ways_to_head_a_start_and_an_end(read, content):
    result = read(content)
    assert result.utc("started_at") + result.utc("ended_at") == ["2024-01-01 09:00", "2024-01-02 11:00"]


def test_a_zero_in_the_unused_half_of_the_form(read):
    result = read(
        "함정,정비일시,정비시간,고장정비시간\nA,2024-01-01,2,0\nA,2024-01-02,0:00,3시간30\nA,2024-01-03,0,0\n"
    )
    assert result["repair_hours"] == [2, 3.5, 0]


def test_hours_so_far_do_not_close_a_repair_in_progress(read):
    result = read(
        "함정,정비일시,완료일시,정비시간\nA,2024-01-01,진행중,3\nA,2024-01-02,Open,\nA,2024-01-03,-,4\n"
    )
    assert (result["repair_hours"], result["ended_at"]) == ([None, None, 4], [None] * 3)


def test_a_unit_in_the_title_or_in_a_cell_s_format(read, workbook):
    titled = read("정비 현황 (단위: 분)\n\n함정,정비일시,정비시간,군수지연시간(일)\nA,2024-01-01,90,2\n")
    assert (titled["repair_hours"], titled["delay_hours"], titled.codes) == ([1.5], [48], ["unit_assumed"])
    rows = [["함정", "정비일시", "정비시간", "군수지연시간"], ["A", datetime(2024, 1, 1, 9), 90, 2]]
    shown = read(workbook(rows, formats={"C2": '0"분"', "D2": '#,##0.0" days"'}))
    assert (shown["repair_hours"], shown["delay_hours"]) == ([1.5], [48])


def test_merged_hours_are_a_finding(read, workbook):
    rows = [["함정", "일자", "운용시간"], ["A", date(2024, 1, 1), 20], [None, date(2024, 1, 2)]]
    assert read(workbook(rows, ["A2:A3", "C2:C3"]), "operating").codes == ["merged_hours"]
    assert read(workbook(rows[:2], ["A2:A3", "B2:B3", "C2:C3"]), "operating").codes == []


def test_october_as_a_number_is_not_january(read, workbook):
    head = ["함정", "일자", "운용시간"]
    result = read(workbook([head, ["A", 2024.09, 100], ["A", 2024.10, 120]]), "operating")
    assert result.utc("started_at") == ["2024-09-01 00:00", "2024-10-01 00:00"]
    result = read(workbook([head, ["A", 2024.10, 120], ["A", 2024.11, 130]]), "operating")
    assert result.refused == [(2, "started_at")]


@pytest.mark.parametrize(
    ("header", "cell", "mapping"),
    [
        ("Waiting for parts (h)", "40", 'delay_hours = "Waiting for parts (h)"'),
        ("Diagnosis hrs", "1", 'repair_hours = ["repair_hours", "Diagnosis hrs"]'),
        ("복구일시", "2024-01-04", 'ended_at = "복구일시"'),
        ("종료시각", "11:00", 'ended_at = ["started_at", "종료시각"]'),
    ],
)
def test_an_unmapped_column_of_down_time_is_a_finding(read, header, cell, mapping):
    result = read(f"asset,started_at,repair_hours,Flight hours,{header}\nA,2024-01-01,2,900,{cell}\n")
    (finding,) = result.reading.findings
    assert mapping in finding.message


def test_a_paired_end_that_is_a_date_includes_its_day(read):
    content = "asset,started_at,event\nA,2024-01-02,down\nA,2024-01-03,up\n"
    assert read(content, layout="paired").utc("started_at") == ["2024-01-02 00:00", "2024-01-04 00:00"]
    assert read(content, layout="states").utc("started_at") == ["2024-01-02 00:00", "2024-01-03 00:00"]


def test_a_total_is_never_an_asset(read):
    assert read("함명,함형\nA,FF\n총 1척,\nTotal: 1 ship,\n", "assets")["asset"] == ["A"]
    assert read("함정,일자,운용시간\nA,2024-01-01,3\n합계,2024-01-31,3\n", "operating")["asset"] == ["A"]


def test_ticked_scores_and_kinds(read):
    result = read(
        "함정,정비일시,정비구분,,결함 수준 판단,,,최종 판단\n,,고장,PMS,F1,F2,F3,\n"
        "A,2024-01-01,V,,,○,,■F1 □F2 □F3\nA,2024-01-02,,○,,,1,□F1 임무필수 □F2 임무영향 ☑F3 임무무관\n"
    )
    assert result["kind"] == ["corrective", "preventive"]
    assert (result["judged_score"], result["final_score"]) == (["F2", "F3"], ["F1", "F3"])


def test_one_time_of_day_among_dates_is_a_finding_in_a_workbook_too(read, workbook):
    days = [["A", date(2024, 1, day), date(2024, 1, day)] for day in (2, 4)]
    timed = ["A", datetime(2024, 1, 7, 9), datetime(2024, 1, 7, 10)]
    head = ["asset", "started_at", "ended_at"]
    assert set(read(workbook([head, *days, timed])).codes) == {"start_without_time", "end_without_time"}
    assert read(workbook([head, days[0], timed])).codes == []


def test_a_column_of_units_is_a_finding(read):
    assert read("asset,started_at,repair_hours,단위\nA,2024-01-01,3,일\n").codes == ["unit_assumed"]
    assert read("asset,started_at,repair_hours,단위\nA,2024-01-01,3,H\n").codes == []


def test_an_ods_number_keeps_the_zeros_and_the_unit_that_it_is_shown_with(read):
    def cell(kind, value, shown):
        return (
            f'<table:table-cell office:value-type="{kind}" office:value="{value}">'
            f"<text:p>{shown}</text:p></table:table-cell>"
        )

    def text(shown):
        return cell("string", "", shown).replace(' office:value=""', "")

    rows = [
        text("함정") + text("정비일시") + text("정비시간") + text("군수지연시간"),
        cell("float", 7, "007") + text("2024-01-01") + cell("float", 90, "90분") + cell("float", 0.5, "0.5"),
    ]
    table = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as book:
        book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        book.writestr("META-INF/manifest.xml", "<manifest/>")
        book.writestr("content.xml", f'<d><table:table table:name="log">{table}</table:table></d>')
    result = read(content.getvalue())
    assert (result["asset"], result["repair_hours"], result["delay_hours"]) == (["007"], [1.5], [0.5])
