"""Cells as text: cleaning them, joining them, and turning their words into standard values."""

import re
from collections.abc import Callable, Mapping, Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fleetram.schemas.names import name_key
from fleetram.schemas.names import word_key as word_key
from fleetram.schemas.registry import Field
from fleetram.transforms.sheets import Mask

NO_TEXT = pa.scalar(None, pa.string())

_DASHES = ("-", "--", "---", "–", "—", "―", "－", "ㅡ")
_BLANK_TEXT = pa.array([*_DASHES, "N/A", "n/a", "N/a", "NULL", "null", "\\N"])
_BLANK_VALUES = {
    *_DASHES,
    *("n/a", "na", "n.a.", "null", "none", "nil", "nan", "nat", "<na>", "\\n", "없음", "해당없음", "무"),
}
_BOOLEANS = {
    **dict.fromkeys(("true", "yes", "y", "t", "1", "o", "예", "네", "참"), True),
    **dict.fromkeys(("false", "no", "n", "f", "0", "아니오", "아니요", "거짓"), False),
}
# Terminal colour codes, control characters but tab and line feed, and marks of no width.
_UNSEEN = r"\x1b\[[0-9;]*m|[\x00-\x08\x0b-\x1f\x7f\x{200b}\x{feff}]"


def to_mask(flags: pa.Array) -> Mask:
    """Return Arrow booleans as NumPy's, with null as false."""
    return np.asarray(flags.fill_null(False).to_numpy(zero_copy_only=False))


def is_filled(cells: pa.Array) -> Mask:
    return to_mask(cells.is_valid())


def has_any(cells: pa.Array, marks: bytes) -> bool:
    """Whether any cell may hold one of these bytes: a quick test that spares a slow one."""
    content = bytes(cells.buffers()[2] or b"")
    return any(mark in content for mark in marks)


def clean(cells: pa.Array) -> pa.Array:
    """Trim, compose (NFC) and drop unseen characters. An empty cell becomes null."""
    content = np.frombuffer(cells.buffers()[2] or b"", np.uint8)
    if not content.size or (content.min() >= 0x20 and content.max() < 0x7F):
        return _without_empty(pc.ascii_trim_whitespace(cells))
    coded = cells.dictionary_encode()
    distinct = pc.replace_substring_regex(coded.dictionary, _UNSEEN, "")
    distinct = pc.utf8_normalize(pc.replace_substring(distinct, "\xa0", " "), "NFC")
    return _without_empty(pc.utf8_trim_whitespace(distinct)).take(coded.indices)


def _without_empty(cells: pa.Array) -> pa.Array:
    return _without(cells, pc.equal(pc.binary_length(cells), 0))


def _without(cells: pa.Array, is_dropped: pa.Array) -> pa.Array:
    return pc.if_else(is_dropped, NO_TEXT, cells) if pc.any(is_dropped).as_py() else cells


def without_placeholders(cells: pa.Array) -> pa.Array:
    """Empty the text cells that hold a dash or N/A. Words such as None may be real text, and stay."""
    if (pc.min(pc.binary_length(cells)).as_py() or 0) > 4:
        return cells
    return _without(cells, pc.is_in(cells, _BLANK_TEXT))


def is_placeholder(text: str) -> bool:
    """Whether a cell that should hold a time or a number says that there is none."""
    return text in _BLANK_VALUES or name_key(text) in _BLANK_VALUES


def bare_ids(cells: pa.Array) -> pa.Array:
    """Undo what exports do to a numeric id: 12.0 from a column of floats, ="007" and '007 to keep zeros."""
    if has_any(cells, b"\xef"):  # The first byte of full-width letters and digits.
        cells = pc.utf8_normalize(cells, "NFKC")
    if not has_any(cells, b".='"):
        return cells
    return pc.replace_substring_regex(cells, r"""^(?:(\d+)\.0|="(.+)"|'(\d+))$""", r"\1\2\3")


def unguard(cells: pa.Array) -> pa.Array:
    """Drop the apostrophe that keeps a spreadsheet from reading text as a formula."""
    return pc.replace_substring_regex(cells, r"^'([=+\-@])", r"\1")


def join(parts: Sequence[pa.Array], separator: str) -> pa.Array:
    """Join cells across columns, skipping the empty ones."""
    joined = parts[0]
    for part in parts[1:]:
        joined = pc.coalesce(pc.binary_join_element_wise(joined, part, separator), joined, part)
    return joined


def map_distinct(
    cells: pa.Array, convert: Callable[[str], object], to: pa.DataType | None = None
) -> pa.Array:
    """Convert each distinct value once."""
    coded = cells.dictionary_encode()
    converted = pa.array([convert(text) for text in coded.dictionary.to_pylist()], to or pa.string())
    return converted.take(coded.indices)


def map_values(cells: pa.Array, values: Mapping[str, str]) -> pa.Array:
    """Apply a `[source.values]` table: "*" is any other value, and "" an empty cell."""
    by_key = {word_key(text): value for text, value in values.items()}

    def convert(text: str) -> str | None:
        if text in values or word_key(text) in by_key:
            return values.get(text, by_key[word_key(text)]) or None
        return (values.get("" if text in _DASHES else "*", text)) or None

    mapped = map_distinct(cells, convert)
    return pc.if_else(cells.is_null(), values[""], mapped) if values.get("") else mapped


def standardise(cells: pa.Array, field: Field) -> pa.Array:
    """Replace each known word by its standard value, and keep the others as typed."""
    by_key = {word_key(word): value for value, words in field.words.items() for word in (value, *words)}

    def convert(text: str) -> str:
        if word_key(text) in by_key:
            return by_key[word_key(text)]
        # Forms pair a code with its meaning: "F1 임무필수", "고장(corrective)". Or they tick one: "□F1 ■F2".
        ticked = re.sub(r"[□☐][^■☑▣]*|[■☑▣]", " ", text)
        meanings = {by_key.get(word_key(part)) for part in re.findall(r"[^\s()\[\]:/,-]+", ticked)}
        return (meanings.pop() or text) if len(meanings) == 1 else text

    return map_distinct(cells, convert)


def read_booleans(cells: pa.Array) -> pa.Array:
    return map_distinct(cells, lambda text: _BOOLEANS.get(word_key(text)), pa.bool_())
