"""How often each lower bound on Ao really lies below the true Ao, by simulation.

    python benchmarks/bound_coverage.py [--data FOLDER] [--tests N]

FOLDER holds the public logs (elevators/, lanl/, classics/), whose durations are then resampled too.
Exits 1 if the default bound misses a target.
"""

import argparse
import sys
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

from fleetram.models.arrays import Floats
from fleetram.models.bounds import Method, ao_lower_bound
from fleetram.models.planning import simulate_tests

TRUE_AO = 0.9
MEAN_UP_HOURS = 100.0
CONFIDENCE = 0.8
LEAST_COVERAGE = 0.77
WIDEST_MEDIAN_GAP = 0.03
METHODS: tuple[Method, ...] = ("default", "keesee", "fay_feuer", "bootstrap")

Draw = Callable[[np.random.Generator, tuple[int, int]], Floats]
"""Down times with mean 1."""

TARGETS: dict[str, Draw] = {
    "constant": lambda _, size: np.ones(size),
    "exponential": lambda generator, size: generator.exponential(1, size),
    "lognormal, σ 1": lambda generator, size: generator.lognormal(-0.5, 1, size),
    "lognormal, σ 1.5": lambda generator, size: generator.lognormal(-1.125, 1.5, size),
}
OTHERS: dict[str, Draw] = {
    "Weibull, shape 0.5": lambda generator, size: generator.weibull(0.5, size) / 2,
    "Pareto II, index 2": lambda generator, size: generator.pareto(2, size),
}


def resampling(durations: pd.Series) -> Draw:
    positive = durations[durations > 0].to_numpy(dtype=float)
    return lambda generator, size: generator.choice(positive / positive.mean(), size)


def real_durations(folder: Path) -> dict[str, Draw]:
    lifts = pd.read_csv(folder / "elevators" / "elevators_outage-05-21.csv")
    start, end = (
        pd.to_datetime(lifts[name], format="ISO8601") for name in ("out_of_service", "first_missed")
    )
    return {
        "Meeker's repair times": resampling(pd.read_csv(folder / "classics" / "repairtimes.csv")["hours"]),
        "New York elevators": resampling((end - start).dt.total_seconds()),
        "Los Alamos computers": resampling(pd.read_csv(folder / "lanl" / "failures.csv")["Down Time"]),
    }


def simulated_bounds(
    draw: Draw, test_hours: float, tests: int, methods: tuple[Method, ...] = METHODS
) -> dict[Method, Floats]:
    """Each method's bound in the same simulated tests, leaving out the few with no outage."""
    generator = np.random.default_rng(2024)
    cycles = int(1.5 * test_hours / MEAN_UP_HOURS + 30)
    lengths = draw(generator, (tests, cycles)) * MEAN_UP_HOURS * (1 - TRUE_AO) / TRUE_AO
    down = simulate_tests(test_hours, MEAN_UP_HOURS, lengths, generator)
    down = down[down.any(axis=1)]
    test, cycle = np.nonzero(down)
    up = test_hours - down.sum(axis=1)
    return {m: ao_lower_bound(m, up, down[test, cycle], test, confidence=CONFIDENCE) for m in methods}


def missed_targets(name: str, bounds: dict[Method, Floats]) -> list[str]:
    missed = []
    if name in TARGETS and np.mean(bounds["default"] <= TRUE_AO) < LEAST_COVERAGE:
        missed.append(f"{name}: coverage under {LEAST_COVERAGE}")
    gap = abs(np.median(bounds["default"]) - np.median(bounds["keesee"]))
    if name == "exponential" and gap > WIDEST_MEDIAN_GAP:
        missed.append(f"{name}: median {gap:.3f} from Keesee's")
    return missed


def print_speed() -> None:
    generator = np.random.default_rng(0)
    hours, group = generator.lognormal(1, 1, 2_000_000), generator.integers(30_000, size=2_000_000)
    seconds = {}
    for method in METHODS:
        started = time.process_time()
        ao_lower_bound(method, np.full(30_000, 8000.0), hours, group, confidence=CONFIDENCE)
        seconds[method] = time.process_time() - started
    print("\nCPU time for 2,000,000 outages of 30,000 assets:")
    for method, taken in seconds.items():
        print(f"  {method}: {taken:.2f} s, {taken / seconds['keesee']:.1f} × Keesee")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--data", type=Path)
    parser.add_argument("--tests", type=int, default=20_000)
    arguments = parser.parse_args()
    draws = TARGETS | OTHERS | (real_durations(arguments.data) if arguments.data else {})
    print("Coverage (median bound)\n")
    print("| Down times | Test, h |", " | ".join(f"`{method}`" for method in METHODS), "|")
    print("|---|---|" + "---|" * len(METHODS))
    missed = []
    for name, draw in draws.items():
        for test_hours in (1000, 5000):
            bounds = simulated_bounds(draw, test_hours, arguments.tests)
            cells = (f"{np.mean(b <= TRUE_AO):.2f} ({np.median(b):.3f})" for b in bounds.values())
            print(f"| {name} | {test_hours:,} |", " | ".join(cells), "|")
            missed += missed_targets(name, bounds)
    print_speed()
    for line in missed:
        print("Missed:", line)
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
