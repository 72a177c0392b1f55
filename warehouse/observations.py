"""What a test observed, for a study's measured inputs."""

from collections.abc import Mapping, Sequence
from typing import Any

from fleetram.schemas.errors import UsageError
from fleetram.schemas.names import name_key, nearest
from fleetram.schemas.program import Asset, Equipment, Program
from fleetram.schemas.studies.observations import Job, Observations, Selection
from fleetram.warehouse.store import Store, sql_text

_MOST_CHOICES = 12


def observe(store: Store, program: Program, wanted: Selection) -> Observations:
    """Read one part of the test from a store that `program` was evaluated in."""
    selection, keys = _resolve(store, program, wanted)
    installed = next((each.installed for each in program.equipment if each.id == selection.equipment), 1)
    (hours,) = store.rows(sql_text("studies/hours"), keys)
    (records,) = store.rows(sql_text("studies/records"), {**keys, "installed": installed})
    assets = {name: keys[name] for name in ("period_key", "asset_key", "type")}
    bounds = store.rows(sql_text("studies/bound"), assets)
    up_hours = hours["operating_hours"] + hours["standby_hours"]
    # Most logs give running hours only as totals, so a gap is taken to have the average share of them.
    running_share = hours["operating_hours"] / up_hours if up_hours else 0.0
    return Observations(
        selection=selection,
        confidence=program.evaluation.confidence,
        outage_hours=tuple(store.column(sql_text("studies/outage_hours"), keys)),
        failures=records["failures"],
        failures_by_score=dict(sorted((records["failures_by_score"] or {}).items())),
        repair_hours=tuple(records["repair_hours"] or ()),
        delay_hours=tuple(records["delay_hours"] or ()),
        preventive_hours=tuple(records["preventive_hours"] or ()),
        life_hours=tuple(running_share * gap for gap in records["gap_hours"] or ()),
        installed=installed,
        bound=(bounds[0]["outages"], round(bounds[0]["limit_ratio"], 9)) if bounds else None,
        evaluation_id=store.value(
            "select max(evaluation_id) from kept_evaluations where period = ?", [selection.period]
        ),
        **hours,
        **(_jobs(store, keys, hours["total_hours"]) if selection.has_jobs else {}),
    )


def _jobs(store: Store, keys: Mapping[str, Any], total_hours: float) -> dict[str, Any]:
    keys = {name: key for name, key in keys.items() if name != "equipment_key"}
    return {
        "jobs": tuple(Job(**row) for row in store.rows(sql_text("studies/jobs.jobs"), keys)),
        "unlogged_hours": store.value(sql_text("studies/jobs.unlogged_hours"), keys),
        "assets": store.value(sql_text("studies/jobs.assets"), {**keys, "total_hours": total_hours}),
    }


def _resolve(store: Store, program: Program, wanted: Selection) -> tuple[Selection, dict[str, Any]]:
    """Return the selection as the program spells it, and its keys in the store."""
    periods = _keys(store, "select period, period_key from periods order by period_key")
    if wanted.period is None and len(periods) > 1:
        raise UsageError(
            f"The program has several periods: add `measured.period`, one of {_listed(periods)}."
        )
    assets = _keys(store, "select asset, asset_key from assets order by all") if wanted.asset else {}
    types = _keys(store, "select distinct type, 0 from assets where type is not null order by all")
    equipment = _keys(
        store, "select equipment, equipment_key from equipment where equipment_key > 0 order by all"
    )
    selection = Selection(
        _match("period", wanted.period or next(iter(periods)), periods),
        _match("asset", wanted.asset, assets, program.assets),
        _match("type", wanted.type, types),
        _match("equipment", wanted.equipment, equipment, program.equipment),
        wanted.has_jobs,
    )
    keys = {
        "period_key": periods[selection.period or ""],
        "asset_key": assets.get(selection.asset or ""),
        "type": selection.type,
        "equipment_key": equipment.get(selection.equipment or "", 0),
    }
    return selection, keys


def _keys(store: Store, query: str) -> dict[str, int]:
    return {row["name"]: row["key"] for row in store.rows(f"from ({query}) as known(name, key)")}


def _match(
    what: str, name: str | None, known: Mapping[str, int], listed: Sequence[Asset | Equipment] = ()
) -> str | None:
    if name is None or name in known:
        return name
    spellings = {name_key(alias): each.id for each in listed for alias in each.aliases if each.id in known}
    spellings |= {name_key(each): each for each in known}
    if found := spellings.get(name_key(name)):
        return found
    guess = nearest(name, known)
    hint = f"Did you mean {guess!r}?" if guess else f"It has {_listed(known) or 'none'}."
    raise UsageError(f"The program has no {what} {name!r}. {hint}")


def _listed(names: Mapping[str, int]) -> str:
    return ", ".join(list(names)[:_MOST_CHOICES]) + (" and more" if len(names) > _MOST_CHOICES else "")
