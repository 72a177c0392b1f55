"""The first screen: the verdict in plain words, and whatever qualifies it."""

from collections.abc import Iterator
from dataclasses import replace

from fleetram.evaluation.archive.journal import kept_evaluations, signers
from fleetram.reports.charts.estimates import Estimate, gauge
from fleetram.reports.document import Fact, Row, Verdict
from fleetram.reports.doubts import doubt_line
from fleetram.reports.language import Language
from fleetram.reports.period_report.evaluated import Evaluated
from fleetram.reports.period_report.sections.requirements import frozen_requirements
from fleetram.reports.requirements import is_test_plan, verdict_counts, worst_verdict
from fleetram.reports.wording import hours, percent, percent_beside, round_percent, shown, word
from fleetram.schemas.findings.messages import counted

_MOST_DOUBTS = 3
_HEADLINES = {
    "demonstrated": "Requirement demonstrated",
    "met": "Requirement met, but not demonstrated",
    "not_met": "Requirement not met",
}
_PLAN_HEADLINES = {
    "demonstrated": "All requirements demonstrated",
    "met": "All requirements met, but not all demonstrated",
    "not_met": "Not all requirements are met",
    None: "Not all requirements can be judged",
}


def verdict_of(evaluated: Evaluated) -> Verdict:
    """That on Ao, or where the program lists other requirements, that on the worst of them."""
    say, fleet, rows = evaluated.say, evaluated.fleet, evaluated.requirements
    verdict = _verdict_on_ao(evaluated)
    if not is_test_plan(rows):
        return verdict
    worst = worst_verdict(rows)
    headline = _HEADLINES.get(worst or "", "The requirement cannot be judged")
    of_ao = verdict.explanation
    if fleet["ao"] is not None and fleet["required_ao"] is None:
        of_ao = say("Operational availability (Ao) was {ao}.", ao=percent(say, fleet["ao"]))
    return replace(
        verdict,
        outcome=worst or "none",
        headline=say(_PLAN_HEADLINES[worst] if len(rows) > 1 else headline),
        explanation=f"{say('Requirements: {counts}.', counts=verdict_counts(say, rows))} {of_ao}",
    )


def _verdict_on_ao(evaluated: Evaluated) -> Verdict:
    say, fleet = evaluated.say, evaluated.fleet
    has_ao = fleet["ao"] is not None
    no_verdict = say("No requirement is stated") if has_ao else say("Availability cannot be measured")
    return Verdict(
        outcome=fleet["verdict"] or "none",
        headline=say(_HEADLINES[fleet["verdict"]]) if fleet["verdict"] else no_verdict,
        explanation=" ".join(_explanation(say, fleet)),
        is_provisional=fleet["is_provisional"],
        gauge=gauge(say, Estimate("", fleet["ao"], fleet["ao_lower"]), fleet["required_ao"])
        if has_ao
        else None,
        figures=list(_figures(say, fleet) if has_ao else _figures_without_ao(say, fleet)),
        cautions=[
            *_provisional(evaluated),
            *_doubts(evaluated),
            *_changed_criteria(say, fleet),
            *frozen_requirements(evaluated),
            *_standing(evaluated),
        ],
    )


def _explanation(say: Language, fleet: Row) -> Iterator[str]:
    required = fleet["required_ao"]
    if fleet["ao"] is None:
        yield (
            say("Some records have no end and no hours, so failures are known but down time is not.")
            if fleet["total_hours"]
            else say("No asset was under test in this period.")
        )
        return
    ao = percent_beside(say, fleet["ao"], required)
    if required is None:
        yield say("Operational availability (Ao) was {ao}. With no required Ao there is no verdict.", ao=ao)
        return
    phrase = "Operational availability (Ao) was {ao}, against {required} required."
    yield say(phrase, ao=ao, required=round_percent(say, required))
    yield _certainty(say, fleet)


def _certainty(say: Language, fleet: Row) -> str:
    lower, required = fleet["ao_lower"], fleet["required_ao"]
    if fleet["verdict"] == "not_met":
        return say(
            "Down time was {hours} more than the requirement allows.",
            hours=hours(say, -fleet["margin_hours"]),
        )
    bound = {
        "lower": lower is not None and percent_beside(say, lower, required),
        "confidence": round_percent(say, fleet["confidence"]),
    }
    if fleet["verdict"] == "demonstrated":
        return say("With {confidence} confidence, the true Ao is at least {lower}.", **bound)
    if fleet["holding_doubts"] and lower is not None and lower >= required:
        return say("Nothing is demonstrated while open doubts could change the verdict.")
    if lower is not None and lower < required:
        return say(
            "With {confidence} confidence, the test shows only that the true Ao is at least {lower}.",
            **bound,
        )
    if fleet["rejected_rows"] or fleet["refused_files"]:
        return say("Nothing is demonstrated while some of the data is unread.")
    return say("There were too few outages to be sure.")


def _figures(say: Language, fleet: Row) -> Iterator[Fact]:
    down = say(
        "{down} down in {total}", down=hours(say, fleet["down_hours"]), total=hours(say, fleet["total_hours"])
    )
    yield Fact(say("Operational availability"), fleet["ao"], "share", down, fleet["required_ao"])
    method = say("{confidence} confidence", confidence=round_percent(say, fleet["confidence"]))
    method += "" if fleet["bound"] == "default" else f", {word(say, fleet['bound'])}"
    yield Fact(
        say("Lower bound"),
        fleet["ao_lower"],
        "share",
        say("too few outages") if fleet["ao_lower"] is None else method,
        fleet["required_ao"],
    )
    if (margin := fleet["margin_hours"]) is not None:
        yield Fact(
            say("Margin"),
            margin,
            "hours",
            say("of down time to spare") if margin >= 0 else say("the down time is over its limit"),
        )
    means = [(name, fleet[f"{name.lower()}_hours"]) for name in ("MTBF", "MTTR")]
    remark = ", ".join(f"{name}\u00a0{hours(say, value)}" for name, value in means if value is not None)
    yield Fact(say("Failures"), fleet["failures"], "integer", remark)


def _figures_without_ao(say: Language, fleet: Row) -> Iterator[Fact]:
    yield Fact(say("Failures"), fleet["failures"], "integer")
    yield Fact(say("Operating time"), fleet["operating_hours"], "hours")
    yield Fact(say("MTBF"), fleet["mtbf_hours"], "hours")
    confidence = say("{confidence} confidence", confidence=round_percent(say, fleet["confidence"]))
    yield Fact(say("MTBF, lower bound"), fleet["mtbf_lower_hours"], "hours", confidence)


def _provisional(evaluated: Evaluated) -> Iterator[str]:
    say, fleet = evaluated.say, evaluated.fleet
    if not fleet["is_provisional"]:
        return
    reasons = ", ".join(counted(**each).text(say.code) for each in fleet["provisional_reasons"])
    text = say("This result is provisional: {reasons}.", reasons=reasons)
    as_of = say("It is evaluated up to {time}.", time=shown(say, evaluated.time(fleet["end_us"]), "time"))
    yield f"{text} {as_of}" if fleet["is_running"] else text


def _doubts(evaluated: Evaluated) -> Iterator[str]:
    say = evaluated.say
    holding = [each for each in evaluated.doubts if each["holds_fleet"]]
    for each in holding[:_MOST_DOUBTS]:
        yield f"{each['doubt_id']} · {doubt_line(say, each)}"
    if unlisted := sum(each["is_holding"] for each in evaluated.doubts) - len(holding[:_MOST_DOUBTS]):
        yield (
            say("Further doubts that hold a result: {count}. See Doubts, below.", count=f"{unlisted:,}")
            if holding
            else say(
                "Doubts that hold single assets' results, but not the fleet's: {count}.",
                count=f"{unlisted:,}",
            )
        )
    if accepted := sum(not each["is_open"] for each in evaluated.doubts):
        yield say("Doubts that the board has accepted: {count}. See Doubts, below.", count=f"{accepted:,}")


def _changed_criteria(say: Language, fleet: Row) -> Iterator[str]:
    if fleet["has_changed_criteria"]:
        ao = say("unknown") if fleet["frozen_ao"] is None else percent(say, fleet["frozen_ao"])
        yield say(
            "The criteria were changed after they were frozen. Under the frozen ones Ao is {ao}.",
            ao=f"{ao} ({word(say, fleet['frozen_verdict'])})" if fleet["frozen_verdict"] else ao,
        )


def _standing(evaluated: Evaluated) -> Iterator[str]:
    say, kept, number = evaluated.say, evaluated.evaluation, evaluated.evaluation["evaluation_id"]
    latest = max(
        each.evaluation_id for each in kept_evaluations(evaluated.journal) if each.period == evaluated.period
    )
    if latest > number:
        yield say("This is an earlier evaluation. Evaluation {number} has replaced it.", number=latest)
    if any(_differ(kept[name], evaluated.fleet[name]) for name in ("ao", "ao_lower", "verdict")):
        yield say(
            "These figures were worked out anew, and differ from those kept by version {version}: "
            "Ao {ao}, lower bound {lower}, verdict {verdict}.",
            version=kept["version"],
            ao=shown(say, kept["ao"], "share"),
            lower=shown(say, kept["ao_lower"], "share"),
            verdict=shown(say, kept["verdict"], "word"),
        )
    board = evaluated.program.board
    if board.require_sign_off and len(signers(board, evaluated.journal, number)) < board.signatures_needed:
        yield say("The board has yet to sign off this evaluation.")


def _differ(kept: float | str | None, found: float | str | None) -> bool:
    if isinstance(kept, float) and isinstance(found, float):
        return abs(kept - found) > 1e-9
    return kept != found
