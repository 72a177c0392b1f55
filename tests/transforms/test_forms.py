"""The paper form, in many layouts. Each drawing records the same made-up fault."""

import io
import zipfile
from pathlib import Path

import docx
import pytest
from docx.oxml import parse_xml
from hwpx import HwpxDocument

from fleetram.schemas.errors import FileRefusedError
from fleetram.schemas.source import Source
from fleetram.transforms.formats.opening import open_sheets
from fleetram.transforms.layout.forms.sheets import holds_forms
from fleetram.transforms.layout.forms.ticks import meaning, read_choice
from fleetram.transforms.notes import Notes
from tests.transforms.papers import hangul, word, xlsx

SAMPLE = Path(__file__).parent / "samples" / "one-form-a-sheet.xlsx"
FAULT = ("2012-04-23", "조타기", 1.5, 24, "F2", "corrective")
BESIDE = """
정비일시 | 2012년 4월 23일 월요일 | 장소 | 조선소
장비명 | 조타기 | 정비자 | 업체
부품명 | | 부품 번호 | 1234
제조국 | 한국 | 정비인원 | 3
정비시간 | 1.5 | 군수지연시간 | 24
결함 수준 판단 | □ F1 ■ F2 □ F3 | < | <
"""
LAYOUTS = {
    "beside": BESIDE,
    "below": """
정비 기록서

정비일시 | 장비명 | 제작국 | 장소 | 정비자
2012-04-23 | 조타기 | 한국 | 조선소 | 업체
정비 시간(분) | 군수 지연 시간 | 결함 수준 | 부품명 | 규격
90 | 1일 | F2고장(임무저하) | | M10
고장/결함 발생 내용 | < | < | < | <
유압 호스 파열 | < | < | < | <
""",
    "parts under spanning labels": """
정비일자 | 2012. 4. 23. | < | < | 장비명 | 조타기 | < | <
정비 시간 | < | < | < | 군수 지연 시간 | < | < | <
취외 | 정비 | 작동검사 | 계 | On Board | 조선소 | 기타 | 계
0.5 | 0.5 | 0.5 | 1.5 | - | 20 | 4 |
결함수준 | F1 | F2 | F3 | 정비구분 | 예방정비 | 고장정비 | 기타정비
^ | | ○ | | ^ | | ○ |
""",
    "parts beside a tall label": """
정 비 일 시 : | 2012 | 년 | 4 | 월 | 23 | 일
장 비 명 : | 조타기 | < | < | < | < | <
정비 시간 | 취외 | 30 | 분
^ | 교체/취부 | 1 | 시간
^ | 합계 | |
군수 지연 시간 | On Board | |
^ | 조선소 | 24 |
^ | 합계 | 24 |
결함 수준 판단 | | F1 | V | F2 | | F3
""",
    "labels in the cells": """
정비일시: 2012-04-23     장비명: 조타기

1. 고장 내용//정비 중 누유 | 작성자 : 홍길동 (인)
정비 시간 : 취외 0.5 → 정비 1 → 총 1.5 (h) | 군수 지연 시간(h): 24
결함 수준 판단 F1( ) F2(○) F3( ) | 정비구분: ☐ PMS ☑ 고장
""",
    "english": """
MAINTENANCE RECORD

Date of failure: | | 23 Apr 2012 | Estimated repair time: | 8
Equipment: | | 조타기 | Report No. | 17
Type of work | [ ] Preventive  [x] Corrective | < | < | <
Repair time (min) | | 90 | Logistics delay (hours) | 24
Severity | [ ] F1 | [X] F2 | [ ] F3 |
Prepared by | | Yard | Date | 2 May 2012
""",
    "a row of parts for each total": """
정비일시 | 2012-04-23 | 장비명 | 조타기 |
구분 | 취외 | 정비 | 작동검사 | 총(h)
정비 시간 | 0.5 | 0.5 | 0.5 |
구분 | On Board | 조선소 | 업체 | 총(h)
군수 지연 시간 | 2 | | 22 |
결함 수준 판단 | F1고장(임무불가) □ | F2고장(임무저하) ☑ | F3고장(임무무관) □ |
""",
    "spaced out": """
정비일시 | | 장비명 | | 정비시간
|
2012-04-23 | | 조타기 | | Remove: 1 → Leak check: 0.5
|
군수지연시간 | | 결함수준 | | 정비구분
|
1일 (업체) | | F1  V F2  F3 | | 고장
""",
    "two tables": """
정비일시 | 2012-04-23
장비명 / Equipment | 조타기

구분 | □ 1부 : PMS 및 정비 | ☑ 2부 : 고장 및 결함
정비 시간 | 1시간 30분 | <
군수 지연 시간 | *On Board : -  *조선소 : 20  *통관 : 4  *총 :  (h) | <
결함 수준 판단 | F1고장(임무불가) |
^ | F2고장(임무저하) | ✓
^ | F3고장(임무무관) |
""",
}


@pytest.fixture
def forms(read):
    return lambda content, **keys: read(content, layout="form", **{"constants": {"asset": "A"}} | keys)


def faults(result):
    names = ("equipment", "repair_hours", "delay_hours", "judged_score", "kind")
    return [(str(row["started_at"].date()), *(row.get(name) for name in names)) for row in result.rows]


def test_the_navy_form(forms):
    result = forms(SAMPLE)
    assert faults(result) == [
        ("2012-04-23", "조타기", 1.5, 24, "F2", "corrective"),
        ("2012-05-07", "가스터빈", 27.5, 24, "F1", "corrective"),
        ("2012-05-21", "발전기", 2, None, None, "preventive"),
        ("2012-06-11", "제빙기", 2, 72, "F3", "corrective"),
        ("2012-07-02", "항해 레이더", 4, 24, "F2", "corrective"),
    ]
    assert (result.rejects, result.codes) == ([], [])
    first = {key: value for key, value in result.rows[0].items() if isinstance(value, str)}
    assert first == {
        "source_sheet": "No.1",
        "asset": "A",
        "kind": "corrective",
        "equipment": "조타기",
        "defect": "oil leak",
        "description": "유압 호스 파열",
        "judged_score": "F2",
        "final_score": "F2",
        "place": "조선소 안벽",
        "maintainer": "기관부",
        "condition": "해상",
        "author": "조선소",
        "checker": "인수단",
    }
    assert result["description"][2] == "윤활유 교환"


@pytest.mark.slow
@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("draw", [xlsx, lambda drawing: xlsx(drawing, margin=2), word, hangul])
def test_each_layout_in_each_format_is_detected_and_gives_the_same_fault(forms, tmp_path, layout, draw):
    (path := tmp_path / "form").write_bytes(draw(LAYOUTS[layout]))
    result = forms(path)
    assert (faults(result), result.rejects) == ([FAULT], [])
    assert result["part_name"] == [None]
    blank = Source(table="maintenance", files="*")
    assert holds_forms(open_sheets(path, blank, Notes()), blank)


@pytest.mark.parametrize(
    "text",
    [
        *("□F1 ■F2 □F3", "☐ F1\n☒ F2\n☐ F3", "F1 □ F2 ☑ F3 □", "( ) F1 (V) F2 ( ) F3", "○ F1 ● F2 ○ F3"),
        *(
            "□ F1 □✓ F2 □ F3",
            "F1  ✓F2  F3",
            "F1, F2(○), F3",
            "□ 임무불가 ▣ 임무저하 □ 임무무관",
            "[ ]F1 [√]F2",
        ),
    ],
)
def test_ticks(text):
    assert [meaning("judged_score", each) for each in read_choice(text).ticked] == ["F2"]


def test_check_boxes_that_are_controls(forms):
    drawing = BESIDE.replace("□ F1 ■ F2 □ F3", "")
    document = docx.Document(io.BytesIO(word(drawing)))
    paragraph = document.tables[0].cell(5, 1).paragraphs[0]
    space = 'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"'
    for score in ("F1", "F2", "F3"):
        box = f'<w:checkBox><w:default w:val="0"/>{"<w:checked/>" * (score == "F2")}</w:checkBox>'
        paragraph._p.append(
            parse_xml(f"<w:r {space}><w:fldChar><w:ffData>{box}</w:ffData></w:fldChar></w:r>")
        )
        paragraph.add_run(score)
    document.save(content := io.BytesIO())
    other = HwpxDocument.open(hangul(drawing))
    cell = next(table for each in other.paragraphs for table in each.tables).cell(5, 1)
    for score in ("F1", "F2", "F3"):
        other.fields.add_check_box(score, checked=score == "F2", paragraph=cell.paragraphs[0])
    assert faults(forms(content.getvalue())) == faults(forms(other.to_bytes())) == [FAULT]


@pytest.mark.parametrize("layout", ["beside", "below", "labels in the cells"])
def test_forms_one_under_another(forms, layout):
    second = LAYOUTS[layout].replace("조타기", "발전기").replace("23", "25")
    for content in (word(LAYOUTS[layout], second), xlsx(LAYOUTS[layout].strip() + "\n\n" + second.strip())):
        assert faults(forms(content)) == [FAULT, ("2012-04-25", "발전기", *FAULT[2:])]


def test_forms_side_by_side(forms):
    drawing = "\n".join(f"{line} | | {line.replace('23', '25')}" for line in BESIDE.strip().splitlines())
    assert faults(forms(xlsx(drawing))) == [FAULT, ("2012-04-25", *FAULT[1:])]


@pytest.mark.parametrize(
    ("times", "end"),
    [
        ("정비일시 | 2012-04-23 09:00 ~ 2012-04-24 11:00", "2012-04-24 11:00"),
        ("정비일시 | 2012년 4월 23일 9시 00분 ~ 11시 30분", "2012-04-23 11:30"),
        ("정비일자 | 2012-04-23 | 시작시각 | 09:00 | 종료시각 | 11:30", "2012-04-23 11:30"),
        (
            "정비일시 | 2012-04-24 08:00\n발생일시 | 2012-04-23 | 09:00\n완료일시 | 2012-04-24 11:00",
            "2012-04-24 11:00",
        ),
    ],
)
def test_starts_and_ends(forms, times, end):
    result = forms(xlsx(f"{times}\n장비명 | 조타기\n정비시간 | 1"))
    assert (result.utc("started_at"), result.utc("ended_at")) == (["2012-04-23 09:00"], [end])


def test_what_is_wrong_on_a_form_is_never_passed_over(forms):
    result = forms(
        xlsx(
            BESIDE.replace("2012년 4월 23일 월요일", "2012년 월 일"),
            BESIDE.replace("| 1.5 |", "| 반나절 |"),
            BESIDE.replace("□ F1", "■ F1"),
            BESIDE + "정비 시간 | 취외 : 1 → 정비 : 2 * 총 : (h)",
            BESIDE,
            "정비일자 | 장비명 | 정비시간\n2012-04-23 | 조타기 | 1\n2012-04-25 | 발전기 | 2",
            "작성 요령\n빈칸을 모두 채운다",
            hidden=[5],
        )
    )
    assert [(line["source_sheet"], line["field"]) for line in result.rejects] == [
        ("No.1", "started_at"),
        ("No.2", "repair_hours"),
    ]
    assert (result["judged_score"], result["repair_hours"]) == (["F1", "F2"], [1.5, 4.5])
    assert sorted(result.codes) == [
        "form_hours_added",
        "form_ticks_disagree",
        "sheet_skipped",
        "sheet_skipped",
    ]


def test_values_that_no_label_claims_are_not_lost(forms):
    far = forms(xlsx("정비일시 | 장비명 | 정비시간\n|\n|\n|\n2012-04-23 | 조타기 | 2"))
    assert far.refused == [(1, "started_at")]
    assert forms(xlsx(BESIDE + "|\n|\n| | | 48")).codes == ["column_not_read"]


def test_the_older_hangul_format_and_a_bare_package(forms, tmp_path):
    content = hangul(BESIDE)
    HwpxDocument.open(content).save_to_path(old := tmp_path / "form.hwp")
    with zipfile.ZipFile(bare := tmp_path / "bare", "w") as archive:
        part = "Contents/section0.xml"
        archive.writestr(part, zipfile.ZipFile(io.BytesIO(content)).read(part))
    assert old.read_bytes()[:2] != b"PK"
    assert faults(forms(old)) == faults(forms(bare)) == [FAULT]


def test_a_blank_form_gives_no_row(forms):
    blank = "함명 | 가\n정비일시 | 20  .  .  .\n장비명 |\n정비 시간 | ___ 시간 ___ 분\n결함수준 | □F1 □F2 □F3"
    result = forms(word(blank), constants={})
    assert (result.reading.rows_read, result.codes) == (0, [])


def test_labels_of_ones_own_are_mapped_and_the_rest_kept(forms):
    drawing = "Buque | Alfa | Equipo | Bomba\nFecha | 2012-04-23 | Horas | 3\nTaller | Norte | Espera | 5"
    columns = {"asset": "Buque", "started_at": "Fecha", "repair_hours": "Horas", "delay_hours": "Espera"}
    (row,) = forms(xlsx(drawing), columns=columns, constants={}).rows
    assert (row["asset"], row["repair_hours"], row["delay_hours"], row["extra:Taller"]) == (
        "Alfa",
        3,
        5,
        "Norte",
    )


def test_refusals(forms):
    with pytest.raises(FileRefusedError, match="names the asset"):
        forms(xlsx(BESIDE), constants={})
    with pytest.raises(FileRefusedError, match="holds no form"):
        forms("정비일자,장비명,정비시간\n2012-04-23,조타기,1\n2012-04-25,발전기,2\n")
    with pytest.raises(FileRefusedError, match="cannot be read as a document"):
        forms(word(BESIDE).replace(b"[Content_Types]", b"[Content_Typos]"))


@pytest.mark.parametrize(
    "log",
    [
        "정비일자,장비명,정비시간\n2012-04-23,조타기,1\n",
        "함명: 가\n작성자: 나\n정비일자,장비명,정비시간\n2012-04-23,조타기,1\n확인자: 다\n",
        "함명,가\n일자,2012-05-01\n정비일자,장비명,정비시간\n2012-04-23,조타기,1\n",
        "장비명,정비일자,정비시간\n장비,2012-04-23,1\n장비,2012-04-24,1\n장비,2012-04-25,1\n",
        "asset,started_at,repair_hours,kind\nA,12.5,1,repair\nA,14.5,2,part\nA,17,2,system\n",
        "asset,type\n" + "A,frigate\n" * 300,
    ],
    ids=range(6),
)
def test_a_log_is_not_taken_for_a_form(tmp_path, log):
    (path := tmp_path / "log").write_text(log, encoding="utf-8")
    blank = Source(table="maintenance", files="*")
    assert not holds_forms(open_sheets(path, blank, Notes()), blank)
