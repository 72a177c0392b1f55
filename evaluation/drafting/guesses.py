"""What a guess about a log is, and the words in headers that guesses go by."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from fleetram.transforms.survey import Column, Survey
from fleetram.transforms.values.number_spellings import UNIT_WORDS

# Words of a header, the most telling first. Each may begin a longer word, unless it ends in $.
_WORDS = {
    "asset": "asset ship$ vessel boat hull tail aircraft vehicle elevator escalator turbine truck bus$ "
    "machine server host system node device platform "
    "함정 함명 선박 호선 기체 차량 자산 설비 equipment unit$ 장비",
    "started_at": "start begin began occur fail out$ down outage from$ open report 발생 시작 고장 접수 "
    "date time 일시 일자 날짜",
    "ended_at": "end$ ended fixed restor finish complet resolv repaired close return back up$ to$ "
    "완료 복구 종료 해제",
    "repair_hours": "repair labor labour labhrs work 정비 수리 작업 downtime down outage duration "
    "소요 중단 불가동 hours hrs",
    "delay_hours": "delay wait logistic 지연 대기",
    "record_id": "record ticket wo$ wonum order job case incident id$ no$ number 번호 순번 연번",
    "description": "desc shorttext text symptom problem reason comment remark note 내용 현상 증상 비고",
    "equipment": "equipment component subsystem 장비 구성품",
    "code": "code category class type worktype 코드 구분 유형",
}
NOT_ACTUAL = "estimat expect plan schedul due$ target promis updat modif export 예정 예상 계획 수정"


@dataclass(frozen=True)
class Guess:
    """One key of the drafted `[[source]]`, such as `columns.asset`, and why it was chosen."""

    key: str
    value: Any
    reason: str
    is_doubtful: bool = False


@dataclass
class SheetMapping:
    """The guesses for one sheet, made field by field. A column is given to one field at most."""

    survey: Survey
    guesses: list[Guess] = field(default_factory=list)
    missing: list[str] = field(default_factory=list)
    found: dict[str, Column] = field(default_factory=dict)
    _used: set[str] = field(default_factory=set)

    @property
    def free(self) -> list[Column]:
        return [
            each
            for each in self.survey.columns
            if each.counts and not each.field and each.header not in self._used
        ]

    def take(self, name: str, columns: list[Column], reason: str, *, is_doubtful: bool = False) -> None:
        headers = [column.header for column in columns]
        self.found[name] = columns[0]
        self._used.update(headers)
        self.add(
            f"columns.{name}", headers if len(headers) > 1 else headers[0], reason, is_doubtful=is_doubtful
        )

    def add(self, key: str, value: Any, reason: str, *, is_doubtful: bool = False) -> None:
        self.guesses.append(Guess(key, value, reason, is_doubtful))


def _words(header: str) -> list[str]:
    return re.findall(
        r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", " ", header).casefold()
    )


def keyword_rank(column: Column, keywords: str) -> int | None:
    """Return the position of the first keyword in the column's header."""
    # Work-order systems run their words together: ACTFINISH.
    words = [re.sub("^act(?:ual)?(?=start|finish|end|lab)", "", word) for word in _words(column.header)]
    for position, keyword in enumerate(keywords.split()):
        if any(re.match(keyword, word) if keyword.isascii() else re.search(keyword, word) for word in words):
            return position
    return None


def ranked(columns: Iterable[Column], name: str, unless: str = "") -> list[Column]:
    ranks = [
        (keyword_rank(each, _WORDS[name]), each) for each in columns if keyword_rank(each, unless) is None
    ]
    return [
        each
        for _, each in sorted(
            ((rank, each) for rank, each in ranks if rank is not None), key=lambda pair: pair[0]
        )
    ]


def or_else(columns: Iterable[Column]) -> str:
    headers = ", ".join(f'"{column.header}"' for column in columns)
    return f"; it could also be {headers}" if headers else ""


def unit_in_header(column: Column) -> str | None:
    words = [word for word in (*_words(column.header), *_words(column.remark)) if word in UNIT_WORDS]
    return UNIT_WORDS[words[-1]] if words else None
