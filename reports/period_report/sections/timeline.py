"""Each asset's states through the period, with the record behind each stretch."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from fleetram.reports.charts.axes import time_axis
from fleetram.reports.charts.timeline import Lane, Stretch, timeline
from fleetram.reports.document import Block, Key, Row, Section, Text
from fleetram.reports.period_report.evaluated import MOST_STRETCHES, Evaluated
from fleetram.reports.period_report.sections.hours import CLASSES
from fleetram.reports.wording import hours, percent_beside, shortened, shown
from fleetram.warehouse.store import sql_text

_STATES = {
    "up": "Up",
    **{name: CLASSES[name] for name in ("delay", "corrective", "preventive")},
    "neutral": "Neutral",
    "minor": "Maintenance with the asset up",
}
_MOST_EQUIPMENT_LANES = 16
_SECOND_US = 1e6


def timeline_section(evaluated: Evaluated) -> Section | None:
    say, fleet, records = evaluated.say, evaluated.fleet, evaluated.records
    assets = evaluated.store.rows(sql_text("reports/lookups.lane_assets"))
    if not assets:
        return None
    drawn = evaluated.store.rows(sql_text("reports/lookups.lane_records"))
    stretches: defaultdict[tuple[int, int], list[Stretch]] = defaultdict(list)
    names = {}
    for row in drawn:
        record = records[row["row_id"]]
        stretches[row["asset_key"], row["equipment_key"]] += _stretches(row, _hover(evaluated, record))
        names[row["equipment_key"]] = record["equipment"]
    for row in evaluated.store.rows(sql_text("reports/lookups.neutral_stretches"), [MOST_STRETCHES]):
        hover = f"{say('Neutral')}\n{_span(evaluated, row['from_us'], row['to_us'])}"
        stretches[row["asset_key"], 0].append(_stretch("neutral", row["from_us"], row["to_us"], hover))
    lanes = []
    for asset in assets:
        up, key = _stretch("up", asset["start_us"], asset["end_us"], ""), asset["asset_key"]
        ao = "" if asset["ao"] is None else percent_beside(say, asset["ao"], fleet["required_ao"])
        lanes.append(Lane(asset["asset"], [up, *stretches[key, 0]], ao))
        parts = sorted(
            (part for owner, part in stretches if owner == key and part),
            key=lambda part: _weight(stretches[key, part]),
        )
        lanes += [
            Lane(names[part], [up, *stretches[key, part]], is_detail=True)
            for part in parts[:_MOST_EQUIPMENT_LANES]
        ]
    states = {each.state for lane in lanes for each in lane.stretches}
    picture = timeline(
        say("States through the period"),
        lanes,
        time_axis(evaluated.time(fleet["start_us"]), evaluated.time(fleet["end_us"]), 10),
        [Key(say(label), state) for state, label in _STATES.items() if state in states],
        say("On screen, point at a stretch to see its record. The shortest are drawn wider than they were."),
    )
    is_cut = len(drawn) == MOST_STRETCHES or sum(bool(part) for _, part in stretches) > sum(
        lane.is_detail for lane in lanes
    )
    blocks: list[Block] = [picture, *_left_out(evaluated, len(assets), is_cut=is_cut)]
    return Section("timeline", say("Timeline"), blocks, _lead(evaluated))


def _stretch(state: str, from_us: int, to_us: int, hover: str) -> Stretch:
    return Stretch(state, from_us / _SECOND_US, to_us / _SECOND_US, hover)


def _stretches(row: Row, hover: str) -> Iterator[Stretch]:
    if not row["is_down"]:
        yield _stretch("minor", row["from_us"], row["to_us"], hover)
        return
    if has_delay := row["working_us"] > row["from_us"]:
        yield _stretch("delay", row["from_us"], row["working_us"], hover)
    if row["to_us"] > row["working_us"] or not has_delay:
        yield _stretch(
            "preventive" if row["score"] == "non_failure" else "corrective",
            row["working_us"],
            row["to_us"],
            hover,
        )


def _weight(stretches: Sequence[Stretch]) -> tuple[float, int]:
    """Sorts equipment with the most down time first."""
    return -sum(each.end - each.start for each in stretches if each.state != "minor"), -len(stretches)


def _span(evaluated: Evaluated, from_us: int, to_us: int | None) -> str:
    start = shown(evaluated.say, evaluated.time(from_us), "time")
    if to_us is None:
        return start
    return evaluated.say(
        "{lower} to {upper}", lower=start, upper=shown(evaluated.say, evaluated.time(to_us), "time")
    )


def _hover(evaluated: Evaluated, record: Row) -> str:
    say = evaluated.say
    names = (record["record_id"], record["equipment"], shown(say, record["score"], "word"))
    lines = [
        " · ".join(shortened(name, 60) for name in names if name),
        shortened(record["description"] or shown(say, record["defect"] or "", "word"), 140),
        _span(evaluated, record["start_us"], record["end_us"]),
        say("Still open") if record["is_open"] else "",
    ]
    if record["repair_hours"] is not None:
        work, delay = hours(say, record["repair_hours"]), hours(say, record["delay_hours"])
        lines.append(say("Work {work}, delay {delay}", work=work, delay=delay))
    return "\n".join(filter(None, lines))


def _lead(evaluated: Evaluated) -> str:
    say, outages = evaluated.say, evaluated.fleet["outages"]
    if not outages or evaluated.fleet["ao"] is None:
        return ""
    longest_us = evaluated.store.value(
        sql_text("reports/lookups.longest_outage"),
        [evaluated.fleet["period_key"]],
    )
    phrase = "The down time came in {outages}; the longest took {hours}."
    return say(phrase, outages=say.count(outages, "outage"), hours=hours(say, longest_us / 3.6e9))


def _left_out(evaluated: Evaluated, drawn_assets: int, *, is_cut: bool) -> Iterator[Text]:
    say, assets = evaluated.say, evaluated.fleet["assets"]
    sentences = []
    if drawn_assets < assets:
        phrase = "Of {count} assets, the {listed} with the lowest Ao are drawn."
        if evaluated.fleet["ao"] is None:
            phrase = "Of {count} assets, {listed} are drawn."
        sentences.append(say(phrase, listed=drawn_assets, count=f"{assets:,}"))
    if is_cut:
        sentences.append(say("The shortest records are left out."))
    if sentences:
        text = " ".join([*sentences, say("This query gives every stretch of down time:")])
        yield Text(text, "note", evaluated.query_for("down_times"))
