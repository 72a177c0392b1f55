"""Which Prefect server a command talks to: the configured one, or one that it starts and stops itself."""

import re
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import IO

import httpx
from filelock import FileLock, Timeout

from fleetram.evaluation.program.folder import Folder
from fleetram.flows.settings import bypassing_proxy
from fleetram.schemas.errors import FleetramError, UsageError

# A first start builds Prefect's database, which is slow on a busy laptop.
_STARTING_SECONDS = 300
_ANSWERING_SECONDS = 20
_SENDING_SECONDS = 30


@contextmanager
def own_server(*, is_temporary: bool, port: int = 0, preload: Iterable[str] = ()) -> Iterator[str]:
    """Run a server on loopback, on `port` if that is free, and yield its API's URL.

    The modules in `preload` are imported here while it starts.
    """
    from prefect.settings import get_current_settings

    kind = "temporary" if is_temporary else "lasting"
    with (
        tempfile.TemporaryFile() as log,
        # Leaving the block closes the child's input, which stops it, and waits for it.
        subprocess.Popen(
            [sys.executable, "-P", "-m", "fleetram.flows.server_process", kind, str(port)],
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
        yield url


@contextmanager
def using_server(url: str) -> Iterator[None]:
    """Point Prefect at a server that answers. A fault in talking to it becomes an error in words."""
    from prefect.client.orchestration import get_client
    from prefect.settings import PREFECT_API_URL, PREFECT_CLIENT_MAX_RETRIES, temporary_settings

    with temporary_settings({PREFECT_API_URL: url}), bypassing_proxy(url):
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


def send_queued() -> bool:
    """Wait for the logs and events that Prefect sends in the background. Return whether all of them went."""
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


def served_url(folder: Folder) -> str | None:
    """The server of a `fleetram serve` that is serving this program now."""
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
