"""Asking a served program for a re-evaluation."""

import time
from uuid import UUID

from prefect import get_client
from prefect.client.orchestration import SyncPrefectClient
from prefect.exceptions import ObjectNotFound

from fleetram.evaluation.program.folder import Folder
from fleetram.evaluation.results.run_log import read_runs
from fleetram.flows.announcing import served_name
from fleetram.flows.servers import Server, not_served, using_server
from fleetram.flows.serving import REEVALUATION_FLOW
from fleetram.flows.steps import Progress
from fleetram.schemas.errors import FleetramError
from fleetram.schemas.program import Program

_POLL_SECONDS = 0.5
# A runner that has just started has not yet told the server that it is there.
_PATIENCE_SECONDS = 60


def trigger_reevaluation(
    folder: Folder,
    program: Program,
    server: Server,
    parameters: dict[str, str | None],
    progress: Progress,
    *,
    is_awaited: bool,
) -> UUID:
    """Create a run of the re-evaluation deployment and return its id; if awaited, once it has published."""
    with using_server(server), get_client(sync_client=True) as client:
        try:
            deployment = client.read_deployment_by_name(f"{REEVALUATION_FLOW}/{served_name(folder, program)}")
        except ObjectNotFound:
            raise not_served(folder) from None
        if deployment.paused:
            raise not_served(folder)
        run_id = client.create_flow_run_from_deployment(deployment.id, parameters=parameters).id
        if is_awaited:
            _await_run(client, folder, deployment.id, run_id, progress)
        return run_id


def _await_run(
    client: SyncPrefectClient, folder: Folder, deployment_id: UUID, run_id: UUID, progress: Progress
) -> None:
    served_at = time.monotonic()
    while not ((state := client.read_flow_run(run_id).state) and state.is_final()):
        progress("Re-evaluating" if state and state.is_running() else "Waiting for the run to start", 0, 1)
        deployment = client.read_deployment(deployment_id)
        if deployment.status == "READY" and not deployment.paused:
            served_at = time.monotonic()
        elif time.monotonic() - served_at > _PATIENCE_SECONDS:
            raise not_served(folder)
        time.sleep(_POLL_SECONDS)
    if not state.is_completed():
        is_published = any(
            run["flow_run_id"] == str(run_id) and run["status"] == "partial" for run in read_runs(folder)
        )
        outcome = "published, but part of it failed" if is_published else f"ended as {state.name}"
        raise FleetramError(f"The re-evaluation {outcome}: {state.message}")
