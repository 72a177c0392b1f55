"""The program file as tables: settings, the calendar, and the names of assets and equipment."""

import hashlib
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import pairwise

from fleetram.schemas.names import name_key
from fleetram.schemas.program import Asset, Equipment, Program
from fleetram.schemas.times import end_us, local_time, month_starts, start_us
from fleetram.warehouse.requirements import put_requirements
from fleetram.warehouse.store import Store, literal

FOREVER_US = 1 << 60
"""As the macro `forever`."""


def put_criteria(store: Store, program: Program, as_of_us: int) -> None:
    _put_calendar(store, program, as_of_us)
    _put_assets(store, program)
    equipment_keys = _put_equipment(store, program)
    put_requirements(store, program, equipment_keys)
    evaluation = program.evaluation
    reference_key = equipment_keys.get(name_key(evaluation.reference_equipment or ""))
    required = Fraction(str(evaluation.required_ao or 0))
    settings = {
        "required_ao double": evaluation.required_ao,
        "required_numerator hugeint": str(required.numerator),
        "required_denominator hugeint": str(required.denominator),
        "confidence double": evaluation.confidence,
        "bound varchar": evaluation.bound,
        "down_scores varchar[]": list(evaluation.down),
        "has_assumed_mdt boolean": evaluation.assumed_mdt_hours is not None,
        "reference_key integer": reference_key,
        "expected_operating_share double": evaluation.expected_operating_share,
        "fleet_size bigint": program.about.fleet_size,
        "operating_sources integer": sum(source.table == "operating" for source in program.sources),
        "has_register boolean": program.has_register,
    }
    store.put("settings", ", ".join(settings), [list(settings.values())])
    left_out = ", ".join(map(literal, sorted(program.uncorrected)))
    store.run(f"create or replace macro corrected(name) as not list_contains([{left_out}]::varchar[], name)")


def evaluated_spans(program: Program, as_of_us: int) -> list[tuple[int, int]]:
    """Each period from its start to its end or the as-of time; empty if it has not begun."""
    spans = [period.span_us(program.timezone) for period in program.periods]
    return [(first, max(first, min(last, as_of_us))) for first, last in spans]


def _put_calendar(store: Store, program: Program, as_of_us: int) -> None:
    """Cut time into cells at every edge of a period or month, so that any period is a set of cells."""
    timezone = program.timezone
    spans = evaluated_spans(program, as_of_us)
    store.put(
        "periods",
        "period_key integer, period varchar, start_us bigint, end_us bigint, planned_end_us bigint",
        [
            (key, period.id, *span, period.span_us(timezone)[1])
            for key, (period, span) in enumerate(zip(program.periods, spans, strict=True))
        ],
    )
    edges = {edge for span in spans for edge in span} | {-FOREVER_US, FOREVER_US}
    edges |= {start_us(month, timezone) for span in spans for month in month_starts(*span, timezone)}
    cells = list(pairwise(sorted(edges)))
    store.put("cells", "cell_us bigint, end_us bigint", cells)
    store.put(
        "period_cells",
        "period_key integer, cell_us bigint, month date",
        [
            (key, cell, local_time(cell, timezone).date().replace(day=1))
            for key, (first, last) in enumerate(spans)
            for cell, _ in cells
            if first <= cell < last
        ],
    )


def _put_assets(store: Store, program: Program) -> None:
    logged = _distinct(store, "asset", "maintenance_rows", "operating_rows")
    registered = _distinct(store, "asset", "assets_rows")
    ids, keys = _assign_keys(program.assets, registered if program.has_register else logged)
    mentioned = {
        *logged,
        *registered,
        *_distinct(store, "asset", "rulings_rows", "read_rejects", "former_rows", "withdrawn_rows"),
    }
    store.put(
        "asset_names",
        "name varchar, asset_key integer",
        [(name, keys[key]) for name in mentioned if (key := name_key(name)) in keys],
    )
    listed = {asset.id: asset for asset in program.assets}

    def describe(name: str) -> tuple[int, str | None, int | None, int | None]:
        salt = int.from_bytes(hashlib.sha256(name_key(name).encode()).digest()[:7])
        asset = listed.get(name)
        if asset is None:
            return salt, None, None, None
        first = start_us(asset.in_service, program.timezone) if asset.in_service else None
        return salt, asset.type, first, end_us(asset.retired, program.timezone) if asset.retired else None

    store.put(
        "named_assets",
        "asset_key integer, asset varchar, salt ubigint, type varchar, start_us bigint, end_us bigint",
        [(key, name, *describe(name)) for key, name in enumerate(ids, start=1)],
    )


def _put_equipment(store: Store, program: Program) -> dict[str, int]:
    """Return each equipment's key, by the `name_key` of its spellings."""
    logged = _distinct(store, "equipment", "maintenance_rows", "operating_rows")
    ids, keys = _assign_keys(program.equipment, logged)
    store.put(
        "equipment_names",
        "name varchar, equipment_key integer",
        [(name, keys[name_key(name)]) for name in logged],
    )
    listed = {each.id: each for each in program.equipment}

    def describe(name: str | None) -> tuple[bool, str | None, int, float]:
        each = listed.get(name or "")
        return (
            (True, each.function, each.installed - each.needed, each.duty_cycle)
            if each
            else (False, None, 0, 1.0)
        )

    store.put(
        "equipment",
        (
            "equipment_key integer, equipment varchar, is_listed boolean, function varchar,"
            " spare_units integer, duty_cycle double"
        ),
        # Key 0 is no equipment: the asset as a whole.
        [(key, name, *describe(name)) for key, name in enumerate([None, *ids])],
    )
    return keys


def _assign_keys(
    listed: Sequence[Asset | Equipment], seen: Iterable[str]
) -> tuple[list[str], dict[str, int]]:
    """Return the distinct things' names in order, and the number, from 1, of each spelling's `name_key`."""
    names = {name_key(spelling): each.id for each in listed for spelling in (each.id, *each.aliases)}
    for spelling in sorted(seen, key=lambda name: (" ".join(name.split()) != name, name)):
        names.setdefault(name_key(spelling), spelling)
    ids = sorted(set(names.values()))
    numbers = {name: number for number, name in enumerate(ids, start=1)}
    return ids, {key: numbers[name] for key, name in names.items()}


def _distinct(store: Store, field: str, *tables: str) -> list[str]:
    selects = " union ".join(
        f"select distinct {field} from {table} where {field} is not null" for table in tables
    )
    return store.column(selects)
