"""The board's agenda as a workbook, with empty columns for its rulings and acceptances."""

import io
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from datetime import date, datetime
from pathlib import Path
from typing import Any, get_args

import xlsxwriter

from fleetram.evaluation.archive.objects import replace_durably
from fleetram.evaluation.board.agenda import Row, draw_up_agenda, refuse_to_lose
from fleetram.evaluation.program.folder import Folder
from fleetram.evaluation.program.program_file import load_program
from fleetram.reports.doubts import doubt_words
from fleetram.reports.language import language_of
from fleetram.schemas.errors import UsageError
from fleetram.schemas.file_names import AGENDA_FILE
from fleetram.schemas.program import Program, Score
from fleetram.schemas.spreadsheet_text import write_text
from fleetram.schemas.views.doubts import DOUBTS

_SPARE_ROWS = 30
_CAUSES = ("hardware", "software", "crew", "maintainer", "manuals", "support equipment", "accident")
_HOURS = "#,##0.0#"

# Each column's width, number format and Korean heading.
_FACTS = {
    "record_id": (17, "@", "기록번호"),
    "asset": (12, "@", "함정"),
    "why": (14, "@", "상정 사유"),
    "ao_effect": (11, "+0.000%;-0.000%;0", "Ao 영향"),
    "down_hours_effect": (13, "+#,##0.0;-#,##0.0;0", "불가동시간 영향"),
    "is_reversal": (12, "@", "판정 번복"),
    "started_at": (17, "yyyy-mm-dd hh:mm", "정비일시"),
    "equipment": (18, "@", "장비명"),
    "unit": (7, "@", "호기"),
    "defect": (13, "@", "결함유형"),
    "description": (36, "@", "고장내용"),
    "counted_repair_hours": (15, _HOURS, "반영 정비시간"),
    "counted_delay_hours": (15, _HOURS, "반영 지연시간"),
    "rule": (18, "@", "적용 규칙"),
    "judged_score": (14, "@", "정비자 판단"),
    "final_score": (12, "@", "최종 판단"),
    "present_score": (15, "@", "현재 판정"),
}
_DECISION = {
    "score": (12, "@", "위원회 판정"),
    "decided_by": (18, "@", "결정자"),
    "decided_on": (13, "yyyy-mm-dd", "결정일"),
    "reason": (36, "@", "사유"),
    "dissent": (28, "@", "소수 의견"),
    "down": (9, "@", "불가동"),
    "charge": (16, "@", "귀책"),
    "repair_hours": (14, _HOURS, "정비시간"),
    "delay_hours": (14, _HOURS, "군수지연시간"),
    "failure_mode": (24, "@", "고장모드"),
}
_ORIGIN = {
    "period": (10, "@", "평가 기간"),
    "source": (14, "@", "자료원"),
    "source_file": (26, "@", "파일"),
    "source_row": (12, "0", "행"),
    "record_version": (27, "@", "기록 버전"),
}
_COLUMNS = _FACTS | _DECISION | _ORIGIN
_MODE_COLUMNS = {
    **{
        name: _FACTS[name]
        for name in ("record_id", "asset", "started_at", "equipment", "defect", "description")
    },
    "down_hours": (11, _HOURS, "불가동시간"),
    "group": (7, "0", "묶음"),
    "suggested_mode": (30, "@", "제안 고장모드"),
    **{name: _DECISION[name] for name in ("failure_mode", "decided_by", "decided_on", "reason")},
    "source": _ORIGIN["source"],
}
_ACCEPTANCE = {
    "accepted_by": (18, "@", "수용자"),
    "accepted_reason": (36, "@", "수용 사유"),
    "undo": (9, "@", "수용 취소"),
}
_DOUBT_COLUMNS = {
    "doubt_id": (15, "@", "의문 사항"),
    "period": _ORIGIN["period"],
    "is_holding": (11, "@", "확정 보류"),
    "where": (24, "@", "위치"),
    "what": (48, "@", "내용"),
    "at_stake": (22, "@", "최대 영향"),
    "advice": (40, "@", "해소 방법"),
    "standing": (26, "@", "현재 수용"),
    **_ACCEPTANCE,
    "facts": (34, "@", "사실관계 버전"),
}
_SHEETS = {"en": ("Agenda", "Close calls", "Guide"), "ko": ("안건", "판정 좌우 기록", "안내")}
_DOUBT_SHEET = {"en": "Doubts", "ko": "의문 사항"}
_MODE_SHEET = {"en": "Failure modes", "ko": "고장모드"}
_GUIDE = {
    "en": (
        "Write in the yellow columns. A ruling needs score, decided_by, decided_on and reason.",
        "Fill in down, charge, repair_hours or delay_hours only to overrule the default or the record.",
        "To close an open record, give its hours. To put a record off, leave its row empty.",
        "Agenda: records that are unscored, open, disputed by the maintainer or approver,"
        " or changed since their ruling.",
        "Close calls: other failures whose rescoring alone would reverse the verdict.",
        "ao_effect is what Ao would gain or lose if the record went from down to up, or from up to down;"
        " for a disputed record, if it had the disputed score.",
        "To rule on any other record, write its record_id and asset in an empty row.",
        "Doubts, where there are any: to accept one, give accepted_by and accepted_reason."
        " To take an acceptance back, write yes under undo.",
        "Failure modes: failures that have none, in groups of like records. To take a suggestion, copy it to"
        " failure_mode, and give decided_by, decided_on and reason. A mode needs no score, and changes none.",
        "Save the workbook, and take the rulings in with: fleetram board DIR --read",
    ),
    "ko": (
        "노란색 열에 기입합니다. 위원회 판정, 결정자, 결정일, 사유는 필수입니다.",
        "불가동, 귀책, 정비시간, 군수지연시간은 기본값이나 기록과 다르게 정할 때만 기입합니다.",
        "미종결 기록을 종결하려면 시간을 기입합니다. 보류할 기록은 빈칸으로 둡니다.",
        "안건: 미판정(unscored), 미종결(open), 이견(disputed), 판정 후 변경된 기록입니다.",
        "판정 좌우 기록: 그 한 건의 재판정만으로 평가 결과가 뒤집히는 고장입니다.",
        "Ao 영향은 해당 기록의 불가동 여부가 바뀔 때(이견 기록은 이견대로 판정할 때)의 Ao 변화입니다.",
        "다른 기록을 판정하려면 빈 행에 기록번호와 함정을 기입합니다.",
        "의문 사항을 수용하려면 수용자와 수용 사유를, 수용을 취소하려면 수용 취소 열에 yes를 기입합니다.",
        "고장모드: 고장모드가 없는 고장을 비슷한 것끼리 묶었습니다. 제안을 채택하려면 고장모드 열에 옮겨 적고"
        " 결정자, 결정일, 사유를 기입합니다. 판정은 기입하지 않아도 되며 바뀌지도 않습니다.",
        "저장한 뒤 다음 명령으로 반영합니다: fleetram board DIR --read",
    ),
}


def write_agenda(folder: Folder, path: Path | None = None, *, period: str | None = None) -> Row:
    """Write the agenda, by default to agenda.xlsx in the program's folder, and return what it lists."""
    path = path or folder.root / AGENDA_FILE
    if path.suffix.lower() != ".xlsx":
        raise UsageError(f"The agenda is a workbook, so its name must end in .xlsx, unlike {path.name}.")
    program = load_program(folder)
    agenda = draw_up_agenda(folder, period)
    refuse_to_lose(folder, path, program.timezone)
    doubts = [_doubt_row(each, program) for each in agenda.doubts]
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True, "remove_timezone": True}) as book:
        *names, guide_name = _SHEETS[program.about.language]
        sheets = [book.add_worksheet(name) for name in names]
        doubt_sheet = doubts and book.add_worksheet(_DOUBT_SHEET[program.about.language])
        if agenda.modes:
            mode_sheet = book.add_worksheet(_MODE_SHEET[program.about.language])
            _write_items(book, mode_sheet, agenda.modes, program, _MODE_COLUMNS, len(agenda.modes))
        lists = _write_guide(book, book.add_worksheet(guide_name), program)
        if doubt_sheet:
            _write_items(book, doubt_sheet, doubts, program, _DOUBT_COLUMNS, len(doubts))
            if any(each["is_holding"] for each in doubts):
                doubt_sheet.activate()
        for sheet, items in zip(sheets, (agenda.items, agenda.close_calls), strict=True):
            _write_items(book, sheet, items, program, _COLUMNS, len(items) + _SPARE_ROWS)
            _add_checks(sheet, len(items) + _SPARE_ROWS, lists)
    draft = path.with_name(f".{path.name}.new")
    draft.parent.mkdir(parents=True, exist_ok=True)
    try:
        draft.write_bytes(content.getvalue())
        replace_durably(draft, path)
    finally:
        draft.unlink(missing_ok=True)
    shown = [{name: each[name] for name in DOUBTS.names} for each in agenda.doubts]
    return {"file": path, **asdict(agenda), "doubts": shown}


def _doubt_row(doubt: Row, program: Program) -> Row:
    standing = None if doubt["is_open"] else f"{doubt['accepted_by']}: {doubt['accepted_reason']}"
    words = doubt_words(language_of(program.about.language), doubt)
    return {**doubt, **words, "standing": standing, **dict.fromkeys(_ACCEPTANCE)}


def _write_guide(book: Any, sheet: Any, program: Program) -> dict[str, str]:
    """Write the instructions and the drop-down lists that hold users' text. Return each list's range."""
    wrapped, bold = book.add_format({"text_wrap": True, "valign": "top"}), book.add_format({"bold": True})
    sheet.set_column(0, 0, 110)
    sheet.set_column(2, 3, 24)
    write_text(sheet, 0, 0, " - ".join(filter(None, (program.about.name, program.about.marking))), bold)
    for row, line in enumerate(_GUIDE[program.about.language], start=1):
        sheet.write_string(row, 0, line, wrapped)
    causes = list(dict.fromkeys([*(rule.charge for rule in program.rules if rule.charge), *_CAUSES]))
    ranges = {}
    for column, letter, name, values in (
        (2, "C", "charge", causes),
        (3, "D", "decided_by", program.board.members),
    ):
        if values:
            sheet.write_string(0, column, name, bold)
            for row, value in enumerate(values, start=1):
                write_text(sheet, row, column, value, wrapped)
            ranges[name] = f"='{sheet.name}'!${letter}$2:${letter}${len(values) + 1}"
    return ranges


def _write_items(
    book: Any,
    sheet: Any,
    items: Sequence[Row],
    program: Program,
    columns: Mapping[str, tuple[int, str, str]],
    last_row: int,
) -> None:
    cell = {"valign": "top", "text_wrap": True, "border": 1, "border_color": "#D0D0D0"}
    for column, (name, (width, number_format, korean)) in enumerate(columns.items()):
        is_input = name in _DECISION | _ACCEPTANCE
        heading = {"bold": True, "bg_color": "#FFD966" if is_input else "#D9E1F2"}
        style = book.add_format(
            cell | {"num_format": number_format} | ({"bg_color": "#FFF9E5"} if is_input else {})
        )
        # Rows added below keep the format, so that what is typed there stays text too.
        sheet.set_column(column, column, width, book.add_format({"num_format": number_format}))
        title = f"{korean}\n({name})" if program.about.language == "ko" else name
        sheet.write_string(0, column, title, book.add_format(cell | heading))
        for row in range(last_row):
            _write_value(sheet, row + 1, column, items[row].get(name) if row < len(items) else None, style)
    sheet.set_row(0, 46 if program.about.language == "ko" else 32)
    sheet.freeze_panes(1, 2)
    sheet.autofilter(0, 0, last_row, len(columns) - 1)
    sheet.set_landscape()
    sheet.repeat_rows(0)
    if marking := program.about.marking:
        banner = "&C" + marking[:120].replace("&", "&&")
        sheet.set_header(banner)
        sheet.set_footer(banner)


def _add_checks(sheet: Any, last_row: int, lists: Mapping[str, str]) -> None:
    hours = {"validate": "decimal", "criteria": ">=", "value": 0, "error_message": "Give hours as a number."}
    checks = {
        "score": {"validate": "list", "source": list(get_args(Score))},
        "down": {"validate": "list", "source": ["yes", "no"]},
        "decided_on": {
            "validate": "date",
            "criteria": ">",
            "value": date(1950, 1, 1),
            "input_message": "2012-09-03",
        },
        "repair_hours": hours,
        "delay_hours": hours,
        # Several members may decide together, and a cause may be new.
        **{
            name: {"validate": "list", "source": source, "error_type": "warning"}
            for name, source in lists.items()
        },
    }
    for name, check in checks.items():
        column = list(_COLUMNS).index(name)
        sheet.data_validation(1, column, last_row, column, check)


def _write_value(sheet: Any, row: int, column: int, value: object, style: Any) -> None:
    if value is None or value is False:
        sheet.write_blank(row, column, None, style)
    elif isinstance(value, str | bool):
        write_text(sheet, row, column, "yes" if value is True else str(value), style)
    elif isinstance(value, datetime):
        sheet.write_datetime(row, column, value, style)
    else:
        sheet.write_number(row, column, value, style)
