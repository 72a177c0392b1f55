"""The result under other assumptions, worked out beside the stored one, which is left as it is."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, get_args

import numpy as np

from fleetram.evaluation.calculation.calculating import scenario
from fleetram.evaluation.calculation.inputs import Inputs
from fleetram.evaluation.calculation.timeline import Timeline
from fleetram.evaluation.inbox.intake import plan_of
from fleetram.evaluation.modes.projections import projections
from fleetram.evaluation.program.folder import Folder
from fleetram.evaluation.results.opening import open_results
from fleetram.models.growth import projected_ao
from fleetram.schemas.errors import UsageError
from fleetram.schemas.names import name_key, nearest
from fleetram.schemas.program import Score
from fleetram.schemas.times import HOUR_US
from fleetram.warehouse.store import Store, sql_text

Row = dict[str, Any]

_SCORES: tuple[str, ...] = get_args(Score)
_MOST_SCALE = 100
_PROJECTED = ("projected_mtbf_hours", "projected_mtbf_interval_lower", "projected_mtbf_interval_upper")
_PLACES = ("onboard", "shipyard", "vendor")


@dataclass(frozen=True)
class Assumptions:
    """A name in `without` or `fixes` is a cause, or else an equipment, or else a defect or a failure mode."""

    delay_scale: float | None = None
    delay_cap_hours: float | None = None
    delay_at: str | None = None
    """Scale and cap only the delay spent `onboard`, at the `shipyard` or at the `vendor`."""
    down: Sequence[str] = ()
    """The scores that take an asset down, in place of the program's."""
    without: Sequence[str] = ()
    fixes: Mapping[str, float] = field(default_factory=dict)
    """For each name, the fraction of its failures that a fix would prevent."""
    rescore: Mapping[str, str] = field(default_factory=dict)
    """Other scores by record id, or by `asset/record id`."""


def what_if(folder: Folder, assumptions: Assumptions, *, period: str | None = None) -> Row:
    """Each period's and asset's figures as they are, and with `new_` as they would be."""
    _check(assumptions)
    with open_results(folder.root) as store:
        plan = plan_of(folder, store.value(sql_text("run/lookups.last_run")), folder.work)
        program = plan.program
        chosen = None if period is None else program.period(period).id
        down = tuple(dict.fromkeys(_score(each, _SCORES[:3]) for each in assumptions.down))
        if down:
            program = program.changed(evaluation=program.evaluation.changed(down=down))
        notes = [f"Of the scored failures, only those scored {' or '.join(down)} count."] if down else []
        store.run(sql_text("what_if/supposing.begin"))
        notes += [*_rescore(store, assumptions), *_change_delays(store, assumptions)]
        notes += _choose_fixed(store, assumptions.fixes)
        notes += _leave_out(store, assumptions.without)
        supposed = store.arrow(sql_text("what_if/supposing.supposed"))
        with scenario(store, Inputs(plan, program, supposed), "measures"):
            projected = _project(store, program.evaluation.confidence) if assumptions.fixes else {}
            if assumptions.fixes:
                _apply_fixes(store)
            rows = store.rows(sql_text("what_if/compared"), {"period": chosen})
    if assumptions.fixes:
        rows = [_beside_ceiling(row, projected.get((row["period"], row["asset"]))) for row in rows]
    return {
        "assumptions": notes,
        "periods": [{key: row[key] for key in row if key != "asset"} for row in rows if row["asset"] is None],
        "assets": [row for row in rows if row["asset"] is not None],
    }


def _check(given: Assumptions) -> None:
    if given.delay_at is not None and given.delay_at not in _PLACES:
        raise UsageError(f"Delay is not recorded at {given.delay_at!r}. Choose one of {', '.join(_PLACES)}.")
    has_delay = given.delay_scale is not None or given.delay_cap_hours is not None
    if given.delay_at and not has_delay:
        raise UsageError("Say what becomes of that delay, with --delay-scale or --delay-cap.")
    if not (has_delay or given.down or given.without or given.fixes or given.rescore):
        raise UsageError("Give at least one assumption, such as --delay-scale 0.8 or --down F1.")
    for name, value in (("scale", given.delay_scale), ("cap", given.delay_cap_hours)):
        if value is not None and not (math.isfinite(value) and value >= 0):
            raise UsageError(f"The delay's {name} is {value:g}. Give a number that is 0 or more.")
    if (given.delay_scale or 0) > _MOST_SCALE:
        raise UsageError(
            f"The delay's scale is {given.delay_scale:g}. Give a factor up to {_MOST_SCALE}, such as 1.2."
        )
    for name, value in given.fixes.items():
        if not 0 <= value <= 1:
            raise UsageError(f"The fix for {name} is {value:g} effective. Give a fraction: 0.7 for 70 %.")


def _score(text: str, choices: Sequence[str]) -> str:
    for choice in choices:
        if name_key(choice) == name_key(text):
            return choice
    raise UsageError(f"{text!r} is not one of the scores {', '.join(choices)}.")


def _rescore(store: Store, given: Assumptions) -> Iterator[str]:
    for name, text in given.rescore.items():
        new_score = _score(text, _SCORES)
        found = store.column(sql_text("what_if/supposing.records_with_id"), [name])
        if len(found) != 1:
            advice = f"Write it as ASSET/{name}." if found else "The view `events` lists them."
            raise UsageError(f"{len(found) or 'No'} records have the id {name!r}. {advice}")
        store.run(sql_text("what_if/supposing.rescore"), {"score": new_score, "row_id": found[0]})
        yield f"{name} is scored {new_score}."


def _change_delays(store: Store, given: Assumptions) -> Iterator[str]:
    scale, cap, place = given.delay_scale, given.delay_cap_hours, given.delay_at
    if scale is None and cap is None:
        return
    if place and not store.value(sql_text("what_if/supposing.delays_at"), {"place": place}):
        raise UsageError(
            f"No record has `{place}_delay_hours`. Leave out --delay-at to change the whole delay."
        )
    store.run(
        sql_text("what_if/supposing.change_delays"),
        {
            "scale": 1.0 if scale is None else scale,
            "cap_us": math.inf if cap is None else cap * HOUR_US,
            "place": place,
        },
    )
    changes = [f"multiplied by {scale:g}"] if scale is not None else []
    changes += [f"at most {cap:g} h"] if cap is not None else []
    yield f"Each record's {f'{place} ' if place else ''}delay is {', and '.join(changes)}."


def _named_records(store: Store, name: str) -> tuple[str, Row]:
    """What a name is, in words, and the parameters that pick its records."""
    store.define("what_if/record_names")
    known = store.rows(sql_text("what_if/supposing.known_names"))
    if found := [row for row in known if name_key(row["name"]) == name_key(name)]:
        kind = found[0]["kind"]
        spellings = [row["name"] for row in found if row["kind"] == kind]
        return f"{kind} {spellings[0]}", {"kind": kind, "spellings": spellings}
    guess = nearest(name, [row["name"] for row in known])
    hint = f"Did you mean {guess!r}?" if guess else "`fleetram explain` lists the causes and the equipment."
    raise UsageError(f"No record has {name!r} as its cause, equipment or defect, nor as its mode. {hint}")


def _leave_out(store: Store, names: Sequence[str]) -> Iterator[str]:
    for name in names:
        words, chosen = _named_records(store, name)
        count = store.value(sql_text("what_if/supposing.leave_out"), chosen)
        yield f"The {count:,} record(s) of {words} are left out."


def _choose_fixed(store: Store, fixes: Mapping[str, float]) -> Iterator[str]:
    for name, effectiveness in fixes.items():
        words, chosen = _named_records(store, name)
        store.run(
            sql_text("what_if/supposing.fix"), {**chosen, "chance": float(effectiveness), "name": words}
        )
        yield f"A fix prevents {100 * effectiveness:g} % of the failures of {words}."


def _project(store: Store, confidence: float) -> dict[tuple[str, str | None], Row]:
    """The AMSAA-Crow projection of the fleet and its assets, by period and asset."""
    found = projections(store, store.arrays(sql_text("what_if/fixing.failures")), confidence)
    return {(each["period"], each["asset"]): each for each in found if each["level"] != "type"}


def _beside_ceiling(row: Row, projected: Row | None) -> Row:
    """The `new_` figures take the modes seen for all that there are. The projection does not."""
    added: Row = {name: projected and projected[name] for name in _PROJECTED} | {"projected_ao": None}
    if projected and row["new_ao"] is not None:
        up_hours, down_hours = projected["up_hours"], projected["down_hours"]
        saved_hours = down_hours - row["new_down_hours"]
        added["projected_ao"] = projected_ao(
            projected["projection"], up_hours, down_hours, down_hours, saved_hours
        )
    return {**row, "is_ceiling": True, **added}


def _apply_fixes(store: Store) -> None:
    """Turn `measures` into expected values. An hour is saved only if all its records are prevented."""
    store.define("diff/intervals")
    store.build("what_if/fixing.fixed")
    intervals = store.arrays(sql_text("what_if/fixing.intervals"))
    line = Timeline(intervals["tally_id"], intervals["start_us"], intervals["end_us"])
    spans, is_down = line.spans(0, 1), intervals["is_down"]
    saved_us = line.lengths_us * (line.depth(spans[intervals["is_neutral"]]) == 0)
    for chance in np.unique(intervals["chance"][is_down]):
        depth = line.depth(spans[is_down & (intervals["chance"] == chance)])
        saved_us = np.rint(saved_us * chance**depth).astype(np.int64)
    saved_us = line.total(saved_us, line.trimmed(spans[is_down]))
    store.put_columns("saved", "tally_id bigint, saved_us bigint", [intervals["tally_id"], saved_us])
    store.build("what_if/fixing.measures")
