"""What the words of a log of states say of why an asset is down."""

import re

import pyarrow as pa
import pyarrow.compute as pc

from fleetram.schemas.names import word_key
from fleetram.transforms.values.text import map_distinct

_WORDS = {
    "supply": (
        *("NMCS", "NMC-S", "NMCB", "NORS", "AWP", "WMATL", "awaiting parts", "awaiting spares"),
        *("waiting for parts", "waiting on parts", "waiting parts", "waiting for spares"),
        *("부품대기", "수리부속대기", "자재대기", "보급대기", "보급불가동"),
    ),
    "maintenance": ("NMCM", "maintenance", "repair", "정비", "정비중", "수리", "수리중"),
}
_STATES = {word_key(word): state for state, words in _WORDS.items() for word in words}
# Unlike "up" or "running", these cannot be the state in which a log happens to open.
_REPAIRED = re.compile(
    r"repaired|fixed|restored|resolved|rectified|recovered|cleared|rts|(fault|repairs?)(end(ed)?|completed?|done)"
    r"|(back|returned|return|restored)(up|online|(in|into|to)(service|operation))"
    r"|복구(완료|됨)?|(수리|정비|조치)완료|재가동"
)


def down_states(*columns: pa.Array) -> pa.Array:
    """`supply` or `maintenance` for each row, by the first of these columns that says so."""
    return pc.coalesce(*(map_distinct(cells, lambda text: _STATES.get(word_key(text))) for cells in columns))


def with_repairs(states: pa.Array, events: pa.Array) -> pa.Array:
    """Add `repaired` where a row has no other state, and its own word says that an outage has ended."""
    said = map_distinct(events, lambda text: "repaired" if _REPAIRED.fullmatch(word_key(text)) else None)
    return pc.coalesce(states, said)


def as_starts(events: pa.Array) -> pa.Array:
    """Any word for waiting for parts means that the asset is down."""
    return map_distinct(events, lambda text: "start" if _STATES.get(word_key(text)) == "supply" else text)
