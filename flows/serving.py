"""Serving a program's deployments: the nightly run, and the re-evaluation of a period."""

import asyncio
import io
import signal
from collections.abc import Callable
from contextlib import ExitStack, redirect_stdout, suppress
from datetime import UTC, datetime
from typing import Any
from uuid import UUID
from zoneinfo import ZoneInfo

from prefect import Flow, State, flow, get_client
from prefect.runner import Runner
from prefect.schedules import Schedule

from fleetram.evaluation.archive.journal import read_journal
from fleetram.evaluation.program.folder import Folder
from fleetram.evaluation.results.run_log import RunRow, describe_failure, read_runs
from fleetram.flows.announcing import served_name
from fleetram.flows.run import RUN_FLOW, FlowBody
from fleetram.flows.servers import claiming, own_server, unusable, using_server, without_password
from fleetram.schemas.journal import RunEntry
from fleetram.schemas.program import parse_program
from fleetram.schemas.times import local_time

REEVALUATION_FLOW = "fleetram-reevaluate"

_WATCH_SECONDS = 1


def serve_program(folder: Folder, configured: str | None, port: int, notify: Callable[[str], None]) -> None:
    """Serve until interrupted, on the configured server or else on one of our own."""
    with ExitStack() as stack, suppress(KeyboardInterrupt):
        # A service manager's request to stop is wound up like Ctrl-C.
        stack.callback(
            signal.signal, signal.SIGTERM, signal.signal(signal.SIGTERM, signal.default_int_handler)
        )
        stack.enter_context(claiming(folder))
        if not configured:
            notify("Starting a Prefect server on this machine.")
        url = configured or stack.enter_context(own_server(is_temporary=False, port=port))
        stack.enter_context(using_server(url))
        notify(f"Prefect's API: {without_password(url)}")
        if not configured:
            notify(f"Prefect's UI:  {url.removesuffix('/api')}")
        asyncio.run(_Service(folder, url, notify, is_shared=bool(configured)).serve())


class _Service:
    """Prefect's runner, kept in step with the program file."""

    def __init__(self, folder: Folder, url: str, notify: Callable[[str], None], *, is_shared: bool) -> None:
        self._folder = folder
        self._url = url
        self._notify = notify
        self._is_shared = is_shared
        self._content = folder.program.read_bytes()
        self._program = parse_program(self._content)
        self._name = served_name(folder, self._program)
        self._told = {run["key"] for run in read_runs(folder)}
        self._log_size = 0
        self._settled: set[tuple[str, datetime]] = set()
        self._runner = Runner(name=self._name, limit=1, prefetch_seconds=0)

    async def serve(self) -> None:
        self._reevaluation_id = await self._deploy()
        self._folder.served_url.write_text(without_password(self._url), encoding="utf-8")
        self._notify(f"Serving {self._folder.root}. Ctrl-C stops.")
        watching = asyncio.create_task(self._watch())
        try:
            # The runner prints tracebacks there before it gives up on a server that has gone.
            with redirect_stdout(io.StringIO()):
                await self._runner.start()
        except Exception as error:
            raise unusable(self._url, error) from error
        finally:
            watching.cancel()
            self._tell_of_runs()

    async def _deploy(self) -> UUID:
        """Create or update both deployments, and return the re-evaluation's id."""
        nightly, reevaluation = _flows(self._folder, is_shared=self._is_shared)
        cron = Schedule(cron=self._program.schedule.cron, timezone=self._program.timezone, slug="nightly")
        await self._runner.aadd_flow(nightly, self._name, schedule=cron)
        self._notify(f"{RUN_FLOW}/{self._name} runs at `{cron.cron}` in {cron.timezone}.")
        deployment_id = await self._runner.aadd_flow(reevaluation, self._name)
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
            self._program = parse_program(content)
            await self._deploy()
            self._content = content

    def _tell_of_runs(self) -> None:
        size = self._folder.run_log.stat().st_size if self._folder.run_log.exists() else 0
        if size != self._log_size:
            self._log_size = size
            for run in read_runs(self._folder):
                if run["key"] not in self._told and run["status"] != "unfinished":
                    self._told.add(run["key"])
                    self._notify(_run_line(run, self._program.timezone))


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


def _run_line(run: RunRow, timezone: str) -> str:
    ended = datetime.fromisoformat(run["ended_at"]).astimezone(ZoneInfo(timezone))
    line = f"{ended:%Y-%m-%d %H:%M:%S} {run['mode']}: {run['status']}"
    if run["status"] in ("completed", "partial"):
        counts = ("files_loaded", "new_evaluations", "rows_rejected")
        line += f" ({', '.join(f'{name} {run[name]:,}' for name in counts)})"
    return f"{line}. {run.get('error') or ''}".rstrip()
