"""The simulation's speed beside RePyability's Numba engine and plain SimPy, in one run.

    python benchmarks/simulation.py

It needs Linux and the `peers` extra. RePyability's own first compile adds a minute to the first run.
"""

import math
import os
import platform
import random
import subprocess
import sys
import tempfile
import time
import tomllib
from collections.abc import Callable, Generator
from pathlib import Path
from typing import Any, NamedTuple

import simpy
import surpyval
from repyability import RepairableRBD

from fleetram.evaluation.studies.running import run_study
from fleetram.models.simulation.batches import Workers
from fleetram.models.simulation.replicating import simulate
from fleetram.schemas.studies.simulation import SimulationStudy

STUDIES = Path(__file__).resolve().parent.parent / "examples" / "studies"
SERIES = SimulationStudy.model_validate(tomllib.loads((STUDIES / "series.toml").read_text()))
REPLICATIONS = 200_000
REPEATS = 3
SIZES = (8, 40, 200, 1_000, 5_000)

# Prints the seconds that its first simulation takes, and its peak memory in MiB after each horizon.
FRESH_PROCESS = """
import re, sys, time
from fleetram.evaluation.studies.running import run_study
started = time.perf_counter()
run_study(sys.argv[1])
print(time.perf_counter() - started)
for hours in (1e4, 1e9):
    run_study(sys.argv[1], changes={"horizon_hours": hours, "replications": 1})
    print(int(re.search("VmHWM:(.*)kB", open("/proc/self/status").read())[1]) / 1024)
"""


class Timing(NamedTuple):
    count: float
    seconds: float
    cpu_seconds: float

    @property
    def rate(self) -> float:
        return self.count / self.seconds


def timed(work: Callable[[], float]) -> Timing:
    started, cpu_started = time.perf_counter(), time.process_time()
    count = work()
    return Timing(count, time.perf_counter() - started, time.process_time() - cpu_started)


def fastest(works: dict[Any, Callable[[], float]]) -> dict[Any, Timing]:
    """Take turns, so that a busy spell of the machine falls on all alike."""
    rounds = [{name: timed(work) for name, work in works.items()} for _ in range(REPEATS)]
    return {name: min((each[name] for each in rounds), key=lambda timing: timing.seconds) for name in works}


def fleetram_failures(replications: int, threads: int) -> float:
    found = simulate(SERIES.changed(replications=replications), workers=Workers(threads))
    return found.system_failures * replications


def repyability_failures(replications: int, threads: int) -> float:
    """With its fastest settings for a plain simulation, and a curve of as many points as ours."""
    names = [block.name for block in SERIES.block]
    components = {
        block.name: {
            "reliability": surpyval.Exponential.from_params([1 / block.life.mean]),
            "repairability": surpyval.Exponential.from_params([1 / block.repair.mean]),
        }
        for block in SERIES.block
    }
    diagram = RepairableRBD(list(zip(["in", *names], [*names, "out"], strict=True)), components)
    found = diagram.availability(
        SERIES.horizon_hours,
        mc_samples=replications,
        seed=1,
        engine="numba",
        n_jobs=threads,
        curve_points=SERIES.curve_points,
        control_variate=False,
        conditional=False,
    )
    return float(found.system_failures)


def simpy_failures(replications: int) -> float:
    """There is a crew for each block, so no resource is needed."""
    draw = random.Random(1).expovariate
    failures = down = 0

    def unit(clock: simpy.Environment, life: float, repair: float) -> Generator[simpy.Event, None, None]:
        nonlocal failures, down
        while True:
            yield clock.timeout(draw(1 / life))
            failures += down == 0
            down += 1
            yield clock.timeout(draw(1 / repair))
            down -= 1

    for _ in range(replications):
        clock, down = simpy.Environment(), 0
        for block in SERIES.block:
            clock.process(unit(clock, block.life.mean, block.repair.mean))
        clock.run(SERIES.horizon_hours)
    return failures


def plant(units: int) -> SimulationStudy:
    """Blocks of four with Weibull lives, by turns on cold and hot standby, and crews about 70 % busy."""
    blocks = [
        {
            "name": f"block {index}",
            "installed": 4,
            "needed": 2,
            "standby": ("cold", "hot")[index % 2],
            "life": {"distribution": "weibull", "shape": 1.8, "mean": 400 + 10 * (index % 20)},
            "repair": {"distribution": "lognormal", "mean": 20, "sd": 10},
        }
        for index in range(units // 4)
    ]
    keys = {"horizon_hours": 50_000, "replications": 40_000 // units, "crews": math.ceil(units / 24)}
    return SimulationStudy.model_validate({**keys, "block": blocks})


def print_peers() -> None:
    fleetram_failures(10, 1)
    repyability_failures(10, 1)
    counts = {"fleetram": REPLICATIONS, "RePyability": REPLICATIONS, "SimPy": 3_000}
    found = fastest(
        {
            ("fleetram", 1): lambda: fleetram_failures(REPLICATIONS, 1),
            ("fleetram", 2): lambda: fleetram_failures(REPLICATIONS, 2),
            ("RePyability", 1): lambda: repyability_failures(REPLICATIONS, 1),
            ("RePyability", 2): lambda: repyability_failures(REPLICATIONS, 2),
            ("SimPy", 1): lambda: simpy_failures(counts["SimPy"]),
        }
    )
    print(
        "| `series.toml` | Threads | System failures per replication | Million a second "
        "| Million a CPU second | Times RePyability on one |"
    )
    print("|---|---|---|---|---|---|")
    for (engine, threads), timing in found.items():
        ratio = timing.rate / found["RePyability", 1].rate
        print(
            f"| {engine} | {threads} | {timing.count / counts[engine]:.1f} | {timing.rate / 1e6:.2f} "
            f"| {timing.count / timing.cpu_seconds / 1e6:.2f} | {ratio:.2f} |"
        )
    gain = found["fleetram", 2].rate / found["fleetram", 1].rate
    print(f"\nTwo threads are {gain:.2f} times as fast as one.\n")


def print_sizes() -> None:
    found = fastest({size: lambda s=size: simulate(plant(s), workers=Workers(1)).events for size in SIZES})
    print("| Units | Nanoseconds an event | Divided by log₂ of the units |\n|---|---|---|")
    for units, timing in found.items():
        nanoseconds = 1e9 * timing.cpu_seconds / timing.count
        print(f"| {units:,} | {nanoseconds:.0f} | {nanoseconds / math.log2(units):.1f} |")
    print()


def print_the_rest() -> None:
    with tempfile.TemporaryDirectory() as cache:
        command = [sys.executable, "-c", FRESH_PROCESS, str(STUDIES / "series.toml")]
        environment = {**os.environ, "NUMBA_CACHE_DIR": cache}
        first, later = (subprocess.check_output(command, env=environment).split() for _ in range(2))
    search = timed(lambda: run_study(STUDIES / "air_defence_design.toml")["designs"])
    print("| Task | Takes |\n|---|---|")
    print(f"| `series.toml` on first use, with compiling | {float(first[0]):.1f} s |")
    print(f"| The same in a later process | {float(later[0]):.1f} s |")
    print(
        f"| Peak memory over 10⁴ h, and over 10⁹ h | {float(later[1]):.0f} MiB, {float(later[2]):.0f} MiB |"
    )
    print(f"| The air-defence search, {search.count:,} designs | {search.seconds:.1f} s |")


if __name__ == "__main__":
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    print_peers()
    print_sizes()
    print_the_rest()
