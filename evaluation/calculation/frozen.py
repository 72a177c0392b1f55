"""The result under the criteria that were frozen for a period, beside the present one."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import replace

from fleetram.evaluation.archive.journal import standing_freezes
from fleetram.evaluation.archive.objects import archived_program
from fleetram.evaluation.calculation.inputs import Inputs
from fleetram.schemas.errors import ProgramError
from fleetram.schemas.findings.messages import Message
from fleetram.schemas.reading import Finding
from fleetram.warehouse.findings import raise_findings
from fleetram.warehouse.store import Store, sql_text

Scenario = Callable[[Store, Inputs, str], AbstractContextManager[None]]


def add_frozen_measures(store: Store, inputs: Inputs, scenario: Scenario) -> None:
    """Build `frozen_periods`, and `frozen_measures` for those whose criteria have changed since."""
    program = inputs.program
    periods = {period.id: (key, period) for key, period in enumerate(program.periods)}
    store.put("frozen_measures", "frozen_subject varchar, frozen_ao double, frozen_verdict varchar", [])
    changes = []
    for period_id, freeze in ({} if inputs.is_scenario else standing_freezes(inputs.plan.entries)).items():
        day = f"{freeze.recorded_at:%Y-%m-%d}"
        if period_id not in periods:
            gone = Message("criteria_changed", wording="period_gone", period=period_id, day=day)
            raise_findings(store, [Finding(gone)])
            continue
        key, period = periods[period_id]
        frozen = archived_program(inputs.plan.folder, freeze.program_sha256)
        frozen = frozen.changed(periods=(frozen.period(period_id),)).without_corrections(program.uncorrected)
        has_changed = frozen.criteria_hash(frozen.periods[0]) != program.criteria_hash(period)
        changes.append((key, has_changed))
        if has_changed:
            message = Message("criteria_changed", day=day)
            try:
                with scenario(store, replace(inputs, program=frozen), "measures"):
                    figures = store.arrow(sql_text("run/lookups.frozen_figures"))
                store.append("frozen_measures", figures)
            except ProgramError as error:
                message = message.changed(wording="inapplicable", error=str(error))
            raise_findings(store, [Finding(message, period_key=key)])
    store.put("frozen_periods", "period_key integer, has_changed boolean", changes)
