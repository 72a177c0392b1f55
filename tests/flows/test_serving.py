"""One `fleetram serve` on its own server, from its start to Ctrl-C. These tests run in order."""

import json
import re
import sys
import threading
from datetime import UTC, datetime, timedelta
from http.server import BaseHTTPRequestHandler, HTTPServer
from types import SimpleNamespace

import pytest

from tests.conftest import ROOT
from tests.flows.nights import deliver_second, first_night, published, runs
from tests.flows.prefect_api import Api
from tests.flows.processes import (
    FLEETRAM,
    INTERRUPTIBLE,
    environment,
    finish,
    interrupt,
    is_gone,
    started,
    text_of,
    until,
)

RARELY = "0 0 29 2 *"


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    home = tmp_path_factory.mktemp("served")
    schedule = f'[schedule]\nname = "ship"\ncron = "{RARELY}"\npassword = true'
    program = first_night(home / "함정 1", about='timezone = "Asia/Seoul"', extra=schedule)
    log, settings = home / "log", environment(home)
    with started(
        *FLEETRAM, "serve", program.root, "--port", 0, log=log, env=settings, **INTERRUPTIBLE
    ) as process:
        until(lambda: "reevaluation: completed" in text_of(log) or is_gone(process), log)
        api = Api(
            re.search(r"API: (\S+)", text_of(log))[1],
            (program.root / ".fleetram/password").read_text(encoding="utf-8"),
        )
        yield SimpleNamespace(program=program, api=api, log=log, settings=settings, process=process)


def test_period_that_ended_before_the_start_gets_its_final_evaluation(served):
    assert served.program.one("select is_final, verdict from evaluations") == {
        "is_final": True,
        "verdict": "met",
    }


def test_the_password_is_asked_for_and_never_shown(served):
    assert Api(served.api.url).answer("/artifacts/filter", {}).status_code == 401
    assert Api(served.api.url, "fleetram:guess").answer("/artifacts/filter", {}).status_code == 401
    assert served.api.answer("/artifacts/filter", {}).status_code == 200
    assert served.api.password not in text_of(served.log) + str(served.api.deployments("ship"))
    assert served.api.answer("/artifacts/filter", {}, Origin="http://pages.invalid").status_code == 403


@pytest.fixture
def messages(served):
    """What a chat server on loopback receives from the automation in the manual."""
    received = []

    class Webhook(BaseHTTPRequestHandler):
        def do_POST(self):
            received.append(json.loads(self.rfile.read(int(self.headers["Content-Length"])))["text"])
            self.send_response(204)
            self.end_headers()

    (script,) = re.findall(r"```python\n(.*?)```", text_of(ROOT / "docs/scheduling.md"), re.S)
    settings = {"PREFECT_API_URL": served.api.url, "PREFECT_API_AUTH_STRING": served.api.password}
    with HTTPServer(("127.0.0.1", 0), Webhook) as chat:
        threading.Thread(target=chat.serve_forever, daemon=True).start()
        script = script.replace("WEBHOOK", f"http://127.0.0.1:{chat.server_port}/")
        finish(sys.executable, "-c", script, env=served.settings | settings | {"DO_NOT_TRACK": "1"})
        yield received
        chat.shutdown()


def test_triggered_run_changes_the_result_and_says_so(served, messages):
    deliver_second(served.program)
    outcome = finish(*FLEETRAM, "reevaluate", served.program.root, "p", env=served.settings)
    assert (outcome.code, "79.17 %" in outcome.out, "NOT MET" in outcome.out) == (0, True, True), outcome.err
    assert published(served.program)["down_hours"] == 5
    until(lambda: len(served.api.events("verdict.changed", "ship")) == 2)
    verdicts = [each["payload"]["verdict"] for each in served.api.events("verdict.changed", "ship")]
    assert verdicts == ["met", "not_met"]
    said = "P: the verdict changed from MET to NOT MET, with Ao 79.17 %."
    assert served.api.events("verdict.changed", "ship")[-1]["payload"]["message"] == said
    until(lambda: f"rows_rejected 0). {said}\n" in text_of(served.log), served.log)
    until(
        lambda: said in [each["message"] for each in served.api.post("/logs/filter") if each["level"] == 30]
    )
    until(lambda: f"Test: {said}" in messages, served.log)
    # From here on, so that the wait for the next minute overlaps the tests in between.
    served.program.edit("program.toml", RARELY, "* * * * *")


def test_unknown_period_through_the_api_fails_in_words(served):
    deployment = served.api.deployments("ship")["reevaluation"]
    assert list(deployment["parameter_openapi_schema"]["properties"]) == ["period", "as_of"]
    run = served.api.post(f"/deployments/{deployment['id']}/create_flow_run", parameters={"period": "Z"})
    until(lambda: served.api.flow_run(run["id"])["state_type"] == "FAILED", served.log)
    assert served.api.flow_run(run["id"])["state"]["message"] == "There is no period 'Z'. The program has P."


def test_run_finds_the_password_also_when_prefect_is_pointed_at_the_server(served):
    settings = served.settings | {"PREFECT_API_URL": served.api.url.replace("127.0.0.1", "localhost")}
    outcome = finish(*FLEETRAM, "run", served.program.root, env=settings)
    assert outcome.code == 0, outcome.err


def test_second_serve_of_one_program_is_refused(served):
    outcome = finish(*FLEETRAM, "serve", served.program.root, env=served.settings)
    assert (outcome.code, "already serving" in outcome.err) == (2, True)


def test_period_is_evaluated_as_it_ends_and_the_schedule_fires(served):
    program = served.program
    end = datetime.now(UTC).replace(microsecond=0) + timedelta(seconds=3)
    program.append(
        "program.toml", f'[[period]]\nid = "2차 시험"\nstart = 2024-01-02\nend = {end.isoformat()}'
    )
    query = "select as_of, evaluated_at from evaluations where period = '2차 시험' and is_final"
    (final,) = until(lambda: program.rows(query), served.log)
    assert final["as_of"] == end <= final["evaluated_at"]
    until(lambda: "Making the final evaluation of 2차 시험." in text_of(served.log), served.log)

    until(lambda: "2차 시험" in str(served.api.events("evaluation.final", "ship")), served.log)
    assert any("2차 시험" in each["data"] for each in served.api.post("/artifacts/filter"))

    until(lambda: re.search("nightly: (completed|idle)", text_of(served.log)), served.log)
    run = next(run for run in runs(program) if run["mode"] == "nightly")
    assert served.api.flow_run(run["flow_run_id"])["auto_scheduled"]
    (schedule,) = served.api.deployments("ship")["nightly"]["schedules"]
    assert (schedule["schedule"]["cron"], schedule["schedule"]["timezone"]) == ("* * * * *", "Asia/Seoul")
    assert program.rows(query) == [final]


def test_cron_line_that_prefect_cannot_read_is_a_warning_while_serving(served):
    served.program.edit("program.toml", "* * * * *", "0 2 * * 5L")
    until(
        lambda: "Warning: program.toml: schedule.cron: '0 2 * * 5L' is not" in text_of(served.log), served.log
    )
    assert served.api.deployments("ship")["nightly"]["entrypoint"] == "fleetram.flows.serving.nightly"


def test_ctrl_c_stops_the_server_too(served, cli):
    children = served.process.children(recursive=True)
    listening = [each for child in children if not is_gone(child) for each in child.net_connections()]
    assert {each.laddr.ip for each in listening} == {"127.0.0.1"}
    interrupt(served.process)
    assert served.process.wait(180) == 0
    until(lambda: all(map(is_gone, children)))
    assert text_of(served.log).endswith("Stopped.\n")
    assert "Traceback" not in text_of(served.log)
    outcome = finish(*FLEETRAM, "reevaluate", served.program.root, "P", env=served.settings)
    assert (outcome.code, "Nothing is serving" in outcome.err) == (1, True)
