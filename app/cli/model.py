"""The model command: run one study."""

import json
import math
import sys
from collections.abc import Sequence
from contextlib import ExitStack
from importlib.resources import files
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from fleetram.cli.sql import Format
from fleetram.cli.terminal import progress_display, remark, show, show_table
from fleetram.schemas.errors import UsageError
from fleetram.schemas.spreadsheet_text import write_csv

if TYPE_CHECKING:
    from fleetram.schemas.studies.results import Cell, ResultTable, StudyResult

_MOST_ROWS = 25
_CURVE_ROWS = 13


def model(
    study: Annotated[
        Path, typer.Argument(metavar="STUDY", help="A study's TOML file, or its name in the program.")
    ],
    program: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR", help='The program for "measured" inputs. By default, the one that holds STUDY.'
        ),
    ] = None,
    output_format: Annotated[
        Format, typer.Option("--format", help="How to print the result.")
    ] = Format.table,
    table: Annotated[str | None, typer.Option(metavar="NAME", help="Print just this table, whole.")] = None,
    changes: Annotated[
        list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="Change an input. May be repeated.")
    ] = None,
    sweeps: Annotated[
        list[str] | None,
        typer.Option("--sweep", metavar="KEY=VALUES", help="Try 1,2,3 or FROM:TO:STEP. Several make a grid."),
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Write a design search's best design here."),
    ] = None,
    report: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write the result as an HTML page, with charts.")
    ] = None,
    language: Annotated[
        Literal["en", "ko"] | None, typer.Option(help="The page's language. By default, the program's.")
    ] = None,
    example: Annotated[bool, typer.Option("--example", help="STUDY names a shipped example.")] = False,
) -> None:
    """Run one study, of the kind that its file names."""
    from fleetram.evaluation.program.folder import Folder
    from fleetram.evaluation.studies.running import run_study
    from fleetram.flows.cluster import study_executor
    from fleetram.schemas.studies.sweeps import parse_set_flag, parse_sweep_flag

    root = Folder.at(program).root if program else None
    path = example_path(str(study)) if example else study_path(study, root)
    root = root or enclosing_program(path)
    with progress_display() as progress, ExitStack() as stack:
        result = run_study(
            path,
            program=root,
            changes=dict(map(parse_set_flag, changes or ())),
            sweep=dict(map(parse_sweep_flag, sweeps or ())),
            progress=progress,
            executor=stack.enter_context(study_executor(Folder(root), progress)) if root else None,
        )
    if report:
        _write_page(result, report, language, root)
    if output:
        _write_files(result, output)
    if table or output_format is Format.csv:
        _print_table(_chosen_table(result, table), result, output_format)
    elif output_format is Format.json:
        _print_json(result.as_json())
    else:
        _show_result(result)


def study_path(study: Path, root: Path | None) -> Path:
    """Find a study by its path, or by its name in the program."""
    places = [study.expanduser(), *((root / study, root / "studies" / study) if root else ())]
    guesses = [guess for place in places for guess in (place, Path(f"{place}.toml"))]
    return next((guess for guess in guesses if guess.is_file()), study)


def example_path(name: str) -> Path:
    examples = {path.stem: path for path in Path(str(files("fleetram.examples"))).glob("studies/*.toml")}
    path = examples.get(name.removesuffix(".toml"))
    if path is None:
        raise UsageError(f"There is no example {name!r}. Choose from {', '.join(sorted(examples))}.")
    remark(f"To change this example, copy {path}")
    return path


def enclosing_program(study: Path) -> Path | None:
    from fleetram.evaluation.program.folder import Folder

    folders = (folder.parent for folder in study.resolve().parents if folder.name == "studies")
    return next((folder for folder in folders if Folder(folder).program.is_file()), None)


def _write_page(result: "StudyResult", path: Path, language: str | None, root: Path | None) -> None:
    from fleetram.evaluation.program.folder import Folder
    from fleetram.reports.study_page import write_study_page
    from fleetram.schemas.program import parse_program

    about = parse_program(Folder(root).program.read_bytes()).about if root else None
    write_study_page(
        result, path, language or (about.language if about else "en"), about.marking if about else None
    )
    remark(f"Report: {path}")


def _write_files(result: "StudyResult", directory: Path) -> None:
    if not result.files:
        remark("This study makes no files, so --output wrote nothing.")
    taken = [name for name, text in result.files.items() if _holds_other_text(directory / name, text)]
    if taken:
        raise UsageError(f"{directory / taken[0]} exists and differs. Give --output another folder.")
    for name, text in result.files.items():
        (directory / name).parent.mkdir(parents=True, exist_ok=True)
        (directory / name).write_bytes(text.encode())
        remark(f"Wrote {directory / name}")


def _holds_other_text(path: Path, text: str) -> bool:
    return path.exists() and path.read_bytes() != text.encode()


def _chosen_table(result: "StudyResult", name: str | None) -> "ResultTable":
    tables = {table.name: table for table in (result.figures_table, *result.tables)}
    name = name or ("sweep" if "sweep" in tables else "figures")
    if name not in tables:
        raise UsageError(f"This study has no table {name!r}. Choose from {', '.join(tables)}.")
    return tables[name]


def _print_table(table: "ResultTable", result: "StudyResult", output_format: Format) -> None:
    names = [column.name for column in table.columns]
    if output_format is Format.csv:
        write_csv(sys.stdout, names, table.rows)
    elif output_format is Format.json:
        _print_json(table.as_json())
    else:
        show_table(names, table.rows)
    for note in result.notes:
        remark(f"Note: {note}")


def _print_json(data: Any) -> None:
    sys.stdout.write(json.dumps(data, ensure_ascii=False, allow_nan=False, indent=1) + "\n")


def _show_result(result: "StudyResult") -> None:
    show(f"{result.title}\n\n{result.summary}\n")
    _show_figures(result)
    if result.measured:
        listed = result.measured[:_MOST_ROWS]
        part = f" ({len(listed)} of {len(result.measured):,} inputs; --format json gives all)"
        show(f"\nMeasured in evaluation {result.evaluation_id}{part if listed != result.measured else ''}")
        show_table(
            ["input", "quantity", "value", "lower", "upper", "events", "from"],
            [(m.key, m.quantity, m.value, m.lower, m.upper, m.events, m.source) for m in listed],
        )
        show(
            f"Each lower and upper bound has a one-sided confidence of {100 * (result.confidence or 0):g} %."
        )
    sweeps = [table for table in result.tables if table.name == "sweep"]
    for table in sweeps or result.tables:
        _show_briefly(table)
    for note in result.notes:
        show(f"\nNote: {note}")


def _show_figures(result: "StudyResult") -> None:
    has_bounds = any(each.lower is not None or each.upper is not None for each in result.figures)
    rows = [
        (
            each.label,
            "infinite" if each.value == math.inf else each.value,
            *((each.lower, each.upper) if has_bounds else ()),
            each.unit.replace("share", ""),
        )
        for each in result.figures
    ]
    show_table(["figure", "value", *(("lower", "upper") if has_bounds else ()), "unit"], rows)


def _show_briefly(table: "ResultTable") -> None:
    """Show a long table in part, and a sweep without the figures that it leaves alone."""
    is_sweep = table.name == "sweep"
    rows = table.rows if is_sweep or len(table.rows) <= _MOST_ROWS else _sample(table)
    shown = [
        position
        for position, column in enumerate(table.columns)
        if not is_sweep or position < 2 or len(rows) == 1 or len(set(table[column.name])) > 1
    ]
    part = f" ({len(rows)} of {len(table.rows):,} rows; --table {table.name} gives all)"
    show(f"\n{table.title}{part if len(rows) < len(table.rows) else ''}")
    show_table([table.columns[at].name for at in shown], ([row[at] for at in shown] for row in rows))


def _sample(table: "ResultTable") -> "Sequence[tuple[Cell, ...]]":
    if table.chart is None or table.chart.kind != "line":
        return table.rows[:_MOST_ROWS]
    lines: dict[Any, list[tuple[Cell, ...]]] = {}
    for row, key in zip(table.rows, table[table.chart.series or table.chart.x], strict=True):
        lines.setdefault(key if table.chart.series else None, []).append(row)
    most = max(3, min(_CURVE_ROWS, _MOST_ROWS // len(lines)))
    return [row for line in lines.values() for row in (*line[: -1 : _stride(len(line), most)], line[-1])]


def _stride(rows: int, most: int) -> int:
    """Return a round step that leaves at most `most` rows."""
    least = max(1, math.ceil((rows - 1) / (most - 1)))
    power: int = 10 ** (len(str(least)) - 1)
    return next(step * power for step in (1, 2, 5, 10) if step * power >= least)
