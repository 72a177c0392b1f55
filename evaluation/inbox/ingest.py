"""Loading a run's files into a draft of the store."""

import shutil
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

from fleetram.evaluation.archive.objects import archived, archived_program
from fleetram.evaluation.inbox.globs import matches
from fleetram.evaluation.inbox.intake import Plan
from fleetram.evaluation.inbox.loads import Readings, read_jobs, sync_loads
from fleetram.evaluation.program.folder import Folder
from fleetram.schemas.file_names import PROGRAM_FILE
from fleetram.schemas.journal import Entry, RunEntry, deliveries
from fleetram.schemas.toml_files import encoding_doubt
from fleetram.warehouse.history import add_entry
from fleetram.warehouse.migrations import migrate
from fleetram.warehouse.store import Store, open_store


def load_draft(plan: Plan, readings: Readings) -> None:
    """Copy the store, replay any journal entries that it lacks, and load this run's files."""
    for leftover in plan.work.glob(f"{plan.draft.name}*"):
        if leftover.is_file():
            leftover.unlink()
    if plan.stored_entry_id:
        shutil.copyfile(plan.folder.store, plan.draft)
    with open_store(plan.draft) as store:
        migrate(store)
        for position in range(plan.stored_entry_id, len(plan.earlier)):
            _replay(store, plan.folder, plan.earlier[: position + 1], plan.work)
        sync_loads(store, plan.jobs(), readings)
        put_run_state(store, plan.entry, plan.program.timezone)


def put_run_state(store: Store, entry: RunEntry, timezone: str) -> None:
    refused = [(each.path, each.reason) for each in entry.refused]
    store.put("refused_files", "source_file varchar, reason varchar", refused)
    store.run("update store_format set timezone = ?", [timezone])


def file_notes(plan: Plan) -> Iterator[tuple[str, str, str | None]]:
    """Findings about whole files, as code, message and file."""
    if doubt := encoding_doubt(plan.locate(plan.entry.program_sha256).read_bytes(), PROGRAM_FILE):
        yield "encoding_guessed", doubt, PROGRAM_FILE
    delivered = deliveries(plan.entries)
    arrived = [path for path, versions in delivered.items() if not versions[-1].is_withdrawn]
    patterns = [source.files for source in plan.program.sources]
    for source in plan.program.sources:
        if not any(
            matches(source.files, path) for path in (*arrived, *(each.path for each in plan.entry.refused))
        ):
            yield "no_files", f'No file matches "{source.files}", so source {source.id} has no records.', None
    if all(source.table != "maintenance" for source in plan.program.sources):
        yield "no_files", "The program has no maintenance source, so nothing is ever down.", None
    for path in sorted({*plan.entry.ignored, *arrived}):
        if not any(matches(pattern, path) for pattern in patterns):
            yield "unmatched_file", "No source's `files` matches this file, so it does not count.", path
    for path in delivered.keys() - arrived:
        yield "withdrawn_file", "This file was withdrawn. It counts again only if it changes.", path


def _replay(store: Store, folder: Folder, entries: Sequence[Entry], work: Path) -> None:
    """Apply the last of these entries. Its figures come from the archive, so that they never change."""
    entry, figures = entries[-1], None
    if isinstance(entry, RunEntry):
        program = archived_program(folder, entry.program_sha256)
        scratch = work / "replay"
        scratch.mkdir(exist_ok=True)
        sync_loads(store, read_jobs(program, entries, partial(archived, folder), scratch), {})
        shutil.rmtree(scratch)
        figures = archived(folder, entry.figures_sha256) if entry.figures_sha256 else None
    add_entry(store, entry, figures)
