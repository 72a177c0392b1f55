"""Which versions of which files are in force, and bringing the store into line with that."""

import tempfile
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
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
from fleetram.warehouse.loading import Load, add_load, drop_loads, keep_replaced_rows, stored_loads
from fleetram.warehouse.store import Store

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
    return [
        ReadJob(load, source, program.timezone, locate(load.sha256), work)
        for load, source in loads_in_force(program, entries).items()
    ]


def sync_loads(store: Store, jobs: Sequence[ReadJob], readings: Readings) -> None:
    """Make the store hold exactly these jobs' loads, reading any that `readings` lacks."""
    stored = stored_loads(store)
    wanted = {job.load for job in jobs}
    outdated = {load: load_id for load, load_id in stored.items() if load not in wanted}
    for job in jobs:
        load = job.load
        if load in stored:
            continue
        load_id = add_load(store, load, readings.get(load) or read_file(job))
        for old, old_id in outdated.items():
            is_same_reading = (old.source_file, old.mapping_hash) == (load.source_file, load.mapping_hash)
            if is_same_reading and old.run_id < load.run_id:
                keep_replaced_rows(store, old_id, load_id)
    drop_loads(store, outdated.values())
