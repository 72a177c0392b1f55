"""How often complete logs are taken to have a silence, and how often a real one is noticed, by simulation.

    python benchmarks/silence.py [--programs N]

Every log is half a year long. Exits 1 if the false alarms of a target kind of log are over 2 %.
"""

import argparse
import sys
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fleetram.models.arrays import Floats
from fleetram.models.silence.noticing import Log, find_silences

DAYS = 182
MOST_FALSE_ALARMS = 0.02
FLEETS = (1, 2, 5, 20, 200, 2000)
RECORDS_PER_ASSET = (3, 10, 30, 100)
EXPECTED_IN_GAP = (3, 5, 10, 15, 20, 30)


@dataclass(frozen=True)
class Kind:
    """A way in which a complete log can be irregular."""

    spread: float = 0.0
    """The coefficient of variation of the assets' rates, which are gamma."""
    burst: float = 1.0
    """The mean number of records that one fault brings."""
    burst_days: float = 0.0
    """The mean lag of those after the first."""
    pattern: Callable[[Floats], Floats] = np.ones_like
    """The whole fleet's relative rate, by day."""


TARGETS = {
    "steady": Kind(),
    "unlike assets (CV 0.5)": Kind(spread=0.5),
    "bursts of 3 in a day": Kind(burst=3),
    "bursts of 2 over days": Kind(burst=2, burst_days=2),
    "weekdays only": Kind(pattern=lambda day: 1.0 * (day % 7 < 5)),
    "seasons (±30 %)": Kind(pattern=lambda day: 1 + 0.3 * np.cos(2 * np.pi * day / DAYS)),
    "unlike, in bursts": Kind(spread=0.5, burst=2, burst_days=1),
}
OTHERS = {
    "very unlike assets (CV 1)": Kind(spread=1.0),
    "bursts of 4 over a week": Kind(burst=4, burst_days=4),
    "rate falls to a third": Kind(pattern=lambda day: 3 - 2 * day / DAYS),
}


def simulated_records(kind: Kind, assets: int, mean: float, generator: np.random.Generator) -> Floats:
    """Records by asset and day."""
    rates = generator.gamma(kind.spread**-2, kind.spread**2, assets) if kind.spread else np.ones(assets)
    asset = np.repeat(np.arange(assets), generator.poisson(rates * mean / kind.burst))
    pattern = kind.pattern(np.arange(DAYS, dtype=float))
    day = generator.choice(DAYS, asset.size, p=pattern / pattern.sum()) + generator.random(asset.size)
    further = np.repeat(np.arange(asset.size), generator.geometric(1 / kind.burst, asset.size) - 1)
    later = (day[further] + generator.exponential(kind.burst_days, further.size)) % DAYS
    cells = np.append(asset, asset[further]) * DAYS + np.append(day, later).astype(int)
    return np.bincount(cells, minlength=assets * DAYS).reshape(assets, DAYS).astype(float)


def log_of(records: Floats) -> Log:
    ones = np.ones(len(records))
    return Log(records, np.ones_like(records), np.zeros(len(records), dtype=np.int64), ones, ones)


def false_alarms(kind: Kind, assets: int, mean: float, programs: int) -> float:
    generator = np.random.default_rng([assets, int(mean)])
    logs = (log_of(simulated_records(kind, assets, mean, generator)) for _ in range(programs))
    return float(np.mean([bool(find_silences(log)) for log in logs]))


def detection(place: str, assets: int, expected: float, programs: int) -> float:
    """The share of steady logs in which a gap that should hold `expected` records is noticed."""
    generator = np.random.default_rng([assets, int(expected)])
    first, end = {"throughout": (0, DAYS), "last third": (121, DAYS)}.get(place, (76, 106))
    rows = slice(None) if place == "a month, whole fleet" else slice(1)
    mean = expected * DAYS / (end - first) / (assets if rows.stop is None else 1)
    noticed = 0
    for _ in range(programs):
        records = simulated_records(Kind(), assets, mean, generator)
        records[rows, first:end] = 0
        found = find_silences(log_of(records))
        noticed += any(0 in each.rows and each.first < end and each.end > first for each in found)
    return noticed / programs


def print_head(*names: object) -> None:
    print("|", " | ".join(map(str, names)), "|\n|" + "---|" * len(names))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--programs", type=int, default=500, help="for each rate; fewer of large fleets")
    most = parser.parse_args().programs
    programs = {
        assets: max(most // (1 if assets < 200 else 2 if assets < 2000 else 10), 1) for assets in FLEETS
    }
    print(f"False alarms, % of complete logs with {RECORDS_PER_ASSET} records an asset, by assets\n")
    print_head("Log", *(f"{assets:,}" for assets in FLEETS), "All")
    missed = []
    for name, kind in (TARGETS | OTHERS).items():
        shares = [np.mean([false_alarms(kind, a, m, programs[a]) for m in RECORDS_PER_ASSET]) for a in FLEETS]
        print(f"| {name} |", " | ".join(f"{100 * each:.1f}" for each in (*shares, np.mean(shares))), "|")
        for assets, share in zip(FLEETS, shares, strict=True):
            # Two standard errors, or one of these many cells would miss by chance.
            error = np.sqrt(MOST_FALSE_ALARMS / (programs[assets] * len(RECORDS_PER_ASSET)))
            if name in TARGETS and share > MOST_FALSE_ALARMS + 2 * error:
                missed.append(f"{name}, {assets} assets")
    print("\nGaps noticed, %, by the records expected in them\n")
    print_head("Gap", "Assets", *EXPECTED_IN_GAP)
    for place in ("throughout", "last third", "a month", "a month, whole fleet"):
        for assets in (2 if place in ("throughout", "a month, whole fleet") else 1, 20, 2000):
            shares = [
                detection(place, assets, each, max(programs[assets] // 2, 1)) for each in EXPECTED_IN_GAP
            ]
            print(f"| {place} | {assets:,} |", " | ".join(f"{100 * each:.0f}" for each in shares), "|")
    for line in missed:
        print("Missed:", line)
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
