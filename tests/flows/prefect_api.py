"""Looking into a Prefect server over plain HTTP, so that the tests' own process never imports Prefect."""

import time
from dataclasses import dataclass

import httpx


@dataclass
class Api:
    url: str
    password: str | None = None

    def is_up(self):
        try:
            return httpx.get(f"{self.url}/health", trust_env=False).is_success
        except httpx.TransportError:
            return False

    def post(self, path, **body):
        return self.answer(path, body).raise_for_status().json()

    def answer(self, path, body, **headers):
        auth = self.password and tuple(self.password.split(":"))
        # While its SQLite file is locked the server answers 503, and Prefect's own client tries again too.
        for _ in range(20):
            answer = httpx.post(
                self.url + path, json=body, auth=auth, headers=headers, trust_env=False, timeout=120
            )
            if answer.status_code != 503:
                break
            time.sleep(0.5)
        return answer

    def flow_run(self, flow_run_id):
        (run,) = self.post("/flow_runs/filter", flow_runs={"id": {"any_": [flow_run_id]}})
        return run

    def of_run(self, kind, flow_run_id):
        return self.post(f"/{kind}/filter", flow_runs={"id": {"any_": [flow_run_id]}})

    def deployments(self, name):
        found = self.post("/deployments/filter", deployments={"name": {"any_": [name]}})
        return {"nightly" if each["schedules"] else "reevaluation": each for each in found}

    def events(self, kind, name):
        wanted = {"event": {"name": [f"fleetram.{kind}"]}, "resource": {"id": [f"fleetram.program.{name}"]}}
        return self.post("/events/filter", filter=wanted | {"order": "ASC"})["events"]
