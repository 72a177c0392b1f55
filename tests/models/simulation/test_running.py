"""Seeds, threads, other workers, precision, progress, Ctrl-C, memory and the kernel's cache."""

import dataclasses
import multiprocessing
import os
import pickle
import shutil
import subprocess
import sys
import threading
import tracemalloc
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import pytest

import fleetram.models
import fleetram.schemas
from fleetram.models.simulation import kernel
from fleetram.models.simulation.batches import Workers
from fleetram.models.simulation.kernel import entry
from fleetram.models.simulation.replicating import simulate
from tests.models.simulation.systems import block, study

BUSY = study(block("a", installed=3, needed=2, standby="cold"), block("b", 300), crews=1, replications=6_000)


def bits(outcome):
    assert 0 < outcome.availability < 1, "two results of NaN would have the same bits"
    return repr(dataclasses.asdict(outcome)), outcome.curve_availability.tobytes()


def test_a_seed_gives_the_same_bits_on_any_number_of_threads():
    found = {bits(simulate(BUSY, workers=Workers(threads))) for threads in (1, 2, 5)}
    assert len(found) == 1
    assert bits(simulate(BUSY.changed(seed=2))) not in found


def test_another_process_gives_the_same_bits():
    local = simulate(BUSY)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert bits(simulate(BUSY, workers=Workers(executor=pool.map))) == bits(local)


def test_a_block_keeps_its_random_numbers_when_others_change():
    alone = simulate(study(block("a"), replications=50)).blocks["a"]
    among = simulate(study(block("z", installed=2), block("a"), replications=50)).blocks["a"]
    assert (among.availability, among.failures) == (
        pytest.approx(alone.availability, rel=1e-12),
        alone.failures,
    )


def test_runs_to_a_wanted_precision_and_not_far_past_it():
    system = study(block(), horizon_hours=1_000, replications=None, precision=0.001)
    found = simulate(system)
    assert 0.0008 < 1.96 * found.availability_se <= 0.001
    assert bits(simulate(system, workers=Workers(3))) == bits(found)
    assert simulate(system.changed(replications=70)).replications == 70


def test_seeing_no_outage_is_not_taken_for_precision():
    """One replication in 1,000 loses half of its time on average."""
    rare = study(block(life=100_000, repair=1e9), horizon_hours=100, replications=None, precision=0.0002)
    assert simulate(rare).availability == pytest.approx(0.9995, abs=0.0004)


ENDLESS = study(block(life=1, repair=1), horizon_hours=5e10, replications=1)


def test_one_long_replication_shows_progress_and_stops_on_ctrl_c():
    reports = []

    def interrupt(task, done, total):
        if total:
            reports.append(done)
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        simulate(ENDLESS, workers=Workers(progress=interrupt))
    assert reports[0] < 10
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("simulation")]


def test_memory_does_not_grow_with_the_horizon():
    def peak_bytes(hours):
        tracemalloc.start()
        simulate(ENDLESS.changed(horizon_hours=hours))
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return peak

    simulate(ENDLESS.changed(horizon_hours=10))
    assert peak_bytes(1e7) < peak_bytes(1e3) + 50_000


def test_the_cache_watches_every_file_of_the_kernel():
    watched = {Path(module.__file__).name for module in entry.SOURCES}
    files = {path.name for path in Path(kernel.__file__).parent.glob("*.py")}
    assert files - watched == {"__init__.py", "entry.py"}


RUN = """
import pickle, signal, sys
from fleetram.models.simulation.batches import Workers
from fleetram.models.simulation.replicating import simulate
assert "numba" not in sys.modules

def show(task, done, total):
    if not total:
        print(task)
        if len(sys.argv) > 1:
            signal.raise_signal(signal.SIGINT)

signal.signal(signal.SIGINT, signal.default_int_handler)
try:
    print(simulate(pickle.load(sys.stdin.buffer), workers=Workers(progress=show)).availability)
except KeyboardInterrupt:
    print("stopped")
"""


def test_a_read_only_install_compiles_once_and_again_when_a_called_file_changes(tmp_path):
    package = tmp_path / "site" / "fleetram"
    for part in (fleetram.models, fleetram.schemas):
        folder = Path(part.__file__).parent
        shutil.copytree(folder, package / folder.name, ignore=shutil.ignore_patterns("__pycache__"))
    (package / "__init__.py").touch()
    # A file in the folder's place stops even the superuser from writing there.
    (package / "models/simulation/kernel/__pycache__").touch()
    homes = dict.fromkeys(("HOME", "XDG_CACHE_HOME"), str(tmp_path / "home"))
    environment = {**os.environ, **homes, "NUMBA_CACHE_DIR": ""}
    system = study(block(), replications=5)

    def run(*arguments):
        command = [sys.executable, "-c", RUN, *arguments]
        done = subprocess.run(
            command, input=pickle.dumps(system), cwd=package.parent, env=environment, capture_output=True
        )
        assert (done.returncode, done.stderr.decode()) == (0, "")
        return done.stdout.decode().splitlines()

    answer = str(simulate(system).availability)
    assert run() == [entry.COMPILING, answer]
    assert run() == [answer]
    with (package / "models/simulation/kernel/timers.py").open("a") as file:
        file.write("# changed\n")
    assert run("press Ctrl-C at the notice") == [entry.COMPILING, "stopped"]
