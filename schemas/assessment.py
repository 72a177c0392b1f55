"""The program file's `[assessment]`: what is expected of Ao before there is test data."""

import math
from collections import Counter
from typing import Literal, Self

from pydantic import Field, model_validator

from fleetram.schemas.names import name_key
from fleetram.schemas.toml_files import Section


class CorrectionFactor(Section):
    name: str = Field(min_length=1)
    value: float = Field(gt=0)
    reason: str | None = None


class SimilarSystem(Section):
    """A fielded system whose Ao, times the correction factors, stands for ours."""

    name: str = Field(min_length=1)
    ao: float = Field(gt=0, lt=1)
    mdt_hours: float | None = Field(default=None, gt=0)
    factor: tuple[CorrectionFactor, ...] = ()

    @property
    def corrected_ao(self) -> float:
        return self.ao * math.prod(factor.value for factor in self.factor)

    @model_validator(mode="after")
    def _check_product(self) -> Self:
        if not 0 < self.corrected_ao < 1:
            raise ValueError(
                f"`ao` times the factors is {self.corrected_ao:.4g}; an Ao must stay between 0 and 1"
            )
        return self


class PredictedEquipment(Section):
    """Equipment that the asset needs. The last three keys default to its `[[equipment]]` entry."""

    id: str = Field(min_length=1)
    mtbf_hours: float = Field(gt=0)
    mttr_hours: float = Field(gt=0)
    delay_hours: float = Field(default=0, ge=0)
    duty_cycle: float | None = Field(default=None, gt=0, le=1)
    installed: int | None = Field(default=None, ge=1)
    needed: int | None = Field(default=None, ge=1)


class Prediction(Section):
    operating_share: float | None = Field(default=None, gt=0, le=1)
    """Operating hours per up hour. Defaults to `expected_operating_share`, else 1."""
    equipment: tuple[PredictedEquipment, ...] = Field(min_length=1)

    @model_validator(mode="after")
    def _check_ids(self) -> Self:
        counts = Counter(name_key(item.id) for item in self.equipment)
        for item in self.equipment:
            if counts[name_key(item.id)] > 1:
                raise ValueError(f"equipment {item.id!r} is listed twice; list it once, with `installed`")
        return self


class Prior(Section):
    source: Literal["similar", "prediction"]
    weight_outages: float = Field(gt=0)
    """The prior counts as much as a test that saw this many outages."""


class Assessment(Section):
    asset_type: str | None = None
    """The type of asset that is assessed; by default the whole fleet."""
    similar: SimilarSystem | None = None
    prediction: Prediction | None = None
    prior: Prior | None = None

    @model_validator(mode="after")
    def _check_prior(self) -> Self:
        if self.prior is None:
            return self
        source = self.prior.source
        if getattr(self, source) is None:
            raise ValueError(f"`prior.source` is {source!r}, but there is no [assessment.{source}]; add it")
        if source == "similar" and self.similar and self.similar.mdt_hours is None:
            raise ValueError("a prior from the similar system needs its mean down time, `similar.mdt_hours`")
        return self
