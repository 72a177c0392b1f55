"""The availability views."""

from fleetram.schemas.registry import Field, Table

PERIOD = Field("period", "text", "The period's id.")
ASSET = Field("asset", "text", "The asset's id.")
TYPE = Field("type", "text", "The asset's class or model.")
EQUIPMENT = Field("equipment", "text", "The equipment's id.")
FUNCTION = Field("function", "text", "The mission function that the equipment serves.")
ASSETS = Field("assets", "integer", "Assets in service at some time in the period.")
MONTH = Field("month", "date", "The first day of the month, in the program's time zone.")

HOURS = (
    Field("total_hours", "hours", "Hours in service, minus neutral hours."),
    Field("neutral_hours", "hours", "Hours that the board took out of the test."),
    Field("up_hours", "hours", "Total hours minus down hours."),
    Field("operating_hours", "hours", "OT: up and running."),
    Field("standby_hours", "hours", "ST: up and not running."),
    Field("corrective_hours", "hours", "TCM: down for corrective work."),
    Field("preventive_hours", "hours", "TPM: down for preventive or other planned work."),
    Field("delay_hours", "hours", "TALDT: down in administrative or logistic delay."),
    Field("down_hours", "hours", "TCM + TPM + TALDT; overlapping records count once."),
    Field("failures", "integer", "Records starting in this time that are unscored or scored as in `down`."),
    Field("ao", "number", "Operational availability, 1 - down / total; NULL if a down time is unknown."),
)

MEASURES = (
    *HOURS,
    Field("ao_lower", "number", "One-sided lower confidence bound on Ao; NULL if the data give none."),
    Field("required_ao", "number", "The required Ao."),
    Field("verdict", "text", "`demonstrated` (by the bound), `met` (by the estimate only) or `not_met`."),
    Field("margin_hours", "hours", "Further down time that the requirement allows; negative if exceeded."),
    Field("is_provisional", "boolean", "Whether this result may still change, or lacks data."),
    Field("provisional_reason", "text", "Why the result is provisional, in words."),
    Field("confidence", "number", "The one-sided confidence of the bounds."),
    Field("bound", "text", "The method of `ao_lower`."),
    Field("ao_summed", "number", "Ao with each record's hours simply added, as by hand; can be negative."),
    Field(
        "ai",
        "number",
        "Inherent availability, OT / (OT + TCM). It leaves standby out, so it can be below Ao.",
    ),
    Field("aa", "number", "Achieved availability, OT / (OT + TCM + TPM). It too leaves standby out."),
    Field("mtbf_hours", "hours", "OT / failures; NULL with no failure."),
    Field("mtbf_lower_hours", "hours", "One-sided chi-squared lower bound on the MTBF."),
    Field("mttr_hours", "hours", "Mean work time of closed failures."),
    Field("mldt_hours", "hours", "Mean delay of closed failures."),
    Field("mdt_hours", "hours", "Mean work and delay of closed failures."),
    Field("outages", "integer", "The number of separate stretches of down time."),
    Field("records", "integer", "Maintenance records that start in the period, other than `no_test`."),
    Field("corrective_records", "integer", "Those of them scored F1, F2 or F3, or unscored."),
    Field("unscored_records", "integer", "Unscored records that affect this result."),
    Field("open_records", "integer", "Records with no end that affect this result."),
    Field("rejected_rows", "integer", "Rejected rows that affect this result."),
    Field("refused_files", "integer", "Files that could not be read."),
    Field("is_running", "boolean", "Whether the period had not ended at the as-of time."),
    Field("has_changed_criteria", "boolean", "Whether the criteria differ from those frozen for the period."),
    Field("frozen_ao", "number", "Ao under the frozen criteria; NULL if none were frozen."),
    Field("frozen_verdict", "text", "The verdict under the frozen criteria."),
    Field(
        "ao_at_worst", "number", "Ao if every open doubt goes against the system; NULL if one has no price."
    ),
    Field("holding_doubts", "integer", "Open doubts that keep this result provisional."),
)

AVAILABILITY = Table("availability", "One row per period and asset.", (PERIOD, ASSET, TYPE, *MEASURES))
FLEET = Table("fleet_availability", "One row per period, pooled over hours.", (PERIOD, ASSETS, *MEASURES))
BY_TYPE = Table(
    "type_availability", "One row per period and asset type, pooled.", (PERIOD, TYPE, ASSETS, *MEASURES)
)
BY_EQUIPMENT = Table(
    "equipment_availability",
    "One row per period, asset and equipment. All of an equipment's maintenance counts as its down time.",
    (PERIOD, ASSET, EQUIPMENT, FUNCTION, *MEASURES),
)
MONTHLY = Table(
    "monthly_availability", "One row per period, asset and month.", (PERIOD, ASSET, MONTH, *HOURS)
)
FLEET_MONTHLY = Table(
    "fleet_monthly_availability", "One row per period and month, pooled.", (PERIOD, MONTH, *HOURS)
)
PERIODS = Table(
    "periods",
    "One row per period of the program.",
    (
        PERIOD,
        Field("started_at", "time", "When the period starts."),
        Field("ended_at", "time", "When it ends, exclusive."),
        Field("as_of", "time", "The time up to which it has been evaluated."),
        Field("evaluation_id", "integer", "Its current evaluation."),
    ),
)
STATES = Table(
    "down_times",
    "One row per stretch that an asset spent in one class other than up. Stretches never overlap.",
    (
        PERIOD,
        ASSET,
        Field("state", "text", "`neutral`, `corrective`, `preventive` or `delay`."),
        Field("started_at", "time", "When the stretch starts; it is cut at the edges of months."),
        Field("ended_at", "time", "When it ends."),
        Field("hours", "hours", "Its length."),
    ),
)

VIEWS = (AVAILABILITY, FLEET, BY_TYPE, BY_EQUIPMENT, MONTHLY, FLEET_MONTHLY, PERIODS, STATES)
