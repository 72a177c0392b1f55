import subprocess
import sys
from contextlib import contextmanager

import pytest


@pytest.fixture(scope="session")
def opened():
    """Run `fleetram open` on a folder, and give the address that it prints."""

    @contextmanager
    def start(root):
        command = [sys.executable, "-m", "fleetram", "open", str(root), "--no-browser"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8") as server:
            try:
                yield server.stdout.readline().split()[-1]
            finally:
                server.terminate()

    return start
