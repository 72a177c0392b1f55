"""Guesses which columns name the asset, by their headers, their cells, and how their records overlap."""

import re
from collections.abc import Sequence

import numpy as np

from fleetram.evaluation.drafting.guesses import RunnerUp, SheetMapping, clauses, instead
from fleetram.evaluation.drafting.guessing import vocabulary as words
from fleetram.evaluation.drafting.guessing.agreement import overlap_share
from fleetram.evaluation.drafting.guessing.vocabulary import keyword_rank, says
from fleetram.schemas.findings.messages import Message
from fleetram.transforms.survey import Column
from fleetram.transforms.values.respelling import fold, is_unit_word

_NO_NAME = re.compile(
    r"0+(\.0+)?|\W+|unknown|unk|unassigned|unspecified|undefined|none|nil|null|nan|n\.?/?a\.?|tbd|blank"
    r"|\(blank\)|not (available|applicable|assigned|specified)|no (asset|equipment)|desconocido|desconhecido"
    r"|sin (asignar|equipo|dato)s?|nao informado|s/n|미상|불명|없음|해당 ?없음|미정|미지정"
)
_FLAGS = {"0", "1", "y", "n", "yes", "no", "true", "false", "x", "si", "sim", "nao"}
_CODE = re.compile(r"[^\W\d][\w -]{0,12}\d[\w-]*")
_NUMBERED = re.compile(r"(unit|unidade?|u|no\.?|#|line|gen|g|gt|st)?[ _#-]*\d{1,2}\s*(호기?)?")
_FIXED_PLACE = "station plant$ planta usina central$ 발전소"
"""Places whose units are not moved to another."""
_ON_BOARD = re.compile(
    r"\b(main engine|radar|sonar|steering gear|windlass|gyro|galley|landing gear|avionics|motor principal)\b"
    r"|주기관|추진|레이[더다]|소나|음탐|조타|타기|양묘|함포|자이로|조수기"
)
"""Equipment that is part of a ship or an aircraft, and no asset by itself."""
_SHIP_NAME = re.compile(r".+((?<![결포])함|호정)|(HMS|USS|ROKS|M/?V) .+|(?!FY|CY|WK)[A-Z]{2,4}-\d{1,3}")
_OFTEN = 0.15
"""The share of overlapping records from which one name is likely several assets."""


def guess_asset(mapping: SheetMapping, file_stem: str) -> None:
    if "asset" not in mapping.found and (columns := _alternatives(mapping)):
        mapping.take("asset", columns, Message("asset_in_one_of"), is_doubtful=True)
        return
    scores = {each: _score(each) for each in mapping.unused if _could_name(each, mapping)}
    candidates = sorted((each for each in scores if scores[each] > 0), key=lambda each: -scores[each])
    known = mapping.found.get("asset")
    if known and not known.cells:
        return
    if known and known.counts:
        candidates = list(dict.fromkeys([known, *candidates]))
    if candidates and candidates[0] is not known and _holds_ships_equipment(candidates[0]):
        _take_constant(mapping, file_stem, candidates[:1])
        return
    if not candidates:
        _take_constant(mapping, file_stem, list(scores))
        return
    best, *others = candidates
    if best is known or not _take_two(mapping, best, [each for each in scores if each is not best]):
        _take_one(mapping, best, others, scores)


def _alternatives(mapping: SheetMapping) -> list[Column]:
    """Return the columns, such as Truck and Excavator, of which each row fills one."""
    columns = [
        each
        for each in mapping.unused
        if says(each, words.ASSET) and not says(each, words.NOT_AN_ASSET) and each.filled_share < 0.95
        if each.moments is None or each.hours is not None
    ]
    filled = np.sum([[bool(cell) for cell in each.cells] for each in columns], axis=0)
    names = [name for each in columns for name in each.counts]
    # Truck 1 and excavator 1 would become one asset.
    is_distinct = len(columns) > 1 and len(set(names)) == len(names)
    return columns if is_distinct and filled.max() == 1 and filled.mean() >= 0.9 else []


def _holds_ships_equipment(column: Column) -> bool:
    """Several kinds of it, and not a fleet of radars."""
    found = [_ON_BOARD.search(fold(text)) for text in column.counts]
    kinds = {each and each[0] for each in found}
    is_equipment = says(column, f"{words.EQUIPMENT} system equip") and not says(column, words.WHOLE_ASSET)
    return is_equipment and len(kinds) > 1 and sum(map(bool, found)) >= len(found) / 5


def _could_name(column: Column, mapping: SheetMapping) -> bool:
    if column.field not in (None, "asset", "equipment", "unit", "place") and column not in mapping.free:
        return False
    if says(column, "unit uom") and all(map(is_unit_word, column.counts)):
        return False
    if column.is_clock or (column.moments is not None and column.hours is None):
        return False
    names = column.counts.keys() - _placeholders(column)
    is_measure = sum(bool(re.fullmatch(r"-?\d*[.,]\d*[1-9]\d*", text)) for text in names) > len(names) / 4
    is_flag = {fold(text) for text in column.counts} <= _FLAGS and set(column.counts) != {"1"}
    is_named = says(column, words.ASSET) and (says(column, words.NAMING) or len(column.header.split()) == 1)
    return bool(names) and not is_measure and (is_named or not is_flag) and column.filled_share > 0.3


def _score(column: Column) -> float:
    """Positive for a column that may name the asset. A header counts for more than the cells' look."""
    names, rows = len(column.counts), column.counts.total()
    is_coded = sum(bool(_CODE.fullmatch(text)) for text in column.counts) > 0.8 * names
    is_prose = np.mean([len(text.split()) for text in column.counts]) > 6
    if (rank := keyword_rank(column, words.ASSET)) is not None:
        score = (8 if says(column, words.WHOLE_ASSET) else 6) - rank / 100
    elif (rank := keyword_rank(column, words.PLACE)) is not None:
        score = 3 - rank / 100
    elif says(column, f"{words.RECORD_ID.split(' id$')[0]} {words.DESCRIPTION} part shift crew user by$"):
        return 0
    else:
        is_named = says(column, "id$ name nombre nome") and len(words.words_of(column.header)) == 1
        score = 1.5 if (is_coded or is_named) and names < rows and not says(column, "code") else -9
    return (
        score
        + 0.5 * is_coded
        + 0.6 * says(column, words.NAMING.split(" name")[0])
        - (5.5 if says(column, "type model tipo 종류") and score > 5 else 9)
        * says(column, words.NOT_AN_ASSET)
        - 2.5 * says(column, "desc part sub component")
        - 4 * is_prose
        - 2.5 * (names == 1 < rows and not says(column, words.WHOLE_ASSET))
        - 2 * (names == rows > 20)
        - 6 * (1 - column.filled_share)
    )


def _placeholders(column: Column) -> list[str]:
    """Among assets numbered 1, 2 and 3, there may well be a 0."""
    is_counted = bool(column.counts.keys() & {"1", "2", "01", "001"})
    return [
        text
        for text in column.counts
        if _NO_NAME.fullmatch(fold(text)) and not (is_counted and text[0] == "0")
    ]


def _overlap(mapping: SheetMapping, names: Sequence[Column]) -> float:
    if not mapping.moments.keys() >= {"started_at", "ended_at"}:
        return 0.0
    return overlap_share(names, mapping.moments["started_at"], mapping.moments["ended_at"])


def _take_two(mapping: SheetMapping, best: Column, others: Sequence[Column]) -> bool:
    """Take a second column where one name stands for several assets: unit 1 of each station."""
    alone = _overlap(mapping, [best])
    is_numbered = all(_NUMBERED.fullmatch(fold(text)) for text in best.counts)
    pairs = []
    for other in others:
        if says(other, words.NOT_AN_ASSET) or not _splits(other, best) or _is_order_line(other, mapping):
            continue
        is_whole = says(other, f"{words.PLACE} system") and not says(best, "serial vin$")
        is_part = says(other, "node unit$ unitname unidad 호기") or (
            says(other, words.ASSET) and not says(best, words.WHOLE_ASSET) and says(other, words.NAMING)
        )
        together = _overlap(mapping, [best, other])
        is_cured = alone >= _OFTEN and together <= alone / 3
        is_reused = is_numbered and is_whole and not says(best, words.WHOLE_ASSET)
        if (is_cured and (is_whole or is_part) and not _is_on_board(best, other)) or is_reused:
            pairs.append((round(together, 2), [other, best] if is_whole else [best, other], is_cured))
    if not pairs:
        return False
    together, pair, is_cured = min(pairs, key=lambda each: each[0])
    reason = Message("asset_under_several", part=pair[1].header, whole=pair[0].header)
    if is_cured:
        reason = Message("asset_alone_overlaps", header=best.header, share=alone)
    runner_up = instead("asset", [best], is_refuted=is_cured or says(pair[0], _FIXED_PLACE))
    mapping.take(
        "asset",
        pair,
        Message("asset_in_two", reason=reason, first=pair[0].header, second=pair[1].header),
        is_doubtful=True,
        runner_up=runner_up,
    )
    return True


def _is_order_line(column: Column, mapping: SheetMapping) -> bool:
    """Lines 1, 2 and 3 of one work order are no production lines."""
    if not says(column, "line$ linea$ linha$") or not all(text.isdigit() for text in column.counts):
        return False
    orders = [each for each in mapping.survey.columns if says(each, "wo$ order job orden ordem ot$ os$")]
    return says(column, "wo$ order") or any(each.moments is None and _splits(column, each) for each in orders)


def _is_on_board(best: Column, other: Column) -> bool:
    """A ship's systems fail side by side, and it is still one ship. Press 1 and press 2 are two machines."""
    is_machines_number = says(best, "machine maquina 설비 기계") and says(other, "호기")
    return says(best, words.WHOLE_ASSET) and not says(other, words.PLACE) and not is_machines_number


def _splits(other: Column, column: Column) -> bool:
    """Whether some name in `column` occurs with several values of `other`."""
    pairs = {pair for pair in zip(column.cells, other.cells, strict=True) if all(pair)}
    return len(pairs) > len({name for name, _ in pairs})


def _take_one(
    mapping: SheetMapping, best: Column, others: Sequence[Column], scores: dict[Column, float]
) -> None:
    is_known, is_named = best is mapping.found.get("asset"), says(best, words.ASSET)
    reason = Message("asset_by_header" if is_named else "asset_by_cells")
    rivals = [each for each in others if _splits(each, best) or _splits(best, each)]
    rivals = [each for each in rivals if not is_named or (says(each, words.ASSET) and not is_known)]
    runner_up: RunnerUp | None = None
    if rivals:
        runner_up = instead("asset", rivals[:1], is_refuted=scores[best] - scores[rivals[0]] > 1.5)
    if (share := _overlap(mapping, [best])) >= _OFTEN:
        parts = [each for each in scores if each is not best and scores[each] > 0 and _splits(each, best)]
        reason = clauses(reason, Message("asset_overlaps", share=share))
        if parts:
            part = min(parts, key=lambda each: _overlap(mapping, [best, each]))
            runner_up = instead("asset", [best, part], is_refuted=_is_on_board(best, part))
    if not runner_up and _may_be_parts(best):
        reason = clauses(reason, Message("asset_may_be_parts"))
        runner_up = RunnerUp(Message("as_one_asset"), {"columns.asset": None, "constants.asset": "one"})
    if shared := _lists_of_names(best):
        rows = sum(best.counts[text] for text in shared)
        reason = clauses(reason, Message("asset_lists", count=rows, text=shared[0][:60]))
    is_doubtful = bool(runner_up or shared) or share >= _OFTEN or scores.get(best, 9) < 4
    if is_doubtful or not is_known:
        mapping.take(
            "asset", [best], reason, is_doubtful=is_doubtful, runner_up=runner_up, may_flatter=bool(shared)
        )
    for text in _placeholders(best)[:10]:
        reason = Message("asset_placeholder", text=text, count=best.counts[text])
        mapping.add(f"values.asset.{text}", "", reason, is_doubtful=True)


def _lists_of_names(column: Column) -> list[str]:
    """Return the cells, such as "M1, M2", that name several of the column's other assets."""
    names = set(map(fold, column.counts))
    parted = {text: re.split(r" ?[,;/&+] ?| (?:and|y|e|및) ", fold(text)) for text in column.counts}
    return [text for text, parts in parted.items() if len(names.intersection(parts)) > 1]


def _may_be_parts(column: Column) -> bool:
    """Assets have numbers. "Pump" and "Boiler" may be two, or parts of one, which is then down for both."""
    is_numbered = sum(bool(re.search(r"\d", text)) for text in column.counts) > len(column.counts) / 2
    is_named = says(column, f"{words.EQUIPMENT} system") and not says(column, words.WHOLE_ASSET)
    return is_named and len(column.counts) > 1 and not is_numbered


def _take_constant(mapping: SheetMapping, file_stem: str, columns: Sequence[Column]) -> None:
    reason = Message("asset_constant")
    recurring = [
        each
        for each in columns
        if 1 < len(each.counts) < each.counts.total()
        and each.hours is None
        and not says(each, f"{words.NOT_AN_ASSET} {words.DESCRIPTION}")
    ]
    best = min(recurring, key=lambda each: _overlap(mapping, [each]), default=None)
    runner_up = instead("asset", [best]) if best else None
    name = file_stem
    if _SHIP_NAME.fullmatch(mapping.survey.sheet or ""):
        name, reason = "{sheet}", Message("asset_by_sheet")
    mapping.add("constants.asset", name, reason, is_doubtful=True, runner_up=runner_up)
