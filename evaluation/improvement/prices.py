"""What levers cost, from the program file and its studies of spares and of life-cycle cost."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Self

from fleetram.models.cost import Life
from fleetram.schemas.fixes import LeverPrice
from fleetram.schemas.names import name_key
from fleetram.schemas.program import Program
from fleetram.schemas.studies.results import StudyResult
from fleetram.warehouse.studies import KeptStudy


@dataclass(frozen=True)
class Ownership:
    """From a study of life-cycle cost."""

    life: Life
    failure_costs: Mapping[str, float]
    """The labour and material of one corrective action, by the `name_key` of its equipment."""


@dataclass(frozen=True)
class Prices:
    costs: Mapping[tuple[str, str], float] = field(default_factory=dict)
    """By a lever's kind and the `name_key` of its name."""
    handling_hours: float = 0.0
    """The part of each wait that a spare on the shelf would not save."""
    ownership: Ownership | None = None

    @classmethod
    def of(cls, program: Program, studies: Sequence[KeptStudy], period: str) -> Self:
        """A study of this period comes before others, and a `[[lever]]` before any study."""
        results = sorted((each.result for each in studies if each.result), key=lambda x: x.period != period)
        spares = [each for each in results if each.kind == "spares" and each["stock"] is not None]
        costs = {
            ("hold_part", name_key(name)): float(price)
            for parts in (each.table("parts") for each in reversed(spares))
            for name, price in zip(parts["name"], parts["price"], strict=True)
        }
        costs |= {key: each.cost for key, each in stated_prices(program).items()}
        handling_hours = float(spares[0].inputs.get("handling_hours", 0)) if spares else 0.0
        return cls(costs, handling_hours, next((_ownership(x) for x in results if x.kind == "cost"), None))

    def cost_of(self, kind: str, name: str) -> float | None:
        return self.costs.get((kind, name_key(name)))


def stated_prices(program: Program) -> dict[tuple[str, str], LeverPrice]:
    """Each `[[lever]]`, by its kind and the `name_key` of the name that it stands for."""
    aliases = {name_key(alias): name_key(each.id) for each in program.equipment for alias in each.aliases}
    return {(x.kind, aliases.get(name_key(x.name), name_key(x.name))): x for x in program.lever_prices}


def _ownership(result: StudyResult) -> Ownership:
    costs = {}
    for work in (each for each in result.tables if each.name == "maintenance"):
        lines = zip(work["name"], work["kind"], work["labour"], work["material"], strict=True)
        costs = {
            name_key(name): (labour or 0) + (material or 0)
            for name, kind, labour, material in lines
            if kind == "corrective"
        }
    life = Life(*(result.inputs[key] for key in ("years", "discount_rate", "discounting")))
    return Ownership(life, costs)
