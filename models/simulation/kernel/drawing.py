"""Random times. Each distribution of each unit has its own SplitMix64 stream, seeded for each replication."""

import math
from typing import Any

import numpy as np

from fleetram.models.arrays import Floats
from fleetram.models.simulation import records
from fleetram.models.simulation.kernel.compiling import compiled, inlined
from fleetram.models.simulation.records import PURPOSES, Machine, Record

_STEP = np.uint64(0x9E3779B97F4A7C15)
_FIRST_MULTIPLIER = np.uint64(0xBF58476D1CE4E5B9)
_SECOND_MULTIPLIER = np.uint64(0x94D049BB133111EB)

_GRAIN = 2.0**-52
_LAYERS = 256
_TAIL_START = 7.69711747013105


def _ziggurat_widths() -> Floats:
    """Cover exp(−x) with layers of equal area, from the base up. The base layer stands for the tail too."""
    area = (_TAIL_START + 1) * math.exp(-_TAIL_START)
    widths = [_TAIL_START + 1, _TAIL_START]
    while len(widths) < _LAYERS:
        widths.append(-math.log(math.exp(-widths[-1]) + area / widths[-1]))
    return np.array([*widths, 0.0])


_WIDTHS = _ziggurat_widths()
_HEIGHTS = np.exp(-_WIDTHS)
_GRAINS = _WIDTHS * _GRAIN


@inlined
def seed_streams(machine: Machine, seed: Any, replication: Any) -> None:
    offset = _mixed(_mixed(seed) + replication * _STEP)
    for index in range(len(machine.distributions)):
        distribution = machine.distributions[index]
        distribution.stream = distribution.stream_key + offset


@inlined
def draw_hours(machine: Machine, unit: int, purpose: int) -> float:
    distribution = machine.distributions[unit * PURPOSES + purpose]
    if distribution.family == records.EXPONENTIAL:
        return float(distribution.scale * _exponential(distribution))
    return _other_hours(distribution, machine.values)


@compiled
def _other_hours(distribution: Record, values: Floats) -> float:
    hours: float = distribution.location
    if distribution.family == records.WEIBULL:
        hours = distribution.scale * _exponential(distribution) ** (1 / distribution.form)
    elif distribution.family == records.LOGNORMAL:
        hours = math.exp(distribution.location + distribution.scale * _normal(distribution))
    elif distribution.family == records.GAMMA:
        hours = distribution.scale * _gamma(distribution)
    elif distribution.family == records.TRUNCATED_NORMAL:
        hours = -1.0
        while not distribution.low <= hours <= distribution.high:
            hours = distribution.location + distribution.scale * _normal(distribution)
    elif distribution.family == records.UNIFORM:
        hours = distribution.low + (distribution.high - distribution.low) * _uniform(distribution)
    elif distribution.family == records.EMPIRICAL:
        hours = values[distribution.first_value + int(_uniform(distribution) * distribution.value_count)]
    return hours


@inlined
def _mixed(bits: Any) -> Any:
    bits = (bits ^ (bits >> np.uint64(30))) * _FIRST_MULTIPLIER
    bits = (bits ^ (bits >> np.uint64(27))) * _SECOND_MULTIPLIER
    return bits ^ (bits >> np.uint64(31))


@inlined
def _next_bits(distribution: Record) -> Any:
    distribution.stream += _STEP
    return _mixed(distribution.stream)


@inlined
def _upper_bits(bits: Any) -> float:
    return float(np.int64(bits >> np.uint64(12)))


@inlined
def _uniform(distribution: Record) -> float:
    """Strictly between 0 and 1."""
    return (_upper_bits(_next_bits(distribution)) + 0.5) * _GRAIN


@inlined
def _exponential(distribution: Record) -> float:
    """Marsaglia and Tsang's ziggurat: 98 draws in 100 land under the layer above, and need no logarithm."""
    bits = _next_bits(distribution)
    layer = np.uint8(bits & np.uint64(_LAYERS - 1))
    drawn: float = _upper_bits(bits) * _GRAINS[layer]
    return drawn if drawn < _WIDTHS[layer + 1] else _exponential_at_edge(distribution, layer, drawn)


@compiled
def _exponential_at_edge(distribution: Record, layer: Any, drawn: float) -> float:
    if layer == 0:
        return _TAIL_START - math.log(_uniform(distribution))
    height = _HEIGHTS[layer] + _uniform(distribution) * (_HEIGHTS[layer + 1] - _HEIGHTS[layer])
    # A rejected draw may be replaced by any exact one.
    return drawn if height < math.exp(-drawn) else -math.log(_uniform(distribution))


@compiled
def _normal(distribution: Record) -> float:
    """Box and Muller's method."""
    return math.sqrt(2 * _exponential(distribution)) * math.cos(2 * math.pi * _uniform(distribution))


@compiled
def _gamma(distribution: Record) -> float:
    """Marsaglia and Tsang's method. A shape below 1 is drawn one higher and scaled down."""
    shape: float = distribution.form
    shrink = 1.0
    if shape < 1:
        shrink = math.exp(-_exponential(distribution) / shape)
        shape += 1
    centre = shape - 1 / 3
    while True:
        normal = _normal(distribution)
        root = 1 + normal / math.sqrt(9 * centre)
        cube = root * root * root
        if root > 0 and -_exponential(distribution) < normal * normal / 2 + centre * (
            1 - cube + math.log(cube)
        ):
            return centre * cube * shrink
