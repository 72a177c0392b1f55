"""What the result rests on: the criteria, the methods, the inputs, and the board's signatures."""

from collections.abc import Iterator

from fleetram.reports.document import (
    MOST_WORKBOOK_ROWS,
    Block,
    Column,
    Fact,
    Facts,
    Section,
    Signatures,
    Table,
    Text,
)
from fleetram.reports.period_report.evaluated import Evaluated, total_of
from fleetram.reports.wording import shown
from fleetram.schemas.journal import Freeze, SignOff
from fleetram.schemas.names import name_key
from fleetram.warehouse.store import sql_text

_METHODS = {
    "Ao": "Up time over total time. For a fleet the hours are pooled; it is never a mean of ratios.",
    "Hours": (
        "Each hour in service is in one class, by this priority: neutral, corrective work, preventive work, "
        "delay, up. Records that overlap count once."
    ),
    "Scores": (
        "F1: a mission-essential function is lost. F2: the mission is degraded. F3: no effect on the "
        "mission. The first rule that matches decides, unless the board has ruled."
    ),
    "Unknowns": (
        "What is unknown counts against the system. An unscored record is a failure, and an open one keeps "
        "its asset down."
    ),
    "Verdict": (
        "Demonstrated: the lower bound reaches the requirement. Met: only the measured value does. Not met: "
        "neither does. Unread data, a doubt that holds, or too few outages allow no more than Met."
    ),
    "MTBF": "Operating hours per failure, with a chi-squared lower bound for a test of fixed length.",
    "Trend": "The Laplace test at the 5\u00a0% level and a Crow-AMSAA power law, both over operating hours.",
}
_BOUNDS = {
    "default": (
        "The more cautious of the Fay–Feuer bound and of Keesee's, the latter widened where a few long "
        "outages dominate."
    ),
    "keesee": "Keesee's F bound, which takes the lengths of outages to be exponential.",
    "fay_feuer": "The Fay–Feuer gamma bound on the total down time.",
    "bootstrap": "A seeded bootstrap over the outages.",
    "history": "A bound that takes the spread of the outages' lengths from past outages.",
}
_ROLES = ("Prepared by", "Checked by", "Board member", "Board chair")
_MOST_OPEN_ROWS = 30


def criteria_section(evaluated: Evaluated) -> Section:
    say, program = evaluated.say, evaluated.program
    rule_columns = (
        Column("id", "Rule"),
        Column("when", "Applies when", "code"),
        Column("score", "Score", "word"),
        Column("down", "Asset down", "flag"),
        Column("charge", "Cause", "word"),
        Column("reason", "Reason", "prose"),
        Column("records", "Records decided", "integer"),
    )
    equipment_columns = (
        Column("id", "Equipment"),
        Column("function", "Function", "word"),
        Column("installed", "Installed", "integer"),
        Column("needed", "Needed", "integer"),
        Column("duty_cycle", "Duty cycle", "share"),
    )
    decided = {
        row["rule"]: row["records"] for row in evaluated.store.rows(sql_text("reports/lookups.rule_use"))
    }
    rules = [{**dict(rule), "records": decided[rule.id]} for rule in program.rules]
    rest = say("The program file has them all.")
    blocks: list[Block] = [
        Facts(
            say("Requirement and settings"), [each for each in _settings(evaluated) if each.value is not None]
        ),
        Table(
            say("Scoring rules, in order"),
            rule_columns,
            rules,
            order=rest,
            note=say("Records are counted over all periods."),
        ),
        Table(
            say("Equipment list"),
            equipment_columns,
            [dict(each) for each in program.equipment],
            order=rest,
            is_folded=len(program.equipment) > _MOST_OPEN_ROWS,
        ),
    ]
    return Section("criteria", say("Criteria"), blocks, _freezing(evaluated), group=say("Basis"))


def _settings(evaluated: Evaluated) -> Iterator[Fact]:
    say, stated = evaluated.say, evaluated.program.evaluation
    yield Fact(say("Required Ao"), stated.required_ao, "share")
    yield Fact(say("Required MTBF"), stated.required_mtbf_hours, "hours")
    yield Fact(say("Required MTTR"), stated.required_mttr_hours, "hours")
    yield Fact(say("Confidence, one-sided"), stated.confidence, "share")
    yield Fact(say("Scores that count as down"), ", ".join(stated.down))
    yield Fact(say("Assumed mean down time"), stated.assumed_mdt_hours, "hours")
    yield Fact(say("Operating time is that of"), stated.reference_equipment)
    yield Fact(say("Expected operating share"), stated.expected_operating_share, "share")
    yield Fact(say("Stated fleet size"), evaluated.program.about.fleet_size, "integer")
    yield Fact(say("Time zone"), evaluated.program.timezone)


def _freezing(evaluated: Evaluated) -> str:
    say = evaluated.say
    freezes = [
        each
        for each in evaluated.journal[: evaluated.last_entry_id]
        if isinstance(each, Freeze) and each.period == evaluated.period
    ]
    if not freezes:
        return say("The criteria were not frozen for this period.")
    freeze = freezes[-1]
    when = shown(say, evaluated.local(freeze.recorded_at), "date") + (
        f" ({freeze.frozen_by})" if freeze.frozen_by else ""
    )
    if evaluated.fleet["has_changed_criteria"]:
        return say("The criteria were frozen on {when}, and have been changed since.", when=when)
    return say("The criteria were frozen on {when}, and have not changed since.", when=when)


def methods_section(evaluated: Evaluated) -> Section:
    say = evaluated.say
    facts = [Fact(say(label), say(text), "prose") for label, text in _METHODS.items()]
    assumption = say("It assumes that outages come at a steady rate, with independent lengths.")
    bound = f"{say(_BOUNDS[evaluated.fleet['bound']])} {assumption}"
    facts.insert(1, Fact(say("Lower bound"), bound, "prose"))
    return Section(
        "methods", say("Methods"), [Facts(say("How the figures are made"), facts)], group=say("Basis")
    )


def inputs_section(evaluated: Evaluated) -> Section:
    say, kept = evaluated.say, evaluated.evaluation
    files = evaluated.store.rows(sql_text("reports/lookups.files"), [MOST_WORKBOOK_ROWS])
    facts = [
        Fact(say("Evaluation"), kept["evaluation_id"], "integer"),
        Fact(say("Made at"), kept["evaluated_at"], "time"),
        Fact(say("Evaluated up to"), kept["as_of"], "time"),
        Fact(say("Version of fleetram"), kept["version"]),
        Fact(say("Logs, SHA-256"), kept["inputs_hash"], "code"),
        Fact(say("Criteria, SHA-256"), kept["criteria_hash"], "code"),
        Fact(say("Program file, SHA-256"), kept["program_hash"], "code"),
        Fact(say("Rulings, SHA-256"), kept["rulings_hash"], "code"),
    ]
    columns = (
        Column("source_file", "File", "code"),
        Column("rows_read", "Rows read", "integer"),
        Column("rows_accepted", "Accepted", "integer"),
        Column("rows_repeated", "Repeated", "integer"),
        Column("rows_rejected", "Rejected", "integer"),
        Column("sha256", "SHA-256", "code"),
    )
    has_later = any(row["run_id"] > kept["run_id"] for row in files)
    blocks: list[Block] = [
        Facts(say("This evaluation"), [each for each in facts if each.value is not None]),
        Table(
            say("Files"),
            columns,
            files,
            total_of(files),
            "select * from files",
            note=say("Some of these arrived after this evaluation, and did not change it.")
            if has_later
            else "",
            is_folded=len(files) > _MOST_OPEN_ROWS,
        ),
        Text(
            say("This command writes the report again:"),
            "note",
            f"fleetram report DIR --evaluation {kept['evaluation_id']}",
        ),
    ]
    return Section("inputs", say("Inputs"), blocks, group=say("Basis"))


def signatures_section(evaluated: Evaluated) -> Section:
    say, number = evaluated.say, evaluated.evaluation["evaluation_id"]
    members = evaluated.program.board.members or [say(role) for role in _ROLES]
    lines = {name_key(member): (member, "") for member in members}
    for entry in evaluated.journal:
        if isinstance(entry, SignOff) and entry.evaluation_id == number:
            recorded = say(
                "Signed off on {when}.", when=shown(say, evaluated.local(entry.recorded_at), "time")
            )
            lines[name_key(entry.signed_by)] = entry.signed_by, f"{recorded} {entry.note or ''}".strip()
    title = say(
        "For the review board, on evaluation {number} of {period}", number=number, period=evaluated.period
    )
    return Section("signatures", say("Signatures"), [Signatures(title, list(lines.values()))])
