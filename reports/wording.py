"""Values as a reader should see them."""

import math
import re
from datetime import date, datetime
from typing import Any

from fleetram.reports.document import Column, Kind, Table
from fleetram.reports.language import Language
from fleetram.schemas.fields import DEFECT_WORDS

MISSING = "–"

WORDS = {
    "demonstrated": "Demonstrated",
    "met": "Met",
    "not_met": "Not met",
    "non_failure": "Not a failure",
    "no_test": "No test",
    "unscored": "Unscored",
    "default": "Default method",
    "keesee": "Keesee",
    "fay_feuer": "Fay–Feuer",
    "bootstrap": "Bootstrap",
    "history": "Tail from history",
    "asset_bootstrap": "Bootstrap over assets",
    "exponential": "Exponential",
    "weibull": "Weibull",
    "lognormal": "Lognormal",
    "gamma": "Gamma",
    "worsening": "Worsening",
    "improving": "Improving",
    "better": "Better",
    "worse": "Worse",
    "none": "No clear change",
    "failure_rate": "Failures per operating hour",
    "down_time": "Down hours per up hour",
    "ao": "Ao",
    "mtbf_hours": "MTBF",
    "mttr_hours": "MTTR",
    "mean_between_failures": "Mean between failures",
    "mean_between_maintenance": "Mean between maintenance",
    "mission_reliability": "Mission reliability",
    "mean_repair_hours": "Mean repair time",
    "repair_hours_percentile": "Percentile of repair time",
    "mean_delay_hours": "Mean delay",
    "maintenance_ratio": "Maintenance ratio",
    "mission_capable_share": "Mission capable share",
    "no_verdict": "No verdict",
    "chi_squared": "Chi-squared",
    "gamma_mean": "Gamma approximation",
    "order_statistic": "Order statistic",
    "test": "This test",
    "similar": "Similar system",
    "prediction": "Prediction",
    "bayesian": "Bayesian estimate",
    "mobility": "Mobility",
    "detection": "Detection",
    "command": "Command",
    "firepower": "Firepower",
    "protection": "Protection",
    "hardware": "Hardware",
    "software": "Software",
    "crew": "Crew",
    "maintainer": "Maintainer",
    "manuals": "Manuals",
    "support equipment": "Support equipment",
    "accident": "Accident",
    "crews": "Crews",
    **{defect: defect.capitalize() for defect in DEFECT_WORDS},
}
"""Standard values of the views. Any other value is a user's own, and is shown as typed."""

# Controls, and the marks that would reverse the text after them.
_UNSHOWABLE = re.compile(
    "[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)
_TIME_FORMATS = {"time": "%Y-%m-%d %H:%M", "date": "%Y-%m-%d", "month": "%Y-%m"}


def showable(text: str) -> str:
    return _UNSHOWABLE.sub("\ufffd", text)


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"


def word(say: Language, value: str) -> str:
    return say(WORDS[value]) if value in WORDS else value


def percent(say: Language, share: float, decimals: int = 2) -> str:
    return say("{value}\u00a0%", value=_signed(percent_digits(share, decimals)).replace(" ", "\u00a0"))


def percent_digits(share: float, decimals: int) -> str:
    # Anything short of the whole must not read as 100 %.
    if share < 1 and round(100 * share, decimals) == 100:
        return f"> {100 - 10**-decimals:.{decimals}f}"
    return f"{100 * share:,.{decimals}f}"


def round_percent(say: Language, share: float) -> str:
    """A stated share, such as a requirement, with the digits that it was given."""
    return say("{value}\u00a0%", value=f"{100 * share:.10g}")


def percent_beside(say: Language, share: float, required: float | None) -> str:
    return percent(say, share, decimals_beside(share, required))


def decimals_beside(share: float, required: float | None) -> int:
    """Enough decimals that a share below the requirement does not read as reaching it."""
    decimals = 2
    while required and share < required <= round(share, decimals + 2) and decimals < 8:
        decimals += 1
    return decimals


def hours(say: Language, value: float) -> str:
    return say("{value}\u00a0h", value=_tenths(value))


def number(value: float) -> str:
    """Four significant digits, and all those before the point."""
    if not math.isfinite(value):
        return "∞" if value > 0 else "−∞"
    if value == int(value) or abs(value) >= 1000:
        return _signed(f"{value:,.0f}")
    return _signed(f"{value:.8f}".rstrip("0") if 1e-6 <= abs(value) < 1e-4 else f"{value:.4g}")


def shown(say: Language, value: Any, kind: Kind) -> str:
    """A cell's text. Hours come without their unit, which the column's heading gives."""
    if value is None:
        return "" if kind in ("text", "prose", "code", "message") else MISSING
    if isinstance(value, bool):
        return say("Yes") if value else say("No")
    if isinstance(value, str):
        is_given = kind in ("text", "prose", "code")
        return value if is_given else word(say, value) if kind == "word" else say(value)
    if isinstance(value, date | datetime):
        return value.strftime(_TIME_FORMATS[kind])
    if kind == "confidence":
        # No test gives certainty, though every draw of a bootstrap may agree.
        is_tiny = value < 0.001
        return say("{value}\u00a0%", value="<\u00a00.1") if is_tiny else percent(say, min(value, 0.9999), 1)
    if kind == "p_value":
        return f"{value:.3f}" if value >= 0.001 else "<\u00a00.001"
    if kind == "share" and math.isfinite(value):
        return percent(say, value)
    return _tenths(value) if kind == "hours" else number(value)


def heading(say: Language, column: Column) -> str:
    label, unit = say(column.label), column.unit or ("h" if column.kind == "hours" else "")
    return with_unit(say, label, unit)


def with_unit(say: Language, label: str, unit: str) -> str:
    is_implied = len(unit) > 1 and say(unit).lower() in label.lower()
    return f"{label} ({say(unit)})" if unit and not is_implied else label


def left_out(say: Language, table: Table, listed: int) -> str:
    """What a table cut to its first rows must say. The query follows."""
    if listed >= table.count:
        return ""
    counts = say(
        "The first {listed} of {count} rows are shown.", listed=f"{listed:,}", count=f"{table.count:,}"
    )
    where = say("This query gives them all:") if table.sql else ""
    return " ".join(filter(None, (counts, table.order, where)))


def _tenths(value: float) -> str:
    if not math.isfinite(value) or 0 < abs(value) < 0.05:
        return number(float(f"{value:.1g}"))
    return _signed(f"{value:,.1f}")


def _signed(digits: str) -> str:
    if not digits.startswith("-"):
        return digits
    return f"−{digits[1:]}" if digits.strip("-0.") else digits[1:]
