"""Real processes for tests, and waiting for them on a machine that may be busy."""

import ctypes
import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import psutil
import pytest

from tests.programs import Outcome

PATIENCE_SECONDS = 300
FLEETRAM = (sys.executable, "-m", "fleetram")
INTERRUPTIBLE = (
    {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
    if sys.platform == "win32"
    # A test runner in the background ignores Ctrl-C, and so would its children.
    else {"preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)}
)


def environment(home, **settings):
    """This process's environment, less any Prefect settings and proxies."""
    kept = {
        name: value
        for name, value in os.environ.items()
        if not name.startswith(("PREFECT_", "DO_NOT_TRACK")) and not name.lower().endswith("_proxy")
    }
    return kept | {"PREFECT_HOME": str(home)} | settings


def finish(*command, **options):
    done = subprocess.run(
        list(map(str, command)),
        capture_output=True,
        encoding="utf-8",
        timeout=2 * PATIENCE_SECONDS,
        **options,
    )
    assert "Traceback" not in done.stdout + done.stderr, done.stderr
    return Outcome(done.returncode, done.stdout, done.stderr)


@contextmanager
def started(*command, log, **options):
    """Run a process with its output in `log`, and in the end kill whatever is left of it and its children."""
    with log.open("wb") as output:
        process = psutil.Popen(
            list(map(str, command)), stdin=subprocess.DEVNULL, stdout=output, stderr=output, **options
        )
    try:
        yield process
    finally:
        with suppress(psutil.NoSuchProcess):
            for each in [process, *process.children(recursive=True)]:
                with suppress(psutil.NoSuchProcess):
                    each.kill()
        process.wait()


def interrupt(process):
    """Ctrl-C. Windows lets one process send another only Ctrl-Break."""
    if sys.platform != "win32":
        process.send_signal(signal.SIGINT)
    elif not ctypes.windll.kernel32.GenerateConsoleCtrlEvent(signal.CTRL_BREAK_EVENT, process.pid):
        pytest.skip("Ctrl-Break needs a console, and these tests have none")


def text_of(log):
    return log.read_text(encoding="utf-8", errors="replace")


def server_of(process):
    def servers():
        return [each for each in process.children(recursive=True) if "server_process" in str(each.cmdline())]

    return until(servers)[-1]


def until(condition, log=None):
    """Return the first true value of `condition`."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (value := condition()):
        assert time.monotonic() < deadline, text_of(log) if log else "it never happened"
        time.sleep(0.2)
    return value


def is_gone(process):
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@contextmanager
def closed_port():
    """A loopback port that refuses connections, and that nothing else can take meanwhile."""
    with socket.socket() as holder:
        holder.bind(("127.0.0.1", 0))
        yield holder.getsockname()[1]
