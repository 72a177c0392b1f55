"""Prefect's server as a child process, on loopback. Arguments: `temporary` or `lasting`, and a port.

Prefect's own launcher shares the terminal, which gets the server's tracebacks, and its server outlives a
parent that is killed. This one writes its port to standard output, and stops when standard input closes.
"""

import os
import socket
import sys
import threading
import time

_STOPPING_SECONDS = 10
_TEMPORARY = {
    "PREFECT_SERVER_REGISTER_BLOCKS_ON_START": "false",
    # Otherwise a later, lasting server would take the blocks as registered.
    "PREFECT_SERVER_MEMOIZE_BLOCK_AUTO_REGISTRATION": "false",
    # Events that are still waiting for a batch when the server stops are lost.
    "PREFECT_SERVER_SERVICES_EVENT_PERSISTER_FLUSH_INTERVAL": "0.2",
}


def main(kind: str, preferred_port: str) -> None:
    try:
        listener = socket.create_server(("127.0.0.1", int(preferred_port)))
    except OSError:
        listener = socket.create_server(("127.0.0.1", 0))
    port = listener.getsockname()[1]
    os.write(sys.stdout.fileno(), f"{port}\n".encode())
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    os.environ["PREFECT_API_URL"] = os.environ["PREFECT_SERVER_UI_API_URL"] = f"http://127.0.0.1:{port}/api"
    os.environ["PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL"] = "WARNING"
    if kind == "temporary":
        os.environ.update(_TEMPORARY)

    import uvicorn
    from prefect.server.api import collections
    from prefect.server.api.server import create_app

    # The UI makes the server fetch these from the internet. With no address it uses its own copies.
    collections.KNOWN_VIEWS.update(dict.fromkeys(collections.KNOWN_VIEWS, ""))
    app = create_app(ephemeral=kind == "temporary", final=True)
    server = uvicorn.Server(
        uvicorn.Config(app, log_level="error", lifespan="on", timeout_graceful_shutdown=2)
    )

    def stop_with_parent() -> None:
        os.read(sys.stdin.fileno(), 1)
        server.should_exit = True
        time.sleep(_STOPPING_SECONDS)
        os._exit(1)

    threading.Thread(target=stop_with_parent, daemon=True).start()
    server.run([listener])
    # Its work is on disk, and tearing down so large an interpreter takes a second or two.
    os._exit(0 if server.started else 1)


if __name__ == "__main__":
    main(*sys.argv[1:])
