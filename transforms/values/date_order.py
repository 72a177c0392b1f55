"""Settles whether a file's dates are day, month or year first, from all of them together."""

import re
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
        self._ruled_out: dict[str, list[str]] = {}
        """For each impossible order, the dates that show it."""

    @property
    def decision(self) -> str | None:
        """The order on the evidence so far, or None while no date depends on it."""
        if self._stated or not self._days:
            return self._stated
        return (self._candidates() or self.likeliest)[0]

    @property
    def matters(self) -> bool:
        return bool(self._days)

    @property
    def likeliest(self) -> list[str]:
        """The orders that the fewest dates rule out, first the one that keeps the dates closest together."""
        fewest = min(len(self.misfits(order)) for order in ORDERS)
        return sorted((order for order in ORDERS if len(self.misfits(order)) == fewest), key=self.span_years)

    @property
    def is_dotted(self) -> bool:
        """Whether the dates are like 01.03.2025, which no country writes month first."""
        return bool(self._days) and all(
            re.fullmatch(r"\d\d?\. ?\d\d?\. ?\d{4}\.?\s*", text) for text in self._days
        )

    def misfits(self, order: str) -> list[str]:
        return self._ruled_out.get(order, [])

    def observe(self, text: str, day: Day) -> None:
        if text in self._days or (len(day.by_order) == len(ORDERS) and len(set(day.by_order.values())) == 1):
            return
        self._days[text] = day
        for order in ORDERS:
            if order not in day.by_order:
                self._ruled_out.setdefault(order, []).append(text)

    def conclude(self, notes: Notes) -> None:
        """Refuse the file unless one reading of its dates is left."""
        if self._stated or not self._days:
            return
        orders = self._candidates()
        if not orders:
            self._conclude_mixed(notes)
            return
        for text, day in self._days.items():
            if len({day.by_order[order] for order in orders}) > 1:
                choices = [
                    Message("date_order_choice", order=each, day=day.by_order[each]) for each in orders
                ]
                raise FileRefusedError(Message("ambiguous_date", text=text, choices=choices))
        if len(orders) + len(self._ruled_out) < len(ORDERS):
            text, day = next(iter(self._days.items()))
            notes.add(Message("date_order_assumed", text=text, day=day.by_order[orders[0]]))

    def _conclude_mixed(self, notes: Notes) -> None:
        """One odd date costs its row. Many show that the dates which fit both orders cannot be trusted."""
        fewest, next_fewest, _ = sorted(len(self.misfits(order)) for order in ORDERS)
        if next_fewest < max(3, 20 * (fewest - 1)):
            day_first, month_first = self._ruled_out["mdy"][0], self._ruled_out["dmy"][0]
            raise FileRefusedError(Message("mixed_date_order", day_first=day_first, month_first=month_first))
        order = self.likeliest[0]
        notes.add(Message("odd_date_order", order=order, text=self.misfits(order)[0]))

    def _candidates(self) -> list[str]:
        orders = [order for order in ORDERS if order not in self._ruled_out]
        if "ymd" not in orders or len(orders) == 1 or len(self._days) < _FEWEST_DATES_TO_COMPARE:
            return orders
        # Two-digit years never rule an order out, but days taken for years scatter a log over decades.
        year_first, year_last = self.span_years("ymd"), self.span_years(orders[1])
        if year_first > max(10, 4 * year_last):
            return orders[1:]
        return ["ymd"] if year_last > max(10, 4 * year_first) else orders

    def span_years(self, order: str) -> float:
        dates: list[date] = [day.by_order[order] for day in self._days.values() if order in day.by_order]
        return (max(dates) - min(dates)).days / 365 if dates else 0
