"""Prefect's server as a child process, on loopback. Arguments: `temporary` or `lasting`, and a port.

Prefect's own launcher shares the terminal, which gets the server's tracebacks, and its server outlives a
parent that is killed. This one writes its port to standard output, and stops when standard input closes.
"""

import os
import socket
import sys
import threading
import time

from fleetram.flows.loopback import LoopbackGuard
from fleetram.flows.startup import collect_less_often

_STOPPING_SECONDS = 10
_TEMPORARY = {
    "PREFECT_SERVER_REGISTER_BLOCKS_ON_START": "false",
    # Otherwise a later, lasting server would take the blocks as registered.
    "PREFECT_SERVER_MEMOIZE_BLOCK_AUTO_REGISTRATION": "false",
    # Events that are still waiting for a batch when the server stops are lost.
    "PREFECT_SERVER_SERVICES_EVENT_PERSISTER_FLUSH_INTERVAL": "0.2",
}


def main(kind: str, preferred_port: str) -> None:
    collect_less_often()
    try:
        listener = socket.create_server(("127.0.0.1", int(preferred_port)))
    except OSError:
        listener = socket.create_server(("127.0.0.1", 0))
    port = listener.getsockname()[1]
    os.write(sys.stdout.fileno(), f"{port}\n".encode())
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    # On Windows, a thread that waits on standard input itself holds up the loading of libraries.
    parent = os.dup(sys.stdin.fileno())
    os.dup2(os.open(os.devnull, os.O_RDONLY), sys.stdin.fileno())
    os.environ["PREFECT_API_URL"] = os.environ["PREFECT_SERVER_UI_API_URL"] = f"http://127.0.0.1:{port}/api"
    os.environ["PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL"] = "WARNING"
    if kind == "temporary":
        os.environ.update(_TEMPORARY)
    _serve(listener, parent, is_temporary=kind == "temporary")


def _serve(listener: socket.socket, parent: int, *, is_temporary: bool) -> None:
    import uvicorn
    from filelock import FileLock
    from prefect.server.api import collections
    from prefect.server.api.server import create_app
    from prefect.settings import get_current_settings

    # The UI makes the server fetch these from the internet. With no address it uses its own copies.
    collections.KNOWN_VIEWS.update(dict.fromkeys(collections.KNOWN_VIEWS, ""))
    app = LoopbackGuard(create_app(ephemeral=is_temporary, final=True))
    server = uvicorn.Server(
        uvicorn.Config(app, log_level="error", lifespan="on", timeout_graceful_shutdown=2)
    )
    # A start may build or upgrade the database. No other must do so meanwhile, and it must not be cut short.
    starting = FileLock(get_current_settings().home / "fleetram.lock", thread_local=False)

    def stop_with_parent() -> None:
        while not server.started:
            time.sleep(0.05)
        starting.release()
        os.read(parent, 1)
        server.should_exit = True
        time.sleep(_STOPPING_SECONDS)
        os._exit(1)

    starting.acquire()
    threading.Thread(target=stop_with_parent, daemon=True).start()
    try:
        server.run([listener])
    except SystemExit:
        os._exit(1)
    # Its work is on disk, and tearing down so large an interpreter takes a second or two.
    os._exit(0)


if __name__ == "__main__":
    main(*sys.argv[1:])
