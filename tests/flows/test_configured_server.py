"""Flow runs on a server that the user configured."""

import sys

import pytest
from markdown_it import MarkdownIt

from tests.flows.nights import AFTER, BEFORE, published, runs
from tests.flows.processes import (
    FLEETRAM,
    INTERRUPTIBLE,
    closed_port,
    environment,
    finish,
    interrupt,
    started,
    text_of,
    until,
)

pytestmark = pytest.mark.xdist_group("configured_server")

SCHEDULE = '[schedule]\nname = "{}"\nretry_delay_seconds = 0'

FLAKY_SHARE = """
import errno, sys
from fleetram.cli.main import main
faults = [OSError(errno.ESTALE, "Stale file handle"), OSError(errno.EBUSY, "Device or resource busy")]
def fail(event, arguments):
    wanted = "stored.duckdb" if len(faults) == 2 else "warehouse.duckdb"
    if faults and event in ("shutil.copyfile", "os.rename") and str(arguments[1]).endswith(wanted):
        if len(faults) == 2 or event == "os.rename":
            raise faults.pop(0)
sys.addaudithook(fail)
main()
"""


def evaluating_task(server, flow_run_id):
    def ended():
        tasks = server.of_run("task_runs", flow_run_id)
        return [each for each in tasks if each["name"].startswith("evaluate") and each["end_time"]]

    return until(ended)[0]


def test_passing_faults_are_retried_and_the_change_is_still_announced(due, server):
    markup = "![x](/a.png) <b>함정</b> ```` [y](/z) {0}"
    due.edit("program.toml", 'name = "Test"', f'name = "\\n````\\n{markup}"')
    due.append("program.toml", SCHEDULE.format("flaky"))
    due.append("inbox/maintenance-2.csv", f"3,A,{markup},1")
    outcome = finish(sys.executable, "-c", FLAKY_SHARE, "run", due.root, env=server.environment)
    assert (outcome.code, outcome.err.count("Trying again in 0 s")) == (0, 2), outcome.err
    assert published(due) == AFTER
    attempts = runs(due)[1:]
    assert [run["status"] for run in attempts] == ["failed", "failed", "idle"]
    (flow_run_id,) = {run["flow_run_id"] for run in attempts}
    assert server.flow_run(flow_run_id)["state_type"] == "COMPLETED"

    (change,) = until(lambda: server.events("verdict.changed", "flaky"))
    assert (change["payload"]["previous_verdict"], change["resource"]["fleetram.verdict"]) == (
        "met",
        "not_met",
    )
    (rejected,) = until(lambda: server.events("rows.rejected", "flaky"))
    assert rejected["payload"]["files"][0]["source_file"] == "inbox/maintenance-2.csv"

    (artifact,) = server.of_run("artifacts", flow_run_id)
    blocks = [each for each in MarkdownIt().parse(artifact["data"]) if each.content]
    assert [each.content for each in blocks if each.type != "fence"] == ["Verdicts", "Data"]
    assert [markup in each.content for each in blocks if each.type == "fence"] == [True, True]
    assert "79.17 %" in artifact["data"]


def test_mistake_found_within_the_flow_is_not_retried(due, server, tmp_path):
    due.append("program.toml", SCHEDULE.format("mistaken"))
    due.edit("program.toml", "kind = 'corrective'", "no_such_column = 1")
    (tmp_path / "profiles.toml").write_text(f'active = "a"\n[profiles.a]\nPREFECT_API_URL = "{server.url}"')
    outcome = finish(*FLEETRAM, "run", due.root, env=environment(tmp_path))
    assert (outcome.code, "no_such_column" in outcome.err) == (2, True)
    (attempt,) = runs(due)[1:]
    assert server.flow_run(attempt["flow_run_id"])["state_type"] == "FAILED"
    assert evaluating_task(server, attempt["flow_run_id"])["run_count"] == 1
    assert published(due) == BEFORE


def test_server_that_does_not_answer(due, tmp_path):
    with closed_port() as port:
        settings = environment(tmp_path, PREFECT_API_URL=f"http://ops:hidden@127.0.0.1:{port}/api")
        outcome = finish(*FLEETRAM, "run", due.root, env=settings)
    assert outcome.code == 1
    assert f"The Prefect server at http://127.0.0.1:{port}/api cannot be used" in outcome.err
    assert "--direct" in outcome.err
    assert "hidden" not in outcome.err + runs(due)[-1]["error"]
    assert runs(due)[-1]["status"] == "failed"


def test_serve_uses_it_and_pauses_its_deployments_on_exit(night, server, tmp_path):
    night.append("program.toml", SCHEDULE.format("shared"))
    log = tmp_path / "log"
    with started(*FLEETRAM, "serve", night.root, log=log, env=server.environment, **INTERRUPTIBLE) as process:
        until(
            lambda: [each["status"] for each in server.deployments("shared").values()] == ["READY"] * 2, log
        )
        assert not [each for each in process.children() if "server_process" in str(each.cmdline())]
        # Windows has no SIGTERM that a process can catch.
        interrupt(process) if sys.platform == "win32" else process.terminate()
        assert process.wait(120) == 0
    assert "Traceback" not in text_of(log)
    assert [each["paused"] for each in server.deployments("shared").values()] == [True, True]
    outcome = finish(*FLEETRAM, "reevaluate", night.root, "P", env=server.environment)
    assert (outcome.code, "Nothing is serving" in outcome.err) == (1, True)
