"""Each requirement's estimate and bound, and how far it is from being demonstrated."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fleetram.evaluation.statistics.subjects import put_blocks
from fleetram.evaluation.statistics.verdict_bound import load_verdict_bound
from fleetram.models import bounds, planning, rates
from fleetram.models import requirements as models
from fleetram.models.arrays import Floats, Integers, ratio
from fleetram.models.history_bound import History
from fleetram.models.outages import Outages, summarise_outages
from fleetram.schemas.program import Evaluation, Program
from fleetram.schemas.requirements import Form, Requirement
from fleetram.warehouse.store import Store, sql_text


@dataclass(frozen=True)
class _Test:
    """What the test has shown on one requirement, with one value for each asset, type and fleet."""

    store: Store
    key: int
    requirement: Requirement
    evaluation: Evaluation
    tally_id: Integers
    period_key: Integers
    total_hours: Floats
    usage: Floats
    events: Floats
    value_hours: Floats
    squared_hours: Floats

    @property
    def confidence(self) -> float:
        return self.requirement.confidence or self.evaluation.confidence

    def values(self) -> tuple[Floats, Integers, int]:
        """The hours of each repair, job or outage, its group, and the number of groups."""
        rows = self.store.arrays(sql_text("statistics/requirements.values"), [self.key])
        return rows["hours"], np.searchsorted(self.tally_id, rows["tally_id"]), self.tally_id.size

    def outages(self) -> Outages:
        return summarise_outages(*self.values())


@dataclass(frozen=True)
class _Limits:
    estimate: ArrayLike = np.nan
    bound: ArrayLike = np.nan
    confidence_met: ArrayLike = np.nan
    clean: ArrayLike = np.nan
    """What more the test needs if nothing more goes wrong: hours for a share, and else the life unit."""
    projected: ArrayLike = np.nan
    turning_hours: ArrayLike = np.nan
    unbounding_hours: ArrayLike = np.nan


def add_requirement_bounds(store: Store, program: Program) -> None:
    """Build `requirement_bounds`. The program's own Ao has its bound among those of every subject."""
    blocks = [{"tally_id": np.arange(0), "requirement_key": 0, **vars(_Limits())}]
    for key, requirement in enumerate(program.requirements):
        if not requirement.is_whole_ao:
            sums = store.arrays(sql_text("statistics/requirements.sums"), [key])
            test = _Test(store, key, requirement, program.evaluation, **sums)
            limits = _FORMS[requirement.kind.form](test)
            blocks.append({"tally_id": test.tally_id, "requirement_key": key, **vars(limits)})
    put_blocks(store, "requirement_bounds", blocks, "tally_id")


def _share(test: _Test) -> _Limits:
    required, outages = test.requirement.required, test.outages()
    assumed = test.evaluation.assumed_mdt_hours
    options: dict[str, Any] = {"assumed_mdt_hours": assumed, "seed": test.evaluation.seed}
    up = np.maximum(test.total_hours - test.value_hours, 0)

    def limits(method: bounds.Method | History) -> Floats:
        lower = ratio(up, up + bounds.most_down_hours(method, outages, test.confidence, **options))
        met = bounds.confidence_met(method, up, outages, required_ao=required, **options)
        more = planning.more_hours_for_ao(
            method,
            lower,
            up,
            outages,
            required_ao=required,
            confidence=test.confidence,
            has_assumed_mdt=bool(assumed),
        )
        return np.array([lower, met, *more])

    by_period = load_verdict_bound(test.store, test.evaluation).of(test.period_key, limits)
    return _Limits(ratio(up, test.total_hours), *by_period)


def _between(test: _Test) -> _Limits:
    seen, required = (test.usage, test.events), test.requirement.required
    estimate, lower = ratio(*seen), rates.mtbf_lower_bound(*seen, test.confidence)
    if length := test.requirement.mission_length:
        required = -length / np.log(required)
        estimate = np.where(test.events > 0, models.mission_reliability(estimate, length), np.nan)
        lower = models.mission_reliability(lower, length)
    return _Limits(
        estimate,
        lower,
        rates.mtbf_confidence_met(*seen, required),
        planning.clean_hours_for_mtbf(*seen, required, test.confidence),
        planning.projected_hours_for_mtbf(*seen, required, test.confidence),
    )


def _mean(test: _Test) -> _Limits:
    sums = test.events, test.value_hours, test.squared_hours
    return _Limits(
        ratio(test.value_hours, test.events),
        rates.mean_time_limit(*sums, test.confidence),
        rates.mean_time_confidence_met(*sums, test.requirement.required),
    )


def _percentile(test: _Test) -> _Limits:
    share, limit = test.requirement.percentile or 0, test.requirement.required
    found = models.judge_percentile(
        *test.values(), share=share, limit_hours=limit, confidence=test.confidence
    )
    return _Limits(
        found.estimate_hours,
        found.upper_hours,
        found.confidence_met,
        turning_hours=found.turning_hours,
        unbounding_hours=found.unbounding_hours,
    )


def _ratio(test: _Test) -> _Limits:
    labour, required = test.outages(), test.requirement.required
    upper = models.labour_ratio_limit(test.usage, labour, test.confidence)
    met = models.labour_ratio_confidence_met(test.usage, labour, required)
    return _Limits(ratio(test.value_hours, test.usage), upper, met)


_FORMS: dict[Form, Callable[[_Test], _Limits]] = {
    "share": _share,
    "between": _between,
    "mean": _mean,
    "percentile": _percentile,
    "ratio": _ratio,
}
