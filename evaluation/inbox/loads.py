"""Which versions of which files are in force, and bringing the store into line with that."""

import tempfile
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from fleetram.evaluation.inbox.globs import matches
from fleetram.schemas.errors import FileRefusedError
from fleetram.schemas.fields import RULINGS
from fleetram.schemas.file_names import RULINGS_FILE
from fleetram.schemas.findings.messages import Message
from fleetram.schemas.journal import Entry, RunEntry, deliveries
from fleetram.schemas.program import Program, hash_of
from fleetram.schemas.reading import Reading
from fleetram.schemas.source import Source
from fleetram.schemas.version import VERSION
from fleetram.warehouse.loading import Load, add_load, drop_loads, has_only_grown, stored_loads
from fleetram.warehouse.store import Store
from fleetram.warehouse.tracing import (
    first_runs,
    forget_dropped_loads,
    keep_withdrawn_rows,
    note_traced,
    retire_rows,
    trace_rows,
    tracing_growth,
)

Readings = Mapping[Load, Reading | Message]
"""What each load gave: a reading, or why its file was refused."""


@dataclass(frozen=True)
class ReadJob:
    """All that is needed to read one file, in any process that sees the same paths."""

    load: Load
    source: Source | None
    """None for the rulings file."""
    timezone: str
    path: Path
    work: Path
    earlier: tuple["ReadJob", ...] = ()
    """The versions of the file that this one has replaced, oldest first."""

    @property
    def first_run_id(self) -> int:
        return (self.earlier[0] if self.earlier else self).load.run_id


def read_file(job: ReadJob) -> Reading | Message:
    """Parse and validate one file. Bad data is a result here, not an error, so it is never retried."""
    from fleetram.transforms.logs import read_log, read_rulings

    out_dir = Path(tempfile.mkdtemp(prefix="read-", dir=job.work))
    try:
        if job.source is None:
            return read_rulings(job.path, job.load.source_file, job.timezone, out_dir)
        return read_log(job.path, job.load.source_file, job.source, job.timezone, out_dir)
    except FileRefusedError as error:
        return error.message


def mapping_hash(program: Program, *sources: Source) -> str:
    """Changes when a file would be read differently."""
    mappings = [
        source.model_dump(mode="json", exclude={"files", "mode", "unconfirmed"}) for source in sources
    ]
    return hash_of([VERSION, sorted(program.uncorrected), program.timezone, mappings])


def loads_in_force(program: Program, entries: Sequence[Entry]) -> dict[Load, Source | None]:
    """What the store should hold after these journal entries, under this program."""
    in_force: dict[Load, Source | None] = {}
    delivered = deliveries(entries)
    for source in program.sources:
        mapping = mapping_hash(program, source)
        for path in sorted(path for path in delivered if matches(source.files, path)):
            versions = [each for each in delivered[path] if not each.is_withdrawn]
            for each in versions if source.mode == "append" else versions[-1:]:
                layout = source.layout if source.has_events else "records"
                how = (source.id, mapping, source.table, layout, source.keep_repeats)
                in_force[Load(each.run_id, path, each.sha256, *how)] = source
    runs = [entry for entry in entries if isinstance(entry, RunEntry)]
    if runs and (sha256 := runs[-1].rulings_sha256):
        first = next(run.entry_id for run in runs if run.rulings_sha256 == sha256)
        in_force[Load(first, RULINGS_FILE, sha256, RULINGS.name, mapping_hash(program), RULINGS.name)] = None
    return in_force


def read_jobs(
    program: Program, entries: Sequence[Entry], locate: Callable[[str], Path], work: Path
) -> list[ReadJob]:
    """A job for each load in force. `locate` finds a file's bytes by their hash."""
    delivered = deliveries(entries)
    is_traced = program.is_corrected("unchanged_rows") or program.is_corrected("doubts_hold")
    jobs = []
    for load, source in loads_in_force(program, entries).items():
        versions = delivered[load.source_file] if source and source.mode == "snapshot" and is_traced else ()
        job = ReadJob(load, source, program.timezone, locate(load.sha256), work)
        earlier = tuple(
            replace(job, load=replace(load, run_id=each.run_id, sha256=each.sha256), path=locate(each.sha256))
            for each in versions
            if each.run_id < load.run_id and not each.is_withdrawn
        )
        jobs.append(replace(job, earlier=earlier))
    return jobs


def sync_loads(store: Store, jobs: Sequence[ReadJob], readings: Readings) -> None:
    """Make the store hold exactly these jobs' loads, reading any that `readings` lacks."""
    stored, traced = stored_loads(store), first_runs(store)
    due = [
        job
        for job in jobs
        if job.load not in stored or traced.get(stored[job.load], job.first_run_id) != job.first_run_id
    ]
    staying = {job.load for job in jobs} - {job.load for job in due}
    outdated = {load: load_id for load, load_id in stored.items() if load not in staying}
    for job in due:
        load = job.load
        reading = readings.get(load) or read_file(job)
        known = {old: old_id for old, old_id in outdated.items() if traced.get(old_id) == job.first_run_id}
        if grown := _grown_load(store, job, reading, known):
            with tracing_growth(store, outdated[grown]):
                load_id = add_load(store, load, reading, outdated.pop(grown))
        else:
            load_id = add_load(store, load, reading)
        if job.earlier and isinstance(reading, Reading):
            if not grown:
                _trace(store, job, load_id, known)
            note_traced(store, load_id, job.first_run_id)
        for old, old_id in outdated.items():
            is_same_reading = (old.source_file, old.mapping_hash) == (load.source_file, load.mapping_hash)
            if is_same_reading and old.run_id < load.run_id and load.log_table == "maintenance":
                retire_rows(store, old_id, load_id)
    in_force = {job.load.source_file for job in jobs}
    for old, old_id in outdated.items():
        if old.source_file not in in_force:
            keep_withdrawn_rows(store, old_id)
    drop_loads(store, outdated.values())
    forget_dropped_loads(store)


def _grown_load(
    store: Store, job: ReadJob, reading: Reading | Message, known: Mapping[Load, int]
) -> Load | None:
    """The version before this one, if the file has only gained rows at its end since."""
    if not job.earlier or not isinstance(reading, Reading) or job.load.log_table != "maintenance":
        return None
    last = job.earlier[-1].load
    return last if last in known and has_only_grown(store, known[last], reading) else None


def _trace(store: Store, job: ReadJob, load_id: int, known: Mapping[Load, int]) -> None:
    """Follow the rows through the file's versions, from the last that the store has traced already.

    The others are read from the archive, so the outcome is the same after an upgrade or a change of mapping.
    """
    start = max((at for at, each in enumerate(job.earlier) if each.load in known), default=-1)
    last_id = known[job.earlier[start].load] if start >= 0 else None
    for version in (*job.earlier[start + 1 :], job):
        next_id = load_id if version is job else _add_version(store, version)
        if next_id is None:
            continue
        if last_id is not None:
            trace_rows(store, job.load.log_table, last_id, next_id)
            if last_id not in known.values():
                drop_loads(store, [last_id])
        last_id = next_id


def _add_version(store: Store, job: ReadJob) -> int | None:
    """Load an earlier version, unless today's mapping cannot read it."""
    with tempfile.TemporaryDirectory(prefix="version-", dir=job.work) as work:
        reading = read_file(replace(job, work=Path(work)))
        return add_load(store, job.load, reading) if isinstance(reading, Reading) else None
