"""Settles whether a file's dates are day, month or year first, from all of them together."""

from datetime import date

from fleetram.schemas.errors import FileRefusedError
from fleetram.schemas.findings.messages import Message
from fleetram.transforms.notes import Notes
from fleetram.transforms.values.time_spellings import ORDERS, Day

_FEWEST_DATES_TO_COMPARE = 6


class DateOrder:
    def __init__(self, stated: str | None) -> None:
        self._stated = stated
        self._days: dict[str, Day] = {}
        """The dates whose meaning depends on the order."""
        self._ruled_out: dict[str, str] = {}
        """For each impossible order, a date that shows it."""

    @property
    def decision(self) -> str | None:
        """The order on the evidence so far, or None while no date depends on it."""
        if self._stated or not self._days:
            return self._stated
        return (self._candidates() or ["dmy"])[0]

    @property
    def proven(self) -> str | None:
        """The one order that no date rules out."""
        orders = [order for order in ORDERS if order not in self._ruled_out]
        return orders[0] if len(orders) == 1 else None

    def observe(self, text: str, day: Day) -> None:
        if len(day.by_order) == len(ORDERS) and len(set(day.by_order.values())) == 1:
            return
        self._days[text] = day
        for order in ORDERS:
            if order not in day.by_order:
                self._ruled_out.setdefault(order, text)

    def conclude(self, notes: Notes) -> None:
        """Refuse the file unless one reading of its dates is left."""
        if self._stated or not self._days:
            return
        orders = self._candidates()
        if not orders:
            day_first, month_first = self._ruled_out["mdy"], self._ruled_out["dmy"]
            raise FileRefusedError(Message("mixed_date_order", day_first=day_first, month_first=month_first))
        for text, day in self._days.items():
            if len({day.by_order[order] for order in orders}) > 1:
                choices = [
                    Message("date_order_choice", order=each, day=day.by_order[each]) for each in orders
                ]
                raise FileRefusedError(Message("ambiguous_date", text=text, choices=choices))
        if len(orders) + len(self._ruled_out) < len(ORDERS):
            text, day = next(iter(self._days.items()))
            notes.add(Message("date_order_assumed", text=text, day=day.by_order[orders[0]]))

    def _candidates(self) -> list[str]:
        orders = [order for order in ORDERS if order not in self._ruled_out]
        if "ymd" not in orders or len(orders) == 1 or len(self._days) < _FEWEST_DATES_TO_COMPARE:
            return orders
        # Two-digit years never rule an order out, but days taken for years scatter a log over decades.
        year_first, year_last = self._span_years("ymd"), self._span_years(orders[1])
        if year_first > max(10, 4 * year_last):
            return orders[1:]
        return ["ymd"] if year_last > max(10, 4 * year_first) else orders

    def _span_years(self, order: str) -> float:
        dates: list[date] = [day.by_order[order] for day in self._days.values()]
        return (max(dates) - min(dates)).days / 365
