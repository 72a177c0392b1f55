"""The views of the test plan's requirements."""

from fleetram.schemas.registry import Field, Table
from fleetram.schemas.views.measures import ASSET, EQUIPMENT, PERIOD, TYPE
from fleetram.schemas.views.records import EVALUATION_ID, SOURCE
from fleetram.schemas.views.statistics import CONFIDENCE, REASON, SUBJECT

REQUIREMENT = Field(
    "requirement", "text", "The requirement's id, or the key of `[evaluation]` that states it."
)

REQUIREMENTS = Table(
    "requirements",
    "One row per period, requirement, and fleet, type or asset. If the requirement is for one type, "
    "the fleet's row is that type's.",
    (
        *SUBJECT,
        Field(
            "measure", "text", "As stated; `ao`, `mtbf_hours` or `mttr_hours` for a key of `[evaluation]`."
        ),
        Field("required", "number", "The least or the greatest value allowed."),
        Field("estimate", "number", "The measured value."),
        Field("bound", "number", "Its one-sided bound, on the side of the requirement."),
        Field("verdict", "text", "`demonstrated`, `met` or `not_met`; NULL if it cannot be measured."),
        Field("is_provisional", "boolean", "Whether this result may still change, or lacks data."),
        CONFIDENCE,
        Field("confidence_met", "number", "The confidence with which the requirement is met."),
        Field("more_clean_hours", "hours", "Further hours to demonstrate it, if nothing more goes wrong."),
        Field("more_projected_hours", "hours", "The same if the test goes on as it has; NULL if never."),
        REASON,
        REQUIREMENT,
        Field("unit", "text", "`hours` or a life unit; NULL for a share of time."),
        Field("is_at_least", "boolean", "Whether `required` is the least value allowed, or the greatest."),
        Field("objective", "number", "The value that is aimed at, beyond the one that is required."),
        Field(
            "is_objective_met",
            "boolean",
            "Whether the estimate, or with none the bound, reaches `objective`.",
        ),
        Field("mission_length", "number", "The mission of a `mission_reliability`, in `unit`."),
        Field("percentile", "number", "Of a `repair_hours_percentile`, from 0 to 1."),
        Field(
            "narrowed_to", "text", "The scores, type, equipment, function, charge or level that it counts."
        ),
        Field(
            "method",
            "text",
            "Of the bound: Ao's, `chi_squared`, `gamma_mean`, `order_statistic`, `fay_feuer`.",
        ),
        Field("events", "integer", "The outages, failures, repairs or jobs that the estimate rests on."),
        Field("usage", "number", "The amount of `unit` that a rate is measured over."),
        Field("more_clean_usage", "number", "As `more_clean_hours`, in `unit`."),
        Field("more_projected_usage", "number", "As `more_projected_hours`, in `unit`."),
        Field("holding_doubts", "integer", "How many open doubts hold this result."),
        Field(
            "frozen_verdict", "text", "The verdict on the requirement of this id under the frozen criteria."
        ),
    ),
)
KEPT = ("requirement", "measure", "unit", "required", "estimate", "bound", "verdict", "is_provisional")
"""What an evaluation keeps of each requirement."""

HISTORY = Table(
    "requirement_history",
    "One row per kept evaluation, requirement, and fleet, type or asset.",
    (EVALUATION_ID, *SUBJECT[:2], TYPE, ASSET, *map(REQUIREMENTS.__getitem__, KEPT)),
)
REVERSALS = Table(
    "requirement_reversals",
    "One row per period, requirement and record whose rescoring alone reverses the fleet's verdict. "
    "Those of the program's own Ao are in `verdict_reversals`.",
    (
        PERIOD,
        REQUIREMENT,
        ASSET,
        Field("record_id", "text", "The record's id."),
        SOURCE,
        EQUIPMENT,
        Field("description", "text", "What happened."),
        Field("score", "text", "Its present score."),
        Field("is_counted", "boolean", "Whether it counts now, so that the rescoring would leave it out."),
        REQUIREMENTS["estimate"],
        REQUIREMENTS["verdict"],
        Field(
            "new_estimate", "number", "The estimate after the rescoring. For a share, overlaps are ignored."
        ),
        Field("new_verdict", "text", "`met` or `not_met`, after the rescoring."),
    ),
)

VIEWS = (REQUIREMENTS, HISTORY, REVERSALS)
