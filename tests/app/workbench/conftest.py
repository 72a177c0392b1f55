import asyncio
import queue
import threading
from contextlib import contextmanager

import httpx
import pytest
import uvicorn

from fleetram.cli.main import app
from fleetram.workbench.server import build_app


def asking(root):
    """Ask the workbench of a folder, with no socket. Its token is `token`."""
    transport = httpx.ASGITransport(build_app(root, "token"))

    async def request(method, path, **more):
        async with httpx.AsyncClient(transport=transport, base_url="http://127.0.0.1:8000") as client:
            return await client.request(method, path, **more)

    return lambda *given, **more: asyncio.run(request(*given, **more))


@pytest.fixture
def ask(tmp_path):
    return asking(tmp_path)


@pytest.fixture
def opened(monkeypatch):
    """Run `fleetram open` on a folder, and give the address that it prints.

    It runs in a thread, which spares a process its imports and lets it start from the blank store.
    """
    servers, lines = [], queue.Queue()

    class Server(uvicorn.Server):
        def __init__(self, config):
            super().__init__(config)
            servers.append(self)

    monkeypatch.setattr(uvicorn, "Server", Server)
    monkeypatch.setattr("typer.echo", lambda line, **_: lines.put(line))

    @contextmanager
    def start(root):
        arguments = ["open", str(root), "--no-browser"]
        thread = threading.Thread(target=lambda: app(arguments, standalone_mode=False), daemon=True)
        thread.start()
        try:
            yield lines.get(timeout=300).split()[-1]
        finally:
            servers.pop().should_exit = True
            thread.join()

    return start
