"""The views that say how sure the results are."""

from fleetram.schemas.registry import Field, FieldType, Table
from fleetram.schemas.views.measures import ASSET, EQUIPMENT, PERIOD, TYPE

LEVEL = Field(
    "level",
    "text",
    "`fleet`, `type`, `asset`, `equipment` (on one asset) or `fleet_equipment` (pooled over assets).",
)
SUBJECT = (PERIOD, LEVEL, TYPE, ASSET, EQUIPMENT)
CONFIDENCE = Field("confidence", "number", "The confidence of the one-sided bounds and two-sided intervals.")
REASON = Field("reason", "text", "Why a value in this row is NULL, or needs care.")
FAILURES = Field("failures", "integer", "Failures counted.")
QUANTITY = Field("quantity", "text", "`repair_hours` or `hours_between_failures`.")


def _interval(name: str, kind: FieldType, unit: str = "") -> tuple[Field, Field]:
    return (
        Field(
            f"{name}_interval_lower{unit}", kind, f"Lower end of the two-sided interval on `{name}{unit}`."
        ),
        Field(
            f"{name}_interval_upper{unit}", kind, f"Upper end of the two-sided interval on `{name}{unit}`."
        ),
    )


AO_BOUNDS = Table(
    "ao_bounds",
    "One row per period, subject and method. Equipment has the program's method only.",
    (
        *SUBJECT,
        Field(
            "method", "text", "`default`, `keesee`, `fay_feuer`, `bootstrap`, `asset_bootstrap` or `history`."
        ),
        Field("is_verdict_method", "boolean", "Whether the verdict uses this method."),
        Field("ao", "number", "The measured Ao."),
        Field("ao_lower", "number", "One-sided lower bound."),
        *_interval("ao", "number"),
        CONFIDENCE,
        Field("confidence_met", "number", "The confidence with which the required Ao is met."),
        Field("outages", "integer", "The number of separate stretches of down time."),
        Field("longest_outage_share", "number", "The longest outage's share of the down time."),
        REASON,
    ),
)
RELIABILITY = Table(
    "reliability",
    "One row per period, subject and kind of event, with the operating hours between such events.",
    (
        *SUBJECT,
        Field("basis", "text", "`failures` (MTBF), `maintenance` (MTBM), `score` or `charge`."),
        Field("category", "text", "The score, or the cause charged with the failures; else NULL."),
        Field("events", "integer", "Records counted."),
        Field("operating_hours", "hours", "Operating time (OT)."),
        Field("mean_hours", "hours", "Operating hours per event."),
        Field("mean_lower_hours", "hours", "One-sided lower bound on `mean_hours`."),
        *_interval("mean", "hours", "_hours"),
        Field("rate_per_hour", "number", "Events per operating hour."),
        *_interval("rate", "number", "_per_hour"),
        CONFIDENCE,
        REASON,
    ),
)
REPAIR_TIMES = Table(
    "repair_times",
    "One row per period and subject: the work time of closed failures.",
    (
        *SUBJECT,
        Field("repairs", "integer", "Closed failures with a known work time."),
        Field("mttr_hours", "hours", "The mean of those work times."),
        Field("mttr_upper_hours", "hours", "One-sided upper bound on the mean."),
        *_interval("mttr", "hours", "_hours"),
        Field("median_hours", "hours", "The median work time."),
        Field("p90_hours", "hours", "The 90th percentile of the work times, interpolated."),
        Field("longest_hours", "hours", "The longest work time."),
        Field("repair_rate_per_hour", "number", "1 / MTTR."),
        *_interval("repair_rate", "number", "_per_hour"),
        CONFIDENCE,
        REASON,
    ),
)
FITS = Table(
    "distribution_fits",
    "One row per period, fitted subject, quantity and distribution.",
    (
        *SUBJECT,
        QUANTITY,
        Field("distribution", "text", "`exponential`, `weibull`, `lognormal` or `gamma`."),
        Field("complete_times", "integer", "Times fitted whose end was seen."),
        Field("censored_times", "integer", "Times fitted that were still running."),
        Field("shape", "number", "The shape; a lognormal's is the standard deviation of the logarithms."),
        Field("scale_hours", "hours", "The scale; a lognormal's is its median."),
        Field("mean_hours", "hours", "The fitted mean."),
        Field("median_hours", "hours", "The fitted median."),
        Field("p90_hours", "hours", "The fitted 90th percentile."),
        Field("log_likelihood", "number", "The maximised log-likelihood."),
        Field("aic", "number", "Akaike's information criterion; lower is better."),
        Field("is_best", "boolean", "Whether this distribution has the least AIC."),
        Field("ks_distance", "number", "The widest gap from the Kaplan-Meier estimate."),
        Field("p_value", "number", "The p-value of a chi-squared test; small means a poor fit."),
        REASON,
    ),
)
FIT_POINTS = Table(
    "distribution_points",
    "Up to 50 points per fitted subject and quantity, for drawing the fits against the data.",
    (
        *SUBJECT,
        QUANTITY,
        Field("hours", "hours", "An observed time."),
        Field("observed_share", "number", "The Kaplan-Meier share of times no longer than this."),
        Field("exponential_share", "number", "The same share by the exponential fit."),
        Field("weibull_share", "number", "The same share by the Weibull fit."),
        Field("lognormal_share", "number", "The same share by the lognormal fit."),
        Field("gamma_share", "number", "The same share by the gamma fit."),
    ),
)
TRENDS = Table(
    "trends",
    "One row per period and subject: whether failures come more or less often as the period goes on.",
    (
        *SUBJECT,
        FAILURES,
        Field("trend", "text", "`worsening`, `improving` or `none`; NULL with too few failures."),
        Field("laplace_score", "number", "Standard normal with no trend; positive is worsening."),
        Field("p_value", "number", "The two-sided p-value of the Laplace test."),
        Field("adjusted_p_value", "number", "The p-value, adjusted for all tests of this period and level."),
        Field("beta", "number", "Crow-AMSAA shape; over 1 is worsening."),
        *_interval("beta", "number"),
        Field(
            "scale_hours",
            "hours",
            "An asset expects (age / scale) ^ beta failures by an age, in operating hours.",
        ),
        Field("final_mtbf_hours", "hours", "The fitted MTBF at the end of the period."),
        CONFIDENCE,
        REASON,
    ),
)
MEAN_CUMULATIVE = Table(
    "mean_cumulative_failures",
    "One row per period, fleet or type, and age: the mean cumulative function.",
    (
        *SUBJECT,
        Field("age_hours", "hours", "An asset's operating hours within the period."),
        Field("assets", "integer", "Assets observed up to this age."),
        Field("mean_failures", "number", "Failures per asset by this age."),
        *_interval("mean_failures", "number"),
        Field("fitted_failures", "number", "The same by the Crow-AMSAA fit."),
        CONFIDENCE,
    ),
)
ROLLING = Table(
    "rolling_availability",
    "One row per period, fleet, type or asset, and day.",
    (
        *SUBJECT,
        Field("day", "date", "The last day of the window, in the program's time zone."),
        Field("window_days", "integer", "Days in the window: 30, or fewer early in the period."),
        Field("total_hours", "hours", "Hours in service in the window, minus neutral hours."),
        Field("down_hours", "hours", "Hours down in the window."),
        Field("ao", "number", "Ao in the window."),
        Field("cumulative_ao", "number", "Ao from the start of the period to the end of this day."),
    ),
)
COMPARISONS = Table(
    "period_comparisons",
    "One row per subject and pair of periods that do not overlap. A ratio over 1 is a change for the worse.",
    (
        *SUBJECT,
        Field("earlier_period", "text", "The period that `period` is compared with."),
        Field("measure", "text", "`failure_rate` (per operating hour) or `down_time` (per up hour)."),
        Field("earlier_value", "number", "The measure in the earlier period."),
        Field("value", "number", "The measure in this period."),
        Field("ratio", "number", "This period's value divided by the earlier one's."),
        *_interval("ratio", "number"),
        Field("p_value", "number", "The two-sided p-value of the difference."),
        Field("adjusted_p_value", "number", "The p-value, adjusted over this pair, level and measure."),
        Field("change", "text", "`better`, `worse` or `none`."),
        CONFIDENCE,
        REASON,
    ),
)
PEERS = Table(
    "peer_comparisons",
    "One row per period and asset or equipment: its failures against those of its peers.",
    (
        *SUBJECT,
        FAILURES,
        Field("expected_failures", "number", "Failures expected at its peers' rate, in its operating hours."),
        Field("p_value", "number", "The chance of so many failures if all share one rate."),
        Field("adjusted_p_value", "number", "The p-value, adjusted for all tests of this period and level."),
        Field("is_worse", "boolean", "Whether the adjusted p-value is at most 0.05."),
        REASON,
    ),
)
ASSESSMENTS = Table(
    "assessments",
    "One row per period and way of assessing Ao, if the program has an `[assessment]`.",
    (
        PERIOD,
        TYPE,
        Field("method", "text", "`test`, `similar`, `prediction` or `bayesian`. Only `test` has a verdict."),
        Field("ao", "number", "The Ao by this method; for `bayesian`, the posterior median."),
        Field("ao_lower", "number", "The test's confidence bound, or the Bayesian credible bound."),
        Field("mdt_hours", "hours", "The mean length of an outage."),
        Field("required_ao", "number", "The requirement."),
        Field("verdict", "text", "The test's verdict."),
        Field("probability_met", "number", "The posterior probability that the requirement is met."),
        Field("basis", "text", "What the figure is based on, in words."),
    ),
)
PREDICTED_EQUIPMENT = Table(
    "predicted_equipment",
    "One row per equipment of `[assessment.prediction]`.",
    (
        EQUIPMENT,
        Field("outages_per_hour", "number", "Outages of the asset that it causes, per up hour."),
        Field("down_share", "number", "Its share of the predicted down time."),
    ),
)

VIEWS = (
    AO_BOUNDS,
    RELIABILITY,
    REPAIR_TIMES,
    FITS,
    FIT_POINTS,
    TRENDS,
    MEAN_CUMULATIVE,
    ROLLING,
    COMPARISONS,
    PEERS,
    ASSESSMENTS,
    PREDICTED_EQUIPMENT,
)
