"""The first screen: start a program or add a log. The unsaved program file travels in the form."""

import glob
import json
import shutil
import tempfile
from contextlib import suppress
from pathlib import Path

from fastapi import APIRouter, Request, Response

from fleetram import api
from fleetram.evaluation.drafting.drafts import Draft, Hints, draft_from_batches, draft_from_log
from fleetram.evaluation.drafting.folders import sort_files
from fleetram.evaluation.inbox.excerpts import excerpt
from fleetram.evaluation.inbox.globs import find_files, matches
from fleetram.evaluation.program.folder import Folder
from fleetram.evaluation.program.program_file import checked_program
from fleetram.evaluation.results.staleness import file_version
from fleetram.flows.steps import Runner, check_steps
from fleetram.schemas.errors import FileRefusedError, FleetramError, UsageError
from fleetram.schemas.fields import LOGS
from fleetram.schemas.requirements import MEASURES
from fleetram.schemas.source import Source
from fleetram.transforms.survey import Column, survey_log
from fleetram.warehouse.store import read_store, sql_text
from fleetram.workbench import editing, uploads
from fleetram.workbench.pages import Form, Row, Visit, Visiting

router = APIRouter()


@router.get("/start")
def start(visit: Visiting, log: str | None = None, source: int | None = None) -> Response:
    folder = visit.folder
    seen = file_version(folder.program)
    text = folder.program.read_bytes().decode("utf-8", "replace") if seen else ""
    patterns = [str(each.get("files")) for each in editing.parse(text).get("source", ())]
    inbox = find_files(folder.root, "inbox/**")
    draft = None
    if log:
        names = [name for name in inbox if f"{name}/".startswith(f"inbox/{log}/")]
        source = next(
            (at for at, each in enumerate(patterns) if any(matches(each, name) for name in names)), None
        )
        if source is None:
            draft, source = _draft(visit, log), len(patterns)
            text = editing.with_sources(text, draft.text) if seen else draft.text
    keys = editing.parse(text).unwrap()
    sources = keys.get("source", [])
    source = source if source in range(len(sources)) else None
    unread = {name.split("/")[1] for name in inbox if not any(matches(each, name) for each in patterns)}
    chosen = {} if source is None else sources[source]
    return visit.page(
        "start",
        text=text,
        seen=seen,
        keys=keys,
        draft=draft,
        at=source,
        measures=MEASURES,
        unread=visit.paged("unread", [{"name": name} for name in sorted(unread - {log})]),
        typed=lambda *key: editing.typed_text(keys, key),
        most_megabytes=uploads.MOST_MEGABYTES,
        columns=_columns(folder, chosen) if chosen else [],
        table=LOGS.get(chosen.get("table", "")),
    )


@router.put("/upload")
async def upload(visit: Visiting, request: Request, name: str, replace: bool = False) -> Row:
    path = uploads.inbox_path(visit.folder.root, name)
    await uploads.receive(path, request.stream(), may_replace=replace)
    return {"go": visit.link("start", log=path.relative_to((visit.folder.root / "inbox").resolve()).parts[0])}


@router.post("/preview")
def preview(visit: Visiting, form: Form, source: int) -> Row:
    """A check of the unsaved program on one source's files, in a temporary folder."""
    content = _edited(form).encode()
    program = checked_program(content)
    if source not in range(len(program.sources)):
        raise UsageError("The request was incomplete. Go back, and try again.")
    chosen = program.sources[source]
    logs = find_files(visit.folder.root, chosen.files)
    with tempfile.TemporaryDirectory(prefix="fleetram-", ignore_cleanup_errors=True) as work:
        trial = Folder(Path(work).resolve())
        trial.program.write_bytes(content)
        for each in (each for each in program.sources if each is chosen or each.table == "assets"):
            for name, path in find_files(visit.folder.root, each.files).items():
                if (copy := (trial.root / name).resolve()).is_relative_to(trial.root):
                    copy.parent.mkdir(parents=True, exist_ok=True)
                    shutil.copyfile(path, copy)
        with check_steps(trial, Runner()) as (_, store_path), read_store(store_path) as store:
            shown: Row = {
                "result": visit.period(store),
                "records": store.rows(sql_text("workbench/lists.first_records"), [chosen.id]),
                "rejects": visit.listing(store, "rejects"),
            }
    with suppress(FleetramError, StopIteration):
        sheet = chosen.sheet if isinstance(chosen.sheet, str) else None
        shown["excerpt"] = excerpt(next(iter(logs.values())), chosen, sheet)
    visit.program = program
    return {"html": visit.html("preview", is_maintenance=chosen.table == "maintenance", **shown)}


@router.post("/save")
def save(visit: Visiting, form: Form) -> Row:
    with visit.bench.acting():
        editing.save_program(visit.folder, _edited(form), form.get("seen", ""))
        try:
            result = api.run(visit.folder.root, direct=True, progress=visit.bench.note_progress)
        except FleetramError as error:
            # The file is saved, so the form that the browser holds is out of date.
            return {"go": visit.link("start"), "warnings": [str(error)]}
    return visit.done("status", "saved", result)


def _edited(form: Form) -> str:
    """A field's name is its key, as JSON. So is the text, because a form would change its line ends."""
    try:
        typed = {tuple(json.loads(name)): value for name, value in form.items() if name.startswith("[")}
        text = json.loads(form["text"])
        if form.get("new_id") or form.get("new_limit"):
            at, measure = len(editing.parse(text).get("requirement", ())), form["new_measure"]
            limit = "at_least" if MEASURES[measure].is_at_least else "at_most"
            added = {"id": form["new_id"], "measure": measure, limit: form["new_limit"]}
            typed |= {("requirement", at, name): value for name, value in added.items()}
        return editing.edited(text, typed)
    except (ValueError, LookupError, TypeError, AttributeError):
        raise UsageError("The request was incomplete. Go back, and try again.") from None


def _draft(visit: Visit, log: str) -> Draft:
    root = visit.folder.root
    path = uploads.inbox_path(root, log)
    hints = Hints("ko" if visit.say.code == "ko" else None, visit.program.timezone if visit.program else None)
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


def _columns(folder: Folder, source: Row) -> list[Column]:
    """The columns to choose from: those of the source's first file."""
    stated = {key: source[key] for key in ("encoding", "date_order") if key in source}
    with suppress(FleetramError, StopIteration, ValueError):
        path = next(iter(find_files(folder.root, str(source.get("files"))).values()))
        surveys = survey_log(path, Source(table="maintenance", files="*", **stated))
        return max(
            surveys, key=lambda each: (each.sheet == source.get("sheet"), each.table == source.get("table"))
        ).columns
    return []
