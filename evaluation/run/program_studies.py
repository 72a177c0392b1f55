"""Bringing a program's studies up to date: each again only when something that it read has changed."""

import dataclasses
import functools
import hashlib
import json
import os
from collections.abc import Iterator, Sequence
from pathlib import Path

from fleetram.evaluation.inbox.intake import Plan
from fleetram.evaluation.studies.context import Executor, Progress, Trace
from fleetram.evaluation.studies.files import read_study
from fleetram.evaluation.studies.running import checked, run_study
from fleetram.schemas.errors import FleetramError, ProgramError
from fleetram.schemas.journal import ArchivedFile
from fleetram.schemas.studies.observations import Observations, Selection
from fleetram.schemas.version import VERSION
from fleetram.warehouse.observations import observe
from fleetram.warehouse.store import Store
from fleetram.warehouse.studies import KeptStudy


class ProgramStudies:
    """The study files of one run, against its draft store."""

    def __init__(self, plan: Plan, store: Store) -> None:
        self._plan = plan
        self._observe = functools.cache(functools.partial(observe, store, plan.program))

    def updated(
        self, before: Sequence[KeptStudy], progress: Progress, executor: Executor | None
    ) -> list[KeptStudy]:
        """Return each file's outcome, reusing those of `before` that still hold."""
        known, files = {each.source_file: each for each in before}, _study_files(self._plan)
        studies = []
        for done, file in enumerate(files):
            study = self._reused(file, known.get(file.path))
            if study is None:
                progress(f"Running {file.path}", done, len(files))
                study = self._run(file, progress, executor)
            studies.append(study)
        return studies

    def _reused(self, file: ArchivedFile, kept: KeptStudy | None) -> KeptStudy | None:
        if kept is None or kept.result is None or kept.sha256 != file.sha256:
            return None
        reads = json.loads(kept.reads)
        try:
            files = {Path(path): _sha256(self._plan, Path(path)) for path in reads["files"]}
            selections = [Selection(**selection) for selection, _ in reads["observations"]]
            trace = Trace(files, {selection: self._observe(selection) for selection in selections})
        except FleetramError:
            return None
        if _reads(trace) != kept.reads:
            return None
        # A new evaluation that left the inputs as they were is just as much its source.
        return dataclasses.replace(kept, result=dataclasses.replace(kept.result, **trace.origin))

    def _run(self, file: ArchivedFile, progress: Progress, executor: Executor | None) -> KeptStudy:
        name = file.path.removeprefix("studies/").removesuffix(".toml")
        study, trace = KeptStudy(name, file.path, file.sha256, self._plan.entry.entry_id), Trace()
        reader = functools.partial(_read, self._plan)
        try:
            result = run_study(
                Path(file.path),
                observer=self._observe,
                reader=reader,
                progress=progress,
                executor=executor,
                trace=trace,
            )
        except FleetramError as error:
            return dataclasses.replace(study, error=_named(file, str(error)))
        except OSError:
            # A full disk is no fault of the study's, and the next run must try again.
            raise
        # Whatever else goes wrong in one study, the verdict must still be published.
        except Exception as error:
            fault = f"{type(error).__name__}: {error}. This is a fault in fleetram; please report it."
            return dataclasses.replace(study, error=_named(file, fault))
        return dataclasses.replace(study, result=dataclasses.replace(result, name=name), reads=_reads(trace))


def file_errors(plan: Plan) -> Iterator[str]:
    """Yield the message of each study file that does not validate."""
    for file in _study_files(plan):
        try:
            checked(read_study(Path(file.path), functools.partial(_read, plan)))
        except FleetramError as error:
            yield _named(file, str(error))


def _study_files(plan: Plan) -> list[ArchivedFile]:
    """The studies themselves, without the spreadsheets that they name."""
    return [each for each in plan.entry.studies if each.path.lower().endswith(".toml")]


def _read(plan: Plan, path: Path) -> bytes:
    """Read the run's own copy of a file, so that the archive alone can give the result again."""
    return plan.locate(_sha256(plan, path)).read_bytes()


def _sha256(plan: Plan, path: Path) -> str:
    name = Path(os.path.normpath(path)).as_posix()
    sha256 = next((each.sha256 for each in plan.entry.studies if each.path == name), None)
    if sha256 is None:
        raise ProgramError(
            f"There is no {name}. A run reads only the .toml files within studies/, and what they name there."
        )
    return sha256


def _reads(trace: Trace) -> str:
    files = {path.as_posix(): sha256 for path, sha256 in trace.files.items()}
    observations = [(vars(selection), _digest(seen)) for selection, seen in trace.observations.items()]
    return json.dumps({"version": VERSION, "files": files, "observations": observations})


def _digest(seen: Observations) -> str:
    return hashlib.sha256(repr(dataclasses.replace(seen, evaluation_id=None)).encode()).hexdigest()


def _named(file: ArchivedFile, message: str) -> str:
    """Begin the message with the study's path, whichever file it is about."""
    name = Path(file.path).name
    return file.path + message.removeprefix(name) if message.startswith(name) else f"{file.path}: {message}"
