"""How long a test must be, and how likely it is to pass."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from fleetram.models.arrays import Flags, Floats, floats, ratio
from fleetram.models.bounds import FEWEST_OUTAGES, Method, ao_lower_bound, confidence_met
from fleetram.models.history_bound import History
from fleetram.models.outages import Outages
from fleetram.schemas.errors import UsageError

MOST_FAILURES = 100_000
MOST_SIMULATED_OUTAGES = 20_000
LONGEST_EXTENSION = 1000.0
"""A test that would have to grow by a greater factor has no projection."""
_SIMULATED_TESTS = 20_000
_SIMULATED_OUTAGES = 4_000_000
_BISECTIONS = 24


@dataclass(frozen=True)
class MtbfPlan:
    """Run `test_hours`, and pass with at most `allowed_failures`. The risks are those achieved."""

    test_hours: float
    allowed_failures: int
    consumer_risk: float
    producer_risk: float


@dataclass(frozen=True)
class AoOutlook:
    """The chance of being met includes that of being demonstrated."""

    demonstrated_chance: float
    met_chance: float
    simulated_tests: int


def plan_mtbf_test(
    threshold_hours: float, goal_hours: float, consumer_risk: float, producer_risk: float
) -> MtbfPlan:
    """The shortest fixed-length test of MTBF that keeps both risks, for a constant failure rate.

        T = θ₁ · χ²(1 − β; 2c + 2) / 2

    c is the smallest number of allowed failures for which P(more than c failures in T at θ₀) ≤ α.

    Args:
        threshold_hours: θ₁, the lowest acceptable MTBF [h].
        goal_hours: θ₀, the MTBF that the design aims at [h].
        consumer_risk: β, the probability of passing a system whose MTBF is θ₁.
        producer_risk: α, the highest allowed probability of failing one whose MTBF is θ₀.

    References:
        MIL-HDBK-781A, for fixed-duration test plans.
    """
    for most in (100, MOST_FAILURES):
        allowed = np.arange(most + 1)
        hours = threshold_hours * special.gammainccinv(allowed + 1, consumer_risk)
        rejection = special.pdtrc(allowed, hours / goal_hours)
        if (rejection <= producer_risk).any():
            first = int(np.argmax(rejection <= producer_risk))
            return MtbfPlan(float(hours[first]), first, consumer_risk, float(rejection[first]))
    raise UsageError(
        f"No test with up to {MOST_FAILURES:,} failures tells {threshold_hours:g} from {goal_hours:g} "
        "at these risks. Raise the goal, or accept larger risks."
    )


def pass_chance(test_hours: float, allowed_failures: int, true_mtbf_hours: ArrayLike) -> Floats:
    """The operating characteristic of a test of MTBF: P(N ≤ c), where N is Poisson with mean T / θ.

    Args:
        test_hours: T, the operating time of the test [h].
        allowed_failures: c, the most failures with which it passes.
        true_mtbf_hours: θ, one or several true MTBFs [h].
    """
    return floats(special.pdtr(allowed_failures, test_hours / floats(true_mtbf_hours)))


def simulate_tests(
    test_hours: float, mean_up_hours: float, down_hours: Floats, generator: np.random.Generator
) -> Floats:
    """The hours of each outage that fall within a test, in an alternating renewal process that starts up.

    Args:
        test_hours: The length of each test [h]. An outage that starts later has length 0.
        mean_up_hours: The mean of the exponential up times [h].
        down_hours: The full lengths of successive outages, with one row for each test [h].
        generator: The source of the up times.
    """
    starts = (
        np.cumsum(generator.exponential(mean_up_hours, down_hours.shape) + down_hours, axis=1) - down_hours
    )
    return floats(np.clip(test_hours - starts, 0, down_hours))


def ao_outlook(
    method: Method,
    *,
    test_hours: float,
    true_ao: float,
    mdt_hours: float,
    required_ao: float,
    confidence: float,
    down_sigma: float | None = None,
    assumed_mdt_hours: float | None = None,
    seed: int = 0,
) -> AoOutlook:
    """The probabilities that a test meets and demonstrates a required Ao, by simulating tests.

    Up times are exponential with mean MDT · Ao / (1 − Ao). Each test is judged as a run would judge it.

    Args:
        method: The method of the bound; see `bounds.most_down_hours`.
        test_hours: Hours in service, summed over the assets [h].
        true_ao: The Ao that the system really has, between 0 and 1.
        mdt_hours: Its true mean down time per outage [h].
        required_ao: The requirement, between 0 and 1.
        confidence: Of the one-sided bound, between 0 and 1.
        down_sigma: Makes down times lognormal, with this σ of their logarithms. Else they are exponential.
        assumed_mdt_hours: Mean down time to assume in a test with fewer than three outages [h].
        seed: Seed of the simulation, and of a bootstrap.
    """
    mean_up = mdt_hours * true_ao / (1 - true_ao)
    cycles = _cycles_to_fill(test_hours, mean_up, mdt_hours, down_sigma)
    if cycles > MOST_SIMULATED_OUTAGES:
        raise UsageError(
            f"Such a test could see over {MOST_SIMULATED_OUTAGES:,} outages, too many to simulate. "
            "Check that the test length and the mean down time are both in hours."
        )
    tests = int(np.clip(_SIMULATED_OUTAGES // cycles, 200, _SIMULATED_TESTS))
    generator = np.random.default_rng(seed)
    if down_sigma is None:
        relative = generator.exponential(1.0, (tests, cycles))
    else:
        relative = generator.lognormal(-(down_sigma**2) / 2, down_sigma, (tests, cycles))
    down = simulate_tests(test_hours, mean_up, mdt_hours * relative, generator)
    up = test_hours - down.sum(axis=1)
    test, cycle = np.nonzero(down)
    lower = ao_lower_bound(
        method,
        up,
        down[test, cycle],
        test,
        confidence=confidence,
        assumed_mdt_hours=assumed_mdt_hours,
        seed=seed,
    )
    is_met = up >= required_ao * test_hours
    has_enough = (np.count_nonzero(down, axis=1) >= FEWEST_OUTAGES) | (assumed_mdt_hours is not None)
    return AoOutlook(
        float(np.mean(is_met & has_enough & (lower >= required_ao))), float(is_met.mean()), tests
    )


def clean_hours_for_ao(
    ao_lower: Floats, up_hours: Floats, outages: Floats, *, required_ao: float, has_assumed_mdt: bool
) -> Floats:
    """Further hours with no outage that would bring the bound up to the requirement [h]. NaN if none would.

        U = up · (1 − bound) / bound;  more = max(0, U · A / (1 − A) − up)

    This holds because the limit U on the down time depends on the outages alone.

    Args:
        ao_lower: Each group's present lower bound on Ao.
        up_hours: Its up time so far [h].
        outages: Its number of separate outages.
        required_ao: A, between 0 and 1.
        has_assumed_mdt: Whether fewer than three outages may demonstrate the requirement.
    """
    most_down = up_hours * ratio(1 - ao_lower, ao_lower)
    more = np.maximum(ratio(most_down * required_ao, 1 - required_ao) - up_hours, 0)
    return floats(np.where((outages >= FEWEST_OUTAGES) | has_assumed_mdt, more, np.nan))


def projected_hours_for_ao(
    method: Method | History, up_hours: Floats, outages: Outages, *, required_ao: float, confidence: float
) -> Floats:
    """Further hours in service until the bound reaches the requirement, if outages go on as before [h].

    It is (f − 1) · (up + down), for the least factor f by which the up time and the outages must grow.
    It is NaN if a test 1,000 times as long would not do. A bootstrap cannot resample outages yet to come,
    so the Fay–Feuer bound is used in its place.

    Args:
        method: The method of the bound; see `bounds.most_down_hours`.
        up_hours: Up time of each group so far [h].
        outages: The groups' outages so far.
        required_ao: The requirement, between 0 and 1.
        confidence: Of the one-sided bound, between 0 and 1.
    """
    formula: Method | History = "fay_feuer" if method == "bootstrap" else method

    def is_enough(factor: Floats) -> Flags:
        longer = outages.extended(factor)
        level = confidence_met(formula, up_hours * factor, longer, required_ao=required_ao)
        return (level >= confidence) & (longer.count >= FEWEST_OUTAGES)

    return (_least_factor(is_enough, up_hours.size) - 1) * (up_hours + outages.total_hours)


def more_hours_for_ao(
    method: Method | History,
    ao_lower: Floats,
    up_hours: Floats,
    outages: Outages,
    *,
    required_ao: float,
    confidence: float,
    has_assumed_mdt: bool,
) -> tuple[Floats, Floats]:
    """The further hours that would demonstrate the requirement: with no outage, and going on as before [h].

    They are `clean_hours_for_ao` and `projected_hours_for_ao`, which have the arguments. The second is never
    the shorter.
    """
    clean = clean_hours_for_ao(
        ao_lower, up_hours, outages.count, required_ao=required_ao, has_assumed_mdt=has_assumed_mdt
    )
    projected = projected_hours_for_ao(
        method, up_hours, outages, required_ao=required_ao, confidence=confidence
    )
    projected = np.maximum(projected, np.nan_to_num(clean))
    return clean, np.where((clean == 0) | (outages.count == 0), clean, projected)


def clean_hours_for_mtbf(
    operating_hours: ArrayLike, failures: ArrayLike, required_hours: float, confidence: float
) -> Floats:
    """Further operating hours with no failure that would bring the bound up to the requirement [h].

        more = max(0, θ · χ²(C; 2r + 2) / 2 − T), which inverts `rates.mtbf_lower_bound`

    Args:
        operating_hours: T, the operating time so far [h].
        failures: r, the failures so far.
        required_hours: θ, the required MTBF [h].
        confidence: C, one-sided, between 0 and 1.
    """
    needed = required_hours * special.gammaincinv(floats(failures) + 1, confidence)
    return floats(np.maximum(needed - floats(operating_hours), 0))


def projected_hours_for_mtbf(
    operating_hours: Floats, failures: Floats, required_hours: float, confidence: float
) -> Floats:
    """Further operating hours until the bound reaches the requirement, at the failure rate seen [h].

    It is (f − 1) · T, for the least factor f with 2fT / χ²(C; 2fr + 2) ≥ θ. It is NaN if a test 1,000
    times as long would not do. The arguments are those of `clean_hours_for_mtbf`.
    """

    def is_enough(factor: Floats) -> Flags:
        level = special.gammainc(failures * factor + 1, operating_hours * factor / required_hours)
        return floats(level) >= confidence

    return (_least_factor(is_enough, failures.size) - 1) * operating_hours


def _least_factor(is_enough: Callable[[Floats], Flags], groups: int) -> Floats:
    """Bisect, on the log scale, for the least factor from 1 up by which a test must grow."""
    low, high = np.ones(groups), np.full(groups, LONGEST_EXTENSION)
    is_done, is_possible = is_enough(low), is_enough(high)
    for _ in range(_BISECTIONS):
        middle = np.sqrt(low * high)
        is_over = is_enough(middle)
        low, high = np.where(is_over, low, middle), np.where(is_over, middle, high)
    return floats(np.where(is_done, 1.0, np.where(is_possible, high, np.nan)))


def _cycles_to_fill(test_hours: float, mean_up_hours: float, mdt_hours: float, sigma: float | None) -> int:
    """Enough cycles to outlast the test, even if the down times stay near their median."""
    median_share = np.log(2) if sigma is None else np.exp(-(sigma**2) / 2)
    cycles = test_hours / (mean_up_hours + mdt_hours * median_share)
    return int(cycles + 6 * np.sqrt(cycles) + 10)
