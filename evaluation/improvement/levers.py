"""The levers that a period's records offer, and what each would do to them."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fleetram.evaluation.calculation.timeline import Integers, Mask
from fleetram.evaluation.improvement.prices import Prices
from fleetram.evaluation.improvement.replay import ALL_DELAY, PLACES, Change, Replay
from fleetram.models.shrinkage import recurring_shares
from fleetram.models.spares.pipelines import expected_wait
from fleetram.schemas.names import name_key
from fleetram.schemas.times import HOUR_US
from fleetram.warehouse.store import Store, sql_text

Row = dict[str, Any]

ASSUMED_EFFECTIVENESS = 0.7
"""Of a fix that nobody has stated. It is the usual planning figure."""
MOST_OF_A_KIND = 10
MOST_PRICED_OF_A_KIND = 60
_MANY_ROWS = 100_000
_WAIT_LEFT = 0.05
_MOST_SPARES = 100_000


@dataclass(frozen=True)
class Lever:
    kind: str
    name: str
    change: Change
    records: int
    hours: float
    """What it would save if its records overlapped nothing."""
    recurring_share: float = 1.0
    """How much of that to expect again."""
    cost: float | None = None
    """For a part, of one spare."""
    cured_shares: tuple[float, ...] = (1.0,)
    """For a part, the share of its waiting that 1, 2, … spares would cure."""
    is_assumed: bool = False
    is_installed: bool = False
    owner: str | None = None

    @property
    def id(self) -> str:
        return f"{self.kind}:{self.name}"


class Levers:
    """`each` has the largest levers of each kind, those with a price, and those whose ids are `wanted`."""

    def __init__(self, store: Store, period: Row, prices: Prices, wanted: Collection[str] = ()) -> None:
        self._period, self._prices, self._wanted = period, prices, {name_key(each) for each in wanted}
        self.left_out = self.priced_left_out = 0
        equipment = store.rows(sql_text("improvement/levers.equipment"))
        self.equipment: list[str] = [each["equipment"] or "" for each in equipment]
        self._spare_units = np.array([each["spare_units"] for each in equipment], np.int64)
        self._modes = [{}, *store.rows(sql_text("improvement/levers.modes"))]
        self._parts = _put_part_keys(store, prices)
        key = {"period_key": period["period_key"]}
        is_moving = self._spare_units.any() and store.value(sql_text("improvement/levers.has_moving_units"))
        store.build("improvement/levers.met", {**key, "has_moving_units": bool(is_moving)})
        values = {**key, "start_us": period["start_us"], "handling_us": prices.handling_hours * HOUR_US}
        with store.joining_as_written():
            self._rows = rows = store.arrays(sql_text("improvement/levers.records"), values)
        store.drop(["part_keys", "met"])
        self.replay = Replay(rows, self._spare_units)
        self._can_hold = rows["is_down"] | (rows["unit_hash"] != 0)
        self._is_failure = self._can_hold & rows["is_corrective"]
        self.each = [*self._spares(), *self._fixes(), *self._delays(), *self._units()]

    def _spares(self) -> Iterator[Lever]:
        """A failure that names no part waited for its equipment, if no record names one or that is priced."""
        rows, names = self._rows, [*self._parts, *self.equipment]
        is_part = np.array(
            [
                bool(name) and (len(self._parts) == 1 or self._prices.cost_of("hold_part", name) is not None)
                for name in self.equipment
            ]
        )
        by_equipment = rows["is_corrective"] & is_part[rows["equipment_key"]]
        keys = np.where(rows["part_key"] > 0, rows["part_key"], len(self._parts) + rows["equipment_key"])
        same = {name_key(name): at for at, name in reversed(list(enumerate(names)))}
        keys = np.array([same[name_key(name)] for name in names])[keys]
        chosen = self._can_hold & (rows["curable_us"] > 0) & ((rows["part_key"] > 0) | by_equipment)
        span_hours = self._period["total_hours"] / max(self._period["assets"], 1)
        for _, lever in self._family("hold_part", names, keys, chosen, "demands", "curable"):
            pipeline = lever.hours * lever.recurring_share / span_hours
            stocks = np.arange(1, min(pipeline * 3 + 20, _MOST_SPARES))
            left = expected_wait(stocks, pipeline, pipeline + pipeline**2 / lever.records)
            cured = 1 - left[: int((left > _WAIT_LEFT).sum()) + 1]
            change = replace(lever.change, has_spare=True)
            yield replace(lever, change=change, cured_shares=tuple(cured.tolist()))

    def _fixes(self) -> Iterator[Lever]:
        """A fix is to a mode, or to the failures of an equipment that have none."""
        rows, modes = self._rows, self._modes
        names = [each.get("mode", "") for each in modes]
        stated = {at: self._stated(each) for at, each in enumerate(modes) if each.get("status")}
        costs = {at: fix["cost"] for at, fix in stated.items() if fix}
        barred = [at for at in stated if modes[at]["status"] == "none"]
        chosen = self._is_failure & (rows["mode_key"] > 0) & ~rows["is_after_fix"]
        for at, lever in self._family(
            "fix_mode", names, rows["mode_key"], chosen, costs=costs, barred=barred
        ):
            yield _fixing(lever, stated.get(at))
        chosen = self._is_failure & (rows["mode_key"] == 0) & (rows["equipment_key"] > 0)
        for _, lever in self._family("fix_equipment", self.equipment, rows["equipment_key"], chosen):
            yield _fixing(lever, None)

    def _stated(self, mode: Row) -> Row | None:
        """The fix that the period's records did not yet have. One that is installed costs nothing more."""
        if mode["status"] == "planned":
            return mode
        is_new = (mode["installed_us"] or -np.inf) > self._period["start_us"]
        return {**mode, "cost": 0.0} if is_new and mode["effectiveness"] is not None else None

    def _delays(self) -> Iterator[Lever]:
        """All the delay is one lever. Nothing picked it for being unlucky, so it is not shrunk."""
        rows = self._rows
        for place in (ALL_DELAY, *PLACES):
            delay_us = rows[f"{place}_us"]
            at = np.flatnonzero(delay_us > 0)
            if hours := float(delay_us[at][self._can_hold[at]].sum()) / HOUR_US / 2:
                cost = self._prices.cost_of("halve_delay", place)
                count = int(rows["count"][at].sum())
                yield Lever("halve_delay", place, Change(at, halved=place), count, hours, cost=cost)

    def _units(self) -> Iterator[Lever]:
        """A record that is down though its equipment has units to spare would stay so."""
        rows = self._rows
        is_single = self._spare_units[rows["equipment_key"]] == 0
        chosen = np.where(is_single, self._is_failure, rows["unit_hash"] != 0) & (rows["equipment_key"] > 0)
        for _, lever in self._family("add_unit", self.equipment, rows["equipment_key"], chosen):
            yield replace(lever, change=replace(lever.change, has_extra_unit=True))

    def _family(
        self,
        kind: str,
        names: Sequence[str],
        keys: Integers,
        chosen: Mask,
        count: str = "count",
        size: str = "own",
        *,
        costs: Mapping[int, float | None] | None = None,
        barred: Sequence[int] = (),
    ) -> Iterator[tuple[int, Lever]]:
        """A lever for each key of the chosen rows that is worth replaying. Luck is judged on all keys."""
        at = np.flatnonzero(chosen)
        keys = keys[at]
        counts, sums, squares = (
            np.bincount(keys, self._rows[name][at]).astype(float)
            for name in (count, f"{size}_us", f"{size}_squares")
        )
        seen = np.flatnonzero(sums > 0)
        if not seen.size:
            return
        shares = np.zeros(sums.size)
        shares[seen] = recurring_shares(counts[seen], sums[seen], squares[seen])
        ranked = [key for key in seen[np.argsort(-sums[seen], kind="stable")].tolist() if key not in barred]
        if costs is None:
            has_prices = any(each == kind for each, _ in self._prices.costs)
            costs = {key: self._prices.cost_of(kind, names[key]) for key in ranked if has_prices}
        priced = [key for key in ranked if costs.get(key) is not None]
        priced.sort(key=lambda key: (costs[key] or 0) / (sums[key] * shares[key] or 1))
        most = MOST_OF_A_KIND if self.replay.size < _MANY_ROWS else MOST_OF_A_KIND // 2
        kept = {*ranked[:most], *priced[:MOST_PRICED_OF_A_KIND]}
        kept |= {key for key in ranked if self._wanted and name_key(f"{kind}:{names[key]}") in self._wanted}
        self.left_out += len(ranked) - len(kept)
        self.priced_left_out += len({*priced} - kept)
        for key in sorted(kept):
            facts = int(counts[key]), float(sums[key]) / HOUR_US, float(shares[key]), costs.get(key)
            yield key, Lever(kind, names[key], Change(at[keys == key]), *facts)


def _fixing(lever: Lever, fix: Row | None) -> Lever:
    share = fix["effectiveness"] if fix else ASSUMED_EFFECTIVENESS
    lever = replace(lever, change=replace(lever.change, prevented=share), hours=lever.hours * share)
    if fix is None:
        return replace(lever, is_assumed=True)
    return replace(lever, is_installed=fix["is_installed"], owner=fix["owner"])


def _put_part_keys(store: Store, prices: Prices) -> list[str]:
    """Number the parts from 1, and return their names by number. As in a study, the priced name counts."""
    names, numbers, keyed = [""], dict[str, int](), []
    for pair in store.rows(sql_text("improvement/levers.part_pairs")):
        own = [each for each in pair.values() if each is not None]
        name = next((each for each in own if prices.cost_of("hold_part", each) is not None), own[0])
        if (number := numbers.setdefault(name_key(name), len(names))) == len(names):
            names.append(name)
        keyed.append((pair["part_number"] or "", pair["part_name"] or "", number))
    store.put("part_keys", "number varchar, name varchar, part_key integer", keyed)
    return names
