"""Tells the plain kinds of wide log from their headers and first rows, as the keys that unfold them."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from fleetram.schemas.fields import MAINTENANCE
from fleetram.schemas.source import Source
from fleetram.transforms.layout import wide_headers
from fleetram.transforms.layout.forms.phrases import is_day, is_duration
from fleetram.transforms.layout.headers import Heading, headings_of, match_headings
from fleetram.transforms.layout.wide import header_candidates
from fleetram.transforms.sheets import Row, Sheet
from fleetram.transforms.values.number_spellings import unit_in
from fleetram.transforms.values.text import is_placeholder
from fleetram.transforms.values.time_spellings import read_clock

Keys = dict[str, Any]
"""Of a `[[source]]`."""

_MOST = 0.8
_FEWEST_DAY_NUMBERS = 7
_HOURS_IN_MONTH = 744
_OF_FAULTS = ("ended_at", "repair_hours", "delay_hours", "kind", "defect", "judged_score", "final_score")
_DOWN = re.compile(
    r"(?i)outage|down|repair|fault|fail|maint|stoppage|\bout\b|\bback\b|고장|정비|수리|불가동|비가동|중단|복구"
    r"|\btrip(ped)? (time|at)|parad[ao]|\bparos?\b|\bfal[lh]a|aver[ií]a|avaria|manten|manuten|repara"
)
_RUNNING = re.compile(r"(?i)\brun|opera[tcç]|flight|flying|sortie|운용|운전|(?<![불비재])가동|작동|비행|적산")
_ASSET = re.compile(r"(?i)ship|vessel|boat|hull|aircraft|tail|truck|vehicle|함$|호정$|호차$")
_METER = re.compile(r"(?i)meter|reading|cumul|적산|누계|누적")
_MACHINE = re.compile(
    r"(?i)engine|\bgen|diesel|turbine|pump|motor|boiler|compressor|radar|sonar|thruster|chiller|crane|\bunit"
    # Between two words, "de" is Spanish or Portuguese and no diesel engine.
    r"|\b(?!(?<=[^\W\d] )de [^\W\d])(eng|apu|[mad]/?[eg]|g/?[te])(\b|\d)"
    r"|기관|엔진|발전기|펌프|터빈|보일러|압축기|레이[더다]|소나|조타기"
    r"|호기"
)
_NO_HOURS = re.compile(
    r"(?i)cost|fuel|oil|temp|press|rpm|load|kwh?\b|volt|starts|count|cycles"
    r"|delay|wait|labou?r|crew|km|mile"
    r"|비용|연료|온도|압력|부하|횟수|지연|대기|인원|거리"
)
_ROLES = {
    "delay_hours": r"delay|wait|지연|대기",
    "description": r"reason|cause|desc|remark|원인|사유|내용",
    "equipment": r"^(equipment|component|장비명?)$",
    "ended_at": r"\b(end|back|up|to|finish|restor|return|until|stop|off|land|restart|resum)"
    r"|\b(fi[nm]|final|t[eé]rmino|hasta|retorno|arranque)\b|종료|완료|복구|정지|재가동",
    "started_at": r"\b(start|begin|from|out|down|on|fail|take|trip|in[ií]cio|desde)|시작|발생|기동|중단|고장",
}
_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth")
_ORDINAL = re.compile(
    r"(?i)(?:no\.? ?|#|제 ?)?(?<!\d)(\d\d?)(?!\d)(?:st|nd|rd|th|차|회|호기|번째)?"
    rf"|\b({'|'.join(_ORDINALS)})\b"
)


@dataclass(frozen=True)
class _Column:
    heading: Heading
    name: str
    """As a mapping must write it."""
    cells: list[str]

    @property
    def words(self) -> str:
        return f"{self.heading.group} {self.heading.label}".replace("_", " ").strip()

    @property
    def holds(self) -> str:
        """What most of its filled cells are: days, clocks, hours or text. An empty column holds nothing."""
        tests: dict[str, Callable[[str], object]] = {
            "days": is_day,
            "clocks": read_clock,
            "hours": is_duration,
        }
        if (
            re.search("(?i)date|day|일자|날짜", self.words)
            and self.cells
            and all(map(wide_headers.is_serial_day, self.cells))
        ):
            return "days"
        with_digits = sum(bool(re.search(r"\d", each)) for each in self.cells)
        enough = max(0.6 * with_digits, len(self.cells) / 2)
        kinds = (
            kind for kind, test in tests.items() if sum(bool(test(each)) for each in self.cells) >= enough
        )
        return next(kinds, "text") if self.cells else "nothing"

    @property
    def may_be_hours(self) -> bool:
        return self.holds in ("hours", "clocks", "nothing")


def wide_shape(sheet: Sheet, blank: Source) -> Keys | None:
    """Return the table, and `wide` or `groups`, if the sheet is plainly a wide log."""
    widest = max(_filled(row) for row in sheet.top)
    candidates = list(header_candidates(sheet, MAINTENANCE, blank))
    # Below the first row that is nearly as wide as the table, every row is a record.
    first = next(row for row in sheet.top if _filled(row) >= _MOST * widest)
    for rows in sorted((each for each in candidates if each[0][0] <= first[0]), key=len, reverse=True):
        columns = _columns(sheet, rows)
        if sum(bool(each.heading.label) for each in columns) < _MOST * widest:
            continue
        fields = match_headings(rows, [each.heading for each in columns], MAINTENANCE, blank, {}).fields
        own = [columns[groups[0][0]] for name, groups in fields.items() if name in _OF_FAULTS]
        is_of_faults = any(not wide_headers.is_total(each.heading) for each in own)
        title = " ".join([sheet.name or "", *(" ".join(cells) for at, cells in sheet.top if at < rows[0][0])])
        keys = _groups(columns) or (
            None
            if is_of_faults
            else _dates(columns, title) or _stops(columns, title) or _units(columns) or _assets(columns)
        )
        if keys:
            return keys | _title_units(keys, title)
    return None


def _title_units(keys: Keys, title: str) -> Keys:
    """The headers of a wide log name days or machines, so only its title can give the unit."""
    if "wide" not in keys or "cells" in keys["wide"]:
        return {}
    if not re.search(r"(?i)\b(minutes|minutos)\b|[(\[](mins?|분)\.?[)\]]", title):
        return {}
    return {"units": {"repair_hours" if keys["table"] == "maintenance" else "hours": "minutes"}}


def _filled(row: Row) -> int:
    return sum(bool(cell.strip()) for cell in row[1])


def _columns(sheet: Sheet, rows: tuple[Row, ...]) -> list[_Column]:
    headings = headings_of(rows)
    labels = Counter(heading.label for heading in headings)
    body = [
        cells for number, cells in sheet.top if number > rows[-1][0] and not wide_headers.is_weekdays(cells)
    ]
    return [
        _Column(
            heading,
            heading.names[0] if labels[heading.label] > 1 and heading.names else heading.label,
            [
                text
                for cells in body
                for each in cells[at : at + 1]
                if (text := each.strip()) and not is_placeholder(text)
            ],
        )
        for at, heading in enumerate(headings)
    ]


def _dates(columns: Sequence[_Column], title: str) -> Keys | None:
    days = wide_headers.dates_of([each.heading for each in columns], [])
    numbers = [day.day or 0 for day in days.values() if not day.written and not day.month]
    is_counting = sum(later == earlier + 1 for earlier, later in pairwise(numbers)) >= _FEWEST_DAY_NUMBERS - 1
    if len(days) < 2 or (numbers and not is_counting) or not all(columns[at].may_be_hours for at in days):
        return None
    is_down = _DOWN.search(title) and not _RUNNING.search(title)
    wide = {"headers": "started_at"} | ({"cells": "meter"} if _METER.search(title) and not is_down else {})
    return {"table": "maintenance" if is_down else "operating", "wide": wide}


def _units(columns: Sequence[_Column]) -> Keys | None:
    def is_unit(column: _Column) -> bool:
        name = wide_headers.unit_of(column.heading)
        is_machine = _MACHINE.search(column.words) or (
            name.unit and not name.equipment and not column.words.isdecimal()
        )
        is_run = _RUNNING.search(column.words) and name.whole != column.heading.label
        is_other = (
            _NO_HOURS.search(column.words)
            or _DOWN.search(column.words)
            or wide_headers.is_total(column.heading)
            or (column.holds == "clocks" and _time_role(column.words.casefold()))
        )
        is_id = column.words.casefold() in ("호기", "unit", "unit no", "unit no.") or re.search(
            r"(?i)(id|no\.?|number|번호)$", column.words
        )
        return bool((is_machine or is_run) and column.may_be_hours and not is_other and not is_id)

    found = list(filter(is_unit, columns))
    meters = [each for each in found if _METER.search(each.words) or _is_rising(each.cells)]
    found = [each for each in found if each not in meters] or meters
    if (
        len(found) < 2
        or not any(each.cells for each in found)
        or not any(_is_dated(each) for each in columns)
    ):
        return None
    has_units = any(wide_headers.unit_of(each.heading).unit for each in found)
    # Beside a column of faults or down time, engine hours and motor current are that record's details.
    if any(_DOWN.search(each.words) for each in columns):
        return None
    wide = {"headers": "unit" if has_units else "equipment", "columns": [each.name for each in found]}
    return {"table": "operating", "wide": wide | ({"cells": "meter"} if found == meters else {})}


def _assets(columns: Sequence[_Column]) -> Keys | None:
    """A date, and nothing else but a column of hours for each ship."""
    others = [each for each in columns if each.cells and not wide_headers.is_total(each.heading)]
    found = [each for each in others if each.holds == "hours" and _ASSET.search(each.words)]
    rest = [each for each in others if each not in found]
    if len(found) < 2 or len(rest) != 1 or not _is_dated(rest[0]):
        return None
    if any(_NO_HOURS.search(each.words) or _DOWN.search(each.words) for each in found):
        return None
    return {"table": "operating", "wide": {"headers": "asset", "columns": [each.name for each in found]}}


def _stops(columns: Sequence[_Column], title: str) -> Keys | None:
    """Under a title that speaks of down time: a date, and nothing else but each numbered machine's hours."""
    others = [each for each in columns if each.cells and not wide_headers.is_total(each.heading)]
    found = [each for each in others if each.holds == "hours" and re.search(r"\d", each.words)]
    rest = [each for each in others if each not in found]
    is_down = re.search("(?i)down ?time|outage|stoppage|parad|불가동|비가동|(정지|고장) ?시간", title)
    if not is_down or _RUNNING.search(title) or len(found) < 2 or len(rest) != 1 or not _is_dated(rest[0]):
        return None
    if any(re.search(r"(?i)shift|turno|cause|code|교대|\d조", each.words) for each in found):
        return None
    return {"table": "maintenance", "wide": {"headers": "asset", "columns": [each.name for each in found]}}


def _is_dated(column: _Column) -> bool:
    return column.holds == "days" or any(map(wide_headers.is_date, column.cells[:3]))


def _is_rising(cells: Sequence[str]) -> bool:
    """No day or month has so many hours."""
    numbers = [float(each.replace(",", "")) for each in cells if re.fullmatch(r"\d[\d,]*(\.\d+)?", each)]
    return bool(numbers) and min(numbers) > _HOURS_IN_MONTH and numbers[-1] > numbers[0]


def _groups(columns: Sequence[_Column]) -> Keys | None:
    stems: dict[str, dict[int, _Column]] = {}
    for column in columns:
        found = _ORDINAL.search(column.words)
        stem = " ".join(re.findall(r"[^\W\d]+", _ORDINAL.sub(" ", column.words).casefold()))
        same = stems.setdefault(stem, {})
        number = (int(found[1]) if found[1] else _ORDINALS.index(found[2].lower()) + 1) if found else None
        same[len(same) if number is None else number + 100] = column
    repeated = {stem: list(each.values()) for stem, each in stems.items() if stem and len(each) > 1}
    roles: dict[str, list[list[_Column]]] = {}
    for stem, its in repeated.items():
        if role := _role(stem, its):
            roles.setdefault(role, []).append(its)
    words = " ".join(stem for stem, its in repeated.items() if any(its in each for each in roles.values()))
    is_running = bool(_RUNNING.search(words) or _MACHINE.search(words)) and not _DOWN.search(words)
    if not is_running:
        roles = _in_order(roles, columns)
    is_numbered_outage = (
        "hours" in roles
        and _DOWN.search(words)
        and all(_ORDINAL.search(each.words) for each in roles["hours"][0])
    )
    counts = {len(its) for each in roles.values() for its in each}
    if len(counts) != 1 or not (
        ("started_at" in roles and roles.keys() & {"ended_at", "hours"}) or is_numbered_outage
    ):
        return None
    others = [
        each for each in columns if each.holds == "days" and not any(each in its for its in repeated.values())
    ]
    groups = [_group(roles, at, others[:1], is_running=is_running) for at in range(counts.pop())]
    return {"table": "operating" if is_running else "maintenance", "groups": groups}


def _in_order(
    roles: dict[str, list[list[_Column]]], columns: Sequence[_Column]
) -> dict[str, list[list[_Column]]]:
    """A machine stops and then starts, so of two times of day the first begins the outage."""
    times = [*roles.get("started_at", ()), *roles.get("ended_at", ())]
    if len(times) != 2 or any(its[0].holds != "clocks" for its in times):
        return roles
    first, second = sorted(times, key=lambda its: columns.index(its[0]))
    is_stop = re.search("(?i)stop|off|정지", first[0].words)
    return roles | {"started_at": [first], "ended_at": [second]} if is_stop else roles


def _time_role(words: str) -> str | None:
    return next((name for name in ("ended_at", "started_at") if re.search(_ROLES[name], words)), None)


def _role(stem: str, columns: Sequence[_Column]) -> str | None:
    holds = next((each.holds for each in columns if each.cells), "nothing")
    role = next((name for name, words in _ROLES.items() if re.search(words, stem)), None)
    length_word = re.search(
        r"hours|hrs|\bmins?\b|minutes|duration|downtime|소요|(정비|수리|중단|고장|운용|가동) ?시간", stem
    )
    is_length = bool(length_word or unit_in(columns[0].heading.remark))
    if holds == "text":
        return role if role in ("description", "equipment") else None
    if holds == "days" or (holds == "clocks" and not is_length and role != "delay_hours"):
        return role if role in ("started_at", "ended_at") else "started_at" if holds == "days" else None
    if role == "delay_hours":
        return role
    return (
        "hours"
        if holds != "nothing"
        and not _NO_HOURS.search(stem)
        and (is_length or re.fullmatch(r"outage|repair|고장|정비", stem))
        else None
    )


def _group(roles: dict[str, list[list[_Column]]], at: int, day: list[_Column], *, is_running: bool) -> Keys:
    names: dict[str, list[str]] = {}
    for role in sorted(roles, key=lambda each: each != "started_at"):
        # The first of each kind shows what it holds, since later groups are often empty.
        parts = sorted(roles[role], key=lambda its: its[0].holds != "days")
        own = [its[at].name for its in parts][: 2 if role.endswith("_at") else 1]
        if role.endswith("_at") and parts[0][0].holds != "days":
            own = (names.get("started_at") or [each.name for each in day])[:1] + own[:1]
        names["repair_hours" if role == "hours" and not is_running else role] = own
    if is_running:
        names = {role: own for role, own in names.items() if role not in ("delay_hours", "description")}
    keys: Keys = {"columns": {role: own[0] if len(own) == 1 else own for role, own in names.items()}}
    words = roles.get("started_at", roles.get("hours", []))[0][at].words
    if _MACHINE.search(words) and "equipment" not in names:
        bare = re.sub(
            r"(?i)\b(start|begin|from|on|out|down|outage|time|date|hours)\b|시작|기동|시각|시간|일시|고장|발생",
            " ",
            words,
        )
        name = wide_headers.unit_of(Heading(" ".join(bare.split()), ()))
        keys["constants"] = {
            key: each for key, each in (("equipment", name.equipment), ("unit", name.unit)) if each
        }
    return keys
