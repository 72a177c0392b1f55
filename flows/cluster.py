"""Sending work to the program's Dask cluster. Dask is imported when there is first something to send."""

import logging
import os
import pkgutil
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fleetram.evaluation.program.faults import PassingError
from fleetram.evaluation.program.folder import Folder
from fleetram.schemas.errors import FleetramError, ProgramError
from fleetram.schemas.operations import Cluster
from fleetram.schemas.program import parse_program
from fleetram.schemas.version import VERSION

if TYPE_CHECKING:
    from distributed import Client, Future

Executor = Callable[[Callable[[Any], Any], Iterable[Any]], Iterable[Any]]
"""Works like `map`."""

_POLL_SECONDS = 1
_OR_STAY_HERE = "or remove [cluster] from program.toml to run on this machine"


class Connection:
    """A client of the scheduler, for the length of one run."""

    def __init__(
        self, settings: Cluster, progress: Callable[[str, int, int], None], *, is_flow: bool
    ) -> None:
        self._settings = settings
        self._progress = progress
        self._is_flow = is_flow
        self._stack = ExitStack()
        self._client: Client | None = None
        self._fault: FleetramError | None = None

    def __enter__(self) -> "Connection":
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        self._stack.close()
        # A study reports any error as its own failure, which would then be stored as its result.
        if self._fault and error is None:
            raise self._fault

    def map(self, function: Callable[[Any], Any], items: Iterable[Any]) -> Iterator[Any]:
        """Submit every item at once, and yield the results in order. Dask repeats a lost worker's share."""
        with self._explaining():
            futures = [self._connected().submit(function, item, pure=False) for item in items]
        return map(self._result, futures)

    def check_shared(self, path: Path) -> None:
        with self._explaining():
            for worker, is_seen in self._connected().run(os.path.isdir, str(path), on_error="ignore").items():
                if not is_seen:
                    raise FleetramError(
                        f"The Dask worker {worker} cannot see {path}. Every worker needs the program's "
                        "folder, writable, at the same path as this machine."
                    )

    def _connected(self) -> "Client":
        if self._client is None:
            self._progress(f"Using the Dask cluster at {self._settings.scheduler}", 0, 0)
            client_class = _client_class(is_flow=self._is_flow)
            self._stack.enter_context(_quiet_dask())
            client = client_class(
                self._settings.scheduler, timeout=self._settings.timeout_seconds, set_as_default=False
            )
            self._stack.callback(_close, client, self._settings.timeout_seconds)
            self._await_worker(client)
            _check_versions(client)
            self._client = client
        return self._client

    def _result(self, future: "Future[Any]") -> Any:
        from distributed import KilledWorker

        with self._explaining():
            while not future.done():
                try:
                    future.exception(timeout=_POLL_SECONDS)
                except TimeoutError:
                    self._await_worker(self._connected())
            if future.cancelled():
                raise ConnectionError("the connection was lost")
            if isinstance(future.exception(), KilledWorker):
                raise PassingError(
                    "Dask workers died again and again on the same piece of work. Their logs say why; "
                    "most often they need more memory."
                )
        return future.result()

    def _await_worker(self, client: "Client") -> None:
        deadline = time.monotonic() + self._settings.timeout_seconds
        while not client.nthreads():
            if time.monotonic() > deadline:
                raise PassingError(
                    f"The Dask scheduler at {self._settings.scheduler} has no worker. Start one with "
                    f"`dask worker {self._settings.scheduler}`, {_OR_STAY_HERE}."
                )
            time.sleep(_POLL_SECONDS / 5)

    @contextmanager
    def _explaining(self) -> Iterator[None]:
        if self._fault:
            raise self._fault
        try:
            yield
        except FleetramError as error:
            self._fault = error
            raise
        except Exception as error:
            # A lost scheduler shows as any of several errors, but always in the client's status.
            if not isinstance(error, OSError) and self._client and self._client.status == "running":
                raise
            self._fault = PassingError(
                f"The Dask scheduler at {self._settings.scheduler} does not answer ({error}). "
                f"Start it with `dask scheduler`, correct `cluster.scheduler`, {_OR_STAY_HERE}."
            )
            raise self._fault from error


@contextmanager
def study_executor(folder: Folder, progress: Callable[[str, int, int], None]) -> Iterator[Executor | None]:
    """Where a study outside a run sends its work: the program's cluster, if it has one."""
    settings = parse_program(folder.program.read_bytes()).cluster
    if settings is None:
        yield None
        return
    with Connection(settings, progress, is_flow=False) as connection:
        yield connection.map


def _client_class(*, is_flow: bool) -> Callable[..., "Client"]:
    name = "prefect_dask.client:PrefectDaskClient" if is_flow else "distributed:Client"
    try:
        client_class: Callable[..., Client] = pkgutil.resolve_name(name)
    except ImportError:
        raise ProgramError(
            "program.toml has a [cluster], but Dask is not installed. Install fleetram with its extra, "
            f'as in `pip install "fleetram[dask]"`, {_OR_STAY_HERE}.'
        ) from None
    return client_class


def _close(client: "Client", timeout_seconds: float) -> None:
    # Closing a client while it tries to reconnect can hang. Left alone, it gives up within its timeout.
    deadline = time.monotonic() + 2 * timeout_seconds
    while client.status not in ("running", "closed") and time.monotonic() < deadline:
        time.sleep(_POLL_SECONDS / 5)
    # Closing repeats whatever broke the client's own thread, which must not hide the run's outcome.
    with suppress(Exception):
        client.close()
    # Or it would try again, and print that error, when it is collected.
    client.status = "closed"


def _check_versions(client: "Client") -> None:
    # Asked through the standard library, which even a worker without fleetram has.
    answers = client.run(pkgutil.resolve_name, "fleetram.schemas.version:VERSION", on_error="return")
    for worker, found in answers.items():
        # An OSError is a worker that has just gone, and will get no work.
        if found != VERSION and not isinstance(found, OSError):
            has = f"fleetram {found}" if isinstance(found, str) else "no fleetram"
            raise FleetramError(f"The Dask worker {worker} has {has}. Install {VERSION} there, as here.")


@contextmanager
def _quiet_dask() -> Iterator[None]:
    """Dask logs a traceback for each fault that is also reported here in words."""
    # A message sent just as the connection drops fails in a callback, which Tornado logs.
    names = ("distributed", "distributed.client", "tornado.application")
    levels = {logger: logger.level for logger in map(logging.getLogger, names)}
    for logger in levels:
        logger.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        for logger, level in levels.items():
            logger.setLevel(level)
