"""The board's entries in the journal as tables, and findings on how the verdict was reached."""

from collections.abc import Iterator

from fleetram.evaluation.archive.journal import signers, standing_freezes
from fleetram.evaluation.archive.objects import archived_program
from fleetram.evaluation.inbox.intake import Plan
from fleetram.schemas.file_names import RULINGS_FILE
from fleetram.schemas.findings.messages import Message
from fleetram.schemas.journal import Freeze, RunEntry, SignOff, deliveries
from fleetram.schemas.reading import Finding
from fleetram.schemas.times import local_time
from fleetram.warehouse.findings import raise_findings
from fleetram.warehouse.store import Store, sql_text

_Note = tuple[str, Message]
"""A period, and what is found about it."""


def add_board_entries(store: Store, plan: Plan) -> None:
    _put_deciders(store, plan)
    _put_freezes(store, plan)
    store.put(
        "signatures",
        "evaluation_id bigint, signed_by varchar, signed_at timestamptz, note varchar",
        [
            (entry.evaluation_id, entry.signed_by, entry.recorded_at, entry.note)
            for entry in plan.entries
            if isinstance(entry, SignOff)
        ],
    )
    keys = {period.id: key for key, period in enumerate(plan.program.periods)}
    notes = (*_findings_on_freezes(plan), *_missing_sign_offs(plan))
    raise_findings(store, _findings_on_rulings(plan))
    raise_findings(
        store, (Finding(said, period_key=keys[period]) for period, said in notes if period in keys)
    )


def _put_deciders(store: Store, plan: Plan) -> None:
    deciders = store.column(sql_text("run/lookups.deciders"))
    outsiders = [(name,) for name in deciders if not plan.program.board.includes(name)]
    store.put("non_members", "name varchar", outsiders)
    versions = [(each.path, each.run_id) for file in deliveries(plan.entries).values() for each in file]
    store.put("delivered", "path varchar, run_id bigint", versions)


def _put_freezes(store: Store, plan: Plan) -> None:
    timezone, standing = plan.program.timezone, standing_freezes(plan.entries)
    starts = {each.id: local_time(each.span_us(timezone)[0], timezone) for each in plan.program.periods}
    store.put(
        "freezes",
        "period varchar, frozen_at timestamptz, frozen_by varchar, reason varchar, is_current boolean,"
        " is_before_start boolean, criteria_hash varchar, program_hash varchar",
        [
            (
                *(entry.period, entry.recorded_at, entry.frozen_by, entry.reason),
                entry is standing[entry.period],
                entry.recorded_at <= starts[entry.period] if entry.period in starts else None,
                *(entry.criteria_hash, entry.program_sha256),
            )
            for entry in plan.entries
            if isinstance(entry, Freeze)
        ],
    )


def _findings_on_rulings(plan: Plan) -> Iterator[Finding]:
    if plan.entry.is_rulings_file_lost:
        yield Finding(Message("rulings_file_lost"), source_file=RULINGS_FILE)
    for run in (entry for entry in plan.entries if isinstance(entry, RunEntry)):
        for each in run.withdrawn_rulings:
            said = Message(
                "ruling_withdrawn",
                record_id=each.record_id,
                score=each.score,
                decided_by=each.decided_by,
                run=run.entry_id,
            )
            yield Finding(said, source_file=RULINGS_FILE)


def _findings_on_freezes(plan: Plan) -> Iterator[_Note]:
    present = {source.id: source for source in plan.program.sources}
    for period, freeze in standing_freezes(plan.entries).items():
        day = f"{freeze.recorded_at.astimezone(local_time(0, plan.program.timezone).tzinfo):%Y-%m-%d}"
        program = archived_program(plan.folder, freeze.program_sha256)
        frozen = {
            source.id: source for source in program.without_corrections(plan.program.uncorrected).sources
        }
        for name in sorted(name for name in {*present, *frozen} if present.get(name) != frozen.get(name)):
            how = "added" if name not in frozen else None if name in present else "removed"
            yield period, Message("mapping_changed", wording=how, source=name, day=day)
        if any(
            isinstance(each, Freeze) and each.period == period and each is not freeze for each in plan.entries
        ):
            yield period, Message("criteria_refrozen", day=day, reason=freeze.reason)


def _missing_sign_offs(plan: Plan) -> Iterator[_Note]:
    rules = plan.program.board
    if not rules.require_sign_off:
        return
    runs = [entry for entry in plan.entries if isinstance(entry, RunEntry)]
    for period, kept in {each.period: each for run in runs for each in run.evaluations}.items():
        signed = signers(rules, plan.entries, kept.evaluation_id)
        if kept.is_final and len(signed) < rules.signatures_needed:
            awaited = [member for member in rules.members if member not in signed]
            missing = Message(
                "sign_off_missing",
                wording="members" if awaited else None,
                evaluation=kept.evaluation_id,
                signed=len(signed),
                needed=rules.signatures_needed,
                awaited=awaited,
            )
            yield period, missing
