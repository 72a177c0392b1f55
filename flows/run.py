"""A run as a Prefect flow, with a task for each step and each file."""

from collections.abc import Callable, Iterable, Iterator
from datetime import date
from typing import Any

from prefect import flow, task
from prefect.cache_policies import NO_CACHE

from fleetram.evaluation.folder import Folder
from fleetram.evaluation.summary import Summary
from fleetram.flows.steps import Progress, Runner, run_steps


def run_as_flow(folder: Folder, as_of: date | None, progress: Progress) -> Summary:
    @flow(name="fleetram-run", persist_result=False)
    def run(directory: str) -> Summary:
        return run_steps(Folder.at(directory), as_of, Runner(progress, _call_task, _map_task))

    return run(str(folder.root))


def _call_task(step: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
    return task(step, cache_policy=NO_CACHE, persist_result=False)(*arguments, **options)


def _map_task(step: Callable[..., Any], items: Iterable[Any]) -> Iterator[Any]:
    return (_call_task(step, item) for item in items)
