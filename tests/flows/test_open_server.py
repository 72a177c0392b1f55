"""One `fleetram serve` with no password, until its server is killed. These tests run in order."""

import re
from types import SimpleNamespace

import pytest
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from tests.flows.nights import first_night
from tests.flows.prefect_api import Api
from tests.flows.processes import FLEETRAM, environment, is_gone, server_of, started, text_of, until


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    home = tmp_path_factory.mktemp("open")
    program = first_night(home / "함정", extra='[schedule]\nname = "함정"').run()
    program.write(".fleetram/password", "fleetram:of-an-earlier-start")
    log = home / "log"
    # Under Wine that folder is on another drive than the package.
    options = {"log": log, "env": environment(home), "cwd": home}
    with started(*FLEETRAM, "serve", program.root, "--port", 0, **options) as process:
        until(lambda: "Ctrl-C stops" in text_of(log) or is_gone(process), log)
        api = Api(re.search(r"API: (\S+)", text_of(log))[1])
        yield SimpleNamespace(program=program, api=api, log=log, process=process)


def test_a_password_is_recommended(served):
    assert "`password = true`" in text_of(served.log)
    assert not (served.program.root / ".fleetram/password").exists()


def test_foreign_page_starts_no_run_and_hears_no_event(served):
    path = f"/deployments/{served.api.deployments('함정')['reevaluation']['id']}/create_flow_run"
    for headers in ({"Origin": "http://pages.invalid"}, {"Host": "pages.invalid"}):
        assert served.api.answer(path, {"parameters": {"period": "P"}}, **headers).status_code == 403
    assert [run for run in served.api.post("/flow_runs/filter") if not run["auto_scheduled"]] == []
    with pytest.raises(InvalidStatus, match="403"):
        connect(f"ws{served.api.url[4:]}/events/out", origin="http://pages.invalid", proxy=None)


def test_script_and_own_page_are_served(served):
    path = f"/deployments/{served.api.deployments('함정')['reevaluation']['id']}/create_flow_run"
    own = served.api.url.removesuffix("/api")
    assert served.api.answer("/flows/filter", {}, Origin=own).status_code == 200
    run = served.api.post(path, parameters={"period": "P"})
    until(lambda: served.api.flow_run(run["id"])["state_type"] == "COMPLETED", served.log)
    (artifact,) = served.api.of_run("artifacts", run["id"])
    assert re.fullmatch("fleetram-[a-z0-9-]+", artifact["key"])


def test_serve_ends_soon_after_its_server_even_amid_a_run(served):
    deployment = served.api.deployments("함정")["reevaluation"]
    run = served.api.post(f"/deployments/{deployment['id']}/create_flow_run", parameters={"period": "P"})
    until(lambda: served.api.flow_run(run["id"])["state_type"] in ("RUNNING", "COMPLETED"), served.log)
    children = served.process.children(recursive=True)
    server_of(served.process).kill()
    # It takes a few seconds. Prefect's own retries would take four minutes.
    assert served.process.wait(90) == 1
    assert text_of(served.log).endswith("has gone. Serve again.\n")
    assert "Traceback" not in text_of(served.log)
    until(lambda: all(map(is_gone, children)))
