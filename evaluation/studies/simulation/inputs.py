"""A simulation's "measured" inputs and the network that it names."""

import contextlib
import dataclasses
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, cast

from scipy.special import bdtrc

from fleetram.evaluation.studies.context import Context
from fleetram.evaluation.studies.measured import Quantity
from fleetram.models.arrays import Floats
from fleetram.models.sampling_error import Estimate
from fleetram.models.simulation.batches import Workers
from fleetram.models.simulation.limits import RefusedKeyError
from fleetram.schemas.errors import FleetramError
from fleetram.schemas.studies.distributions import Distribution
from fleetram.schemas.studies.network import NetworkStudy
from fleetram.schemas.studies.observations import Observations
from fleetram.schemas.studies.simulation import Block, SimulationStudy, Spare
from fleetram.schemas.studies.study import MEASURED
from fleetram.schemas.toml_files import validate

_QUANTITIES: dict[str, Quantity] = {
    "repair": "mttr_hours",
    "delay": "mldt_hours",
    "duration": "preventive_hours",
}
_NO_TIME = {"distribution": "fixed", "mean": 0}


@dataclass(frozen=True)
class Inputs:
    """A study with numbers in place of "measured", and where those came from."""

    study: SimulationStudy
    network: NetworkStudy | None
    estimates: Mapping[str, Mapping[str, Estimate]]
    """By block, and then by the distribution's key, such as `block.radar.life`."""
    omitted_delay_hours: Mapping[str, float]
    """The mean delay in the test, of each block that measures its repairs and leaves the delay out."""

    def drawn(self, design: SimulationStudy, count: int, worst_block: str) -> list[SimulationStudy]:
        """Return the study, or a design made from it, under each of `count` plausible true values.

        The usual draws lean to the cautious side by about one event. Over many blocks that would add up
        until the interval missed the estimate, so, as in Fay and Feuer's bound, only the worst block leans.
        """
        factors = {
            key: found.draws(count) / found.value if block == worst_block else _centred_factors(found, count)
            for block, estimates in self.estimates.items()
            for key, found in estimates.items()
        }
        return [
            _scaled(design, {key: float(each[draw]) for key, each in factors.items()})
            for draw in range(count)
        ]


def gather_inputs(study: SimulationStudy, context: Context) -> Inputs:
    """Measure what the study asks for, and read its network."""
    estimates: dict[str, dict[str, Estimate]] = {}

    def measured(block: Block, key: str, given: Distribution) -> Distribution:
        if not given.is_measured:
            return given
        found = _measure(block, key, context)
        if not found.value:
            return Distribution.model_validate(_NO_TIME)
        estimates.setdefault(block.name, {})[key] = found
        return _filled(given, found, key, context)

    pairs = zip(study.block, _with_distributions(study, measured).block, strict=True)
    blocks = tuple(filled.changed(duty_cycle=_duty_cycle(given, study, context)) for given, filled in pairs)
    network = context.refer("network", study.network, "network")[0].study if study.network else None
    omitted = dict(_omitted_delays(study, context))
    return Inputs(study.changed(block=blocks), cast(NetworkStudy | None, network), estimates, omitted)


def workers_of(context: Context) -> Workers:
    return Workers(executor=context.executor, progress=context.progress)


@contextlib.contextmanager
def naming_the_file(context: Context) -> Iterator[None]:
    """Add the study's file to what the models refuse."""
    try:
        yield
    except RefusedKeyError as refused:
        raise context.refusal(refused.key, refused.problem) from None


def _omitted_delays(study: SimulationStudy, context: Context) -> Iterator[tuple[str, float]]:
    for block in study.block:
        if block.repair.is_measured and block.delay is None:
            delays = context.observe(f"block.{block.name}.repair", block.equipment or block.name).delay_hours
            if any(delays):
                yield block.name, sum(delays) / len(delays)


def _measure(block: Block, key: str, context: Context) -> Estimate:
    equipment, purpose = block.equipment or block.name, key.rpartition(".")[2]
    if purpose == "fitting":
        raise context.refusal(key, "the logs do not tell fitting from repair; give its hours as a number")
    if purpose != "life":
        return context.measure(key, _QUANTITIES[purpose], equipment)
    if block.standby == "hot":
        return context.measure(key, "unit_mtbf_hours", equipment)
    # Idle spares do not age, so the failures came from the hours of the needed units alone.
    found = context.measure(key, "mtbf_hours", equipment)
    return Estimate(found.hours * block.needed, found.events, found.form, found.values, found.stream)


def _filled(given: Distribution, found: Estimate, key: str, context: Context) -> Distribution:
    if given.values == MEASURED and not any(found.values):
        raise FleetramError(
            f"{context.path.name}: `{key}` cannot take the measured values: no unit failed twice, so no "
            'whole life was seen. Write { distribution = "exponential", mean = "measured" }.'
        )
    numbers = {"values": found.values} if given.values == MEASURED else {"mean": found.value}
    keys = {name: value for name, value in given if value is not None}
    return validate(Distribution, keys | numbers, f"{context.path.name}: `{key}`, as measured")


def _duty_cycle(block: Block, study: SimulationStudy, context: Context) -> float | None:
    """A measured life is in running hours, so it needs the share of the clock that those were."""
    if isinstance(block.duty_cycle, float):
        return block.duty_cycle
    if block.duty_cycle is None and not (block.life.is_measured or block.spare_unit.life.is_measured):
        return None
    key = f"block.{block.name}.duty_cycle"
    own = context.observe(key, block.equipment or block.name)
    if own.operating_hours <= 0:
        raise FleetramError(
            f"{context.path.name}: `{key}` cannot be measured: {own.selection} has no running hours. "
            "Give it and the life as numbers."
        )
    return _running_share(block, own, None if study.ages_while_down else context.observe(key))


def _running_share(block: Block, own: Observations, asset: Observations | None) -> float:
    """Return the share that an equipment's units ran, of the hours in which a simulation would age them.

    `asset` is given where they age only while it is up. The failures then come as often as in the test.
    """
    hours = asset.up_hours if asset else own.total_hours
    if block.standby == "hot":
        out_hours = sum((*own.repair_hours, *own.delay_hours, *own.preventive_hours))
        sound = max(0.0, 1 - out_hours / (own.installed * own.total_hours))
        hours *= _sound_while_up(sound, own.installed, block.needed) if asset else sound
    return own.operating_hours / max(hours, own.operating_hours)


def _sound_while_up(sound: float, installed: int, needed: int) -> float:
    """Return the chance that a unit is sound given that `needed` are, taking the units as independent."""
    if needed >= installed:
        return 1.0
    enough = bdtrc(needed - 1, installed, sound)
    return float(sound * bdtrc(needed - 2, installed - 1, sound) / enough) if enough else needed / installed


def _centred_factors(found: Estimate, count: int) -> Floats:
    """Return factors for a mean that leave the failure rate, or the mean duration, right on average."""
    inverses = dataclasses.replace(found, form="duration", widening=None).draws(count) / found.value
    if found.form == "between":
        return inverses
    # The widening is one factor for the whole asset, so it does not add up over the blocks.
    return (found.widening.draws(count) if found.widening else 1.0) / inverses


def _scaled(study: SimulationStudy, factors: Mapping[str, float]) -> SimulationStudy:
    return _with_distributions(
        study, lambda _, key, given: given.scaled(factors[key]) if key in factors else given
    )


def _with_distributions(
    study: SimulationStudy, change: Callable[[Block, str, Distribution], Distribution]
) -> SimulationStudy:
    """Return the study with `change(block, key, distribution)` in place of each distribution."""

    def changed(block: Block, unit: Block | Spare, prefix: str) -> dict[str, Any]:
        values: dict[str, Any] = {
            name: change(block, f"{prefix}.{name}", given)
            for name, given in unit
            if isinstance(given, Distribution)
        }
        if unit.preventive:
            duration = change(block, f"{prefix}.preventive.duration", unit.preventive.duration)
            values["preventive"] = unit.preventive.changed(duration=duration)
        return values

    def changed_block(block: Block) -> Block:
        prefix = f"block.{block.name}"
        spare = block.spare and block.spare.changed(**changed(block, block.spare, f"{prefix}.spare"))
        return block.changed(spare=spare, **changed(block, block, prefix))

    return study.changed(block=tuple(map(changed_block, study.block)))
