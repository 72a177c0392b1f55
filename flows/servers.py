"""Which Prefect server a command talks to: the configured one, or one that it starts and stops itself."""

import asyncio
import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from importlib import import_module
from typing import IO, Any
from urllib.parse import urlsplit

import httpx
from filelock import FileLock, Timeout

from fleetram.evaluation.program.folder import Folder
from fleetram.flows.loopback import own_port
from fleetram.flows.passwords import read_password
from fleetram.flows.settings import bypassing_proxy
from fleetram.schemas.errors import FleetramError, UsageError

# A first start builds Prefect's database, which is slow on a busy laptop.
_STARTING_SECONDS = 300
_ANSWERING_SECONDS = 20
_SENDING_SECONDS = 30
_ASKING_SECONDS = 2


@dataclass(frozen=True)
class Server:
    url: str
    """Of its API."""
    password: str | None = field(default=None, repr=False)
    """One of our own making. Without it, Prefect's settings say what to send."""


@contextmanager
def own_server(
    password: str | None, *, is_temporary: bool, port: int = 0, preload: Iterable[str] = ()
) -> Iterator[Server]:
    """Run a server on loopback, on `port` if that is free.

    The modules in `preload` are imported here while it starts.
    """
    from prefect.settings import get_current_settings

    kind = "temporary" if is_temporary else "lasting"
    with (
        tempfile.TemporaryFile() as log,
        # Leaving the block closes the child's input, which stops it, and waits for it.
        subprocess.Popen(
            [sys.executable, "-P", "-m", "fleetram.flows.server_process", kind, str(port)],
            env={**os.environ, "PREFECT_SERVER_API_AUTH_STRING": password} if password else None,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=log,
            # Ctrl-C must reach this process alone, which still needs the server to wind up.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        ) as process,
    ):
        for module in preload:
            import_module(module)
        url = _await_server(process)
        if url is None:
            raise FleetramError(
                f"Prefect's server did not start ({_last_error(log)}). Its database is in "
                f"{get_current_settings().home}; set PREFECT_HOME to another folder, or run with --direct."
            )
        yield Server(url, password)


@contextmanager
def using_server(server: Server) -> Iterator[None]:
    """Point Prefect at a server that answers. A fault in talking to it becomes an error in words."""
    from prefect import get_client
    from prefect.settings import (
        PREFECT_API_AUTH_STRING,
        PREFECT_API_URL,
        PREFECT_CLIENT_MAX_RETRIES,
        temporary_settings,
    )

    url = server.url
    settings: dict[Any, str] = {PREFECT_API_URL: url}
    if server.password:
        settings[PREFECT_API_AUTH_STRING] = server.password
    with temporary_settings(settings), bypassing_proxy(url):
        try:
            with (
                temporary_settings({PREFECT_CLIENT_MAX_RETRIES: 1}),
                get_client({"timeout": _ANSWERING_SECONDS}, sync_client=True) as client,
            ):
                client.raise_for_api_version_mismatch()
                client.read_flows(limit=1)
        except Exception as error:
            raise unusable(url, error) from error
        try:
            yield
        except httpx.HTTPError as error:
            raise unusable(url, error) from error
        finally:
            send_queued()


async def server_loss(patience_seconds: float) -> Exception:
    """Wait until the server in use has been away for so long, and return the last fault. Slow is not away."""
    from prefect import get_client
    from prefect.settings import PREFECT_CLIENT_MAX_RETRIES, temporary_settings

    deadline = None
    with temporary_settings({PREFECT_CLIENT_MAX_RETRIES: 0}):
        client = get_client(httpx_settings={"timeout": _ANSWERING_SECONDS})
        while True:
            error = await client.api_healthcheck()
            is_away = isinstance(error, httpx.ConnectError | httpx.ConnectTimeout) or (
                # As a proxy in front of it answers.
                isinstance(error, httpx.HTTPStatusError) and error.response.status_code in (502, 504)
            )
            deadline = (deadline or time.monotonic() + patience_seconds) if is_away else None
            if error and deadline and time.monotonic() >= deadline:
                return error
            await asyncio.sleep(_ASKING_SECONDS)


def send_queued() -> bool:
    """Wait for the logs and events that Prefect sends in the background. Return whether all of them went."""
    # Prefect has no public way to wait for its events: see the cap on its version in pyproject.toml.
    from prefect.events.worker import EventsWorker
    from prefect.logging.handlers import APILogWorker

    waits = [worker.drain_all(_SENDING_SECONDS, at_exit=False) for worker in (EventsWorker, APILogWorker)]
    return all(isinstance(wait, tuple) and not wait[1] for wait in waits)


def unusable(url: str, error: BaseException) -> FleetramError:
    while error.__cause__ and not isinstance(error, httpx.HTTPError):
        error = error.__cause__
    cause, advice = (
        str(error).partition("\n")[0] or type(error).__name__,
        "Start it, or correct PREFECT_API_URL",
    )
    if isinstance(error, httpx.HTTPStatusError):
        cause = f"it answered {error.response.status_code} {error.response.reason_phrase}"
        if error.response.status_code in (401, 403):
            advice = "Set PREFECT_API_AUTH_STRING or PREFECT_API_KEY"
        elif error.response.status_code < 500:
            advice = "Correct PREFECT_API_URL, which usually ends in /api"
    return FleetramError(
        f"The Prefect server at {without_password(url)} cannot be used ({cause}). {advice} "
        "(in the environment or your Prefect profile). `fleetram run --direct` needs no server."
    )


def without_password(url: str) -> str:
    return re.sub(r"//[^/]*@", "//", url)


@contextmanager
def claiming(folder: Folder) -> Iterator[None]:
    """Be the only `fleetram serve` of this program."""
    folder.private.mkdir(exist_ok=True)
    try:
        # The wait is for a command that is only looking.
        lock = _serving_lock(folder).acquire(timeout=2)
    except Timeout:
        raise UsageError(
            f"Another `fleetram serve` is already serving {folder.root}. Stop it first."
        ) from None
    with lock:
        folder.served_url.unlink(missing_ok=True)
        try:
            yield
        finally:
            folder.served_url.unlink(missing_ok=True)


def served_server(folder: Folder) -> Server | None:
    """The server of a `fleetram serve` that is serving this program now."""
    url = _served_url(folder)
    return Server(url, read_password(folder) if _loopback_port(url) else None) if url else None


def configured_server(folder: Folder, url: str) -> Server:
    """Prefect's settings may name the very server that `fleetram serve` started, whose password we know."""
    port = _loopback_port(url)
    is_served = port and port == _loopback_port(_served_url(folder) or "")
    return Server(url, read_password(folder) if is_served else None)


def _loopback_port(url: str) -> int | None:
    return own_port(urlsplit(url).netloc)


def _served_url(folder: Folder) -> str | None:
    try:
        url = folder.served_url.read_text(encoding="utf-8")
        with _serving_lock(folder).acquire(blocking=False):
            return None
    except FileNotFoundError:
        return None
    except Timeout:
        return url or None


def not_served(folder: Folder) -> FleetramError:
    return FleetramError(
        f"Nothing is serving {folder.root}. Start `fleetram serve`, or evaluate now with `fleetram run`."
    )


def _serving_lock(folder: Folder) -> FileLock:
    return FileLock(folder.private / "serve.lock")


def _await_server(process: "subprocess.Popen[bytes]") -> str | None:
    assert process.stdout
    try:
        url = f"http://127.0.0.1:{int(process.stdout.readline())}/api"
        # The socket already listens, so this one request waits for the whole start.
        httpx.get(f"{url}/health", trust_env=False, timeout=_STARTING_SECONDS)
    except (ValueError, httpx.TransportError):
        process.kill()
        return None
    return url


def _last_error(log: IO[bytes]) -> str:
    log.seek(0)
    errors = re.findall(r"^[\w.]+(?:Error|Exception): .*", log.read().decode(errors="replace"), re.MULTILINE)
    return errors[-1].strip() if errors else "it gave no reason"
