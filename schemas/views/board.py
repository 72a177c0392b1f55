"""The review board's views: where the down time went, what would change the verdict, and who decided what."""

from dataclasses import replace

from fleetram.schemas.fields import MAINTENANCE, RULINGS
from fleetram.schemas.format_1 import first_and_later
from fleetram.schemas.registry import Field, Table
from fleetram.schemas.views.measures import ASSET, AVAILABILITY, EQUIPMENT, FUNCTION, PERIOD
from fleetram.schemas.views.records import EVALUATION_ID, EVENTS, PLACE, SOURCE

_TOTAL = AVAILABILITY["total_hours"]
_CAUSE = Field("cause", "text", "The `charge` of the rule or ruling; NULL if it names none.")
_RECORD = (
    PERIOD,
    ASSET,
    MAINTENANCE["record_id"],
    SOURCE,
    *(EVENTS[name] for name in ("started_at", "kind", "equipment", "defect", "description", "score", "rule")),
)
_DOWN = Field("down_hours", "hours", "Its part of the down time; records that overlap share equally.")
_SHARED = (
    _DOWN,
    Field("corrective_hours", "hours", "The part of that in which the asset was in corrective work."),
    Field("preventive_hours", "hours", "The part in which it was in preventive or other planned work."),
    Field("delay_hours", "hours", "The part in which it only waited."),
)
_PORTION = (
    Field("down_share", "number", "Its fraction of the period's down time."),
    Field("ao_loss", "number", "Its down hours / the period's total hours; these add up to 1 - Ao."),
)
_GROUPED = (Field("records", "integer", "Records that kept an asset down."), *_SHARED, *_PORTION)

BY_RECORD = Table(
    "down_time_by_record",
    "One row per period and record that kept its asset down in it.",
    (*_RECORD, FUNCTION, _CAUSE, *_SHARED),
)
BY_EQUIPMENT = Table(
    "down_time_by_equipment",
    "One row per period and equipment that kept an asset down.",
    (PERIOD, EQUIPMENT, FUNCTION, *_GROUPED),
)
BY_FUNCTION = Table(
    "down_time_by_function",
    "One row per period and mission function that kept an asset down.",
    (PERIOD, FUNCTION, *_GROUPED),
)
BY_CAUSE = Table(
    "down_time_by_cause", "One row per period and cause that kept an asset down.", (PERIOD, _CAUSE, *_GROUPED)
)
BY_ACTIVITY = Table(
    "down_time_by_activity",
    "One row per period and kind of work or delay.",
    (
        PERIOD,
        Field(
            "activity",
            "text",
            "`corrective`, `preventive`, `onboard_delay`, `shipyard_delay`, `vendor_delay`, or `other_delay`"
            " where the record does not say.",
        ),
        _DOWN,
        *_PORTION,
    ),
)

_CAPABILITY = (
    _TOTAL,
    Field("fmc_hours", "hours", "Fully mission capable."),
    Field("pmc_hours", "hours", "Partly mission capable: an F2, or an F3 that counts as down, and no worse."),
    Field(
        "nmc_hours",
        "hours",
        "Not mission capable: an F1, an unscored failure, too few working units, or work that stops it.",
    ),
    Field("fmc_share", "number", "`fmc_hours` / total hours; NULL if a down time is unknown."),
    Field("pmc_share", "number", "`pmc_hours` / total hours."),
    Field("nmc_share", "number", "`nmc_hours` / total hours."),
    Field("mc_share", "number", "Fully or partly mission capable hours / total hours."),
    Field("nmcs_hours", "hours", "Of `nmc_hours`, waiting for parts."),
    Field("nmcm_hours", "hours", "Of `nmc_hours`, in maintenance or waiting for it."),
    Field("nmc_unexplained_hours", "hours", "Of `nmc_hours`, those of which the records say neither."),
)
CAPABILITY = Table("mission_capability", "One row per period and asset.", (PERIOD, ASSET, *_CAPABILITY))
FLEET_CAPABILITY = Table("fleet_mission_capability", "One row per period, pooled.", (PERIOD, *_CAPABILITY))

_FUNCTION_HOURS = (
    FUNCTION,
    _TOTAL,
    Field("down_hours", "hours", "Hours in which this function's equipment kept the asset down."),
    Field("nmc_hours", "hours", "Hours in which it left the asset not mission capable."),
    Field("ao", "number", "1 - down / total, as if no other function failed."),
)
FUNCTIONS = Table(
    "function_availability",
    "One row per period, asset and mission function.",
    (PERIOD, ASSET, *_FUNCTION_HOURS),
)
FLEET_FUNCTIONS = Table(
    "fleet_function_availability",
    "One row per period and mission function, pooled.",
    (PERIOD, *_FUNCTION_HOURS),
)

_RESCORING = (
    *_RECORD,
    Field("new_score", "text", "The score tried. Any score that is equally down has the same effect."),
    Field("down_hours_change", "hours", "What that alone would add to the down time, or take from it."),
    Field("new_ao", "number", "The period's pooled Ao after it."),
    Field("new_margin_hours", "hours", "The period's margin after it."),
    Field("new_asset_ao", "number", "The asset's Ao after it."),
    Field("is_reversal", "boolean", "Whether the pooled Ao would cross the requirement."),
    Field("is_asset_reversal", "boolean", "Whether the asset's Ao would cross the requirement."),
)
RESCORINGS = Table("rescorings", "One row per period, record and other score that would move Ao.", _RESCORING)
REVERSALS = Table(
    "verdict_reversals",
    "One row per single rescoring that would turn a period's verdict to `not_met`, or away from it.",
    _RESCORING,
)

_FIRST_RULED, _LATER_RULED = first_and_later(RULINGS.name, RULINGS.fields)
BOARD_RULINGS = Table(
    "rulings",
    "One row per accepted line of rulings.csv.",
    (
        *(
            replace(field, description=f"The record's {field.name}.")
            if field.name in ("asset", "source")
            else field
            for field in _FIRST_RULED
        ),
        Field("standing", "text", "`current`, `superseded`, `unknown_record` or `ambiguous`."),
        Field("has_changed_record", "boolean", "Whether a current ruling's record changed after it."),
        Field("is_by_member", "boolean", "Whether members decided it; true if the program lists none."),
        PLACE[2],
        Field("run_id", "integer", "The run that first saw it."),
        *_LATER_RULED,
    ),
)
RULE_USE = Table(
    "rule_use",
    "One row per scoring rule, over all current records.",
    (
        Field("position", "integer", "Its place in the program file, from 1."),
        Field("rule", "text", "The rule's id."),
        Field("predicate", "text", "The rule's condition, `when`."),
        Field("score", "text", "The score that it gives."),
        Field("reason", "text", "Its stated reason."),
        Field("records", "integer", "Records that it decides."),
        Field(
            "standing",
            "text",
            "`used`, `unmatched`, `shadowed` by earlier rules, or `overruled` by the board.",
        ),
        Field("shadowed_by", "text", "The earlier rules that take its records."),
    ),
)
FREEZES = Table(
    "freezes",
    "One row per freeze of a period's criteria.",
    (
        PERIOD,
        Field("frozen_at", "time", "When they were frozen."),
        Field("frozen_by", "text", "Who froze them."),
        Field("reason", "text", "The reason given for the freeze."),
        Field("is_current", "boolean", "Whether it is the period's latest freeze."),
        Field("is_before_start", "boolean", "Whether the period had yet to begin."),
        Field("criteria_hash", "text", "SHA-256 of the criteria."),
        Field("program_hash", "text", "SHA-256 of the program file, under which it is archived."),
    ),
)
SIGN_OFFS = Table(
    "sign_offs",
    "One row per signature on an evaluation.",
    (
        EVALUATION_ID,
        PERIOD,
        Field("signed_by", "text", "Who signed."),
        Field("signed_at", "time", "When it was signed."),
        Field("note", "text", "The signer's remark or reservation."),
        Field("is_current", "boolean", "Whether the evaluation is still its period's latest."),
    ),
)
CHANGES = Table(
    "evaluation_changes",
    "One row per evaluation that follows another of its period.",
    (
        EVALUATION_ID,
        PERIOD,
        Field("previous_evaluation_id", "integer", "The period's evaluation before it."),
        Field("previous_ao", "number", "The previous evaluation's Ao."),
        Field("ao", "number", "This evaluation's Ao."),
        Field("previous_verdict", "text", "The previous evaluation's verdict."),
        Field("verdict", "text", "This evaluation's verdict."),
        Field("ao_change", "number", "This evaluation's Ao minus the previous one's."),
        Field("down_hours_change", "hours", "The change in down hours."),
        Field("total_hours_change", "hours", "The change in total hours."),
        Field("failures_change", "integer", "The change in failures."),
        Field("has_new_inputs", "boolean", "Whether the logs differ."),
        Field("has_new_rulings", "boolean", "Whether the rulings file differs."),
        Field("has_new_criteria", "boolean", "Whether the criteria differ."),
        Field("has_new_as_of", "boolean", "Whether the as-of time differs."),
    ),
)

VIEWS = (
    *(BY_RECORD, BY_EQUIPMENT, BY_FUNCTION, BY_CAUSE, BY_ACTIVITY),
    *(CAPABILITY, FLEET_CAPABILITY, FUNCTIONS, FLEET_FUNCTIONS, RESCORINGS, REVERSALS),
    *(BOARD_RULINGS, RULE_USE, FREEZES, SIGN_OFFS, CHANGES),
)
