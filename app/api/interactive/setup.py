"""A program file before it is saved: drafted from a log, tried on that log, and then saved."""

import glob
import tempfile
import tomllib
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import takewhile
from pathlib import Path

from fleetram.api.answers import Row
from fleetram.api.interactive.editing import edited, typed_text, with_sources
from fleetram.api.interactive.uploads import inbox_path
from fleetram.evaluation.archive.objects import replace_durably
from fleetram.evaluation.calculation.rehearsal import rehearsed
from fleetram.evaluation.drafting.drafts import Draft, Hints, draft_from_batches, draft_from_log
from fleetram.evaluation.drafting.folders import sort_files
from fleetram.evaluation.inbox.excerpts import Excerpt, excerpt
from fleetram.evaluation.inbox.globs import find_files, matches
from fleetram.evaluation.inbox.intake import plan_unsaved
from fleetram.evaluation.program.folder import Folder
from fleetram.evaluation.program.program_file import checked_program
from fleetram.evaluation.results.staleness import file_version, refuse_if_changed
from fleetram.schemas.errors import FileRefusedError, FleetramError, UsageError
from fleetram.schemas.file_names import PROGRAM_FILE
from fleetram.schemas.program import Program, parse_program
from fleetram.schemas.source import Source
from fleetram.schemas.toml_files import parse_toml, toml_text
from fleetram.transforms.survey import Column, survey_log
from fleetram.warehouse.store import sql_text

_MOST_RECORDS, _MOST_FORMS = 500, 12


@dataclass(frozen=True)
class Setup:
    text: str
    """The program file, with any source that was drafted just now. It need not be valid yet."""
    seen: str
    """The version of the saved file."""
    keys: Row
    draft: Draft | None
    source: int | None
    """Which source is being looked at."""
    columns: list[Column]
    """Those of its first file."""
    unread: list[str]
    """The inbox's other files and folders that no source reads."""
    asked_asset: str | None = None
    """The log has the columns of this asset's, and names no asset. Only the user can say whose it is."""
    unlike: str | None = None
    """A file that the same source reads, and that has other columns than the log."""


@dataclass(frozen=True)
class Reading:
    """What an unsaved program makes of one source's files."""

    program: Program
    source: Source
    counts: Row
    totals: list[Row]
    file: str | None
    excerpt: Excerpt
    """Of that file, which is the first."""
    records: list[Row]
    """Those of the excerpt's rows, or the first few forms."""
    rejects: list[Row]


def saved_program(root: Path) -> Program | None:
    """None if it is missing or invalid."""
    with suppress(FleetramError, OSError):
        return parse_program(Folder(root).program.read_bytes())
    return None


def open_setup(
    root: Path, log: str | None, source: int | None, language: str | None, is_same_asset: bool | None = None
) -> Setup:
    """`log` is a name in the inbox. If no source reads it, one is drafted.

    `is_same_asset` is the answer to `asked_asset`.
    """
    folder = Folder(root)
    seen = file_version(folder.program)
    text = _editable(folder.program.read_bytes()) if seen else ""
    patterns = [str(each.get("files")) for each in tomllib.loads(text).get("source", ())]
    inbox, draft = find_files(root, "inbox/**"), None
    if log:
        names = [name for name in inbox if f"{name}/".startswith(f"inbox/{log}/")]
        source = next(
            (at for at, each in enumerate(patterns) if any(matches(each, name) for name in names)), None
        )
        keys = tomllib.loads(text)
        if source is None and is_same_asset is not False and (widened := _widened(root, keys, inbox, log)):
            asset = typed_text(keys, ("source", widened[0], "constants", "asset"))
            if asset and not is_same_asset:
                return Setup(text, seen, keys, None, None, [], [], asset)
            source, patterns[widened[0]] = widened
            text = edited(text, {("source", source, "files"): patterns[source]})
        if source is None:
            program = saved_program(root)
            draft, source = (
                _draft(root, log, Hints(language, program.timezone if program else None)),
                len(patterns),
            )
            text = with_sources(text, draft.text) if seen else draft.text
            draft = _as_added(draft, tomllib.loads(text)) if seen else draft
    keys = tomllib.loads(text)
    if source not in range(len(sources := keys.get("source", ()))):
        # The doubt about a guess leads here, to its tick box.
        source = next((at for at, each in enumerate(sources) if each.get("unconfirmed")), None)
    unread = {name.split("/")[1] for name in inbox if not any(matches(each, name) for each in patterns)}
    columns = [] if source is None else _columns(root, keys["source"][source])
    unlike = None if source is None else _unlike(root, keys["source"][source], inbox, log)
    return Setup(text, seen, keys, draft, source, columns, sorted(unread - {log}), unlike=unlike)


def try_source(root: Path, text: str, source: int) -> Reading:
    """A first run on this source and the register alone, as far as the hours. It gives no verdict."""
    program = checked_program(text.encode())
    if source not in range(len(program.sources)):
        raise UsageError("The request was incomplete. Go back, and try again.")
    chosen = program.sources[source]
    alone = program.changed(
        sources=tuple(each for each in program.sources if each is chosen or each.table == "assets")
    )
    file, path = next(iter(find_files(root, chosen.files).items()), (None, None))
    shown = Excerpt([])
    with suppress(FleetramError, OSError):
        sheets = (chosen.sheet,) if isinstance(chosen.sheet, str) else chosen.sheet or (None,)
        shown = excerpt(path, chosen, sheets[0]) if path else shown
    beside = {
        "file": file,
        "sheet": shown.sheet,
        "last_row": shown.rows[-1][0] if shown.rows else 0,
        "most": _MOST_RECORDS,
    }
    if chosen.layout == "form":
        beside |= {"file": None, "most": _MOST_FORMS}
    with (
        tempfile.TemporaryDirectory(prefix="fleetram-", ignore_cleanup_errors=True) as work,
        rehearsed(
            plan_unsaved(Folder(root), Path(work), alone, text.encode()), "tallies", "durations"
        ) as store,
    ):
        (counts,) = store.rows(sql_text("workbench/reading.counts"), {"source": chosen.id})
        totals = store.rows(sql_text("workbench/reading.totals"))
        records = store.rows(
            sql_text(f"workbench/reading.{'usage' if chosen.table == 'operating' else 'records'}"), beside
        )
        rejects = store.rows(sql_text("workbench/reading.rejects"), {"most": _MOST_RECORDS})
    return Reading(program, chosen, counts, totals, file, shown, records, rejects)


def save_program(root: Path, text: str, seen: str) -> None:
    """Write a valid program, unless the file is no longer the one that the edit began from."""
    folder = Folder(root)
    checked_program(content := text.encode())
    with folder.locked():
        refuse_if_changed(file_version(folder.program), seen)
        if seen and b"\r\n" in folder.program.read_bytes():
            content = content.replace(b"\n", b"\r\n")
        (folder.work / PROGRAM_FILE).write_bytes(content)
        replace_durably(folder.work / PROGRAM_FILE, folder.program)


def _editable(content: bytes) -> str:
    """A form can mend a wrong value, but not a table of the wrong shape."""
    keys = parse_toml(content, PROGRAM_FILE)
    lists = (keys.get(name, []) for name in ("source", "period", "rule", "requirement"))
    if not all(
        isinstance(tables, list) and all(isinstance(each, dict) for each in tables) for tables in lists
    ):
        checked_program(content)
    return toml_text(content, PROGRAM_FILE)


def _widened(root: Path, keys: Row, inbox: Mapping[str, Path], log: str) -> tuple[int, str] | None:
    """The source whose files have this log's columns, and a pattern for them and it alone.

    It is a later export of that source. As a source of its own, it would count their common records twice.
    """
    name = f"inbox/{log}"
    for at, source in enumerate(keys.get("source", ()) if name in inbox else ()):
        names = [name, *(each for each in inbox if matches(str(source.get("files")), each))]
        pattern, ours = _pattern_for(names), _headers(root, source, min(names[1:], default=name))
        is_alike = len(names) > 1 and ours and ours == _headers(root, source, name)
        if is_alike and {each for each in inbox if matches(pattern, each)} == set(names):
            return at, pattern
    return None


def _pattern_for(names: list[str]) -> str:
    """Never the whole inbox, which would take in the next log of any kind."""
    shared = takewhile(lambda letters: len(set(letters)) == 1, zip(*names, strict=False))
    start = "".join(letters[0] for letters in shared)
    initials = "".join(sorted({name[len(start)].lower() for name in names})) if start == "inbox/" else ""
    return f"{glob.escape(start)}{initials and f'[{initials}]'}*{Path(names[0]).suffix}"


def _unlike(root: Path, source: Row, inbox: Mapping[str, Path], log: str | None) -> str | None:
    """Another of the source's files, if this log's columns are not its. Forms differ by what is filled in."""
    names, name = [each for each in inbox if matches(str(source.get("files")), each)], f"inbox/{log}"
    other = next((each for each in names if each != name), None)
    if name not in names or other is None or source.get("layout") == "form":
        return None
    return other if _headers(root, source, other) != _headers(root, source, name) else None


def _headers(root: Path, source: Row, name: str) -> set[str]:
    return {each.header for each in _columns(root, source | {"files": glob.escape(name)})}


def _draft(root: Path, log: str, hints: Hints) -> Draft:
    path = inbox_path(root, log)
    if not path.is_dir():
        try:
            return draft_from_log(root.name, path, log, hints)
        except FileRefusedError as error:
            # The drafter words the reader's refusal for the command line, in English only.
            refusal = error.__context__
            raise refusal.in_file(log) if isinstance(refusal, FileRefusedError) else error from None
    batches, strays = sort_files(find_files(path, "**"), hints.source)
    if len(batches) != 1:
        raise UsageError("A folder must hold one kind of log or form. Add each kind by itself.")
    return draft_from_batches(root.name, {f"inbox/{glob.escape(log)}/**": batches[0]}, log, hints, strays)


def _as_added(draft: Draft, keys: Row) -> Draft:
    """Without what it says of its own period and criteria, which a program that exists does not take."""
    untaken, reference = ["start", "end", "timezone", "rule"], ("evaluation", "reference_equipment")
    if typed_text(keys, reference) != typed_text(tomllib.loads(draft.text), reference):
        untaken.append("reference_equipment")
    if any(each.get("table") == "maintenance" for each in keys["source"]):
        untaken.append("check_no_maintenance")
    return replace(
        draft, checks=tuple(each for each in draft.checks if each.about.split(".")[0] not in untaken)
    )


def _columns(root: Path, source: Row) -> list[Column]:
    stated = {key: source[key] for key in ("encoding", "date_order") if key in source}
    with suppress(FleetramError, StopIteration, ValueError):
        path = next(iter(find_files(root, str(source.get("files"))).values()))
        surveys = survey_log(path, Source(table="maintenance", files="*", **stated))
        return max(
            surveys, key=lambda each: (each.sheet == source.get("sheet"), each.table == source.get("table"))
        ).columns
    return []
