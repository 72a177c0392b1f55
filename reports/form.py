"""Blank forms for crews to fill in, as workbooks that read back with no mapping."""

from pathlib import Path
from typing import Any

import xlsxwriter

from fleetram.schemas.registry import Field, Table

_LAST_ROW = 19_999
_LEFT_OUT = ("event", "code", "status")
_CONDITIONS = {
    "en": ["in port", "at sea", "stopped", "on trial", "running"],
    "ko": ["정박", "항해", "정지", "시운전", "운전"],
}
_SCORES = ("F1", "F2", "F3")
_NUMBER_FORMATS = {"text": "@", "time": "yyyy-mm-dd hh:mm", "hours": "General", "number": "General"}
_WORDS = {
    "en": {
        "maintenance": "Maintenance",
        "operating": "Operating",
        "time": "A date and a time, such as 2012-04-16 09:30.",
        "hours": "Hours as a number, such as 1.5.",
        "list": "Choose from the list.",
    },
    "ko": {
        "maintenance": "정비기록",
        "operating": "운용기록",
        "time": "날짜와 시각을 입력하십시오. 예: 2012-04-16 09:30",
        "hours": "시간을 숫자로 입력하십시오. 예: 1.5",
        "list": "목록에서 선택하십시오.",
    },
}


def write_form(path: Path, table: Table, language: str) -> None:
    """Write an empty log of `table`, with its required columns in a darker colour."""
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet(_WORDS[language][table.name])
        fields = [field for field in table.fields if field.name not in _LEFT_OUT]
        for column, field in enumerate(fields):
            colours = ("#1F3A5F", "white") if field.is_required else ("#DCE6F1", "black")
            style = {"bold": True, "border": 1, "text_wrap": True, "valign": "vcenter", "align": "center"}
            header = book.add_format({**style, "bg_color": colours[0], "font_color": colours[1]})
            width = 40 if field.name == "description" else 18 if field.type == "time" else 15
            sheet.set_column(
                column, column, width, book.add_format({"num_format": _NUMBER_FORMATS[field.type]})
            )
            sheet.write_string(0, column, _label(field, language), header)
            if check := _check(field, language):
                sheet.data_validation(1, column, _LAST_ROW, column, check)
        sheet.set_row(0, 34)
        sheet.freeze_panes(1, 2)
        sheet.repeat_rows(0)
        sheet.set_landscape()


def _label(field: Field, language: str) -> str:
    english = field.name.replace("_", " ").capitalize()
    if language == "en":
        return english
    korean = field.aliases[0]
    return f"{korean}(시간)" if field.type == "hours" and "시간" not in korean else korean


def _choices(field: Field, language: str) -> list[str]:
    if field.name == "condition":
        return _CONDITIONS[language]
    if field.name.endswith("_score"):
        return [f"{score} {field.words[score][0]}" if language == "ko" else score for score in _SCORES]
    if language == "ko":
        return [next(word for word in words if not word.isascii()) for words in field.words.values()]
    return list(field.words)


def _check(field: Field, language: str) -> dict[str, Any] | None:
    """Only a closed list stops other entries: whatever else people type, the reader may understand."""
    words = _WORDS[language]
    if choices := _choices(field, language):
        return {
            "validate": "list",
            "source": choices,
            "show_error": field.is_closed,
            "error_message": words["list"],
        }
    if field.type == "hours":
        hint = {"input_message": words["hours"], "error_message": words["hours"], "error_type": "warning"}
        return {"validate": "decimal", "criteria": ">=", "value": 0, **hint}
    if field.type == "time":
        return {"validate": "any", "input_message": words["time"]}
    return None
