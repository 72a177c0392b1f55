"""`fleetram run` where no Prefect server is configured."""

import json
import re
import select
import socket
import sqlite3
import sys
from contextlib import closing

import pytest

from tests.flows.nights import AFTER, SECOND_LOG, published, runs
from tests.flows.processes import (
    FLEETRAM,
    PATIENCE_SECONDS,
    closed_port,
    environment,
    finish,
    is_gone,
    server_of,
    started,
    text_of,
    until,
)

STEPS = {
    "evaluate-program",
    "plan-run",
    "load-draft",
    "score-records",
    "account-hours",
    "estimate-measures",
    "record-evaluations",
    "run-studies",
    "commit",
    "publish",
    "write-reports",
    "announce",
}

TWICE = """
import asyncio, pathlib, sys, psutil, fleetram
root = pathlib.Path(sys.argv[1])
assert not fleetram.run(root).is_changed
(root / "inbox/maintenance-2.csv").write_text(sys.argv[2])
async def as_in_a_notebook():
    return fleetram.run(root)
assert asyncio.run(as_in_a_notebook()).availability["down_hours"].tolist() == [5]
assert not [child for child in psutil.Process().children() if "server_process" in str(child.cmdline())]
"""


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    return tmp_path_factory.mktemp("prefect")


def recorded(home, query, *parameters):
    with closing(sqlite3.connect(home / "prefect.db")) as database:
        return database.execute(query, parameters).fetchall()


def test_two_programs_at_once_on_a_first_start_behind_a_proxy(ship, due, home, tmp_path):
    due.write("inbox/maintenance-{3}.csv", "no,known,header\n1,2,3")
    logs = tmp_path / "ship.log", tmp_path / "due.log"
    with socket.create_server(("127.0.0.1", 0)) as proxy:
        address = f"http://127.0.0.1:{proxy.getsockname()[1]}"
        settings = environment(home, http_proxy=address, HTTPS_PROXY=address, ALL_PROXY=address)
        with (
            started(*FLEETRAM, "run", ship.root, log=logs[0], env=settings) as first,
            started(*FLEETRAM, "run", due.root, log=logs[1], env=settings) as second,
        ):
            servers = server_of(first), server_of(second)
            codes = first.wait(2 * PATIENCE_SECONDS), second.wait(2 * PATIENCE_SECONDS)
        assert select.select([proxy], [], [], 0)[0] == [], "something called the proxy"
    outputs = [text_of(log) for log in logs]
    assert codes == (0, 1), outputs
    assert all(map(is_gone, servers))
    assert "Traceback" not in "".join(outputs)
    assert outputs[0].endswith("MET, but not demonstrated: the lower bound is below the requirement\n")
    assert (ship.one()["down_hours"], round(ship.one()["ao"], 6)) == (287, 0.900347)
    assert published(due) == AFTER

    for program, state, files in (
        (ship, "COMPLETED", ["maintenance.csv", "operating.csv"]),
        (due, "FAILED", ["maintenance-2.csv", "maintenance-{3}.csv"]),
    ):
        flow_run_id = runs(program)[-1]["flow_run_id"]
        assert recorded(home, "select state_type from flow_run where id = ?", flow_run_id) == [(state,)]
        query = "select name, state_type, run_count from task_run where flow_run_id = ?"
        tasks = recorded(home, query, flow_run_id)
        assert {re.sub(r"-\w{3}$", "", name) for name, *_ in tasks} == STEPS | {
            f"read inbox/{name}" for name in files
        }
        assert {tuple(rest) for _, *rest in tasks} == {("COMPLETED", 1)}
    events = recorded(home, "select payload from events where event = 'fleetram.files.refused'")
    assert [json.loads(payload)["files_refused"] for (payload,) in events] == [1]


def test_python_api_twice_prints_nothing_and_leaves_no_server(night, home):
    with closed_port() as port:
        settings = environment(home, ALL_PROXY=f"socks5://127.0.0.1:{port}")
        outcome = finish(sys.executable, "-c", TWICE, night.root, SECOND_LOG, env=settings)
    assert (outcome.code, outcome.out, outcome.err) == (0, "", "")
    for run in runs(night)[-2:]:
        query = "select state_type from task_run where name like 'announce%' and flow_run_id = ?"
        assert recorded(home, query, run["flow_run_id"]) == [("COMPLETED",)]


def test_server_does_not_outlive_a_killed_run(due, home, tmp_path):
    with started(*FLEETRAM, "run", due.root, log=tmp_path / "log", env=environment(home)) as process:
        server = server_of(process)
        assert {each.laddr.ip for each in until(server.net_connections)} == {"127.0.0.1"}
        process.kill()
        until(lambda: is_gone(server))


def test_damaged_database_of_prefect_is_explained(due, tmp_path):
    (tmp_path / "prefect.db").write_text("This is no database, though it is long enough to be one." * 100)
    outcome = finish(*FLEETRAM, "run", due.root, env=environment(tmp_path))
    assert outcome.code == 1
    assert "file is not a database" in outcome.err
    assert "PREFECT_HOME" in outcome.err


def test_direct_run_and_a_wrong_program_import_no_prefect(due):
    script = (
        "import sys, fleetram\n"
        "fleetram.run(sys.argv[1], direct=True)\n"
        "open(sys.argv[1] + '/program.toml', 'a').write('wrong')\n"
        "try: fleetram.run(sys.argv[1])\n"
        "except fleetram.ProgramError: print(sorted({'prefect', 'distributed'} & set(sys.modules)))"
    )
    assert finish(sys.executable, "-c", script, due.root).out == "[]\n"
    assert [(run["mode"], run["status"]) for run in runs(due)[1:]] == [
        ("direct", "completed"),
        ("flow", "failed"),
    ]
