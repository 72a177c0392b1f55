"""From a fleet study's keys to the model's fleets, at the measured rates and at draws of them."""

import dataclasses
from dataclasses import dataclass
from typing import Any

from fleetram.evaluation.studies.context import Context
from fleetram.models.fleet.definition import HOURS_PER_DAY, Fleet, Rates, daily_probabilities
from fleetram.models.sampling_error import Estimate
from fleetram.schemas.studies.fleet import MOST_CONTINUOUS_RATE, AircraftType, FleetStudy
from fleetram.schemas.studies.study import MEASURED

_MEASURABLE = ("failure_rate", "repair_rate")
_LEAST_HOURS = HOURS_PER_DAY / MOST_CONTINUOUS_RATE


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
        measured: tuple[float, ...] = ()
        if spell_hours and is_continuous:
            measured = tuple(HOURS_PER_DAY / max(hours, 1e-9) for hours in spell_hours)
        elif spell_hours:
            measured = daily_probabilities(*spell_hours)
        by_key = dict(zip(_MEASURABLE, measured, strict=False))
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
        if key := inputs.fleet.impossible_rate:
            raise context.refusal(
                where + key,
                f"under the batch law, rate + rate² + … adds up to more than 1 for {inputs.fleet.size} "
                "aircraft. Use 0.5 or less, or list the probabilities",
            )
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
    if study.time == "continuous" and study.crews and min(spell.value for spell in spells) < _LEAST_HOURS:
        raise context.refusal(where + keys[-1], f"is limited to {MOST_CONTINUOUS_RATE:g} a day with `crews`")
    return spells
