"""The curves, sensitivities and trade-offs of a fleet study."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from fleetram.evaluation.studies.context import Context
from fleetram.models.fleet.definition import Fleet
from fleetram.models.fleet.loss import DaysToLoss, loss_distribution
from fleetram.models.fleet.outlook import Outlook, outlook
from fleetram.models.fleet.trade_offs import highest_rate, limiting_rate, scaled, with_rate
from fleetram.schemas.phrases import Phrase
from fleetram.schemas.studies.fleet import RATE_KEYS, FleetStudy, TradeOff
from fleetram.schemas.studies.results import INFEASIBLE, SHARE, Chart, Column, ResultTable

_DAY = Column("day", "Day")
_RATE = Column("operating_rate", "Share up", SHARE)
_ENOUGH = Column("p_at_least_needed", "Chance of enough up", SHARE)
_ANY = Column("p_any_up", "Chance of any up", SHARE)
_ALL_LOST = Column("p_all_lost", "Chance that all are lost", SHARE)
_DAYS_UP = Column("aircraft_days_up", "Asset-days up", "asset-days")
_MEASURES = {column.name: column for column in (_RATE, _ENOUGH, _ANY)}

_CHANGE = 0.1


def by_day(curves: Outlook, draws: Sequence[Outlook], study: FleetStudy, context: Context) -> ResultTable:
    """Return the daily curves, the first two with their bands."""
    columns: dict[Column, Any] = {_DAY: range(study.days + 1)}
    for column in (_RATE, _ENOUGH, _ANY, _DAYS_UP):
        columns[column] = getattr(curves, column.name)
        if draws and column in (_RATE, _ENOUGH):
            drawn = np.array([getattr(draw, column.name) for draw in draws]).T
            bands = map(context.interval, columns[column].tolist(), drawn)
            columns |= dict(zip(column.band, zip(*bands, strict=True), strict=True))
    return ResultTable.of(
        "by_day", "The fleet day by day", columns, Chart("line", "day", (_RATE.name, _ENOUGH.name))
    )


def types_by_day(outlooks: Sequence[tuple[str, Outlook]]) -> ResultTable:
    """Return each type's curves."""
    shown = (_RATE, _ENOUGH, _DAYS_UP)
    rows: tuple[tuple[Any, ...], ...] = tuple(
        (name, day, *values)
        for name, curves in outlooks
        for day, values in enumerate(
            zip(*(getattr(curves, each.name).tolist() for each in shown), strict=True)
        )
    )
    chart = Chart("line", "day", (_RATE.name,), series="type")
    return ResultTable(
        "types_by_day", "Each type day by day", (Column("type", "Type"), _DAY, *shown), rows, chart
    )


def loss_table(parts: Sequence[Fleet], loss: DaysToLoss, days: int) -> ResultTable | None:
    """Return the distribution of the days until all are lost, if that is sure and within reach."""
    if not math.isfinite(loss.mean):
        return None
    on_days, lost = loss_distribution(parts, max(days, math.ceil(loss.mean + 5 * math.sqrt(loss.variance))))
    if lost[-1] < 1e-3:
        return None
    chart = Chart("line", "day", (_ALL_LOST.name,), marked_x=loss.mean if loss.mean <= on_days[-1] else None)
    return ResultTable.of("days_to_loss", "Time until all are lost", {_DAY: on_days, _ALL_LOST: lost}, chart)


def sensitivity(parts: Sequence[Fleet], base: Outlook, study: FleetStudy, context: Context) -> ResultTable:
    """Return what a tenth more of each rate, or one more crew, changes by the last day."""
    changes = list(_changes(parts))
    shown = (_RATE, _ENOUGH, _DAYS_UP)
    rows: list[tuple[Any, ...]] = []
    for done, (name, change, changed) in enumerate(changes, 1):
        curves = outlook(changed, study.days, study.needed)
        gains = [float(getattr(curves, each.name)[-1] - getattr(base, each.name)[-1]) for each in shown]
        rows.append((name, change, *gains))
        context.progress("Sensitivities", done, len(changes))
    rows.sort(key=lambda row: -abs(row[-1]))
    columns = (
        Column("input", "Input"),
        Column("change", "Change"),
        *(
            Column(f"{each.name}_change", Phrase("{label}, change", label=Phrase(each.label)), each.unit)
            for each in shown
        ),
    )
    chart = Chart("bar", "input", ("aircraft_days_up_change",))
    return ResultTable(
        "sensitivity", "Sensitivity on the last day, one input at a time", columns, tuple(rows), chart
    )


def trade_offs(parts: Sequence[Fleet], study: FleetStudy, context: Context) -> Iterator[ResultTable]:
    """Yield a curve for each `[[trade_off]]`."""
    for number, trade in enumerate(study.trade_off, 1):
        values, limits = _varied_values(parts, trade, f"trade_off[{number}].values", context), []
        for value in values:
            varied = with_rate(parts, trade.vary, value)
            limit = limiting_rate(varied, trade.solve, trade.measure, trade.target, trade.day, study.needed)
            limits.append(INFEASIBLE if limit is None else limit)
            context.progress("Trade-off", len(limits), len(values))
        bound = "Least {rate!l}" if trade.solve == "repair_rate" else "Highest {rate!l}"
        solved = Phrase(bound, rate=Phrase(trade.solve.replace("_", " ").capitalize()))
        yield ResultTable.of(
            "trade_off" if number == 1 else f"trade_off_{number}",
            Phrase(
                "Rates that keep the {measure!l} at {target:g} on day {day}",
                measure=Phrase(_MEASURES[trade.measure].label),
                target=trade.target,
                day=trade.day,
            ),
            {
                Column(trade.vary, trade.vary.replace("_", " ").capitalize(), "per day"): values,
                Column(trade.solve, solved, "per day"): limits,
            },
            Chart("line", trade.vary, (trade.solve,)),
        )


def _changes(parts: Sequence[Fleet]) -> Iterator[tuple[str, str, Sequence[Fleet]]]:
    for name in RATE_KEYS:
        if any(getattr(rates, name) for part in parts for rates in part.all_rates):
            more = scaled(parts, name, 1 + _CHANGE)
            sign = "+" if more else "-"
            yield name, f"{sign}{100 * _CHANGE:g} %", more or scaled(parts, name, 1 - _CHANGE) or parts
    if any(rates.crews for part in parts for rates in part.all_rates):
        yield "crews", "+1", [part.with_rate("crews", lambda crews: crews and crews + 1) for part in parts]


def _varied_values(parts: Sequence[Fleet], trade: TradeOff, key: str, context: Context) -> list[float]:
    highest = highest_rate(parts, trade.vary)
    if trade.values is None:
        own = getattr(parts[0].rates, trade.vary)
        end = min(highest, 2 * (sum(own) if isinstance(own, tuple) else own) or 0.02)
        return [min(float(f"{end * step / 20:.6g}"), highest) for step in range(21)]
    if max(trade.values) > highest:
        raise context.refusal(
            key, f"`{trade.vary}` can be at most {highest:.6g} here, not {max(trade.values):g}"
        )
    return list(trade.values)
