"""How often each lower bound on Ao really lies below the true Ao, by simulation.

    python benchmarks/bound_coverage.py [--data FOLDER] [--tests N]

FOLDER holds the public logs (elevators/, lanl/, gpu_servers/, classics/), whose durations are then
resampled too. Exits 1 if the default bound or the history bound misses a target.
"""

import argparse
import json
import sys
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

from fleetram.models.arrays import Floats
from fleetram.models.bounds import Method, ao_lower_bound
from fleetram.models.history_bound import FEWEST_PAST_OUTAGES, History
from fleetram.models.planning import simulate_tests

TRUE_AO = 0.9
MEAN_UP_HOURS = 100.0
CONFIDENCE = 0.8
LEAST_COVERAGE = 0.77
WIDEST_MEDIAN_GAP = 0.03
LEAST_HISTORY_COVERAGE = 0.76
MOST_EXPONENTIAL_HISTORY_COVERAGE = 0.88
HISTORIES = 20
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


def dated_durations(folder: Path) -> dict[str, pd.Series]:
    """The lengths of each public log's outages, indexed by their starts."""
    lifts = pd.read_csv(folder / "elevators" / "elevators_outage-05-21.csv")
    start, end = (
        pd.to_datetime(lifts[name], format="ISO8601") for name in ("out_of_service", "first_missed")
    )
    nodes = pd.read_csv(folder / "lanl" / "failures.csv")
    events = pd.DataFrame(json.loads((folder / "gpu_servers" / "fault_trace.json").read_bytes()))
    events = events.assign(fault=events["node_id"] + events["fault_type"].map(str)).sort_values("event_time")
    events["turn"] = events.groupby(["fault", "event_type"]).cumcount()
    faults = events.pivot(index=["fault", "turn"], columns="event_type", values="event_time")
    return {
        "New York elevators": (end - start).dt.total_seconds().set_axis(start),
        "Los Alamos computers": nodes["Down Time"].set_axis(
            pd.to_datetime(nodes["Prob Started"], format="mixed")
        ),
        "GPU servers": (faults["fault_end"] - faults["fault_start"]).set_axis(faults["fault_start"]),
    }


def real_durations(folder: Path) -> dict[str, Draw]:
    repairs = {"Meeker's repair times": pd.read_csv(folder / "classics" / "repairtimes.csv")["hours"]}
    return {name: resampling(hours) for name, hours in (repairs | dated_durations(folder)).items()}


def simulated_bounds(
    draw: Draw, test_hours: float, tests: int, methods: tuple[Method | History, ...] = METHODS
) -> dict[Method | History, Floats]:
    """Each method's bound in the same simulated tests, leaving out the few with no outage."""
    generator = np.random.default_rng(2024)
    cycles = int(1.5 * test_hours / MEAN_UP_HOURS + 30)
    lengths = draw(generator, (tests, cycles)) * MEAN_UP_HOURS * (1 - TRUE_AO) / TRUE_AO
    down = simulate_tests(test_hours, MEAN_UP_HOURS, lengths, generator)
    down = down[down.any(axis=1)]
    test, cycle = np.nonzero(down)
    up = test_hours - down.sum(axis=1)
    return {m: ao_lower_bound(m, up, down[test, cycle], test, confidence=CONFIDENCE) for m in methods}


def missed_targets(name: str, bounds: dict[Method | History, Floats]) -> list[str]:
    missed = []
    if name in TARGETS and np.mean(bounds["default"] <= TRUE_AO) < LEAST_COVERAGE:
        missed.append(f"{name}: coverage under {LEAST_COVERAGE}")
    gap = abs(np.median(bounds["default"]) - np.median(bounds["keesee"]))
    if name == "exponential" and gap > WIDEST_MEDIAN_GAP:
        missed.append(f"{name}: median {gap:.3f} from Keesee's")
    return missed


def print_history_row(name: str, trials: list[tuple[Floats, Draw]], test_hours: float, tests: int) -> float:
    """Each trial is a history and the true down times. Returns the mean coverage."""
    results = [
        list(simulated_bounds(draw, test_hours, tests, (History.of(past), "default")).values())
        for past, draw in trials
    ]
    history, default = (np.concatenate(each) for each in zip(*results, strict=True))
    coverages = [np.mean(each <= TRUE_AO) for each, _ in results]
    cells = (f"{np.mean(b <= TRUE_AO):.2f} ({np.median(b):.3f})" for b in (history, default))
    print(
        f"| {name} | {test_hours:,} |", " | ".join(cells), f"| {min(coverages):.2f} to {max(coverages):.2f} |"
    )
    return float(np.mean(coverages))


def print_history(folder: Path | None, tests: int) -> list[str]:
    """Made-up histories of several sizes, then each half of a real log, by date, as the other's history."""
    print("\n| History | Test, h | `history` | `default` | `history`, from one history to another |")
    print("|---|---|---|---|---|")
    missed = []
    for name in ("exponential", "lognormal, σ 1.5"):
        for size in (FEWEST_PAST_OUTAGES, 1000):
            trials = [
                (past, TARGETS[name])
                for past in TARGETS[name](np.random.default_rng(size), (HISTORIES, size))
            ]
            for hours in (1000, 5000):
                coverage = print_history_row(f"{size:,} outages, {name}", trials, hours, tests // 4)
                if name == "exponential" and coverage > MOST_EXPONENTIAL_HISTORY_COVERAGE:
                    missed.append(f"{name} history: coverage over {MOST_EXPONENTIAL_HISTORY_COVERAGE}")
    for name, durations in (dated_durations(folder) if folder else {}).items():
        ordered = durations[durations > 0].sort_index(kind="stable")
        halves = ordered.iloc[: len(ordered) // 2], ordered.iloc[len(ordered) // 2 :]
        trials = [(past.to_numpy(dtype=float), resampling(true)) for past, true in (halves, halves[::-1])]
        for hours in (1000, 5000):
            if print_history_row(name, trials, hours, tests) < LEAST_HISTORY_COVERAGE:
                missed.append(f"{name} history: coverage under {LEAST_HISTORY_COVERAGE}")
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
    missed += print_history(arguments.data, arguments.tests)
    print_speed()
    for line in missed:
        print("Missed:", line)
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
