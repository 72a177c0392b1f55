"""From a fleet study's keys to the model's fleets, at the measured rates and at draws of them."""

import dataclasses
from dataclasses import dataclass
from typing import Any

from fleetram.evaluation.studies.context import Context
from fleetram.models.fleet.definition import HOURS_PER_DAY, Fleet, Rates, daily_probabilities
from fleetram.models.sampling_error import Estimate
from fleetram.schemas.studies.fleet import AircraftType, FleetStudy
from fleetram.schemas.studies.study import MEASURED

_MEASURABLE = ("failure_rate", "repair_rate")
_INPUT_DRAWS = 1000
_MOST_CONTINUOUS_EVENTS = 100_000


@dataclass(frozen=True)
class TypeInputs:
    """One type of aircraft, with the study's keys filled in."""

    name: str
    study: FleetStudy
    own: AircraftType
    spells: tuple[Estimate, Estimate] | None
    """The mean lengths of up time and of an outage, where a rate is measured."""

    @property
    def fleet(self) -> Fleet:
        return self._built(*(spell.value for spell in self.spells or ()))

    def drawn(self, count: int) -> list[Fleet]:
        """Return the fleet under each draw of its measured rates."""
        if self.spells is None:
            return [self.fleet] * count
        up_hours, outage_hours = (spell.draws(count).tolist() for spell in self.spells)
        return [self._built(*hours) for hours in zip(up_hours, outage_hours, strict=True)]

    def _built(self, *spell_hours: float) -> Fleet:
        is_continuous = self.study.time == "continuous"
        by_key: dict[str, Any] = (
            _measured_rates(*spell_hours, is_continuous=is_continuous) if spell_hours else {}
        )
        first, *later = (
            (day, Rates(**{key: by_key[key] if value == MEASURED else value for key, value in keys.items()}))
            for day, keys in _phases(self.study, self.own)
        )
        size = self.own.size or self.study.size or 0
        return Fleet(size, first[1], self.study.law, is_continuous, tuple(later))


def type_inputs(study: FleetStudy, context: Context) -> list[TypeInputs]:
    """Return each type of the study, or its one unnamed type."""
    types = []
    for own in study.type or [AircraftType(name="fleet")]:
        where = f"type[{own.name}]." if study.type else ""
        inputs = TypeInputs(own.name, study, own, _spells(study, own, where, context))
        _check(inputs.fleet, study.days, where, context)
        types.append(inputs)
    return types


def _phases(study: FleetStudy, own: AircraftType) -> list[tuple[int, dict[str, Any]]]:
    base = study.given() | own.given()
    phases = study.phase if own.phase is None else own.phase
    return [(1, base), *((phase.from_day, base | phase.given()) for phase in phases)]


def _spells(
    study: FleetStudy, own: AircraftType, where: str, context: Context
) -> tuple[Estimate, Estimate] | None:
    keys = [key for key in _MEASURABLE if any(given[key] == MEASURED for _, given in _phases(study, own))]
    if not keys:
        return None
    if own.asset_type:
        context = dataclasses.replace(context, measured=context.measured.changed(type=own.asset_type))
    # Either daily probability depends on both means.
    spells = (
        context.measure(where + keys[0], "up_hours_between_outages"),
        context.measure(where + keys[-1], "outage_hours"),
    )
    is_continuous = study.time == "continuous"
    rates = _measured_rates(spells[0].value, spells[1].value, is_continuous=is_continuous)
    drawn = [
        _measured_rates(up_hours, outage_hours, is_continuous=is_continuous)
        for up_hours, outage_hours in zip(
            spells[0].draws(_INPUT_DRAWS), spells[1].draws(_INPUT_DRAWS), strict=True
        )
    ]
    quantity = "daily_intensity" if is_continuous else "daily_probability"
    for key in keys:
        context.derive(where + key, quantity, "per day", rates[key], [each[key] for each in drawn])
    return spells


def _measured_rates(up_hours: float, outage_hours: float, *, is_continuous: bool) -> dict[str, float]:
    if is_continuous:
        return {"failure_rate": HOURS_PER_DAY / up_hours, "repair_rate": HOURS_PER_DAY / outage_hours}
    return dict(zip(_MEASURABLE, daily_probabilities(up_hours, outage_hours), strict=True))


def _check(fleet: Fleet, days: int, where: str, context: Context) -> None:
    if key := fleet.impossible_rate:
        raise context.refusal(
            where + key,
            f"under the batch law, rate + rate² + … adds up to more than 1 for a fleet of {fleet.size}. "
            "Use 0.5 or less, or list the probabilities",
        )
    if fleet.is_continuous and not fleet.has_closed_form:
        events = days * fleet.size * max(max(rates.numbers()) for rates in fleet.all_rates)
        if events > _MOST_CONTINUOUS_EVENTS:
            raise context.refusal(
                "time",
                f"with a crew limit in continuous time, days × size × the highest rate is limited to "
                f"{_MOST_CONTINUOUS_EVENTS:,}, and here it is {events:,.0f}. Use daily steps or fewer days",
            )
