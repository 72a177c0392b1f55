"""What moved Ao between two evaluations, in parts that add up to the whole."""

import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from fleetram.evaluation.archive.journal import kept_evaluations, read_journal
from fleetram.evaluation.audit.kept import find_evaluation, open_evaluation
from fleetram.evaluation.calculation.timeline import Integers, Timeline
from fleetram.evaluation.program.folder import Folder
from fleetram.schemas.errors import UsageError
from fleetram.schemas.journal import KeptEvaluation
from fleetram.schemas.phrases import Phrase
from fleetram.warehouse.scenarios import hand_over
from fleetram.warehouse.store import Store, define_macros, empty_store, sql_text

Row = dict[str, Any]

GROUPINGS = {
    "record": "asset, record_id, source, equipment",
    **{name: name for name in ("equipment", "function", "cause", "asset", "rule")},
}


def diff(
    folder: Folder, before: int | str | None = None, after: int | str | None = None, *, by: str | None = None
) -> Row:
    """Compare two evaluations, each named by number or by period. One alone is compared with its forerunner.

    Within a period, each hour that became or ceased to be down goes to the records that changed there.
    Between periods, each part is the difference in what it took from Ao.
    """
    earlier, later = _choose(folder, before, after)
    is_same_period = earlier.period == later.period
    by = by or ("record" if is_same_period else "equipment")
    if by not in GROUPINGS:
        raise UsageError(f"The parts cannot be grouped by {by!r}. Choose one of {', '.join(GROUPINGS)}.")
    with (
        tempfile.TemporaryDirectory(prefix="fleetram-", ignore_cleanup_errors=True) as work,
        empty_store() as store,
    ):
        define_macros(store)
        first, second = (
            _take(folder, kept, store, Path(work, side), is_same_period=is_same_period)
            for side, kept in (("earlier", earlier), ("later", later))
        )
        is_measured = first["ao"] is not None and second["ao"] is not None
        totals = [each["total_hours"] if is_measured else None for each in (first, second)]
        if is_same_period:
            parts = [*_moves(store, by, totals[1]), *_test_time_part(first, second, totals)]
        else:
            parts = _contrasts(store, by, totals)
    return {
        "before": first,
        "after": second,
        "ao_change": second["ao"] - first["ao"] if is_measured else None,
        "down_hours_change": second["down_hours"] - first["down_hours"],
        "has_new_inputs": earlier.inputs_hash != later.inputs_hash,
        "has_new_rulings": earlier.rulings_hash != later.rulings_hash,
        "has_new_criteria": earlier.criteria_hash != later.criteria_hash if is_same_period else None,
        "by": by,
        "parts": parts,
        "requirements": list(_requirement_changes(first, second)),
    }


def _choose(
    folder: Folder, before: int | str | None, after: int | str | None
) -> tuple[KeptEvaluation, KeptEvaluation]:
    if before is not None and after is not None:
        return find_evaluation(folder, before), find_evaluation(folder, after)
    later = find_evaluation(folder, after if before is None else before)
    older = kept_evaluations(read_journal(folder))[: later.evaluation_id - 1]
    earlier = next((each for each in reversed(older) if each.period == later.period), None)
    if earlier is None:
        raise UsageError(
            f"Evaluation {later.evaluation_id} is the first of period {later.period},"
            " so nothing comes before it. Name two evaluations or two periods to compare."
        )
    return earlier, later


def _take(folder: Folder, kept: KeptEvaluation, target: Store, side: Path, *, is_same_period: bool) -> Row:
    """Give `target` views of one side's records, named after `side`, and return that side's figures."""
    side.mkdir()
    with open_evaluation(folder, kept) as store:
        for name in ("records", "intervals") if is_same_period else ("shares",):
            hand_over(store, f"diff/{name}", kept.period, side / name, target, f"{side.name}_{name}")
        (figures,) = store.rows(sql_text("audit/kept.figures"), [kept.period])
        figures["requirements"] = store.rows(sql_text("reports/requirements.fleet"), [kept.period])
    return {**kept.model_dump(include={"evaluation_id", "period", "as_of"}), **figures}


def _requirement_changes(first: Row, second: Row) -> Iterator[Row]:
    """One row for each requirement of either side."""
    old, new = ({row["requirement"]: row for row in side.pop("requirements")} for side in (first, second))
    for name, row in {**old, **new}.items():
        figures = {
            f"{prefix}{key}": side.get(name, {}).get(key)
            for key in ("required", "estimate", "bound", "verdict", "is_provisional")
            for prefix, side in (("previous_", old), ("", new))
        }
        yield {"requirement": name, "measure": row["measure"], "unit": row["unit"], **figures}


def _moves(store: Store, by: str, total_hours: float | None) -> list[Row]:
    store.build("diff/record_pairs")
    intervals = store.arrays(sql_text("diff/paired_intervals"))
    change_us, test_time_us = _share_changes(intervals)
    has_moved = change_us != 0
    store.put_columns(
        "moved",
        "pair_id bigint, change_us bigint, test_time_us bigint",
        [each[has_moved] for each in (intervals["pair_id"], change_us, test_time_us)],
    )
    columns = GROUPINGS[by] + (", detail" if by == "record" else "")
    rows = store.rows(sql_text("diff/moves").format(columns=columns), {"total_hours": total_hours})
    return [
        row | {"detail": _detail(row["change"], row["detail"])} if row.get("detail") else row for row in rows
    ]


def _detail(change: str, facts: Row) -> Phrase:
    """What happened to one record."""
    scores = [Phrase(each) for each in dict.fromkeys((facts["old_score"], facts["score"])) if each]
    parts = [_from_to(*scores) if len(scores) == 2 else scores[0]]
    if facts["old_score"] == facts["score"] and facts["was_down"] != facts["is_down"]:
        parts = [
            Phrase("{score}, now down" if facts["is_down"] else "{score}, no longer down", score=scores[0])
        ]
    lengths = [each for each in dict.fromkeys((facts["old_length"], facts["length"])) if each]
    if len(lengths) == 2:
        parts.append(
            _from_to(
                *(Phrase(each) if each == "open" else Phrase("{hours} h", hours=each) for each in lengths)
            )
        )
    if change == "ruling":
        grounds = facts["grounds"]
        parts.append(Phrase.joined([grounds]) if grounds else Phrase("the ruling was taken back"))
    elif change == "rule":
        rule = Phrase("rule {id}", id=facts["rule"]) if facts["rule"] else Phrase("no rule")
        was = Phrase("{rule}, was {old}", rule=rule, old=facts["old_rule"] or Phrase("none"))
        parts.append(rule if facts["old_rule"] == facts["rule"] else was)
    return Phrase.joined(parts, "; ")


def _from_to(old: str, new: str) -> Phrase:
    return Phrase("{old} to {new}", old=old, new=new)


def _share_changes(intervals: dict[str, Any]) -> tuple[Integers, Integers]:
    """Each interval's part of the change in down time, and how much of that only one side had in its test."""
    line = Timeline(intervals["lane"], intervals["first_us"], intervals["last_us"])
    spans = line.spans(0, 1)
    sides = (~intervals["is_later"], intervals["is_later"])
    in_test, down = [], []
    for side in sides:
        is_service, is_neutral, is_down = (
            line.depth(spans[side & intervals[role]]) > 0 for role in ("is_service", "is_neutral", "is_down")
        )
        in_test.append(is_service & ~is_neutral)
        down.append(is_down & in_test[-1])
    change_us, test_time_us = np.zeros((2, line.records.size), np.int64)
    for own, other, sign in ((0, 1, -1), (1, 0, 1)):
        left_us = line.lengths_us * (down[own] & ~down[other])
        mine = sides[own] & intervals["is_down"]
        changed = mine & intervals["is_changed"]
        # An hour goes to a record that stayed as it was only if no changed one can answer for it.
        for claims in (spans[changed], spans[mine]):
            claimed_us = left_us * (line.depth(claims) > 0)
            change_us += sign * line.shares(claimed_us, claims)
            test_time_us += line.shares(claimed_us * ~in_test[other], claims)
            left_us = left_us - claimed_us
    return change_us, test_time_us


def _test_time_part(first: Row, second: Row, totals: list[float | None]) -> list[Row]:
    """The earlier down time weighs less in a longer test."""
    if first["total_hours"] == second["total_hours"]:
        return []
    old, new = totals
    return [
        {
            "change": "total_time",
            "detail": Phrase(
                "{old:,.1f} h to {new:,.1f} h in the test",
                old=first["total_hours"],
                new=second["total_hours"],
            ),
            "down_hours_change": 0.0,
            "ao_change": first["down_hours"] * (1 / old - 1 / new) if old and new else None,
        }
    ]


def _contrasts(store: Store, by: str, totals: list[float | None]) -> list[Row]:
    query = sql_text("diff/contrasts").format(columns=GROUPINGS[by])
    return store.rows(query, {"before_total_hours": totals[0], "after_total_hours": totals[1]})
