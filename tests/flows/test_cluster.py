"""A real Dask scheduler and two worker processes on loopback. These tests run in order."""

import json
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest

from tests.flows.nights import AFTER, BEFORE, HEADER, published, runs
from tests.flows.processes import FLEETRAM, closed_port, environment, finish, is_gone, started, until
from tests.programs import make_program

distributed = pytest.importorskip("distributed")

# They share that group's Prefect server.
pytestmark = pytest.mark.xdist_group("configured_server")

SIMULATION = """
kind = "simulation"
horizon_hours = 100000
replications = 1500
seed = 1
crews = 1
[[block]]
name = "pump"
life = { distribution = "exponential", mean = 90 }
repair = { distribution = "exponential", mean = 10 }
price = 100
"""
DESIGN = """
kind = "design"
simulation = "pump.toml"
objective = "cost_per_available_hour"
[[vary]]
block = "pump"
installed = [1, 2]
"""
# Dask cancels its futures in a loop, which breaks if another thread adds or drops one just then.
FLEETRAM_LOSING_A_RACE = """
from distributed.client import FutureState
from fleetram.cli.main import main

cancel = FutureState.cancel

def cancel_or_break(state, reason=None, msg=None):
    if reason == "scheduler-connection-lost":
        raise RuntimeError("dictionary changed size during iteration")
    cancel(state, reason, msg)

FutureState.cancel = cancel_or_break
main()
"""


class Cluster:
    def __init__(self, folder, stack):
        self.folder, self.stack, self.workers = folder, stack, []
        self.settings = environment(folder, TEST_WORKER_NOTES=str(folder), DO_NOT_TRACK="1")
        address_file = folder / "scheduler.json"
        options = ("--port", 0, "--dashboard-address", "127.0.0.1:0", "--scheduler-file", address_file)
        self.scheduler = self._start("scheduler", *options)
        until(lambda: address_file.exists() and address_file.read_text(encoding="utf-8").endswith("}"))
        self.address = json.loads(address_file.read_text(encoding="utf-8"))["address"]

    def _start(self, *arguments):
        command = (sys.executable, "-m", "dask", *arguments, "--host", "127.0.0.1", "--no-dashboard")
        log = self.folder / f"{arguments[0]}-{len(self.workers)}.log"
        return self.stack.enter_context(started(*command, log=log, env=self.settings, cwd=self.folder))

    def with_two_workers(self):
        hooks = Path(__file__).with_name("worker_hooks.py")
        options = ("--nthreads", 1, "--no-nanny", "--dashboard-address", "127.0.0.1:0", "--preload", hooks)
        while len(self.living()) < 2:
            self.workers.append(self._start("worker", self.address, *options))
        with distributed.Client(self.address, timeout=120, set_as_default=False) as client:
            until(lambda: len(client.nthreads()) == 2)
        (self.folder / "work").write_text("")
        return self

    def living(self):
        return [worker for worker in self.workers if not is_gone(worker)]

    def doom(self, worker, kind):
        (self.folder / f"die-{worker.pid}").write_text(kind)
        return worker

    def work(self, kind):
        """The key of each piece of this kind of work, once for each time that a worker took it up."""
        return [
            line.split()[1]
            for line in (self.folder / "work").read_text(encoding="utf-8").splitlines()
            if kind in line
        ]

    def table(self, timeout_seconds=120):
        return f'[cluster]\nscheduler = "{self.address}"\ntimeout_seconds = {timeout_seconds}'


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with ExitStack() as stack:
        yield Cluster(tmp_path_factory.mktemp("dask"), stack)


def six_logs(root):
    program = make_program(root)
    for hour in range(6):
        program.write(f"inbox/maintenance-{hour}.csv", f"{HEADER}{hour},A,2024-01-01 0{hour}:00,0.5\n9,A,?,1")
    return program.write("inbox/maintenance-bad.csv", "no,known,header\n1,2,3")


def results(program):
    return [
        program.rows(f"from {view} order by all") for view in ("availability", "events", "rejects", "files")
    ]


def test_flow_reads_on_the_workers_and_survives_the_loss_of_one(cluster, server, tmp_path):
    doomed = cluster.doom(cluster.with_two_workers().living()[0], "read")
    program = six_logs(tmp_path / "there").append("program.toml", cluster.table())
    outcome = finish(*FLEETRAM, "run", program.root, env=server.environment)
    assert (outcome.code, "maintenance-bad.csv" in outcome.err) == (1, True), outcome.err
    assert is_gone(doomed)
    assert len(cluster.work("read")) > len(set(cluster.work("read"))) == 7
    assert program.one()["down_hours"] == 3
    assert results(program) == results(six_logs(tmp_path / "here").run())

    def read_tasks():
        tasks = server.of_run("task_runs", runs(program)[-1]["flow_run_id"])
        return [
            each for each in tasks if each["name"].startswith("read ") and each["state_type"] == "COMPLETED"
        ]

    until(lambda: len(read_tasks()) == 7)


def test_flow_on_a_temporary_server_reads_on_the_workers_too(cluster, due, server):
    due.append("program.toml", cluster.with_two_workers().table())
    assert finish(*FLEETRAM, "run", due.root, env=environment(server.environment["PREFECT_HOME"])).code == 0
    assert len(cluster.work("read")) == 1
    assert published(due) == AFTER


def test_studies_run_on_the_workers_and_survive_the_loss_of_one(cluster, night, cli):
    night.write("studies/pump.toml", SIMULATION).write("studies/best.toml", DESIGN)
    commands = [("model", name, "--program", night.root, "--format", "json") for name in ("pump", "best")]
    here = [json.loads(cli(*command).out) for command in commands]
    assert here[0]["availability"] == pytest.approx(0.9, abs=0.001)

    night.append("program.toml", cluster.with_two_workers().table())
    doomed = cluster.doom(cluster.living()[0], "run_parcel")
    for command, expected in zip(commands, here, strict=True):
        before = len(cluster.work("run_parcel"))
        assert json.loads(cli(*command).out) == expected
        assert len(cluster.work("run_parcel")) > before
    assert is_gone(doomed)

    before = len(cluster.work("run_parcel"))
    assert not night.run().summary.has_failures
    assert len(cluster.work("run_parcel")) > before


def test_losing_every_worker_fails_the_run_and_stores_no_failed_study(cluster, night, cli):
    for worker in cluster.living():
        cluster.doom(worker, "run_parcel")
    night.write("studies/pump.toml", SIMULATION).append("program.toml", cluster.table(timeout_seconds=5))
    outcome = cli("run", night.root, "--direct")
    assert (outcome.code, "has no worker" in outcome.err) == (1, True), outcome.err
    assert night.column("select entry_id from journal") == [1]


def test_losing_the_scheduler_midway_is_explained(cluster, copy_night, tmp_path):
    commands = {"usual": FLEETRAM, "racing": (sys.executable, "-c", FLEETRAM_LOSING_A_RACE)}
    table = cluster.with_two_workers().table(timeout_seconds=3)
    programs, processes = {}, {}
    with ExitStack() as stack:
        for name, command in commands.items():
            programs[name] = program = copy_night(tmp_path / name).append("program.toml", table)
            program.write("studies/pump.toml", SIMULATION.replace("1500", "300000"))
            run = started(*command, "run", program.root, "--direct", log=tmp_path / f"{name}.log")
            processes[name] = stack.enter_context(run)
        with distributed.Client(cluster.address, timeout=120, set_as_default=False) as client:
            until(lambda: waiting_clients(client) == 2 or any(map(is_gone, processes.values())))
        cluster.scheduler.kill()
        assert [process.wait(300) for process in processes.values()] == [1, 1]
    for name, program in programs.items():
        log = (tmp_path / f"{name}.log").read_text(encoding="utf-8")
        assert f"Error: The Dask scheduler at {cluster.address} does not answer" in log, log
        assert "Traceback" not in log, log
        assert program.column("select entry_id from journal") == [1]


def waiting_clients(client):
    return client.run_on_scheduler(
        lambda dask_scheduler: sum(bool(each.wants_what) for each in dask_scheduler.clients.values())
    )


def test_scheduler_that_does_not_answer_matters_only_when_there_is_work(night, cli):
    with closed_port() as port:
        night.append(
            "program.toml", f'[cluster]\nscheduler = "127.0.0.1:{port}"\ntimeout_seconds = 0.5'
        ).run()
        night.write("inbox/maintenance-2.csv", HEADER)
        outcome = cli("run", night.root, "--direct")
    assert outcome.code == 1
    assert f"The Dask scheduler at tcp://127.0.0.1:{port} does not answer" in outcome.err
    assert "Traceback" not in outcome.err
    assert published(night) == BEFORE


def test_missing_extra_is_named(due, cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with closed_port() as port:
        due.append("program.toml", f'[cluster]\nscheduler = "127.0.0.1:{port}"')
        outcome = cli("run", due.root, "--direct")
    assert (outcome.code, 'pip install "fleetram[dask]"' in outcome.err) == (2, True)
