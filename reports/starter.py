"""Writes a new program's folder: its program file, and blank forms or a copy of the user's log."""

import filecmp
import glob
import os
import shutil
import unicodedata
from collections.abc import Mapping
from datetime import date
from pathlib import Path

from fleetram.evaluation.drafting.drafts import (
    Draft,
    Hints,
    draft_from_batches,
    draft_from_log,
    draft_template,
)
from fleetram.evaluation.drafting.folders import sort_files
from fleetram.evaluation.inbox.globs import find_files
from fleetram.reports.form import write_form
from fleetram.schemas.errors import UsageError
from fleetram.schemas.fields import MAINTENANCE, OPERATING
from fleetram.schemas.file_names import PROGRAM_FILE


def start_program(
    directory: str | os.PathLike[str],
    log: str | os.PathLike[str] | None = None,
    *,
    language: str | None = None,
    timezone: str | None = None,
    date_order: str | None = None,
    encoding: str | None = None,
    time_origin: date | None = None,
) -> Draft:
    """Start a program in `directory`, drafted from `log` if one is given. No file is overwritten.

    Returns the program file's text, with what was guessed, what is doubtful and what is missing.
    """
    root = Path(directory).expanduser().resolve()
    if language not in (None, "en", "ko"):
        raise UsageError(f"There is no language {language!r}. Choose en or ko.")
    if (root / PROGRAM_FILE).exists():
        raise UsageError(f"{directory} already has a {PROGRAM_FILE}. Remove it, or choose another folder.")
    hints = Hints(language, timezone, date_order, encoding, time_origin)
    name = _readable(root.name) or "program"
    try:
        draft = (
            _with_log(root, name, Path(log).expanduser(), hints) if log else _with_forms(root, name, hints)
        )
        (root / PROGRAM_FILE).write_text(draft.text, encoding="utf-8")
    except OSError as error:
        raise UsageError(
            f"Cannot use {error.filename or directory}: {error.strerror}. Check the path."
        ) from None
    return draft


def _with_forms(root: Path, name: str, hints: Hints) -> Draft:
    (root / "inbox").mkdir(parents=True, exist_ok=True)
    for table in (MAINTENANCE, OPERATING):
        path = root / "inbox" / f"{table.name}.xlsx"
        if not path.exists():
            path.touch()  # XlsxWriter would hide a permission error in one of its own.
            write_form(path, table, hints.language or "en")
    return draft_template(name, hints)


def _with_log(root: Path, name: str, log: Path, hints: Hints) -> Draft:
    if log.is_dir():
        return _with_folder(root, name, log.resolve(), hints)
    if not log.is_file():
        raise UsageError(f"There is no file {log}. Give a log, or a folder of them, to draft from.")
    # A run passes over hidden and temporary files.
    copy = root / "inbox" / _readable(log.name).lstrip(".~$").removesuffix(".tmp")
    draft = draft_from_log(name, log, copy.name, hints)
    _copy({copy: log})
    return draft


def _with_folder(root: Path, name: str, folder: Path, hints: Hints) -> Draft:
    """Each kind of file gets a folder of its own in the inbox, unless one kind is there already."""
    batches, strays = sort_files(find_files(folder, "**"), hints.source)
    if not batches:
        raise UsageError(" ".join([f"{folder} holds no log or form to draft from.", *map(str, strays[:5])]))
    stem = _readable(folder.name)
    if folder.is_relative_to(root / "inbox") and len(batches) == 1 and not strays:
        pattern = f"{glob.escape(folder.relative_to(root).as_posix())}/**"
        return draft_from_batches(name, {pattern: batches[0]}, "" if stem == "inbox" else stem, hints)
    draft = draft_from_batches(name, {f"inbox/{each.name}/**": each for each in batches}, stem, hints, strays)
    _copy(
        {
            root / "inbox" / each.name / within: log
            for each in batches
            for within, log in (each.files | each.damaged).items()
        }
    )
    return draft


def _copy(logs: Mapping[Path, Path]) -> None:
    """Copy each log to its key: all of them, or none."""
    for copy, log in logs.items():
        if copy.exists() and not filecmp.cmp(log, copy, shallow=False):
            raise UsageError(f"{copy} exists, and differs from {log}. Rename one of them.")
    for copy, log in logs.items():
        if not copy.exists():
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(log, copy)


def _readable(name: str) -> str:
    return unicodedata.normalize("NFC", name.encode(errors="replace").decode().replace("?", "_")).strip()
