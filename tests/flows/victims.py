"""Runs in processes of their own, to be killed or starved. They are forked, to spare each one the imports."""

import itertools
import multiprocessing
import os
import resource
import signal
import sys

from fleetram.cli.main import main
from tests.flows.processes import PATIENCE_SECONDS


def start(program, prepare=None, *arguments):
    """Start `fleetram run --direct`, having called `prepare` in its process."""
    context = multiprocessing.get_context("forkserver")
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
    return "".join(path.read_text() for path in program.root.parent.glob(f"{program.root.name}.*.log"))


def die_at_change(root, number):
    """Be killed just before the so-manieth move of a file into its lasting place."""
    count = itertools.count(1)

    def watch(event, arguments):
        target = str(arguments[1]) if event == "os.rename" else ""
        if target.startswith(str(root)) and "/.fleetram/work/" not in target and next(count) == number:
            os.kill(os.getpid(), signal.SIGKILL)

    sys.addaudithook(watch)


def stop_at_commit(root):
    def watch(event, arguments):
        if event == "os.rename" and str(arguments[0]).endswith("entry.json"):
            os.kill(os.getpid(), signal.SIGSTOP)

    sys.addaudithook(watch)


def limit_files(root, most_bytes):
    resource.setrlimit(resource.RLIMIT_FSIZE, (most_bytes, most_bytes))


def _run(root, prepare, arguments):
    log = os.open(f"{root}.{os.getpid()}.log", os.O_WRONLY | os.O_CREAT)
    os.dup2(log, 1)
    os.dup2(log, 2)
    if prepare:
        prepare(root, *arguments)
    main(["run", str(root), "--direct"])
