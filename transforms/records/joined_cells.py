"""One value from several cells: a date with its time of day, or a number with its unit."""

from collections.abc import Sequence

import pyarrow as pa
import pyarrow.compute as pc

from fleetram.transforms.sheets import Mask
from fleetram.transforms.values import text
from fleetram.transforms.values.respelling import fold, is_unit_word
from fleetram.transforms.values.time_spellings import as_clock_text

_ONGOING = (
    *("진행", "진행중", "진행 중", "미완료", "미결", "미정", "정비중", "정비 중", "수리중", "수리 중"),
    *("open", "ongoing", "pending", "in progress", "tbd"),
)
_MORE_ONGOING = (
    *("on-going", "on going", "in-progress", "still open", "not yet", "continuing", "active", "present"),
    *("abierto", "abierta", "pendiente", "en curso", "en proceso", "aberto", "aberta", "em aberto"),
    *("pendente", "em andamento", "조치중", "조치 중"),
)
_NO_DATE = r"^0+[./-]0+[./-]0+$|^0{8}$"
_MIDNIGHT = r"[ T]0?0:00(:00(\.0+)?)?$"
_ANY_MIDNIGHT = r"(?i)[ T](0?0:00(:00(\.0+)?)?Z?|12:00(:00)? ?AM|오전 12:00(:00)?)$"
_ANY_CLOCK = r"(?i)[ T](오[전후] )?\d\d?:\d\d.*$"


def says_ongoing(cells: pa.Array, *, has_more_spellings: bool) -> Mask:
    """Mark the ends that say that the record is not over."""
    if not has_more_spellings:
        return text.to_mask(pc.is_in(pc.utf8_lower(cells), pa.array(_ONGOING)))
    words = {*_ONGOING, *_MORE_ONGOING}
    return text.to_mask(text.map_distinct(cells, lambda cell: fold(cell) in words, pa.bool_()))


def join_date_and_clock(
    parts: Sequence[pa.Array], *, is_date_shared: bool, has_more_spellings: bool
) -> pa.Array:
    """The last part is the time of day. `is_date_shared` says that this end has the start's date."""
    day, clock = text.join(parts[:-1], " "), text.map_distinct(parts[-1], as_clock_text)
    if not has_more_spellings:
        day = pc.replace_substring_regex(day, _MIDNIGHT, "")
    else:
        day = pc.replace_substring_regex(day, _ANY_CLOCK if is_date_shared else _ANY_MIDNIGHT, "")
        day = pc.if_else(pc.match_substring_regex(day, _NO_DATE), text.NO_TEXT, day)
        # For a time that has not come, an export writes 00:00:00 beside no date, or one word in both cells.
        is_unset = ~text.is_filled(day) & text.to_mask(pc.match_substring_regex(clock, r"^[0:]+$"))
        is_ongoing = says_ongoing(clock, has_more_spellings=True)
        day = pc.if_else(is_ongoing, clock, day)
        clock = pc.if_else(is_unset | says_ongoing(day, has_more_spellings=True), text.NO_TEXT, clock)
    if is_date_shared:  # The start's date with no end time beside it is no end.
        day = pc.if_else(parts[-1].is_valid(), day, text.NO_TEXT)
    return text.join([day, clock], " ")


def holds_units(cells: pa.Array) -> bool:
    """Whether a column that is listed after a duration gives that one's unit, and is not a further part."""
    return any(map(is_unit_word, cells.drop_null().unique().to_pylist()))
