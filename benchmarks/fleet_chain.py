"""The fleet chain beside a dense NumPy chain and, if it is installed, PyDTMC.

    python benchmarks/fleet_chain.py

All do the same job on one thread: from the rates to the share up on each of 120 days and the mean days
until all are lost, with a crew limit, so that no closed form applies. Times are CPU seconds.
"""

import importlib.util
import math
import resource
import time
from collections.abc import Callable

import numpy as np
from scipy.stats import binom
from threadpoolctl import threadpool_limits

from fleetram.models.fleet.definition import Fleet, Rates
from fleetram.models.fleet.loss import days_to_loss
from fleetram.models.fleet.outlook import outlook

DAYS, DESTROY, FAILURE, REPAIR, CREWS = 120, 0.01, 0.01, 0.1, 5
Answer = tuple[float, float]


def ours(size: int) -> Answer:
    fleet = Fleet(size, Rates(DESTROY, FAILURE, REPAIR, crews=CREWS))
    return outlook(fleet, DAYS).operating_rate[-1], days_to_loss(fleet).mean


def dense_matrix(size: int) -> tuple[np.ndarray, np.ndarray]:
    """Return the matrix and each state's number up. State 0 is all lost, and the last is all up."""
    alive, up = np.tril_indices(size + 1)
    counts = np.arange(size + 1)
    survive, last = (binom.pmf(counts, counts[:, None], 1 - rate) for rate in (DESTROY, FAILURE))
    mend = binom.pmf(counts[: CREWS + 1], np.minimum(counts, CREWS)[:, None], REPAIR)
    matrix = np.zeros((len(up), len(up)))
    for row, (flying, failed) in enumerate(zip(up, alive - up, strict=True)):
        ahead = np.zeros((size + 1, size + CREWS + 1))
        spared = survive[flying, : flying + 1, None] * last[: flying + 1]
        for mended, chance in enumerate(mend[failed]):
            ahead[failed : failed + flying + 1, mended : mended + size + 1] += chance * spared
        matrix[row] = ahead[alive, up]
    return matrix, up


def dense(size: int) -> Answer:
    matrix, up = dense_matrix(size)
    state, shares = np.eye(1, len(up), len(up) - 1)[0], []
    for _ in range(DAYS):
        state = state @ matrix
        shares.append(state @ up / size)
    return shares[-1], np.linalg.solve(np.eye(len(up) - 1) - matrix[1:, 1:], np.ones(len(up) - 1))[-1]


def pydtmc(size: int) -> Answer:
    from pydtmc import MarkovChain

    matrix, up = dense_matrix(size)
    chain = MarkovChain(matrix.clip(0, 1))
    states = chain.redistribute(DAYS, np.eye(1, len(up), len(up) - 1)[0], output_last=False)
    return states[-1] @ up / size, chain.mean_absorption_times()[-1]


def timed(solve: Callable[[int], Answer], size: int) -> tuple[float, Answer]:
    """Return the best of five runs, or of as many as fit in a few seconds."""
    seconds: list[float] = []
    while len(seconds) < 5 and sum(seconds) < 5:
        start = time.process_time()
        answer = solve(size)
        seconds.append(time.process_time() - start)
    return min(seconds), answer


def compare() -> None:
    peers = {"dense NumPy": dense}
    if importlib.util.find_spec("pydtmc"):
        peers["PyDTMC"] = pydtmc
    for size in (20, 60):
        own_seconds, own = timed(ours, size)
        print(f"{size} aircraft, {math.comb(size + 2, 2):,} states: fleetram {own_seconds:.4f} s")
        for name, peer in peers.items():
            seconds, answer = timed(peer, size)
            np.testing.assert_allclose(answer, own, rtol=1e-8)
            print(f"  {name:12} {seconds:8.4f} s, {seconds / own_seconds:7.1f} times as long")


def whole_studies() -> None:
    from fleetram.evaluation.studies.running import run_study

    base = {"kind": "fleet", "size": 500, "days": DAYS, "needed": 100, "crews": 20}
    base |= {"destroy_rate": DESTROY, "failure_rate": FAILURE, "repair_rate": REPAIR}
    cases = {
        "20 crews": {},
        "250 crews, failure 0.5, repair 0.6": {"crews": 250, "failure_rate": 0.5, "repair_rate": 0.6},
        "batch law": {"law": "batch"},
        "continuous time": {"time": "continuous"},
    }
    print("500 aircraft, 125,751 states: the whole study, with sizing and sensitivities")
    for name, changes in cases.items():
        start = time.process_time()
        run_study(base | changes)
        peak_mib = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        print(f"  {name:36} {time.process_time() - start:5.1f} s, peak so far {peak_mib:.0f} MiB")


if __name__ == "__main__":
    with threadpool_limits(1):
        whole_studies()
        compare()
