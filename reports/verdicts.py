"""A run's outcome in plain sentences, for the terminal and for Prefect's UI."""

from collections.abc import Iterator
from datetime import timedelta

from fleetram.evaluation.run.summary import Row, Summary
from fleetram.reports.doubts import doubt_line
from fleetram.reports.language import language_of
from fleetram.reports.requirements import (
    is_listed,
    is_test_plan,
    requirement_line,
    value_words,
    verdict_counts,
    worst_verdict,
)
from fleetram.reports.wording import decimals_beside, percent_digits

_BOUNDS = {
    "keesee": "Keesee",
    "fay_feuer": "Fay-Feuer",
    "bootstrap": "bootstrap",
    "history": "history",
    "default": "default method",
}
_ASSESSMENTS = {"similar": "By analogy", "prediction": "Predicted", "bayesian": "Bayesian"}


def percent(share: float, required: float | None = None) -> str:
    return f"{percent_digits(share, decimals_beside(share, required))} %"


def verdict_lines(period: Row) -> Iterator[str]:
    """One row of `Summary.periods`: a heading, the figures, and last the verdict."""
    last_day = period["ended_at"] - timedelta(microseconds=1)
    heading = f"{period['period']}: {period['started_at']:%Y-%m-%d} to {last_day:%Y-%m-%d}"
    if period["as_of"] == period["started_at"]:
        yield f"{heading}, not begun"
        return
    heading += f", as of {period['as_of']:%Y-%m-%d %H:%M}" if period["is_running"] else ""
    yield f"{heading}, {_count(period['assets'], 'asset')}, evaluation {period['evaluation_id']}"
    for label, text in _facts(period):
        yield f"  {label:<12} {text}"


def remark_lines(summary: Summary) -> Iterator[str]:
    """What the user should know about the data."""
    counts = summary.row_counts
    yield (
        f"{_count(counts['files'], 'file')}, {_count(counts['rows_read'], 'row')} read: "
        f"{counts['rows_accepted']:,} accepted, {counts['rows_repeated']:,} repeated, "
        f"{counts['rows_rejected']:,} rejected."
        + ("" if summary.is_changed else " Nothing is new since the last run.")
    )
    yield from (f"Refused: {reason}" for reason in summary.refused_files)
    yield from (f"Not read: {reason}" for reason in summary.deferred_files)
    for reject in summary.first_rejects:
        cell = f", {reject['field']} = {reject['value']!r:.80}" if reject["value"] is not None else ""
        yield f"Rejected: {_place(reject)}{cell}: {reject['reason']}"
    if counts["rows_rejected"] > len(summary.first_rejects):
        yield "The view `rejects` lists them all."
    for finding in summary.findings:
        times = f" ({finding['count']:,} times)" if finding["count"] > 1 else ""
        place = _place(finding) or finding["asset"] or finding["period"]
        yield f"Finding {finding['code']}{times}: {f'{place}: ' if place else ''}{finding['message']}"
    yield from (f"Study failed: {message}" for message in summary.failed_studies)
    yield from (f"Not written: {message}" for message in summary.failed_reports)


def doubt_lines(summary: Summary) -> Iterator[str]:
    for period in summary.periods:
        yield from (
            f"{label} in {period['period']}: {text}" for label, text in _doubts(period) if label == "Doubt"
        )


def _facts(period: Row) -> Iterator[tuple[str, str]]:
    required_ao = period["required_ao"]
    if period["ao"] is None:
        cause = "some records have no duration" if period["total_hours"] else "no asset was in service"
        yield "Ao", f"cannot be measured: {cause}"
    else:
        required = f", {percent(required_ao)} required" if required_ao else ""
        yield "Ao", percent(period["ao"], required_ao) + required
        yield "Lower bound", _bound(period)
        yield "Down", f"{period['down_hours']:,.1f} h of {period['total_hours']:,.1f} h"
    mtbf = f", MTBF {period['mtbf_hours']:,.1f} h" if period["mtbf_hours"] is not None else ""
    mttr = f", MTTR {period['mttr_hours']:,.1f} h" if period["mttr_hours"] is not None else ""
    yield "Failures", f"{period['failures']:,}{mtbf}{mttr}"
    if (margin := period["margin_hours"]) is not None:
        hours = f"{abs(margin):,.1f} h" if abs(margin) >= 0.05 or margin == 0 else "under 0.1 h"
        yield "Margin", f"{hours} of down time {'to spare' if margin >= 0 else 'too much'}"
    worst = [asset for asset in period["worst_assets"] if asset["ao"] is not None]
    if len(worst) > 1:
        listed = ", ".join(f"{each['asset']} {percent(each['ao'], required_ao)}" for each in worst[:3])
        below = f" ({worst[0]['not_met']:,} below the requirement)" if required_ao else ""
        yield "Lowest", listed + below
    requirements, english = period["requirements"], language_of("en")
    for each in requirements:
        if is_listed(each) and is_test_plan(requirements):
            yield each["requirement"], requirement_line(each)
        elif each["measure"] != "ao":
            yield _requirement(each)
    for each in period.get("assessments", ()):
        yield _ASSESSMENTS[each["method"]], f"Ao {percent(each['ao'])}, which is no verdict"
    if period["has_changed_criteria"]:
        frozen = "unknown" if period["frozen_ao"] is None else percent(period["frozen_ao"], required_ao)
        verdict = f", {period['frozen_verdict'].replace('_', ' ')}" if period["frozen_verdict"] else ""
        yield "Criteria", f"CHANGED since they were frozen. Under the frozen ones Ao is {frozen}{verdict}"
    for each in period["frozen_requirements"]:
        limit = value_words(english, each, each["required"]).replace("\u00a0", " ")
        verdict = (each["verdict"] or "no verdict").replace("_", " ")
        yield "Frozen", f"{each['requirement']} required {limit}: {verdict}"
    if period["is_provisional"]:
        yield "Provisional", period["provisional_reason"]
    yield from _doubts(period)
    if is_test_plan(requirements):
        outcome = (worst_verdict(requirements) or "none").replace("_", " ").upper()
        yield "Verdict", f"{outcome}: of the requirements, {verdict_counts(english, requirements)}"
    else:
        yield "Verdict", _verdict(period)


def _doubts(period: Row) -> Iterator[tuple[str, str]]:
    doubts = period["doubts"]
    if not doubts:
        return
    if period["ao"] is not None and period["ao_at_worst"] != period["ao"]:
        worst = period["ao_at_worst"]
        ao = "is unknown" if worst is None else percent(worst, period["required_ao"])
        yield "At worst", f"Ao {ao}, if every open doubt goes against the system"
    for each in doubts:
        scope = "" if each["holds_fleet"] else " (it does not hold the fleet's result)"
        yield "Doubt", f"{each['doubt_id']} {each['code']}{scope}: {doubt_line(language_of('en'), each)}"
    unlisted = doubts[0]["total"] - len(doubts)
    more = f"The view `doubts` has {unlisted:,} more that hold. " if unlisted else ""
    yield "", f"{more}If one hides nothing: fleetram accept DIR DOUBT_ID --by NAME --reason TEXT"


def _requirement(row: Row) -> tuple[str, str]:
    name, limit = ("MTBF", "at least") if row["measure"] == "mtbf_hours" else ("MTTR", "at most")
    figures = [
        f"{label}{row[key]:,.1f} h" for label, key in (("", "estimate"), ("bound ", "bound")) if row[key]
    ]
    verdict = (row["verdict"] or "no verdict").replace("_", " ")
    return name, ", ".join([*figures, f"{limit} {row['required']:g} h required: {verdict}"])


def _bound(period: Row) -> str:
    if period["ao_lower"] is None:
        return "none: with so few outages it needs `assumed_mdt_hours`"
    method = _BOUNDS[period["bound"]]
    lower = percent(period["ao_lower"], period["required_ao"])
    return f"{lower} at {100 * period['confidence']:g} % confidence ({method})"


def _verdict(period: Row) -> str:
    if period["verdict"] is None:
        return "none: " + ("there is no Ao" if period["ao"] is None else "the program gives no `required_ao`")
    if period["verdict"] == "demonstrated":
        return "DEMONSTRATED: even the lower bound reaches the requirement"
    if period["verdict"] == "not_met":
        return "NOT MET: Ao is below the requirement"
    if period["ao_lower"] is not None and period["ao_lower"] < period["required_ao"]:
        return "MET, but not demonstrated: the lower bound is below the requirement"
    if period["holding_doubts"]:
        return "MET, but not demonstrated while open doubts could change it"
    if period["rejected_rows"] or period["refused_files"]:
        return "MET, but not demonstrated while some of the data is unread"
    return "MET, but not demonstrated: there were too few outages to be sure"


def _place(row: Row) -> str:
    sheet = f"sheet {row['source_sheet']}" if row["source_sheet"] else None
    line = f"row {row['source_row']}" if row["source_row"] else None
    return ", ".join(filter(None, (row["source_file"], sheet, line)))


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
