"""A run as a Prefect flow, with a task for each step and each file."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from functools import partial
from typing import Any
from uuid import UUID

import httpx
from prefect import Task, flow, get_client, get_run_logger, task
from prefect.cache_policies import NO_CACHE
from prefect.client.schemas.objects import State, TaskRun
from prefect.runtime import flow_run
from prefect.states import Completed, Failed

from fleetram.evaluation.inbox.loads import ReadJob, read_file
from fleetram.evaluation.program.faults import PassingError, explaining_faults
from fleetram.evaluation.program.folder import Folder
from fleetram.evaluation.program.program_file import load_program
from fleetram.evaluation.results.run_log import LoggedRun, Mode, Origin
from fleetram.evaluation.run.summary import Summary
from fleetram.flows.announcing import announce
from fleetram.flows.cluster import Connection
from fleetram.flows.servers import send_queued
from fleetram.flows.steps import Progress, Runner, read_files, run_steps
from fleetram.schemas.errors import FleetramError
from fleetram.schemas.findings.messages import Message
from fleetram.schemas.operations import Schedule
from fleetram.schemas.reading import Reading
from fleetram.schemas.times import parse_as_of

RUN_FLOW = "fleetram-run"

_RECORDING_SECONDS = 15


@dataclass
class FlowBody:
    """What every flow of a program does. It keeps the outcome, which Prefect's state gives only in words."""

    folder: Folder
    mode: Mode
    is_shared: bool
    """Whether the server is a configured one, which the workers of a cluster can reach too."""
    progress: Progress = Runner.progress
    summary: Summary | None = None
    error: FleetramError | None = None

    def run(self, as_of: str | None = None, period: str | None = None) -> State[Any]:
        origin = Origin(self.mode, flow_run.id)
        try:
            with LoggedRun(self.folder, origin).noting_failure(), explaining_faults(self.folder):
                program, moment = load_program(self.folder), parse_as_of(as_of)
                period = None if period is None else program.period(period).id
            self.summary = summary = self._evaluate(origin, moment, program.schedule)
        except FleetramError as error:
            self.error = error
            return Failed(message=str(error))
        try:
            _call_task(announce, self.folder, program, summary, period)
        except FleetramError as error:
            self._report(f"The result is published, but not announced: {error}", 0, 0)
        if summary.has_failures:
            return Failed(message="\n".join(summary.failures))
        return Completed(message="Published." if summary.is_changed else "Nothing is new.")

    def _evaluate(self, origin: Origin, as_of: date | None, schedule: Schedule) -> Summary:
        """The draft store cannot take a step twice, so it is the whole sequence that is retried."""
        runner = Runner(self._report, _call_task, self._read, origin)

        def is_worth_retrying(task: Task[..., Any], run: TaskRun, state: State[Any]) -> bool:
            is_passing = isinstance(state.data, PassingError)
            if is_passing and run.run_count <= schedule.retries:
                self._report(f"{state.data} Trying again in {schedule.retry_delay_seconds:g} s.", 0, 0)
            return is_passing

        evaluate = _task("evaluate-program", lambda: run_steps(self.folder, as_of, runner)).with_options(
            retries=schedule.retries,
            retry_delay_seconds=schedule.retry_delay_seconds,
            retry_condition_fn=is_worth_retrying,
        )
        summary: Summary = evaluate()
        return summary

    def _read(self, jobs: Sequence[ReadJob], cluster: Connection | None) -> Iterator[Reading | Message]:
        if cluster and self.is_shared:
            return cluster.map(_reading_task(read_file), jobs)
        # Other machines cannot report to a server on loopback, so there each task only waits for its file.
        results = read_files(jobs, cluster)
        return map(_reading_task(lambda job: next(results)), jobs)

    def _report(self, text: str, done: int, total: int) -> None:
        self.progress(text, done, total)
        if not total:
            get_run_logger().info("%s", text)


def run_as_flow(
    folder: Folder, as_of: date | None, progress: Progress, *, is_shared: bool, is_temporary: bool
) -> Summary:
    body = FlowBody(folder, "flow", is_shared, progress)

    @flow(
        name=RUN_FLOW, description="Load new logs, evaluate every period, and publish.", persist_result=False
    )
    def run(directory: str, as_of: str | None) -> State[Any]:
        return body.run(as_of)

    try:
        state = run(str(folder.root), as_of.isoformat() if as_of else None, return_state=True)
        if body.error is None and (body.summary is None or isinstance(state.data, BaseException)):
            state.result()
        if is_temporary:
            _await_recording(state.state_details.flow_run_id)
    except httpx.HTTPError as error:
        if body.summary is None and body.error is None:
            raise
        progress(
            f"Prefect's server stopped answering ({error}), so its record of this run is incomplete.", 0, 0
        )
    if body.error:
        raise body.error
    assert body.summary
    return body.summary


def _task(name: str, function: Callable[..., Any]) -> Task[..., Any]:
    return task(name=name, cache_policy=NO_CACHE, persist_result=False, retries=0)(function)


def _call_task(step: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
    # Bound beforehand, or Prefect would search the whole journal in a plan for futures.
    bound = partial(step, *arguments, **options)
    return _task(step.__name__.replace("_", "-"), lambda: bound())()


def _reading_task(function: Callable[[ReadJob], Reading | Message]) -> Task[..., Any]:
    return _task("read-file", function).with_options(task_run_name="read {job.load.source_file}")


def _await_recording(flow_run_id: UUID | None) -> None:
    """The server records tasks and events in the background, and drops the rest when it is stopped."""
    send_queued()
    deadline = time.monotonic() + _RECORDING_SECONDS
    of_tasks = {"flow_runs": {"id": {"any_": [str(flow_run_id)]}}}
    of_end = {
        "event": {"name": ["prefect.flow-run.Completed", "prefect.flow-run.Failed"]},
        "resource": {"id": [f"prefect.flow-run.{flow_run_id}"]},
    }
    with get_client(sync_client=True) as client, suppress(httpx.HTTPError):
        while time.monotonic() < deadline:
            tasks = client.request("POST", "/task_runs/filter", json=of_tasks).json()
            ends = client.request("POST", "/events/filter", json={"filter": of_end}).json()
            if ends["total"] and all(each["state_type"] in ("COMPLETED", "FAILED") for each in tasks):
                return
            time.sleep(0.2)
