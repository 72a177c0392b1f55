"""Whether failures come more or less often, and how long repairs take."""

from collections.abc import Iterator, Sequence

import numpy as np

from fleetram.models.fits import cumulative_hazard
from fleetram.reports.charts.axes import log_axis, number_axis, share_axis
from fleetram.reports.charts.plot import Point, Series, plot
from fleetram.reports.document import Block, Column, Fact, Facts, Picture, Row, Section, Table, Text
from fleetram.reports.language import Language
from fleetram.reports.period_report.evaluated import Evaluated, total_of
from fleetram.reports.wording import hours, number, percent, round_percent, shown, word

_TRENDS = {
    "worsening": "Failures came more often as the period went on, though the bound assumes a steady rate.",
    "improving": "Failures came less often as the period went on, though the bound assumes a steady rate.",
    "none": "The failure rate shows no trend beyond chance.",
}
_MOST_PEERS = 20
_CURVE_POINTS = 60
_REPAIRS = "level = 'fleet' and quantity = 'repair_hours'"


def trend_section(evaluated: Evaluated) -> Section | None:
    say = evaluated.say
    if not evaluated.fleet["failures"]:
        return None
    (trend,) = evaluated.view("trends", "level = 'fleet'")
    curve = evaluated.view("mean_cumulative_failures", "level = 'fleet'", order="age_hours")
    blocks: list[Block] = [cumulative_picture(say, curve)] if curve else []
    if trend["trend"]:
        blocks.append(Facts(say("Tests for a trend"), list(_trend_facts(say, trend)), is_half=True))
    blocks.append(_worse_than_peers(evaluated))
    lead = say(_TRENDS[trend["trend"]]) if trend["trend"] else say(trend["reason"] or "")
    points = [lead] if trend["trend"] in ("worsening", "improving") else []
    return Section(
        "trend", say("Is it getting better or worse?"), blocks, lead, group=say("Trend"), points=points
    )


def _trend_facts(say: Language, trend: Row) -> Iterator[Fact]:
    yield Fact(say("Trend"), trend["trend"], "word")
    yield Fact(say("Laplace score"), trend["laplace_score"], "number", say("above 0 is worsening"))
    yield Fact(say("p-value"), trend["p_value"], "p_value", say("0.05 or less shows a trend"))
    interval = say(
        "{lower} to {upper} at {confidence}; above 1 is worsening",
        lower=shown(say, trend["beta_interval_lower"], "number"),
        upper=shown(say, trend["beta_interval_upper"], "number"),
        confidence=round_percent(say, trend["confidence"]),
    )
    yield Fact(say("Crow-AMSAA shape β"), trend["beta"], "number", interval)
    yield Fact(say("MTBF at the end, by that fit"), trend["final_mtbf_hours"], "hours")


def cumulative_picture(say: Language, curve: Sequence[Row], life_unit: str = "") -> Picture:
    """With a `life_unit`, `age_hours` is in that."""
    observed = []
    for row in curve:
        band = row["mean_failures_interval_lower"], row["mean_failures_interval_upper"]
        age = f"{number(row['age_hours'])}\u00a0{life_unit}" if life_unit else hours(say, row["age_hours"])
        hover = f"{age}\n{number(row['mean_failures'])}"
        observed.append(Point(row["age_hours"], row["mean_failures"], hover, None if None in band else band))
    fitted = [
        Point(row["age_hours"], row["fitted_failures"]) for row in curve if row["fitted_failures"] is not None
    ]
    series = [Series(say("Observed"), observed, is_stepped=True)]
    series += [Series(say("Crow-AMSAA fit"), fitted, "s1")] if fitted else []
    ages = say("Usage per asset ({unit})", unit=life_unit) if life_unit else say("Operating hours per asset")
    return plot(
        say("Cumulative failures") + (f" ({life_unit})" if life_unit else ""),
        series,
        number_axis([0, *(point.x for point in observed)], ages),
        number_axis([0, *(y for each in series for y in each.heights)], say("Failures per asset")),
        note=say("A straight line is a steady rate. One that bends upward is getting worse."),
    )


def _worse_than_peers(evaluated: Evaluated) -> Table:
    where = "is_worse and level in ('asset', 'fleet_equipment')"
    rows = evaluated.view(
        "peer_comparisons", where, order="adjusted_p_value, failures desc, asset, equipment"
    )
    columns = (
        Column("asset", "Asset"),
        Column("equipment", "Equipment"),
        Column("failures", "Failures", "integer"),
        Column("expected_failures", "Expected at the others' rate", "number"),
        Column("adjusted_p_value", "Adjusted p-value", "p_value"),
    )
    title, query = (
        evaluated.say("Failing more often than chance explains"),
        evaluated.query_for("peer_comparisons", where),
    )
    return Table(
        title, columns, rows, total_of(rows), query, page_rows=_MOST_PEERS, sheet=evaluated.say("Peers")
    )


def repairs_section(evaluated: Evaluated) -> Section | None:
    say = evaluated.say
    times = next(iter(evaluated.view("repair_times", "level = 'fleet' and repairs > 0")), None)
    if times is None:
        return None
    fits = evaluated.view("distribution_fits", f"{_REPAIRS} and aic is not null", order="aic")
    points = evaluated.view("distribution_points", f"{_REPAIRS} and hours > 0", order="hours")
    facts = [
        Fact(say("Repairs with a known time"), times["repairs"], "integer"),
        Fact(say("Mean (MTTR)"), times["mttr_hours"], "hours"),
        Fact(say("MTTR, upper bound"), times["mttr_upper_hours"], "hours"),
        Fact(say("Median"), times["median_hours"], "hours"),
        Fact(say("90th percentile"), times["p90_hours"], "hours"),
        Fact(say("Longest"), times["longest_hours"], "hours"),
    ]
    blocks: list[Block] = [_fit_picture(say, points, fits)] if len(points) > 1 else []
    blocks += [Facts(say("Work time of closed failures"), facts, is_half=True), _fit_table(say, fits)]
    blocks += [Text(say(times["reason"]), "note")] if times["reason"] else []
    phrase = "Half of the repairs took at most {median} of work, and nine in ten at most {p90}."
    lead = say(phrase, median=hours(say, times["median_hours"]), p90=hours(say, times["p90_hours"]))
    return Section("repairs", say("How long repairs take"), blocks, lead, group=say("Repairs"))


def _fit_picture(say: Language, rows: Sequence[Row], fits: Sequence[Row]) -> Picture:
    observed = [
        Point(
            row["hours"],
            row["observed_share"],
            f"{hours(say, row['hours'])}\n{percent(say, row['observed_share'], 0)}",
        )
        for row in rows
    ]
    grid = np.geomspace(rows[0]["hours"], rows[-1]["hours"], _CURVE_POINTS)
    series = []
    for fit, style in zip(fits, ("s1", "s2"), strict=False):
        hazard = cumulative_hazard(fit["distribution"], grid, fit["shape"], fit["scale_hours"])
        points = list(map(Point, grid.tolist(), (-np.expm1(-hazard)).tolist()))
        series.append(Series(word(say, fit["distribution"]), points, style))
    return plot(
        say("Repair times and the best fits"),
        [Series(say("Observed"), observed, has_line=False, has_dots=True), *series],
        log_axis([row["hours"] for row in rows], say("Hours of work, on a logarithmic scale")),
        share_axis(say, [0, 1], say("Repairs done within that time")),
    )


def _fit_table(say: Language, fits: Sequence[Row]) -> Table:
    columns = (
        Column("distribution", "Distribution", "word"),
        Column("shape", "Shape", "number"),
        Column("scale_hours", "Scale", "hours"),
        Column("mean_hours", "Mean", "hours"),
        Column("p90_hours", "90th percentile", "hours"),
        Column("aic", "AIC", "number"),
        Column("p_value", "p-value of the fit", "p_value"),
    )
    reasons = dict.fromkeys(say(fit["reason"]) for fit in fits if fit["reason"])
    return Table(
        say("Fitted distributions"), columns, fits, note=" ".join([say("The least AIC fits best."), *reasons])
    )
