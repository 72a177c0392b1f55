"""Ranges with round ticks, and where a value falls along them."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from fleetram.reports.language import Language
from fleetram.reports.wording import number, round_percent

_DAY_STEPS = (1, 2, 7, 14)
_MONTH_STEPS = (1, 2, 3, 6, 12, 24, 60, 120, 600, 2400)


@dataclass(frozen=True)
class Axis:
    low: float
    high: float
    ticks: Sequence[tuple[float, str]]
    title: str = ""
    is_logarithmic: bool = False

    def placed(self, start: float, end: float) -> Callable[[float], float]:
        """Return the position of a value, when the axis runs from `start` to `end`."""
        scaled: Callable[[float], float] = math.log if self.is_logarithmic else float
        low, span = scaled(self.low), scaled(self.high) - scaled(self.low)
        return lambda value: (
            start + (end - start) * (scaled(min(max(value, self.low), self.high)) - low) / span
        )


def number_axis(values: Iterable[float], title: str = "", steps: int = 5) -> Axis:
    known = [value for value in values if math.isfinite(value)]
    is_whole = all(value == int(value) for value in known)
    ticks = _round_ticks(known, steps, least_step=1 if is_whole else 0)
    return Axis(ticks[0], ticks[-1], [(tick, _tick_text(tick)) for tick in ticks], title)


def share_axis(say: Language, values: Iterable[float], title: str = "", steps: int = 5) -> Axis:
    """In per cent, and not past 100 % unless a value is."""
    known = [value for value in values if math.isfinite(value)] or [0.0, 1.0]
    low, high = min(known), max(known)
    if high - low < 1e-4:
        known += [max(low - 0.01, min(low, 0)), min(high + 0.01, max(high, 1))]
    ticks = _round_ticks(known, steps)
    return Axis(ticks[0], ticks[-1], [(tick, round_percent(say, tick)) for tick in ticks], title)


def log_axis(values: Sequence[float], title: str) -> Axis:
    """For values above zero."""
    low, high = min(values) / 1.2, max(values) * 1.2
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    multiples = (1, 2, 5) if high / low < 500 else (1,)
    ticks = [each * 10.0**power for power in powers for each in multiples]
    inside = [tick for tick in ticks if low <= tick <= high] or [min(values)]
    return Axis(low, high, [(tick, number(tick)) for tick in inside[:: len(inside) // 10 + 1]], title, True)


def time_axis(first: datetime, last: datetime, most_ticks: int) -> Axis:
    """In seconds since 1970, with ticks at round local times."""
    days = (last.timestamp() - first.timestamp()) / 86400
    midnight = first.replace(hour=0, minute=0, second=0, microsecond=0)
    if days <= 2:
        step = next(each for each in (1, 2, 3, 6, 12, 24, 48) if days * 24 / each <= most_ticks)
        moments, form = [midnight + timedelta(hours=at) for at in range(0, 73, step)], "%H:%M"
    elif days <= _DAY_STEPS[-1] * most_ticks and days < 100:
        step = next(each for each in _DAY_STEPS if days / each <= most_ticks)
        moments, form = [midnight + timedelta(days=at) for at in range(0, int(days) + 2, step)], "%m-%d"
    else:
        step = next(each for each in _MONTH_STEPS if days / 30 / each <= most_ticks)
        months = range((first.year * 12 + first.month - 1) // step * step, last.year * 12 + last.month, step)
        moments = [midnight.replace(year=month // 12, month=month % 12 + 1, day=1) for month in months]
        form = "%Y-%m" if step < 12 else "%Y"
    ticks = [(moment.timestamp(), moment.strftime(form)) for moment in moments if first <= moment <= last]
    return Axis(first.timestamp(), max(last.timestamp(), first.timestamp() + 1), ticks)


def _round_ticks(values: Sequence[float], steps: int, least_step: float = 0) -> list[float]:
    low, high = min(values, default=0.0), max(values, default=1.0)
    if high - low <= max(1e-9 * abs(high), 1e-300):
        low, high = (low - abs(low) / 10, high + abs(high) / 10) if abs(high) > 1e-290 else (0.0, 1.0)
    wanted = max((high - low) / steps, least_step)
    power = 10.0 ** math.floor(math.log10(wanted))
    step = power * next(each for each in (1, 2, 5, 10) if each * power >= wanted * (1 - 1e-9))
    first, last = math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9)
    return [float(f"{at * step:.12g}") for at in range(first, max(last, first + 1) + 1)]


def _tick_text(value: float) -> str:
    return f"{value:,.10g}".replace("-", "−")
