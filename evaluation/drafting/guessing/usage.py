"""Guesses the columns of life units in an operating log, and those of labour in a maintenance log."""

from collections import defaultdict
from dataclasses import replace
from itertools import pairwise

import numpy as np

from fleetram.evaluation.drafting.guesses import SheetMapping, clauses
from fleetram.evaluation.drafting.guessing import vocabulary as words
from fleetram.evaluation.drafting.guessing.vocabulary import ranked, says
from fleetram.evaluation.drafting.guessing.work_words import standard_words
from fleetram.schemas.fields import OPERATING
from fleetram.schemas.findings.messages import Message
from fleetram.transforms.survey import Column, Survey
from fleetram.transforms.values.text import word_key

_UNITS = {
    "miles": "miles$ mi$ 마일",
    "km": "km$ kms$ kilomet distance odomet odo$ mileage 주행거리 거리 주행계 킬로",
    "rounds": "round rds$ shots$ fired 발수 사격 발사",
    "landings": "landing 착륙",
    "sorties": "sortie 소티 출격",
    "cycles": "cycle 사이클",
    "starts": "starts$ 시동",
}
"""The words of a header that name each unit. The first that fits is taken."""
_METER = "odomet odo$ meter$ counter reading cumul 누계 누적 적산 주행계"
_NO_AMOUNT = "per$ rate$ speed avg$ average fuel cost start$ begin out$ 속도 평균 연료 연비 출발"
_RUNNING = "hours$ hrs$ 운용시간 가동시간 운행시간 운전시간 비행시간"
_MAINTENANCE = "fault fail defect repair down maint work problem symptom 고장 결함 정비 수리 불가동"


def with_usage_table(survey: Survey) -> Survey:
    """A log of life units may have no hours, and so passes for one of maintenance."""
    if survey.table != "maintenance" or survey.shape or not any(map(_unit_of, survey.columns)):
        return survey
    is_of_faults = any(
        says(each, _MAINTENANCE) or each.field not in (None, *OPERATING.names) for each in survey.columns
    )
    return survey if is_of_faults else replace(survey, table="operating")


def guess_usage(mapping: SheetMapping) -> None:
    taken = set()
    for column in mapping.free:
        if not (unit := _unit_of(column)):
            continue
        is_named, is_rising = says(column, _METER), _rises(column, mapping)
        key = f"{'meters' if is_named or is_rising else 'usage'}.{unit}"
        if key not in taken:
            taken.add(key)
            reason = Message("running_total" if is_named or is_rising else "amount_per_row")
            if is_rising and not is_named:
                reason = clauses(reason, Message("never_falls"))
            mapping.add(key, column.header, reason, is_doubtful=is_rising and not is_named)
    numbers = [each for each in mapping.free if each.hours is not None and not _unit_of(each)]
    if taken and not mapping.found.keys() & {"hours", "meter"} and (hours := ranked(numbers, _RUNNING)):
        is_meter = says(hours[0], _METER) or _rises(hours[0], mapping)
        mapping.take("meter" if is_meter else "hours", hours[:1], Message("hours_run"))


def guess_labour(mapping: SheetMapping) -> None:
    """These fields leave their columns to others too, so one that stands in for down time is still labour."""
    numbers = [each for each in mapping.survey.columns if _is_all_amounts(each)]
    labour = ranked(numbers, words.LABOUR, unless="cost rate$ price 비용 단가")
    crews = [each for each in ranked(numbers, words.CREW, unless="id$ code$") if each not in labour]
    guesses = {
        "labour_hours": (labour, Message("holds_labour")),
        "crew_size": (crews, Message("holds_crew")),
        **{
            name: ([each for each in mapping.free if _has_words_of(name, each)], Message("by_values"))
            for name in ("maintenance_level", "delay_cause")
        },
    }
    for name, (columns, reason) in guesses.items():
        if columns and not any(each.field == name for each in mapping.survey.columns):
            mapping.add(f"columns.{name}", columns[0].header, reason)


def _unit_of(column: Column) -> str | None:
    has_numbers = any(text[0].isdigit() for text in column.counts) and column.moments is None
    if not (has_numbers or column.hours is not None) or column.field or says(column, _NO_AMOUNT):
        return None
    return next((unit for unit, keywords in _UNITS.items() if says(column, keywords)), None)


def _rises(column: Column, mapping: SheetMapping) -> bool:
    """Whether it grows from each of an asset's rows to the next, too often for chance."""
    asset, start = mapping.found.get("asset"), mapping.found.get("started_at")
    if column.hours is None or not start or start.moments is None:
        return False
    series = defaultdict(list)
    for at in np.argsort(start.moments, kind="stable"):
        if np.isfinite(column.hours[at]):
            series[asset.cells[at] if asset else None].append(column.hours[at])
    steps = np.array([later - earlier for each in series.values() for earlier, later in pairwise(each)])
    return bool((steps > 0).sum() >= 4 + 10 * (steps < 0).sum())


def _is_all_amounts(column: Column) -> bool:
    """A mapped column with a bad cell would reject its row."""
    return column.hours is not None and (column.hours >= 0).sum() == column.counts.total()


def _has_words_of(name: str, column: Column) -> bool:
    known = standard_words(name)
    meanings = [known.get(word_key(text)) for text in column.counts.elements()]
    return len(set(meanings) - {None}) > 1 and meanings.count(None) < len(meanings) / 2
