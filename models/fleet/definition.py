"""A fleet, and the rates at which its aircraft are destroyed, fail and are repaired."""

import dataclasses
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Law = Literal["independent", "batch"]
Rate = float | tuple[float, ...]
"""A probability a day, or in continuous time an intensity a day. Under the batch law it may list the
probabilities of exactly 1, 2, 3 and so on."""

RATE_NAMES = ("destroy_rate", "failure_rate", "repair_rate", "ground_destroy_rate")
HOURS_PER_DAY = 24


@dataclass(frozen=True)
class Rates:
    """What a day does to a fleet."""

    destroy_rate: Rate
    failure_rate: Rate
    repair_rate: Rate
    ground_destroy_rate: Rate = 0.0
    """Of those that are failed at dawn."""
    crews: int | None = None

    def numbers(self) -> tuple[float, float, float, float]:
        """Return the destroy, failure, repair and ground rates, where none is a list."""
        destroy, failure, repair, ground = (getattr(self, name) for name in RATE_NAMES)
        return destroy, failure, repair, ground


@dataclass(frozen=True)
class Fleet:
    """Aircraft of one type, all up on day 0."""

    size: int
    rates: Rates
    law: Law = "independent"
    is_continuous: bool = False
    phases: tuple[tuple[int, Rates], ...] = ()
    """Each later set of rates with the first day that it governs, in order. The last holds for ever."""

    @property
    def all_rates(self) -> list[Rates]:
        return [self.rates, *(rates for _, rates in self.phases)]

    @property
    def has_closed_form(self) -> bool:
        """Whether the aircraft are independent, so that one of them tells all."""
        return self.law == "independent" and all(
            rates.crews is None or rates.crews >= self.size for rates in self.all_rates
        )

    @property
    def settled_day(self) -> int:
        """The day after which the rates no longer change."""
        return self.phases[-1][0] - 1 if self.phases else 0

    def spans(self, days: int) -> Iterator[tuple[Rates, int]]:
        """Yield each set of rates with how many of the first `days` it governs."""
        starts = [0, *(min(first - 1, days) for first, _ in self.phases)]
        for rates, start, end in zip(self.all_rates, starts, [*starts[1:], days], strict=True):
            if end > start:
                yield rates, end - start

    def with_size(self, size: int) -> Self:
        """Return the same fleet with `size` aircraft, and as many crews as before."""
        return dataclasses.replace(self, size=size)

    def with_rate(self, name: str, change: Callable[[Any], Any]) -> Self:
        """Return the fleet with one rate, or `crews`, changed in every phase."""

        def changed(rates: Rates) -> Rates:
            return Rates(**{**vars(rates), name: change(getattr(rates, name))})

        phases = tuple((first, changed(rates)) for first, rates in self.phases)
        return dataclasses.replace(self, rates=changed(self.rates), phases=phases)

    @property
    def impossible_rate(self) -> str | None:
        """The name of a rate whose probabilities pass 1 in a fleet of this size, if any."""
        for rates in [] if self.is_continuous else self.all_rates:
            for name in RATE_NAMES:
                exposed = min(self.size, rates.crews or self.size) if name == "repair_rate" else self.size
                exposed = exposed if self.law == "batch" else 1
                if batch_probabilities(getattr(rates, name), exposed).sum() > 1 + 1e-12:
                    return name
        return None


class UpCount(NamedTuple):
    """The distribution of the number up at the end of a day."""

    fewest: int
    probabilities: Floats
    """Of `fewest`, one more, and so on. What lies outside is negligible."""

    def at_least(self, count: int) -> float:
        """Return the probability that `count` or more are up."""
        return min(1.0, float(self.probabilities[max(0, count - self.fewest) :].sum()))

    @property
    def mean(self) -> float:
        return float(self.probabilities @ np.arange(self.fewest, self.fewest + len(self.probabilities)))

    def plus(self, other: "UpCount") -> "UpCount":
        """Return the distribution of the sum with an independent count."""
        return UpCount(self.fewest + other.fewest, np.convolve(self.probabilities, other.probabilities))


def parts_of(fleet: Fleet | Sequence[Fleet]) -> Sequence[Fleet]:
    """Return the types of a mixed fleet, or the one type of a plain one."""
    return [fleet] if isinstance(fleet, Fleet) else fleet


def batch_probabilities(rate: Rate, exposed: int) -> Floats:
    """Return the probabilities that exactly 1 to `exposed` are affected in a day: rate^i, or as listed."""
    if isinstance(rate, tuple):
        return np.pad(np.array(rate[:exposed], dtype=float), (0, max(0, exposed - len(rate))))
    return np.asarray(float(rate) ** np.arange(1, exposed + 1))


def daily_probabilities(up_hours: float, outage_hours: float) -> tuple[float, float]:
    """The daily probabilities of failure and of repair, from the mean lengths of up and down spells.

        failure = λ / (λ + μ) · (1 − exp(−24(λ + μ)));  repair = μ / (λ + μ) · (1 − exp(−24(λ + μ)))

    These are the exact transitions over 24 h for exponential spells, so the daily chain settles at the same
    availability as the hourly process.

    Args:
        up_hours: 1 / λ, the mean up time between outages [h].
        outage_hours: 1 / μ, the mean length of an outage [h].
    """
    down_share = outage_hours / (up_hours + outage_hours)
    mixed = -math.expm1(-HOURS_PER_DAY * (1 / up_hours + 1 / outage_hours))
    return down_share * mixed, (1 - down_share) * mixed
