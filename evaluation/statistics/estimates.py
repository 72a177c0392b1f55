"""The confidence bounds that a verdict rests on."""

from dataclasses import dataclass
from functools import partial
from itertools import chain

import numpy as np

from fleetram.evaluation.statistics.subjects import Level, Subjects, load_subjects, put_blocks
from fleetram.evaluation.statistics.verdict_bound import VerdictBound, load_verdict_bound
from fleetram.models import bootstrap
from fleetram.models.arrays import Floats, ratio, rising_order
from fleetram.models.bounds import most_down_hours
from fleetram.models.outages import Outages, summarise_sorted
from fleetram.models.rates import mtbf_lower_bound
from fleetram.schemas.program import Evaluation
from fleetram.warehouse.sharing import share
from fleetram.warehouse.store import Store, sql_text


@dataclass(frozen=True)
class Estimates:
    """The reductions behind the verdict, which the other statistics use again."""

    subjects: Subjects
    outages: list[tuple[Level, Outages]]
    bound: VerdictBound


@dataclass(frozen=True)
class AoLimits:
    """One value per subject of a level."""

    ao_lower: Floats
    ao_interval_lower: Floats
    ao_interval_upper: Floats
    confidence_met: Floats

    def widened(self, other: "AoLimits") -> "AoLimits":
        """The more cautious of each pair, where `other` has a value."""
        return AoLimits(
            np.fmin(self.ao_lower, other.ao_lower),
            np.fmin(self.ao_interval_lower, other.ao_interval_lower),
            np.fmax(self.ao_interval_upper, other.ao_interval_upper),
            np.fmin(self.confidence_met, other.confidence_met),
        )


def load_estimates(store: Store, evaluation: Evaluation) -> Estimates:
    subjects = load_subjects(store)
    by_unit = share(store, [partial(_outages_by_level, unit, subjects) for unit in ("asset", "equipment")])
    return Estimates(subjects, list(chain(*by_unit)), load_verdict_bound(store, evaluation))


def add_bounds(store: Store, evaluation: Evaluation) -> Estimates:
    """Build `subject_bounds`."""
    estimates = load_estimates(store, evaluation)
    subjects = estimates.subjects
    ao_lower = np.empty(subjects.up_hours.size)
    for level, each in estimates.outages:
        ao_lower[level.ids] = _ao_lower(level, each, estimates, evaluation)
    mtbf_lower = mtbf_lower_bound(subjects.operating_hours, subjects.failures, evaluation.confidence)
    rows = {"subject_id": np.arange(ao_lower.size), "ao_lower": ao_lower, "mtbf_lower_hours": mtbf_lower}
    put_blocks(store, "subject_bounds", [rows])
    return estimates


def asset_bootstrap(level: Level, subjects: Subjects, evaluation: Evaluation) -> AoLimits:
    """Limits for each fleet or type from resampling its assets."""
    tail = (1 - evaluation.confidence) / 2
    results = np.full((4, level.size), np.nan)
    for group in range(level.size):
        up, down = (hours[level.members(group)] for hours in (subjects.up_hours, subjects.down_hours))
        has_hours = up + down > 0
        if has_hours.sum() >= bootstrap.FEWEST_ASSETS and down.any():
            draws = bootstrap.resample_assets(up[has_hours], down[has_hours], evaluation.seed)
            results[:3, group] = np.quantile(draws, [1 - evaluation.confidence, tail, 1 - tail])
            if evaluation.required_ao:
                results[3, group] = np.mean(draws >= evaluation.required_ao)
    return AoLimits(*results)


def _outages_by_level(unit: str, subjects: Subjects, store: Store) -> list[tuple[Level, Outages]]:
    rows = store.arrays(sql_text("statistics/unit_outages"), {"level": unit})
    order = rising_order(rows["hours"])
    hours, unit_id = rows["hours"][order], rows["unit_id"][order]
    found = []
    for level in subjects.levels_of(unit):
        group, lengths = level.gather(unit_id, hours)
        found.append((level, summarise_sorted(lengths, group, level.size)))
    return found


def _ao_lower(level: Level, outages: Outages, estimates: Estimates, evaluation: Evaluation) -> Floats:
    subjects, assumed, seed = estimates.subjects, evaluation.assumed_mdt_hours, evaluation.seed
    up = subjects.up_hours[level.ids]
    down = estimates.bound.of(
        subjects.period_key[level.ids],
        lambda method: most_down_hours(
            method, outages, evaluation.confidence, assumed_mdt_hours=assumed, seed=seed
        ),
    )
    if evaluation.bound == "bootstrap" and level.is_pool_of_assets:
        return np.fmin(ratio(up, up + down), asset_bootstrap(level, subjects, evaluation).ao_lower)
    return ratio(up, up + down)
