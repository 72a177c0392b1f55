"""The files of the asset register as they were at a freeze. They decide which hours are in the test."""

from collections.abc import Iterator, Sequence

from fleetram.evaluation.archive.objects import stage_bytes
from fleetram.evaluation.inbox.globs import find_files
from fleetram.evaluation.inbox.intake import Plan
from fleetram.evaluation.inbox.loads import ReadJob, read_file, read_jobs
from fleetram.evaluation.program.folder import Folder
from fleetram.schemas.journal import ArchivedFile, Entry, Freeze, RunEntry, deliveries
from fleetram.schemas.program import Program
from fleetram.schemas.reading import Reading
from fleetram.warehouse.loading import Load


def stage_register(folder: Folder, program: Program) -> tuple[ArchivedFile, ...]:
    """Set the inbox's register files aside for the archive."""
    patterns = (source.files for source in program.sources if source.table == "assets")
    files = {name: path for pattern in patterns for name, path in find_files(folder.root, pattern).items()}
    return tuple(
        ArchivedFile(path=name, sha256=stage_bytes(folder.work / "objects", files[name].read_bytes()))
        for name in sorted(files)
    )


def covers_register(freeze: Freeze, entries: Sequence[Entry], files: Sequence[ArchivedFile]) -> bool:
    """Whether these files are as they were at the freeze."""
    frozen = {path: each[-1].sha256 for path, each in deliveries(_up_to(freeze, entries)).items()}
    return all(frozen.get(each.path) == each.sha256 for each in files)


def frozen_register(plan: Plan, frozen: Program, freeze: Freeze) -> dict[Load, Reading] | None:
    """The register's readings at the freeze, or None if its files are those of today."""
    present = _contents(_register_jobs(plan, plan.program, plan.entries))
    has_files = any(source.table == "assets" for source in frozen.sources)
    for entries in _histories(freeze, plan.entries):
        jobs = _register_jobs(plan, frozen, entries)
        if _contents(jobs) == present:
            return None
        readings = {job.load: each for job in jobs if isinstance(each := read_file(job), Reading)}
        if len(readings) == len(jobs) and (jobs or not has_files):
            return readings
    return None


def _histories(freeze: Freeze, entries: Sequence[Entry]) -> Iterator[Sequence[Entry]]:
    """If no register could be read at the freeze, the first that could is taken as frozen."""
    yield _up_to(freeze, entries)
    yield from (entries[:count] for count in range(freeze.entry_id, len(entries) + 1))


def _up_to(freeze: Freeze, entries: Sequence[Entry]) -> list[Entry]:
    """The journal as if a run had taken in the freeze's files."""
    earlier = entries[: freeze.entry_id - 1]
    known = {path: each[-1].sha256 for path, each in deliveries(earlier).items()}
    new = tuple(each for each in freeze.register_files if known.get(each.path) != each.sha256)
    return [*earlier, RunEntry(entry_id=freeze.entry_id, as_of_us=0, program_sha256="", loaded=new)]


def _register_jobs(plan: Plan, program: Program, entries: Sequence[Entry]) -> list[ReadJob]:
    registers = program.changed(sources=tuple(each for each in program.sources if each.table == "assets"))
    return [job for job in read_jobs(registers, entries, plan.locate, plan.work) if job.source]


def _contents(jobs: Sequence[ReadJob]) -> set[tuple[str, str]]:
    return {(job.load.sha256, job.load.mapping_hash) for job in jobs}
