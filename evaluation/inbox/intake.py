"""The start of a run: what is new in the folder, and what must be read."""

import time
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

from fleetram.evaluation.archive.journal import last_run, read_journal
from fleetram.evaluation.archive.objects import archived, archived_program, stage_bytes
from fleetram.evaluation.inbox.copying import Inbox
from fleetram.evaluation.inbox.globs import find_files, matches
from fleetram.evaluation.inbox.history_file import stage_history
from fleetram.evaluation.inbox.loads import Readings, ReadJob, loads_in_force, mapping_hash, read_jobs
from fleetram.evaluation.inbox.rulings_file import withdrawn_rulings
from fleetram.evaluation.inbox.study_files import study_files
from fleetram.evaluation.program.folder import Folder
from fleetram.evaluation.program.held_files import await_release
from fleetram.evaluation.program.program_file import checked_program
from fleetram.schemas.corrections import corrections_after
from fleetram.schemas.errors import FleetramError, UsageError
from fleetram.schemas.file_names import RULINGS_FILE
from fleetram.schemas.findings.messages import Message
from fleetram.schemas.journal import ArchivedFile, Entry, Refusal, RunEntry, deliveries
from fleetram.schemas.program import Program
from fleetram.schemas.times import end_us, last_midnight_us, local_time
from fleetram.schemas.version import VERSION
from fleetram.warehouse.criteria import evaluated_spans
from fleetram.warehouse.history import last_entry_id
from fleetram.warehouse.store import read_store


@dataclass(frozen=True)
class Plan:
    """A run under way. Nothing outside `work` changes until it is committed."""

    folder: Folder
    work: Path
    program: Program
    earlier: tuple[Entry, ...]
    entry: RunEntry
    stored_entry_id: int
    """The last journal entry that the store reflects; 0 to build it afresh."""

    @property
    def entries(self) -> tuple[Entry, ...]:
        return (*self.earlier, self.entry)

    @property
    def staging(self) -> Path:
        return self.work / "objects"

    @property
    def draft(self) -> Path:
        """Under this name, SQL finds its public views as it does those of a store that is only read."""
        return self.work / "stored.duckdb"

    @property
    def is_idle(self) -> bool:
        """Whether the store already holds what this run would work out."""
        last = self.earlier[-1] if self.earlier else None
        if not isinstance(last, RunEntry) or last.entry_id != self.stored_entry_id or self.entry.loaded:
            return False
        inputs = {"program_sha256", "history_sha256", "rulings_sha256", "is_rulings_file_lost"}
        inputs |= {"studies", "refused", "ignored"}
        return (
            last.version == VERSION
            and last.model_dump(include=inputs) == self.entry.model_dump(include=inputs)
            and evaluated_spans(self.program, last.as_of_us)
            == evaluated_spans(self.program, self.entry.as_of_us)
        )

    def locate(self, sha256: str) -> Path:
        staged = self.staging / sha256
        return staged if staged.exists() else archived(self.folder, sha256)

    def jobs(self) -> list[ReadJob]:
        return read_jobs(self.program, self.entries, self.locate, self.work)

    def new_jobs(self) -> list[ReadJob]:
        """The jobs whose loads were not in force after the last run."""
        last = last_run(self.earlier)
        if last is None:
            return self.jobs()
        known = loads_in_force(archived_program(self.folder, last.program_sha256), self.earlier)
        return [job for job in self.jobs() if job.load not in known]

    def with_entry(self, **changes: object) -> "Plan":
        return replace(self, entry=self.entry.model_copy(update=changes))


def plan_of(folder: Folder, run_id: int, work: Path, without: Iterable[str] | None = None) -> Plan:
    """A past run as it was made: `without` these corrections, by default those that came after it."""
    entries = read_journal(folder)
    run = entries[run_id - 1] if run_id <= len(entries) else None
    if not isinstance(run, RunEntry):
        raise UsageError(f"{folder.root} has lost its archive, .fleetram/archive. Restore it from a backup.")
    program = archived_program(folder, run.program_sha256, run.history_sha256)
    program = program.without_corrections(corrections_after(run.version) if without is None else without)
    return Plan(folder, work, program, tuple(entries[: run_id - 1]), run, 0)


def plan_run(folder: Folder, work: Path, as_of: date | None) -> Plan:
    """Check the program, and copy what is new into `work`."""
    staging = work / "objects"
    content = folder.program.read_bytes()
    program = stage_history(folder, checked_program(content), staging)
    # The store is read first: a run that commits meanwhile writes the journal first.
    stored_entry_id = _stored_entry_id(folder)
    earlier = tuple(read_journal(folder))
    if stored_entry_id > len(earlier):
        raise FleetramError(f"The journal in {folder.archive} is behind the store. Restore it from a backup.")
    entry = RunEntry(
        entry_id=len(earlier) + 1,
        as_of_us=_as_of_us(program, as_of),
        program_sha256=stage_bytes(staging, content),
        history_sha256=program.history_sha256,
        studies=tuple(
            ArchivedFile(path=name, sha256=stage_bytes(staging, each))
            for name, each in study_files(folder).items()
        ),
    )
    return _compare_rulings(_take_files(Plan(folder, work, program, earlier, entry, stored_entry_id)))


def plan_unsaved(folder: Folder, work: Path, program: Program, content: bytes) -> Plan:
    """The first run of a program that is not saved, on the folder's files. It is never committed."""
    entry = RunEntry(
        entry_id=1, as_of_us=_as_of_us(program, None), program_sha256=stage_bytes(work / "objects", content)
    )
    return _take_files(Plan(folder, work, program, (), entry, 0))


def set_aside_refused(plan: Plan, readings: Readings) -> Plan:
    """Take the new files that could not be read out of the run, so that their earlier versions stand."""
    reasons = {
        load.source_file: (reason, load.sha256)
        for load, reason in readings.items()
        if isinstance(reason, Message) and load.run_id == plan.entry.entry_id
    }
    refused = [
        Refusal.of(path, reason, sha256=sha256, mapping_hash=_mapping_of(plan.program, path))
        for path, (reason, sha256) in reasons.items()
    ]
    return plan.with_entry(
        loaded=tuple(file for file in plan.entry.loaded if file.path not in reasons),
        refused=tuple(sorted((*plan.entry.refused, *refused), key=lambda each: each.path)),
        rulings_sha256=_last_rulings(plan) if RULINGS_FILE in reasons else plan.entry.rulings_sha256,
    )


def _take_files(plan: Plan) -> Plan:
    folder, program = plan.folder, plan.program
    files = {
        name: path
        for source in program.sources
        for name, path in find_files(folder.root, source.files).items()
    }
    history = folder.root / (program.evaluation.history_file or "")
    others = find_files(folder.root, "inbox/**").items()
    ignored = tuple(name for name, path in others if name not in files and path != history)
    if folder.rulings.exists():
        files[RULINGS_FILE] = folder.rulings
    last = last_run(plan.earlier)
    refused_before = (
        {(each.path, each.sha256, each.mapping_hash): each for each in last.refused} if last else {}
    )
    delivered = deliveries(plan.earlier)
    inbox = Inbox(folder, plan.staging)
    loaded, refused, rulings = [], [], _last_rulings(plan) if RULINGS_FILE in files else None
    for name in sorted(files):
        taken = inbox.take(name, files[name])
        if isinstance(taken, str) and refused_before:
            taken = refused_before.get((name, taken, _mapping_of(program, name)), taken)
        if isinstance(taken, Refusal):
            refused.append(taken)
        elif name == RULINGS_FILE:
            rulings = taken
        elif name not in delivered or delivered[name][-1].sha256 != taken:
            loaded.append(ArchivedFile(path=name, sha256=taken))
    if plan.work == folder.work:
        inbox.remember()
    return plan.with_entry(
        loaded=tuple(loaded), refused=tuple(refused), ignored=ignored, rulings_sha256=rulings
    )


def _compare_rulings(plan: Plan) -> Plan:
    old, new = _last_rulings(plan), plan.entry.rulings_sha256
    if old is None or old == new:
        return plan
    withdrawn = withdrawn_rulings(plan.locate(old), plan.locate(new) if new else None, plan.program.timezone)
    if withdrawn is None:
        return plan.with_entry(rulings_sha256=old, is_rulings_file_lost=True)
    return plan.with_entry(withdrawn_rulings=withdrawn)


def as_of_notice(plan: Plan, as_of: date | None) -> str | None:
    """What to tell the user, if the run stops short of the time that was asked for."""
    timezone = plan.program.timezone
    if as_of is None or end_us(as_of, timezone) <= plan.entry.as_of_us:
        return None
    now = local_time(plan.entry.as_of_us, timezone)
    return f"The as-of time {as_of} is in the future, so it is cut back to now, {now:%Y-%m-%d %H:%M}"


def _as_of_us(program: Program, as_of: date | None) -> int:
    """Never later than now, since hours that have not happened would count as up.

    By default it is the last local midnight, or the end of a period that has ended since.
    """
    now_us = time.time_ns() // 1000
    if as_of is not None:
        return min(end_us(as_of, program.timezone), now_us)
    ends = [period.span_us(program.timezone)[1] for period in program.periods]
    return max([last_midnight_us(program.timezone), *(end for end in ends if end <= now_us)])


def _last_rulings(plan: Plan) -> str | None:
    last = last_run(plan.earlier)
    return last.rulings_sha256 if last else None


def _mapping_of(program: Program, path: str) -> str:
    return mapping_hash(program, *(source for source in program.sources if matches(source.files, path)))


def _stored_entry_id(folder: Folder) -> int:
    if not folder.store.exists():
        return 0
    await_release(folder.store)
    with read_store(folder.store) as store:
        return last_entry_id(store)
