"""A fleet's course day by day, by the closed form where there is one, else by its chain."""

import collections
import functools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from fleetram.models.fleet import closed_form
from fleetram.models.fleet.closed_form import DAYS_UP, UP
from fleetram.models.fleet.continuous_chain import ContinuousChain
from fleetram.models.fleet.daily_chain import DailyChain
from fleetram.models.fleet.definition import Fleet, Floats, UpCount, parts_of


@dataclass(frozen=True)
class Outlook:
    """Each field has a value for every day from 0."""

    operating_rate: Floats
    """The expected share of the starting fleet that is up."""
    p_any_up: Floats
    p_at_least_needed: Floats
    p_all_lost: Floats
    aircraft_days_up: Floats
    """Expected, from day 0 to this one."""


def outlook(fleet: Fleet | Sequence[Fleet], days: int, needed: int = 1) -> Outlook:
    """Follow a fleet from day 0, when all its aircraft are up, as a Markov chain on (up, failed).

    The result is exact, not simulated. No aircraft is replaced. Independent aircraft with no crew limit
    use `closed_form.aircraft_states`, and their number up is binomial.

    Args:
        fleet: One type, or the types of a mixed fleet, which are independent and share no crews.
        days: The last day to follow [days].
        needed: The number of aircraft that must be up, for `p_at_least_needed`.

    References:
        Son, Kim and Yoon (2014) for the problem; docs/fleet.md compares their figures with these.
    """
    parts = parts_of(fleet)
    if len(parts) == 1 and parts[0].has_closed_form:
        size, states = parts[0].size, closed_form.aircraft_states(parts[0], days)
        return Outlook(
            states[:, UP],
            closed_form.at_least(1, size, states[:, UP]),
            closed_form.at_least(needed, size, states[:, UP]),
            closed_form.all_lost(size, states),
            size * states[:, DAYS_UP],
        )
    size = sum(part.size for part in parts)
    rows = [(1.0, 1.0, float(size >= needed), 0.0, 0.0)]
    for today in zip(*(_days(part, days) for part in parts), strict=True):
        up, all_lost, days_up = today[0]
        for other_up, other_lost, other_days in today[1:]:
            up, all_lost, days_up = up.plus(other_up), all_lost * other_lost, days_up + other_days
        rows.append((min(1.0, up.mean / size), up.at_least(1), up.at_least(needed), all_lost, days_up))
    rate, any_up, enough_up, lost, added = np.array(rows).T
    return Outlook(rate, any_up, enough_up, lost.clip(max=1), added.cumsum())


def up_on_day(fleet: Fleet | Sequence[Fleet], day: int) -> UpCount:
    """Return the distribution of the number up at the end of a day after day 0."""
    counts = [
        closed_form.up_count(part.size, closed_form.aircraft_states(part, day)[-1, UP])
        if part.has_closed_form
        else collections.deque(chain_of(part).steps(day), maxlen=1)[0][0]
        for part in parts_of(fleet)
    ]
    return functools.reduce(UpCount.plus, counts)


def chain_of(fleet: Fleet) -> DailyChain | ContinuousChain:
    """Return the fleet's chain on day 0."""
    return ContinuousChain(fleet) if fleet.is_continuous else DailyChain(fleet)


def _days(fleet: Fleet, days: int) -> Iterator[tuple[UpCount, float, float]]:
    """Yield for each day the number up, P(all destroyed), and the aircraft-days added."""
    if fleet.has_closed_form:
        states = closed_form.aircraft_states(fleet, days)
        counts = (closed_form.up_count(fleet.size, p_up) for p_up in states[1:, UP])
        lost = closed_form.all_lost(fleet.size, states[1:])
        yield from zip(counts, lost, fleet.size * np.diff(states[:, DAYS_UP]), strict=True)
    else:
        chain = chain_of(fleet)
        for up, days_up in chain.steps(days):
            yield up, chain.cells[0, 0], days_up
