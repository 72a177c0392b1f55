"""A period's recovery plan, as plain data."""

import math
from collections.abc import Sequence

import numpy as np

from fleetram.evaluation.improvement import sentences
from fleetram.evaluation.improvement.choosing import Gains, Units, choose
from fleetram.evaluation.improvement.levers import Levers, Row
from fleetram.evaluation.improvement.prices import Prices, stated_prices
from fleetram.models.cost import HOURS_PER_YEAR, cost_change
from fleetram.schemas.errors import UsageError
from fleetram.schemas.names import name_key, nearest
from fleetram.schemas.program import Program
from fleetram.warehouse.store import Store, sql_text
from fleetram.warehouse.studies import kept_studies

_FACTS = ("period", "ao", "required_ao", "verdict", "is_provisional", "holding_doubts")
_LEAST_HOURS = 1e-9


def recovery_plans(
    store: Store,
    program: Program,
    *,
    period: str | None = None,
    budget: float | None = None,
    tried: Sequence[str] = (),
) -> list[Row]:
    """One for each period that has begun, or for the one named. `tried` has ids of levers to replay."""
    studies = kept_studies(store)
    fixes_error = store.value(sql_text("improvement/levers.fixes_error"))
    results, known = [], set[str]()
    for each in store.rows(sql_text("improvement/levers.periods")):
        if period not in (None, each["period"]):
            continue
        result: Row = {name: each[name] for name in _FACTS}
        result |= {"status": "unknown", "budget": budget, "levers": [], "plan": None, "tried": None}
        result |= {"levers_left_out": 0, "unused_prices": [], "fixes_error": fixes_error}
        if each["ao"] is not None:
            weighing = _Weighing(store, each, Prices.of(program, studies, each["period"]), tried)
            result |= weighing.outcome(budget, program)
            known |= {lever.id for lever in weighing.gains.levers}
        results.append(result | _words(result))
    _refuse_unknown(tried, known)
    return results


def _words(result: Row) -> Row:
    sentence = sentences.capitalised(sentences.answer(result))
    notes = [str(each).replace("\u00a0", " ") for each in sentences.notes(result)]
    return {"sentence": sentence.replace("\u00a0", " "), "notes": notes}


def _refuse_unknown(tried: Sequence[str], known: set[str]) -> None:
    keys = {name_key(each) for each in known}
    for name in (each for each in tried if name_key(each) not in keys):
        guess = nearest(name, known)
        hint = f"Did you mean {guess!r}?" if guess else "`fleetram improve` lists the levers."
        raise UsageError(f"There is no lever {name!r}. {hint}")


class _Weighing:
    def __init__(self, store: Store, period: Row, prices: Prices, tried: Sequence[str]) -> None:
        self._period, self._prices, self._tried = period, prices, {name_key(each) for each in tried}
        self._levers = Levers(store, period, prices, tried)
        self.gains = Gains(self._levers, period)
        # Records that may be missing or wrong could put the down time anywhere.
        self._is_held = period["is_ao_held"]

    def outcome(self, budget: float | None, program: Program) -> Row:
        gains = self.gains
        status, plan = self._plan(budget)
        planned = {each["lever"]: each["units"] for each in plan["levers"]} if plan else {}
        rows = [self._lever(at) for at in range(len(gains.levers))]
        rows = [row for row in rows if row["replayed_hours"] > _LEAST_HOURS or row["lever"] in planned]
        rows.sort(key=lambda row: (-round(row["replayed_hours"], 6), row["lever"]))
        ids = [name_key(each.id) for each in gains.levers]
        tried = tuple(
            len(x.cured_shares) * (key in self._tried) for x, key in zip(gains.levers, ids, strict=True)
        )
        used = {(each.kind, name_key(each.name)) for each in gains.levers}
        unused = [x for key, x in stated_prices(program).items() if key not in used]
        return {
            "status": status,
            "levers": [
                {"rank": rank, **row, "is_in_plan": row["lever"] in planned}
                for rank, row in enumerate(rows, 1)
            ],
            "levers_left_out": self._levers.left_out,
            "unused_prices": [] if self._levers.priced_left_out else [f"{x.kind}:{x.name}" for x in unused],
            "plan": plan,
            "tried": self._set(tried) if self._tried else None,
        }

    def _plan(self, budget: float | None) -> tuple[str, Row | None]:
        margin = self._period["margin_hours"]
        if self._is_held:
            return "held", None
        has_prices = any(each.cost is not None for each in self.gains.levers)
        if margin is not None and margin >= 0 and (budget is None or not has_prices):
            return "already_met", None
        if not has_prices:
            return "unpriced", None
        if budget is None:
            chosen = choose(self.gains, needed_hours=None if margin is None else -margin)
        else:
            chosen = choose(self.gains, budget=budget)
        plan = self._set(chosen.units) | {
            "is_optimal": chosen.is_optimal and not self._levers.priced_left_out
        }
        if plan["meets_requirement"] is False:
            return "out_of_reach" if budget is None else "over_budget", plan
        return "cheapest" if budget is None and margin is not None else "best", plan

    def _lever(self, at: int, count: int | None = None) -> Row:
        lever, units = self.gains.levers[at], self.gains.only(at, count)
        row: Row = {"lever": lever.id, "kind": lever.kind, "name": lever.name, "records": lever.records}
        row |= {
            "units": units[at] if lever.kind == "hold_part" else None,
            "effectiveness": lever.change.prevented if lever.kind.startswith("fix") else None,
            **{name: getattr(lever, name) for name in ("is_assumed", "is_installed", "owner")},
        }
        return row | {"action": sentences.capitalised(sentences.action(row)), **self._figures(units)}

    def _set(self, units: Units) -> Row:
        figures, margin = self._figures(units), self._period["margin_hours"]
        is_judged = margin is not None and not self._is_held
        levers = [self._lever(at, count) for at, count in enumerate(units) if count]
        return {
            "levers": sorted(levers, key=lambda row: -row["replayed_hours"]),
            **figures,
            "meets_requirement": figures["expected_hours"] + margin >= -2 * _LEAST_HOURS
            if is_judged
            else None,
        }

    def _figures(self, units: Units) -> Row:
        gains, ao, total = self.gains, self._period["ao"], self._period["total_hours"]
        taken = [lever for lever, count in zip(gains.levers, units, strict=True) if count]
        cost = None if any(each.cost is None for each in taken) else gains.cost(units)
        row: Row = {}
        for name, hours in (("replayed", gains.replayed(units)), ("expected", gains.expected(units))):
            values = [float(hours), float(hours / total), min(float(ao + hours / total), 1.0)]
            names = (f"{name}_hours", f"{name}_gain", f"{name}_ao")
            row |= dict(
                zip(names, [None] * 3 if name == "expected" and self._is_held else values, strict=True)
            )
        change = None if cost is None or self._is_held else self._cost_change(units, cost)
        return row | {"cost": cost, "life_cycle_cost_change": change}

    def _cost_change(self, units: Units, cost: float) -> float | None:
        """The price, less the repairs that fixes prevent. It is for the tested fleet, as the price is."""
        if (owning := self._prices.ownership) is None:
            return None
        rows, names = self._levers.replay.rows, self._levers.equipment
        saved = 0.0
        for lever in (
            x for x, count in zip(self.gains.levers, units, strict=True) if count and x.change.prevented
        ):
            counts = np.bincount(rows["equipment_key"][lever.change.rows], rows["count"][lever.change.rows])
            repairs = math.fsum(
                counts[key] * owning.failure_costs.get(name_key(names[key]), 0)
                for key in np.flatnonzero(counts)
            )
            saved += repairs * lever.change.prevented * lever.recurring_share
        years = self._period["total_hours"] / max(self._period["assets"], 1) / HOURS_PER_YEAR
        return cost_change(owning.life, investment=cost, yearly=-saved / years)
