"""The program's requirements as a table. Those that `[evaluation]` states are rows like any other."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from fleetram.schemas.names import name_key
from fleetram.schemas.program import Program
from fleetram.schemas.requirements import EVALUATION_KEYS, Requirement
from fleetram.warehouse.store import Store


def put_requirements(store: Store, program: Program, equipment_keys: Mapping[str, int]) -> None:
    """With no requirement, doubts are weighed against Ao, MTBF and MTTR, in rows that require nothing."""
    watched = [
        Requirement.model_construct(id=key, measure=measure) for key, measure in EVALUATION_KEYS.items()
    ]
    listed = {each.id for each in program.listed_requirements}
    rows = [
        {"requirement_key integer": key, **_row(each, equipment_keys, is_listed=each.id in listed)}
        for key, each in enumerate(program.requirements or watched)
    ]
    store.put("stated_requirements", ", ".join(rows[0]), [list(row.values()) for row in rows])


def _row(requirement: Requirement, equipment_keys: Mapping[str, int], *, is_listed: bool) -> dict[str, Any]:
    kind, required = requirement.kind, Fraction(str(requirement.required))
    equipment = requirement.equipment
    return {
        "requirement varchar": requirement.id,
        "is_listed_requirement boolean": is_listed,
        "measure varchar": requirement.measure,
        "form varchar": kind.form,
        "is_at_least boolean": kind.is_at_least,
        "counts_all_records boolean": kind.counts_all_records,
        "is_whole_ao boolean": requirement.is_whole_ao,
        # Their figures are the tallies', which spares a large fleet a pass over its records.
        "is_tallied boolean": requirement.is_whole_ao or not required,
        "unit varchar": requirement.unit,
        "scores varchar[]": requirement.scores and list(requirement.scores),
        "required double": requirement.required or None,
        "required_numerator hugeint": str(required.numerator),
        "required_denominator hugeint": str(required.denominator),
        "objective double": requirement.objective,
        "confidence double": requirement.confidence,
        "mission_length double": requirement.mission_length,
        "percentile double": requirement.percentile,
        "stated_type varchar": requirement.type,
        "only_equipment_key integer": equipment and equipment_keys.get(name_key(equipment), -1),
        "only_function varchar": _plain(requirement.function),
        "only_charge varchar": _plain(requirement.charge),
        "only_level varchar": _plain(requirement.maintenance_level),
        "narrowed_to varchar": requirement.narrowed_to,
    }


def _plain(name: str | None) -> str | None:
    """As the macro `plain_name`."""
    return name and name.replace(" ", "").lower()
