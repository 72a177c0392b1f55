"""Loaded into the tests' Dask workers: it notes their work, and kills one as it takes up a given kind."""

import os
import signal
from pathlib import Path

from distributed import WorkerPlugin


class Notes(WorkerPlugin):
    def transition(self, key, start, finish, **details):
        if finish != "executing":
            return
        folder = Path(os.environ["TEST_WORKER_NOTES"])
        with (folder / "work").open("a") as notes:
            notes.write(f"{os.getpid()} {key}\n")
        trap = folder / f"die-{os.getpid()}"
        if trap.exists() and trap.read_text(encoding="utf-8") in key:
            os.kill(os.getpid(), signal.SIGKILL)


async def dask_setup(worker):
    await worker.plugin_add(Notes())
