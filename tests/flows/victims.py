"""Runs in processes of their own, to be killed or starved. Forking, where it exists, spares the imports."""

import itertools
import multiprocessing
import os
import signal
import sys
from pathlib import Path

from fleetram.cli.main import main
from tests.flows.processes import PATIENCE_SECONDS, text_of, until

IS_WINDOWS = sys.platform == "win32"
# On Windows the signal is the exit code, and multiprocessing reads this one as its own `kill`.
_KILLING = 0x10000 if IS_WINDOWS else signal.SIGKILL
KILLED = -signal.SIGTERM if IS_WINDOWS else -signal.SIGKILL
"""The exit code of a process that had no chance to tidy up."""


def start(program, prepare=None, *arguments):
    """Start `fleetram run --direct`, having called `prepare` in its process."""
    context = multiprocessing.get_context("spawn" if IS_WINDOWS else "forkserver")
    heavy = ("flows.launch", "evaluation.run.evaluate", "transforms.logs", "reports.period_report.on_request")
    context.set_forkserver_preload([__name__, *(f"fleetram.{name}" for name in heavy)])
    process = context.Process(target=_run, args=(program.root, prepare, arguments), daemon=True)
    process.start()
    return process


def ended(process):
    process.join(PATIENCE_SECONDS)
    assert process.exitcode is not None
    return process.exitcode


def output(program):
    return "".join(text_of(path) for path in program.root.parent.glob(f"{program.root.name}.*.log"))


def die_at_change(root, number):
    """Be killed just before the so-manieth move of a file into its lasting place."""
    count = itertools.count(1)

    def watch(event, arguments):
        target = Path(arguments[1]) if event == "os.rename" else Path()
        is_lasting = target.is_relative_to(root) and not target.is_relative_to(root / ".fleetram/work")
        if is_lasting and next(count) == number:
            os.kill(os.getpid(), _KILLING)

    sys.addaudithook(watch)


def stop_mark(root):
    return root.with_suffix(".stopped")


def stop_at_commit(root):
    """Leave a mark just before the journal entry, and stand still until it is taken away."""

    def watch(event, arguments):
        if event == "os.rename" and str(arguments[0]).endswith("entry.json"):
            stop_mark(root).touch()
            until(lambda: not stop_mark(root).exists())

    sys.addaudithook(watch)


def limit_files(root, most_bytes):
    import resource

    resource.setrlimit(resource.RLIMIT_FSIZE, (most_bytes, most_bytes))


def _run(root, prepare, arguments):
    log = os.open(f"{root}.{os.getpid()}.log", os.O_WRONLY | os.O_CREAT)
    os.dup2(log, 1)
    os.dup2(log, 2)
    # As on a user's machine, where it is killed with several things under way.
    os.environ["FLEETRAM_THREADS"] = "2"
    if prepare:
        prepare(root, *arguments)
    main(["run", str(root), "--direct"])
