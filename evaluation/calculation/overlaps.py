"""Each record's part in the down time, and the effect of rescoring it, where records affect one another.

The input is the rows of `run/crowded_records`. A lane is one asset in one period.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from fleetram.evaluation.calculation.timeline import Integers, Mask, Spans, Timeline, ranges

Records = Mapping[str, Any]

EFFECTS = (
    *("corrective_us", "preventive_us", "delay_us", "incapable_us", "impaired_us"),
    *("function_down_us", "function_incapable_us", "if_down_us", "if_up_us", "if_dropped_us"),
)

# Each status that a rescoring can give, as `is_down` and `is_counted`.
_STATUSES = {"if_down_us": (True, True), "if_up_us": (False, True), "if_dropped_us": (False, False)}
_RETRIALS_AT_ONCE = 10_000


def record_effects(records: Records) -> dict[str, Integers]:
    """Each of `EFFECTS`, the measured columns of `crowded_effects`."""
    line, test_us = timeline_of(records, "work_us", "probe_start_us", "probe_end_us", "logged_us", "reach_us")
    whole, probes, windows = line.spans(0, 1), line.spans(3, 4), line.spans(5, 6)
    is_down = records["is_down"]
    exhausting = exhausting_spans(line, records)
    holding = whole[is_down] + exhausting[~is_down[exhausting.owner]]
    down_depth, is_held = line.depth(whole[is_down]), line.depth(holding) > 0

    is_alone = (down_depth == 1) & (line.depth(exhausting) == 0)
    if_up_us = -line.total(test_us * is_alone, probes[is_down])
    changes = {
        "if_down_us": line.total(test_us * ~is_held, probes[~is_down]),
        "if_up_us": if_up_us,
        "if_dropped_us": if_up_us.copy(),
    }
    # Under two down records at once, no single rescoring matters.
    can_matter = line.total(test_us * (down_depth < 2), windows) > 0
    tangled = np.flatnonzero(_is_tangled(line, records, windows) & can_matter)
    present_us = line.total(test_us * is_held, windows)
    for at in range(0, tangled.size, _RETRIALS_AT_ONCE):
        tried = tangled[at : at + _RETRIALS_AT_ONCE]
        for name, down_us in _retry(records, windows, tried).items():
            changes[name][tried] = down_us - present_us[tried]

    incapable, functions = whole[records["is_incapable"]] + exhausting, records["function_key"]
    return {
        **_shares_by_class(line, records, holding, test_us),
        "incapable_us": line.total(test_us, line.trimmed(incapable)),
        "impaired_us": line.total(test_us, line.trimmed(incapable + whole[records["is_impaired"]])),
        "function_down_us": line.total(test_us, line.trimmed(holding, functions)),
        "function_incapable_us": line.total(test_us, line.trimmed(incapable, functions)),
        **changes,
    }


def timeline_of(records: Records, *more_times: str) -> tuple[Timeline, Integers]:
    """A timeline whose instants 0 and 1 are each record's start and end, and each segment's test time."""
    names = ("start_us", "end_us", *more_times)
    line = Timeline(
        records["lane"], *(np.clip(records[name], records["from_us"], records["to_us"]) for name in names)
    )
    return line, line.lengths_us * (line.depth(line.spans(0, 1)[records["is_neutral"]]) == 0)


def _shares_by_class(
    line: Timeline, records: Records, holding: Spans, test_us: Integers
) -> dict[str, Integers]:
    work_from = np.clip(line.places[2][holding.owner], holding.first, holding.last)
    working = Spans(holding.owner, work_from, holding.last)
    is_work = line.depth(working) > 0
    is_corrective = line.depth(working[~records["is_planned"][holding.owner]]) > 0
    return {
        "corrective_us": line.shares(test_us * is_corrective, holding),
        "preventive_us": line.shares(test_us * (is_work & ~is_corrective), holding),
        "delay_us": line.shares(test_us * ~is_work, holding),
    }


def exhausting_spans(line: Timeline, records: Records) -> Spans:
    """The parts of records in which more units of their equipment are out than it can spare."""
    on_units = line.spans(0, 1)[(records["unit_key"] > 0) & records["is_counted"]]
    units_out = line.trimmed(on_units, records["unit_key"])
    offsets = records["equipment_key"] * line.size
    keys = np.concatenate([offsets[units_out.owner] + each for each in (units_out.first, units_out.last)])
    edges, sample, places = np.unique(keys, return_index=True, return_inverse=True)
    starts, ends = (np.bincount(each, minlength=edges.size) for each in np.split(places, 2))
    spare = np.tile(records["spare_units"][units_out.owner], 2)[sample]
    turns = np.flatnonzero(np.diff(np.cumsum(starts - ends) > spare, prepend=False))
    froms, tos = edges[turns[0::2]], edges[turns[1::2]]

    offset = offsets[on_units.owner]
    first, last = offset + on_units.first, offset + on_units.last
    which, stretch = ranges(np.searchsorted(tos, first, "right"), np.searchsorted(froms, last))
    return Spans(
        on_units.owner[which],
        np.maximum(first[which], froms[stretch]) - offset[which],
        np.minimum(last[which], tos[stretch]) - offset[which],
    )


def _is_tangled(line: Timeline, records: Records, windows: Spans) -> Mask:
    """Whether rescoring a record could change when some equipment's redundancy is used up."""
    on_units = windows[records["unit_key"] > 0]
    offset = records["equipment_key"][on_units.owner] * line.size
    first, last = offset + on_units.first, offset + on_units.last
    meeting = np.searchsorted(np.sort(first), last) - np.searchsorted(np.sort(last), first, "right")
    return np.isin(records["day_key"], records["day_key"][on_units.owner[meeting > 1]])


def _retry(records: Records, windows: Spans, tried: Integers) -> dict[str, Integers]:
    """Account afresh for the down time in each tried record's window, under each status in turn."""
    lane, member = _neighbours(windows, tried)
    subject = tried[lane]
    trial = {name: values[member] for name, values in records.items()}
    trial |= {
        "lane": lane,
        "from_us": np.maximum(records["from_us"], records["logged_us"])[subject],
        "to_us": np.minimum(records["to_us"], records["reach_us"])[subject],
    }
    siblings = np.flatnonzero(trial["day_key"] == records["day_key"][subject])
    is_subject, results = member == subject, {}
    for name, (is_down, is_counted) in _STATUSES.items():
        trial["is_down"][is_subject], trial["is_counted"][is_subject] = is_down, is_counted
        _lay_end_to_end(trial, siblings)
        line, test_us = timeline_of(trial)
        holding = line.spans(0, 1)[trial["is_down"]] + exhausting_spans(line, trial)
        results[name] = np.zeros(tried.size, np.int64)
        np.add.at(results[name], lane, line.total(test_us, line.trimmed(holding)))
    return results


def _neighbours(windows: Spans, tried: Integers) -> tuple[Integers, Integers]:
    """Pairs of a position in `tried` and a record whose window meets that one's. Windows are in order."""
    own = windows[tried]
    lanes, later = ranges(np.searchsorted(windows.first, own.first), np.searchsorted(windows.first, own.last))
    earlier, more_lanes = ranges(
        np.searchsorted(own.first, windows.first, "right"), np.searchsorted(own.first, windows.last)
    )
    return np.concatenate([lanes, more_lanes]), np.concatenate([later, earlier])


def _lay_end_to_end(trial: Records, siblings: Integers) -> None:
    """Place the records of one day in each lane as the accounting does: those that are down go first."""
    order = siblings[np.lexsort((~trial["is_down"][siblings], trial["lane"][siblings]))]
    lengths_us = trial["end_us"][order] - trial["start_us"][order]
    follows = trial["is_down"][order] | ~trial["is_long_on_spare"][order]
    taken_us = lengths_us * (trial["is_counted"][order] & follows)
    before_us, lanes = np.cumsum(taken_us) - taken_us, trial["lane"][order]
    trial["start_us"][order] = trial["logged_us"][order] + follows * (
        before_us - before_us[np.searchsorted(lanes, lanes)]
    )
    trial["end_us"][order] = trial["start_us"][order] + lengths_us
