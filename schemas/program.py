"""The program file: what is tested, when, against which requirement, and by which criteria."""

import hashlib
import json
from collections import Counter
from collections.abc import Iterable
from typing import Annotated, Any, Literal, Self

from pydantic import Field, PrivateAttr, field_validator, model_validator

from fleetram.schemas.assessment import Assessment
from fleetram.schemas.board import Board
from fleetram.schemas.corrections import Correctable
from fleetram.schemas.errors import UsageError
from fleetram.schemas.file_names import PROGRAM_FILE
from fleetram.schemas.fixes import Fix, LeverPrice
from fleetram.schemas.history import check_history_keys, check_history_periods
from fleetram.schemas.life_units import HOURS, check_unit_names
from fleetram.schemas.names import name_key, nearest
from fleetram.schemas.operations import Cluster, Schedule
from fleetram.schemas.phrases import Phrase
from fleetram.schemas.requirements import EVALUATION_KEYS, MEASURES, Requirement
from fleetram.schemas.source import Source, Timezone
from fleetram.schemas.times import Moment, end_us, start_us
from fleetram.schemas.toml_files import Confidence, Name, Section, Share, parse_toml, validate

Score = Literal["F1", "F2", "F3", "non_failure", "no_test"]
Bound = Literal["default", "keesee", "fay_feuer", "bootstrap", "history"]


Hours = Annotated[float, Field(gt=0)]


class About(Section):
    name: Name = "Unnamed program"
    timezone: Timezone = "UTC"
    fleet_size: int | None = Field(default=None, ge=1)
    language: Literal["en", "ko"] = "en"
    marking: str | None = None


class Evaluation(Section):
    required_ao: Share | None = None
    required_mtbf_hours: Hours | None = None
    required_mttr_hours: Hours | None = None
    confidence: Confidence = 0.80
    down: tuple[Literal["F1", "F2", "F3"], ...] = Field(default=("F1", "F2"), min_length=1)
    bound: Bound = "default"
    seed: int = Field(default=0, ge=0)
    assumed_mdt_hours: Hours | None = None
    reference_equipment: Name | None = None
    expected_operating_share: Share | None = None
    history_periods: tuple[Name, ...] = ()
    history_file: Name | None = None

    @model_validator(mode="after")
    def _check_history(self) -> Self:
        check_history_keys(self.bound, self.history_periods, self.history_file)
        return self


class Period(Section):
    id: Name
    start: Moment
    end: Moment

    def span_us(self, timezone: str) -> tuple[int, int]:
        return start_us(self.start, timezone), end_us(self.end, timezone)


class Asset(Section):
    id: Name
    aliases: tuple[Name, ...] = ()
    type: Name | None = None
    in_service: Moment | None = None
    retired: Moment | None = None


class Equipment(Section):
    id: Name
    aliases: tuple[Name, ...] = ()
    function: Name | None = None
    installed: int = Field(default=1, ge=1)
    needed: int = Field(default=1, ge=1)
    duty_cycle: Share = 1.0

    @model_validator(mode="before")
    @classmethod
    def _need_all_by_default(cls, data: Any) -> Any:
        # Redundancy that nobody stated must not be assumed.
        return (
            {"needed": data["installed"], **data} if isinstance(data, dict) and "installed" in data else data
        )

    @model_validator(mode="after")
    def _check_needed(self) -> Self:
        if self.needed > self.installed:
            raise ValueError(f"`needed` ({self.needed}) is above `installed` ({self.installed}); correct one")
        return self


class Rule(Section):
    id: Name
    when: Name
    score: Score | None = None
    """None in a rule that only gives a failure mode."""
    down: bool | None = None
    charge: Name | None = None
    reason: str | None = None
    failure_mode: Name | None = None

    @model_validator(mode="after")
    def _check_meaning(self) -> Self:
        if self.score is None and (self.failure_mode is None or self.down is not None or self.charge):
            raise ValueError(
                "`score` is missing; add it. Only a rule that just gives a `failure_mode` needs none"
            )
        if self.id == "ruling":
            raise ValueError("the id `ruling` marks the board's decisions; choose another")
        if self.score == "no_test" and self.down:
            raise ValueError("a `no_test` record counts nowhere; remove `down`")
        return self


class Program(Correctable):
    about: About = Field(alias="program", default=About())
    evaluation: Evaluation = Evaluation()
    periods: tuple[Period, ...] = Field(alias="period", min_length=1)
    assets: tuple[Asset, ...] = Field(alias="asset", default=())
    equipment: tuple[Equipment, ...] = ()
    sources: tuple[Source, ...] = Field(alias="source", min_length=1)
    listed_rules: tuple[Rule, ...] = Field(alias="rule", default=())
    listed_requirements: tuple[Requirement, ...] = Field(alias="requirement", default=())
    fixes: tuple[Fix, ...] = Field(alias="fix", default=())
    lever_prices: tuple[LeverPrice, ...] = Field(alias="lever", default=())
    board: Board = Board()
    assessment: Assessment | None = None
    schedule: Schedule = Schedule()
    cluster: Cluster | None = None
    _stated_confidence: float | None = PrivateAttr(default=None)
    _history_sha256: str | None = PrivateAttr(default=None)

    @field_validator("sources")
    @classmethod
    def _name_sources(cls, sources: tuple[Source, ...]) -> tuple[Source, ...]:
        seen: Counter[str] = Counter()
        named = []
        for source in sources:
            seen[source.table] += 1
            default = source.table if seen[source.table] == 1 else f"{source.table}-{seen[source.table]}"
            named.append(source.changed(id=source.id or default))
        return tuple(named)

    @model_validator(mode="after")
    def _check_whole(self) -> Self:
        _refuse_twins("period", (period.id for period in self.periods))
        _refuse_twins("rule", (rule.id for rule in self.listed_rules))
        _refuse_twins("fix", (fix.mode for fix in self.fixes))
        _refuse_twins("lever", (f"{each.kind}:{each.name}" for each in self.lever_prices))
        _refuse_twins("source", (source.id for source in self.sources))
        _refuse_twins("asset", (name for each in self.assets for name in _spellings(each)))
        _refuse_twins("equipment", (name for each in self.equipment for name in _spellings(each)))
        for period in self.periods:
            first, last = period.span_us(self.timezone)
            if last <= first:
                raise ValueError(
                    Phrase("`period[{id}].end` is not after its `start`; correct one", id=period.id)
                )
        for asset in self.assets:
            entered, left = asset.in_service, asset.retired
            if entered and left and end_us(left, self.timezone) <= start_us(entered, self.timezone):
                raise ValueError(f"`asset[{asset.id}].retired` is not after its `in_service`; correct one")
        self._check_reference()
        self._check_life_units()
        if past := self.evaluation.history_periods:
            check_history_periods(past, {each.id: each.span_us(self.timezone) for each in self.periods})
        return self

    @model_validator(mode="after")
    def _take_required_ao(self) -> Self:
        """A listed Ao that is not narrowed is the program's own, and the verdict is at its confidence."""
        evaluation = self.evaluation
        _refuse_twins("requirement", (each.id for each in self.listed_requirements))
        whole = [each for each in self.listed_requirements if each.is_whole_ao]
        names = [f"`requirement[{each.id}]`" for each in whole]
        names += ["`evaluation.required_ao`"] if evaluation.required_ao else []
        if len(names) > 1:
            raise ValueError(
                Phrase("{one} and {other} both state the required Ao; keep one", one=names[0], other=names[1])
            )
        if whole:
            self._stated_confidence = evaluation.confidence
            self.__dict__["evaluation"] = evaluation.changed(
                required_ao=whole[0].at_least, confidence=whole[0].confidence or evaluation.confidence
            )
        return self

    @property
    def requirements(self) -> tuple[Requirement, ...]:
        """Those that `[evaluation]` states and then the list, each with its confidence."""
        has_ao = any(each.is_whole_ao for each in self.listed_requirements)
        stated = [
            Requirement.model_construct(id=key, measure=measure).changed(
                **{"at_least" if MEASURES[measure].is_at_least else "at_most": limit}
            )
            for key, measure in EVALUATION_KEYS.items()
            if (limit := getattr(self.evaluation, key)) and not (measure == "ao" and has_ao)
        ]
        confidence = self._stated_confidence or self.evaluation.confidence
        return tuple(
            each.changed(confidence=each.confidence or confidence)
            for each in (*stated, *self.listed_requirements)
        )

    def _check_life_units(self) -> None:
        units = [unit for source in self.sources for unit in (*source.usage, *source.meters)]
        check_unit_names(units)
        for each in self.listed_requirements:
            if each.unit not in (HOURS, *units) and (guess := nearest(each.unit, [HOURS, *units])):
                raise ValueError(
                    f"`requirement[{each.id}].unit`: no source logs {each.unit!r}; did you mean {guess!r}?"
                )

    def _check_reference(self) -> None:
        reference = self.evaluation.reference_equipment
        listed = [name for each in self.equipment for name in _spellings(each)]
        if reference and listed and name_key(reference) not in map(name_key, listed):
            guess = nearest(reference, listed)
            hint = f"did you mean {guess!r}?" if guess else "add it there."
            raise ValueError(
                f"`evaluation.reference_equipment` {reference!r} is not in [[equipment]]; {hint}"
            )

    def without_corrections(self, names: Iterable[str]) -> Self:
        program = super().without_corrections(names)
        sources = tuple(each.without_corrections(program.uncorrected) for each in self.sources)
        return program.changed(sources=sources)

    @property
    def rules(self) -> tuple[Rule, ...]:
        """Those that score."""
        return tuple(rule for rule in self.listed_rules if rule.score)

    @property
    def timezone(self) -> str:
        return self.about.timezone

    @property
    def has_register(self) -> bool:
        return bool(self.assets) or any(source.table == "assets" for source in self.sources)

    @property
    def history(self) -> tuple[Period, ...]:
        """The periods from which the bound borrows its tail."""
        keys = set(map(name_key, self.evaluation.history_periods))
        return tuple(each for each in self.periods if name_key(each.id) in keys)

    @property
    def history_sha256(self) -> str | None:
        """Of the archived `history_file`."""
        return self._history_sha256

    def with_history_file(self, sha256: str | None) -> Self:
        copy = self.changed()
        copy._history_sha256 = sha256
        return copy

    def period(self, period_id: str) -> Period:
        for period in self.periods:
            if name_key(period.id) == name_key(period_id):
                return period
        known = ", ".join(period.id for period in self.periods)
        raise UsageError(f"There is no period {period_id!r}. The program has {known}.")

    def criteria_hash(self, period: Period) -> str:
        """Hash what decides a period's result, apart from its records, the rulings and any prose."""
        criteria: dict[str, object] = {
            "timezone": self.timezone,
            "fleet_size": self.about.fleet_size,
            "span": period.span_us(self.timezone),
            "evaluation": _stated(self.evaluation),
            "assets": sorted(map(_stated, self.assets)),
            "equipment": sorted(map(_stated, self.equipment)),
            "rules": [_stated(rule.changed(reason=None, failure_mode=None)) for rule in self.rules],
        }
        if self.listed_requirements:
            criteria["requirements"] = sorted(map(_stated, self.requirements))
        if self.evaluation.bound == "history":
            spans = sorted(each.span_us(self.timezone) for each in self.history)
            criteria["history"] = self.history_sha256 or spans
        return hash_of(criteria)


def parse_program(content: bytes) -> Program:
    return validate(Program, parse_toml(content, PROGRAM_FILE), PROGRAM_FILE)


def hash_of(value: object) -> str:
    """The SHA-256 of a value's JSON form."""
    return hashlib.sha256(json.dumps(value, sort_keys=True, default=str).encode()).hexdigest()


def _stated(section: Section) -> str:
    # Defaults are left out, so that a key added in a later release leaves old hashes valid.
    defaults = {name: field.default for name, field in type(section).model_fields.items()}
    stated = {name: value for name, value in section if value != defaults[name]}
    return json.dumps(stated, sort_keys=True, default=str)


def _spellings(named: Asset | Equipment) -> Iterable[str]:
    return {name_key(name): name for name in (named.id, *named.aliases)}.values()


def _refuse_twins(table: str, names: Iterable[str]) -> None:
    seen: set[str] = set()
    for name in names:
        if name_key(name) in seen:
            raise ValueError(
                Phrase(
                    "two [[{table}]] tables are both named {name!r}; rename or remove one",
                    table=table,
                    name=name,
                )
            )
        seen.add(name_key(name))
