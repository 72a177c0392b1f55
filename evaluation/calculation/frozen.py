"""The result under the criteria that were frozen for a period, beside the present one."""

from collections.abc import Sequence

from fleetram.evaluation.archive.journal import standing_freezes
from fleetram.evaluation.archive.objects import archived_program
from fleetram.evaluation.program.folder import Folder
from fleetram.evaluation.statistics.estimates import estimate
from fleetram.schemas.errors import ProgramError
from fleetram.schemas.findings.messages import Message
from fleetram.schemas.journal import Entry
from fleetram.schemas.program import Program
from fleetram.schemas.reading import Finding
from fleetram.warehouse.accounting import account, score
from fleetram.warehouse.findings import raise_findings
from fleetram.warehouse.store import Store


def compare_with_frozen(
    store: Store, folder: Folder, program: Program, entries: Sequence[Entry], as_of_us: int
) -> None:
    """Fill `frozen_ao`, `frozen_verdict` and `has_changed_criteria` in `measures`."""
    periods = {period.id: (key, period) for key, period in enumerate(program.periods)}
    for period_id, freeze in standing_freezes(entries).items():
        day = f"{freeze.recorded_at:%Y-%m-%d}"
        if period_id not in periods:
            gone = Message("criteria_changed", wording="period_gone", period=period_id, day=day)
            raise_findings(store, [Finding(gone)])
            continue
        key, period = periods[period_id]
        frozen = archived_program(folder, freeze.program_sha256)
        if frozen.criteria_hash(frozen.period(period_id)) == program.criteria_hash(period):
            store.run(
                "update measures set frozen_ao = ao, frozen_verdict = verdict where period_key = ?", [key]
            )
            continue
        store.run("update measures set has_changed_criteria = true where period_key = ?", [key])
        message = Message("criteria_changed", day=day)
        try:
            _add_frozen_figures(store, frozen.changed(periods=(frozen.period(period_id),)), as_of_us)
        except ProgramError as error:
            message = message.changed(wording="inapplicable", error=str(error))
        raise_findings(store, [Finding(message, period_key=key)])


def _add_frozen_figures(store: Store, frozen: Program, as_of_us: int) -> None:
    with store.scenario():
        score(store, frozen, as_of_us)
        account(store)
        estimate(store, frozen.evaluation)
        store.run(
            "update internal.measures as present set frozen_ao = frozen.ao, frozen_verdict = frozen.verdict"
            " from scenario.measures as frozen"
            " where present.period = frozen.period and present.level = frozen.level"
            " and present.asset is not distinct from frozen.asset"
            " and present.equipment is not distinct from frozen.equipment"
            " and (present.level <> 'type' or present.type = frozen.type)"
        )
