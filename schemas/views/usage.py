"""The views of life units, such as kilometres and rounds. Operating hours have views of their own."""

from fleetram.schemas.registry import Field, Table
from fleetram.schemas.views.measures import ASSET, MONTH, PERIOD
from fleetram.schemas.views.statistics import (
    CONFIDENCE,
    MEAN_CUMULATIVE,
    REASON,
    RELIABILITY,
    SUBJECT,
    TRENDS,
)

UNIT = Field("unit", "text", "The life unit, as the program names it.")
AMOUNT = Field("amount", "number", "How much of the unit was used.")

USAGE = Table(
    "usage",
    "One row per period, subject and life unit that is logged for it.",
    (*SUBJECT, UNIT, AMOUNT, Field("logging_assets", "integer", "How many of its assets log the unit.")),
)
MONTHLY_USAGE = Table(
    "monthly_usage", "One row per period, asset, month and life unit.", (PERIOD, ASSET, MONTH, UNIT, AMOUNT)
)
USAGE_RELIABILITY = Table(
    "usage_reliability",
    "As `reliability`, for each life unit.",
    (
        *SUBJECT,
        UNIT,
        *(RELIABILITY[name] for name in ("basis", "category", "events")),
        AMOUNT,
        Field("mean", "number", "The amount per event."),
        Field("mean_lower", "number", "One-sided lower bound on `mean`."),
        Field("mean_interval_lower", "number", "Lower end of the two-sided interval on `mean`."),
        Field("mean_interval_upper", "number", "Upper end of the two-sided interval on `mean`."),
        CONFIDENCE,
        REASON,
    ),
)
USAGE_TRENDS = Table(
    "usage_trends",
    "As `trends`, with ages in each life unit.",
    (
        *SUBJECT,
        UNIT,
        *(each for each in TRENDS.fields[len(SUBJECT) : -2] if each.type != "hours"),
        Field("scale", "number", "An asset expects (age / scale) ^ beta failures by an age."),
        Field("final_mean", "number", "The fitted amount between failures at the end of the period."),
        CONFIDENCE,
        REASON,
    ),
)
USAGE_CUMULATIVE = Table(
    "usage_cumulative_failures",
    "As `mean_cumulative_failures`, with ages in each life unit.",
    (
        *SUBJECT,
        UNIT,
        Field("age", "number", "An asset's usage within the period."),
        *MEAN_CUMULATIVE.fields[len(SUBJECT) + 1 :],
    ),
)

VIEWS = (USAGE, MONTHLY_USAGE, USAGE_RELIABILITY, USAGE_TRENDS, USAGE_CUMULATIVE)
