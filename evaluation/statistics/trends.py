"""Better or worse: within a period, between periods, and against peers."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fleetram.evaluation.statistics.failures import Failures, load_failures
from fleetram.evaluation.statistics.subjects import Block, Level, Subjects, load_subjects, put_blocks
from fleetram.models import comparison, trend
from fleetram.models.arrays import Floats, Integers, group_sums, ratio
from fleetram.warehouse.store import Store, sql_text

_FEWEST_FAILURES = 4
_CURVE_POINTS = 100
# A log of dates alone puts failures at age 0, where a power law has no density.
_EARLIEST_SHARE_OF_AGE = 1e-4


def add_trends(store: Store, subjects: Subjects, failures: Failures, confidence: float) -> None:
    """Build `trend_tests` and `cumulative_failures`."""
    tests, curves = _tests_and_curves(subjects, failures, confidence)
    put_blocks(store, "trend_tests", tests)
    put_blocks(store, "cumulative_failures", curves)


def add_usage_trends(store: Store, confidence: float) -> None:
    """Build `usage_trend_tests` and `usage_curves`. Each life unit in turn stands for the operating hours."""
    tables: dict[str, list[Block]] = {"usage_trend_tests": [], "usage_curves": []}
    life_units = store.column(sql_text("statistics/life_units.names"))
    if not life_units:
        for name in tables:
            store.build(f"statistics/life_units.{name}")
        return
    subjects = load_subjects(store)
    for life_unit in life_units:
        amounts = store.arrays(sql_text("statistics/life_units.amounts"), [life_unit])["amount"]
        used = replace(subjects, operating_hours=amounts)
        found = _tests_and_curves(used, load_failures(store, used, life_unit)[0], confidence)
        for gathered, blocks in zip(tables.values(), found, strict=True):
            gathered += [{**block, "life_unit": life_unit} for block in blocks]
    for name, rows in tables.items():
        put_blocks(store, name, rows)


def _tests_and_curves(
    subjects: Subjects, failures: Failures, confidence: float
) -> tuple[list[Block], list[Block]]:
    tests = []
    for unit in ("asset", "equipment"):
        histories = _histories(*failures.ages(unit), subjects.operating_hours)
        tests += [_trend_tests(level, histories, subjects, confidence) for level in subjects.levels_of(unit)]
    return tests, list(_curves(subjects, failures, confidence))


def add_period_changes(
    store: Store, subjects: Subjects, down_time: comparison.DownTime, confidence: float
) -> None:
    pairs = store.arrays(sql_text("statistics/period_pairs"))
    old, new = pairs["earlier_id"], pairs["subject_id"]
    count, hours = subjects.failures, subjects.operating_hours
    earlier, later = (
        comparison.DownTime(*(each[ids] for each in vars(down_time).values())) for ids in (old, new)
    )
    measures = {
        "failure_rate": (
            ratio(count, hours),
            comparison.compare_rates(count[old], hours[old], count[new], hours[new], confidence),
        ),
        "down_time": (
            ratio(down_time.down_hours, down_time.up_hours),
            comparison.compare_down_time(earlier, later, confidence),
        ),
    }
    blocks = (
        {
            "subject_id": new,
            "earlier_id": old,
            "measure": measure,
            "earlier_value": values[old],
            "value": values[new],
            "ratio": change.ratio,
            "ratio_interval_lower": change.lower,
            "ratio_interval_upper": change.upper,
            "p_value": change.p_value,
            "adjusted_p_value": comparison.false_discovery_rates(change.p_value, pairs["family"]),
        }
        for measure, (values, change) in measures.items()
    )
    put_blocks(store, "period_changes", blocks)


def add_peer_tests(store: Store, subjects: Subjects) -> None:
    peers = store.arrays(sql_text("statistics/peer_groups"))
    ids = peers["subject_id"]
    excess = comparison.excess_failures(
        subjects.failures[ids], subjects.operating_hours[ids], peers["peer_group"]
    )
    block = {
        "subject_id": ids,
        "expected_failures": excess.expected,
        "p_value": excess.p_value,
        "adjusted_p_value": comparison.false_discovery_rates(excess.p_value, peers["family"]),
    }
    put_blocks(store, "peer_tests", [block])


def _histories(unit_id: Integers, age: Floats, end_age: Floats) -> trend.Histories:
    end = end_age[unit_id]
    if not end.all():
        unit_id, age, end = unit_id[end > 0], age[end > 0], end[end > 0]
    return trend.summarise_histories(np.where(age > 0, age, end * _EARLIEST_SHARE_OF_AGE), unit_id, end_age)


def _trend_tests(level: Level, by_subject: trend.Histories, subjects: Subjects, confidence: float) -> Block:
    histories = trend.Histories(*(each[level.unit_ids] for each in vars(by_subject).values()))
    group = level.group_of[level.unit_ids]
    laplace = trend.laplace_test(histories, group, level.size)
    law = trend.crow_amsaa(histories, group, level.size, confidence)
    values = {
        "laplace_score": laplace.score,
        "p_value": laplace.p_value,
        "beta": law.shape,
        "beta_interval_lower": law.shape_lower,
        "beta_interval_upper": law.shape_upper,
        "scale_hours": np.where(law.scale > 0, law.scale, np.nan),
        "final_mtbf_hours": law.final_mtbf,
    }
    has_enough = group_sums(group, histories.failures, level.size) >= _FEWEST_FAILURES
    values = {name: np.where(has_enough, each, np.nan) for name, each in values.items()}
    adjusted = comparison.false_discovery_rates(values["p_value"], subjects.period_key[level.ids])
    return {"subject_id": level.ids, **values, "adjusted_p_value": adjusted}


def _curves(subjects: Subjects, failures: Failures, confidence: float) -> Iterator[Block]:
    for level in subjects.levels:
        for group, subject_id in enumerate(level.ids if level.is_pool_of_assets else ()):
            assets = level.members(group)
            ends = subjects.operating_hours[assets]
            # A pool's assets have consecutive ids, so its failures lie together.
            first = assets[0] if assets.size else 0
            rows = slice(*np.searchsorted(failures.asset_id, [first, first + assets.size]))
            age = failures.asset_age_hours[rows]
            ages = _curve_ages(age, ends)
            curve = trend.mean_cumulative(age, failures.asset_id[rows] - first, ends, ages)
            lower, upper = curve.interval(confidence)
            yield {
                "subject_id": np.full(ages.size, subject_id),
                "age_hours": ages,
                "watched": curve.systems,
                "mean_failures": curve.failures,
                "mean_failures_interval_lower": lower,
                "mean_failures_interval_upper": upper,
            }


def _curve_ages(failure_age: Floats, end_age: Floats) -> Floats:
    """Every step of the curve, or evenly spaced ages if there are many."""
    if not end_age.any():
        return np.empty(0)
    if failure_age.size > _CURVE_POINTS:
        return np.linspace(0, end_age.max(), _CURVE_POINTS + 1)
    return np.unique(np.concatenate([[0, end_age.max()], failure_age]))
