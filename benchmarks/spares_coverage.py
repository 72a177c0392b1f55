"""How often the interval of a measured spares study holds the chosen stock's true backorders.

    python benchmarks/spares_coverage.py

Each trial is a made-up year's test of ten assets, with Poisson demands and exponential waits.
"""

import numpy as np

from fleetram.evaluation.studies.running import run_study
from fleetram.models.spares.pipelines import expected_backorders
from fleetram.schemas.studies.observations import Job, Observations, Selection

TRIALS = 200
CASES = ((3, 2, 8), (15, 0.5, 8), (60, 0.1, 3))
"""The number of parts, and the least and the most demands that one expects in the test."""


def trial(rng: np.random.Generator, rates: np.ndarray, days: np.ndarray, prices: np.ndarray) -> list[float]:
    """Whether each end held, and the reported and the true backorders."""
    jobs = tuple(
        Job("corrective", None, f"p{at}", None, 1.0, wait, wait, True, False, None)
        for at, rate in enumerate(rates)
        for wait in rng.exponential(days[at] * 24, rng.poisson(rate))
    )

    def observe(selection: Selection) -> Observations:
        return Observations(
            selection, 0.8, 87_600, 40_000, 0, (1.0,) * 5, 5, {}, (), (), jobs=jobs, assets=10
        )

    parts = [{"name": f"p{at}", "price": price} for at, price in enumerate(prices)]
    study = {"kind": "spares", "budget": prices.sum(), "part": parts, "parts_from_log": True}
    result = run_study(study | {"measured": {"draws": 100}}, observer=observe)
    true = expected_backorders(list(result["stock"].values()), rates * days / 365).sum()
    found = result.figure("backorders")
    return [true <= found.upper, true >= found.lower, found.value, true]


def main() -> None:
    print("| Parts | Demands of each | Upper end held | Lower end held | Reported ÷ true |")
    print("|---|---|---|---|---|")
    for parts, fewest, most in CASES:
        rng = np.random.default_rng(0)
        rates = np.exp(rng.uniform(np.log(fewest), np.log(most), parts))
        days, prices = rng.uniform(10, 60, parts), rng.integers(1, 50, parts) * 10.0
        upper, lower, reported, true = np.mean(
            [trial(rng, rates, days, prices) for _ in range(TRIALS)], axis=0
        )
        shares = f"{100 * upper:.0f} % | {100 * lower:.0f} %"
        print(f"| {parts} | {fewest} to {most} | {shares} | {reported / true:.2f} |")


if __name__ == "__main__":
    main()
