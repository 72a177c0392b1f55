"""What to change: the recovery plan, the levers, the failure modes and the projected growth."""

from collections.abc import Iterator, Sequence

from fleetram.evaluation.improvement import sentences
from fleetram.reports.charts.bars import Bar, Part, bars
from fleetram.reports.document import Block, Column, Fact, Facts, Key, Row, Section, Table, Text
from fleetram.reports.language import Language
from fleetram.reports.period_report.evaluated import Evaluated, total_of
from fleetram.reports.wording import hours, number, percent
from fleetram.warehouse.recovery import kept_plan
from fleetram.warehouse.store import sql_text

_MOST_BARS = 8
_MOST_MODES_ON_PAGE = 12
_LEVER = Column("action", "Lever", "prose")
_GAINS = (
    Column("replayed_gain", "Ao gain, replayed", "share"),
    Column("expected_gain", "Ao gain, expected", "share"),
    Column("cost", "Cost", "number"),
)
_PLAN = (_LEVER, *_GAINS, Column("life_cycle_cost_change", "Change in life-cycle cost", "number"))
_LEVERS = (
    _LEVER,
    Column("lever", "Id of the lever", "code", is_on_page=False),
    Column("records", "Record count", "integer"),
    Column("replayed_hours", "Down time saved", "hours"),
    *_GAINS,
)
_MODES = (
    Column("mode", "Failure mode"),
    Column("failures", "Failures", "integer"),
    Column("down_hours", "Down", "hours"),
    Column("status", "Fix", "message"),
    Column("effectiveness", "Effectiveness of the fix", "share"),
    Column("installed_on", "Installed on", "date"),
    Column("recurrences", "Recurrences", "integer"),
    Column("owner", "Owner of the fix"),
    Column("cost", "Cost", "number", is_on_page=False),
)


def improvements_section(evaluated: Evaluated) -> Section | None:
    say, result = evaluated.say, _result(evaluated)
    blocks = [*_plan(say, result), *_levers(evaluated, result["levers"]), *_modes(evaluated)]
    if not blocks:
        return None
    lead = sentences.capitalised(say(sentences.answer(result)), say.code)
    if notes := " ".join(map(say, sentences.notes(result))):
        blocks.insert(len(list(_plan(say, result))), Text(notes, "note"))
    is_news = result["status"] in ("cheapest", "out_of_reach")
    return Section("improvements", say("What to change"), blocks, lead, points=[lead] if is_news else ())


def _result(evaluated: Evaluated) -> Row:
    if kept := kept_plan(evaluated.store, evaluated.period):
        return kept
    from fleetram.evaluation.improvement.recovery import recovery_plans

    found = recovery_plans(evaluated.store, evaluated.program, period=evaluated.period)
    return found[0] if found else {"status": "unknown", "levers": [], "plan": None}


def _worded(say: Language, levers: Sequence[Row]) -> list[Row]:
    return [
        {**each, "action": sentences.capitalised(say(sentences.action(each)), say.code)} for each in levers
    ]


def _plan(say: Language, result: Row) -> Iterator[Block]:
    if not ((plan := result["plan"]) and plan["levers"]):
        return
    rows = _worded(say, plan["levers"])
    if len(rows) > 1:
        rows.append({**plan, "action": say("All together")})
    title = say("The cheapest plan") if result["status"] == "cheapest" else say("The best plan")
    yield Table(title, _PLAN, rows, note=say("Gains overlap, so they do not add up.") if rows[1:] else "")


def _levers(evaluated: Evaluated, levers: Sequence[Row]) -> Iterator[Block]:
    say = evaluated.say
    if not (rows := _worded(say, levers)):
        return
    legend = [Key(say("Replayed on the test's records"), "standby")]
    note = say("A replay is what the lever would have gained in this period, with overlaps counted once.")
    if rows[0]["expected_gain"] is not None:
        legend = [
            Key(say("To expect in a like period"), "operating"),
            Key(say("More in the replay"), "standby"),
        ]
        note += " " + say("Less is to be expected, since the worst items of a test were partly unlucky.")
    drawn = [_bar(say, each) for each in rows[:_MOST_BARS]]
    yield bars(say("Ao that each lever would gain alone"), drawn, legend, note=note, is_half=False)
    yield Table(say("Levers"), _LEVERS, rows, sql=evaluated.query_for("improvements"), is_folded=True)


def _bar(say: Language, lever: Row) -> Bar:
    replayed, expected = lever["replayed_gain"], lever["expected_gain"]
    if expected is None:
        return Bar(lever["action"], [Part("standby", replayed, lever["action"])], percent(say, replayed))
    text = say(
        "{expected} (replay {replayed})", expected=percent(say, expected), replayed=percent(say, replayed)
    )
    parts = [Part("operating", expected, lever["action"]), Part("standby", max(replayed - expected, 0))]
    return Bar(lever["action"], parts, text)


def _modes(evaluated: Evaluated) -> Iterator[Block]:
    say = evaluated.say
    if not evaluated.store.value(sql_text("improvement/shown.has_modes")):
        return
    statuses = {
        "planned": say("Planned"),
        "installed": say("In place"),
        "verified": say("Verified"),
        "none": say("None intended"),
    }
    if modes := evaluated.view("failure_modes", order="down_rank, failure_rank, mode"):
        yield Table(
            say("Failure modes"),
            _MODES,
            [{**each, "status": statuses.get(each["status"])} for each in modes],
            total_of(modes),
            evaluated.query_for("failure_modes"),
            say("The most down time comes first."),
            page_rows=_MOST_MODES_ON_PAGE,
        )
    for row in evaluated.view("growth_projections", "level = 'fleet'"):
        yield Facts(say("Reliability growth projection"), list(_growth(say, row)), is_in_columns=True)
        yield Text(say("A projection rests on the stated effectiveness, and changes no verdict."), "note")


def _growth(say: Language, row: Row) -> Iterator[Fact]:
    is_extended = row["method"] == "crow_extended"
    yield Fact(say("Method of projection"), "Crow extended" if is_extended else "AMSAA-Crow", "message")
    yield Fact(say("Modes with a delayed fix"), row["delayed_modes"], "integer")
    yield Fact(say("Demonstrated MTBF"), row["demonstrated_mtbf_hours"], "hours")
    ends = [row[f"projected_mtbf_interval_{end}"] for end in ("lower", "upper")]
    remark = all(ends) and say(
        "{lower} to {upper} at {percent}\u00a0% confidence",
        lower=hours(say, ends[0]),
        upper=hours(say, ends[1]),
        percent=number(100 * row["confidence"]),
    )
    yield Fact(say("Projected MTBF"), row["projected_mtbf_hours"], "hours", remark or "")
    yield Fact(say("Growth potential, a ceiling"), row["potential_mtbf_hours"], "hours")
    yield Fact(say("Projected Ao"), row["projected_ao"], "share")
