"""What would change the verdict, and what has changed since the last evaluation or an earlier period."""

from collections.abc import Iterator, Sequence

from fleetram.reports.charts.bars import Bar, Part, bars
from fleetram.reports.charts.estimates import Estimate, estimates
from fleetram.reports.document import MOST_WORKBOOK_ROWS, Block, Column, Row, Section, Table, Text
from fleetram.reports.period_report.evaluated import Evaluated, total_of
from fleetram.reports.period_report.sections.records import RULING_COLUMNS
from fleetram.reports.wording import hours, percent, shown
from fleetram.schemas.times import HOUR_US
from fleetram.warehouse.store import literal, sql_text

_MOST_REVERSALS = 40
_MOST_MOVED = 15
_MOST_GAINS = 10
_MOST_HISTORY = 12
_NEW = {
    "inputs_hash": "the logs",
    "rulings_hash": "the rulings",
    "criteria_hash": "the criteria",
    "as_of": "the time evaluated",
}
_DOWN_TIME_CHANGES = {
    "better": "Ao rose from {before} in {period} to {after}, which is more than chance explains.",
    "worse": "Ao fell from {before} in {period} to {after}, which is more than chance explains.",
    "none": "Ao went from {before} in {period} to {after}, which chance alone could explain.",
}


def reversals_section(evaluated: Evaluated) -> Section | None:
    say, fleet = evaluated.say, evaluated.fleet
    if fleet["verdict"] is None:
        return None
    # One record cannot move more hours than the period has, which spares a large fleet the search.
    is_within_reach = abs(fleet["margin_hours"]) <= (fleet["end_us"] - fleet["start_us"]) / HOUR_US
    order = "kind <> 'corrective', abs(down_hours_change) desc, asset, record_id, new_score"
    rows = evaluated.view("verdict_reversals", order=order) if is_within_reach else []
    columns = (
        Column("record_id", "Record"),
        Column("asset", "Asset", is_on_page=evaluated.is_fleet),
        Column("equipment", "Equipment"),
        Column("description", "Description", "prose"),
        Column("score", "Score", "word"),
        Column("new_score", "If scored", "word"),
        Column("down_hours_change", "Change in down time", "hours"),
        Column("new_ao", "Ao would be", "share"),
        Column("new_margin_hours", "Margin would be", "hours"),
    )
    query, first = (
        evaluated.query_for("verdict_reversals"),
        say("Corrective records come first, the largest first."),
    )
    table = Table(
        say("Rescorings that would reverse it"),
        columns,
        rows,
        total_of(rows),
        query,
        first,
        page_rows=_MOST_REVERSALS,
        sheet=say("Reversals"),
    )
    lead = say("No single rescoring would reverse the verdict on Ao.")
    if rows:
        phrase = (
            "Any one of {rescorings} would bring Ao up to the requirement."
            if fleet["verdict"] == "not_met"
            else "Any one of {rescorings} would take Ao below the requirement."
        )
        lead = say(phrase, rescorings=say.count(total_of(rows), "rescoring"))
        if total_of(rows) == 1:
            lead = say(
                "Rescoring one record, {record}, would reverse the verdict.", record=rows[0]["record_id"]
            )
    return Section(
        "reversals",
        say("What would reverse the verdict"),
        [table],
        lead,
        group=say("Reversals"),
        points=[lead],
    )


def changes_section(evaluated: Evaluated) -> Section:
    say = evaluated.say
    points: list[str] = []
    blocks: list[Block] = []
    if len(evaluated.history) > 1:
        points.append(_since_last(evaluated))
        blocks += _history(evaluated)
    comparisons = (
        evaluated.view("period_comparisons", "level = 'fleet'", order="measure")
        if len(evaluated.program.periods) > 1
        else []
    )
    if comparisons:
        periods = _compared_periods(evaluated, [row["earlier_period"] for row in comparisons])
        latest = [row for row in comparisons if row["earlier_period"] == periods[-1]["period"]]
        points += _since_period(evaluated, periods[-1], latest)
        blocks += _comparison(evaluated, periods, latest)
    first = [say("This is the period's first evaluation.")] if len(evaluated.history) == 1 else []
    return Section(
        "changes",
        say("What has changed"),
        blocks,
        " ".join([*first, *points]),
        group=say("Changes"),
        points=points,
    )


def _since_last(evaluated: Evaluated) -> str:
    say, (this, last, *_) = evaluated.say, evaluated.history

    def state(kept: Row) -> str:
        ao = say("unknown") if kept["ao"] is None else percent(say, kept["ao"])
        return f"{ao} ({shown(say, kept['verdict'], 'word').lower()})" if kept["verdict"] else ao

    sentences = [
        say(
            "Since evaluation {number}, Ao has gone from {before} to {after}.",
            number=last["evaluation_id"],
            before=state(last),
            after=state(this),
        )
        if state(last) != state(this)
        else say(
            "Since evaluation {number}, Ao has stayed at {after}.",
            number=last["evaluation_id"],
            after=state(this),
        )
    ]
    if abs(change := this["down_hours"] - last["down_hours"]) > 1e-9:
        phrase = "There is {hours} more down time." if change > 0 else "There is {hours} less down time."
        sentences.append(say(phrase, hours=hours(say, abs(change))))
    if new := [say(label) for name, label in _NEW.items() if this[name] != last[name]]:
        sentences.append(say("What differs: {parts}.", parts=", ".join(new)))
    return " ".join(sentences)


def _history(evaluated: Evaluated) -> Iterator[Block]:
    say, history = evaluated.say, evaluated.history
    columns = (
        Column("evaluation_id", "Evaluation", "integer"),
        Column("evaluated_at", "Made at", "time"),
        Column("as_of", "Evaluated up to", "time"),
        Column("verdict", "Verdict", "word"),
        Column("ao", "Ao", "share"),
        Column("ao_lower", "Lower bound", "share"),
        Column("down_hours", "Down", "hours"),
        Column("failures", "Failures", "integer"),
        Column("is_provisional", "Provisional", "flag"),
    )
    query, order = evaluated.query_for("evaluations"), say("The latest comes first.")
    yield Table(
        say("Evaluations of this period"),
        columns,
        history,
        total_of(history),
        query,
        order,
        page_rows=_MOST_HISTORY,
    )
    later, earlier = (each["evaluation_id"] for each in history[:2])
    if rulings := [row for row in evaluated.rulings if row["run_id"] > history[1]["run_id"]]:
        title = say("Rulings since evaluation {number}", number=earlier)
        yield Table(title, RULING_COLUMNS, rulings, sql="select * from rulings", page_rows=_MOST_REVERSALS)
    if evaluated.is_fleet:
        values = {"earlier": earlier, "later": later, "most": MOST_WORKBOOK_ROWS}
        moved = evaluated.store.rows(sql_text("reports/moved_assets"), values)
        moved_columns = (
            Column("asset", "Asset"),
            Column("previous_ao", "Ao before", "share"),
            Column("ao", "Ao now", "share"),
            Column("down_hours_change", "Change in down time", "hours"),
            Column("failures_change", "Change in failures", "integer"),
        )
        query = f"select * from availability_history where evaluation_id in ({earlier}, {later})"
        yield Table(
            say("Assets that moved"), moved_columns, moved, total_of(moved), query, page_rows=_MOST_MOVED
        )
    yield Text(
        say("This command splits the change among records, rulings and rules:"),
        "note",
        f"fleetram diff DIR {earlier} {later}",
    )


def _compared_periods(evaluated: Evaluated, names: Sequence[str]) -> Sequence[Row]:
    """The earlier periods' pooled figures, the latest last."""
    return evaluated.store.rows(
        sql_text("reports/lookups.compared_periods"),
        [names],
    )


def _since_period(evaluated: Evaluated, earlier: Row, comparisons: Sequence[Row]) -> Iterator[str]:
    say = evaluated.say
    for row in comparisons:
        if row["measure"] == "down_time" and row["change"]:
            before, after = percent(say, earlier["ao"]), percent(say, evaluated.fleet["ao"])
            yield say(_DOWN_TIME_CHANGES[row["change"]], before=before, period=earlier["period"], after=after)


def _comparison(evaluated: Evaluated, periods: Sequence[Row], pooled: Sequence[Row]) -> Iterator[Block]:
    say, earlier = evaluated.say, periods[-1]["period"]
    shown_periods = [*periods[-_MOST_HISTORY:], evaluated.fleet]
    drawn = [
        Estimate(row["period"], row["ao"], row["ao_lower"]) for row in shown_periods if row["ao"] is not None
    ]
    if len(drawn) > 1:
        yield estimates(say, say("Ao period by period"), drawn, evaluated.fleet["required_ao"])
    if periods[-1]["ao"] is not None and evaluated.fleet["ao"] is not None:
        yield from _gains(evaluated, periods[-1])
    where = (
        f"level = 'fleet_equipment' and change in ('better', 'worse') and earlier_period = {literal(earlier)}"
    )
    changed = evaluated.view("period_comparisons", where, order="adjusted_p_value, equipment, measure")
    rows = [{**row, "subject": row["equipment"] or say("All equipment")} for row in (*pooled, *changed)]
    columns = (
        Column("subject", "Equipment"),
        Column("measure", "Measure", "word"),
        Column("earlier_value", "Before", "number"),
        Column("value", "Now", "number"),
        Column("ratio", "Ratio", "number"),
        Column("adjusted_p_value", "Adjusted p-value", "p_value"),
        Column("change", "Change", "word"),
    )
    yield Table(
        say("Compared with {period}", period=earlier),
        columns,
        rows,
        len(pooled) + total_of(changed),
        evaluated.query_for("period_comparisons"),
        note=say("Single equipment is listed only where its change is more than chance explains."),
        page_rows=_MOST_REVERSALS,
    )


def _gains(evaluated: Evaluated, earlier: Row) -> Iterator[Block]:
    say, keys = evaluated.say, {"earlier": earlier["period_key"], "later": evaluated.fleet["period_key"]}
    rows = evaluated.effects("ao_gains", **keys, most=MOST_WORKBOOK_ROWS)
    if not any(row["equipment"] for row in rows):
        return
    drawn = [
        Bar(
            row["equipment"] or say("(not stated)"),
            [Part("s0" if row["ao_gain"] > 0 else "s1", row["ao_gain"])],
            f"{100 * row['ao_gain']:+.2f}".replace("-", "−"),
        )
        for row in rows[:_MOST_GAINS]
    ]
    title = say("Ao gained or lost since {period}, by equipment", period=earlier["period"])
    note = say("In percentage points. Over all equipment they add up to the change in Ao.")
    yield bars(title, drawn, note=note, is_half=False)
    columns = (Column("equipment", "Equipment"), Column("ao_gain", "Ao gained", "share"))
    query = "select * from down_time_by_equipment"
    yield Table(title, columns, rows, total_of(rows), query, is_folded=True, sheet=say("Ao gained"))
