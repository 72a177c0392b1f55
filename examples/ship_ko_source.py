"""Makes the Korean ship example from the English one: python -m fleetram.examples.ship_ko_source DIR.

The workbook is laid out as a ship's office would keep it: a title, a merged two-row header with the
hours in it twice, date cells, a totals row, and the running hours on a second sheet.
"""

import csv
import re
import sys
from datetime import datetime
from pathlib import Path

import xlsxwriter

from fleetram.schemas.fields import DEFECT_WORDS

_SHIP = Path(__file__).parent / "ship"
_NOTICE = (
    "고장 건수, 정비·지연 시간과 월별 운용시간은 Paik (2014)에 실린 값이다. "
    "날짜, 결함유형, F1/F2 구분과 그 밖의 기록 23건은 예시로 지어낸 것이다."
)
_MARKING = "예제: 시간과 건수는 Paik(2014)의 공개 자료이며 일자, 결함유형, 등급 및 기타 기록은 가상임"
_KINDS = {"corrective": "고장정비", "preventive": "PMS", "modification": "설계개선", "other": "기타정비"}
_EQUIPMENT = {
    "reduction gear": "감속기어",
    "steering gear": "타기",
    "diesel engine": "디젤엔진",
    "gas turbine": "가스터빈",
    "machinery control": "기관제어체계",
    "air compressor": "공기압축기",
    "navigation radar": "항해레이더",
    "chart display": "전자해도",
    "satellite link": "위성통신",
    "main gun": "함포",
    "galley oven": "조리실 오븐",
    "laundry dryer": "세탁 건조기",
    "cabin lighting": "침실 조명",
    "ice maker": "제빙기",
    "sewage pump": "오수펌프",
}
_DESCRIPTIONS = {
    "Pipe clamp tightened": "배관 클램프 조임",
    "Hydraulic hose burst": "유압 호스 파열",
    "Heating element failed": "발열체 고장",
    "Data acquisition unit went down": "자료수집장치 정지",
    "Condensate drained": "응축수 배출",
    "Oil filter changed": "오일 필터 교환",
    "Port antenna failed": "좌현 안테나 고장",
    "Pump bearing noisy": "펌프 베어링 소음",
    "Screen moved at the crew's request": "승조원 요청으로 화면 위치 변경",
    "Outlet valve faulty": "토출 밸브 불량",
    "Drum does not turn": "드럼 회전 불가",
    "Display cleaned": "전시기 청소",
    "Cradle part damaged": "요가 부품 손상",
    "Cover hinge corroded": "덮개 경첩 부식",
    "Low air pressure alarm": "공기 저압 경보",
    "Breaker trips": "차단기 트립",
    "Tripped on high temperature": "고온으로 비상 정지",
    "Drive belt worn": "구동 벨트 마모",
    "Weak reception": "수신 감도 저하",
    "Handrail added": "난간 추가",
    "Labels renewed": "명판 교체",
    "No communication": "통신 불가",
    "No ice": "제빙 불가",
    "Gauge bracket loose": "계기 받침대 이완",
    "Shut down by itself": "저절로 꺼짐",
    "Linkage greased": "연결부 그리스 주입",
    "Alarm page rearranged": "경보 화면 재배치",
    "Two-way valve faulty": "2방향 밸브 불량",
    "Cooling fan noisy": "냉각 팬 소음",
    "Impeller jammed": "임펠러 고착",
    "Pulse transformer faulty": "펄스 변압기 불량",
    "Logbook checked": "이력부 확인",
}
_HEADERS = (
    "기록번호",
    "함정",
    "정비일시",
    "장비명",
    "호기",
    "정비구분",
    "결함 발생 유형",
    "고장/결함 발생 내용",
)


def write_example(directory: Path) -> None:
    (directory / "inbox").mkdir(parents=True, exist_ok=True)
    (directory / "program.toml").write_text(_program(), encoding="utf-8")
    with xlsxwriter.Workbook(directory / "inbox" / "ship_log.xlsx") as book:
        book.set_properties({"created": datetime(2012, 8, 14)})
        _write_maintenance(book)
        _write_operating(book)


def _program() -> str:
    text = (_SHIP / "program.toml").read_text(encoding="utf-8")
    text = re.sub(r'files = ".*"', 'files = "inbox/*.xlsx"', text[text.index("[program]") :])
    text = re.sub(r'name = ".*"', 'name = "전투함 운용시험평가"\nlanguage = "ko"', text, count=1)
    text = re.sub(r'marking = ".*"', f'marking = "{_MARKING}"', text)
    for english, korean in _EQUIPMENT.items():
        text = re.sub(f"(?<=['\"]){english}(?=['\"])", korean, text)
    return (
        "# The ship example, from a Korean workbook with no mapping. The failures' hours and the\n"
        "# monthly running hours are those of Paik (2014).\n"
        "# Dates, defects, the F1/F2 split and 23 other records are made up.\n\n"
    ) + text


def _log(name: str) -> list[dict[str, str]]:
    with (_SHIP / "inbox" / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def _start_sheet(book: xlsxwriter.Workbook, name: str, title: str) -> xlsxwriter.worksheet.Worksheet:
    sheet = book.add_worksheet(name)
    sheet.write_string(0, 0, title, book.add_format({"bold": True, "font_size": 14}))
    sheet.write_string(1, 0, f"※ {_NOTICE}")
    sheet.set_column(0, 10, 16)
    return sheet


def _header_style(book: xlsxwriter.Workbook) -> xlsxwriter.format.Format:
    return book.add_format(
        {"bold": True, "border": 1, "align": "center", "valign": "vcenter", "bg_color": "#DCE6F1"}
    )


def _write_maintenance(book: xlsxwriter.Workbook) -> None:
    sheet, style = _start_sheet(book, "정비기록", "정비 기록부"), _header_style(book)
    sheet.set_column(2, 2, 18, book.add_format({"num_format": "yyyy-mm-dd hh:mm"}))
    sheet.set_column(7, 7, 32)
    for column, header in enumerate(_HEADERS):
        sheet.merge_range(3, column, 4, column, header, style)
    sheet.write_string(3, 8, "일상 정비", style)
    sheet.merge_range(3, 9, 3, 10, "고장 정비", style)
    sheet.write_row(4, 8, ("정비시간", "정비시간", "군수지연시간"), style)
    rows = [_maintenance_row(record) for record in _log("maintenance.csv")]
    totals = [sum(cell for row in rows if isinstance(cell := row[at], float)) for at in (8, 9, 10)]
    for number, row in enumerate([*rows, ["합계", *[None] * 7, *totals]], 5):
        sheet.write_row(number, 0, row)
    sheet.freeze_panes(5, 1)


def _maintenance_row(record: dict[str, str]) -> list[object]:
    work = float(record["repair_hours"])
    return [
        record["record_id"],
        record["asset"],
        datetime.fromisoformat(record["started_at"]),
        _EQUIPMENT[record["equipment"]],
        int(record["unit"]) if record["unit"] else None,
        _KINDS[record["kind"]],
        DEFECT_WORDS[record["defect"]][0] if record["defect"] else None,
        _DESCRIPTIONS[record["description"]],
        *(("-", work) if record["kind"] == "corrective" else (work, "-")),
        float(record["delay_hours"]) if record["delay_hours"] else "-",
    ]


def _write_operating(book: xlsxwriter.Workbook) -> None:
    sheet = _start_sheet(book, "운용기록", "장비 운용시간")
    sheet.set_column(2, 3, 18, book.add_format({"num_format": 'yyyy"년" m"월" d"일"'}))
    sheet.write_row(3, 0, ("함정", "장비명", "시작일자", "종료일자", "운용시간"), _header_style(book))
    for number, record in enumerate(_log("operating.csv"), 4):
        span = (datetime.fromisoformat(record[name]) for name in ("started_at", "ended_at"))
        sheet.write_row(
            number, 0, (record["asset"], _EQUIPMENT[record["equipment"]], *span, float(record["hours"]))
        )


if __name__ == "__main__":
    write_example(Path(sys.argv[1]))
