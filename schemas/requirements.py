"""A `[[requirement]]` of the program file: one line of the test plan's table."""

from dataclasses import dataclass
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from fleetram.schemas.life_units import HOURS
from fleetram.schemas.phrases import Phrase
from fleetram.schemas.toml_files import Confidence, Name, Section

Form = Literal["share", "between", "mean", "percentile", "ratio"]


@dataclass(frozen=True)
class Measure:
    form: Form
    """Measures of one form are estimated, bounded and doubted alike."""
    counts_all_records: bool = False
    """Whether it counts all maintenance by default, and not only failures."""
    needs: str | None = None
    """A key that this measure must have, and no other may."""

    @property
    def is_at_least(self) -> bool:
        return self.form in ("share", "between")

    @property
    def has_life_unit(self) -> bool:
        return self.form in ("between", "ratio")


MEASURES = {
    "ao": Measure("share", counts_all_records=True),
    "mean_between_failures": Measure("between"),
    "mean_between_maintenance": Measure("between", counts_all_records=True),
    "mission_reliability": Measure("between", needs="mission_length"),
    "mean_repair_hours": Measure("mean"),
    "repair_hours_percentile": Measure("percentile", needs="percentile"),
    "mean_delay_hours": Measure("mean"),
    "maintenance_ratio": Measure("ratio", counts_all_records=True),
    "mission_capable_share": Measure("share", counts_all_records=True),
}
SHARES = ("ao", "mission_reliability", "mission_capable_share")
"""The measures that lie between 0 and 1."""

EVALUATION_KEYS = {
    "required_ao": "ao",
    "required_mtbf_hours": "mean_between_failures",
    "required_mttr_hours": "mean_repair_hours",
}
"""The keys of `[evaluation]` that each state a requirement, whose id they are."""

NARROWINGS = ("type", "equipment", "function", "charge", "maintenance_level")


def _check_measure(name: str) -> str:
    if name not in MEASURES:
        raise ValueError(f"{name!r} is not a measure; use one of {', '.join(MEASURES)}")
    return name


def _as_share(percentile: float) -> float:
    if not 0 < percentile < 100 or percentile == 1:
        raise ValueError(f"{percentile:g} is not a percentile; for the 90th write 90 or 0.9")
    return percentile if percentile < 1 else round(percentile / 100, 12)


Limit = Annotated[float, Field(ge=1e-6, le=1e9)]


class Requirement(Section):
    id: Name
    measure: Annotated[str, AfterValidator(_check_measure)]
    unit: Name = HOURS
    scores: tuple[Literal["F1", "F2", "F3", "non_failure"], ...] | None = Field(default=None, min_length=1)
    at_least: Limit | None = None
    at_most: Limit | None = None
    objective: Limit | None = None
    confidence: Confidence | None = None
    mission_length: Limit | None = None
    percentile: Annotated[float, AfterValidator(_as_share)] | None = None
    type: Name | None = None
    equipment: Name | None = None
    function: Name | None = None
    charge: Name | None = None
    maintenance_level: Name | None = None

    @property
    def kind(self) -> Measure:
        return MEASURES[self.measure]

    @property
    def required(self) -> float:
        return self.at_least or self.at_most or 0

    @property
    def narrowed_to(self) -> str | None:
        names = (*(getattr(self, key) for key in NARROWINGS), "+".join(self.scores or ()))
        return ", ".join(filter(None, names)) or None

    @property
    def is_whole_ao(self) -> bool:
        """Whether this is the Ao that the program's own verdict is about."""
        return self.measure == "ao" and not self.narrowed_to

    @model_validator(mode="after")
    def _check_limits(self) -> Self:
        key, other = ("at_least", "at_most") if self.kind.is_at_least else ("at_most", "at_least")
        if getattr(self, other) is not None:
            raise ValueError(f"`{self.measure}` takes `{key}`, not `{other}`")
        if getattr(self, key) is None:
            raise ValueError(Phrase("`{key}` is missing; add it", key=key))
        for name in (key, "objective") if self.measure in SHARES else ():
            if (value := getattr(self, name) or 0) > 1:
                raise ValueError(
                    Phrase(
                        "`{name}` must be at most 1; for {value:g} % write {share:g}",
                        name=name,
                        value=value,
                        share=value / 100,
                    )
                )
        if self.objective and (self.objective - self.required) * (1 if self.kind.is_at_least else -1) < 0:
            raise ValueError(f"`objective` asks for less than `{key}`; correct one")
        return self

    @model_validator(mode="after")
    def _check_keys_suit(self) -> Self:
        if self.id in EVALUATION_KEYS:
            raise ValueError(f"the id `{self.id}` stands for that key of [evaluation]; choose another")
        for name, measure in MEASURES.items():
            if measure.needs and (getattr(self, measure.needs) is None) == (name == self.measure):
                advice = "add it" if name == self.measure else "remove it"
                raise ValueError(f"`{measure.needs}` goes with `{name}`; {advice}")
        if self.unit != HOURS and not self.kind.has_life_unit:
            raise ValueError(f"`{self.measure}` has no life unit; remove `unit`")
        if self.measure == "mission_reliability" and self.at_least == 1:
            raise ValueError("no test can show a reliability of 1; lower `at_least`")
        return self
