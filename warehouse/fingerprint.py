"""The digest of a row's values, which gives its made id. Rulings name records by it: it must never change.

It does not depend on column order, empty columns or file format. It reads nothing from the field registry.
"""

from collections.abc import Collection, Mapping

from fleetram.schemas.format_1 import FIRST_FIELDS
from fleetram.schemas.names import name_key
from fleetram.warehouse.store import identifier, literal

_TIMES = ("started_at", "ended_at", "in_service", "retired", "decided_on")


def fingerprint(table: str, present: Collection[str], unmapped: Mapping[str, str]) -> str:
    """SQL for the digest, given the columns that a file has and SQL for each unmapped header's value.

    A log's asset is left out, because its spellings are matched later.
    """
    parts = {
        name: _canonical(name)
        for name in FIRST_FIELDS[table]
        if name in present and (name != "asset" or table == "rulings")
    }
    parts |= {f"extra:{name_key(header)}": value for header, value in unmapped.items()}
    labelled = "".join(
        f", case when {parts[label]} is not null then chr(31) || {literal(label + '=')} end, {parts[label]}"
        for label in sorted(parts)
    )
    return f"(md5_number(concat(''{labelled})) & 18446744073709551615::uhugeint)::ubigint"


def _canonical(name: str) -> str:
    column = identifier(name)
    if name in _TIMES:
        return f"epoch_us({column})"
    if name.endswith("hours") or name == "meter":
        return f"try_cast({column} * 3600 as bigint)"
    return f"lower(replace({column}, ' ', ''))" if name == "equipment" else column
