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
from fleetram.evaluation.program.held_files import await_release, patiently
from fleetram.schemas.file_names import PROGRAM_FILE
from fleetram.schemas.findings.messages import Message
from fleetram.schemas.journal import Entry, RunEntry, deliveries
from fleetram.schemas.reading import NOTHING_AT_STAKE, Finding, Stake
from fleetram.schemas.toml_files import encoding_doubt
from fleetram.warehouse.history import add_entry
from fleetram.warehouse.migrations import migrate
from fleetram.warehouse.store import Store, open_store, sql_text

_NO_LOGS = (
    ".md",
    ".jpg",
    ".jpeg",
    ".png",
    ".gif",
    ".bmp",
    ".ini",
    ".db",
    ".lnk",
    ".toml",
    ".py",
    ".bak",
    ".tmp",
)


def start_draft(plan: Plan) -> None:
    """Make the draft a copy of the store, if there is one."""
    for leftover in plan.work.glob(f"{plan.draft.name}*"):
        if leftover.is_file():
            patiently(leftover.unlink)
    if plan.stored_entry_id:
        patiently(lambda: shutil.copyfile(plan.folder.store, plan.draft))
        await_release(plan.draft, "r+b")


def load_draft(plan: Plan, readings: Readings) -> None:
    """Replay any journal entries that the draft lacks, and load this run's files."""
    with open_store(plan.draft) as store:
        migrate(store)
        for position in range(plan.stored_entry_id, len(plan.earlier)):
            _replay(store, plan.folder, plan.earlier[: position + 1], plan.work)
        sync_loads(store, plan.jobs(), readings)
        put_run_state(store, plan.entry, plan.program.timezone)


def put_run_state(store: Store, entry: RunEntry, timezone: str) -> None:
    refused = [(each.path, each.code, each.parameters, each.reason) for each in entry.refused]
    store.put(
        "refused_files", "source_file varchar, code varchar, parameters varchar, reason varchar", refused
    )
    store.run(sql_text("run/lookups.set_timezone"), [timezone])


def file_findings(plan: Plan) -> Iterator[Finding]:
    if doubt := encoding_doubt(plan.locate(plan.entry.program_sha256).read_bytes(), PROGRAM_FILE):
        yield Finding(doubt, source_file=PROGRAM_FILE)
    delivered = deliveries(plan.entries)
    arrived = [path for path, versions in delivered.items() if not versions[-1].is_withdrawn]
    patterns = [source.files for source in plan.program.sources]
    for source in plan.program.sources:
        if not any(
            matches(source.files, path) for path in (*arrived, *(each.path for each in plan.entry.refused))
        ):
            stake = Stake(0 if source.table == "operating" else None, doubt_key=source.id)
            yield Finding(Message("no_files", pattern=source.files, source=source.id), stakes=(stake,))
    if all(source.table != "maintenance" for source in plan.program.sources):
        yield Finding(Message("no_files", wording="no_source"))
    for path in sorted({*plan.entry.ignored, *arrived}):
        if not any(matches(pattern, path) for pattern in patterns):
            stake = NOTHING_AT_STAKE if Path(path).suffix.lower() in _NO_LOGS else Stake()
            yield Finding(Message("unmatched_file"), source_file=path, stakes=(stake,))
    for path in delivered.keys() - arrived:
        yield Finding(Message("withdrawn_file"), source_file=path)


def _replay(store: Store, folder: Folder, entries: Sequence[Entry], work: Path) -> None:
    """Apply the last of these entries. Its figures come from the archive, so that they never change."""
    entry, figures = entries[-1], None
    if isinstance(entry, RunEntry):
        program = archived_program(folder, entry.program_sha256)
        scratch = work / "replay"
        scratch.mkdir(exist_ok=True)
        sync_loads(store, read_jobs(program, entries, partial(archived, folder), scratch), {})
        shutil.rmtree(scratch, ignore_errors=True)
        figures = archived(folder, entry.figures_sha256) if entry.figures_sha256 else None
    add_entry(store, entry, figures)
