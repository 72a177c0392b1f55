"""The fields that format 1 knew. This list must never change.

A record's made id is a digest of these fields and of the columns that they leave unmapped. So a column that
feeds a later field is kept as an unmapped column too, and ids, rulings and rules stay as they were.
"""

from collections.abc import Sequence

from fleetram.schemas.registry import Field

FIRST_FIELDS = {
    "maintenance": (
        *("record_id", "asset", "started_at", "ended_at", "repair_hours", "delay_hours", "kind"),
        *("equipment", "unit", "defect", "description", "code", "status", "judged_score"),
        *("final_score", "cost", "place", "maintainer", "condition", "temperature", "sea_state"),
        *("part_name", "part_number", "diagnose_hours", "remove_hours", "fix_hours", "install_hours"),
        *("check_hours", "onboard_delay_hours", "shipyard_delay_hours", "vendor_delay_hours"),
        *("author", "checker", "approver", "event"),
    ),
    "operating": (
        *("record_id", "asset", "equipment", "state", "started_at", "ended_at", "hours"),
        *("meter", "event"),
    ),
    "assets": ("asset", "type", "in_service", "retired"),
    "rulings": (
        *("record_id", "asset", "source", "score", "down", "charge", "repair_hours", "delay_hours"),
        *("decided_by", "decided_on", "reason", "dissent", "record_version"),
    ),
}


def is_first_field(table: str, name: str) -> bool:
    return name in FIRST_FIELDS[table]


def first_and_later(table: str, fields: Sequence[Field]) -> tuple[list[Field], list[Field]]:
    """A view shows the later fields last, so that its released columns keep their places."""
    first = [each for each in fields if is_first_field(table, each.name)]
    return first, [each for each in fields if each not in first]
