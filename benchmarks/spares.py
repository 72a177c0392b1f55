"""A study of 5,000 parts at 20 unlike bases, from a CSV file to its JSON, beside a plain peer.

    python benchmarks/spares.py

The peer is VARI-METRIC as a textbook gives it, on SciPy's distributions. It only finds the best split of
each total, for a sample of the parts, and its time is scaled up. Times are CPU seconds on one thread.
"""

import json
import resource
import tempfile
import time
from pathlib import Path

import numpy as np
from scipy import stats
from threadpoolctl import threadpool_limits

from fleetram.evaluation.studies.running import run_study
from fleetram.models.spares.placement import Placements
from fleetram.models.spares.supply import depot_and_bases

PARTS, BASES, SAMPLE, SHIP_DAYS = 5000, 20, 25, 5
ASSETS = np.arange(BASES) + 12
CASES = {"0.5 to 50 demands a year": (0.5, 50), "20 to 400 demands a year": (20, 400)}


def peer(demands_per_year: float, resupply_days: float) -> np.ndarray:
    """The least base backorders for each total stock."""
    x, share = np.arange(600), ASSETS / ASSETS.sum()
    at_depot = stats.poisson(demands_per_year * resupply_days / 365)
    chance, best = at_depot.pmf(x), np.full(2000, np.inf)
    for depot in range(int(at_depot.isf(1e-6)) + 1):
        waiting = np.maximum(x - depot, 0)
        first, second = chance @ waiting, chance @ waiting**2
        mean = share * (demands_per_year * SHIP_DAYS / 365 + first)
        variance = mean + np.maximum(share**2 * (second - first**2 - first), 1e-9 * mean)
        gains = stats.nbinom.sf(x[:40, None], mean**2 / (variance - mean), mean / variance)
        left = mean.sum() - np.cumsum(np.append(0, np.sort(gains, axis=None)[::-1]))
        best[depot : depot + len(left)] = np.minimum(best[depot : depot + len(left)], left)
    return best


def main() -> None:
    print("| Parts | Whole study | Gap ÷ cost | Peer, splits only | Ratio |\n|---|---|---|---|---|")
    for name, (fewest, most) in CASES.items():
        rng = np.random.default_rng(0)
        demands = np.exp(rng.uniform(np.log(fewest), np.log(most), PARTS)).round(2)
        prices, days = np.exp(rng.uniform(4, 11, PARTS)).round(), rng.integers(20, 121, PARTS)
        with tempfile.TemporaryDirectory() as work:
            rows = [f"P{at},{prices[at]},{demands[at]},{days[at]}" for at in range(PARTS)]
            path = Path(work, "parts.csv")
            path.write_text("\n".join(["name,price,demands_per_year,resupply_days", *rows]), "utf-8")
            bases = [{"name": f"B{n}", "assets": n, "ship_days": SHIP_DAYS} for n in ASSETS.tolist()]
            study = {"kind": "spares", "target_availability": 0.9, "parts_file": str(path), "base": bases}
            start = time.process_time()
            result = run_study(study)
            json.dumps(result.as_json())
            ours = time.process_time() - start
        start = time.process_time()
        theirs = [peer(demands[at], days[at]) for at in range(SAMPLE)]
        scaled = (time.process_time() - start) * PARTS / SAMPLE
        by_base = demands[:SAMPLE, None] * ASSETS / ASSETS.sum()
        sample = Placements.of(depot_and_bases(1, by_base, days[:SAMPLE, None], ship_days=SHIP_DAYS), 1e-6)
        for own, other in zip(sample.backorders, theirs, strict=True):
            np.testing.assert_allclose(own, other[: len(own)], atol=1e-5)
        gap = result["gap"] / result["cost"]
        print(f"| {name} | {ours:.1f} s | {gap:.1g} | {scaled:.0f} s | {scaled / ours:.0f} |")
    print(f"Peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MiB")


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
