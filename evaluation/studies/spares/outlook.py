"""What a stock would do for the tested fleet's Ao, and the intervals that the test leaves its figures."""

import contextlib
import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from fleetram.evaluation.studies.context import Context
from fleetram.evaluation.studies.measured import TooLittleDataError, estimate
from fleetram.evaluation.studies.spares.keys import SparesStudy
from fleetram.evaluation.studies.spares.parts import Parts, StudiedPart, curable_hours
from fleetram.models.arrays import Floats
from fleetram.models.sampling_error import Estimate
from fleetram.models.spares.cannibalisation import assets_down
from fleetram.models.spares.supply import Stock, Supply, base_backorders, supply_availability

_DRAWS = 500
_FEWEST_DRAWS = 20
_MOST_CELLS = 500_000


@dataclass(frozen=True)
class AoModel:
    """Ao = Ao without the parts' waits × (1 − Σ down share × EBO / N).

    With no stock and all inputs measured, that is the test's own Ao, if every demand in it waited.
    """

    in_test: float
    other_odds: float
    """Down hours that were not waits for the parts, for each up hour."""
    down_shares: Floats
    """The share of each part's waiting that kept an asset down and was charged to it."""
    fleet_size: int
    spells: tuple[Estimate, Estimate]
    """The mean lengths of an outage and of up time."""

    @classmethod
    def of(cls, study: SparesStudy, parts: Parts) -> Self | None:
        """None unless something is measured, in a test whose down time is known."""
        if (seen := parts.seen) is None or not parts.fleet_size:
            return None
        with contextlib.suppress(TooLittleDataError):
            spells = estimate("outage_hours", seen, ()), estimate("up_hours_between_outages", seen, ())
            cured = [_curable_down_hours(part, study) for part in parts.each]
            shares = [_down_share(part, hours, study) for part, hours in zip(parts.each, cured, strict=True)]
            other = max(seen.total_hours - seen.up_hours - math.fsum(cured), 0) / seen.up_hours
            return cls(seen.up_hours / seen.total_hours, other, np.array(shares), parts.fleet_size, spells)
        return None

    def ao(self, backorders: Floats, odds_factor: float = 1.0) -> float:
        """`backorders` are by part. `odds_factor` scales the other down time, as a draw of it does."""
        waiting = float(self.down_shares @ backorders) / self.fleet_size
        return max(1 - waiting, 0) / (1 + self.other_odds * odds_factor)

    def odds_factors(self, count: int) -> Floats:
        outage, up = (each.draws(count) / each.value for each in self.spells)
        return np.asarray(outage / up)


def _curable_down_hours(part: StudiedPart, study: SparesStudy) -> float:
    waited = (job for job in part.jobs if job.wait_hours)
    return math.fsum(job.down_wait_hours * curable_hours(job, study) / job.wait_hours for job in waited)


def _down_share(part: StudiedPart, down_hours: float, study: SparesStudy) -> float:
    """Where the test shows nothing of it, every wait is taken to keep an asset down."""
    if waited := math.fsum(curable_hours(job, study) for job in part.jobs if not job.is_open):
        return min(down_hours / waited, 1)
    return sum(job.is_down for job in part.jobs) / len(part.jobs) if part.jobs else 1.0


def drawn_figures(
    study: SparesStudy,
    parts: Parts,
    supply: Supply,
    stock: Stock,
    model: AoModel | None,
    context: Context,
    *,
    is_cautious: bool,
) -> dict[str, list[float]]:
    """The stock's backorders, availability and Ao under draws of the measured inputs.

    The cautious draws are for the bad end of an interval, and the others for the good end.
    """
    cells = supply.base_pipeline.size * (5 if study.cannibalisation else 1)
    count = context.measured.draws or max(min(_DRAWS, _MOST_CELLS // cells), _FEWEST_DRAWS)
    odds = model.odds_factors(count) if model else np.ones(count)
    every = _cautious_factors(parts, supply, stock, count) if is_cautious else _plain_factors(parts, count)
    found: dict[str, list[float]] = {"backorders": [], "availability": [], "ao": []}
    for factors, odds_factor in zip(every, odds, strict=True):
        drawn = supply.scaled(factors)
        backorders, fleet = base_backorders(drawn, stock).sum(axis=1), parts.fleet_size or 1
        found["backorders"].append(float(backorders.sum()))
        found["availability"].append(
            1 - float(assets_down(drawn, stock).sum()) / fleet
            if study.cannibalisation
            else supply_availability(backorders, fleet, supply.installed)
        )
        found["ao"].append(model.ao(backorders, odds_factor) if model else math.nan)
    return found


def _gammas(shapes: ArrayLike, count: int, seed: int) -> Floats:
    """Draws of mean 1, by draw and part. An infinite shape is a number that was given."""
    finite = np.clip(shapes, 1e-9, 1e18)
    return np.random.default_rng(seed).gamma(finite, 1 / finite, (count, len(finite)))


def _plain_factors(parts: Parts, count: int) -> Floats:
    """Plausible true pipelines over their estimates. A part that has not failed may never do so."""
    demands, waits = ([getattr(part, key) for part in parts.each] for key in ("demands", "waits"))
    return np.asarray(
        _gammas(demands, count, 1) * _gammas(waits, count, 2) * [_has_failed(part) for part in parts.each]
    )


def _has_failed(part: StudiedPart) -> bool:
    return bool(part.jobs) or math.isinf(part.demands)


def _cautious_factors(parts: Parts, supply: Supply, stock: Stock, count: int) -> Floats:
    """The stock was fitted to the test's luck, so each part is given half a demand and half a wait more.

    The draws of other studies allow for a whole one, and for far longer waits. Over a long list that would
    add thousands, so they go to the one part where they matter most.
    """
    more = np.array([0.5 * _has_failed(part) / (part.demands or 1) for part in parts.each])
    demands, waits = (np.array([getattr(part, key) for part in parts.each]) for key in ("demands", "waits"))
    factors = (
        _gammas(demands * (1 + more), count, 1) * (1 + more) * _gammas(waits, count, 2) * (1 + 0.5 / waits)
    )
    doubt = supply.uncertainty
    worse, same = (base_backorders(supply.scaled(1 + by), stock).sum(axis=1) for by in (doubt, 0 * doubt))
    part = parts.each[at := int((worse - same).argmax())]
    if _has_failed(part):
        factors[:, at] = 1
        if math.isfinite(part.demands):
            factors[:, at] /= Estimate(part.demands, int(part.demands), "between", (), "demands").draws(count)
        if math.isfinite(part.waits):
            factors[:, at] *= Estimate(part.waits, int(part.waits), "duration", (), "waits").draws(count)
    return np.asarray(factors)
