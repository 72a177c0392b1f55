"""Serving a program's deployments: the nightly run, and the re-evaluation of a period."""

import asyncio
import io
import multiprocessing
import os
import signal
from collections.abc import Callable
from contextlib import ExitStack, redirect_stdout, suppress
from datetime import UTC, datetime
from functools import partial
from typing import Any
from uuid import UUID

from prefect import Flow, State, flow, get_client
from prefect.runner import Runner
from prefect.schedules import Schedule
from prefect.settings import get_current_settings
from prefect.types.entrypoint import EntrypointType

from fleetram.evaluation.archive.journal import read_journal
from fleetram.evaluation.program.folder import Folder
from fleetram.evaluation.results.run_log import describe_failure
from fleetram.flows.announcing import served_name
from fleetram.flows.cron import ask_about_cron
from fleetram.flows.headlines import RunLines
from fleetram.flows.passwords import keep_password, password_file
from fleetram.flows.run import RUN_FLOW, FlowBody
from fleetram.flows.servers import (
    Server,
    claiming,
    own_server,
    server_loss,
    unusable,
    using_server,
    without_password,
)
from fleetram.schemas import operations
from fleetram.schemas.errors import FleetramError
from fleetram.schemas.journal import RunEntry
from fleetram.schemas.program import parse_program
from fleetram.schemas.times import local_time

REEVALUATION_FLOW = "fleetram-reevaluate"

Notify = Callable[[str], None]

_WATCH_SECONDS = 1
# A configured server may only be restarting.
_AWAY_SECONDS = 20


def serve_program(
    folder: Folder, schedule: operations.Schedule, configured: str | None, port: int, notify: Notify
) -> None:
    """Serve until interrupted, on the configured server or else on one of our own."""
    with ExitStack() as stack, suppress(KeyboardInterrupt):
        # A service manager's request to stop is wound up like Ctrl-C, and so is Windows' Ctrl-Break.
        for number in {signal.SIGTERM, getattr(signal, "SIGBREAK", signal.SIGTERM)}:
            stack.callback(signal.signal, number, signal.signal(number, signal.default_int_handler))
        stack.enter_context(claiming(folder))
        password = keep_password(folder) if schedule.password and not configured else None
        if password:
            # Each run is a process of its own, in which the environment outranks our settings.
            os.environ["PREFECT_API_AUTH_STRING"] = password
        else:
            password_file(folder).unlink(missing_ok=True)
        if not configured:
            notify("Starting a Prefect server on this machine.")
        server = (
            Server(configured)
            if configured
            else stack.enter_context(own_server(password, is_temporary=False, port=port))
        )
        stack.enter_context(using_server(server))
        notify(f"Prefect's API: {without_password(server.url)}")
        if not configured:
            notify(f"Prefect's UI:  {server.url.removesuffix('/api')}")
        if advice := _password_advice(folder, schedule, is_shared=bool(configured)):
            notify(advice)
        asyncio.run(_Service(folder, server.url, notify, is_shared=bool(configured)).serve())


def _password_advice(folder: Folder, schedule: operations.Schedule, *, is_shared: bool) -> str | None:
    if is_shared:
        return "That server has its own settings, so `password` does nothing." if schedule.password else None
    if schedule.password:
        return f"Its password is in {password_file(folder)}. fleetram's commands find it there."
    if get_current_settings().server.api.auth_string:
        return None
    return (
        "It has no password, so every user of this machine can read the results and start runs. "
        "We recommend `password = true` under [schedule] in program.toml."
    )


class _Service:
    """Prefect's runner, kept in step with the program file."""

    def __init__(self, folder: Folder, url: str, notify: Notify, *, is_shared: bool) -> None:
        self._folder = folder
        self._url = url
        self._notify = notify
        self._is_shared = is_shared
        self._content = folder.program.read_bytes()
        self._program = parse_program(self._content)
        self._name = served_name(folder, self._program)
        self._lines = RunLines(folder)
        self._settled: set[tuple[str, datetime]] = set()
        self._runner = Runner(name=self._name, limit=1, prefetch_seconds=0)

    async def serve(self) -> None:
        self._reevaluation_id = await self._deploy()
        self._folder.served_url.write_text(without_password(self._url), encoding="utf-8")
        self._notify(f"Serving {self._folder.root}. Ctrl-C stops.")
        watching = asyncio.create_task(self._watch())
        guarding = asyncio.create_task(self._stop_when_server_goes(asyncio.current_task()))
        try:
            # The runner prints tracebacks there before it gives up on a server that has gone.
            with redirect_stdout(io.StringIO()):
                await self._runner.start()
        except (Exception, asyncio.CancelledError) as error:
            if guarding.done():
                raise guarding.result() from None
            if isinstance(error, Exception):
                raise unusable(self._url, error) from error
            raise
        finally:
            watching.cancel()
            guarding.cancel()
            with suppress(Exception):
                self._tell_of_runs()

    async def _stop_when_server_goes(self, serving: asyncio.Task[None] | None) -> FleetramError:
        """Left alone, the runner would try each of its calls for minutes, and then each call of its exit."""
        error = await server_loss(_AWAY_SECONDS if self._is_shared else 0)
        self._runner.pause_on_shutdown = False
        # A run that is killed loses nothing, and the next one does its work.
        for run in multiprocessing.active_children():
            run.kill()
        assert serving
        serving.cancel()
        if self._is_shared:
            return unusable(self._url, error)
        return FleetramError("The Prefect server that `fleetram serve` started has gone. Serve again.")

    async def _deploy(self) -> UUID:
        """Create or update both deployments, and return the re-evaluation's id."""
        nightly, reevaluation = _flows(self._folder, is_shared=self._is_shared)
        cron = Schedule(cron=self._program.schedule.cron, timezone=self._program.timezone, slug="nightly")
        # By default Prefect names a flow by a relative path, and Windows has none from one drive to another.
        add = partial(self._runner.aadd_flow, name=self._name, entrypoint_type=EntrypointType.MODULE_PATH)
        await add(nightly, schedule=cron)
        self._notify(f"{RUN_FLOW}/{self._name} runs at `{cron.cron}` in {cron.timezone}.")
        deployment_id = await add(reevaluation)
        self._notify(f"{REEVALUATION_FLOW}/{self._name} runs on request, and when a period ends.")
        return deployment_id

    async def _watch(self) -> None:
        last_fault = ""
        while True:
            try:
                self._tell_of_runs()
                await self._follow_program()
                await self._finalise_ended()
                last_fault = ""
            # Whatever the fault, the runner goes on serving, and the next round tries again.
            except Exception as error:
                if (fault := describe_failure(error)) != last_fault:
                    self._notify(f"Warning: {fault}")
                last_fault = fault
            await asyncio.sleep(_WATCH_SECONDS)

    async def _finalise_ended(self) -> None:
        """Ask once for a run if a period has ended, now or while nothing was serving, and is not final."""
        timezone, now = self._program.timezone, datetime.now(UTC)
        ends = [(each.id, local_time(each.span_us(timezone)[1], "UTC")) for each in self._program.periods]
        ended = [(period, end) for period, end in ends if end <= now and (period, end) not in self._settled]
        if not ended:
            return
        runs = [entry for entry in read_journal(self._folder) if isinstance(entry, RunEntry)]
        evaluated = {each.period: each.as_of for run in runs for each in run.evaluations}
        if due := [period for period, end in ended if evaluated.get(period) != end]:
            async with get_client() as client:
                await client.create_flow_run_from_deployment(
                    self._reevaluation_id, parameters={"period": due[-1]}
                )
            self._notify(f"Making the final evaluation of {', '.join(due)}.")
        self._settled.update(ended)

    async def _follow_program(self) -> None:
        content = self._folder.program.read_bytes()
        if content != self._content:
            program = parse_program(content)
            await ask_about_cron(program)
            if program.schedule.password != self._program.schedule.password:
                self._notify("Warning: `password` takes effect when you stop and serve again.")
            self._program = program
            await self._deploy()
            self._content = content

    def _tell_of_runs(self) -> None:
        for line in self._lines.new(self._program.timezone):
            self._notify(line)


def _flows(folder: Folder, *, is_shared: bool) -> tuple[Flow[..., Any], Flow[..., Any]]:
    """The folder is no parameter, so that whoever may trigger a run cannot point it at another."""

    @flow(name=RUN_FLOW, persist_result=False, retries=0)
    def nightly() -> State[Any]:
        """Load new logs, evaluate every period, and publish."""
        return FlowBody(folder, "nightly", is_shared).run()

    @flow(name=REEVALUATION_FLOW, persist_result=False, retries=0)
    def reevaluation(period: str, as_of: str | None = None) -> State[Any]:
        """Take in new logs, rulings and criteria now, and give a period's verdict.

        Args:
            period: The id of a period in the program file.
            as_of: Evaluate up to this time, or to the end of this date. By default, the last local midnight.
        """
        return FlowBody(folder, "reevaluation", is_shared).run(as_of, period)

    return nightly, reevaluation
