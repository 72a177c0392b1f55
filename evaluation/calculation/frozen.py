"""The result under the criteria that were frozen for a period, beside the present one."""

from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager
from dataclasses import replace

from fleetram.evaluation.archive.journal import standing_freezes
from fleetram.evaluation.archive.objects import archived_program
from fleetram.evaluation.calculation.inputs import Inputs
from fleetram.evaluation.inbox.registers import frozen_register
from fleetram.schemas.errors import ProgramError
from fleetram.schemas.findings.messages import Message
from fleetram.schemas.journal import Freeze
from fleetram.schemas.program import Period
from fleetram.schemas.reading import Finding
from fleetram.warehouse.findings import raise_findings
from fleetram.warehouse.store import Store, sql_text

_FROZEN_REQUIREMENTS = (
    "frozen_subject varchar, period varchar, level varchar, requirement_key integer, requirement varchar,"
    " measure varchar, is_whole_ao boolean, unit varchar, required double, verdict varchar"
)

Scenario = Callable[[Store, Inputs, str], AbstractContextManager[None]]


def add_frozen_measures(store: Store, inputs: Inputs, scenario: Scenario) -> None:
    """Build `frozen_periods`, and `frozen_measures` for those whose criteria have changed since."""
    program = inputs.program
    store.put("frozen_measures", "frozen_subject varchar, frozen_ao double, frozen_verdict varchar", [])
    store.put("frozen_requirements", _FROZEN_REQUIREMENTS, [])
    changes = []
    freezes = {} if inputs.is_scenario else standing_freezes(inputs.plan.entries)
    for gone in sorted(freezes.keys() - {each.id for each in program.periods}):
        day = f"{freezes[gone].recorded_at:%Y-%m-%d}"
        raise_findings(
            store, [Finding(Message("criteria_changed", wording="period_gone", period=gone, day=day))]
        )
    for key, period in enumerate(program.periods):
        period_id = period.id
        if not (freeze := freezes.get(period_id) or _inherited(inputs, period, freezes)):
            continue
        day = f"{freeze.recorded_at:%Y-%m-%d}"
        frozen = archived_program(inputs.plan.folder, freeze.program_sha256, freeze.history_sha256)
        needed = tuple(dict.fromkeys((frozen.period(freeze.period).changed(id=period_id), *frozen.history)))
        frozen = frozen.changed(periods=needed).without_corrections(program.uncorrected)
        has_changed = frozen.criteria_hash(frozen.periods[0]) != program.criteria_hash(period)
        is_covered = program.is_corrected("frozen_register")
        as_frozen = replace(
            inputs,
            program=frozen,
            register=frozen_register(inputs.plan, frozen, freeze) if is_covered else None,
        )
        message = Message("criteria_changed", day=day)
        if not has_changed and as_frozen.register is not None:
            present = _service(store, period_id)
            with scenario(store, as_frozen, "period_assets"):
                has_changed = _service(store, period_id) != present
            message = Message("criteria_changed", wording="register", day=day)
        changes.append((key, has_changed))
        if has_changed:
            try:
                with scenario(store, as_frozen, "verdicts"):
                    figures = store.arrow(sql_text("run/lookups.frozen_figures"), [period_id])
                    verdicts = store.arrow(sql_text("run/requirements.frozen"), [period_id])
                store.append("frozen_measures", figures)
                store.append("frozen_requirements", verdicts)
            except ProgramError as error:
                message = message.changed(wording="inapplicable", error=str(error))
            raise_findings(store, [Finding(message, period_key=key)])
    store.put("frozen_periods", "period_key integer, has_changed boolean", changes)


def _inherited(inputs: Inputs, period: Period, freezes: Mapping[str, Freeze]) -> Freeze | None:
    """The latest freeze of a period that is gone, and whose time this one shares."""
    program = inputs.program
    start, end = period.span_us(program.timezone)
    for freeze in sorted(freezes.values(), key=lambda each: -each.entry_id):
        if program.is_corrected("renamed_period") and all(
            each.id != freeze.period for each in program.periods
        ):
            frozen = archived_program(inputs.plan.folder, freeze.program_sha256, freeze.history_sha256)
            frozen_start, frozen_end = frozen.period(freeze.period).span_us(frozen.timezone)
            if frozen_start < end and start < frozen_end:
                return freeze
    return None


def _service(store: Store, period: str) -> list[str]:
    return [row["digest"] for row in store.rows(sql_text("run/service_digest")) if row["period"] == period]
