"""The steps of a run that work in its draft store: scoring, accounting, estimating and recording."""

from fleetram.evaluation.archive.journal import kept_evaluations
from fleetram.evaluation.archive.objects import hash_file
from fleetram.evaluation.calculation.calculating import begin, calculate
from fleetram.evaluation.calculation.inputs import Inputs
from fleetram.evaluation.inbox.intake import Plan
from fleetram.evaluation.run.validating import validate_results
from fleetram.schemas.journal import KeptEvaluation
from fleetram.schemas.program import hash_of
from fleetram.schemas.times import local_time
from fleetram.warehouse.history import add_entry, export_figures
from fleetram.warehouse.store import open_store, sql_text


def score_records(plan: Plan) -> None:
    with open_store(plan.draft, plan.program.timezone) as store:
        begin(store, Inputs(plan, plan.program))


def account_hours(plan: Plan) -> None:
    with open_store(plan.draft, plan.program.timezone) as store:
        calculate(store, Inputs(plan, plan.program), "tallies")


def estimate_measures(plan: Plan) -> None:
    with open_store(plan.draft, plan.program.timezone) as store:
        calculate(store, Inputs(plan, plan.program), "verdicts", "kept_requirements", "ao_limits")


def record_evaluations(plan: Plan) -> Plan:
    """Keep an evaluation of each period whose result, or anything behind it, has changed."""
    program = plan.program
    kept = kept_evaluations(plan.earlier)
    latest = {each.period: each.result_hash for each in kept}
    with open_store(plan.draft, program.timezone) as store:
        inputs = store.column(sql_text("run/lookups.input_hashes"))
        made: list[KeptEvaluation] = []
        for period, row in zip(program.periods, store.rows(sql_text("run/result_digests")), strict=True):
            criteria_hash = program.criteria_hash(period)
            result_hash = hash_of([criteria_hash, row["end_us"], row["digest"]])
            if row["end_us"] > row["start_us"] and result_hash != latest.get(period.id):
                made.append(
                    KeptEvaluation(
                        evaluation_id=len(kept) + len(made) + 1,
                        period=period.id,
                        as_of=local_time(row["end_us"], program.timezone),
                        is_final=row["end_us"] == row["planned_end_us"],
                        inputs_hash=hash_of(inputs),
                        criteria_hash=criteria_hash,
                        rulings_hash=plan.entry.rulings_sha256,
                        result_hash=result_hash,
                    )
                )
        figures = None
        if made:
            export_figures(store, made, plan.work / "figures")
            figures = (plan.work / "figures").replace(plan.staging / hash_file(plan.work / "figures"))
            plan = plan.with_entry(evaluations=tuple(made), figures_sha256=figures.name)
        add_entry(store, plan.entry, figures)
        calculate(store, Inputs(plan, program))
        validate_results(store)
    return plan
