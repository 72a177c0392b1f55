"""Guesses whether a log is a grouped report, which names each asset or day only at its first record."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np

from fleetram.evaluation.drafting.guesses import SheetMapping
from fleetram.evaluation.drafting.guessing import vocabulary as words
from fleetram.evaluation.drafting.guessing.vocabulary import says
from fleetram.schemas.findings.messages import Message
from fleetram.transforms.layout.body import GROUP_TOTAL
from fleetram.transforms.survey import Column


def guess_fill_down(mapping: SheetMapping) -> None:
    """Later guesses see the columns filled, as the reader will."""
    columns = mapping.survey.columns
    names = [each for each in columns if each.field == "asset" or says(each, f"{words.ASSET} {words.PLACE}")]
    grouped = [each for each in names if _names_groups(each) and not _share_rows(each, names)]
    grouped += _days_named_once(columns)
    if not grouped:
        return
    filled = {each: _filled(each) for each in grouped}
    mapping.survey = replace(mapping.survey, columns=[filled.get(each, each) for each in columns])
    mapping.found = {name: filled.get(each, each) for name, each in mapping.found.items()}
    mapping.add("fill_down", [each.header for each in grouped], Message("named_once"), is_doubtful=True)


def _days_named_once(columns: list[Column]) -> list[Column]:
    """A diary writes each date once, in order, beside the first of that day's records."""
    dated = [each for each in columns if each.moments is not None and each.hours is None]
    if len(dated) != 1 or (day := dated[0]).moments is None or day.has_clocks or not day.cells[0]:
        return []
    steps = np.diff(day.moments[np.isfinite(day.moments)])
    is_in_order = (steps > 0).all() or (steps < 0).all()
    return dated if is_in_order and day.cells.count(None) > max(1, 0.2 * len(day.cells)) else []


def _names(column: Column) -> list[str | None]:
    return [cell for cell in column.cells if not (cell and re.search(GROUP_TOTAL, cell))]


def _names_groups(column: Column) -> bool:
    """In a log that merely lacks some names, the others recur."""
    names = _names(column)
    given = list(filter(None, names))
    is_text = column.moments is None or column.hours is not None
    is_sparse = len(set(given)) == len(given) <= 0.7 * len(names)
    return bool(names and names[0]) and is_text and is_sparse and not says(column, words.NOT_AN_ASSET)


def _share_rows(column: Column, names: list[Column]) -> bool:
    """Whether another column has a name wherever this one has none, and only there."""
    others = [each for each in names if each is not column and each.filled_share < 1]
    rows = zip(column.cells, *(each.cells for each in others), strict=True)
    return bool(others) and all(sum(map(bool, row)) == 1 for row in rows)


def _filled(column: Column) -> Column:
    kept = set(_names(column))
    cells: list[str | None] = []
    for cell in column.cells:
        cells.append(cell if (cell and cell in kept) or not cells else cells[-1])
    moments = column.moments
    if moments is not None:
        moments = moments[np.maximum.accumulate([at * bool(cell) for at, cell in enumerate(column.cells)])]
    return replace(column, cells=cells, counts=Counter(filter(None, cells)), moments=moments)
