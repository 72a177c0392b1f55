"""The tested Ao beside a similar system's, a prediction, and a Bayesian estimate."""

from collections.abc import Iterator, Mapping
from typing import Any

from fleetram.models.assessment import Item, Prediction, predict_ao, update_ao
from fleetram.schemas import assessment as stated
from fleetram.schemas.errors import ProgramError
from fleetram.schemas.findings.messages import Message
from fleetram.schemas.names import name_key, nearest
from fleetram.schemas.program import Equipment, Program
from fleetram.schemas.reading import Finding
from fleetram.schemas.registry import SQL_TYPES, Table
from fleetram.schemas.views.statistics import ASSESSMENTS, PREDICTED_EQUIPMENT
from fleetram.warehouse.findings import raise_findings
from fleetram.warehouse.store import Store, sql_text

Row = Mapping[str, Any]


def add_assessments(store: Store, program: Program) -> None:
    """Build `assessments` and `predicted_equipment`."""
    assessment = program.assessment
    rows: list[Row] = []
    shares: list[Row] = []
    if assessment:
        expected = {"similar": _similar(assessment.similar)} if assessment.similar else {}
        if assessment.prediction:
            prediction = predict_ao(list(_items(assessment.prediction, program)))
            basis = Message("assessment_basis", wording="prediction")
            expected["prediction"] = {"ao": prediction.ao, "mdt_hours": prediction.mdt_hours, "basis": basis}
            shares = list(_down_shares(assessment.prediction, prediction))
        asset_type = _known_type(store, assessment.asset_type)
        for test in store.rows(sql_text("statistics/lookups.tested_periods"), {"type": asset_type}):
            methods = {"test": _tested(test), **expected}
            if prior := assessment.prior:
                methods["bayesian"] = _bayesian(prior, expected[prior.source], test, program)
            shared = {
                "period": test["period"],
                "type": asset_type,
                "required_ao": program.evaluation.required_ao,
            }
            rows += [{**shared, "method": method, **row} for method, row in methods.items()]
    worded: list[Row] = [
        {**row, "basis": row["basis"].text(), "parameters": row["basis"].parameters} for row in rows
    ]
    _put(store, ASSESSMENTS, worded, "parameters")
    _put(store, PREDICTED_EQUIPMENT, shares)


def _put(store: Store, view: Table, rows: list[Row], *private: str) -> None:
    types = {field.name: SQL_TYPES[field.type] for field in view.fields} | dict.fromkeys(private, "varchar")
    declaration = ", ".join(f"{name} {kind}" for name, kind in types.items())
    store.put(view.name, declaration, ([row.get(name) for name in types] for row in rows))


def _known_type(store: Store, wanted: str | None) -> str | None:
    """The type as the assets spell it. A register may be yet to come, so an unknown one is only a finding."""
    if wanted is None:
        return None
    types: list[str] = store.column(sql_text("statistics/lookups.types"))
    for known in types:
        if name_key(known) == name_key(wanted):
            return known
    guess = nearest(wanted, types)
    unknown = Message("unknown_assessed_type", wording="near" if guess else None, type=wanted, guess=guess)
    raise_findings(store, [Finding(unknown)])
    return wanted


def _tested(test: Row) -> Row:
    if test["ao"] is None:
        return {"basis": Message("assessment_basis", wording="no_test")}
    return {
        **{name: test[name] for name in ("ao", "ao_lower", "verdict")},
        "mdt_hours": test["down_hours"] / test["outages"] if test["outages"] else None,
        "basis": Message("assessment_basis", wording="test", hours=test["up_hours"] + test["down_hours"]),
    }


def _similar(system: stated.SimilarSystem) -> Row:
    factors = [
        Message(
            "correction_factor",
            wording="explained" if each.reason else None,
            value=each.value,
            name=each.name,
            reason=each.reason,
        )
        for each in system.factor
    ]
    basis = Message(
        "assessment_basis", wording="similar", system=system.name, terms=[f"{system.ao:g}", *factors]
    )
    return {"ao": system.corrected_ao, "mdt_hours": system.mdt_hours, "basis": basis}


def _items(prediction: stated.Prediction, program: Program) -> Iterator[Item]:
    listed = {name_key(name): each for each in program.equipment for name in (each.id, *each.aliases)}
    share = prediction.operating_share or program.evaluation.expected_operating_share or 1.0
    for item in prediction.equipment:
        entry = listed.get(name_key(item.id)) or Equipment(id=item.id)
        installed = item.installed or entry.installed
        # Redundancy that nobody stated must not be assumed.
        needed = item.needed or (entry.needed if installed == entry.installed else installed)
        if needed > installed:
            raise ProgramError(
                f"program.toml: `assessment.prediction.equipment[{item.id}]` needs {needed} of {installed} "
                "installed; correct `needed` or `installed`."
            )
        running = share * (item.duty_cycle or entry.duty_cycle)
        yield Item(item.mtbf_hours, item.mttr_hours + item.delay_hours, running, installed, needed)


def _down_shares(stated_prediction: stated.Prediction, prediction: Prediction) -> Iterator[Row]:
    total = sum(prediction.down_ratios)
    parts = zip(stated_prediction.equipment, prediction.outage_rates, prediction.down_ratios, strict=True)
    for item, rate, down in parts:
        yield {"equipment": item.id, "outages_per_hour": rate, "down_share": down / total if total else None}


def _bayesian(prior: stated.Prior, expected: Row, test: Row, program: Program) -> Row:
    if expected["ao"] == 1:
        return {"basis": Message("assessment_basis", wording="no_prior")}
    has_data = test["ao"] is not None
    posterior = update_ao(
        prior_ao=expected["ao"],
        prior_mdt_hours=expected["mdt_hours"],
        weight_outages=prior.weight_outages,
        **{name: test[name] if has_data else 0 for name in ("up_hours", "down_hours", "outages")},
    )
    required = program.evaluation.required_ao
    basis = Message(
        "assessment_basis",
        wording="bayesian" if has_data else "prior_alone",
        prior=Message("prior_source", wording=prior.source),
        weight=prior.weight_outages,
        outages=test["outages"],
    )
    return {
        "ao": posterior.median_ao,
        "ao_lower": posterior.lower_ao(program.evaluation.confidence),
        "probability_met": posterior.chance_of(required) if required else None,
        "basis": basis,
    }
