"""The file of a mission effectiveness study."""

import math
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import Field, PlainValidator, model_validator

from fleetram.schemas.studies.study import (
    MEASURED,
    Measured,
    Name,
    NonNegative,
    Probability,
    ProbabilityOrMeasured,
    Study,
    check_shares,
    check_unique,
    is_number,
)
from fleetram.schemas.toml_files import Section

MOST_TASKS = 500
MOST_COMBINATIONS = 10_000
_LEAST, _MOST = 1e-12, 1e12

_KEYS_OF_FORM = {
    "tasks": {"transit_hours", "allowed_hours", "task_rates", "factor", "mission"},
    "arinc": {"transit_hours", "allowed_hours", "design_adequacy", "mission"},
    "tillman": {"operator", "sortie"},
}


def _mean_hours(least: float) -> PlainValidator:
    def check(value: Any) -> float | dict[str, float] | Measured:
        if value == MEASURED:
            return MEASURED
        if isinstance(value, Mapping):
            return _frequency_table(value, least)
        if not is_number(value) or not least <= value <= _MOST:
            wanted = "above 0" if least else "of 0 or more"
            raise ValueError(
                f'write hours {wanted} (up to {_MOST:g}), a table of hours = count, or "measured", '
                f"not {value!r}"
            )
        return float(value)

    return PlainValidator(check)


def _frequency_table(table: Mapping[Any, Any], least: float) -> dict[str, float]:
    for hours, count in table.items():
        if isinstance(count, Mapping):
            raise ValueError(f'put hours with a decimal point in quotes, as in "{hours}.5" = 3')
        try:
            is_valid = 0 <= float(hours) <= _MOST and is_number(count) and count >= 0
        except ValueError:
            is_valid = False
        if not is_valid:
            raise ValueError(f"write hours = count, both 0 or more, not {hours} = {count!r}")
    total = sum(table.values())
    if total == 0 or sum(float(hours) * count for hours, count in table.items()) < least * total:
        raise ValueError("the table needs a count above 0, at hours above 0")
    return {str(hours): count for hours, count in table.items()}


Mtbf = Annotated[float | dict[str, float] | Measured, _mean_hours(_LEAST)]
Mdt = Annotated[float | dict[str, float] | Measured, _mean_hours(0)]
Hours = Annotated[float, Field(gt=0, le=_MOST, strict=True)]
TaskRates = Annotated[
    tuple[Annotated[float, Field(ge=_LEAST, le=_MOST, strict=True)], ...], Field(max_length=MOST_TASKS)
]


class FactorTable(Section):
    """A condition that slows the work, such as sea state."""

    name: Name
    share: Annotated[tuple[Probability, ...], Field(min_length=1)]
    performance: tuple[Probability, ...]

    @model_validator(mode="after")
    def _check(self) -> Self:
        check_shares(self.share, "share")
        if len(self.performance) != len(self.share):
            raise ValueError(
                f"`performance` needs one value for each of the {len(self.share)} shares, "
                f"but has {len(self.performance)}"
            )
        return self


class MissionKeys(Section):
    """What each mission of a mix may give, or else takes from the study."""

    transit_hours: tuple[NonNegative, ...] | None = None
    allowed_hours: Hours | None = None
    task_rates: TaskRates | None = None
    design_adequacy: Probability | None = None


class MissionTable(MissionKeys):
    """One kind of mission in a mix."""

    name: Name
    share: Probability


class Operator(Section):
    """The human part of Tillman's form."""

    availability: Probability = 1.0
    hours_between_errors: Hours | None = None
    skill_decay_hours: Hours | None = None
    skill_floor: Probability = 0.0


class Sortie(Section):
    """One sortie in Tillman's form."""

    name: Name
    hours: Hours
    environment: Probability = 1.0
    hours_since_retraining: NonNegative = 0.0


class EffectivenessStudy(MissionKeys, Study):
    """The chance that a mission succeeds."""

    form: Literal["tasks", "arinc", "tillman"] = "tasks"
    mtbf_hours: Mtbf
    mdt_hours: Mdt
    mission_mtbf_hours: Mtbf | None = None
    standby_share: ProbabilityOrMeasured = 0.0
    standby_survival: Probability = 1.0
    down_time_factor: Annotated[float, Field(gt=0, le=1, strict=True)] = 1.0
    target: Annotated[float, Field(gt=0, le=1, strict=True)] | None = None
    horizon_hours: Hours | None = None
    factor: tuple[FactorTable, ...] | None = None
    mission: Annotated[tuple[MissionTable, ...], Field(min_length=1, max_length=50)] | None = None
    operator: Operator | None = None
    sortie: Annotated[tuple[Sortie, ...], Field(min_length=1, max_length=1000)] | None = None

    @model_validator(mode="before")
    @classmethod
    def _move_scores(cls, data: Any) -> Any:
        """Take `scores` beside the mission's other keys too, as they say what stops it."""
        if not isinstance(data, dict) or "scores" not in data:
            return data
        measured = data.get("measured", {})
        if not isinstance(measured, dict) or "scores" in measured:
            raise ValueError("give `scores` once, in the [measured] table")
        others = {key: value for key, value in data.items() if key != "scores"}
        return {**others, "measured": {**measured, "scores": data["scores"]}}

    @property
    def missions(self) -> list[MissionTable]:
        """The mix, or the study's one mission, with the study's keys filled in."""
        shared = {key: getattr(self, key) for key in MissionKeys.model_fields}
        return [
            each.changed(**{key: value for key, value in shared.items() if getattr(each, key) is None})
            for each in self.mission or [MissionTable(name="mission", share=1.0)]
        ]

    @model_validator(mode="after")
    def _check(self) -> Self:
        self._check_form()
        for key in ("factor", "mission", "sortie"):
            check_unique([each.name for each in getattr(self, key) or ()], key)
        if self.mission:
            check_shares([each.share for each in self.mission], "mission.share")
        combinations = math.prod(len(factor.share) for factor in self.factor or ())
        if combinations > MOST_COMBINATIONS:
            raise ValueError(
                f"`factor`: the categories make {combinations:,} combinations; "
                f"the limit is {MOST_COMBINATIONS:,}"
            )
        if self.form == "tillman":
            self._check_sorties()
        else:
            self._check_missions()
        return self

    def _check_form(self) -> None:
        for form, keys in _KEYS_OF_FORM.items():
            for key in sorted(keys - _KEYS_OF_FORM[self.form]):
                if any(getattr(owner, key, None) is not None for owner in (self, *(self.mission or ()))):
                    raise ValueError(f'`{key}` belongs to form = "{form}", and this study is "{self.form}"')

    def _check_missions(self) -> None:
        for mission in self.missions:
            for key in ("allowed_hours", "task_rates" if self.form == "tasks" else "design_adequacy"):
                if getattr(mission, key) is None:
                    where = f"mission[{mission.name}]." if self.mission else ""
                    raise ValueError(f"`{where}{key}` is missing; add it")

    def _check_sorties(self) -> None:
        if not self.sortie:
            raise ValueError("`sortie` is missing; add a [[sortie]] table for each")
        has_decay = self.operator is not None and self.operator.skill_decay_hours is not None
        if not has_decay and any(each.hours_since_retraining for each in self.sortie):
            raise ValueError("`operator.skill_decay_hours` is missing; `hours_since_retraining` needs it")
