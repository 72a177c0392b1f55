"""Running one study of any kind, with its sweep."""

import dataclasses
import functools
import itertools
from collections.abc import Mapping
from functools import reduce
from pathlib import Path
from typing import Any

from fleetram.evaluation.studies.context import Context, Executor, Observer, Progress, Trace, no_progress
from fleetram.evaluation.studies.files import Reader, StudyFile, read_from_disk, read_study
from fleetram.schemas.errors import ProgramError
from fleetram.schemas.phrases import Phrase
from fleetram.schemas.studies.key_paths import with_value
from fleetram.schemas.studies.results import Cell, Chart, Column, Figure, ResultTable, StudyResult, plain
from fleetram.schemas.studies.study import Study
from fleetram.schemas.studies.sweeps import sweep_values

_MOST_SWEEP_NOTES = 5


def run_study(
    source: Path | str | Mapping[str, Any] | StudyFile,
    *,
    program: Path | str | None = None,
    changes: Mapping[str, Any] | None = None,
    sweep: Mapping[str, Any] | None = None,
    progress: Progress = no_progress,
    executor: Executor | None = None,
    observer: Observer | None = None,
    reader: Reader = read_from_disk,
    trace: Trace | None = None,
) -> StudyResult:
    """Run a study, given as a path or as its keys.

    Measured inputs come from the last run of the `program` folder, or else from `observer`. `changes`
    sets inputs by dotted path, and `sweep` replaces the file's `[sweep]`. `reader` reads it and the files
    that it names, and `trace` is filled with all that it read.
    """
    if isinstance(source, Mapping):
        source = StudyFile(Path("study.toml"), source)
    file = with_changes(
        source if isinstance(source, StudyFile) else read_study(Path(source), reader), changes or {}
    )
    study, axes, points = checked(file, sweep)
    if program is not None:
        from fleetram.evaluation.studies.last_run import observe_program

        observer = functools.partial(observe_program, program)
    context = Context(
        file.path, study.measured, observer, progress, executor, trace=trace or Trace(), reader=reader
    )
    result: StudyResult = file.kind_module.run(study, context)
    result = dataclasses.replace(
        result,
        name=file.path.stem,
        kind=study.kind,
        title=study.title or file.path.stem,
        inputs=_inputs(study, context.trace),
        measured=tuple(context.trace.inputs.values()),
        confidence=context.trace.confidence,
        **context.trace.origin,
        notes=(*result.notes, *_measuring_notes(study, context.trace)),
    )
    if not points:
        return result
    swept = _swept_results(file, points, context)
    table = _sweep_table(axes, [{figure.name: figure for figure in each.figures} for each in swept])
    notes = (*result.notes, *_sweep_notes(axes, swept, result.notes))
    return dataclasses.replace(result, tables=(*result.tables, table), notes=notes)


def checked(
    file: StudyFile, sweep: Mapping[str, Any] | None = None
) -> tuple[Study, dict[str, list[float]], list[Study]]:
    """Validate a study and every point of its sweep. Return it, the swept values and those points."""
    study = file.study
    axes = sweep_values(sweep or study.sweep, file.path.name)
    return study, axes, [_point(file, dict(zip(axes, values, strict=True))) for values in _grid(axes)]


def with_changes(file: StudyFile, changes: Mapping[str, Any]) -> StudyFile:
    """Return the file with inputs set by dotted path."""
    data = file.data
    for path, value in changes.items():
        try:
            data = with_value(data, path, value)
        except ValueError as error:
            raise ProgramError(f"{file.path.name}: `{path}`: {error}.") from None
    return dataclasses.replace(file, data=data)


def _grid(axes: Mapping[str, list[float]]) -> list[tuple[float, ...]]:
    return list(itertools.product(*axes.values())) if axes else []


def _point(file: StudyFile, values: Mapping[str, float]) -> Study:
    try:
        return with_changes(file, values).study
    except ProgramError as error:
        raise ProgramError(f"{error}\nThat is where the sweep sets {_place(values)}.") from None


def _inputs(study: Study, trace: Trace) -> dict[str, Any]:
    unused = {"kind", "title", "sweep"} | (set() if trace.observations else {"measured"})
    return dict(plain(study.model_dump(by_alias=True, exclude_none=True, exclude=unused, warnings=False)))


def _measuring_notes(study: Study, trace: Trace) -> list[str]:
    if "measured" in study.model_fields_set and not trace.observations:
        return ['[measured] has no effect, as no input is "measured".']
    periods = {seen.selection.period for seen in trace.observations.values() if seen.is_provisional}
    return [
        Phrase("The evaluation of {period} is provisional, and so is this study.", period=period)
        for period in sorted(periods, key=str)
    ]


def _swept_results(file: StudyFile, points: list[Study], context: Context) -> list[StudyResult]:
    results = []
    for done, point in enumerate(points):
        context.progress("Sweep", done, len(points))
        trace = Trace(context.trace.files, context.trace.observations)
        brief = dataclasses.replace(context, measured=point.measured, is_brief=True, trace=trace)
        found = file.kind_module.run(point, brief)
        results.append(StudyResult(found.summary, found.figures, notes=found.notes))
    context.progress("Sweep", len(points), len(points))
    return results


def _sweep_notes(
    axes: Mapping[str, list[float]], swept: list[StudyResult], known: tuple[str, ...]
) -> list[str]:
    """The notes that only points of the sweep have, each at the first such point."""
    first: dict[str, str] = {}
    for values, result in zip(_grid(axes), swept, strict=True):
        for note in result.notes:
            first.setdefault(note, _place(dict(zip(axes, values, strict=True))))
    notes: list[str] = [
        Phrase("Where the sweep sets {place}: {note}", place=place, note=Phrase(note))
        for note, place in first.items()
        if note not in known
    ]
    if len(notes) <= _MOST_SWEEP_NOTES:
        return notes
    return [
        *notes[:_MOST_SWEEP_NOTES],
        Phrase("The sweep has more notes, {count:,} in all.", count=len(notes)),
    ]


def _place(values: Mapping[str, float]) -> str:
    return ", ".join(f"{path} = {value}" for path, value in values.items())


def _sweep_table(axes: Mapping[str, list[float]], found: list[dict[str, Figure]]) -> ResultTable:
    """A row for each point, with the swept inputs and then the figures."""
    columns: dict[Column, list[Cell]] = {
        Column(path, path): list(values)
        for path, values in zip(axes, zip(*_grid(axes), strict=True), strict=True)
    }
    known = {name: figure for figures in found for name, figure in figures.items() if name not in axes}
    for name, figure in known.items():
        own = Column(name, figure.label, figure.unit)
        for part, column in zip(("value", "lower", "upper"), (own, *own.band), strict=True):
            cells = [getattr(figures.get(name), part, None) for figures in found]
            if column is own or any(cell is not None for cell in cells):
                columns[column] = cells
    paths = list(axes)
    chart = Chart("line", paths[0], (next(iter(known)),), series=paths[1] if len(paths) == 2 else None)
    listed = reduce(lambda first, second: Phrase("{first} and {second}", first=first, second=second), paths)
    return ResultTable.of(
        "sweep", Phrase("Sweep of {paths}", paths=listed), columns, chart if len(paths) < 3 else None
    )
