"""What a running study can ask for: measured inputs, other studies, workers and a progress display."""

import dataclasses
import hashlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike

from fleetram.evaluation.studies.files import Reader, StudyFile, read_from_disk, read_study
from fleetram.evaluation.studies.measured import Quantity, TooLittleDataError, estimate
from fleetram.models.sampling_error import Estimate, interval
from fleetram.schemas.errors import FleetramError, ProgramError, UsageError
from fleetram.schemas.studies.observations import Observations, Selection
from fleetram.schemas.studies.results import SHARE, MeasuredInput
from fleetram.schemas.studies.study import MeasuredFrom

Observer = Callable[[Selection], Observations]
"""Reads a part of the test. Raises a `UsageError` for a name that the program does not have."""
Progress = Callable[[str, int, int], None]
"""Takes what is being done, how much of it is done, and of how much. A total of 0 is a plain notice."""
Executor = Callable[[Callable[[Any], Any], Iterable[Any]], Iterable[Any]]
"""Works like `map`: results come in order. The function and its arguments must pickle."""


def no_progress(task: str, done: int, total: int) -> None:
    """Show nothing."""


@dataclass
class Trace:
    """All that a study read besides its own file. While none of it changes, its result stands."""

    files: dict[Path, str] = field(default_factory=dict)
    observations: dict[Selection, Observations] = field(default_factory=dict)
    inputs: dict[tuple[str, str], MeasuredInput] = field(default_factory=dict)
    confidence: float | None = None

    @property
    def origin(self) -> dict[str, Any]:
        """The period and evaluation that the study first measured from."""
        seen = next(iter(self.observations.values()), None)
        return {"period": seen and seen.selection.period, "evaluation_id": seen and seen.evaluation_id}


@dataclass(frozen=True)
class Context:
    """The surroundings of one study."""

    path: Path = Path("study.toml")
    measured: MeasuredFrom = field(default_factory=MeasuredFrom)
    observer: Observer | None = None
    progress: Progress = no_progress
    executor: Executor | None = None
    is_brief: bool = False
    """Whether only the figures and notes will be read, as at each point of a sweep."""
    trace: Trace = field(default_factory=Trace)
    reader: Reader = read_from_disk
    callers: tuple[Path, ...] = ()

    def refusal(self, key: str, problem: str) -> ProgramError:
        """Return the error for a key that proves wrong only as the study runs."""
        return ProgramError(f"{self.path.name}: `{key}`: {problem.rstrip('.')}.")

    def observe(self, key: str, equipment: str | None = None, *, has_jobs: bool = False) -> Observations:
        """Return what the test observed, for the input `key`."""
        if self.observer is None:
            raise self.refusal(key, '"measured" needs a program that has been run; add --program DIR')
        source = self.measured
        selection = Selection(source.period, source.asset, source.type, equipment, has_jobs)
        if selection not in self.trace.observations:
            try:
                self.trace.observations[selection] = self.observer(selection)
            except UsageError as error:
                raise self.refusal(key, f"cannot be measured. {error}") from None
        seen = self.trace.observations[selection]
        self.trace.confidence = self.trace.confidence or source.confidence or seen.confidence
        return seen

    def measure(self, key: str, quantity: Quantity, equipment: str | None = None) -> Estimate:
        """Estimate the input `key` from the test, and list it among the result's measured inputs."""
        seen = self.observe(key, equipment)
        try:
            found = estimate(quantity, seen, self.measured.scores)
        except TooLittleDataError as lack:
            raise self.too_little(key, seen, str(lack)) from None
        bounds = found.bounds(self.confidence) if found.events else (None, None)
        unit = SHARE if quantity == "standby_share" else "hours"
        self.list_input(key, quantity, unit, found.value, bounds, found.events, seen)
        return found

    def too_little(self, key: str, seen: Observations, lack: str) -> FleetramError:
        """Return the error for an input that the test holds nothing to estimate from."""
        return FleetramError(
            f"{self.path.name}: `{key}` cannot be measured: {seen.selection} has {lack}. "
            "Give a number, or measure over more assets or a longer period."
        )

    def list_input(
        self,
        key: str,
        quantity: str,
        unit: str,
        value: float,
        bounds: tuple[float | None, float | None],
        events: int | None,
        seen: Observations,
    ) -> None:
        """List an estimate among the result's measured inputs."""
        source = seen.selection.phrase
        self.trace.inputs[key, quantity] = MeasuredInput(key, quantity, value, unit, *bounds, events, source)

    def derive(self, key: str, quantity: str, unit: str, value: float, draws: ArrayLike) -> None:
        """List the input `key` as worked out from what was measured for it, which then stands beneath it."""
        inputs = self.trace.inputs
        basis = [inputs.pop(each) for each in list(inputs) if each[0] == key]
        lower, upper = self.interval(value, draws)
        inputs[key, quantity] = MeasuredInput(
            key, quantity, value, unit, lower, upper, basis[0].events, basis[0].source
        )
        for each in basis:
            inputs[f"{key}.{each.quantity}", each.quantity] = dataclasses.replace(
                each, key=f"{key}.{each.quantity}"
            )

    @property
    def confidence(self) -> float:
        """Of each end of an interval. Known once something has been measured."""
        return self.trace.confidence or self.measured.confidence or 0.8

    def interval(self, value: float, draws: ArrayLike) -> tuple[float, float]:
        """Return a result's bounds from its value under each draw of the measured inputs."""
        return interval(value, draws, self.confidence)

    def read(self, key: str, reference: str) -> bytes:
        """Read the file that `key` names, beside this one. A run archives it if `key` ends in `_file`."""
        path = self.path.parent / reference
        try:
            content = self.reader(path)
        except ProgramError as error:
            raise self.refusal(key, str(error)) from None
        self.trace.files[path] = hashlib.sha256(content).hexdigest()
        return content

    def refer(self, key: str, reference: str, kind: str) -> tuple[StudyFile, "Context"]:
        """Read the study of `kind` that `key` names, by its path from this file, with its own context."""
        path = self.path.parent / reference
        try:
            file = read_study(path, self.reader)
        except ProgramError as error:
            raise self.refusal(key, str(error)) from None
        callers = (*self.callers, self.path.resolve())
        if path.resolve() in callers:
            raise self.refusal(key, f"{reference} leads back to this study")
        if file.data.get("kind") != kind:
            raise self.refusal(key, f'{reference} must have kind = "{kind}", not {file.data.get("kind")!r}')
        self.trace.files[path] = file.sha256
        measured = file.study.measured if "measured" in file.data else self.measured
        return file, dataclasses.replace(self, path=path, measured=measured, callers=callers)
