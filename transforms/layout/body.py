"""The rows under a header, cleaned, without the blank, repeated, comment and totals rows."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fleetram.schemas.errors import FileRefusedError
from fleetram.schemas.findings.messages import Message
from fleetram.schemas.limits import MAX_CELL_CHARACTERS
from fleetram.schemas.reading import NOTHING_AT_STAKE
from fleetram.transforms.layout.headers import TOTAL_WORDS, Header, header_key
from fleetram.transforms.notes import Notes
from fleetram.transforms.sheets import Block, Mask, Sheet, block_of, long_cell_error
from fleetram.transforms.values.text import clean, is_filled, join, map_distinct, to_mask

_TOTAL = (
    r"(?i)^[^\pL\pN]*(\d{1,4}\s*(년|월|분기)\s*)*(월간?|연간?|monthly\s*)?("
    + "|".join(r"[\s-]*".join(word) for word in TOTAL_WORDS)
    + r"|누\s*계)\s*(hours|시간)?\s*(\(.*\))?[^\pL\pN]*$"
)
GROUP_TOTAL = r"(?i)^(sub)?total\b|\b(sub)?total:?$|[소합] ?계$"
"""Under a group of a report, such as "T-1 Total"."""
_COUNT = r"(?i)^(총|합계|total:?)\s*:?\s*\d+\s*(척|대|건|ships?|assets?|records?|rows?)$"
_NEVER_ASSETS = pa.array(
    ["합계", "합 계", "소계", "소 계", "총계", "누계", "Subtotal", "Grand Total", "Grand total"]
)
_COMMENT = r"^(#+ \pL|//|※)"
_LONE_COMMENT = (
    r"(?i)^(#[^\d]|#$|```|\(\d+ rows?( affected)?\)$|\* |주\)|notes?:|page \d+( ?(of|/) ?\d+)?$"
    r"|\PL*(이\s*하\s*(여\s*백|빈\s*칸)|끝|end of report)\PL*$)"
)
_SIGNATURE = (
    r"(?i)^((작성|확인|검토|승인|결재|출력)(자|일|일자|일시)?"
    r"|(prepared|checked|approved|printed|generated|exported)( by| on| at)?)\s*[:：]"
)
_COUNTERS = ("순번", "연번", "번호", "no", "#")
_DITTOS = pa.array(["〃", '"', "''", "″", "”", "“", "상동", "同上", "위와 같음", "ditto", "Ditto"])
_RULE = r"^[-=_:+| ]+$"


def read_body(
    sheet: Sheet, header: Header, notes: Notes, totals: list[Block] | None = None
) -> Iterator[Block]:
    """Yield at least one block, so that an empty log still has its columns. `totals` gains the totals."""
    width, is_empty = len(header.headings), True
    above = [pa.nulls(1, pa.string())] * width
    for raw in sheet.blocks(header.rows[-1][0], width):
        _check_lengths(raw)
        block = replace(raw, columns=[clean(column) for column in raw.columns])
        block = block.where(~_is_furniture(block, sheet, header, notes, totals))
        if len(block.rows):
            block = replace(block, columns=list(map(_without_dittos, block.columns, above)))
            block, is_heading = _filled_down(block, header, above)
            above = [column[-1:] for column in block.columns]
            block = block.where(~is_heading) if is_heading.any() else block
        notes.add_rows(block.rows, np.isin(block.rows, block.short_rows), lambda _: Message("short_row"))
        is_empty = False
        yield block
    if is_empty:
        yield block_of([], width)


def _without_dittos(cells: pa.Array, above: pa.Array) -> pa.Array:
    """A ditto mark is the cell above it. Taken as a name, it would be an asset that is nearly always up."""
    return _from_above(cells, above, to_mask(pc.is_in(cells, _DITTOS)))


def _from_above(cells: pa.Array, above: pa.Array, is_taken: Mask) -> pa.Array:
    if not is_taken.any():
        return cells
    origins = np.maximum.accumulate(np.where(is_taken, 0, np.arange(1, len(cells) + 1)))
    return pa.concat_arrays([above, cells]).take(origins)


def _filled_down(block: Block, header: Header, above: list[pa.Array]) -> tuple[Block, Mask]:
    """A grouped report names each group once. Also mark the rows that do nothing else."""
    named = {at for group in header.fill_down for at in group}
    if not named:
        return block, np.zeros(len(block.rows), bool)
    is_record = np.isin(block.rows, list(block.faults))
    columns = list(block.columns)
    for at, cells in enumerate(block.columns):
        if at in named:
            columns[at] = _from_above(cells, above[at], ~is_filled(cells))
        else:
            is_record |= is_filled(cells)
    return replace(block, columns=columns), ~is_record


def _check_lengths(block: Block) -> None:
    for column in block.columns:
        if (pc.max(pc.binary_length(column)).as_py() or 0) > MAX_CELL_CHARACTERS:
            is_long = to_mask(pc.greater(pc.utf8_length(column), MAX_CELL_CHARACTERS))
            if is_long.any():
                raise long_cell_error(int(block.rows[is_long][0]))


def _is_furniture(
    block: Block, sheet: Sheet, header: Header, notes: Notes, totals: list[Block] | None
) -> Mask:
    """Mark the rows that are not records. A row that has a time is one, unless its asset is 합계."""
    is_suspect = np.ones(len(block.rows), bool)
    times = header.fields.get("started_at") or header.fields.get("decided_on")
    if times:
        time = pc.coalesce(*(block.columns[at] for at in times[0]))
        is_suspect = ~to_mask(pc.and_(pc.greater_equal(time, "0"), pc.less(time, ":")))
        is_suspect[is_suspect] = ~to_mask(
            pc.match_substring_regex(time.filter(pa.array(is_suspect)), r"\d\d")
        )
    if "asset" in header.fields:
        is_suspect |= to_mask(pc.is_in(block.columns[header.fields["asset"][0][0]], _NEVER_ASSETS))
    if not is_suspect.any():
        return is_suspect
    suspects = block.where(is_suspect)
    first = pc.coalesce(*suspects.columns)
    filled = np.sum([is_filled(column) for column in suspects.columns], axis=0)
    is_blank = _is_unused(suspects, header) & ~np.isin(suspects.rows, list(block.faults))
    is_comment = to_mask(pc.match_substring_regex(first, f"{_COMMENT}|{_SIGNATURE}")) | (
        to_mask(pc.match_substring_regex(first, _LONE_COMMENT)) & (filled == 1)
    )
    text = join(suspects.columns, " ")
    is_rule = to_mask(pc.match_substring_regex(text, _RULE))
    is_total = _is_total(suspects, first, header)
    notes.add_rows(
        suspects.rows,
        is_total,
        lambda at: Message("totals_row", text=text[at].as_py()[:80]),
        [NOTHING_AT_STAKE],
    )
    if totals is not None and is_total.any():
        totals.append(suspects.where(is_total))
    is_repeat = _repeats_top(text, sheet, header)
    _check_other_header(suspects.where(~is_repeat), header)
    is_suspect[is_suspect] = is_blank | is_comment | is_rule | is_total | is_repeat
    return is_suspect


def _is_unused(block: Block, header: Header) -> Mask:
    """A form's spare lines are empty, but for their numbers and the zeros of their formulas."""
    is_used = np.zeros(len(block.rows), bool)
    for heading, cells in zip(header.headings, block.columns, strict=True):
        printed = r"^\d+$" if header_key(heading.label) in _COUNTERS else r"^0+([.,:]0+)*$"
        is_used |= is_filled(cells) & ~to_mask(pc.match_substring_regex(cells, printed))
    return ~is_used


def _is_total(block: Block, first: pa.Array, header: Header) -> Mask:
    keys = [
        header.fields[name][0][0] for name in ("record_id", "asset", "started_at") if name in header.fields
    ]
    columns = [first, *(block.columns[at] for at in keys)]
    pattern = f"{_TOTAL}|{_COUNT}" + f"|{GROUP_TOTAL}" * bool(header.fill_down)
    return np.asarray(np.any([to_mask(pc.match_substring_regex(each, pattern)) for each in columns], axis=0))


def _repeats_top(text: pa.Array, sheet: Sheet, header: Header) -> Mask:
    """Each page of a printout, and each of several joined exports, repeats the title and the header."""
    top = {header_key(" ".join(cells)) for number, cells in sheet.top if number <= header.rows[-1][0]}
    starts = pa.array([key[:1] for key in top], pa.string())
    initial = pc.utf8_lower(pc.utf8_slice_codeunits(pc.utf8_ltrim(text, "#*_([\"' "), 0, 1))
    candidates = pc.if_else(pc.is_in(initial, starts), text, None)
    return to_mask(map_distinct(candidates, lambda row: header_key(row) in top, pa.bool_()))


def _check_other_header(block: Block, header: Header) -> None:
    """Under a second header with other columns, hours could be read from the wrong one."""
    words = [heading.label.lower() for heading in header.headings if not heading.label.isdecimal()]
    labels = pa.array(filter(None, words), pa.string())
    matches = np.sum([to_mask(pc.is_in(pc.utf8_lower(column), labels)) for column in block.columns], axis=0)
    is_header = matches >= max(2, len(labels) / 2)
    if is_header.any():
        raise FileRefusedError(Message("second_header", row=block.rows[is_header][0]))
